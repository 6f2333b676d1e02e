//! The command, a request and the library's short calls all give the same font.

use glyphfit::kurbo::PathSeg;
use glyphfit::{Content, Error, FitOptions, Font, Format, OpenOptions, PathFitter, Request, Watch};

use crate::support::*;

fn open(folder: &Folder, name: &str) -> Font {
    Font::open(folder.path(name), &OpenOptions::default()).unwrap()
}

/// The bytes of a file, or the names and bytes of all that lies in a folder.
fn stored(folder: &Folder, name: &str) -> Vec<u8> {
    if folder.path(name).is_file() {
        return folder.read(name);
    }
    let entry = |own: &String| [own.as_bytes().to_vec(), stored(folder, &format!("{name}/{own}"))].concat();
    folder.list(name).iter().flat_map(entry).collect()
}

/// A TrueType font with accented letters, and the same as a UFO.
fn accented() -> Folder {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA))]);
    folder.run("fit a.ttf -o a.ufo --glyphs space");
    folder
}

fn assert_doors_agree(folder: &Folder, source: &str, format: Format) {
    let (font, mut request) = (open(folder, source), Request::new(format));
    request.options = grid(300.0);
    let target = |door: &str| {
        let path = format!("{door}-{source}-{format:?}");
        std::fs::create_dir(folder.path(&path)).unwrap();
        format!("{path}/b.{}", format.extension())
    };
    folder.run(&format!("fit {source} -o {} --grid 300 --report r.json", target("command")));
    let mut output = request.fit(&font, Watch::default()).unwrap();
    glyphfit::save(&[(folder.path(&target("request")), output.content)]).unwrap();
    let mut fit = font.fit(&request.options).unwrap();
    fit.font.save(folder.path(&target("short"))).unwrap();
    let [command, others @ ..] =
        ["command", "request", "short"].map(|door| stored(folder, &format!("{door}-{source}-{format:?}")));
    assert!(others.iter().all(|other| *other == command), "{source} as {format:?}");

    fit.write(format).unwrap();
    for fit in [&mut fit, &mut output.fit] {
        fit.report.add_findings(&font, &fit.font, Watch::default()).unwrap();
        assert_eq!(serde_json::to_value(&fit.report).unwrap(), folder.json("r.json"), "{source} as {format:?}");
    }
}

#[test]
fn every_format_gets_the_same_bytes_and_the_same_report() {
    let folder = accented();
    for format in [Format::Otf, Format::Ttf, Format::Woff, Format::Woff2, Format::Ufo] {
        assert_doors_agree(&folder, "a.ufo", format);
    }
    assert_doors_agree(&folder, "a.ttf", Format::Ttf);
    assert_doors_agree(&crate::families::family(), "F.designspace", Format::Designspace);
}

#[test]
fn a_plain_fit_keeps_components_and_a_later_name_where_the_format_has_them() {
    let folder = accented();
    let mut fit = open(&folder, "a.ufo").fit(&FitOptions::default()).unwrap();
    fit.font.rename("Other").unwrap();
    fit.font.save(folder.path("b.ufo")).unwrap();
    let ufo = norad::Font::load(folder.path("b.ufo")).unwrap();
    assert_eq!(ufo.get_glyph("Aacute").unwrap().components.len(), 2);
    assert_eq!(ufo.font_info.family_name.as_deref(), Some("Other"));
}

#[test]
fn a_plain_fit_as_truetype_reports_its_true_error_and_the_loss_of_its_hints() {
    let source = sample(GARAMOND);
    let font = Font::from_bytes(&source, &OpenOptions::default()).unwrap();
    // Whole coordinates cannot keep the second bound, so the report must give the one that they do keep.
    for (asked, kept) in [(3.0, 3.0), (0.2, 1.0)] {
        let mut options = FitOptions::default();
        (options.tolerance, options.hints) = (Some(asked), true);
        let mut fit = font.fit(&options).unwrap();
        assert!(fit.font.write(Format::Ttf).unwrap().warnings.iter().any(|own| own.contains("no hints")));
        let Content::File(bytes) = fit.write(Format::Ttf).unwrap() else { panic!("not a file") };
        assert!(fit.report.warnings.iter().any(|own| own.contains("no hints")));
        assert_eq!(fit.report.tolerance, Some(kept));
        for id in "Sagy".chars().map(|character| id_of(&source, character)) {
            let error = distance(&exact(&source, id), &outline(&bytes, id)) * 1000.0 / f64::from(font.units_per_em());
            assert!(error <= kept && (error - fit.report.glyphs[id as usize].max_error).abs() < 0.2, "{error}");
        }
    }
    let mut request = Request::new(Format::Ttf);
    request.options.hints = true;
    assert!(matches!(request.fit(&font, Watch::default()), Err(Error::Options(_))));
}

#[test]
fn a_tile_that_truetype_must_draw_in_full_keeps_its_pixels_and_is_named() {
    let folder = Folder::with(&[("a.pcf.gz", &sample("10x20-ISO8859-1.pcf.gz"))]);
    folder.run("fit a.pcf.gz -o a.ufo --keep-pixels");
    let mut ufo = norad::Font::load(folder.path("a.ufo")).unwrap();
    let mut diagonal = norad::Glyph::new("diagonal");
    diagonal.codepoints.set(['╲']);
    let mirrored = norad::AffineTransform { x_scale: -1.0, x_offset: 500.0, ..Default::default() };
    diagonal.components.push(norad::Component::new("slash".parse().unwrap(), mirrored, None));
    ufo.default_layer_mut().insert_glyph(diagonal);
    ufo.save(folder.path("b.ufo")).unwrap();
    let said = folder.run("fit b.ufo -o b.ttf --grid 20");
    let result = folder.read("b.ttf");
    let [tile, slash] = ['╲', '/'].map(|character| outline(&result, id_of(&result, character)));
    assert!(
        tile.segments().all(|seg| matches!(seg, PathSeg::Line(_)))
            && tile.segments().count() > 2 * slash.segments().count()
    );
    assert!(said.lines().any(|line| line.contains("drawn in full") && line.ends_with("diagonal")), "{said}");
}

#[test]
fn masters_follow_or_refuse_every_option() {
    let masters = [(crate::families::egg(200.0, 0.0), vec![0.0]), (crate::families::egg(300.0, 0.3), vec![1.0])];
    let fit = |change: fn(&mut FitOptions)| {
        let mut options = grid(300.0);
        change(&mut options);
        PathFitter::new(&[], 1000.0, &options).unwrap().fit_masters(&masters)
    };
    assert_eq!(fit(|options| options.keep_pixels = true).unwrap()[1].path.segments().count(), 60);
    assert!(matches!(fit(|options| options.method = glyphfit::Method::YamadaSato), Err(Error::Options(_))));
    assert!(matches!(fit(|options| options.fill = glyphfit::Fill::EvenOdd), Err(Error::Options(_))));
}

#[test]
fn the_guides_the_hints_and_the_audit_find_what_the_style_made() {
    let folder = Folder::with(&[("a.ttf", &sample(CALADEA))]);
    folder.run("flatten a.ttf -o flat.otf --grid 200");
    // As TrueType, the source has no hinting values of its own.
    folder.run("fit flat.otf -o flat.ttf --keep-pixels");
    let mut fit = open(&folder, "flat.ttf").fit(&grid(200.0)).unwrap();
    let (style, guides) = (fit.report.style.clone().unwrap(), fit.font.guides().unwrap());
    let widths = |kind: &str| Vec::from_iter(style.stems.iter().filter(|own| own.kind == kind).map(|own| own.width));
    let (stems, bars) = (widths("stem"), widths("bar"));
    assert!(
        stems[..2].iter().all(|width| guides.stems.contains(width)) && guides.bars.contains(&bars[0]),
        "{guides:?}"
    );
    assert!(style.heights[..4].iter().all(|height| guides.heights.contains(&height.y)), "{guides:?}");

    glyphfit::save(&[(folder.path("b.ufo"), fit.write(Format::Ufo).unwrap())]).unwrap();
    let info = norad::Font::load(folder.path("b.ufo")).unwrap().font_info;
    assert!(
        stems.contains(&info.postscript_stem_snap_v.unwrap()[0])
            && bars.contains(&info.postscript_stem_snap_h.unwrap()[0])
    );
    assert!(info.postscript_blue_values.unwrap().iter().all(|y| guides.heights.contains(y)));

    // A stem that is one unit off the style's is a finding, and one that has it is none.
    for (width, findings) in [(stems[0], 0), (stems[0] + 1.0, 1)] {
        let case = style.stems.iter().find(|own| own.kind == "stem").unwrap().case;
        let id = fit.font.finder()(if case == "upper" { "I" } else { "l" }).unwrap();
        let mut paths: Vec<_> = (0..fit.font.glyph_count()).map(|id| fit.font.outline(id).unwrap()).collect();
        paths[id] = path(&format!("M0 0L{width} 0L{width} 600L0 600Z"));
        let font = fit.font.with_outlines(&paths).unwrap();
        let audit = font.audit(Watch::default()).unwrap();
        assert_eq!(
            audit.findings.iter().filter(|own| own.id == id && own.check.name() == "uneven-stem").count(),
            findings
        );
    }
}

//! The command and a request give the same font.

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
    let [command, library] = ["command", "request"].map(|door| stored(folder, &format!("{door}-{source}-{format:?}")));
    assert!(library == command, "{source} as {format:?}");

    let fit = &mut output.fit;
    fit.report.add_findings(&font, &fit.font, Watch::default()).unwrap();
    assert_eq!(serde_json::to_value(&fit.report).unwrap(), folder.json("r.json"), "{source} as {format:?}");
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
fn a_fit_for_a_ufo_keeps_its_components_and_a_later_name() {
    let folder = accented();
    let mut fit = Request::new(Format::Ufo).fit(&open(&folder, "a.ufo"), Watch::default()).unwrap().fit;
    fit.font.rename("Other").unwrap();
    fit.font.save(folder.path("b.ufo")).unwrap();
    let ufo = norad::Font::load(folder.path("b.ufo")).unwrap();
    assert_eq!(ufo.get_glyph("Aacute").unwrap().components.len(), 2);
    assert_eq!(ufo.font_info.family_name.as_deref(), Some("Other"));
}

#[test]
fn a_fit_that_is_written_in_another_format_is_not_fitted_again() {
    let source = sample(GARAMOND);
    let font = Font::from_bytes(&source, &OpenOptions::default()).unwrap();
    let mut options = FitOptions::default();
    (options.tolerance, options.hints) = (Some(3.0), true);
    let cubic = fit(&font, &options).unwrap().font;
    let written = cubic.write(Format::Ttf).unwrap();
    for words in ["no hints", "by a further 1 ‰"] {
        assert!(written.warnings.iter().any(|warning| warning.contains(words)), "{:?}", written.warnings);
    }
    let Content::File(bytes) = written.content else { panic!("not a file") };
    for id in "Sagy".chars().map(|character| id_of(&source, character)) {
        let error = distance(&cubic.outline(id as usize).unwrap(), &outline(&bytes, id));
        assert!(error * 1000.0 / f64::from(font.units_per_em()) <= 1.0, "{error}");
    }

    // TrueType's quadratic curves are cubic ones too.
    let quadratic = Request::new(Format::Ttf).fit(&font, Watch::default()).unwrap().fit.font;
    let Content::File(bytes) = quadratic.write(Format::Otf).unwrap().content else { panic!("not a file") };
    let again = Font::from_bytes(&bytes, &OpenOptions::default()).unwrap();
    assert!(bytes.starts_with(b"OTTO"));
    assert!(quadratic.compare(&again, None, Watch::default()).unwrap().summary.max_error < 0.02);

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
    let fit = fit(&open(&folder, "flat.ttf"), &grid(200.0)).unwrap();
    let (style, guides) = (fit.report.style.clone().unwrap(), fit.font.guides().unwrap());
    let widths = |kind: &str| Vec::from_iter(style.stems.iter().filter(|own| own.kind == kind).map(|own| own.width));
    let (stems, bars) = (widths("stem"), widths("bar"));
    assert!(
        stems[..2].iter().all(|width| guides.stems.contains(width)) && guides.bars.contains(&bars[0]),
        "{guides:?}"
    );
    assert!(style.heights[..4].iter().all(|height| guides.heights.contains(&height.y)), "{guides:?}");

    fit.font.save(folder.path("b.ufo")).unwrap();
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

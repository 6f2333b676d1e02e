//! The library does what the command does.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use glyphfit::kurbo::BezPath;
use glyphfit::pack::Pack;
use glyphfit::{
    Content, Error, Font, Format, OpenOptions, Output, PackOptions, PathFitter, Request, Setting, Strike, Watch,
};

use crate::support::*;

fn open(data: &[u8]) -> Result<Font, Error> {
    Font::from_bytes(data, &OpenOptions::default())
}

#[test]
fn the_library_writes_the_bytes_of_the_command() {
    let folder = Folder::with(&[("a.ttf", &sample(HUMOR))]);
    folder.run("fit a.ttf -o b.woff2 --grid 128 --glyphs A-F --skip C --family-name Other --report b.json");
    let mut font = Font::open(folder.path("a.ttf"), &OpenOptions::default()).unwrap();
    font.rename("Other").unwrap();
    let mut request = Request::new(Format::Woff2);
    (request.options, request.glyphs, request.skip) = (grid(128.0), vec!["A-F".into()], vec!["C".into()]);
    let Output { mut fit, content, .. } = request.fit(&font, Watch::default()).unwrap();
    assert!(matches!(content, Content::File(bytes) if bytes == folder.read("b.woff2")));
    fit.report.add_findings(&font, &fit.font, Watch::default()).unwrap();
    assert_eq!(serde_json::to_value(&fit.report).unwrap(), folder.json("b.json"));

    fit.font.save(folder.path("c.ufo")).unwrap();
    let again = Font::open(folder.path("c.ufo"), &OpenOptions::default()).unwrap();
    assert!(fit.font.compare(&again, Some(0.01), Watch::default()).unwrap().overview().passed);
}

#[test]
fn long_calls_tell_their_progress_and_can_be_cancelled() {
    let font = open(&sample(HANA)).unwrap();
    type Call<'a> = &'a dyn Fn(Watch) -> Result<(), Error>;
    let calls: [Call; 4] = [
        &|watch| Request::new(Format::Otf).fit(&font, watch).map(drop),
        &|watch| {
            let mut options = PackOptions::default();
            options.watch = watch;
            options.plain = true;
            font.pack(&grid(400.0), &options).map(drop)
        },
        &|watch| font.audit(watch).map(drop),
        &|watch| font.compare(&font, None, watch).map(drop),
    ];
    for (call, stop_at) in calls.iter().flat_map(|call| [(call, 5), (call, usize::MAX)]) {
        let (done, cancel) = (AtomicUsize::new(0), AtomicBool::new(false));
        let progress = || {
            cancel.fetch_or(done.fetch_add(1, Ordering::Relaxed) == stop_at, Ordering::Relaxed);
        };
        let mut watch = Watch::default();
        watch.progress = Some(&progress);
        watch.cancel = Some(&cancel);
        match call(watch) {
            Ok(()) => assert_eq!((stop_at, done.into_inner()), (usize::MAX, font.glyph_count())),
            Err(error) => assert!(matches!(error, Error::Cancelled) && done.into_inner() < font.glyph_count()),
        }
    }
}

#[test]
fn errors_have_kinds_and_name_no_flag() {
    let mut strike = OpenOptions::default();
    strike.strike = Some(Strike::Size(99));
    let mut face = OpenOptions::default();
    face.face = Some(3);
    let mut instance = OpenOptions::default();
    instance.instance = Some("Thin".into());
    let errors = [
        open(b"Dear sir"),
        open(&sample(HUMOR)[..9000]),
        open(b"ttcf\0\x01\0\0\xFF\xFF\xFF\xFF"),
        Font::from_bytes(&crate::variable::font_with_axis(), &instance),
        Font::from_bytes(&sample(HUMOR), &face),
        Font::from_bytes(&crate::bitmaps::otb(), &strike),
        Font::from_bytes(&sample(HUMOR), &strike),
        Font::open("no such font", &OpenOptions::default()),
    ]
    .map(Result::unwrap_err);
    assert!(
        matches!(
            errors,
            [
                Error::NotAFont(_),
                Error::Font(_),
                Error::Limit(_),
                Error::Choice { setting: Setting::Instance, .. },
                Error::Choice { setting: Setting::Face, .. },
                Error::Choice { setting: Setting::Strike, .. },
                Error::NoBitmaps,
                Error::Io { kind: std::io::ErrorKind::NotFound, .. },
            ]
        ),
        "{errors:?}"
    );
    assert!(errors.iter().all(|error| !error.to_string().contains("--")), "{errors:?}");
}

#[test]
fn a_path_fitter_tells_the_error() {
    let source = outline(&sample(HUMOR), id_of(&sample(HUMOR), 'O'));
    let fitter = PathFitter::new(std::slice::from_ref(&source), 1000.0, &grid(125.0)).unwrap();
    let fitted = fitter.fit(&source).unwrap();
    assert!((fitted.max_error - distance(&source, &fitted.path)).abs() < 0.3 && fitted.max_error > 1.0);
    assert_eq!(fitter.tolerance(), 8.0);
}

#[test]
fn a_pack_draws_into_an_outline_builder() {
    struct Builder(BezPath);
    impl ttf_parser::OutlineBuilder for Builder {
        fn move_to(&mut self, x: f32, y: f32) {
            self.0.move_to((x, y));
        }
        fn line_to(&mut self, x: f32, y: f32) {
            self.0.line_to((x, y));
        }
        fn quad_to(&mut self, ax: f32, ay: f32, x: f32, y: f32) {
            self.0.quad_to((ax, ay), (x, y));
        }
        fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
            self.0.curve_to((ax, ay), (bx, by), (x, y));
        }
        fn close(&mut self) {
            self.0.close_path();
        }
    }
    let data = fixture("version-1.gfp");
    let (pack, mut builder) = (Pack::open(&data).unwrap(), Builder(BezPath::new()));
    pack.outline_glyph(5, &mut builder).unwrap();
    assert!(!builder.0.is_empty() && distance(&builder.0, &pack.glyph(5).unwrap()) < 0.001);
    assert!(pack.outline_glyph(pack.glyph_count(), &mut builder).is_err());
}

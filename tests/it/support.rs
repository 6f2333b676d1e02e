//! Running the command, and reading and measuring outlines with none of glyphfit's code.

use std::path::PathBuf;

use glyphfit::kurbo::{self, BezPath, Line, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point, Vec2};
use glyphfit::{Content, Error, Fit, FitOptions, Font, Format, OpenOptions, PathFitter, Report, Request, Watch};
use skrifa::instance::{Location, Size};
use skrifa::outline::pen::PathStyle;
use skrifa::outline::{DrawSettings, Engine, HintingInstance, HintingOptions, OutlinePen, SmoothMode};
use skrifa::raw::TableProvider;
use skrifa::{FontRef, MetadataProvider, Tag};

pub const HUMOR: &str = "Humor-Sans.ttf";
pub const HANA: &str = "HanaMinA-subset.ttf";
pub const GARAMOND: &str = "EBGaramond12-subset.otf";
pub const CALADEA: &str = "Caladea-subset.ttf";
pub const DOTS: &str = "DotGothic16-subset.ttf";
pub const INTER: &str = "Inter-subset.ttf";
pub const TRACED: &str = "Traced-Serif.otf";

pub fn sample(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/sample-fonts/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn fixture(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/fixtures/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Fits a font for `.otf`.
pub fn fit(font: &Font, options: &FitOptions) -> Result<Fit, Error> {
    let mut request = Request::new(Format::Otf);
    request.options = options.clone();
    Ok(request.fit(font, Watch::default())?.fit)
}

#[derive(Debug)]
pub struct FittedFile {
    pub bytes: Vec<u8>,
    pub report: Report,
}

/// Fits the bytes of a font for `.otf`, or for `.ttf` if the options ask for TrueType's curves.
pub fn fit_file(data: &[u8], options: &FitOptions) -> Result<FittedFile, Error> {
    let mut request = Request::new(if options.truetype { Format::Ttf } else { Format::Otf });
    request.options = options.clone();
    let output = request.fit(&Font::from_bytes(data, &OpenOptions::default())?, Watch::default())?;
    let Content::File(bytes) = output.content else { panic!("a binary font is one file") };
    Ok(FittedFile { bytes, report: output.fit.report })
}

/// Fits an outline that is its own sample.
pub fn fit_path(path: &BezPath, em: f64, options: &FitOptions) -> Result<BezPath, Error> {
    Ok(PathFitter::new(std::slice::from_ref(path), em, options)?.fit(path)?.path)
}

pub fn grid(cells: f64) -> FitOptions {
    let mut options = FitOptions::default();
    options.grid = Some(cells);
    options
}

/// A folder to run the command in.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &[u8])]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, data)| folder.write(name, data));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, data: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), data).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|cause| panic!("{name}: {cause}"))
    }

    /// A font, out of its container if that is WOFF2.
    pub fn read_font(&self, name: &str) -> Vec<u8> {
        let data = self.read(name);
        if data.starts_with(b"wOF2") { wuff::decompress_woff2(&data).unwrap() } else { data }
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    pub fn list(&self, name: &str) -> Vec<String> {
        let mut names: Vec<String> = self
            .path(name)
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Runs a command line, split at its spaces, and gives its standard output and then its standard error.
    #[track_caller]
    pub fn exits(&self, status: i32, line: &str) -> String {
        let output = assert_cmd::cargo::cargo_bin_cmd!("glyphfit")
            .current_dir(self.0.path())
            .args(line.split(' '))
            .output()
            .unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{line}: {text}");
        assert!(!text.contains("internal error"), "{line}: {text}");
        text
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> String {
        self.exits(0, line)
    }

    #[track_caller]
    pub fn refuses(&self, line: &str, words: &[&str]) {
        let text = self.exits(2, line);
        assert!(words.iter().all(|word| text.contains(word)), "{line}: {text}");
    }
}

struct Pen(BezPath);

macro_rules! pen {
    ($kind:path) => {
        impl $kind for Pen {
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
    };
}
pen!(OutlinePen);
pen!(ttf_parser::OutlineBuilder);

pub fn font(data: &[u8]) -> FontRef<'_> {
    FontRef::new(data).unwrap()
}

pub fn table<'a>(data: &'a [u8], tag: &[u8; 4]) -> Option<&'a [u8]> {
    font(data).table_data(Tag::new(tag)).map(|table| table.as_bytes())
}

pub fn count(data: &[u8]) -> u32 {
    font(data).maxp().unwrap().num_glyphs().into()
}

pub fn id_of(data: &[u8], character: char) -> u32 {
    font(data).charmap().map(character).unwrap_or_else(|| panic!("no {character}")).to_u32()
}

pub fn name_entry(data: &[u8], id: u16) -> String {
    font(data)
        .localized_strings(skrifa::string::StringId::new(id))
        .english_or_first()
        .map_or(String::new(), |text| text.to_string())
}

/// A glyph as a renderer draws it, with one pixel to the font unit.
pub fn outline(data: &[u8], id: u32) -> BezPath {
    outline_at(data, id, &Location::default())
}

pub fn outline_at(data: &[u8], id: u32, location: &Location) -> BezPath {
    let (font, mut pen) = (font(data), Pen(BezPath::new()));
    let size = Size::new(font.head().unwrap().units_per_em().into());
    font.outline_glyphs().get(id.into()).unwrap().draw(DrawSettings::unhinted(size, location), &mut pen).unwrap();
    pen.0
}

/// A variable TrueType glyph, without the rounding of its deltas that FreeType does.
pub fn unrounded_at(data: &[u8], id: u32, location: &Location) -> BezPath {
    let settings = DrawSettings::unhinted(Size::unscaled(), location).with_path_style(PathStyle::HarfBuzz);
    let mut pen = Pen(BezPath::new());
    font(data).outline_glyphs().get(id.into()).unwrap().draw(settings, &mut pen).unwrap();
    pen.0
}

/// A glyph in pixels, moved by the font's own hints.
pub fn hinted(data: &[u8], id: u32, pixels_per_em: f32) -> BezPath {
    let (glyphs, mut pen) = (font(data).outline_glyphs(), Pen(BezPath::new()));
    let options = HintingOptions { engine: Engine::Interpreter, ..Default::default() };
    let hinter = HintingInstance::new(&glyphs, Size::new(pixels_per_em), &Location::default(), options).unwrap();
    glyphs.get(id.into()).unwrap().draw(&hinter, &mut pen).unwrap();
    pen.0
}

/// Each glyph in pixels, as Linux draws a font without hints.
pub fn autohinted(data: &[u8], pixels_per_em: f32) -> Vec<BezPath> {
    let glyphs = font(data).outline_glyphs();
    let options = HintingOptions { engine: Engine::Auto(None), target: SmoothMode::Light.into() };
    let hinter = HintingInstance::new(&glyphs, Size::new(pixels_per_em), &Location::default(), options).unwrap();
    let draw = |id: u32| {
        let mut pen = Pen(BezPath::new());
        glyphs.get(id.into()).unwrap().draw(&hinter, &mut pen).unwrap();
        pen.0
    };
    (0..count(data)).map(draw).collect()
}

/// A glyph with the fractions of a charstring, which `skrifa` cuts off as FreeType does.
pub fn exact(data: &[u8], id: u32) -> BezPath {
    let Some(cff) = ttf_parser::Face::parse(data, 0).unwrap().tables().cff else { return outline(data, id) };
    let mut pen = Pen(BezPath::new());
    let drawn = cff.outline(ttf_parser::GlyphId(id as u16), &mut pen);
    assert!(matches!(drawn, Ok(_) | Err(ttf_parser::CFFError::ZeroBBox)));
    pen.0
}

pub fn path(svg: &str) -> BezPath {
    BezPath::from_svg(svg).unwrap()
}

pub fn polygon(points: impl IntoIterator<Item = Point>) -> BezPath {
    let elements =
        points.into_iter().enumerate().map(|(i, p)| if i == 0 { PathEl::MoveTo(p) } else { PathEl::LineTo(p) });
    elements.chain([PathEl::ClosePath]).collect()
}

/// The largest distance from either path to the other, by sampling.
pub fn distance(a: &BezPath, b: &BezPath) -> f64 {
    let sides = |path: &BezPath| {
        // Chords that stray 0.005 at most.
        let chords = |seg: PathSeg| {
            let c = seg.to_cubic();
            let bend = ((c.p2 - c.p1) - (c.p1 - c.p0)).length().max(((c.p3 - c.p2) - (c.p2 - c.p1)).length());
            let count = if matches!(seg, PathSeg::Line(_)) { 1.0 } else { (150.0 * bend).sqrt().ceil().max(1.0) };
            (0..count as u32)
                .map(move |i| Line::new(seg.eval(f64::from(i) / count), seg.eval(f64::from(i + 1) / count)))
        };
        path.segments().flat_map(chords).collect::<Vec<_>>()
    };
    let one_way = |from: &[Line], to: &[Line]| {
        let samples = from.iter().flat_map(|side| {
            let count = (side.length() / 1.3).ceil().max(1.0);
            (0..count as u32).map(move |i| side.eval(f64::from(i) / count))
        });
        let (mut worst, mut last) = (0.0f64, 0);
        for p in samples {
            // The search starts where the last one ended, and stops once this sample cannot be the worst.
            let gaps = (last..to.len()).chain(0..last).map(|i| (to[i].nearest(p, 1e-9).distance_sq, i));
            let found = { gaps }.try_fold((f64::INFINITY, 0), |best, gap| {
                if gap.0 <= worst { Err(gap) } else { Ok(if gap.0 < best.0 { gap } else { best }) }
            });
            let (Ok(gap) | Err(gap)) = found;
            (worst, last) = (worst.max(gap.0), gap.1);
        }
        worst.sqrt()
    };
    let (a, b) = (sides(a), sides(b));
    one_way(&a, &b).max(one_way(&b, &a))
}

pub fn contours(path: &BezPath) -> Vec<Vec<PathSeg>> {
    let parts = path.elements().chunk_by(|_, next| !matches!(next, PathEl::MoveTo(_)));
    parts.map(|part| kurbo::segments(part.iter().copied()).collect()).collect()
}

/// The lines and the curves.
pub fn shape(path: &BezPath) -> (usize, usize) {
    let lines = path.segments().filter(|seg| matches!(seg, PathSeg::Line(_))).count();
    (lines, path.segments().count() - lines)
}

/// Each on-curve point, with the vectors from the control point before it and to the one after.
pub fn joins(path: &BezPath) -> Vec<(Point, Vec2, Vec2)> {
    let leaving = |seg: PathSeg| {
        let c = seg.to_cubic();
        [c.p1, c.p2, c.p3].into_iter().map(|p| p - c.p0).find(|v| *v != Vec2::ZERO).unwrap_or_default()
    };
    let of_contour = |segs: Vec<PathSeg>| {
        (0..segs.len())
            .map(|i| (segs[i].end(), -leaving(segs[i].reverse()), leaving(segs[(i + 1) % segs.len()])))
            .collect::<Vec<_>>()
    };
    contours(path).into_iter().flat_map(of_contour).collect()
}

/// Joins that turn by 3° to 25°, and by more than rounding explains.
pub fn kinks(path: &BezPath) -> usize {
    let is_kink = |(_, u, v): &(Point, Vec2, Vec2)| {
        (3.0..25.0).contains(&u.cross(*v).abs().atan2(u.dot(*v)).to_degrees())
            && u.cross(*v).abs() > 0.5 * (*u + *v).length()
    };
    joins(path).into_iter().filter(is_kink).count()
}

/// A repeatable stream of numbers below `bound`.
pub fn random(mut seed: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    }
}

/// `data` with a few bytes changed, and now and then cut short.
pub fn damage(data: &[u8], next: &mut impl FnMut(usize) -> usize) -> Vec<u8> {
    let mut data = data.to_vec();
    for _ in 0..=next(4) {
        let at = next(data.len());
        data[at] = [0, 255, 127, 128, data[at] ^ 1 << next(8), next(256) as u8][next(6)];
    }
    data.truncate(if next(10) == 0 { next(data.len()) } else { data.len() });
    data
}

/// The cases that a fuzzing test tries: a quick number, or `GLYPHFIT_FUZZ`.
pub fn fuzz_cases(quick: usize) -> usize {
    std::env::var("GLYPHFIT_FUZZ").map_or(quick, |cases| cases.parse().unwrap())
}

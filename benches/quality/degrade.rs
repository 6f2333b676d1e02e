//! Turns clean outlines into bitmap-era ones, so that a fit has a known right answer.

use glyphfit::kurbo::{Affine, BezPath, ParamCurve, PathSeg, Point, Rect, Shape};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{Engine, HintingInstance, HintingOptions, OutlinePen, Target};
use skrifa::{FontRef, MetadataProvider};

use super::shape::{Sides, contours, is_line, joins, samples};

/// Cells by which a chord may stray from its curve: the δa of Yamada and Sato.
const FLATNESS: f64 = 0.45;
/// Curves that meet at fewer degrees are cut as one, so that the vertices do not betray the designer's nodes.
const SMOOTH: f64 = 8.0;

/// The start of each chord, with every chord as long as `limit` allows.
fn chords(points: &[Point], limit: f64) -> Vec<Point> {
    let mut starts = vec![0];
    for end in 2..points.len() {
        let start = starts[starts.len() - 1];
        let chord = points[end] - points[start];
        if points[start..end].iter().any(|&p| chord.cross(p - points[start]).abs() > limit * chord.length()) {
            starts.push(end - 1);
        }
    }
    starts.into_iter().map(|start| points[start]).collect()
}

/// Chords whose vertices are snapped to the grid.
pub fn polygon(design: &BezPath, cell: f64) -> BezPath {
    let mut path = BezPath::new();
    for contour in contours(design) {
        let joined: Vec<(PathSeg, f64)> =
            contour.iter().zip(joins(&contour)).map(|(&seg, join)| (seg, join.degrees)).collect();
        let mut vertices = vec![];
        for run in joined.chunk_by(|(a, _), (b, degrees)| !is_line(a) && !is_line(b) && *degrees < SMOOTH) {
            let segs: Vec<PathSeg> = run.iter().map(|&(seg, _)| seg).collect();
            let mut dense = samples(segs.iter().copied(), if is_line(&segs[0]) { f64::INFINITY } else { cell / 4.0 });
            dense.push(segs[segs.len() - 1].end());
            vertices.extend(chords(&dense, FLATNESS * cell));
        }
        vertices.iter_mut().for_each(|p| *p = ((p.to_vec2() / cell).round() * cell).to_point());
        vertices.dedup();
        if let [first, rest @ ..] = &vertices[..]
            && rest.len() > 1
        {
            path.move_to(*first);
            rest.iter().for_each(|&p| path.line_to(p));
            path.close_path();
        }
    }
    path
}

/// The inked pixels, by the coordinates of their lower left corners. With `keep_thin`, a stroke that passes between
/// two centres inks the pixel that it is in, as a rasteriser's dropout control does.
pub fn ink(design: &BezPath, cell: f64, keep_thin: bool) -> std::collections::BTreeSet<[i32; 2]> {
    let mut pixels = std::collections::BTreeSet::new();
    for transposed in [false, true] {
        let turn = if transposed { Affine::new([0.0, 1.0, 1.0, 0.0, 0.0, 0.0]) } else { Affine::IDENTITY };
        let path = turn * design;
        let (sides, bounds) = (Sides::new(&path), path.bounding_box());
        for row in (bounds.y0 / cell).floor() as i32..=(bounds.y1 / cell) as i32 {
            for &[left, right] in sides.crossings((f64::from(row) + 0.5) * cell).as_chunks().0 {
                let columns = (left / cell).round() as i32..(right / cell).round() as i32;
                let dropout = (keep_thin && columns.is_empty()).then(|| (left.midpoint(right) / cell).floor() as i32);
                let inked = columns.filter(|_| !transposed).chain(dropout);
                pixels.extend(inked.map(|column| if transposed { [row, column] } else { [column, row] }));
            }
        }
    }
    pixels
}

/// A square for each inked pixel.
pub fn squares(design: &BezPath, cell: f64, keep_thin: bool) -> BezPath {
    let square = |[x, y]: [i32; 2]| {
        let [x0, y0, x1, y1] = [x, y, x + 1, y + 1].map(|edge| f64::from(edge) * cell);
        Rect::new(x0, y0, x1, y1).path_elements(0.0)
    };
    ink(design, cell, keep_thin).into_iter().flat_map(square).collect()
}

struct Pen(BezPath);

impl OutlinePen for Pen {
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

/// A font's outlines with their stems on whole pixels, as the designer of a screen font would place them.
pub fn hinted(file: &[u8], pixels_per_em: f64, cell: f64) -> Option<Vec<BezPath>> {
    let glyphs = FontRef::new(file).ok()?.outline_glyphs();
    let options = HintingOptions { engine: Engine::Auto(None), target: Target::Mono };
    let hinter =
        HintingInstance::new(&glyphs, Size::new(pixels_per_em as f32), LocationRef::default(), options).ok()?;
    let draw = |(_, glyph): (_, skrifa::OutlineGlyph)| {
        let mut pen = Pen(BezPath::new());
        glyph.draw(&hinter, &mut pen).ok()?;
        Some(Affine::scale(cell) * pen.0)
    };
    glyphs.iter().map(draw).collect()
}

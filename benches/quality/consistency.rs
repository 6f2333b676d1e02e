//! Whether what was equal in the design is equal in the result. Each figure is 1 for the design itself, and
//! not a number where the design has too few cases.

use std::collections::BTreeMap;

use glyphfit::kurbo::{Affine, BezPath, ParamCurve, PathSeg, Point, Shape, Vec2};

use super::figures::{Glyph, STEP, TRANSPOSE, share, uprights};
use super::shape::{Sides, contours, distance, is_line, joins, samples};

#[derive(Clone, Debug)]
pub struct Consistency {
    pub twins: f64,
    pub stems: f64,
    pub heights: f64,
    pub mirror: f64,
}

/// Fewer equal stems or heights may be chance.
const LEAST_GROUP: usize = 4;
/// A stem is narrower than this, and longer than half of it.
const WIDEST_STEM: f64 = 200.0;
/// Tolerances. A smaller part is lost in the grid.
const SMALLEST_PART: f64 = 4.0;
/// Twins agree to within the rounding of one of them.
const TWIN_GAP: f64 = 0.5;
/// Mirror images agree to within the rounding of both.
const MIRROR_GAP: f64 = 1.05;

/// The chance that a member agrees with another of its group.
fn agreement<K, T>(groups: BTreeMap<K, Vec<T>>, least: usize, agree: impl Fn(&T, &T) -> bool) -> f64 {
    let (mut agreeing, mut members) = (0.0, 0);
    for group in groups.values().filter(|group| group.len() >= least) {
        let pairs: usize = group.iter().map(|a| group.iter().filter(|b| agree(a, b)).count() - 1).sum();
        agreeing += pairs as f64 / (group.len() - 1) as f64;
        members += group.len();
    }
    agreeing / members as f64
}

/// Stretches of smoothly joined curves, between corners or lines.
fn parts(design: &BezPath) -> Vec<Vec<PathSeg>> {
    let mut found = vec![];
    for contour in contours(design) {
        let (count, joins) = (contour.len(), joins(&contour));
        let is_cut = |i: usize| {
            joins[i % count].degrees > 20.0
                || is_line(&contour[i % count])
                || is_line(&contour[(i + count - 1) % count])
        };
        for start in (0..count).filter(|&i| is_cut(i) && !is_line(&contour[i])) {
            let rest = (start + 1..).take_while(|&i| !is_cut(i));
            found.push([start].into_iter().chain(rest).map(|i| contour[i % count]).collect());
        }
    }
    found
}

/// A part in the one of its eight mirrored and reversed forms that all its copies share.
struct Form {
    key: Vec<[i32; 2]>,
    mirror: Affine,
    segs: Vec<PathSeg>,
}

fn form(part: &[PathSeg]) -> Option<Form> {
    let reversed: Vec<PathSeg> = part.iter().rev().map(PathSeg::reverse).collect();
    let mirrors = [(1.0, 1.0), (-1.0, 1.0), (1.0, -1.0), (-1.0, -1.0)].map(|(x, y)| Affine::scale_non_uniform(x, y));
    let forms = [part, &reversed].into_iter().flat_map(|segs| {
        mirrors.map(|mirror| {
            let controls = segs.iter().map(PathSeg::to_cubic).flat_map(|cubic| [cubic.p1, cubic.p2, cubic.p3]);
            let steps = controls.map(|p| (mirror * p - mirror * segs[0].start()).round());
            Form { key: steps.map(|step| [step.x as i32, step.y as i32]).collect(), mirror, segs: segs.to_vec() }
        })
    });
    forms.min_by(|a, b| a.key.cmp(&b.key))
}

/// How far the result lies beside nine points of a part, less what a shift explains.
fn deviations(form: &Form, result: &Sides) -> Vec<f64> {
    let dense = samples(form.segs.iter().copied(), 0.5);
    let probe = |tenth: usize| {
        let (at, next): (Point, Point) = (dense[dense.len() * tenth / 10], dense[dense.len() * tenth / 10 + 1]);
        let normal = (form.mirror * next - form.mirror * at).normalize().turn_90();
        (normal, normal.dot(form.mirror * result.nearest(at) - form.mirror * at))
    };
    let mut probes: Vec<(Vec2, f64)> = (1..10).map(probe).collect();
    // Least squares along each axis in turn.
    for axis in [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)].repeat(50) {
        let pull: f64 = probes.iter().map(|(normal, gap)| normal.dot(axis) * gap).sum();
        let weight: f64 = probes.iter().map(|(normal, _)| normal.dot(axis).powi(2)).sum();
        probes.iter_mut().for_each(|(normal, gap)| *gap -= normal.dot(axis) * pull / weight.max(0.01));
    }
    probes.into_iter().map(|(_, gap)| gap).collect()
}

fn twins(glyphs: &[Glyph], tolerance: f64) -> f64 {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for glyph in glyphs {
        let result = Sides::new(&glyph.result);
        let is_large = |part: &Vec<PathSeg>| {
            BezPath::from_path_segments(part.iter().copied()).bounding_box().size().max_side()
                >= SMALLEST_PART * tolerance
        };
        for form in parts(&glyph.design).into_iter().filter(is_large).filter_map(|part| form(&part)) {
            groups.entry(form.key.clone()).or_default().push(deviations(&form, &result));
        }
    }
    agreement(groups, 2, |a, b| a.iter().zip(b).all(|(a, b)| (a - b).abs() <= TWIN_GAP))
}

fn stems(glyphs: &[Glyph]) -> f64 {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for (axis, turn) in [Affine::IDENTITY, TRANSPOSE].into_iter().enumerate() {
        for glyph in glyphs {
            let design = turn * &glyph.design;
            let (edges, before, after) = (uprights(&design), Sides::new(&design), Sides::new(&(turn * &glyph.result)));
            for (left, right) in edges.iter().flat_map(|left| edges.iter().map(move |right| (left, right))) {
                let (width, low, high) = (right.x0 - left.x0, left.y0.max(right.y0), left.y1.min(right.y1));
                if width <= 0.0 || width >= WIDEST_STEM || high - low <= WIDEST_STEM / 2.0 {
                    continue;
                }
                let middle = low.midpoint(high) + 0.01;
                let is_stem = |&[a, b]: &[f64; 2]| (a - left.x0).abs() < 0.02 && (b - right.x0).abs() < 0.02;
                let found = after.crossings(middle);
                let nearest = |x: f64| {
                    found.iter().copied().min_by(|a, b| (a - x).abs().total_cmp(&(b - x).abs())).unwrap_or(0.0)
                };
                if before.crossings(middle).as_chunks().0.iter().any(is_stem) {
                    groups
                        .entry((axis, width.round() as i32))
                        .or_default()
                        .push((nearest(right.x0) - nearest(left.x0)).round());
                }
            }
        }
    }
    agreement(groups, LEAST_GROUP, f64::eq)
}

fn heights(glyphs: &[Glyph]) -> f64 {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for glyph in glyphs {
        let (design, result) = (glyph.design.bounding_box().round(), glyph.result.bounding_box().round());
        groups.entry(("bottom", design.y0 as i32)).or_default().push(result.y0);
        groups.entry(("top", design.y1 as i32)).or_default().push(result.y1);
    }
    agreement(groups, LEAST_GROUP, f64::eq)
}

fn is_symmetric(path: &BezPath) -> bool {
    let mirror = Affine::new([-1.0, 0.0, 0.0, 1.0, 2.0 * path.bounding_box().center().x, 0.0]);
    distance(path, &(mirror * path), STEP).max <= MIRROR_GAP
}

impl Consistency {
    /// For a font whose design is not known.
    pub const UNKNOWN: Self = Self { twins: f64::NAN, stems: f64::NAN, heights: f64::NAN, mirror: f64::NAN };

    pub fn new(glyphs: &[Glyph], tolerance: f64) -> Self {
        let symmetric = glyphs
            .iter()
            .filter(|glyph| !glyph.design.segments().all(|seg| is_line(&seg)) && is_symmetric(&glyph.design));
        let mirror = share(symmetric.map(|glyph| is_symmetric(&glyph.result)));
        Self { twins: twins(glyphs, tolerance), stems: stems(glyphs), heights: heights(glyphs), mirror }
    }
}

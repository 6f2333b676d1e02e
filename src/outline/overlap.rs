//! Overlap removal and contour direction.

use std::panic::catch_unwind;
use std::sync::OnceLock;

use kurbo::{Affine, Point, Rect, Vec2};
use linesweeper::topology::Topology;

use super::contact::is_simple;
use super::flat::{FlatOutline, Nearest};
use super::nesting::surroundings;
use super::strokes::has_strokes;
use super::{Contour, Kind, Outline, Seg, area, dust, foot, pixels, reverse, snap};

/// A glyph with more crossings than this keeps its overlaps.
pub(crate) const MOST_CROSSINGS: usize = 5000;

/// The most segments that are merged by halves: enough for strokes between all the pixels of a 24 × 24 glyph.
const MOST_STROKE_SEGMENTS: usize = 15_000;

/// Font units within which the sweep takes two edges for one, at its first try and at its last.
const PRECISIONS: [f64; 2] = [1e-5, 1e-3];

/// What became of a glyph's overlaps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Overlaps {
    /// The glyph had none.
    #[default]
    None,
    /// They were removed.
    Removed,
    /// They were kept, as asked.
    Kept,
    /// They were kept because the union failed or changed the filled area.
    Failed,
}

/// An outline that is ready to be fitted: ink lies on the left of its contours, as PostScript has it.
pub(crate) struct PreparedOutline {
    pub outline: Outline,
    /// The [specks](super::dust) that it has lost.
    pub dust: Vec<Contour>,
    /// How far its flattened outline may stray.
    pub error: f64,
    /// Most glyphs are measured without one.
    flattened: OnceLock<FlatOutline>,
    /// Where the contours still touch or cross.
    pub crossings: Vec<Point>,
    pub overlaps: Overlaps,
    /// Whether it is drawn with [single strokes](super::strokes), which a union would erase.
    pub has_strokes: bool,
    /// The middle of each *seam*: a side of a staircase that the ink of another glyph meets.
    pub seams: Vec<Point>,
}

impl PreparedOutline {
    fn new(outline: Outline, crossings: Vec<Point>, overlaps: Overlaps, error: f64) -> Self {
        Self {
            outline,
            dust: vec![],
            error,
            flattened: OnceLock::new(),
            crossings,
            overlaps,
            has_strokes: false,
            seams: vec![],
        }
    }

    /// The outline's contours, and after them its dust.
    pub fn flattened(&self) -> &FlatOutline {
        let chains = || self.outline.contours.iter().chain(&self.dust).map(Vec::as_slice);
        self.flattened.get_or_init(|| FlatOutline::of_chains(chains(), self.error))
    }

    /// A copy of the source with other contours, and with everything else moved by `place`.
    pub fn redrawn(&self, outline: Outline, place: impl Fn(Point) -> Point) -> Self {
        let [crossings, seams] =
            [&self.crossings, &self.seams].map(|places| places.iter().copied().map(&place).collect());
        let dust = self.dust.iter().map(|speck| speck.iter().map(|seg| seg.map(&place)).collect()).collect();
        Self { dust, seams, has_strokes: self.has_strokes, ..Self::new(outline, crossings, self.overlaps, self.error) }
    }

    /// Some of its contours, which no others touch, after a shift.
    pub fn part(&self, contours: &[usize], shift: Vec2) -> Self {
        let mut part = Self::new(self.outline.select(contours).map(|p| p + shift), vec![], self.overlaps, self.error);
        let moved = |places: &[Point]| {
            let is_on_it = |p: &Point| part.flattened().nearest(*p, Some(Nearest::within(1.0))).squared < 1.0;
            places.iter().map(|&p| p + shift).filter(is_on_it).collect()
        };
        (part.crossings, part.seams) = (moved(&self.crossings), moved(&self.seams));
        part
    }

    /// Enlarges the source about the origin.
    pub fn scaled(self, factor: f64) -> Self {
        let scale = Affine::scale(factor);
        Self { error: self.error * factor, ..self.redrawn(self.outline.transformed(scale), |p| scale * p) }
    }
}

/// The places where an outline's contours touch or cross.
fn crossings(outline: &Outline, error: f64) -> Vec<Point> {
    if is_simple(outline) { vec![] } else { FlatOutline::new(outline, error).crossings(MOST_CROSSINGS) }
}

/// An outline with its contours as they are, whichever way they run.
pub(crate) fn as_drawn(outline: Outline, error: f64) -> PreparedOutline {
    let crossings = crossings(&outline, error);
    let overlaps = if crossings.is_empty() { Overlaps::None } else { Overlaps::Kept };
    PreparedOutline::new(outline, crossings, overlaps, error)
}

/// Orients the contours and, if `remove` is set, replaces them with the boundary of the filled shape.
pub(crate) fn prepare(mut outline: Outline, remove: bool, error: f64) -> PreparedOutline {
    if outline.area() < 0.0 {
        outline.contours.iter_mut().for_each(|contour| reverse(contour));
    }
    let mut given = PreparedOutline::new(outline, vec![], Overlaps::None, error);
    if !is_simple(&given.outline) {
        given.crossings = given.flattened().crossings(MOST_CROSSINGS);
    }
    let may_have_strokes =
        !given.crossings.is_empty() || given.outline.contours.iter().any(|contour| area(contour).abs() < 1.0);
    if may_have_strokes && has_strokes(&given.outline, given.flattened()) {
        return PreparedOutline { overlaps: Overlaps::Kept, has_strokes: true, ..given };
    }
    let outline = &given.outline;
    let (changed, overlaps) = if given.crossings.is_empty() {
        untangle(outline, error, remove)
    } else if !remove {
        (None, Overlaps::Kept)
    } else {
        match pixels::merge(outline).or_else(|| union(outline, given.flattened(), &given.crossings, error)) {
            Some(merged) => (Some(merged), Overlaps::Removed),
            None => (None, Overlaps::Failed),
        }
    };
    // Pixels that touch at a corner are their own union.
    let Some(mut outline) = changed.filter(|changed| changed != outline) else {
        return PreparedOutline { overlaps, ..given };
    };
    let dust = if overlaps == Overlaps::Removed { dust::take(&mut outline, error) } else { vec![] };
    let crossings = crossings(&outline, error);
    PreparedOutline { dust, ..PreparedOutline::new(outline, crossings, overlaps, error) }
}

/// For contours that do not meet: turns the ones with ink on their right, and drops those that have ink
/// on both sides or enclose nothing.
fn untangle(outline: &Outline, error: f64, remove: bool) -> (Option<Outline>, Overlaps) {
    // Whether each contour bounds ink, and if so whether it runs the right way.
    let judge = |(contour, outside): (&Contour, i32)| {
        let area = area(contour);
        let inside = outside + if area > 0.0 { 1 } else { -1 };
        (area != 0.0 && (outside == 0 || inside == 0)).then_some((outside == 0) == (area > 0.0))
    };
    let verdicts: Vec<_> = outline.contours.iter().zip(surroundings(outline, error)).map(judge).collect();
    let idle = verdicts.contains(&None);
    if idle && !remove {
        return (None, Overlaps::Kept);
    }
    if !idle && !verdicts.contains(&Some(false)) {
        return (None, Overlaps::None);
    }
    let turned = |(contour, verdict): (&Contour, Option<bool>)| {
        let mut contour = contour.clone();
        if !verdict? {
            reverse(&mut contour);
        }
        Some(contour)
    };
    let contours = outline.contours.iter().zip(verdicts).filter_map(turned).collect();
    (Some(Outline { contours }), if idle { Overlaps::Removed } else { Overlaps::None })
}

/// The union of the contours, or `None` if it cannot be trusted.
fn union(outline: &Outline, flattened: &FlatOutline, crossings: &[Point], error: f64) -> Option<Outline> {
    if crossings.len() >= MOST_CROSSINGS {
        return union_by_halves(outline, flattened, error);
    }
    // Only contours that could affect the fill round a crossing go through the sweep.
    let mut involved: Vec<bool> =
        flattened.boxes.iter().map(|rect| crossings.iter().any(|&p| rect.inflate(1e-6, 1e-6).contains(p))).collect();
    let mut queue: Vec<usize> = (0..involved.len()).filter(|&i| involved[i]).collect();
    while let Some(i) = queue.pop() {
        for (k, rect) in flattened.boxes.iter().enumerate() {
            if !involved[k] && (rect.contains_rect(flattened.boxes[i]) || flattened.boxes[i].contains_rect(*rect)) {
                involved[k] = true;
                queue.push(k);
            }
        }
    }
    let pick = |wanted: bool| Outline {
        contours: outline
            .contours
            .iter()
            .zip(&involved)
            .filter(|&(_, &i)| i == wanted)
            .map(|(c, _)| c.clone())
            .collect(),
    };
    let (tangled, rest) = (pick(true), pick(false));
    let rest = untangle(&rest, error, true).0.unwrap_or(rest);
    let bounds = flattened.boxes.iter().copied().reduce(|a, b| a.union(b))?;
    // The sweep can misplace a point on a curve that is nearly axis-aligned, or among curves that nearly coincide. So
    // it gets more tries: sideways, at a slant, and with a coarser idea of what coincides.
    let turns = [
        Affine::IDENTITY,
        Affine::new([0.0, 1.0, -1.0, 0.0, 0.0, 0.0]),
        Affine::new([0.96, 0.28, -0.28, 0.96, 0.0, 0.0]),
    ];
    PRECISIONS.into_iter().flat_map(|precision| turns.map(|turn| (turn, precision))).find_map(|(turn, precision)| {
        let swept = sweep(&tangled, turn, precision, |winding| winding != 0)
            .filter(|swept| swept.iter().all(|contour| lies_on(contour, flattened)))?;
        let merged = Outline { contours: rest.contours.iter().cloned().chain(swept).collect() };
        same_fill(flattened, &FlatOutline::new(&merged, error), bounds, error).then_some(merged)
    })
}

/// The boundary of what the even-odd rule fills.
pub(super) fn even_odd(outline: &Outline, error: f64) -> Option<Outline> {
    (crossings(outline, error).len() < MOST_CROSSINGS)
        .then(|| sweep(outline, Affine::IDENTITY, PRECISIONS[0], |winding| winding % 2 != 0))?
        .map(|contours| Outline { contours })
}

/// The union of many strokes that lie on each other. Each half of them has few enough crossings to be merged.
fn union_by_halves(outline: &Outline, flattened: &FlatOutline, error: f64) -> Option<Outline> {
    if outline.contours.len() < 3
        || outline.segments().count() > MOST_STROKE_SEGMENTS
        || outline.contours.iter().any(|contour| area(contour) <= 0.0)
    {
        return None;
    }
    let mut merged = Outline::default();
    for half in outline.contours.chunks(outline.contours.len().div_ceil(2)) {
        let half = prepare(Outline { contours: half.to_vec() }, true, error);
        merged.contours.extend((half.overlaps != Overlaps::Failed).then_some(half.outline.contours)?);
    }
    let halves = FlatOutline::new(&merged, error);
    let crossings = halves.crossings(MOST_CROSSINGS);
    let merged = (crossings.len() < MOST_CROSSINGS).then(|| union(&merged, &halves, &crossings, error))??;
    same_fill(flattened, &FlatOutline::new(&merged, error), outline.bounds()?, error).then_some(merged)
}

/// The boundary of the filled shape, found with the outline turned by `turn`.
fn sweep(outline: &Outline, turn: Affine, precision: f64, is_ink: fn(i32) -> bool) -> Option<Vec<Contour>> {
    let path = turn * outline.to_path();
    let swept = catch_unwind(|| Some(Topology::from_path(&path, precision).ok()?.contours(|&winding| is_ink(winding))))
        .ok()??;
    // The sweep leaves the ink on the left. Its `outer` flag is wrong for counters that touch.
    let contours = swept.contours().flat_map(|part| Outline::from_path(&(turn.inverse() * &part.path)).contours);
    // A sliver this thin is an artefact of coincident edges.
    let is_solid = |contour: &Contour| area(contour).abs() > 2e-3 * contour.iter().map(Seg::length).sum::<f64>();
    Some(contours.map(|contour| restore(&contour, outline)).filter(is_solid).collect())
}

/// Whether a contour of a union is made of parts of the source, as it must be.
fn lies_on(contour: &[Seg], source: &FlatOutline) -> bool {
    let (room, mut last) = ((source.error + 0.01).powi(2), Nearest::within(0.0));
    let mut is_on_source = |p: Point| {
        // Most places lie on the edge of the place before them, or on the next edge, and need no search.
        let mut onward = last.edge..source.chains[last.chain].hi.min(last.edge + 2);
        last = match onward.rfind(|&edge| source.squared_to(p, edge) < room) {
            Some(edge) => Nearest { squared: 0.0, edge, ..last },
            None => source.nearest(p, Some(Nearest::within(room))),
        };
        last.squared < room
    };
    contour.iter().all(|seg| {
        let steps = if seg.is_line() { 2 } else { 6 };
        (0..steps).all(|i| is_on_source(seg.eval(f64::from(i) / f64::from(steps))))
    })
}

/// Removes the sweep's numerical dust, and gives back the source segments that it split without need.
fn restore(contour: &[Seg], source: &Outline) -> Contour {
    let clean = |p: Point| snap(p, 1.0 / 1024.0);
    let straighten = |seg: Seg| {
        let flat = seg.p[1..3].iter().all(|&p| foot(p, seg.start(), seg.end()).distance(p) < 2e-3);
        if flat { Seg::line(seg.start(), seg.end()) } else { seg }
    };
    let pieces: Contour = contour.iter().map(|seg| straighten(seg.map(clean))).filter(|seg| !seg.is_point()).collect();
    let curves: Vec<&Seg> = source.segments().filter(|seg| seg.kind != Kind::Line).collect();
    let mut restored = Contour::new();
    let mut rest = pieces.as_slice();
    while let [first, ..] = rest {
        let whole = |curve: &&Seg| {
            let mut curve = [**curve];
            if clean(curve[0].end()) == first.start() {
                reverse(&mut curve);
            }
            let [curve] = curve;
            if clean(curve.start()) != first.start() {
                return None;
            }
            let count = 1 + rest.iter().take(4).position(|piece| piece.end() == clean(curve.end()))?;
            let same = (area(&rest[..count]) - curve.with_ends(first.start(), clean(curve.end())).area()).abs();
            (same < 2e-3 * curve.length()).then(|| (curve.with_ends(first.start(), clean(curve.end())), count))
        };
        let found = if first.is_line() || curves.len() > 2000 { None } else { curves.iter().find_map(whole) };
        let (seg, count) = found.unwrap_or((*first, 1));
        restored.push(seg);
        rest = &rest[count..];
    }
    restored
}

/// Whether two flattened outlines fill the same area, judged by the ink on evenly spaced scan lines.
fn same_fill(a: &FlatOutline, b: &FlatOutline, bounds: Rect, error: f64) -> bool {
    const LINES: u32 = 96;
    let (mut differing, mut allowed) = (0.0, 0.0);
    for line in 0..LINES {
        let y = bounds.y0 + bounds.height() * (f64::from(line) + 0.4142) / f64::from(LINES);
        let borders = a.scan_both(b, y);
        for pair in borders.windows(2).filter(|pair| pair[0].is_inked(0) != pair[0].is_inked(1)) {
            differing += pair[1].x - pair[0].x;
        }
        allowed += 2.0 * error * borders.len() as f64;
    }
    differing <= allowed
}

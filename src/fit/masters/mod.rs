//! Fits the masters of a glyph together, so that they still interpolate. `docs/families.md` explains it.

mod curve;
mod joins;
mod knots;
mod search;

use curve::{End, Handle, Stretch};
use joins::Ring;
use knots::Stack;
use kurbo::{Point, Vec2};
use search::{Edge, Form, Freedom, Search};

use super::scale::Scale;
use super::weights::masters as w;
use crate::measure::{Distance, changed_topology, distance};
use crate::outline::overlap::{MOST_CROSSINGS, Overlaps, Prepared};
use crate::outline::space::{Blend, Space};
use crate::outline::trace::Trace;
use crate::outline::{Contour, Kind, Outline, Seg, snap};

/// What is stored as integers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Whole {
    Masters,
    Deltas,
}

/// What all contours of a glyph share.
struct Family<'a> {
    space: &'a Space,
    scale: &'a Scale,
    /// For each master, the blend from which its coordinates differ by integers.
    bases: Vec<Blend>,
    /// Where the joins are looked at.
    probes: Vec<Blend>,
}

impl Family<'_> {
    /// The nearest place that a master can store, given the same point in the earlier masters.
    fn nearest(&self, p: Point, master: usize, earlier: impl Fn(usize) -> Point) -> Point {
        let base = self.bases.get(master).map_or(Vec2::ZERO, |base| base.of(|master| earlier(master).to_vec2()));
        snap(p - base, 1.0) + base
    }

    fn rounded(&self, places: &[Point]) -> Vec<Point> {
        let mut rounded: Vec<Point> = vec![];
        for (master, &p) in places.iter().enumerate() {
            rounded.push(self.nearest(p, master, |earlier| rounded[earlier]));
        }
        rounded
    }
}

#[derive(Clone, Default)]
pub(crate) struct FittedMasters {
    pub masters: Vec<Outline>,
    /// The error where it is largest, and that location.
    pub error: Distance,
    pub location: Vec<f64>,
    /// Whether some of the source had to be copied.
    pub fallback: bool,
    pub overlaps: Overlaps,
}

/// One contour's search, and its last result.
struct Loop<'a> {
    search: Search<'a>,
    pieces: Vec<(Edge, Stack)>,
}

impl Loop<'_> {
    /// Searches until every piece keeps the bound and no join is rough. Without success it has no pieces.
    fn fit(&mut self) {
        self.pieces.clear();
        for round in 0..w::ROUNDS {
            let Some(path) = self.search.path() else { return };
            let (search, ring) = (&self.search, Ring::new(&self.search, path));
            let mut failed = vec![];
            for (index, piece) in ring.pieces.iter().enumerate() {
                if search.stretch(search.span(piece.edge)).bound(&piece.fit) > search.family.scale.safe() {
                    failed.push(piece.edge);
                } else if ring.is_rough(index) {
                    let edges = ring.beside(index).map(|piece| ring.pieces[piece].edge);
                    let has_fit = edges.iter().any(|edge| edge.form != Form::Copy);
                    failed.extend(edges.iter().filter(|edge| edge.form != Form::Copy || !has_fit));
                }
            }
            if failed.is_empty() {
                self.pieces = ring.pieces.into_iter().map(|piece| (piece.edge, piece.fit.segs)).collect();
                return;
            }
            for edge in failed {
                if round < w::FUSSY_ROUNDS && edge.form != Form::Copy {
                    self.search.banned.insert(edge);
                } else {
                    self.distrust(edge);
                }
            }
        }
    }

    /// Has the source copied in the place of an edge, or copied exactly in the place of a copy.
    fn distrust(&mut self, edge: Edge) {
        let span = self.search.span(edge);
        self.search.freedom[span].fill(if edge.form == Form::Copy { Freedom::Exact } else { Freedom::Rounded });
    }

    fn contour(&self, master: usize) -> Contour {
        let as_cubic = |seg: Seg| Seg { kind: if seg.is_line() { Kind::Line } else { Kind::Cubic }, ..seg };
        match self.pieces.is_empty() {
            true => self.search.source.iter().map(|stack| stack[master]).collect(),
            false => self.pieces.iter().map(|(_, stack)| as_cubic(stack[master])).collect(),
        }
    }
}

/// The source at one location, with its contours as they are.
fn as_drawn(outline: Outline, scale: &Scale) -> Prepared {
    let outline = without_points(outline);
    let trace = Trace::new(&outline, scale.trace_error());
    let crossings = trace.crossings(MOST_CROSSINGS);
    let overlaps = if crossings.is_empty() { Overlaps::None } else { Overlaps::Kept };
    Prepared { outline, trace, crossings, overlaps }
}

/// Drops the segments that have no length, but leaves each contour one.
fn without_points(mut outline: Outline) -> Outline {
    for contour in outline.contours.iter_mut().filter(|contour| !contour.iter().all(Seg::is_point)) {
        contour.retain(|seg| !seg.is_point());
    }
    outline
}

/// Fits compatible masters, which stand in the order of `space`. Contours keep their order, directions and starts.
pub(crate) fn fit_masters(masters: &[Outline], space: &Space, whole: Whole, scale: &Scale) -> FittedMasters {
    let bases = (0..space.len()).filter(|_| whole == Whole::Deltas).map(|master| space.base(master)).collect();
    let family = Family { space, scale, bases, probes: space.spread(&w::PROBE_PARTS, w::MOST_PROBES) };
    let new_loop = |(index, contour): (usize, &Contour)| {
        let stack = |seg: usize| masters.iter().map(|master| master.contours[index][seg]).collect();
        let mut own = Loop { search: Search::new((0..contour.len()).map(stack).collect(), &family), pieces: vec![] };
        own.fit();
        own
    };
    let mut loops: Vec<Loop> = masters[0].contours.iter().enumerate().map(new_loop).collect();
    let blends = space.lattice(1, w::MOST_MEASURED).unwrap_or_else(|| space.peaks());
    let sources: Vec<Prepared> = blends.iter().map(|blend| as_drawn(blend.outline(masters), scale)).collect();
    let overlaps =
        if sources.iter().any(|source| source.overlaps == Overlaps::Kept) { Overlaps::Kept } else { Overlaps::None };
    for _ in 0..w::GLYPH_ROUNDS {
        let master = |master: usize| Outline { contours: loops.iter().map(|own| own.contour(master)).collect() };
        let is_copied = |own: &Loop| own.pieces.is_empty() || own.search.freedom.contains(&Freedom::Rounded);
        let mut fitted = FittedMasters {
            masters: (0..space.len()).map(master).collect(),
            fallback: loops.iter().any(is_copied),
            overlaps,
            ..FittedMasters::default()
        };
        let mut faults = std::collections::BTreeSet::new();
        for (blend, source) in blends.iter().zip(&sources) {
            let blended = blend.outline(&fitted.masters);
            let outline = without_points(blended.clone());
            let trace = Trace::new(&outline, scale.trace_error());
            let places = changed_topology(source, &outline, &trace, scale.tolerance);
            faults.extend(places.into_iter().flat_map(|place| pieces_at(&blended, place, scale)));
            let error = distance(&source.trace, &trace, f64::MAX, scale.precision());
            if error.max > fitted.error.max {
                (fitted.error, fitted.location) = (error, blend.location.clone());
            }
        }
        if faults.is_empty() && fitted.masters.iter().all(Outline::in_range) {
            return fitted;
        }
        for same in Vec::from_iter(faults).chunk_by(|a, b| a.contour == b.contour) {
            let own = &mut loops[same[0].contour];
            let edges: Vec<Edge> =
                same.iter().filter_map(|fault| own.pieces.get(fault.piece)).map(|&(edge, _)| edge).collect();
            edges.into_iter().for_each(|edge| own.distrust(edge));
            own.fit();
        }
    }
    FittedMasters { masters: masters.to_vec(), fallback: true, overlaps, ..FittedMasters::default() }
}

/// The one cubic that comes nearest to a chain, and keeps its ends and their directions.
pub(crate) fn closest_cubic(chain: &[Seg]) -> Seg {
    let (first, last) = (chain[0], chain[chain.len() - 1]);
    let ends = [(first.start(), first.direction(0.0)), (last.end(), last.direction(1.0))];
    let (stacks, space): (Vec<Stack>, _) = (chain.iter().map(|&seg| vec![seg]).collect(), Space::new(vec![]));
    Stretch::new(&stacks, &space)
        .curve(&[ends.map(|(at, along)| End { at, handle: Handle::Along(along) })], f64::MAX)
        .segs[0]
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PieceId {
    contour: usize,
    piece: usize,
}

/// The segments that pass within the tolerance of a place.
fn pieces_at(outline: &Outline, place: Point, scale: &Scale) -> Vec<PieceId> {
    let is_near = |seg: &Seg| {
        let trace = || Trace::of_chains([std::slice::from_ref(seg)].into_iter(), scale.trace_error());
        seg.hull().inflate(scale.tolerance, scale.tolerance).contains(place)
            && trace().nearest(place, None).squared <= scale.tolerance.powi(2)
    };
    let mut found = vec![];
    for (contour, segs) in outline.contours.iter().enumerate() {
        found.extend((0..segs.len()).filter(|&piece| is_near(&segs[piece])).map(|piece| PieceId { contour, piece }));
    }
    // A fault that no piece is near must not pass for none.
    found.extend(found.is_empty().then_some(PieceId { contour: 0, piece: usize::MAX }));
    found
}

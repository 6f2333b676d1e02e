//! Fits the masters of a glyph together, so that they still interpolate. `docs/families.md` explains it.

mod curve;
mod joins;
mod knots;
mod search;
mod set;
mod stops;

use std::collections::BTreeSet;

use curve::{CurveEnd, Handle, SourceSpan};
use joins::{FittedEdge, Joins};
use kurbo::Point;
use search::{AllowedChange, SegKind, SharedEdge, SharedSearch};
pub(crate) use set::StoredAsIntegers;
use set::{MasterSegs, MasterSet};

use super::options::{FitOptions, Method};
use super::params::{FitParams, Grid};
use super::weights::masters as w;
use crate::anatomy::NodeId;
use crate::error::{Error, Result};
use crate::outline::fill::Fill;
use crate::outline::overlap::{Overlaps, PreparedOutline, as_drawn};
use crate::outline::projector::Projector;
use crate::outline::space::{Blend, Space};
use crate::outline::{Contour, Kind, Outline, Seg};
use crate::verify::{Attempt, Distance, Retry, verify};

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

pub(crate) struct MastersFitter {
    grid: Grid,
    keeps_polygons: bool,
    keeps_shapes: bool,
}

impl MastersFitter {
    /// Refuses the options that masters cannot follow.
    pub fn new(options: &FitOptions, params: &FitParams) -> Result<Self> {
        if options.method != Method::Refined || options.fill != Fill::NonZero {
            return Err(Error::Options(
                "masters are fitted by the default method alone, and with their contours as they run".into(),
            ));
        }
        Ok(Self { grid: params.grid(), keeps_polygons: params.keeps_polygons, keeps_shapes: options.keep_pixels })
    }

    /// Fits compatible masters, which stand in the order of `space`. Contours keep their order, directions and starts.
    /// The bound holds for a component that enlarges them by `enlargement`.
    pub fn fit(
        &self,
        masters: &[Outline],
        space: &Space,
        integers: StoredAsIntegers,
        enlargement: f64,
    ) -> FittedMasters {
        let grid = Grid { tolerance: self.grid.tolerance / enlargement, ..self.grid };
        let params = FitParams { keeps_polygons: self.keeps_polygons, ..FitParams::new(grid) };
        let unchanged = || FittedMasters { masters: masters.to_vec(), ..FittedMasters::default() };
        if self.keeps_shapes || params.tolerance < w::LEAST_TOLERANCE * params.unit {
            return unchanged();
        }
        let set = MasterSet::new(space, integers, &params);
        let mut glyph = MastersFit::new(masters, &set);
        let fitted =
            glyph.until_valid(w::GLYPH_ROUNDS).unwrap_or_else(|| FittedMasters { fallback: true, ..unchanged() });
        let has_overlaps = glyph.sources.iter().any(|source| source.overlaps == Overlaps::Kept);
        FittedMasters { overlaps: if has_overlaps { Overlaps::Kept } else { Overlaps::None }, ..fitted }
    }
}

/// One contour's search, and its last result. Without success it has no edges, and stays as it is.
struct ContourFit<'a> {
    search: SharedSearch<'a>,
    edges: Vec<FittedEdge>,
}

impl ContourFit<'_> {
    fn fit(&mut self) {
        self.edges = self.until_valid(w::ROUNDS).unwrap_or_default();
    }

    /// Has the source copied in the place of an edge, or copied exactly in the place of a copy.
    fn distrust(&mut self, edge: SharedEdge) {
        let span = self.search.span(edge);
        self.search.allowed_change[span].fill(if edge.kind == SegKind::Copy {
            AllowedChange::Exact
        } else {
            AllowedChange::Rounded
        });
    }

    fn has_copied(&self) -> bool {
        self.edges.is_empty() || self.search.allowed_change.contains(&AllowedChange::Rounded)
    }

    fn contour(&self, master: usize) -> Contour {
        let as_cubic = |seg: Seg| Seg { kind: if seg.is_line() { Kind::Line } else { Kind::Cubic }, ..seg };
        if self.edges.is_empty() {
            self.search.source.iter().map(|master_segs| master_segs[master]).collect()
        } else {
            self.edges.iter().map(|edge| as_cubic(edge.fit.segs[master])).collect()
        }
    }
}

impl Retry for ContourFit<'_> {
    type Fit = Vec<FittedEdge>;
    type Fault = SharedEdge;

    /// An edge is at fault if its pairing does not prove the bound, or if a join beside it is rough.
    fn attempt(&mut self, _: usize) -> Option<Attempt<Self::Fit, SharedEdge>> {
        let path = self.search.path()?;
        let (search, joins, mut faults) = (&self.search, Joins::new(&self.search, path), vec![]);
        for (index, piece) in joins.pieces.iter().enumerate() {
            if search.stretch(search.span(piece.edge)).bound(&piece.fit) > search.masters.params.bound().safe() {
                faults.push(piece.edge);
            } else if joins.is_rough(index) {
                let edges = joins.beside(index).map(|piece| joins.pieces[piece].edge);
                let are_copies = edges.iter().all(|edge| edge.kind == SegKind::Copy);
                faults.extend(edges.iter().filter(|edge| edge.kind != SegKind::Copy || are_copies));
            }
        }
        Some(Attempt { fit: joins.pieces, faults })
    }

    fn blame(&mut self, failed: Attempt<Self::Fit, SharedEdge>, round: usize) -> bool {
        for edge in failed.faults {
            if round < w::BANNING_ROUNDS && edge.kind != SegKind::Copy {
                self.search.banned.insert(edge);
            } else {
                self.distrust(edge);
            }
        }
        true
    }
}

/// The contours of a glyph, and the locations at which the whole of it is measured.
struct MastersFit<'a> {
    set: &'a MasterSet<'a>,
    contours: Vec<ContourFit<'a>>,
    blends: Vec<Blend>,
    sources: Vec<PreparedOutline>,
}

impl<'a> MastersFit<'a> {
    fn new(masters: &[Outline], set: &'a MasterSet) -> Self {
        let mut contours = vec![];
        for (index, contour) in masters[0].contours.iter().enumerate() {
            let master_segs = |seg: usize| masters.iter().map(|master| master.contours[index][seg]).collect();
            contours.push(ContourFit {
                search: SharedSearch::new((0..contour.len()).map(master_segs).collect(), set),
                edges: vec![],
            });
        }
        contours.iter_mut().for_each(ContourFit::fit);
        let blends = set.space.lattice(1, w::MOST_MEASURED).unwrap_or_else(|| set.space.peaks());
        let sources = blends
            .iter()
            .map(|blend| as_drawn(without_points(blend.outline(masters)), set.params.bound().flattening_error()))
            .collect();
        Self { set, contours, blends, sources }
    }
}

impl Retry for MastersFit<'_> {
    type Fit = FittedMasters;
    /// The start of an edge that is near a fault.
    type Fault = NodeId;

    fn attempt(&mut self, _: usize) -> Option<Attempt<FittedMasters, NodeId>> {
        let master = |master: usize| Outline {
            contours: self.contours.iter().map(|contour_fit| contour_fit.contour(master)).collect(),
        };
        let masters: Vec<Outline> = (0..self.set.space.len()).map(master).collect();
        let fallback = self.contours.iter().any(ContourFit::has_copied);
        let (mut fit, mut faults) = (FittedMasters { masters, fallback, ..FittedMasters::default() }, BTreeSet::new());
        for (blend, source) in self.blends.iter().zip(&self.sources) {
            let blended = blend.outline(&fit.masters);
            let measured = verify(source, without_points(blended.clone()), &self.set.params.bound());
            faults
                .extend(measured.faults.into_iter().flat_map(|place| segments_near(&blended, place, self.set.params)));
            if measured.fit.error.max > fit.error.max {
                (fit.error, fit.location) = (measured.fit.error, blend.location.clone());
            }
        }
        fit.masters.iter().all(Outline::in_range).then(|| Attempt { fit, faults: Vec::from_iter(faults) })
    }

    fn blame(&mut self, failed: Attempt<FittedMasters, NodeId>, _: usize) -> bool {
        for same in failed.faults.chunk_by(|a, b| a.contour == b.contour) {
            let contour_fit = &mut self.contours[same[0].contour];
            let edges: Vec<SharedEdge> =
                same.iter().filter_map(|node| Some(contour_fit.edges.get(node.index)?.edge)).collect();
            edges.into_iter().for_each(|edge| contour_fit.distrust(edge));
            contour_fit.fit();
        }
        true
    }
}

/// Drops the segments that have no length, but leaves each contour one.
fn without_points(mut outline: Outline) -> Outline {
    for contour in outline.contours.iter_mut().filter(|contour| !contour.iter().all(Seg::is_point)) {
        contour.retain(|seg| !seg.is_point());
    }
    outline
}

/// The single cubic that comes nearest to a chain, and keeps its ends and their directions.
pub(crate) fn closest_cubic(chain: &[Seg]) -> Seg {
    let (first, last) = (chain[0], chain[chain.len() - 1]);
    let ends = [(first.start(), first.direction(0.0)), (last.end(), last.direction(1.0))];
    let (chain_in_masters, space): (Vec<MasterSegs>, _) =
        (chain.iter().map(|&seg| vec![seg]).collect(), Space::new(vec![]));
    SourceSpan::new(&chain_in_masters, &space)
        .curve(&[ends.map(|(at, along)| CurveEnd { at, handle: Handle::Along(along) })], f64::MAX)
        .segs[0]
}

/// The segments that pass within the tolerance of a place, or else the nearest one.
fn segments_near(outline: &Outline, place: Point, params: &FitParams) -> Vec<NodeId> {
    let mut gaps = vec![];
    for (contour, segs) in outline.contours.iter().enumerate() {
        let gap = |seg: &Seg| Projector::new(&[*seg]).foot(place).at.distance(place);
        gaps.extend(segs.iter().enumerate().map(|(index, seg)| (NodeId { contour, index }, gap(seg))));
    }
    let reach = gaps.iter().map(|&(_, gap)| gap).fold(f64::INFINITY, f64::min).max(params.tolerance);
    gaps.into_iter().filter(|&(_, gap)| gap <= reach).map(|(node, _)| node).collect()
}

#[cfg(test)]
mod tests {
    use kurbo::{Affine, Vec2};

    use super::*;
    use crate::font::designspace::space_of;
    use crate::outline::polygon;

    /// A ring of 48 facets, with a wide and a tall master on two axes.
    fn family() -> (Vec<Outline>, Space) {
        let circle: Vec<Point> =
            (0..48).map(|i| Vec2::from_angle(f64::from(i) * 7.5f64.to_radians()).to_point()).collect();
        let master = |[x, y]: [f64; 2]| {
            Outline { contours: vec![polygon(&circle)] }.map(|p| (Affine::scale_non_uniform(x, y) * p).round())
        };
        let (space, order) = space_of(&[vec![0, 0], vec![16384, 0], vec![0, 16384]]).unwrap();
        (order.iter().map(|&index| master([[200.0, 200.0], [320.0, 200.0], [200.0, 340.0]][index])).collect(), space)
    }

    #[test]
    fn the_bound_holds_where_two_axes_add_up_and_for_an_enlarged_base() {
        let ((masters, space), params) = (family(), FitParams::new(Grid::plain(1.0, 8.0)));
        let fitted = MastersFitter::new(&FitOptions::default(), &params).unwrap().fit(
            &masters,
            &space,
            StoredAsIntegers::Deltas,
            2.0,
        );
        assert!(
            !fitted.fallback
                && fitted
                    .masters
                    .iter()
                    .all(|outline| outline.is_compatible(&fitted.masters[0]) && outline.points() == 12)
        );
        let (corner, halved) = (space.blend(vec![1.0, 1.0]), FitParams::new(Grid::plain(1.0, 4.0)));
        assert!(
            verify(
                &as_drawn(corner.outline(&masters), halved.bound().flattening_error()),
                corner.outline(&fitted.masters),
                &halved.bound()
            )
            .faults
            .is_empty()
        );
    }

    #[test]
    fn a_measured_error_past_the_tolerance_is_a_fault_and_is_mended() {
        let ((masters, space), params) = (family(), FitParams::new(Grid::plain(1.0, 4.0)));
        let set = MasterSet::new(&space, StoredAsIntegers::Masters, &params);
        let mut glyph = MastersFit::new(&masters, &set);
        glyph.contours[0].edges[0].fit.segs[1].p[1].x += 30.0;
        let spoilt = glyph.attempt(0).unwrap();
        assert!(spoilt.fit.error.max > 4.0 && !spoilt.faults.is_empty());
        assert!(glyph.until_valid(w::GLYPH_ROUNDS).is_some_and(|fit| fit.error.max <= 4.0));
    }
}

//! A fitted contour with the samples that it was fitted to: what the style works on.

use kurbo::{Point, Rect, Vec2};

use crate::anatomy::Joined;
use crate::fit::evidence::Sample;
use crate::fit::params::FitParams;
use crate::fit::solve::{Chain, FittedSeg};
use crate::fit::weights::style as w;
pub(super) use crate::outline::projector::{Foot, Projector};
use crate::outline::{Contour, Seg, bounds, kinks, previous};

#[derive(Clone, Copy)]
pub(super) struct Located {
    pub sample: Sample,
    pub t: f64,
}

#[derive(Clone)]
pub(super) struct DraftSeg {
    pub seg: Seg,
    /// Whether it joins the piece before it smoothly.
    pub smooth: bool,
    /// Whether it comes from a template, and so keeps its shape.
    pub is_twin: bool,
    pub samples: Vec<Located>,
}

impl DraftSeg {
    pub fn new(seg: Seg, smooth: bool) -> Self {
        Self { seg, smooth, is_twin: false, samples: vec![] }
    }

    /// Its start; for an axis-aligned line, moved across to where the source has the line.
    pub fn source_start(&self) -> Point {
        let inner = || {
            self.samples
                .iter()
                .filter(|located| w::LINE_MIDDLE.contains(&located.t))
                .map(|located| located.sample.likeliest())
        };
        let count = inner().count() as f64;
        match self.seg.constant_axis() {
            Some(axis) if count > 0.0 => axis.set(self.seg.start(), inner().map(|at| axis.of(at)).sum::<f64>() / count),
            _ => self.seg.start(),
        }
    }

    pub fn misfit(&self) -> f64 {
        self.samples
            .iter()
            .map(|Located { sample, t }| sample.weight * self.seg.eval(*t).distance_squared(sample.aim))
            .sum()
    }
}

/// Gives each sample to the piece that passes nearest.
pub(super) fn assign_samples(samples: impl IntoIterator<Item = Sample>, pieces: &mut [DraftSeg]) {
    let segs: Vec<Seg> = pieces.iter().map(|piece| piece.seg).collect();
    let mut projector = Projector::new(&segs);
    for sample in samples {
        let Foot { piece, t, .. } = projector.foot(sample.aim);
        pieces[piece].samples.push(Located { sample, t });
    }
}

pub(super) fn samples_of<'a>(pieces: impl IntoIterator<Item = &'a DraftSeg>) -> impl Iterator<Item = Sample> {
    pieces.into_iter().flat_map(|piece| &piece.samples).map(|located| located.sample)
}

/// A closed contour.
#[derive(Clone)]
pub(super) struct Ring {
    pub pieces: Vec<DraftSeg>,
}

impl Ring {
    pub fn new(contour: &Contour, samples: impl IntoIterator<Item = Sample>) -> Self {
        let mut ring = Self::bare(contour);
        assign_samples(samples, &mut ring.pieces);
        ring
    }

    /// A ring without samples.
    pub fn bare(contour: &Contour) -> Self {
        Self {
            pieces: (0..contour.len()).map(|index| DraftSeg::new(contour[index], contour.is_smooth(index))).collect(),
        }
    }

    /// The piece at an index that may have gone round.
    pub fn at(&self, index: usize) -> &DraftSeg {
        &self.pieces[index % self.pieces.len()]
    }

    pub fn behind(&self, index: usize) -> &DraftSeg {
        self.at(index + self.pieces.len() - 1)
    }

    pub fn contour(&self) -> Contour {
        self.pieces.iter().map(|piece| piece.seg).collect()
    }

    pub fn bounds(&self) -> Rect {
        bounds(self.pieces.iter().map(|piece| &piece.seg)).unwrap_or_default()
    }

    pub fn points(&self) -> usize {
        self.pieces.iter().map(|piece| piece.seg.points()).sum()
    }

    pub fn misfit(&self) -> f64 {
        self.pieces.iter().map(DraftSeg::misfit).sum()
    }

    /// Moves the node at the start of a piece, and the handles beside it.
    pub fn move_node(&mut self, node: usize, to: Point) {
        let count = self.pieces.len();
        let before = &mut self.pieces[previous(node, count)].seg;
        *before = before.with_ends(before.start(), to);
        let after = &mut self.pieces[node % count].seg;
        *after = after.with_ends(to, after.end());
    }
}

impl Joined for Ring {
    const IS_ORIENTED: bool = true;

    fn len(&self) -> usize {
        self.pieces.len()
    }

    fn seg(&self, index: usize) -> &Seg {
        &self.at(index).seg
    }

    fn is_smooth(&self, index: usize) -> bool {
        self.at(index).smooth
    }

    fn line_start(&self, index: usize) -> Point {
        self.at(index).source_start()
    }
}

/// The unit normal that points into the ink.
#[inline]
pub(super) fn normal(seg: &Seg, t: f64) -> Vec2 {
    seg.direction(t).turn_90()
}

/// Links that are free but for their axis-aligned lines.
pub(super) fn free_links(pieces: &[DraftSeg], closed: bool) -> Vec<FittedSeg> {
    let link = |piece: &DraftSeg| FittedSeg { seg: piece.seg, smooth: piece.smooth, is_rigid: false, fixed: [None; 2] };
    let mut links: Vec<FittedSeg> = pieces.iter().map(link).collect();
    for (index, piece) in pieces.iter().enumerate() {
        let Some(axis) = piece.seg.constant_axis() else { continue };
        for node in [index, index + 1].into_iter().filter(|&node| closed || node < pieces.len()) {
            links[node % pieces.len()].fixed[axis as usize] = Some(axis.of(piece.seg.start()));
        }
    }
    links
}

/// Runs `work` on a chain of these links, which has the pieces' samples.
pub(super) fn with_chain<T>(
    links: &[FittedSeg],
    closed: bool,
    pieces: &[DraftSeg],
    params: &FitParams,
    work: impl FnOnce(&mut Chain) -> T,
) -> T {
    let samples: Vec<Sample> = samples_of(pieces).collect();
    let places = pieces
        .iter()
        .enumerate()
        .flat_map(|(index, piece)| piece.samples.iter().map(move |located| (index, located.t)));
    work(&mut Chain::of_links(links, closed, &samples, places, params))
}

/// The places at which a designer would mend a contour.
pub(super) fn blemishes(contour: &[Seg], params: &FitParams) -> Vec<Point> {
    let unsound = contour.iter().filter(|seg| seg.has_bad_handle() || seg.bulge() > params.unit || params.is_nick(seg));
    kinks(contour).chain(unsound.map(|seg| seg.eval(0.5))).collect()
}

//! A fitted contour with the samples that it was fitted to: what the style works on.

use kurbo::{Point, Rect, Vec2};

use crate::fit::evidence::Sample;
use crate::fit::pose::Flip;
use crate::fit::scale::Scale;
use crate::fit::solve::{Chain, Link};
use crate::fit::weights::style as w;
pub(super) use crate::outline::finder::{Finder, Foot};
use crate::outline::{Contour, Seg, is_smooth};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Axis {
    X,
    Y,
}

impl Axis {
    pub fn of(self, p: Point) -> f64 {
        self.along(p.to_vec2())
    }

    pub fn along(self, v: Vec2) -> f64 {
        if self == Self::X { v.x } else { v.y }
    }

    pub fn other(self) -> Self {
        if self == Self::X { Self::Y } else { Self::X }
    }

    /// A step of this length along the axis.
    pub fn step(self, length: f64) -> Vec2 {
        if self == Self::X { Vec2::new(length, 0.0) } else { Vec2::new(0.0, length) }
    }

    /// `p` with this coordinate replaced.
    pub fn set(self, p: Point, value: f64) -> Point {
        if self == Self::X { Point::new(value, p.y) } else { Point::new(p.x, value) }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Located {
    pub sample: Sample,
    pub t: f64,
}

#[derive(Clone)]
pub(super) struct Piece {
    pub seg: Seg,
    /// Whether it joins the piece before it smoothly.
    pub smooth: bool,
    /// Whether it comes from a template, and so keeps its shape.
    pub is_twin: bool,
    pub samples: Vec<Located>,
}

impl Piece {
    pub fn new(seg: Seg, smooth: bool) -> Self {
        Self { seg, smooth, is_twin: false, samples: vec![] }
    }

    /// Its start; for a level line, moved across to where the source has the line.
    pub fn source_start(&self) -> Point {
        let inner = || {
            self.samples
                .iter()
                .filter(|located| w::LINE_MIDDLE.contains(&located.t))
                .map(|located| located.sample.likeliest())
        };
        let count = inner().count() as f64;
        match level_axis(&self.seg) {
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
pub(super) fn deal(samples: impl IntoIterator<Item = Sample>, pieces: &mut [Piece]) {
    let segs: Vec<Seg> = pieces.iter().map(|piece| piece.seg).collect();
    let mut finder = Finder::new(&segs);
    for sample in samples {
        let Foot { piece, t, .. } = finder.foot(sample.aim);
        pieces[piece].samples.push(Located { sample, t });
    }
}

pub(super) fn samples_of<'a>(pieces: impl IntoIterator<Item = &'a Piece>) -> impl Iterator<Item = Sample> {
    pieces.into_iter().flat_map(|piece| &piece.samples).map(|located| located.sample)
}

/// A sample flipped about the origin, and then shifted.
pub(super) fn moved(sample: Sample, flip: Flip, shift: Vec2) -> Sample {
    Sample {
        at: flip.point(sample.at) + shift,
        aim: flip.point(sample.aim) + shift,
        gate: flip.vector(sample.gate),
        ..sample
    }
}

/// A closed contour.
#[derive(Clone)]
pub(super) struct Ring(pub Vec<Piece>);

impl Ring {
    pub fn new(contour: &[Seg], samples: impl IntoIterator<Item = Sample>) -> Self {
        let mut ring = Self::bare(contour);
        deal(samples, &mut ring.0);
        ring
    }

    /// A ring without samples.
    pub fn bare(contour: &[Seg]) -> Self {
        let piece = |i: usize| {
            let (before, seg) = (&contour[(i + contour.len() - 1) % contour.len()], contour[i]);
            Piece::new(seg, !(before.is_line() && seg.is_line()) && is_smooth(before.arriving(), seg.leaving()))
        };
        Self((0..contour.len()).map(piece).collect())
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The piece at an index that may have gone round.
    pub fn at(&self, index: usize) -> &Piece {
        &self.0[index % self.0.len()]
    }

    pub fn before(&self, index: usize) -> &Piece {
        self.at(index + self.0.len() - 1)
    }

    pub fn contour(&self) -> Contour {
        self.0.iter().map(|piece| piece.seg).collect()
    }

    pub fn bounds(&self) -> Rect {
        self.0.iter().map(|piece| piece.seg.bounds()).reduce(|a, b| a.union(b)).unwrap_or_default()
    }

    pub fn points(&self) -> usize {
        self.0.iter().map(|piece| piece.seg.points()).sum()
    }

    pub fn misfit(&self) -> f64 {
        self.0.iter().map(Piece::misfit).sum()
    }

    /// Moves the node at the start of a piece, and the handles beside it.
    pub fn move_node(&mut self, node: usize, to: Point) {
        let count = self.0.len();
        let before = &mut self.0[(node + count - 1) % count].seg;
        *before = before.with_ends(before.start(), to);
        let after = &mut self.0[node % count].seg;
        *after = after.with_ends(to, after.end());
    }
}

/// The axis whose coordinate does not change along a level line.
pub(super) fn level_axis(seg: &Seg) -> Option<Axis> {
    [Axis::X, Axis::Y].into_iter().find(|axis| seg.is_line() && axis.along(seg.chord()) == 0.0)
}

/// The unit normal that points into the ink.
#[inline]
pub(super) fn normal(seg: &Seg, t: f64) -> Vec2 {
    seg.direction(t).turn_90()
}

/// Links that are free but for their level lines.
pub(super) fn free_links(pieces: &[Piece], closed: bool) -> Vec<Link> {
    let link = |piece: &Piece| Link { seg: piece.seg, smooth: piece.smooth, is_rigid: false, fixed: [None; 2] };
    let mut links: Vec<Link> = pieces.iter().map(link).collect();
    for (index, piece) in pieces.iter().enumerate() {
        let Some(axis) = level_axis(&piece.seg) else { continue };
        for node in [index, index + 1].into_iter().filter(|&node| closed || node < pieces.len()) {
            links[node % pieces.len()].fixed[axis as usize] = Some(axis.of(piece.seg.start()));
        }
    }
    links
}

/// Runs `work` on a chain of these links, which has the pieces' samples.
pub(super) fn with_chain<T>(
    links: &[Link],
    closed: bool,
    pieces: &[Piece],
    scale: &Scale,
    work: impl FnOnce(&mut Chain) -> T,
) -> T {
    let samples: Vec<Sample> = samples_of(pieces).collect();
    let places = pieces
        .iter()
        .enumerate()
        .flat_map(|(index, piece)| piece.samples.iter().map(move |located| (index, located.t)));
    work(&mut Chain::of_links(links, closed, &samples, places, scale))
}

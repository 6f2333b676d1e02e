//! What an outline model sees of each side of a polyline. `training/outlines/sides.py` computes the same.

use kurbo::Vec2;

use crate::outline::{Seg, is_axis_aligned, nearest_axis, unit};

pub(crate) const INPUTS: usize = 64;
/// Units. The cell for which the input that tells its size is zero.
pub(crate) const USUAL_CELL: f64 = 5.0;

/// How a model looks at a polyline.
pub(crate) struct ReceptiveField {
    /// The sides each way that a side's direction takes in.
    pub smoothing: isize,
    /// The vertices that it sees, before the side and after it.
    pub reaches: [isize; 5],
    /// For each block of the network, how many sides away its neighbours are.
    pub dilations: &'static [isize],
}

/// A chain of lines. An open one shows nothing beyond its ends.
pub(crate) struct SideChain<'a> {
    pub sides: &'a [Seg],
    pub is_closed: bool,
    pub cell: f64,
    /// A thousandth of the em.
    pub unit: f64,
}

/// It keeps small values, and brings large ones under 1.
fn soft(x: f64) -> f64 {
    x / (1.0 + x * x).sqrt()
}

impl SideChain<'_> {
    /// The index of the side that lies so many steps from another.
    pub fn moved(&self, index: usize, steps: isize) -> Option<usize> {
        let (count, other) = (self.sides.len() as isize, index as isize + steps);
        match other {
            _ if (0..count).contains(&other) => Some(other as usize),
            _ => self.is_closed.then(|| other.rem_euclid(count) as usize),
        }
    }

    /// The direction of a side.
    pub fn along(&self, index: usize, view: &ReceptiveField) -> Vec2 {
        let [first, last] = [-view.smoothing, view.smoothing].map(|steps| self.moved(index, steps).unwrap_or(index));
        unit(self.sides[last].end() - self.sides[first].start())
    }

    pub fn inputs(&self, index: usize, view: &ReceptiveField) -> [f64; INPUTS] {
        let (side, along) = (&self.sides[index], self.along(index, view));
        let (chord, axis, size) = (side.chord() / self.cell, nearest_axis(along), self.cell / self.unit);
        let (length, tilt) = (chord.length(), axis.cross(along));
        let mut inputs = [0.0; INPUTS];
        let (of_side, around) = inputs.split_at_mut(12);
        of_side.copy_from_slice(&[
            length / (length + 2.0),
            length / (length + 10.0),
            length / (length + 50.0),
            along.x.abs(),
            along.y.abs(),
            f64::from(is_axis_aligned(chord)),
            soft(axis.cross(chord)),
            2.0 * tilt,
            soft(10.0 * tilt),
            libm::log2(size / USUAL_CELL).clamp(-3.0, 2.0) / 2.0,
            soft(length * size / 150.0),
            f64::from(chord.y == 0.0),
        ]);
        for (way, inputs) in [-1, 1].into_iter().zip(around.chunks_mut(26)) {
            let Some(other) = self.moved(index, way).map(|other| self.sides[other].chord() / self.cell) else {
                continue;
            };
            let (sign, beside) = (way as f64, other.length());
            let (sine, cosine) = (sign * unit(chord).cross(unit(other)), unit(chord).dot(unit(other)));
            let turn = (2.0 - 2.0 * cosine).max(0.0).sqrt() * if sine < 0.0 { -1.0 } else { 1.0 };
            let sharpness = turn * length * beside / (length + beside + 1e-9);
            let (joint, vertices) = inputs.split_at_mut(6);
            let is_axis_aligned = f64::from(is_axis_aligned(other));
            joint.copy_from_slice(&[
                1.0,
                turn,
                soft(8.0 * sine),
                soft(sharpness / 3.0),
                beside / (beside + 4.0),
                is_axis_aligned,
            ]);
            let end = |side: &Seg| if way < 0 { side.start() } else { side.end() };
            for (reach, inputs) in view.reaches.into_iter().zip(vertices.chunks_mut(4)) {
                let Some(far) = self.moved(index, way * reach) else { break };
                let step = (end(&self.sides[far]) - end(side)) / self.cell;
                let [aside, off_axis] = [along, axis].map(|direction| soft(direction.cross(step) / 1.5));
                inputs.copy_from_slice(&[sign * along.dot(unit(step)), along.cross(unit(step)), aside, off_axis]);
            }
        }
        inputs
    }
}

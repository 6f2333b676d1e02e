//! Reads a tracing. Its nodes are a tracer's accidents, so it is cut into even steps of about a pixel of its scan.

use std::sync::LazyLock;

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::outline::{Contour, Outline, Seg, nearest_axis, neighbours, previous};
use crate::source::polyline::inputs::{ReceptiveField, SideChain};
use crate::source::polyline::model::{FeatureSums, FontContext, OutlineModel};
use crate::source::polyline::prediction::{AxisAlignedLine, SidePrediction};
use crate::source::polyline::reading;
use crate::source::polyline::reading::font_context;

static MODEL: LazyLock<OutlineModel> = LazyLock::new(|| {
    let view = ReceptiveField { smoothing: 1, reaches: [1, 2, 4, 8, 16], dilations: &[1, 2, 4, 8, 16, 3, 1] };
    OutlineModel::read(include_bytes!("model.bin"), view)
});

/// A contour of a tracing in even steps, with what the model says of each.
pub(crate) struct TracedContour {
    pub steps: Contour,
    pub predictions: Vec<SidePrediction>,
    /// For each step, the source segment on which it starts.
    segments: Vec<usize>,
}

/// A place on a contour.
struct ArcPoint {
    at: Point,
    segment: usize,
}

/// Places at even distances along a contour, unless it is a speck or far too long for a letter.
fn resample(contour: &[Seg], step: f64) -> Option<Vec<ArcPoint>> {
    let hull_length = |seg: &Seg| seg.p.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    if contour.iter().map(hull_length).sum::<f64>() > w::MOST_STEPS * step {
        return None;
    }
    let mut close = vec![];
    for (segment, seg) in contour.iter().enumerate() {
        let parts = if seg.is_line() { 1.0 } else { (2.0 * hull_length(seg) / step).ceil().max(2.0) };
        close.extend((0..parts as u32).map(|k| ArcPoint { at: seg.eval(f64::from(k) / parts), segment }));
    }
    let chord = |index: usize| close[(index + 1) % close.len()].at - close[index].at;
    let length: f64 = (0..close.len()).map(|index| chord(index).length()).sum();
    let count = Some((length / step).round()).filter(|&count| count >= w::FEWEST_STEPS)?;
    let (mut points, mut passed) = (vec![], 0.0);
    for (index, from) in close.iter().enumerate() {
        let chord_length = chord(index).length();
        while points.len() < count as usize && points.len() as f64 * length / count < passed + chord_length {
            let share = (points.len() as f64 * length / count - passed) / chord_length;
            points.push(ArcPoint { at: from.at + chord(index) * share, segment: from.segment });
        }
        passed += chord_length;
    }
    Some(points)
}

/// Places at even steps along a contour, for a caller that needs only the points.
pub(crate) fn even_steps(contour: &[Seg], step: f64) -> Vec<Point> {
    resample(contour, step).into_iter().flatten().map(|point| point.at).collect()
}

fn steps(points: &[ArcPoint]) -> Contour {
    neighbours(points).map(|(from, to)| Seg::line(from.at, to.at)).collect()
}

pub(super) fn context(sample: &[Outline], cell: f64, unit: f64) -> Option<FontContext> {
    font_context(&MODEL, sample, |contour| tally(contour, cell, unit))
}

fn tally(contour: &[Seg], cell: f64, unit: f64) -> FeatureSums {
    let tally = |points: Vec<_>| MODEL.tally(&SideChain { sides: &steps(&points), is_closed: true, cell, unit });
    resample(contour, cell).map_or(FeatureSums::EMPTY, tally)
}

impl TracedContour {
    pub fn read(contour: &[Seg], cell: f64, unit: f64, context: &FontContext) -> Option<Self> {
        let points = resample(contour, cell)?;
        let steps = steps(&points);
        let predictions =
            reading::read(&MODEL, &SideChain { sides: &steps, is_closed: true, cell, unit }, context, 0.0);
        let mut traced = Self { steps, predictions, segments: points.iter().map(|point| point.segment).collect() };
        traced.pool_corners(cell);
        traced.find_axis_aligned_lines();
        Some(traced)
    }

    /// The retry level of each step, given that of each source segment.
    pub fn retry_levels(&self, source: &[u8]) -> Vec<u8> {
        let highest_retry_level = |(index, &first): (usize, &usize)| {
            let last = self.segments.get(index + 1).map_or(source.len() - 1, |&next| next);
            source[first..=last].iter().copied().max().unwrap_or(0)
        };
        self.segments.iter().enumerate().map(highest_retry_level).collect()
    }

    /// The model may be sure of a corner, and unsure by which vertex it lies. The likeliest gets all their chances.
    fn pool_corners(&mut self, cell: f64) {
        let (count, predictions) = (self.steps.len(), &mut self.predictions);
        let mut peaks: Vec<usize> = (0..count).filter(|&i| predictions[i].corner.chance > w::FAINTEST_CORNER).collect();
        peaks.sort_by(|&a, &b| predictions[b].corner.chance.total_cmp(&predictions[a].corner.chance));
        let mut is_taken = vec![false; count];
        for peak in peaks {
            if std::mem::replace(&mut is_taken[peak], true) {
                continue;
            }
            let corner = predictions[peak].corner;
            let place = self.steps[peak].start() + corner.step;
            let (mut total, mut pull) = (corner.chance, Vec2::ZERO);
            for steps in 1..=w::CORNER_SPAN {
                for index in [(peak + steps) % count, (peak + count - steps) % count] {
                    let other = &mut predictions[index].corner;
                    let gap = self.steps[index].start() + other.step - place;
                    let is_same = gap.length() < w::SAME_CORNER * cell;
                    if is_same && !std::mem::replace(&mut is_taken[index], true) {
                        (total, pull) = (total + other.chance, pull + gap * other.chance);
                        other.chance = 0.0;
                    }
                }
            }
            predictions[peak].corner.chance = total.min(1.0);
            predictions[peak].corner.step += pull / total;
        }
    }

    /// Gives each stretch that may be an axis-aligned line the mean of its places.
    fn find_axis_aligned_lines(&mut self) {
        let count = self.steps.len();
        let heading = |index: usize| {
            let prediction = &self.predictions[index];
            let direction = if prediction.corner.chance > 0.5 { prediction.corner.leave } else { prediction.direction };
            let after = &self.predictions[(index + 1) % count];
            let onwards = if after.corner.chance > 0.5 { after.corner.arrive } else { after.direction };
            (prediction.axis_aligned > w::POSSIBLY_AXIS_ALIGNED_STEP).then(|| nearest_axis(direction + onwards))
        };
        let headings: Vec<Option<Vec2>> = (0..count).map(heading).collect();
        let starts: Vec<bool> = (0..count)
            .map(|index| {
                headings[index] != headings[previous(index, count)] || self.predictions[index].corner.chance > 0.5
            })
            .collect();
        for first in (0..count).filter(|&index| starts[index]) {
            let Some(along) = headings[first] else { continue };
            let length = (1..count).find(|steps| starts[(first + steps) % count]).unwrap_or(count);
            let stretch = (first..first + length).map(|index| index % count);
            let (mut sum, mut total) = (0.0, 0.0);
            for index in stretch.clone() {
                let prediction = &self.predictions[index];
                let weight = (prediction.axis_aligned / prediction.side_spread).powi(2);
                sum += weight
                    * AxisAlignedLine::axis(along)
                        .of(self.steps[index].eval(0.5) + prediction.normal * prediction.offsets[1]);
                total += weight;
            }
            stretch.for_each(|index| {
                self.predictions[index].line = Some(AxisAlignedLine { along, at: (sum / total).round() })
            });
        }
    }

    /// The place of the corner at the start of a step, if it is square beyond doubt.
    pub fn sure_corner(&self, index: usize) -> Option<Point> {
        let count = self.steps.len();
        let sure_line = |index: usize| {
            if self.predictions[index % count].axis_aligned > w::SURELY_AXIS_ALIGNED {
                self.predictions[index % count].line
            } else {
                None
            }
        };
        let (before, after) = (sure_line(index + count - 2)?, sure_line(index + 1)?);
        let is_square = before.along.dot(after.along) == 0.0 && self.predictions[index].corner.chance > w::SURE_CORNER;
        is_square.then(|| before.foot(after.foot(self.steps[index].start())))
    }
}

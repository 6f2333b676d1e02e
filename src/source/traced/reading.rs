//! Reads a tracing. Its nodes are a tracer's accidents, so it is cut into even steps of about a pixel of its scan.

use std::sync::LazyLock;

use kurbo::{Point, Vec2};

use super::weights as w;
use crate::outline::{Contour, Outline, Seg, level, neighbours, previous};
use crate::source::polyline::guess::{LevelLine, SideGuess};
use crate::source::polyline::inputs::{SideChain, View};
use crate::source::polyline::model::{Context, FeatureSums, OutlineModel};
use crate::source::polyline::reading;
use crate::source::polyline::reading::font_context;

static MODEL: LazyLock<OutlineModel> = LazyLock::new(|| {
    let view = View { smoothing: 1, reaches: [1, 2, 4, 8, 16], dilations: &[1, 2, 4, 8, 16, 3, 1] };
    OutlineModel::read(include_bytes!("model.bin"), view)
});

/// A contour of a tracing in even steps, with what the model says of each.
pub(crate) struct TracedContour {
    pub steps: Contour,
    pub guesses: Vec<SideGuess>,
    /// For each step, the source segment on which it starts.
    segments: Vec<usize>,
}

/// A place on a contour.
struct Station {
    at: Point,
    segment: usize,
}

/// Places at even distances along a contour, unless it is a speck or far too long for a letter.
fn resample(contour: &[Seg], step: f64) -> Option<Vec<Station>> {
    let hull_length = |seg: &Seg| seg.p.windows(2).map(|pair| pair[0].distance(pair[1])).sum::<f64>();
    if contour.iter().map(hull_length).sum::<f64>() > w::MOST_STEPS * step {
        return None;
    }
    let mut close = vec![];
    for (segment, seg) in contour.iter().enumerate() {
        let parts = if seg.is_line() { 1.0 } else { (2.0 * hull_length(seg) / step).ceil().max(2.0) };
        close.extend((0..parts as u32).map(|k| Station { at: seg.eval(f64::from(k) / parts), segment }));
    }
    let chord = |index: usize| close[(index + 1) % close.len()].at - close[index].at;
    let length: f64 = (0..close.len()).map(|index| chord(index).length()).sum();
    let count = Some((length / step).round()).filter(|&count| count >= w::FEWEST_STEPS)?;
    let (mut stations, mut passed) = (vec![], 0.0);
    for (index, from) in close.iter().enumerate() {
        let own = chord(index).length();
        while stations.len() < count as usize && stations.len() as f64 * length / count < passed + own {
            let share = (stations.len() as f64 * length / count - passed) / own;
            stations.push(Station { at: from.at + chord(index) * share, segment: from.segment });
        }
        passed += own;
    }
    Some(stations)
}

/// The same places, for a caller that needs no more.
pub(crate) fn even_steps(contour: &[Seg], step: f64) -> Vec<Point> {
    resample(contour, step).into_iter().flatten().map(|station| station.at).collect()
}

fn steps(stations: &[Station]) -> Contour {
    neighbours(stations).map(|(from, to)| Seg::line(from.at, to.at)).collect()
}

pub(super) fn context(sample: &[Outline], cell: f64, unit: f64) -> Option<Context> {
    font_context(&MODEL, sample, |contour| tally(contour, cell, unit))
}

fn tally(contour: &[Seg], cell: f64, unit: f64) -> FeatureSums {
    let tally = |stations: Vec<_>| MODEL.tally(&SideChain { sides: &steps(&stations), is_closed: true, cell, unit });
    resample(contour, cell).map_or(FeatureSums::EMPTY, tally)
}

impl TracedContour {
    pub fn read(contour: &[Seg], cell: f64, unit: f64, context: &Context) -> Option<Self> {
        let stations = resample(contour, cell)?;
        let steps = steps(&stations);
        let guesses = reading::read(&MODEL, &SideChain { sides: &steps, is_closed: true, cell, unit }, context, 0.0);
        let mut traced = Self { steps, guesses, segments: stations.iter().map(|station| station.segment).collect() };
        traced.pool_corners(cell);
        traced.find_level_lines();
        Some(traced)
    }

    /// The heat of each step, given that of each source segment.
    pub fn heat(&self, source: &[u8]) -> Vec<u8> {
        let hottest = |(index, &first): (usize, &usize)| {
            let last = self.segments.get(index + 1).map_or(source.len() - 1, |&next| next);
            source[first..=last].iter().copied().max().unwrap_or(0)
        };
        self.segments.iter().enumerate().map(hottest).collect()
    }

    /// The model may be sure of a corner, and unsure by which vertex it lies. The likeliest gets all their chances.
    fn pool_corners(&mut self, cell: f64) {
        let (count, guesses) = (self.steps.len(), &mut self.guesses);
        let mut peaks: Vec<usize> = (0..count).filter(|&i| guesses[i].corner.chance > w::FAINTEST_CORNER).collect();
        peaks.sort_by(|&a, &b| guesses[b].corner.chance.total_cmp(&guesses[a].corner.chance));
        let mut is_taken = vec![false; count];
        for peak in peaks {
            if std::mem::replace(&mut is_taken[peak], true) {
                continue;
            }
            let own = guesses[peak].corner;
            let place = self.steps[peak].start() + own.step;
            let (mut total, mut pull) = (own.chance, Vec2::ZERO);
            for steps in 1..=w::CORNER_SPAN {
                for index in [(peak + steps) % count, (peak + count - steps) % count] {
                    let other = &mut guesses[index].corner;
                    let gap = self.steps[index].start() + other.step - place;
                    // One corner has a chance of 1 at the most, so a large surplus is a second corner.
                    let is_same = gap.length() < w::SAME_CORNER * cell && total + other.chance < w::ONE_CORNER;
                    if is_same && !std::mem::replace(&mut is_taken[index], true) {
                        (total, pull) = (total + other.chance, pull + gap * other.chance);
                        other.chance = 0.0;
                    }
                }
            }
            guesses[peak].corner.chance = total.min(1.0);
            guesses[peak].corner.step += pull / total;
        }
    }

    /// Gives each stretch that may be a level line the mean of its places.
    fn find_level_lines(&mut self) {
        let count = self.steps.len();
        let heading = |index: usize| {
            let guess = &self.guesses[index];
            let direction = if guess.corner.chance > 0.5 { guess.corner.leave } else { guess.direction };
            let after = &self.guesses[(index + 1) % count];
            let onwards = if after.corner.chance > 0.5 { after.corner.arrive } else { after.direction };
            (guess.level > w::POSSIBLY_LEVEL_STEP).then(|| level(direction + onwards))
        };
        let headings: Vec<Option<Vec2>> = (0..count).map(heading).collect();
        let starts: Vec<bool> = (0..count)
            .map(|index| headings[index] != headings[previous(index, count)] || self.guesses[index].corner.chance > 0.5)
            .collect();
        for first in (0..count).filter(|&index| starts[index]) {
            let Some(along) = headings[first] else { continue };
            let length = (1..count).find(|steps| starts[(first + steps) % count]).unwrap_or(count);
            let stretch = (first..first + length).map(|index| index % count);
            let (mut sum, mut total) = (0.0, 0.0);
            for index in stretch.clone() {
                let guess = &self.guesses[index];
                let weight = (guess.level / guess.side_spread).powi(2);
                sum +=
                    weight * LevelLine::axis(along).of(self.steps[index].eval(0.5) + guess.normal * guess.offsets[1]);
                total += weight;
            }
            stretch.for_each(|index| self.guesses[index].line = Some(LevelLine { along, at: (sum / total).round() }));
        }
    }

    /// The place of the corner at the start of a step, if it is square beyond doubt.
    pub fn sure_corner(&self, index: usize) -> Option<Point> {
        let count = self.steps.len();
        let sure_line = |index: usize| {
            self.guesses[index % count].line.filter(|_| self.guesses[index % count].level > w::SURELY_LEVEL)
        };
        let (before, after) = (sure_line(index + count - 2)?, sure_line(index + 1)?);
        let is_square = before.along.dot(after.along) == 0.0 && self.guesses[index].corner.chance > w::SURE_CORNER;
        is_square.then(|| before.foot(after.foot(self.steps[index].start())))
    }
}

//! Reads a polygon, one run at a time. A run's fit so depends on nothing round it, and serves wherever it repeats.

use super::reading;
use crate::fit::evidence::guess::{LevelLine, SideGuess};
use crate::fit::evidence::joints::is_plain_corner;
use crate::fit::evidence::run::Run;
use crate::fit::models::outlines::{Context, FeatureSums, POLYGONS};
use crate::fit::models::polyline::SideChain;
use crate::fit::scale::Scale;
use crate::fit::weights::outlines as w;
use crate::outline::{Seg, neighbours, previous, unit};

/// The features of a contour's runs, if it is a polygon.
pub(super) fn tally(contour: &[Seg], cell: f64, unit: f64) -> FeatureSums {
    let count = contour.len();
    if !contour.iter().all(Seg::is_line) {
        return FeatureSums::EMPTY;
    }
    let cuts: Vec<usize> =
        (0..count).filter(|&i| is_plain_corner(&contour[previous(i, count)], &contour[i], cell)).collect();
    if cuts.is_empty() {
        return POLYGONS.tally(&SideChain { sides: contour, is_closed: true, cell, unit });
    }
    let twice = contour.repeat(2);
    let run = |(&from, &to): (&usize, &usize)| {
        let sides = &twice[from..if to > from { to } else { to + count }];
        POLYGONS.tally(&SideChain { sides, is_closed: false, cell, unit })
    };
    neighbours(&cuts).map(run).fold(FeatureSums::EMPTY, FeatureSums::plus)
}

pub(in crate::fit::evidence) fn read(run: &Run, context: &Context, scale: &Scale) -> Vec<SideGuess> {
    let line = SideChain { sides: &run.source, is_closed: run.is_closed(), cell: scale.cell, unit: scale.unit };
    let mut guesses = reading::read(&POLYGONS, &line, context, scale.tuned().prices.sharp_corner);
    for (guess, side) in guesses.iter_mut().zip(&run.source) {
        // Snapping keeps a level line level, and says nothing of where in its cell it lay.
        let line = side.level_axis().map(|axis| LevelLine { along: unit(side.chord()), at: axis.of(side.start()) });
        guess.line =
            line.filter(|_| guess.level > w::POSSIBLY_LEVEL_SIDE || w::LONG_LEVEL.at(side.length() / scale.unit) > 0.0);
        guess.level *= f64::from(line.is_some());
    }
    guesses
}

//! Remembers the fits of runs, which repeat across a font.
//!
//! A fit depends on its run alone, so a hit gives exactly what a miss would compute.

use std::hash::BuildHasher;
use std::sync::{Mutex, OnceLock};

use kurbo::{Point, Vec2};
use rustc_hash::FxBuildHasher;

use super::End;
use super::run::Run;
use crate::outline::{Compact, FIXED, Seg};

const SLOTS: usize = 1 << 17;
/// Longer runs seldom repeat, and would make the cache large.
const LONGEST: usize = 96;

type Slot = Mutex<(Vec<i32>, Compact)>;

/// A table in which a new run replaces the one with the same hash.
#[derive(Default)]
pub(super) struct Cache([OnceLock<Box<[Slot]>>; 32]);

fn key(run: &Run) -> Option<Vec<i32>> {
    let mut key = Vec::with_capacity(7 * run.source.len() + 16);
    let mut put = |p: Point| {
        key.extend([p.x, p.y].map(|v| (v * FIXED) as i32));
        (p.x.abs() < 32767.0 && p.y.abs() < 32767.0).then_some(())
    };
    put(run.source[0].start())?;
    for (seg, &heat) in run.source.iter().zip(&run.heat) {
        put(Point::new(f64::from(seg.kind as u8), f64::from(heat)))?;
        seg.p[if seg.is_line() { 3 } else { 1 }..].iter().try_for_each(|&p| put(p))?;
    }
    run.ends.iter().flatten().try_for_each(|&(p, _)| put(p))?;
    for &(_, end) in run.ends.iter().flatten() {
        let direction = if let End::Along(direction) = end { direction } else { Vec2::ZERO };
        key.extend(
            [direction.x, direction.y]
                .map(f64::to_bits)
                .into_iter()
                .flat_map(|bits| [bits as i32, (bits >> 32) as i32]),
        );
    }
    key.push(i32::from(run.pixel.is_some()) + 2 * i32::from(run.ends.is_some()));
    Some(key)
}

impl Cache {
    pub fn get_or(&self, run: &Run, fit: impl FnOnce() -> Vec<Seg>) -> Vec<Seg> {
        let worth = run.source.len() <= LONGEST;
        let Some(key) = worth.then(|| key(run)).flatten() else { return fit() };
        let index = FxBuildHasher.hash_one(&key) as usize % SLOTS;
        let page = self.0[index % 32].get_or_init(|| (0..SLOTS / 32).map(|_| Slot::default()).collect());
        let slot = &page[index / 32];
        if let Some(known) = slot.lock().ok().filter(|slot| slot.0 == key) {
            return known.1.outline().contours.pop().unwrap_or_default();
        }
        let mut outline = crate::outline::Outline { contours: vec![fit()] };
        if let Ok(mut slot) = slot.lock() {
            *slot = (key, Compact::new(&outline));
        }
        outline.contours.pop().unwrap_or_default()
    }
}

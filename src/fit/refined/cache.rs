//! Remembers the fits of runs, which repeat across a font.
//!
//! A fit depends on its run alone, so a hit gives exactly what a miss would compute.

use std::hash::BuildHasher;
use std::sync::{Mutex, OnceLock};

use kurbo::{Point, Vec2};
use rustc_hash::FxBuildHasher;

use super::End;
use super::run::Run;
use crate::outline::{Compact, FIXED, Outline, Seg};

/// A page is made when it is first used, so that fitting one path costs little.
const PAGES: usize = 512;
const SLOTS_IN_PAGE: usize = 1024;
/// Longer runs seldom repeat, and would make the cache large.
const LONGEST: usize = 96;

type Slot = Mutex<Option<(Box<[u8]>, Compact)>>;

/// A table in which a new run replaces the one with the same hash.
pub(super) struct Cache(Vec<OnceLock<Box<[Slot]>>>);

/// All that a fit depends on, in few bytes. A run's points are multiples of `1 / FIXED`.
fn key(run: &Run) -> Vec<u8> {
    let (mut key, mut last) = (Vec::with_capacity(32 * run.source.len() + 64), Point::ZERO);
    let mut put = |key: &mut Vec<u8>, p: Point| {
        let step = (p - std::mem::replace(&mut last, p)) * FIXED;
        for fixed in [step.x as i64, step.y as i64] {
            let (value, fraction) = if fixed % FIXED as i64 == 0 { (fixed / FIXED as i64, 0) } else { (fixed, 1) };
            let mut rest = ((value << 1 ^ value >> 63) as u64) << 1 | fraction;
            while rest >= 128 {
                key.push(rest as u8 | 128);
                rest >>= 7;
            }
            key.push(rest as u8);
        }
    };
    key.extend([run.source.len() as u8, run.pixel.is_some().into()]);
    put(&mut key, run.source[0].start());
    for (seg, &heat) in run.source.iter().zip(&run.heat) {
        key.push(heat << 2 | seg.kind as u8);
        seg.p[if seg.is_line() { 3 } else { 1 }..].iter().for_each(|&p| put(&mut key, p));
    }
    for &(p, end) in run.ends.iter().flatten() {
        put(&mut key, p);
        key.push((end != End::Corner).into());
        if let End::Along(Vec2 { x, y }) = end {
            key.extend([x, y].map(f64::to_le_bytes).as_flattened());
        }
    }
    key
}

impl Cache {
    pub fn new() -> Self {
        Self((0..PAGES).map(|_| OnceLock::new()).collect())
    }

    pub fn get_or(&self, run: &Run, fit: impl FnOnce() -> Vec<Seg>) -> Vec<Seg> {
        if run.source.len() > LONGEST {
            return fit();
        }
        let key = key(run);
        let hash = FxBuildHasher.hash_one(&key) as usize;
        let page = self.0[hash % PAGES].get_or_init(|| (0..SLOTS_IN_PAGE).map(|_| Slot::default()).collect());
        let slot = &page[hash / PAGES % SLOTS_IN_PAGE];
        if let Ok(Some((known, fitted))) = slot.lock().as_deref()
            && **known == *key
        {
            return fitted.outline().contours.pop().unwrap_or_default();
        }
        let mut outline = Outline { contours: vec![fit()] };
        if let Ok(mut slot) = slot.lock() {
            *slot = Some((key.as_slice().into(), Compact::new(&outline)));
        }
        outline.contours.pop().unwrap_or_default()
    }
}

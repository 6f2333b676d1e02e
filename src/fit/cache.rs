//! Remembers the fits of runs and of pieces, which repeat across a font.
//!
//! A fit depends on its key alone, so a hit gives exactly what a miss would compute.

use std::hash::BuildHasher;
use std::sync::{Mutex, OnceLock};

use kurbo::Point;
use rustc_hash::FxBuildHasher;

use crate::outline::FIXED;

/// A page is made when it is first used, so that fitting one path costs little.
const SLOTS_IN_PAGE: usize = 1024;

type Slot<Fit> = Mutex<Option<(Box<[u8]>, Fit)>>;
type Page<Fit> = OnceLock<Box<[Slot<Fit>]>>;

/// A table in which a new fit replaces the one with the same hash.
pub(super) struct Cache<Fit>(Vec<Page<Fit>>);

impl<Fit> Cache<Fit> {
    pub fn new(slots: usize) -> Self {
        Self((0..slots.div_ceil(SLOTS_IN_PAGE)).map(|_| OnceLock::new()).collect())
    }

    fn slot(&self, key: &[u8]) -> &Slot<Fit> {
        let (hash, pages) = (FxBuildHasher.hash_one(key) as usize, self.0.len());
        let page = self.0[hash % pages].get_or_init(|| (0..SLOTS_IN_PAGE).map(|_| Slot::default()).collect());
        &page[hash / pages % SLOTS_IN_PAGE]
    }

    pub fn get<T>(&self, key: &[u8], unpack: impl FnOnce(&Fit) -> T) -> Option<T> {
        let slot = self.slot(key).lock().ok()?;
        slot.as_ref().filter(|(known, _)| **known == *key).map(|(_, fit)| unpack(fit))
    }

    pub fn put(&self, key: &[u8], fit: Fit) {
        if let Ok(mut slot) = self.slot(key).lock() {
            *slot = Some((key.into(), fit));
        }
    }
}

/// Points as differences, seven bits to a byte.
pub(super) struct PackedPoints {
    pub bytes: Vec<u8>,
    last: Point,
}

impl PackedPoints {
    pub fn with_room_for(segments: usize) -> Self {
        Self { bytes: Vec::with_capacity(32 * segments + 64), last: Point::ZERO }
    }

    pub fn put(&mut self, p: Point) {
        let step = (p - std::mem::replace(&mut self.last, p)) * FIXED;
        for fixed in [step.x as i64, step.y as i64] {
            let is_whole = fixed % FIXED as i64 == 0;
            let value = if is_whole { fixed / FIXED as i64 } else { fixed };
            let mut rest = ((value << 1 ^ value >> 63) as u64) << 1 | u64::from(!is_whole);
            while rest >= 128 {
                self.bytes.push(rest as u8 | 128);
                rest >>= 7;
            }
            self.bytes.push(rest as u8);
        }
    }
}

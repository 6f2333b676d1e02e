//! Remembers the fits of runs and of pieces, which repeat across a font.
//!
//! A fit depends on its key alone, so a hit gives exactly what a miss would compute.

use std::hash::BuildHasher;
use std::sync::Mutex;

use kurbo::Point;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::outline::{FIXED, put_number};

/// Each has its own lock, so that threads seldom wait for each other.
const SHARDS: usize = 64;

struct Shard<Fit> {
    fits: FxHashMap<Box<[u8]>, Fit>,
    key_bytes: usize,
}

/// A table that grows with its use. A shard that is full is emptied, and starts again.
pub(crate) struct Cache<Fit> {
    shards: Vec<Mutex<Shard<Fit>>>,
    most_in_shard: usize,
}

impl<Fit> Cache<Fit> {
    /// A fit grows with its key, so a limit on the bytes of all keys bounds the memory.
    pub fn new(most_key_bytes: usize) -> Self {
        let shard = |_| Mutex::new(Shard { fits: FxHashMap::default(), key_bytes: 0 });
        Self { shards: (0..SHARDS).map(shard).collect(), most_in_shard: most_key_bytes / SHARDS }
    }

    fn shard(&self, key: &[u8]) -> &Mutex<Shard<Fit>> {
        // A shard's own table uses the highest and the lowest bits.
        &self.shards[(FxBuildHasher.hash_one(key) >> 24) as usize % SHARDS]
    }

    pub fn get<T>(&self, key: &[u8], unpack: impl FnOnce(&Fit) -> T) -> Option<T> {
        self.shard(key).lock().ok()?.fits.get(key).map(unpack)
    }

    pub fn put(&self, key: &[u8], fit: Fit) {
        let Ok(mut shard) = self.shard(key).lock() else { return };
        if shard.key_bytes + key.len() > self.most_in_shard {
            shard.fits.clear();
            shard.key_bytes = 0;
        }
        shard.key_bytes += key.len();
        shard.fits.insert(key.into(), fit);
    }
}

/// Points as differences, seven bits to a byte.
pub(crate) struct PackedPoints {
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
            let is_integer = fixed % FIXED as i64 == 0;
            let value = if is_integer { fixed / FIXED as i64 } else { fixed };
            put_number(&mut self.bytes, ((value << 1 ^ value >> 63) as u64) << 1 | u64::from(!is_integer));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cache_keeps_the_newest_fit_and_never_outgrows_its_limit() {
        let (cache, keys) = (Cache::new(4 * size_of::<u32>() * SHARDS), 0..5000u32);
        for key in keys.clone() {
            cache.put(&key.to_le_bytes(), key);
            assert_eq!(cache.get(&key.to_le_bytes(), |&fit| fit), Some(key));
        }
        let kept = keys.filter(|key| cache.get(&key.to_le_bytes(), |fit| assert_eq!(fit, key)).is_some()).count();
        assert!((SHARDS..=4 * SHARDS).contains(&kept), "{kept}");
    }
}

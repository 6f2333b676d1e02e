//! A stretch of the source that can be fitted on its own.

use kurbo::{Point, Vec2};

use crate::fit::cache::PackedPoints;
use crate::outline::flip::Flip;
use crate::outline::{FIXED, Seg, snap};

/// How a run meets what lies beyond it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    Corner,
    /// Smoothly, in this direction of travel.
    Along(Vec2),
}

/// Where a fit must start or end, and how.
#[derive(Clone, Copy)]
pub(crate) struct Pin {
    pub at: Point,
    pub end: End,
}

/// A joint that every good fit keeps.
#[derive(Clone, Copy)]
pub(crate) struct Cut {
    /// The index of the segment that starts here.
    pub index: usize,
    /// Where the design has it.
    pub at: Point,
    pub end: End,
}

/// Where a run lies in the glyph that its source has read.
#[derive(Clone, Copy)]
pub(crate) struct RunPlace {
    pub contour: usize,
    /// The index of its first segment.
    pub first: usize,
}

pub(crate) struct Run {
    pub source: Vec<Seg>,
    /// The retry level of each source segment. One that is retried enough to be copied is a run of its own.
    pub retry_levels: Vec<u8>,
    /// `None` for a whole contour.
    pub ends: Option<[Pin; 2]>,
    /// `None` if its evidence follows from its own segments alone. Its fit then serves wherever the font repeats it.
    pub place: Option<RunPlace>,
}

impl RunPlace {
    /// The entries for a run of `length` segments, given one for each segment of its contour.
    pub fn select<T>(self, entries: &[T], length: usize) -> impl Iterator<Item = &T> {
        entries[self.first..].iter().chain(entries).take(length)
    }
}

impl Run {
    pub fn is_closed(&self) -> bool {
        self.ends.is_none()
    }

    pub fn highest_retry_level(&self) -> u8 {
        self.retry_levels.iter().copied().max().unwrap_or(0)
    }

    /// Turns an open run into the form that all its mirror images share, and gives the flip that turns it back.
    pub fn make_standard(&mut self) -> Flip {
        let Some(pins) = &mut self.ends else { return Flip::NONE };
        let flip = Flip::standard(&self.source);
        flip.apply(&mut self.source, Vec2::ZERO);
        for pin in pins.iter_mut() {
            pin.at = flip.point(pin.at);
            if let End::Along(direction) = &mut pin.end {
                *direction = flip.travel(*direction);
            }
        }
        if flip.reverses() {
            pins.reverse();
            self.retry_levels.reverse();
        }
        flip
    }

    /// Moves the run by integer units to start by the origin, and gives the shift that puts it back.
    pub fn move_to_origin(&mut self) -> Vec2 {
        let shift = self.source[0].start().to_vec2().floor();
        self.source.iter_mut().for_each(|seg| *seg = seg.map(|p| snap(p - shift, 1.0 / FIXED)));
        self.ends.iter_mut().flatten().for_each(|pin| pin.at -= shift);
        shift
    }

    /// All that the fit of a run without a place depends on, in few bytes. Its points must be multiples of `1 / FIXED`.
    pub fn key(&self) -> Vec<u8> {
        let mut key = PackedPoints::with_room_for(self.source.len());
        key.bytes.push(self.source.len() as u8);
        key.put(self.source[0].start());
        for (seg, &retry_level) in self.source.iter().zip(&self.retry_levels) {
            key.bytes.push(retry_level << 2 | seg.kind as u8);
            seg.p[if seg.is_line() { 3 } else { 1 }..].iter().for_each(|&p| key.put(p));
        }
        for pin in self.ends.iter().flatten() {
            key.put(pin.at);
            key.bytes.push((pin.end != End::Corner).into());
            if let End::Along(Vec2 { x, y }) = pin.end {
                key.bytes.extend([x, y].map(f64::to_le_bytes).as_flattened());
            }
        }
        key.bytes
    }
}

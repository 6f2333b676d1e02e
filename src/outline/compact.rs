//! An outline in two or three bytes a point, so that a whole font fits in memory.

use kurbo::{Point, Vec2};

use super::{Outline, Seg, USUAL_CONTOUR, floor};

/// Steps in a font unit: CFF's 16.16 numbers.
pub(crate) const FIXED: f64 = 65536.0;

/// The bytes that a curve on integer units may need.
const ROOM_FOR_SEGMENT: usize = 12;

/// Variable-length differences between coordinates, which are rounded to 16.16.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PackedOutline(Box<[u8]>);

impl PackedOutline {
    pub fn new(outline: &Outline) -> Self {
        let is_integer = |p: &Point| (p.x as i32 as f64 == p.x) & (p.y as i32 as f64 == p.y);
        let is_on_integers =
            outline.contours.iter().all(|contour| contour.iter().all(|seg| seg.p.iter().all(is_integer)));
        let mut last = [0, 0];
        let mut bytes = Vec::with_capacity(ROOM_FOR_SEGMENT * outline.contours.iter().map(Vec::len).sum::<usize>() + 8);
        bytes.push(u8::from(is_on_integers));
        // The low bits of each x tell a move (0), a line (1) and a curve (2) apart.
        let mut put = |p: Point, verb: u64| {
            let now =
                [p.x, p.y].map(|value| if is_on_integers { value as i64 } else { floor(value * FIXED + 0.5) as i64 });
            let [x, y] = [0, 1].map(|k| now[k].wrapping_sub(last[k])).map(|d| (d << 1 ^ d >> 63) as u64);
            put_number(&mut bytes, x << 2 | verb);
            put_number(&mut bytes, y);
            last = now;
        };
        for contour in outline.contours.iter().filter(|contour| !contour.is_empty()) {
            put(contour[0].start(), 0);
            for seg in contour {
                if seg.is_line() { put(seg.end(), 1) } else { seg.p[1..].iter().for_each(|&p| put(p, 2)) }
            }
        }
        Self(bytes[..].into())
    }

    pub fn outline(&self) -> Outline {
        let mut outline = Outline::default();
        let Some((&is_on_integers, mut rest)) = self.0.split_first() else { return outline };
        let step = if is_on_integers == 1 { 1.0 } else { 1.0 / FIXED };
        let signed = |v: u64| ((v >> 1) as i64 ^ -((v & 1) as i64)) as f64 * step;
        let mut next = || {
            let (x, y) = (take_number(&mut rest)?, take_number(&mut rest)?);
            Some((x & 3, Vec2::new(signed(x >> 2), signed(y))))
        };
        let mut at = Point::ZERO;
        while let Some((verb, delta)) = next() {
            let from = at;
            at += delta;
            match (verb, outline.contours.last_mut()) {
                (1, Some(contour)) => contour.push(Seg::line(from, at)),
                (2, Some(contour)) => {
                    let first = at;
                    let second = first + next().unwrap_or_default().1;
                    at = second + next().unwrap_or_default().1;
                    contour.push(Seg::cubic([from, first, second, at]));
                }
                _ => outline.contours.push(Vec::with_capacity(USUAL_CONTOUR.min(self.0.len() / 2))),
            }
        }
        outline
    }
}

/// Seven bits to a byte, from the lowest. The high bit says that more follow.
#[inline]
pub(crate) fn put_number(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 1 << 14 {
        bytes.push(value as u8 | 128);
        value >>= 7;
    }
    // One byte is about as common as two, so a branch between them would be hard to predict.
    let is_long = value >= 128;
    bytes.extend_from_slice(&[value as u8 | u8::from(is_long) << 7, (value >> 7) as u8]);
    bytes.truncate(bytes.len() - usize::from(!is_long));
}

#[inline]
fn take_number(bytes: &mut &[u8]) -> Option<u64> {
    if let [low, high, ..] = **bytes
        && low & high < 128
    {
        let is_long = low >> 7;
        *bytes = &bytes[1 + usize::from(is_long)..];
        return Some(u64::from(low & 127) | u64::from(high * is_long) << 7);
    }
    let number = bytes.split_off(..=bytes.iter().position(|&byte| byte < 128)?)?;
    Some(number.iter().rev().fold(0, |value, &byte| value << 7 | u64::from(byte & 127)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_length_come_back_in_order() {
        let values = Vec::from_iter((0..63).flat_map(|bits| [1 << bits, (1 << bits) - 1, 5]));
        let mut bytes = vec![];
        values.iter().for_each(|&value| put_number(&mut bytes, value));
        let mut rest = &bytes[..];
        assert_eq!(Vec::from_iter(std::iter::from_fn(|| take_number(&mut rest))), values);
    }
}

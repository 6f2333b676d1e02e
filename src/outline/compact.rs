//! An outline in two or three bytes a point, so that a whole font fits in memory.

use kurbo::{Point, Vec2};

use super::{Outline, Seg, floor, snap};

/// Steps in a font unit: CFF's 16.16 numbers.
pub(crate) const FIXED: f64 = 65536.0;

/// Variable-length differences between coordinates, which are rounded to 16.16.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Compact(Box<[u8]>);

impl Compact {
    pub fn new(outline: &Outline) -> Self {
        let whole = outline.segments().flat_map(|seg| seg.p).all(|p| p == snap(p, 1.0));
        let (scale, mut last) = (if whole { 1.0 } else { FIXED }, [0, 0]);
        let mut bytes = vec![u8::from(whole)];
        // The low bits of each x tell a move (0), a line (1) and a curve (2) apart.
        let mut put = |p: Point, verb: u64| {
            let now = [p.x, p.y].map(|v| floor(v * scale + 0.5) as i64);
            let [x, y] = [0, 1].map(|k| now[k].wrapping_sub(last[k])).map(|d| (d << 1 ^ d >> 63) as u64);
            for mut value in [x << 2 | verb, y] {
                while value >= 128 {
                    bytes.push(value as u8 | 128);
                    value >>= 7;
                }
                bytes.push(value as u8);
            }
            last = now;
        };
        for contour in outline.contours.iter().filter(|contour| !contour.is_empty()) {
            put(contour[0].start(), 0);
            for seg in contour {
                if seg.is_line() { put(seg.end(), 1) } else { seg.p[1..].iter().for_each(|&p| put(p, 2)) }
            }
        }
        Self(bytes.into())
    }

    pub fn outline(&self) -> Outline {
        let mut outline = Outline::default();
        let mut bytes = self.0.iter().copied();
        let step = if bytes.next() == Some(1) { 1.0 } else { 1.0 / FIXED };
        let mut number = || {
            let (mut value, mut shift) = (0u64, 0);
            loop {
                let byte = bytes.next()?;
                value |= u64::from(byte & 127) << shift;
                shift += 7;
                if byte < 128 {
                    return Some(value);
                }
            }
        };
        let signed = |v: u64| ((v >> 1) as i64 ^ -((v & 1) as i64)) as f64 * step;
        let mut next = || number().zip(number()).map(|(x, y)| (x & 3, Vec2::new(signed(x >> 2), signed(y))));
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
                _ => outline.contours.push(vec![]),
            }
        }
        outline
    }
}

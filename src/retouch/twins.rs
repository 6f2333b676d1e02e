//! Finds the other places at which a part occurs, shifted or mirrored, and mends them alike.

use kurbo::{Point, Vec2};

use super::contours::remove;
use super::record::ContourChange;
use crate::anatomy::Joined;
use crate::anatomy::parts::ShapeKey;
use crate::outline::flip::Flip;
use crate::outline::{Contour, Outline, Seg};

/// Thousandths of the em. A longer line is a stem or a bar: twins share its direction, but not its length.
const LONGEST_LINE: f64 = 90.0;
/// The cosine (10°) within which the segments beside two twins run alike.
const SAME_HEADING: f64 = 0.985;

/// A part in one of its mirror images.
struct Image {
    part: Vec<Seg>,
    key: ShapeKey,
    mended: Vec<Seg>,
    /// The segments before and after it, if it is not a whole contour.
    flanks: Option<[Seg; 2]>,
}

pub(crate) struct Pattern {
    images: Vec<Image>,
    /// A thousandth of the em.
    unit: f64,
}

/// Where an image occurs.
struct Occurrence<'a> {
    image: &'a Image,
    first: usize,
    shift: Vec2,
}

impl Pattern {
    /// `None` if the change has no shape that could be told from any other corner or line.
    pub fn new(change: &ContourChange, unit: f64) -> Option<Self> {
        let (record, rest) = (change.record(), &change.before[change.span().end..]);
        let (mut part, mut mended) = (record.was, record.result);
        let is_long = |seg: &Seg| seg.is_line() && seg.length() > LONGEST_LINE * unit;
        let mut flanks = rest.last().zip(rest.first()).map(|(&before, &after)| [before, after]);
        if let Some([before, after]) = &mut flanks {
            let mut is_stripped = [false; 2];
            if part.len() > 1 && mended.len() > 1 && is_long(&part[0]) && mended[0].is_line() {
                (*before, _, is_stripped[0]) = (part.remove(0), mended.remove(0), true);
            }
            if part.len() > 1
                && mended.len() > 1
                && is_long(&part[part.len() - 1])
                && mended[mended.len() - 1].is_line()
            {
                (*after, _, is_stripped[1]) = (part.pop()?, mended.pop()?, true);
            }
            // Lines alone say too little, so the short segments beside them count too.
            if part.iter().all(Seg::is_line) && rest.len() > 3 {
                if !is_stripped[0] && !is_long(before) {
                    [&mut part, &mut mended].into_iter().for_each(|chain| chain.insert(0, *before));
                    *before = rest[rest.len() - 2];
                }
                if !is_stripped[1] && !is_long(after) {
                    [&mut part, &mut mended].into_iter().for_each(|chain| chain.push(*after));
                    *after = rest[1];
                }
            }
        }
        if flanks.is_some() && (part.iter().all(is_long) || mended.is_empty()) {
            return None;
        }
        let image = |flip: Flip| {
            let flanks = flanks.map(|flanks| flip.chain(&flanks, Vec2::ZERO)).map(|flanks| [flanks[0], flanks[1]]);
            let part = flip.chain(&part, Vec2::ZERO);
            Image { key: ShapeKey::of(&part), part, mended: flip.chain(&mended, Vec2::ZERO), flanks }
        };
        Some(Self { images: Flip::ALL.map(image).into(), unit })
    }

    /// The matches in one contour, which share no segment.
    fn matches(&self, contour: &Contour) -> Vec<Occurrence<'_>> {
        let (count, size) = (contour.len(), self.images[0].part.len());
        let mut found: Vec<Occurrence> = vec![];
        if if self.images[0].flanks.is_some() { count > size } else { count == size } {
            for first in 0..count {
                let is_free = found
                    .last()
                    .is_none_or(|last| first >= last.first + size && first + size <= found[0].first + count);
                let shift = |image: &Image| (contour.seg(first).start() - image.part[0].start()).round();
                let key = ShapeKey::of(&contour.chain(first..first + size));
                let fits = |image: &&Image| {
                    let heads_alike = |[before, after]: [Seg; 2]| {
                        contour.before(first).direction(1.0).dot(before.direction(1.0)) > SAME_HEADING
                            && contour.seg(first + size).direction(0.0).dot(after.direction(0.0)) > SAME_HEADING
                    };
                    image.key.is_twin_of(&key, self.unit) && image.flanks.is_none_or(heads_alike)
                };
                let image = if is_free { self.images.iter().find(fits) } else { None };
                found.extend(image.map(|image| Occurrence { image, first, shift: shift(image) }));
            }
        }
        found
    }

    /// The twins in an outline.
    pub fn find(&self, outline: &Outline) -> Vec<Vec<Seg>> {
        let chains = |contour: &Contour| -> Vec<Vec<Seg>> {
            self.matches(contour)
                .iter()
                .map(|occurrence| contour.chain(occurrence.first..occurrence.first + occurrence.image.part.len()))
                .collect()
        };
        outline.contours.iter().flat_map(chains).collect()
    }

    /// Mends the twins in an outline, but for one that holds a segment which the edit itself has drawn.
    pub fn mend(&self, outline: &mut Outline, fresh: &[Seg]) {
        if self.images[0].mended.is_empty() {
            while let Some(index) = outline.contours.iter().position(|contour| !self.matches(contour).is_empty()) {
                remove(outline, index);
            }
            return;
        }
        for contour in &mut outline.contours {
            let (count, mut slots) = (contour.len(), contour.iter().map(|&seg| vec![seg]).collect::<Vec<_>>());
            for Occurrence { image, first, shift } in self.matches(contour) {
                let indices = || (first..first + image.part.len()).map(|index| index % count);
                if indices().any(|index| fresh.contains(&contour[index])) {
                    continue;
                }
                indices().for_each(|index| slots[index].clear());
                let mut mended = Flip::NONE.chain(&image.mended, shift);
                // An end that the edit left alone stays where this twin has it.
                let (last, end) = (mended.len() - 1, contour[(first + image.part.len()) % count].start());
                let moved: Point = end + (image.mended[last].end() - image.part[image.part.len() - 1].end());
                if image.flanks.is_some() {
                    mended[last] = mended[last].with_ends(mended[last].start(), moved);
                }
                let (start, end) = (mended[0].start(), mended[last].end());
                slots[first] = mended;
                if image.flanks.is_some() {
                    let before =
                        (1..count).map(|back| (first + count - back) % count).find(|&index| !slots[index].is_empty());
                    before
                        .and_then(|index| slots[index].last_mut())
                        .into_iter()
                        .for_each(|seg| *seg = seg.with_ends(seg.start(), start));
                    let after = slots[(first + image.part.len()) % count].first_mut();
                    after.into_iter().for_each(|seg| *seg = seg.with_ends(end, seg.end()));
                }
            }
            *contour = slots.into_iter().flatten().filter(|seg| !seg.is_point()).collect();
        }
    }
}

//! Decides which pairs are kerned. Lengths are in thousandths of the em.

use std::collections::BTreeMap;

use super::profile::Profile;
use crate::scan::statistics::weighted_mean;

/// The standard errors by which the copies of a pair must differ from its bearings. Among a thousand pairs, chance then
/// gives none.
const SIGNIFICANT: f64 = 3.5;
/// Less kerning cannot be seen.
const LEAST_KERNING: f64 = 6.0;
/// The copies from which a pair speaks for itself, whatever the others of its class do.
const TELLING_COPIES: usize = 3;
/// The mean difference up to which two sides are of one kerning class, as the left sides of c, e and o are.
const SAME_SIDE: f64 = 12.0;
/// The slack from which a letter fits under the arm of the one before it, whatever its own shape.
const UNDER_ARM: f64 = 80.0;
/// The least kerning that a pair takes from its class, and from others under the same arm. Less is not worth a guess.
const LEAST_BORROWED: [f64; 2] = [12.0, 30.0];
/// The glyphs up to which classes are looked for. A script with more is not kerned.
const MOST_CLASSED: usize = 400;

/// How much further apart the copies of a pair stand than its bearings have it.
#[derive(Clone, Copy)]
pub(super) struct Excess {
    pub value: f64,
    pub count: usize,
}

impl Excess {
    /// No one pair outweighs the rest of its class.
    fn pooled(all: &[Self]) -> Option<Self> {
        let value = weighted_mean(all.iter().map(|excess| (excess.value, excess.count.min(TELLING_COPIES) as f64)))?;
        Some(Self { value, count: all.iter().map(|excess| excess.count).sum() })
    }
}

pub(super) struct Kerner<'a> {
    /// By the glyphs on the left and on the right.
    pub seen: BTreeMap<[usize; 2], Excess>,
    pub profiles: &'a [Profile],
    /// How much closer a pair could stand than its boxes allow.
    pub slack: &'a dyn Fn([usize; 2]) -> f64,
    /// The standard deviation of one copy of a pair.
    pub scatter: f64,
}

impl Kerner<'_> {
    fn is_beyond_chance(&self, excess: Excess) -> bool {
        let error = self.scatter / (excess.count as f64).sqrt();
        excess.value.abs() > LEAST_KERNING.max(SIGNIFICANT * error)
    }

    /// For each glyph, those that have the same side.
    fn classes(&self, side: usize) -> Vec<Vec<usize>> {
        let (profiles, count) = (self.profiles, self.profiles.len());
        let are_alike = |one: usize, two: usize| {
            one == two || (count <= MOST_CLASSED && profiles[one].difference(&profiles[two], side) < SAME_SIDE)
        };
        (0..count).map(|one| (0..count).filter(|&two| are_alike(one, two)).collect()).collect()
    }

    /// The kerning of a pair, given the classes of its glyphs and the pairs that fit under the arm of the first.
    fn value(&self, pair: [usize; 2], firsts: &[usize], seconds: &[usize], under_arm: Option<Excess>) -> Option<f64> {
        let seen = self.seen.get(&pair).copied();
        if let Some(excess) = seen.filter(|excess| excess.count >= TELLING_COPIES) {
            return self.is_beyond_chance(excess).then_some(excess.value);
        }
        let in_class = firsts
            .iter()
            .flat_map(|&first| seconds.iter().filter_map(move |&second| self.seen.get(&[first, second]).copied()));
        let excess =
            match (seen.filter(|&excess| self.is_beyond_chance(excess)), Excess::pooled(&Vec::from_iter(in_class))) {
                (Some(excess), _) => excess,
                (None, Some(excess)) => Some(excess).filter(|excess| excess.value < -LEAST_BORROWED[0])?,
                (None, None) => {
                    under_arm.filter(|excess| excess.value < -LEAST_BORROWED[1] && (self.slack)(pair) >= UNDER_ARM)?
                }
            };
        // A copy or two, or those of other letters, count only as a tightening of letters that have room for it.
        // Anything else is more likely a loose sort, or a letter that the OCR missed.
        (self.is_beyond_chance(excess) && (-(self.slack)(pair)..0.0).contains(&excess.value)).then_some(excess.value)
    }

    /// The pairs whose copies show kerning, or else those of their class.
    pub fn kerning(&self) -> BTreeMap<[usize; 2], f64> {
        let (lefts, rights, mut kerning) = (self.classes(0), self.classes(1), BTreeMap::new());
        for (first, firsts) in rights.iter().enumerate() {
            let after = firsts.iter().flat_map(|&first| self.seen.range([first, 0]..[first + 1, 0]));
            let under_arm = after.filter(|(pair, _)| (self.slack)(**pair) >= UNDER_ARM).map(|(_, &excess)| excess);
            let under_arm = Excess::pooled(&Vec::from_iter(under_arm)).filter(|_| self.profiles.len() <= MOST_CLASSED);
            for (second, seconds) in lefts.iter().enumerate() {
                kerning.extend(
                    self.value([first, second], firsts, seconds, under_arm).map(|value| ([first, second], value)),
                );
            }
        }
        kerning
    }
}

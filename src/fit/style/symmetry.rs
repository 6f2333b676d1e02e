//! Finds the contours of a glyph that are their own mirror images, or each other's.

use super::draft::Ring;
use super::mirror::Mirror;
use crate::fit::params::FitParams;
use crate::fit::weights::style as w;
use crate::outline::Axis;

/// How a ring is symmetric.
#[derive(Clone, Default)]
pub(super) struct Symmetry {
    /// The ring, fitted to its samples and their mirror images.
    pub ring: Option<Ring>,
    /// Its left half mirrors its right.
    pub vertical: Option<Mirror>,
    /// Its lower half mirrors its upper.
    pub has_horizontal_mirror: bool,
    /// It is the mirror image of an earlier ring.
    pub image_of: Option<Reflection>,
}

#[derive(Clone, Copy)]
pub(super) struct Reflection {
    /// The index of the ring that is reflected.
    pub original: usize,
    pub mirror: Mirror,
}

impl Symmetry {
    /// The symmetric ring if there is one, and else the `free` one.
    pub fn or<'a>(&'a self, free: &'a Ring) -> &'a Ring {
        self.ring.as_ref().unwrap_or(free)
    }

    /// Folds a ring in the first of the upright `mirrors` that suits it, and then in a horizontal one.
    fn of(ring: &Ring, mirrors: &[Mirror], params: &FitParams) -> Self {
        let fold = |&mirror: &Mirror| {
            Some(Self { ring: Some(mirror.fold(ring, params)?), vertical: Some(mirror), ..Self::default() })
        };
        let vertical = mirrors.iter().find_map(fold).unwrap_or_default();
        let ring = vertical.or(ring);
        // Straight edges get their likeness from stems and heights, which a second mirror would disturb.
        if ring.pieces.iter().all(|piece| !piece.seg.is_line())
            && let Some(horizontal) = Mirror::between(ring, ring, Axis::Y, params)
            && let Some(folded) = horizontal.fold(ring, params)
        {
            return Self { ring: Some(folded), has_horizontal_mirror: true, ..vertical };
        }
        vertical
    }
}

/// The symmetries of a glyph's rings.
pub(super) fn symmetries(rings: &[Ring], params: &FitParams) -> Vec<Symmetry> {
    let blur = params.blur();
    let own_mirrors: Vec<Option<Mirror>> =
        rings.iter().map(|ring| Mirror::between(ring, ring, Axis::X, params)).collect();
    // Rings whose mirrors nearly agree share their mean.
    let shared = |mirror: Mirror| {
        let places = own_mirrors.iter().flatten().map(|other| other.at);
        let near: Vec<f64> = places.filter(|at| (at - mirror.at).abs() <= w::SAME_AXIS * blur).collect();
        Mirror { at: if near.is_empty() { mirror.at } else { near.iter().sum::<f64>() / near.len() as f64 }, ..mirror }
    };
    let mut found = vec![];
    for (ring, &own_mirror) in rings.iter().zip(&own_mirrors) {
        let mut mirrors: Vec<Mirror> = [own_mirror.map(shared), own_mirror].into_iter().flatten().collect();
        mirrors.dedup_by_key(|mirror| mirror.at);
        found.push(Symmetry::of(ring, &mirrors, params));
    }
    let centre = rings.iter().map(Ring::bounds).reduce(|a, b| a.union(b)).unwrap_or_default().center().x;
    let mut is_paired = vec![false; rings.len()];
    for (original, image) in (0..rings.len()).flat_map(|image| (0..image).map(move |original| (original, image))) {
        let [a, b] = [original, image].map(|index| found[index].or(&rings[index]));
        let is_centred = (a.bounds().center().x.midpoint(b.bounds().center().x) - centre).abs() <= w::MIRROR_GAP * blur;
        let are_apart = a.bounds().intersect(b.bounds()).is_zero_area();
        if is_centred
            && are_apart
            && !(is_paired[original] || is_paired[image])
            && let Some(mirror) = Mirror::between(b, a, Axis::X, params).map(shared)
            && let Some(pooled) = mirror.pair(a, b, params)
        {
            let image_of = Some(Reflection { original, mirror });
            found[image] = Symmetry { ring: Some(mirror.ring(&pooled)), image_of, ..Symmetry::default() };
            found[original].ring = Some(pooled);
            (is_paired[original], is_paired[image]) = (true, true);
        }
    }
    found
}

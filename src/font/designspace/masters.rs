//! One glyph in all the sources that have it.

use std::collections::HashMap;

use fontdrasil::coords::{NormalizedCoord, NormalizedLocation};
use fontdrasil::types::Tag;
use fontdrasil::variations::VariationModel;
use kurbo::Vec2;

use super::{Family, Group};
use crate::error::{Error, Result};
use crate::font::ufo::contours;
use crate::font::{MOST_REGIONS, VariationAxis};
use crate::outline::space::Space;
use crate::outline::variable::{AXIS_STEPS, Region, Tent};
use crate::outline::{Builder, Outline};

/// A glyph whose masters interpolate. Each list is in the order of `space`.
pub(crate) struct Masters<'a> {
    pub space: Space,
    pub outlines: Vec<Outline>,
    pub(super) sources: Vec<usize>,
    pub(super) glyphs: Vec<&'a norad::Glyph>,
}

pub(crate) enum Found<'a> {
    Compatible(Masters<'a>),
    Incompatible,
    Absent,
}

/// The regions that a compiler gives to masters at these locations, of which one is the default.
fn regions(locations: &[Vec<i16>]) -> Option<Vec<Region>> {
    let tags: Vec<Tag> = (0..locations[0].len())
        .map(|axis| Tag::from_be_bytes([b'a', b'a', b'0' + axis as u8 / 10, b'0' + axis as u8 % 10]))
        .collect();
    let located = |location: &Vec<i16>| -> NormalizedLocation {
        tags.iter()
            .zip(location)
            .map(|(&tag, &steps)| (tag, NormalizedCoord::new(f64::from(steps) / AXIS_STEPS)))
            .collect()
    };
    let model = VariationModel::new(locations.iter().map(located).collect(), tags.clone());
    let values: HashMap<NormalizedLocation, Vec<f64>> =
        locations.iter().map(|location| (located(location), vec![0.0])).collect();
    let region = |region: &fontdrasil::variations::VariationRegion| {
        let tent = |tent: &fontdrasil::variations::Tent| {
            let [start, peak, end] = [tent.min, tent.peak, tent.max].map(|at| at.to_f2dot14().to_bits());
            Tent { start, peak, end }
        };
        Region(tags.iter().map(|tag| region.get(tag).map_or(Tent::default(), tent)).collect())
    };
    let deltas = model.deltas::<f64, f64>(&values).ok()?;
    Some(deltas.iter().filter(|(region, _)| !region.is_default()).map(|(support, _)| region(support)).collect())
}

/// Normalised locations that a caller gives, in steps.
pub(crate) fn steps<'a>(locations: impl Iterator<Item = &'a Vec<f64>>) -> Result<Vec<Vec<i16>>> {
    let step = |at: &f64| (at.abs() <= 1.0).then(|| (at * AXIS_STEPS).round() as i16);
    let all: Option<Vec<Vec<i16>>> = locations.map(|location| location.iter().map(step).collect()).collect();
    let is_sound = |location: &Vec<i16>, first: &Vec<i16>| {
        location.len() == first.len() && VariationAxis::check_count(location.len()).is_ok()
    };
    all.filter(|all| all.len() <= MOST_REGIONS && all.iter().all(|location| is_sound(location, &all[0])))
        .ok_or_else(|| Error::Options("the masters need locations of one length, from -1 to 1".into()))
}

/// The space of masters at these locations, and the index of each of its masters among them.
pub(crate) fn space_of(locations: &[Vec<i16>]) -> Option<(Space, Vec<usize>)> {
    let default = locations.iter().position(|location| location.iter().all(|&at| at == 0))?;
    let space = Space::new(regions(locations)?);
    let at_peak = |region: &Region| {
        locations.iter().position(|location| location.iter().copied().eq(region.0.iter().map(|tent| tent.peak)))
    };
    let order = std::iter::once(Some(default)).chain(space.regions.iter().map(at_peak)).collect::<Option<_>>()?;
    Some((space, order))
}

impl Family {
    /// A glyph's own contours in each source that has it, by the source's location, whether they interpolate or not.
    pub fn outlines(&self, name: &str) -> impl Iterator<Item = (Vec<i16>, Outline)> {
        (0..self.sources.len()).filter_map(move |source| {
            let outline = contours::draw(&self.glyph(source, name)?.contours, Builder::default());
            outline.in_range().then(|| (self.sources[source].location.clone(), outline))
        })
    }

    pub fn masters(&self, group: &Group, name: &str) -> Found<'_> {
        let having = |&source: &usize| Some((source, self.glyph(source, name)?));
        let (sources, glyphs): (Vec<usize>, Vec<&norad::Glyph>) = group.sources.iter().filter_map(having).unzip();
        let within = |&source: &usize| {
            self.sources[source].location.iter().zip(&group.origin).map(|(at, origin)| at - origin).collect()
        };
        let locations: Vec<Vec<i16>> = sources.iter().map(within).collect();
        if sources.is_empty() {
            return Found::Absent;
        }
        let compatible = || {
            let (space, order) = space_of(&locations)?;
            let glyphs: Vec<&norad::Glyph> = order.iter().map(|&index| glyphs[index]).collect();
            let outlines: Vec<Outline> =
                glyphs.iter().map(|glyph| contours::draw(&glyph.contours, Builder::keeping_all())).collect();
            let bases = |glyph: &norad::Glyph| {
                glyph.components.iter().map(|component| component.base.clone()).collect::<Vec<_>>()
            };
            let sizes = |glyph: &norad::Glyph| {
                glyph
                    .contours
                    .iter()
                    .filter(|contour| contours::is_drawn(contour))
                    .map(|contour| contour.points.len())
                    .collect::<Vec<_>>()
            };
            let agrees = |(glyph, outline): (&&norad::Glyph, &Outline)| {
                outline.is_compatible(&outlines[0])
                    && outline.in_range()
                    && bases(glyph) == bases(glyphs[0])
                    && sizes(glyph) == sizes(glyphs[0])
            };
            if !glyphs.iter().zip(&outlines).all(agrees) {
                return None;
            }
            Some(Masters { space, outlines, sources: order.iter().map(|&index| sources[index]).collect(), glyphs })
        };
        compatible().map_or(Found::Incompatible, Found::Compatible)
    }
}

impl Masters<'_> {
    /// What each region adds to a value that each master has.
    pub(super) fn deltas(&self, value: impl Fn(&norad::Glyph) -> Vec2) -> Vec<(Region, Vec2)> {
        let values = self.glyphs.iter().map(|glyph| value(glyph)).collect();
        let deltas = self.space.vector_deltas(values);
        self.space.regions.iter().cloned().zip(deltas.into_iter().skip(1)).collect()
    }

    /// The masters with other outlines. A contour that is the same in all of them keeps its points.
    pub fn redrawn(&self, outlines: &[Outline]) -> Vec<Redrawn> {
        let is_changed = |index: usize| {
            outlines.iter().zip(&self.outlines).any(|(new, old)| new.contours[index] != old.contours[index])
        };
        let changed: Vec<bool> = (0..outlines[0].contours.len()).map(is_changed).collect();
        let redrawn = |master: usize| {
            let mut glyph = self.glyphs[master].clone();
            let drawn = glyph.contours.iter_mut().filter(|contour| contours::is_drawn(contour));
            for ((old, new), _) in drawn.zip(contours::contours(&outlines[master])).zip(&changed).filter(|&(_, &is)| is)
            {
                old.points = new.points;
            }
            Redrawn { source: self.sources[master], glyph }
        };
        if changed.contains(&true) { (0..outlines.len()).map(redrawn).collect() } else { vec![] }
    }
}

/// A new glyph for one source.
pub(crate) struct Redrawn {
    pub(super) source: usize,
    pub(super) glyph: norad::Glyph,
}

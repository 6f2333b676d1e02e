//! Gives the glyphs of a UFO the spacing and the components that an edit list has left them with.

use std::path::PathBuf;

use norad::Line;

use super::{Source, contours};
use crate::error::Result;
use crate::font::{Component, Font};

/// Moves all that a glyph holds but its closed contours and its components.
fn shift(glyph: &mut norad::Glyph, by: f64) {
    glyph.anchors.iter_mut().for_each(|anchor| anchor.x += by);
    glyph.image.iter_mut().for_each(|image| image.transform.x_offset += by);
    let open = glyph.contours.iter_mut().filter(|contour| !contour.is_closed());
    open.flat_map(|contour| &mut contour.points).for_each(|point| point.x += by);
    for guideline in &mut glyph.guidelines {
        if let Line::Vertical(x) | Line::Angle { x, .. } = &mut guideline.line {
            *x += by;
        }
    }
}

/// Gives the paths of the glyphs that changed.
pub(super) fn rearrange(font: &Font, source: &Source, layer: &mut norad::Layer) -> Result<Vec<PathBuf>> {
    let (glyphs, mut changed) = (font.glyphs()?, vec![]);
    for (id, name) in font.names.iter().enumerate() {
        let Some(glyph) = layer.get_glyph_mut(name) else { continue };
        let old = glyph.clone();
        if (glyph.width - f64::from(font.advances[id])).abs() > 0.5 {
            glyph.width = font.advances[id].into();
        }
        shift(glyph, source.shifts.get(id).map_or(0.0, |&by| by.into()));
        let component = |(index, given): (usize, &Component)| {
            let base = norad::Name::new(&font.names[given.base]).ok()?;
            // One that stays keeps its identifier and its data.
            let kept = old.components.get(index).filter(|old| old.base == base).cloned();
            let mut component = kept.unwrap_or(norad::Component::new(base, Default::default(), None));
            component.transform = contours::transform(given.affine);
            Some(component)
        };
        glyph.components = glyphs.components(id)?.iter().flatten().enumerate().filter_map(component).collect();
        if *glyph != old {
            changed.extend(layer.get_path(name).map(|path| layer.path().join(path)));
        }
    }
    Ok(changed)
}

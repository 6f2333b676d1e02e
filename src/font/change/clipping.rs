//! Keeps Windows from clipping ink that a fit or an edit has raised.

use crate::error::Result;
use crate::font::Font;
use crate::font::metrics::{Bounds, clipped, grow_win_metrics};
use crate::font::tables::Tables;

/// Thousandths of the em. So little ink covers under a tenth of a pixel at text sizes.
const UNSEEN: f64 = 4.0;

/// Where the Windows metrics held the ink of `source`, they grow to hold the new `ink`. `tables` are a copy of its own.
pub(crate) fn avoid_clipping(tables: &mut Tables, source: &Font, ink: Bounds) -> Result<()> {
    let mut excess = clipped(tables, ink);
    if !source.has_measured_win_metrics {
        // A designer's values set the height of a line too, so they do not change for what no pixel could show.
        excess = excess.map(|new| if f64::from(new) > UNSEEN * source.unit() { new } else { 0 });
        if excess != [0; 2] {
            // The box in `head` is often out of date.
            let old = clipped(&source.tables, source.glyphs()?.ink()?);
            excess = [0, 1].map(|side| if old[side] == 0 { excess[side] } else { 0 });
        }
    }
    if excess != [0; 2] {
        grow_win_metrics(tables, excess);
    }
    Ok(())
}

impl Font {
    /// [`avoid_clipping`] for a font that was made from `source`.
    pub fn avoid_clipping(&mut self, source: &Self) -> Result<()> {
        let ink = self.glyphs()?.ink()?;
        avoid_clipping(&mut self.tables, source, ink)
    }

    /// Whether outlines that have moved by so many font units may be clipped for it.
    pub fn may_clip(&self, moved: f64) -> bool {
        moved > UNSEEN * self.unit()
    }
}

//! Tells the overlaps that a variable font needs from crossings that show.

use kurbo::{Point, Vec2};

use crate::outline::flat::FlatOutline;

/// Thousandths of the em from a place at which its surroundings are probed. A smaller sliver does not show.
const RADIUS: f64 = 3.0;
/// Probes round a place. They find any wedge of 15°.
const PROBES: u32 = 24;

fn windings_around(flattened: &FlatOutline, at: Point, unit: f64) -> impl Iterator<Item = i32> {
    (0..PROBES).map(move |index| {
        let angle = (f64::from(index) + 0.5) * std::f64::consts::TAU / f64::from(PROBES);
        flattened.winding(at + Vec2::new(libm::cos(angle), libm::sin(angle)) * RADIUS * unit)
    })
}

/// Whether the outline turns inside out at a crossing, as at a twist or where a counter breaks through. `sign` is that
/// of its area.
pub(super) fn is_twist(flattened: &FlatOutline, crossing: Point, sign: f64, unit: f64) -> bool {
    windings_around(flattened, crossing, unit).any(|winding| f64::from(winding) * sign < 0.0)
}

/// Whether a place on the outline lies deep in the ink of an overlap.
pub(super) fn is_buried(flattened: &FlatOutline, at: Point, unit: f64) -> bool {
    windings_around(flattened, at, unit).all(|winding| winding != 0)
}

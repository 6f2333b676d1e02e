//! Which contours lie within which.

use kurbo::Point;

use super::flat::FlatOutline;
use super::{Contour, Outline, Seg, hull};

/// With more contours than this, a flattened outline's tree of boxes is quicker than trying each against each.
const FEW_CONTOURS: usize = 48;
/// Halvings after which a curve is taken as its chord. It then strays by under a millionth of its size.
const MOST_HALVINGS: u8 = 10;

/// The winding number that all other contours give to each one. They must not cross. `error` is that of a flattened
/// outline.
pub(crate) fn surroundings(outline: &Outline, error: f64) -> Vec<i32> {
    let contours = &outline.contours;
    match contours.len() {
        1 => return vec![0],
        count if count > FEW_CONTOURS => return FlatOutline::new(outline, error).surroundings(),
        _ => {}
    }
    let hulls = Vec::from_iter(contours.iter().map(hull));
    let around = |(index, contour): (usize, &Contour)| {
        // Contours that touch do so at their nodes.
        let Some(p) = contour.first().map(|seg| seg.eval(0.5)) else { return 0 };
        let others = (0..contours.len()).filter(|&other| other != index && hulls[other].contains(p));
        others.flat_map(|other| &contours[other]).map(|seg| winding(seg, p, MOST_HALVINGS)).sum()
    };
    contours.iter().enumerate().map(around).collect()
}

/// How often a segment passes upwards to the right of `p`, less how often downwards.
fn winding(seg: &Seg, p: Point, halvings: u8) -> i32 {
    if !seg.is_line() && halvings > 0 && seg.hull().contains(p) {
        return [seg.part(0.0, 0.5), seg.part(0.5, 1.0)].iter().map(|half| winding(half, p, halvings - 1)).sum();
    }
    // Seen from outside its hull, a curve winds as its chord does.
    let direction = i32::from(seg.start().y <= p.y) - i32::from(seg.end().y <= p.y);
    if f64::from(direction) * seg.chord().cross(p - seg.start()) > 0.0 { direction } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dot_between_a_curve_and_its_chord_is_inside_and_one_beyond_the_curve_is_not() {
        let bowl = "M0 0 H100 C100 55 55 100 0 100 Z";
        let outline = Outline::from_svg(&format!("{bowl} M66 66 V68 H68 Z M74 74 H76 V76 Z M10 10 V20 H20 Z"));
        assert_eq!(surroundings(&outline, 0.01), [0, 1, 0, 1]);
        assert_eq!(FlatOutline::new(&outline, 0.01).surroundings(), [0, 1, 0, 1]);
    }
}

//! A UFO that cu2qu has marked as quadratic.
//!
//! A compiler takes such outlines as they are. It converts all others, and turns them round for TrueType. Fitted
//! glyphs are cubic, so the mark must go, and all glyphs must then run as PostScript's do.

use std::path::PathBuf;

use norad::{Contour, PointType};
use plist::Dictionary;

use super::contours;

const CURVE_TYPE_KEY: &str = "com.github.googlei18n.cu2qu.curve_type";

pub(in crate::font) const UNMARKED: &str = "it was marked as quadratic, which fitted glyphs are not; the mark was removed \
    and its contours run as PostScript's do, so that fontmake converts them again";

fn unmark(lib: &mut Dictionary) -> bool {
    let is_marked = lib.get(CURVE_TYPE_KEY).and_then(|kind| kind.as_string()).is_some_and(|kind| kind != "cubic");
    is_marked && lib.remove(CURVE_TYPE_KEY).is_some()
}

/// Makes it a UFO like any other, and gives the paths of the files that this changes.
pub(super) fn make_ordinary(ufo: &mut norad::Font) -> Vec<PathBuf> {
    let is_marked = unmark(&mut ufo.lib);
    let mut changed = Vec::from_iter(is_marked.then(|| PathBuf::from("lib.plist")));
    let area = |glyph: &norad::Glyph| contours::outline(&glyph.contours).area();
    for layer in ufo.layers.iter_mut() {
        let has_own_mark = unmark(&mut layer.lib);
        changed.extend(has_own_mark.then(|| layer.path().join("layerinfo.plist")));
        if (is_marked || has_own_mark) && layer.iter().map(area).sum::<f64>() < 0.0 {
            layer
                .iter_mut()
                .flat_map(|glyph| &mut glyph.contours)
                .filter(|contour| contour.is_closed())
                .for_each(reverse);
            let drawn = layer.iter().filter(|glyph| !glyph.contours.is_empty());
            changed.extend(drawn.filter_map(|glyph| Some(layer.path().join(layer.get_path(glyph.name())?))));
        }
    }
    changed
}

/// Its first point stays first. A node's type is that of the segment that arrives at it, so each takes the next one's.
fn reverse(contour: &mut Contour) {
    let mut nodes: Vec<_> = contour.points.iter_mut().filter(|point| point.typ != PointType::OffCurve).collect();
    let kinds: Vec<PointType> = nodes.iter().map(|node| node.typ).collect();
    nodes.iter_mut().zip(kinds.iter().cycle().skip(1)).for_each(|(node, &kind)| node.typ = kind);
    contour.points.get_mut(1..).unwrap_or_default().reverse();
}

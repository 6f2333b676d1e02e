//! The numbers of the hinter. Lengths are in thousandths of the em.

/// The share of a bowl's handles that counts as its edge: about as far as the curve stays within a unit or two.
pub const HANDLE_SHARE: f64 = 0.6;
/// The length that the edge at a tip counts for: just enough to be held if nothing else is near.
pub const TIP: f64 = 2.0;
/// The most edges in one direction, from the longest. Pairing them takes quadratic time.
pub const MOST_EDGES: usize = 300;
/// A thinner stem is a gap between overlapping contours, or a hairline that no pixel shows.
pub const THINNEST: f64 = 7.0;
/// The share of the widest stem beyond which a pair's worth falls steeply, as it more likely spans two strokes.
pub const FULL_WORTH: f64 = 0.66;
/// In a black font, stems up to this many times the standard one keep their full worth, however wide that is.
pub const OVER_STANDARD: f64 = 1.15;
/// The share by which a stem counts as wider if its edges hardly face each other.
pub const ASKEW: f64 = 0.4;
/// The squared gap between edges that do not face each other, over this, is added to the width.
pub const GAP: f64 = 40.0;
/// Stems of less worth are chance: a worth is the product of the edges' lengths over the squared width.
pub const LEAST_WORTH: f64 = 0.01;
/// The factor on the worth of a stem that has an edge in a zone, since zones are what makes a line even.
pub const IN_ZONE: f64 = 30.0;
/// A stem that is the best of only one of its edges is dropped if the other has one so many times better.
pub const OUTRANKED: f64 = 8.0;
/// The worth of an edge hint: so low that any real stem outranks it.
pub const EDGE_HINT: f64 = 0.1;
/// The most stems in each direction. So many fit on the stack at once, and those of both fit into six bytes of a mask.
pub const MOST_STEMS: usize = 23;

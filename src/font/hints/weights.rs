//! The numbers of the hinter. Lengths are in thousandths of the em.

// Edges

/// A line is flat if it rises by less than this for each unit of its length,
pub const FLAT_SLOPE: f64 = 0.05;
/// and by less than this in all.
pub const FLAT_RISE: f64 = 4.5;
/// The share of a level handle that counts as an edge: about as far as the curve stays within a unit or two.
pub const HANDLE_SHARE: f64 = 0.6;
/// The length of the edge at a corner that is an extreme, such as the tip of a V.
pub const TIP: f64 = 2.0;
/// A curve that bulges further past its ends has an edge inside it.
pub const BULGE: f64 = 2.0;
/// The share of the curve's chord that such an edge is taken to have.
pub const BULGE_SHARE: f64 = 0.25;
/// The most edges in one direction, from the longest. Pairing them takes quadratic time.
pub const MOST_EDGES: usize = 300;

// Stems

/// A thinner one is a gap between overlapping contours, or a hairline that no pixel shows.
pub const THINNEST: f64 = 7.0;
/// A stem may be this wide, or a little wider than the standard one. Its worth falls steeply beyond.
pub const WIDEST: f64 = 172.0;
/// That little.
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
/// The worth of an edge hint.
pub const EDGE_HINT: f64 = 0.1;
/// In each direction. So many fit on the stack at once, and those of both fit into six bytes of a mask.
pub const MOST_STEMS: usize = 23;

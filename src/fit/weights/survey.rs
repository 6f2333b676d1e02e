//! Telling how a font's outlines were made, and on what grid. When in doubt the finer grid is chosen.

use std::ops::RangeInclusive;

/// The grid of a font that was drawn with curves, or is angular by design.
pub const FINE: f64 = 1000.0;
/// The share of the glyphs that must be staircases, or polygons. The rest may be borrowed symbols.
pub const MOST: f64 = 0.8;
/// A grid within this share of a whole number is that number, rounded into another em.
pub const WHOLE: f64 = 0.002;

/// With fewer Latin letters, a font's other glyphs tell whether it is type.
pub const LEAST_LETTERS: usize = 20;
/// The letters that are looked at for single strokes. An ordinary font has none that has them.
pub const STROKE_SAMPLE: usize = 26;
/// The share of them that have such strokes in a font for engravers. Its round letters are loops, which enclose something.
pub const STROKED_GLYPHS: f64 = 0.2;

// Pixels

/// So many glyphs of level lines are a pixel font, where a few may be a logo made of bars.
pub const STAIRCASE_GLYPHS: usize = 20;
/// A single contour of level lines is a staircase if it has so many sides: more than an E has.
pub const STAIRCASE_SIDES: usize = 16;
/// The share of sides one unit long from which a small em is a bitmap at one unit to the pixel.
pub const UNIT_STEPS: f64 = 0.2;

/// Pixels. A narrower gap is a slit. Pixels that were fattened to overlap still leave wider ones.
pub const SLIT: f64 = 0.35;
/// Font units. It is less than the finest gap that whole coordinates can leave.
pub const HAIR: f64 = 0.25;
/// The share of the glyphs that have slits in a design that is meant so. A pixel font may have a few borrowed symbols.
pub const SLIT_GLYPHS: f64 = 0.3;

/// The glyphs of a font of staircases that the pixel model is asked about.
pub const ORNAMENT_SAMPLE: usize = 100;
/// The model's mean doubt from which staircases are an ornament. `docs/pixel-model.md` has the figures.
pub const ORNAMENT_DOUBT: f64 = 0.44;

// Facets

/// The cosines (46° to 0.5°) of a turn between two facets. A lesser turn is a point on a line.
pub const FACET_COSINES: RangeInclusive<f64> = 0.7..=0.99996;
/// Ems. One of two facets is shorter than this, even on a large bowl.
pub const LONGEST_FACET: f64 = 0.12;
/// The share of the vertices that lie between facets in a font of polygons. Ideographs have many corners too.
pub const FACETED: f64 = 0.2;
/// Vertices in a row that turn gently one way where a bowl was sampled. A bevelled corner has three at most.
pub const ARC_VERTICES: usize = 4;
/// The share of the vertices that start an arc of [`ARC_VERTICES`] in a sampled font.
pub const ARCS: f64 = 0.05;
/// The shapes of facet in a designer's stock of bevels. Sampling a curve gives many more.
pub const STOCK_FACETS: usize = 6;
/// A font is bevelled by design if its [`STOCK_FACETS`] commonest shapes make up this share of the facets.
pub const STOCK_SHARE: f64 = 0.7;
/// Units. Facets whose median sag is less are too fine to be a design, whatever their turns.
pub const INVISIBLE_SAG: f64 = 2.0;
/// The quantile of the sags that shows how far flattening was allowed to stray. The rest are cut short by corners.
pub const SAG_QUANTILE: f64 = 0.9;
/// Units. Polygons on no lattice that stray further are a design. Flattening on a grid of 70 strays by about this.
pub const COARSEST_SAG: f64 = 9.0;
/// Cells. Flattening allows 0.45, and rounding the vertices adds to that.
pub const SAG_IN_CELL: f64 = 0.6;

// Noise

/// Cells. Polygons on a lattice are no tracing if their sides are longer on average. A pixel's contour has shorter ones.
pub const DENSE_SIDE: f64 = 3.0;
/// The cosine (60°) of the sharpest turn that counts towards a zigzag.
pub const ZIGZAG_COSINE: f64 = 0.5;
/// Ems. Only shorter sides count towards a zigzag.
pub const ZIGZAG_SIDE: f64 = 0.08;
/// The share of joins that turn against their neighbour in rough polygons. Flattened curves have only their inflections.
pub const ZIGZAGS: f64 = 0.2;
/// A font in which fewer curves lack an extremum, and which has [`TIDY_LEVEL`] too, is drawn. The model is not asked.
pub const TIDY_BULGING: f64 = 0.03;
/// The share of a drawn font's outline that is level lines. A tracing's stems wobble, so it has less.
pub const TIDY_LEVEL: f64 = 0.15;
/// The share of joins that zigzag from which a font is not tidy, though a tool may have added its extrema.
pub const TIDY_ZIGZAGS: f64 = 0.08;
/// The glyphs that the tracing model looks at first, which takes a few milliseconds.
pub const GLANCE: usize = 6;
/// The log-odds of a tracing under which the first few glyphs settle that a font is none.
pub const PLAINLY_DRAWN: f64 = -3.0;
/// The glyphs from which a tracing's noise and context are found. More change the noise by under a percent.
pub const TRACING_SAMPLE: usize = 48;
/// The glyphs from which the context of polygons is found. They are quicker to read than those of a tracing.
pub const POLYGON_SAMPLE: usize = 100;
/// Steps of outline with their mirror images: about one letter's. Fewer cannot tell noise from design.
pub const LEAST_STEPS: usize = 800;
/// Steps of outline with their mirror images: about ten letters'. Fewer are a small sample.
pub const TELLING_STEPS: usize = 10_000;
/// Units. A glyph with a longer outline is artwork or damage, and would take most of a survey's time.
pub const LONGEST_OUTLINE: f64 = 40_000.0;
/// The log-odds from which outlines that lack their extrema are a tracing. `docs/outline-models.md` has the margins.
pub const TRACED: f64 = 2.5;
/// The log-odds from which outlines are a tracing although they have nodes on their extrema.
pub const SURELY_TRACED: f64 = 4.0;
/// Units. A curve that bulges further past its ends lacks an extremum.
pub const BULGE: f64 = 0.5;
/// The share of a tracer's curves that lack an extremum. Most drawn fonts have under half as many.
pub const BULGING: f64 = 0.06;
/// A tracing's cell is so many times its mean distance from the design, which is about a pixel of its scan.
pub const CELL_PER_NOISE: f64 = 4.5;
/// Units. A tracing with a finer cell is as good as a drawing, and is left as it is.
pub const LEAST_TRACING_CELL: f64 = 1.6;
/// Units. The finest cell that the tracing model was trained at.
pub const FINEST_TRACING_CELL: f64 = 2.0;
/// Units. A font with a coarser cell, of a scan under 65 pixels to the em, was more likely distressed on purpose.
pub const DISTRESSED: f64 = 15.5;
/// Units. The cell of a scan of 30 pixels to the em. A font that is said to be traced is read no more coarsely.
pub const COARSEST_TRACING_CELL: f64 = 33.0;
/// A tracing's grid is a multiple of this, as its noise is not known more closely.
pub const GRID_STEP: f64 = 5.0;
/// The fewest sags or doubts whose median or mean can be trusted.
pub const LEAST_MEASURES: usize = 50;
/// Without a lattice to prove it, no coarser grid is guessed.
pub const COARSEST_GUESS: f64 = 200.0;
/// Noise under so many fine cells is only the rounding to integers.
pub const LEAST_NOISE: f64 = 1.2;

// Lattices

/// Extents are counted in sixteenths of a unit, which merges those that differ by arithmetic alone.
pub const EXTENT_STEPS: f64 = 16.0;
/// Cells. An extent is never a multiple if it misses one by more.
pub const MOST_MISS: f64 = 0.45;
/// Cells. Extents nearer than this to a multiple refine the guess of the cell.
pub const REFINING_MISS: f64 = 0.42;
/// The multiples up to which each round refines the cell. Short sides go first: a rough guess miscounts long ones.
pub const REFINING_MULTIPLES: [f64; 7] = [1.5, 2.5, 4.5, 8.5, 16.5, 40.0, 1e4];
/// Font units. Every whole number is near a multiple of a smaller cell.
pub const SMALLEST_CELL: f64 = 1.9;
/// A lattice cannot be told if whole numbers fit it this often by chance.
pub const MOST_CHANCE: f64 = 0.92;
/// The whole numbers that are tried to learn how often they fit a lattice by chance.
pub const CHANCE_TRIALS: u32 = 200;
/// The share of extents that are one cell long. Without them a multiple of the cell would do as well.
pub const SINGLE_CELLS: f64 = 0.02;
/// The misses that are allowed, as a share of those that chance would give.
pub const MISSES: f64 = 0.12;
/// The share of all extents that one must have to serve as a guess of the cell.
pub const COMMON_EXTENT: f64 = 0.004;
/// The guesses of the cell that are tried, from the shortest common extent up.
pub const GUESSES: usize = 12;
/// The fewest extents that can show a lattice. Fewer fit some lattice by chance.
pub const LEAST_EXTENTS: f64 = 24.0;

// Enlarged bitmaps

/// The most times that a bitmap font is taken to have been enlarged.
pub const MOST_ENLARGEMENT: u8 = 8;
/// The share of glyphs that must be enlarged. A console font fills its gaps from other fonts, and by chance hardly one
/// glyph in a hundred is.
pub const ENLARGED_SHARE: f64 = 0.5;
/// The sides that show it: those of two or three letters.
pub const LEAST_ENLARGED_SIDES: usize = 48;

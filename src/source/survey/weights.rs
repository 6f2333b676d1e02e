//! Telling how a font's outlines were made, and on what grid. When in doubt the finer grid is chosen.

/// The grid of a font that was drawn with curves, or is angular by design.
pub const FINE: f64 = 1000.0;
/// The share of the glyphs that must be staircases, or polygons. The rest may be borrowed symbols.
pub const MOST: f64 = 0.8;
/// A grid within this share of an integer is that number, rounded into another em.
pub const NEARLY_INTEGER: f64 = 0.002;

/// With fewer Latin letters, a font's other glyphs tell whether it is type.
pub const LEAST_LETTERS: usize = 20;

// Noise

/// The share of joins that turn against their neighbour in rough polygons. Flattened curves have only their
/// inflections.
pub const ROUGH_ZIGZAGS: f64 = 0.2;
/// The cosine (60°) of the sharpest turn that counts towards a zigzag.
pub const ZIGZAG_COSINE: f64 = 0.5;
/// Ems. Only shorter sides count towards a zigzag.
pub const ZIGZAG_SIDE: f64 = 0.08;
/// Units. A glyph with a longer outline is artwork or damage, and would take most of a survey's time.
pub const LONGEST_OUTLINE: f64 = 40_000.0;
/// The fewest sags or doubts whose median or mean can be trusted.
pub const LEAST_MEASURES: usize = 50;

// Lattices

/// Extents are counted in sixteenths of a unit, which merges those that differ by arithmetic alone.
pub const EXTENT_STEPS: f64 = 16.0;
/// Cells. An extent is never a multiple if it misses one by more.
pub const MOST_MISS: f64 = 0.45;
/// Cells. Extents nearer than this to a multiple refine the guess of the cell.
pub const REFINING_MISS: f64 = 0.42;
/// The multiples up to which each round refines the cell. Short sides go first: a rough guess miscounts long ones.
pub const REFINING_MULTIPLES: [f64; 7] = [1.5, 2.5, 4.5, 8.5, 16.5, 40.0, 1e4];
/// Font units. Every integer is near a multiple of a smaller cell.
pub const SMALLEST_CELL: f64 = 1.9;
/// A lattice cannot be told if integers fit it this often by chance.
pub const MOST_CHANCE: f64 = 0.92;
/// The integers that are tried to learn how often they fit a lattice by chance.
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

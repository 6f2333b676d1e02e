//! The Compact Font Format, split as Adobe's Technical Notes 5176 and 5177 split it, and its variable form, CFF2.

mod blends;
mod charstring;
pub(crate) mod dict;
mod hint_size;
mod operands;
pub(crate) mod private;
mod read;
mod repeats;
mod stems;
mod subroutines;
pub(super) mod variable;
mod write;

pub(crate) use charstring::{Widths, charstring};
pub(super) use hint_size::hint_size;
pub(super) use read::{CffGlyphs, Pen, STROKED, describe};
pub(super) use subroutines::{Programs, subroutinise};
pub(super) use write::write;

/// What a PostScript source holds beyond the OpenType tables.
#[derive(Clone, Debug, Default)]
pub(crate) struct PostScript {
    pub notice: Option<String>,
    pub copyright: Option<String>,
    /// The hinting entries of each Private DICT, as stored.
    pub privates: Vec<Vec<u8>>,
    /// The name of the weight, such as `Demi`.
    pub weight: Option<String>,
    pub cid: Option<Cid>,
    /// Whether the glyphs had stem hints.
    pub hinted: bool,
}

/// The keys of a CID-keyed font.
#[derive(Clone, Debug, Default)]
pub(crate) struct Cid {
    pub registry: String,
    pub ordering: String,
    pub supplement: i32,
    pub glyphs: Vec<CidGlyph>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CidGlyph {
    pub cid: u16,
    /// The number of its Private DICT.
    pub private: u8,
}

//! The byte offsets of the fields that are read or set alone, by their names in the OpenType specification.
//!
//! A field of 32 bits is reached as two of 16. The second has `LOW` or `FRACTION` in its name.

pub(crate) mod head {
    pub const MAJOR_VERSION: usize = 0;
    pub const FONT_REVISION: usize = 4;
    pub const FONT_REVISION_FRACTION: usize = 6;
    pub const MAGIC_NUMBER: usize = 12;
    pub const MAGIC_NUMBER_LOW: usize = 14;
    pub const FLAGS: usize = 16;
    pub const UNITS_PER_EM: usize = 18;
    pub const CREATED: usize = 20;
    pub const X_MIN: usize = 36;
    pub const Y_MIN: usize = 38;
    pub const X_MAX: usize = 40;
    pub const Y_MAX: usize = 42;
    pub const MAC_STYLE: usize = 44;
    pub const LOWEST_REC_PPEM: usize = 46;
    pub const INDEX_TO_LOC_FORMAT: usize = 50;
    pub const GLYPH_DATA_FORMAT: usize = 52;
}

/// The `vhea` table has the same layout.
pub(crate) mod hhea {
    pub const MAJOR_VERSION: usize = 0;
    pub const MINOR_VERSION: usize = 2;
    pub const ASCENDER: usize = 4;
    pub const DESCENDER: usize = 6;
    pub const LINE_GAP: usize = 8;
    pub const ADVANCE_MAX: usize = 10;
    pub const MIN_FIRST_BEARING: usize = 12;
    pub const MIN_SECOND_BEARING: usize = 14;
    pub const MAX_EXTENT: usize = 16;
    pub const CARET_SLOPE_RISE: usize = 18;
    pub const CARET_SLOPE_RUN: usize = 20;
    pub const CARET_OFFSET: usize = 22;
    pub const METRIC_DATA_FORMAT: usize = 32;
    pub const NUMBER_OF_LONG_METRICS: usize = 34;
}

pub(crate) mod os2 {
    pub const VERSION: usize = 0;
    pub const X_AVG_CHAR_WIDTH: usize = 2;
    pub const WEIGHT_CLASS: usize = 4;
    pub const WIDTH_CLASS: usize = 6;
    pub const FS_TYPE: usize = 8;
    pub const SUBSCRIPT_X_SIZE: usize = 10;
    pub const SUBSCRIPT_Y_SIZE: usize = 12;
    pub const SUBSCRIPT_X_OFFSET: usize = 14;
    pub const SUBSCRIPT_Y_OFFSET: usize = 16;
    pub const SUPERSCRIPT_X_SIZE: usize = 18;
    pub const SUPERSCRIPT_Y_SIZE: usize = 20;
    pub const SUPERSCRIPT_X_OFFSET: usize = 22;
    pub const SUPERSCRIPT_Y_OFFSET: usize = 24;
    pub const STRIKEOUT_SIZE: usize = 26;
    pub const STRIKEOUT_POSITION: usize = 28;
    pub const FAMILY_CLASS: usize = 30;
    pub const PANOSE: usize = 32;
    pub const UNICODE_RANGE: usize = 42;
    pub const VENDOR_ID: usize = 58;
    pub const FS_SELECTION: usize = 62;
    pub const TYPO_ASCENDER: usize = 68;
    pub const TYPO_DESCENDER: usize = 70;
    pub const TYPO_LINE_GAP: usize = 72;
    pub const WIN_ASCENT: usize = 74;
    pub const WIN_DESCENT: usize = 76;
    pub const CODE_PAGE_RANGE: usize = 78;
    pub const X_HEIGHT: usize = 86;
    pub const CAP_HEIGHT: usize = 88;
    pub const MAX_CONTEXT: usize = 94;
}

pub(crate) mod post {
    pub const ITALIC_ANGLE: usize = 4;
    pub const ITALIC_ANGLE_FRACTION: usize = 6;
    pub const UNDERLINE_POSITION: usize = 8;
    pub const UNDERLINE_THICKNESS: usize = 10;
    pub const IS_FIXED_PITCH_LOW: usize = 14;
    /// Where the header ends, and the glyph names of version 2 start.
    pub const NUM_GLYPHS: usize = 32;
}

pub(crate) mod maxp {
    pub const MAX_STACK_ELEMENTS: usize = 24;
}

pub(crate) mod colr {
    pub const VERSION: usize = 0;
}

/// The header of a WOFF file. WOFF2 has the same fields up to `TOTAL_SFNT_SIZE`.
pub(crate) mod woff {
    pub const LENGTH: usize = 8;
    pub const NUM_TABLES: usize = 12;
    pub const TOTAL_SFNT_SIZE: usize = 16;
    pub const TABLE_DIRECTORY: usize = 44;
    pub const DIRECTORY_ENTRY_SIZE: usize = 20;
    /// Within an entry of the table directory.
    pub const ORIG_LENGTH: usize = 12;
}

pub(crate) mod woff2 {
    pub const PRIV_OFFSET: usize = 40;
    pub const PRIV_LENGTH: usize = 44;
}

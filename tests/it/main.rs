//! Tests of the library and the command, as users meet them. Output is read back with `skrifa`.
#![cfg(feature = "cli")]

mod bad_input;
mod batches;
mod bitmaps;
mod bound;
mod builds;
mod compress;
mod consoles;
mod containers;
mod doors;
mod drawn;
mod families;
mod finishing;
mod fonts;
mod gate;
mod inspect;
mod layout;
mod library;
mod losses;
mod manual;
mod mends;
mod outlines;
mod packs;
mod records;
mod retouch;
mod screen_fonts;
mod shipping;
mod source_tree;
mod sources;
mod style;
mod support;
mod tracings;
mod ufo;
mod ufo_info;
mod variable;
mod writer;

//! Tests of the library and the command, as users meet them. Output is read back with `skrifa`.
#![cfg(feature = "cli")]

mod bad_input;
mod batches;
mod bitmaps;
mod bound;
mod containers;
mod fonts;
mod inspect;
mod library;
mod outlines;
mod packs;
mod retouch;
mod support;
mod ufo;
mod variable;
mod writer;

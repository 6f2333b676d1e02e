//! Fits outlines, and holds every result to the bound. Nothing here knows about fonts or files.

mod glyph;
mod options;
pub(crate) mod refined;
pub(crate) mod survey;
mod yamada_sato;

pub(crate) use glyph::{Fitted, Fitter};
pub use options::{FitOptions, Method};
pub(crate) use options::{Scale, within};
pub use yamada_sato::YamadaSato;

macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static V: std::sync::LazyLock<f64> = std::sync::LazyLock::new(|| std::env::var(concat!("T_", $name)).map_or($default, |v| v.parse().unwrap()));
        if const { option_env!("TUNE").is_some() } { *V } else { $default }
    }};
}
pub(crate) use tune;
pub(crate) static N: [std::sync::atomic::AtomicUsize; 16] = [const { std::sync::atomic::AtomicUsize::new(0) }; 16];
pub(crate) fn cnt(i: usize, n: usize) { if const { option_env!("TUNE").is_some() } { N[i].fetch_add(n, std::sync::atomic::Ordering::Relaxed); } }

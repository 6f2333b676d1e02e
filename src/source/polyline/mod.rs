//! What polygons and tracings share.
//!
//! A small network reads each as a polyline. It tells where the design probably passed and in what direction, whether
//! as a line, and where its corners are. It first looks at a sample of the whole font, which gives it a context.

pub(super) mod evidence;
pub(super) mod inputs;
pub(super) mod model;
pub(crate) mod prediction;
pub(super) mod reading;
pub(super) mod tuned;
pub(super) mod weights;

//! Collects drawing commands into an outline.

use kurbo::Point;

use super::{Contour, Outline, Seg, USUAL_CONTOUR};

/// A pen that closes every contour and drops segments without extent.
#[derive(Default)]
pub(crate) struct Builder {
    outline: Outline,
    contour: Contour,
    at: Point,
    keeps_all: bool,
}

impl Builder {
    /// A pen that neither drops nor adds a segment, so that masters stay compatible.
    pub fn keeping_all() -> Self {
        Self { keeps_all: true, ..Self::default() }
    }

    pub fn move_to(&mut self, p: Point) {
        self.close();
        self.at = p;
    }

    pub fn line_to(&mut self, p: Point) {
        self.push(Seg::line(self.at, p));
    }

    pub fn quad_to(&mut self, control: Point, p: Point) {
        self.push(Seg::quad(self.at, control, p));
    }

    pub fn curve_to(&mut self, a: Point, b: Point, p: Point) {
        self.push(Seg::cubic([self.at, a, b, p]));
    }

    fn push(&mut self, seg: Seg) {
        if self.keeps_all || !seg.is_point() {
            if self.contour.is_empty() {
                self.contour.reserve(USUAL_CONTOUR);
            }
            self.contour.push(seg);
            self.at = seg.end();
        }
    }

    pub fn close(&mut self) {
        let Some(start) = self.contour.first().map(Seg::start) else { return };
        // Fractional deltas in a charstring can add up to a hair short of the start.
        match self.contour.as_mut_slice() {
            _ if self.keeps_all => {}
            [_, .., last] if last.end().distance(start) < 0.01 && last.start() != start => {
                *last = last.with_ends(last.start(), start);
                self.at = start;
            }
            _ => self.line_to(start),
        }
        self.outline.contours.push(std::mem::take(&mut self.contour));
    }

    pub fn finish(mut self) -> Outline {
        self.close();
        self.outline
    }
}

fn point(x: f32, y: f32) -> Point {
    Point::new(x.into(), y.into())
}

/// Lets another crate's reader draw into a [`Builder`].
macro_rules! take_commands {
    ($pen:path) => {
        impl $pen for Builder {
            fn move_to(&mut self, x: f32, y: f32) {
                self.move_to(point(x, y));
            }

            fn line_to(&mut self, x: f32, y: f32) {
                self.line_to(point(x, y));
            }

            fn quad_to(&mut self, ax: f32, ay: f32, x: f32, y: f32) {
                self.quad_to(point(ax, ay), point(x, y));
            }

            fn curve_to(&mut self, ax: f32, ay: f32, bx: f32, by: f32, x: f32, y: f32) {
                self.curve_to(point(ax, ay), point(bx, by), point(x, y));
            }

            /// The next move closes the contour, and so does the end.
            fn close(&mut self) {}
        }
    };
}
take_commands!(ttf_parser::OutlineBuilder);
take_commands!(skrifa::outline::OutlinePen);

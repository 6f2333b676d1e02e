//! How WOFF2 stores the step to a point: a flag, and one to four bytes.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PointStep {
    pub x: i32,
    pub y: i32,
    pub is_on_curve: bool,
}

pub(crate) struct Triplet {
    pub flag: u8,
    bytes: [u8; 4],
    length: usize,
}

impl Triplet {
    /// The shortest of the forms in the specification's table.
    #[inline]
    pub fn of(step: PointStep) -> Self {
        let (x, y) = (step.x.unsigned_abs(), step.y.unsigned_abs());
        let (right, up) = (u32::from(step.x >= 0), u32::from(step.y >= 0));
        let signs = right + 2 * up;
        let (flag, bytes, length) = if x == 0 && y < 1280 {
            (2 * (y >> 8) + up, [y, 0, 0, 0], 1)
        } else if y == 0 && x < 1280 {
            (10 + 2 * (x >> 8) + right, [x, 0, 0, 0], 1)
        } else if x <= 64 && y <= 64 {
            let (x, y) = (x - 1, y - 1);
            (20 + 16 * (x >> 4) + 4 * (y >> 4) + signs, [x << 4 | y & 15, 0, 0, 0], 1)
        } else if x <= 768 && y <= 768 {
            let (x, y) = (x - 1, y - 1);
            (84 + 12 * (x >> 8) + 4 * (y >> 8) + signs, [x, y, 0, 0], 2)
        } else if x < 4096 && y < 4096 {
            (120 + signs, [x >> 4, x << 4 | y >> 8, y, 0], 3)
        } else {
            (124 + signs, [x >> 8, x, y >> 8, y], 4)
        };
        Self { flag: flag as u8 | u8::from(!step.is_on_curve) << 7, bytes: bytes.map(|byte| byte as u8), length }
    }

    #[inline]
    pub fn data(&self) -> &[u8] {
        &self.bytes[..self.length]
    }
}

//! Small pictures of ink, and the arithmetic on them.

use kurbo::{Affine, Point, Rect, Vec2};

use super::page::Pixel;

/// A picture of ink from 0 to 1, with y upwards. Its pixels lie on integer coordinates, and beyond them it is 0.
#[derive(Clone, Default)]
pub(super) struct Patch {
    pub left: i32,
    pub bottom: i32,
    pub width: usize,
    pub height: usize,
    pub values: Vec<f32>,
}

/// Sums in eight lanes, so that the compiler can use vectors and every machine adds in the same order.
fn dot(one: &[f32], two: &[f32], lanes: &mut [f32; 8]) {
    let ((chunks, rest), (other_chunks, other_rest)) = (one.as_chunks::<8>(), two.as_chunks::<8>());
    for (a, b) in chunks.iter().zip(other_chunks) {
        (0..8).for_each(|lane| lanes[lane] += a[lane] * b[lane]);
    }
    lanes[0] += rest.iter().zip(other_rest).map(|(a, b)| a * b).sum::<f32>();
}

/// The weights of a quadratic B-spline at three pixels. Unlike linear ones, they blur alike wherever a point falls.
fn spline(offset: f32) -> [f32; 3] {
    [0.5 * (0.5 - offset) * (0.5 - offset), 0.75 - offset * offset, 0.5 * (0.5 + offset) * (0.5 + offset)]
}

impl Patch {
    /// A blank one that covers some bounds.
    pub fn covering(bounds: Rect) -> Self {
        let bounds = bounds.expand();
        let (width, height) = (bounds.width() as usize + 1, bounds.height() as usize + 1);
        Self { left: bounds.x0 as i32, bottom: bounds.y0 as i32, width, height, values: vec![0.0; width * height] }
    }

    /// Pixels of a page after a transform, blurred so that the steps of one copy do not count against another.
    pub fn of_pixels(pixels: &[Pixel], transform: Affine) -> Self {
        let points = Vec::from_iter(pixels.iter().map(|pixel| transform * pixel.centre()));
        let bounds =
            points.iter().fold(Rect::from_points(points[0], points[0]), |bounds, &point| bounds.union_pt(point));
        let (mut patch, area) = (Self::covering(bounds.inflate(2.0, 2.0)), transform.determinant().abs() as f32);
        for (pixel, &point) in pixels.iter().zip(&points) {
            patch.splat(point, f32::from(pixel.ink) / 255.0 * area);
        }
        patch.convolved(&[0.25, 0.5, 0.25])
    }

    pub fn bounds(&self) -> Rect {
        let size = (self.width as f64 - 1.0, self.height as f64 - 1.0);
        Rect::from_origin_size((f64::from(self.left), f64::from(self.bottom)), size)
    }

    /// Shares an amount among the pixels around a point, unless that lies on the rim or beyond it.
    pub fn splat(&mut self, at: Point, amount: f32) {
        let (x, y) = (at.x as f32 - self.left as f32, at.y as f32 - self.bottom as f32);
        let (column, row) = ((x + 0.5) as usize, (y + 0.5) as usize);
        if column == 0 || row == 0 || column + 1 >= self.width || row + 1 >= self.height {
            return;
        }
        let across = spline(x - column as f32);
        for (step, up) in spline(y - row as f32).into_iter().enumerate() {
            let values = &mut self.values[(row + step - 1) * self.width + column - 1..][..3];
            (0..3).for_each(|index| values[index] += amount * up * across[index]);
        }
    }

    pub fn at(&self, x: i32, y: i32) -> f32 {
        let (column, row) = ((x - self.left) as usize, (y - self.bottom) as usize);
        if column < self.width && row < self.height { self.values[row * self.width + column] } else { 0.0 }
    }

    /// Each pixel's x, y and value.
    pub fn pixels(&self) -> impl Iterator<Item = (i32, i32, f32)> {
        let rows = self.values.chunks(self.width).zip(self.bottom..);
        rows.flat_map(move |(row, y)| row.iter().zip(self.left..).map(move |(&value, x)| (x, y, value)))
    }

    /// One of the same size, from each pixel's x, y and value.
    pub fn map(&self, value: impl Fn(i32, i32, f32) -> f32) -> Self {
        let mut values = Vec::with_capacity(self.values.len());
        self.pixels().for_each(|(x, y, old)| values.push(value(x, y, old)));
        Self { values, ..*self }
    }

    /// The change of ink along x and along y.
    pub fn gradient(&self, x: i32, y: i32) -> Vec2 {
        let change = [self.at(x + 1, y) - self.at(x - 1, y), self.at(x, y + 1) - self.at(x, y - 1)];
        Vec2::new(change[0].into(), change[1].into()) * 0.5
    }

    /// The sum of the products with another, when this one is moved by so many pixels.
    pub fn dot_moved(&self, other: &Self, [right, up]: [i32; 2]) -> f64 {
        let (left, bottom) = (self.left + right, self.bottom + up);
        let (x0, x1) = (left.max(other.left), (left + self.width as i32).min(other.left + other.width as i32));
        let (y0, y1) =
            (bottom.max(other.bottom), (bottom + self.height as i32).min(other.bottom + other.height as i32));
        if x0 >= x1 {
            return 0.0;
        }
        let (count, mut lanes) = ((x1 - x0) as usize, [0.0; 8]);
        for y in y0..y1 {
            let here = (y - bottom) as usize * self.width + (x0 - left) as usize;
            let there = (y - other.bottom) as usize * other.width + (x0 - other.left) as usize;
            dot(&self.values[here..][..count], &other.values[there..][..count], &mut lanes);
        }
        lanes.iter().sum::<f32>().into()
    }

    pub fn dot(&self, other: &Self) -> f64 {
        self.dot_moved(other, [0, 0])
    }

    /// The mean of some patches, of which there is one at least.
    pub fn mean(patches: &[&Self]) -> Self {
        let bounds = patches.iter().fold(patches[0].bounds(), |bounds, patch| bounds.union(patch.bounds()));
        let (mut mean, share) = (Self::covering(bounds), 1.0 / patches.len() as f32);
        for patch in patches {
            for (row, y) in patch.values.chunks(patch.width).zip(patch.bottom..) {
                let start = (y - mean.bottom) as usize * mean.width + (patch.left - mean.left) as usize;
                mean.values[start..].iter_mut().zip(row).for_each(|(sum, value)| *sum += share * value);
            }
        }
        mean
    }

    /// The box of the pixels that have more ink than `level`. `None` if there are none.
    pub fn bounds_above(&self, level: f32) -> Option<Rect> {
        let above = self.pixels().filter(|&(.., value)| value > level).map(|(x, y, _)| Point::new(x.into(), y.into()));
        above.map(|point| Rect::from_points(point, point)).reduce(|a, b| a.union(b))
    }

    pub fn cropped(&self, bounds: Rect) -> Self {
        Self::covering(bounds).map(|x, y, _| self.at(x, y))
    }

    /// Filtered along both axes by a kernel of odd length.
    fn convolved(&self, kernel: &[f32]) -> Self {
        let pass = |values: &[f32], stride: usize| {
            let mut sums = vec![0.0; values.len()];
            for (index, weight) in kernel.iter().enumerate() {
                // The rim is blank, so it does no harm that a row runs on into the next.
                let shift = (index.abs_diff(kernel.len() / 2) * stride).min(values.len());
                let (to, from) = if index < kernel.len() / 2 { (shift, 0) } else { (0, shift) };
                sums[to..].iter_mut().zip(&values[from..]).for_each(|(sum, value)| *sum += weight * value);
            }
            sums
        };
        Self { values: pass(&pass(&self.values, 1), self.width), ..*self }
    }

    /// Blurred by a Gaussian. The patch needs a blank rim of twice that width.
    pub fn blurred(&self, deviation: f64) -> Self {
        let reach = (3.0 * deviation).ceil() as i32;
        let bell = Vec::from_iter((-reach..=reach).map(|x| libm::exp(-0.5 * (f64::from(x) / deviation).powi(2))));
        let total: f64 = bell.iter().sum();
        self.convolved(&Vec::from_iter(bell.iter().map(|weight| (weight / total) as f32)))
    }
}

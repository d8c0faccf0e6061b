use glam::Vec4;

/// Samples, north row first, and the smooth surface through them.
#[derive(Clone, PartialEq)]
pub(super) struct HeightSamples {
    pub(super) size: [u32; 2],
    pub(super) samples: Vec<f32>,
}

impl HeightSamples {
    pub(super) fn row(&self, row: usize) -> &[f32] {
        &self.samples[row * self.size[0] as usize..][..self.size[0] as usize]
    }

    pub(super) fn clamp(&self, at: [f64; 2]) -> [f64; 2] {
        // `max` first, which turns NaN into 0.
        [0, 1].map(|axis| at[axis].max(0.0).min(f64::from(self.size[axis] - 1)))
    }

    #[inline]
    pub(super) fn interpolate(&self, at: [f64; 2]) -> f32 {
        let at = self.clamp(at);
        let [column, row] = [0, 1].map(|axis| (at[axis] as usize).min(self.size[axis] as usize - 2));
        let [across, down] = [(at[0] - column as f64) as f32, (at[1] - row as f64) as f32].map(catmull_rom);
        // Relative to one corner, so that a high plateau loses no precision.
        let base = self.row(row)[column];
        let line = |row: usize| {
            let line = self.row(row);
            Vec4::from_array(four_around(column, line.len(), |column| line[column] - base))
        };
        let [a, b, c, d] = four_around(row, self.size[1] as usize, line);
        base + dot(a * down.x + b * down.y + c * down.z + d * down.w, across)
    }
}

/// The values before, at and after the span that starts at `index`. A slope goes straight on past either end.
#[inline]
fn four_around<T>(index: usize, count: usize, value: impl Fn(usize) -> T) -> [T; 4]
where
    T: Copy + std::ops::Add<Output = T> + std::ops::Sub<Output = T>,
{
    let (b, c) = (value(index), value(index + 1));
    let a = if index > 0 { value(index - 1) } else { b + (b - c) };
    let d = if index + 2 < count { value(index + 2) } else { c + (c - b) };
    [a, b, c, d]
}

/// The weights of four values for a point at `t` between the middle two.
#[inline(always)]
pub fn catmull_rom(t: f32) -> Vec4 {
    let cubic = Vec4::new(-0.5, 1.5, -1.5, 0.5) * t + Vec4::new(1.0, -2.5, 2.0, -0.5);
    (cubic * t + Vec4::new(-0.5, 0.0, 0.5, 0.0)) * t + Vec4::Y
}

/// The dot product, added up in the same order on every processor.
#[inline(always)]
pub fn dot(a: Vec4, b: Vec4) -> f32 {
    let products = a * b;
    (products.x + products.z) + (products.y + products.w)
}

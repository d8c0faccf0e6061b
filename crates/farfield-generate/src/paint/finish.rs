//! Turns a canvas into maps. Normals and occlusion come from its relief.

use farfield_model::internal::linear_to_srgb;
use farfield_model::{Bitmap, Maps};
use farfield_noise::math;
use glam::{Vec2, Vec4};

use super::Canvas;

/// How the relief shows in the maps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Finish {
    /// How dark hollows are.
    occlusion: f32,
    /// How dark the ground is beside what was painted, and how many pixels out that reaches.
    shadow: Option<(f32, usize)>,
    /// Pixels from the edge within which coverage is 0.
    rim: Option<i32>,
}

impl Finish {
    pub(crate) fn tiling(occlusion: f32) -> Self {
        Self { occlusion, shadow: None, rim: None }
    }

    /// Coverage fades out at the edges, whatever was painted there.
    pub(crate) fn decal(occlusion: f32) -> Self {
        Self { occlusion, shadow: None, rim: Some(4) }
    }

    /// Adds the contact shadow that makes a thing stand on the ground rather than be printed on it.
    pub(crate) fn with_shadow(self, darkness: f32, pixels: usize) -> Self {
        Self { shadow: Some((darkness, pixels)), ..self }
    }
}

/// The radii, in pixels, over which a point is compared with the ground around it.
const NEAR: usize = 3;
const FAR: usize = 14;
/// Steeper normals would turn black under a low sun, and average to nothing in the distance.
const STEEPEST: f32 = 1.7;
const SRGB_STEPS: u16 = 4095;
/// What shows of the ground in a contact shadow, and its roughness.
const SHADOW: Vec4 = Vec4::new(0.012, 0.011, 0.008, 1.0);

impl Canvas {
    pub(crate) fn finish(&self, finish: Finish) -> Maps {
        let (side, count) = (self.side, self.heights.len());
        let (openness, shadows) = (self.openness(finish.occlusion), self.shadows(finish));
        let srgb: Vec<u8> =
            (0..=SRGB_STEPS).map(|step| linear_to_srgb(f32::from(step) / f32::from(SRGB_STEPS))).collect();
        let (mean, deviation) = spread_of(&self.heights);
        let (mut albedo, mut normals) = (vec![[0; 4]; count], vec![[128, 128, 255, 255]; count]);
        let (mut roughness, mut occlusion, mut relief) = (vec![255; count], vec![255; count], vec![0; count]);
        for row in 0..side {
            for (column, rise) in self.rises(row).into_iter().enumerate() {
                let index = row * side + column;
                let (texel, open) = (&self.texels[index], openness[index]);
                // The shadow lies under whatever was painted.
                let shadow = shadows.get(index).map_or(0.0, |shadow| shadow * (1.0 - texel.form.w));
                let mut coverage = texel.form.w + shadow;
                if coverage < 1e-3 {
                    continue;
                }
                let unmultiply = 1.0 / coverage;
                if let Some(rim) = finish.rim {
                    let from_edge = column.min(row).min(side - 1 - column.max(row)) as i32;
                    coverage *= ((from_edge - rim) as f32 / 12.0).clamp(0.0, 1.0);
                }
                // No renderer casts shadows at this scale, so some of the darkness goes into the albedo.
                let surface = (texel.finish * (Vec4::new(0.65, 0.65, 0.65, 0.0) * (open - 1.0) + 1.0)
                    + SHADOW * shadow)
                    * unmultiply;
                let (visible, height) = (texel.form.w * open + 0.4 * shadow, self.heights[index] - mean);
                let data =
                    bytes(Vec4::new(coverage, surface.w, visible * unmultiply, 0.5 + height * (0.18 / deviation)));
                let [r, g, b, _] = rounded(surface, SRGB_STEPS);
                albedo[index] = [srgb[r], srgb[g], srgb[b], data[0]];
                (roughness[index], occlusion[index], relief[index]) = (data[1], data[2], data[3]);

                let slope = (Vec2::new(texel.form.x, texel.form.y) + rise * texel.form.z) * unmultiply;
                let run = slope.length();
                let up = (run * (1.0 / STEEPEST)).max(1.0);
                normals[index] = bytes(
                    Vec4::new(-slope.x, slope.y, up, 0.0) * (0.5 / (run * run + up * up).sqrt())
                        + Vec4::new(0.5, 0.5, 0.5, 1.0),
                );
            }
        }
        let sized = "a canvas is square and of a valid size";
        let rgba = |pixels: Vec<[u8; 4]>| Bitmap::rgba(side as u32, side as u32, pixels.into_flattened()).expect(sized);
        let grey = |pixels: Vec<u8>| Bitmap::grey(side as u32, side as u32, pixels).expect(sized);
        Maps::new(rgba(albedo))
            .with_normal(rgba(normals))
            .with_roughness(grey(roughness))
            .with_occlusion(grey(occlusion))
            .with_height(grey(relief))
    }

    /// About how much of the sky each pixel sees, judged by how far it lies below its surroundings.
    fn openness(&self, strength: f32) -> Vec<f32> {
        let (mut near, far) = (box_blur(&self.heights, self.side, NEAR), box_blur(&self.heights, self.side, FAR));
        let (near_scale, far_scale) =
            (0.7 * strength / self.pixel() / NEAR as f32, strength / self.pixel() / FAR as f32);
        for ((near, far), height) in near.iter_mut().zip(&far).zip(&self.heights) {
            *near = 1.0 / (1.0 + (*near - height).max(0.0) * near_scale + (far - height).max(0.0) * far_scale);
        }
        near
    }

    /// The opacity of the contact shadow at each pixel, or nothing if there is none.
    fn shadows(&self, finish: Finish) -> Vec<f32> {
        let Some((darkness, pixels)) = finish.shadow else { return Vec::new() };
        let coverage: Vec<f32> = self.texels.iter().map(|texel| texel.form.w).collect();
        let spread = box_blur(&box_blur(&coverage, self.side, pixels / 2), self.side, pixels / 2);
        spread.into_iter().map(|share| darkness * (2.0 * share).clamp(0.0, 1.0)).collect()
    }

    /// Rise over run along X and Y for one row.
    fn rises(&self, row: usize) -> Vec<Vec2> {
        let line = |row: usize| &self.heights[row % self.side * self.side..][..self.side];
        let wrapped = [&line(row)[self.side - 1..], line(row), &line(row)[..1]].concat();
        let (mut rises, per_metre) = (vec![Vec2::ZERO; self.side], 1.0 / self.pixel());
        let (left, here, right) = (&wrapped[..self.side], line(row), &wrapped[2..][..self.side]);
        let (above, below) = (line(row + self.side - 1), line(row + 1));
        for (i, rise) in rises.iter_mut().enumerate() {
            rise.x = own_rise(here[i] - left[i], right[i] - here[i]) * per_metre;
            rise.y = own_rise(here[i] - above[i], below[i] - here[i]) * per_metre;
        }
        rises
    }
}

/// Rounds 0..1 to 0..=`steps`. Adding 2²³ leaves the nearest whole number in a float's low bits, four at a time.
#[inline(always)]
fn rounded(values: Vec4, steps: u16) -> [usize; 4] {
    let sums = values.clamp(Vec4::ZERO, Vec4::ONE) * f32::from(steps) + 8_388_608.0;
    let low_bits = |sum: f32| usize::from(sum.to_bits() as u16);
    [low_bits(sums.x), low_bits(sums.y), low_bits(sums.z), low_bits(sums.w)]
}

#[inline(always)]
fn bytes(values: Vec4) -> [u8; 4] {
    let [a, b, c, d] = rounded(values, 255);
    [a as u8, b as u8, c as u8, d as u8]
}

/// Averages the rises on either side of a pixel, favouring the lesser: a stone's edge must not tilt the sand beside it.
#[inline(always)]
fn own_rise(before: f32, after: f32) -> f32 {
    let (for_before, for_after) = (after.abs() + 2e-4, before.abs() + 2e-4);
    (before * for_before + after * for_after) / (for_before + for_after)
}

/// The mean and the standard deviation, from a sample.
fn spread_of(values: &[f32]) -> (f32, f32) {
    let sample = || values.iter().step_by(37);
    let mean = sample().sum::<f32>() / sample().len() as f32;
    (mean, (sample().map(|value| math::powi(value - mean, 2)).sum::<f32>() / sample().len() as f32).sqrt().max(1e-6))
}

/// The mean over a square around each pixel, wrapping at the edges.
fn box_blur(values: &[f32], side: usize, radius: usize) -> Vec<f32> {
    let (mask, scale) = (side - 1, math::powi((2 * radius + 1) as f32, -2));
    let line = |row: usize| &values[(row & mask) * side..][..side];
    let mut columns = vec![0.0; side];
    for row in side - radius..=side + radius {
        columns.iter_mut().zip(line(row)).for_each(|(sum, value)| *sum += value);
    }
    let mut blurred = vec![0.0; values.len()];
    for (row, target) in blurred.chunks_mut(side).enumerate() {
        let mut sum: f32 = (side - radius..=side + radius).map(|column| columns[column & mask]).sum();
        for (column, pixel) in target.iter_mut().enumerate() {
            *pixel = sum * scale;
            sum += columns[(column + radius + 1) & mask] - columns[(column + side - radius) & mask];
        }
        let edges = line(row + radius + 1).iter().zip(line(row + side - radius));
        columns.iter_mut().zip(edges).for_each(|(sum, (entering, leaving))| *sum += entering - leaving);
    }
    blurred
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::super::Paint;
    use super::*;

    #[test]
    fn ground_that_rises_to_the_right_and_the_bottom_faces_left_and_up() {
        let canvas = Canvas::new(64, 1.0, |at| Paint::new(Vec3::ONE, 1.0, 0.5 * (at.x + at.y)));
        assert_eq!(canvas.finish(Finish::tiling(1.0)).others().next().unwrap().1.pixel(32, 32), [75, 180, 232, 255]);
    }

    #[test]
    fn a_pit_is_occluded_and_a_plain_is_not() {
        let pit = |at: Vec2| Paint::new(Vec3::ONE, 1.0, if at.distance(Vec2::splat(0.5)) < 0.03 { -0.1 } else { 0.0 });
        let maps = Canvas::new(64, 1.0, pit).finish(Finish::tiling(1.0));
        let (_, occlusion) = maps.others().find(|&(name, _)| name == "occlusion").unwrap();
        assert!(occlusion.pixel(32, 32)[0] < 128);
        assert_eq!(occlusion.pixel(2, 2)[0], 255);
    }
}

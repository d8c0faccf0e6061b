//! Turns a canvas into maps. Normals and occlusion come from its relief.

use glam::{Vec2, Vec3};

use super::Canvas;
use crate::bitmap::linear_to_srgb;
use crate::{Bitmap, Maps};

/// How the relief shows in the maps.
#[derive(Debug, Clone, Copy)]
pub(in crate::generate) struct Finish {
    /// How dark hollows are.
    pub(in crate::generate) occlusion: f32,
    /// How dark the ground is beside what stands on a clear canvas.
    pub(in crate::generate) contact_shadow: f32,
    /// Whether the top and bottom edges are left as drawn. If not, coverage fades out all round.
    pub(in crate::generate) tiles: bool,
}

impl Finish {
    pub(in crate::generate) const fn tiling(occlusion: f32) -> Self {
        Self { occlusion, contact_shadow: 0.0, tiles: true }
    }

    pub(in crate::generate) const fn decal(occlusion: f32, contact_shadow: f32) -> Self {
        Self { occlusion, contact_shadow, tiles: false }
    }
}

/// The radii, in pixels, over which a point is compared with the ground around it.
const SURROUNDINGS: [usize; 2] = [3, 14];
/// Steeper normals would turn black under a low sun, and average to nothing in the distance.
const STEEPEST: f32 = 1.7;
/// What shows of the ground in a contact shadow.
const SHADOW: Vec3 = Vec3::new(0.012, 0.011, 0.008);

impl Canvas {
    pub(in crate::generate) fn finish(&self, finish: Finish) -> Maps {
        let (side, count, per_metre) = (self.side, self.heights.len(), 1.0 / self.pixel());
        let [near, far] = SURROUNDINGS.map(|radius| box_blur(&self.heights, side, radius));
        let [near_scale, far_scale] = SURROUNDINGS.map(|radius| per_metre / radius as f32);
        let (mean, deviation) = spread_of(&self.heights);
        let (mut albedo, mut normals) = (vec![[0; 4]; count], vec![[0; 4]; count]);
        let [mut roughness, mut occlusion, mut relief] = [(); 3].map(|()| vec![0; count]);
        let byte = |value: f32| (value * 255.0 + 0.5) as u8;
        for row in 0..side as i32 {
            for column in 0..side as i32 {
                let index = self.index(column, row);
                let (texel, height) = (self.texels[index], self.heights[index]);
                let depth =
                    ((near[index] - height) * near_scale).max(0.0) * 0.7 + ((far[index] - height) * far_scale).max(0.0);
                let open = 1.0 / (1.0 + finish.occlusion * depth);

                // The shadow lies under whatever was painted.
                let shadow = (1.0 - texel.form.w) * (depth * finish.contact_shadow).min(0.8);
                let coverage = texel.form.w + shadow;
                let unmultiply = 1.0 / (coverage + 1e-6);
                // No renderer casts shadows at this scale, so some of the darkness goes into the albedo.
                let colour = (texel.finish.truncate() * (0.35 + 0.65 * open) + SHADOW * shadow) * unmultiply;
                let from_rim = column.min(row).min(side as i32 - 1 - column.max(row));
                let fade = if finish.tiles { 1.0 } else { ((from_rim - 3) as f32 / 12.0).clamp(0.0, 1.0) };
                let [r, g, b] = [colour.x, colour.y, colour.z];
                albedo[index] = [linear_to_srgb(r), linear_to_srgb(g), linear_to_srgb(b), byte(coverage * fade)];

                let rise = |x: i32, y: i32| {
                    let [before, after] = [self.index(column - x, row - y), self.index(column + x, row + y)];
                    own_rise(height - self.heights[before], self.heights[after] - height)
                };
                let measured = Vec2::new(rise(1, 0), rise(0, 1)) * per_metre;
                let slope = (Vec2::new(texel.form.x, texel.form.y) + measured * texel.form.z) * unmultiply;
                let slope = slope.clamp_length_max(STEEPEST);
                let normal = Vec3::new(-slope.x, slope.y, 1.0).normalize() * 0.5 + 0.5;
                normals[index] = [byte(normal.x), byte(normal.y), byte(normal.z), 255];

                roughness[index] = byte((texel.finish.w + shadow + 1e-6) * unmultiply);
                occlusion[index] = byte((texel.form.w * open + 0.3 * shadow + 1e-6) * unmultiply);
                relief[index] = byte(0.5 + (height - mean) * (0.18 / deviation));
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
}

/// Averages the rises on either side of a pixel, favouring the lesser: a stone's edge must not tilt the sand beside it.
#[inline]
fn own_rise(before: f32, after: f32) -> f32 {
    let (for_before, for_after) = (after.abs() + 2e-4, before.abs() + 2e-4);
    (before * for_before + after * for_after) / (for_before + for_after)
}

/// The mean and the standard deviation, from a sample.
fn spread_of(values: &[f32]) -> (f32, f32) {
    let sample = || values.iter().step_by(37);
    let mean = sample().sum::<f32>() / sample().len() as f32;
    (mean, (sample().map(|value| (value - mean).powi(2)).sum::<f32>() / sample().len() as f32).sqrt().max(1e-6))
}

/// The mean over a square around each pixel, wrapping at the edges.
fn box_blur(values: &[f32], side: usize, radius: usize) -> Vec<f32> {
    let (mask, scale) = (side - 1, ((2 * radius + 1) as f32).powi(-2));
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
    use super::super::Paint;
    use super::*;

    #[test]
    fn ground_that_rises_to_the_right_and_the_bottom_faces_left_and_up() {
        let canvas = Canvas::new(64, 1.0, |at| Paint::new(Vec3::ONE, 1.0, 0.5 * (at.x + at.y)));
        assert_eq!(canvas.finish(Finish::tiling(1.0)).normal.unwrap().pixel(32, 32), [75, 180, 232, 255]);
    }

    #[test]
    fn a_pit_is_occluded_and_a_plain_is_not() {
        let pit = |at: Vec2| Paint::new(Vec3::ONE, 1.0, if at.distance(Vec2::splat(0.5)) < 0.03 { -0.1 } else { 0.0 });
        let occlusion = Canvas::new(64, 1.0, pit).finish(Finish::tiling(1.0)).occlusion.unwrap();
        assert!(occlusion.pixel(32, 32)[0] < 128);
        assert_eq!(occlusion.pixel(2, 2)[0], 255);
    }
}

//! Maps in the form that the GPU samples.

use glam::Vec4;
use rayon::prelude::*;

use crate::bitmap::{Bitmap, linear_to_srgb, srgb_to_linear};
use crate::maps::Maps;

const DEFAULT_ROUGHNESS: u8 = 230;

/// What a set of maps is packed for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    /// It repeats, and carries its height beside the colour.
    Material,
    /// It ends at its edges, and carries its coverage beside the colour, premultiplied so that it filters cleanly.
    Decal,
}

/// Maps at one size, in the two RGBA layers that the GPU samples.
#[derive(Debug, Clone)]
pub struct Packed {
    /// sRGB albedo, then height or coverage.
    pub color: Vec<[u8; 4]>,
    /// Normal towards the right, normal towards the top, roughness, occlusion.
    pub detail: Vec<[u8; 4]>,
}

impl Maps {
    /// Resamples every map to `side` squared and interleaves them.
    #[doc(hidden)]
    pub fn pack(&self, side: u32, usage: Usage) -> Packed {
        let fill = |target: &mut [[u8; 4]], channel: usize, map: &Option<Bitmap>, absent: u8| {
            let target = target.iter_mut().map(|texel| &mut texel[channel]);
            match map {
                None => target.for_each(|to| *to = absent),
                Some(map) if map.size() == [side; 2] => {
                    target.zip(map.first_channel()).for_each(|(to, from)| *to = from)
                }
                Some(map) => target.zip(resample::<false>(map, side, usage)).for_each(|(to, from)| *to = from[0]),
            }
        };
        let mut color = resample::<true>(&self.albedo, side, usage);
        let mut detail = resample::<false>(self.normal.as_ref().unwrap_or(&Bitmap::solid([128; 4])), side, usage);
        fill(&mut detail, 2, &self.roughness, DEFAULT_ROUGHNESS);
        fill(&mut detail, 3, &self.occlusion, 255);
        if usage == Usage::Material {
            fill(&mut color, 3, &self.height, 128);
        }
        Packed { color, detail }
    }

    /// A decal's height map times its coverage, as mips from `side` squared down. With no height map that is white.
    #[doc(hidden)]
    pub fn pack_heights(&self, side: u32, color: &[[u8; 4]]) -> Vec<Vec<u8>> {
        let heights = resample::<false>(self.height.as_ref().unwrap_or(&Bitmap::solid([255; 4])), side, Usage::Decal);
        let covered = |(height, color): (&[u8; 4], &[u8; 4])| (u16::from(height[0]) * u16::from(color[3]) / 255) as u8;
        let mean = |four: [u8; 4]| ((four.into_iter().map(u16::from).sum::<u16>() + 2) / 4) as u8;
        let finest: Vec<u8> = heights.iter().zip(color).map(covered).collect();
        std::iter::successors(Some(finest), |finer| (finer.len() > 1).then(|| halve(finer, mean))).collect()
    }
}

impl Packed {
    /// The next mip of one whose side is a power of two, or `None` after the last. Colour is averaged in linear light.
    pub fn halved(&self) -> Option<Self> {
        let mean = |four: [[u8; 4]; 4], channel: usize| {
            ((four.iter().map(|texel| u16::from(texel[channel])).sum::<u16>() + 2) / 4) as u8
        };
        let light = |four: [[u8; 4]; 4], channel: usize| {
            linear_to_srgb(four.iter().map(|texel| srgb_to_linear(texel[channel])).sum::<f32>() / 4.0)
        };
        (self.color.len() > 1).then(|| Self {
            color: halve(&self.color, |four| [light(four, 0), light(four, 1), light(four, 2), mean(four, 3)]),
            detail: halve(&self.detail, |four| [mean(four, 0), mean(four, 1), mean(four, 2), mean(four, 3)]),
        })
    }
}

fn halve<T: Copy>(texels: &[T], merge: impl Fn([T; 4]) -> T) -> Vec<T> {
    let (side, mut halved) = (texels.len().isqrt(), Vec::with_capacity(texels.len() / 4));
    for (upper, lower) in texels.chunks_exact(2 * side).map(|two_rows| two_rows.split_at(side)) {
        let pairs = upper.as_chunks().0.iter().zip(lower.as_chunks().0);
        halved.extend(pairs.map(|(&[a, b], &[c, d])| merge([a, b, c, d])));
    }
    halved
}

/// Filters `map` to `side` squared. A colour is filtered in linear light, and a decal's comes out premultiplied.
fn resample<const IS_COLOR: bool>(map: &Bitmap, side: u32, usage: Usage) -> Vec<[u8; 4]> {
    let premultiplies = IS_COLOR && usage == Usage::Decal;
    let decode = |pixel @ [r, g, b, a]: [u8; 4]| match IS_COLOR {
        true => {
            Vec4::new(srgb_to_linear(r), srgb_to_linear(g), srgb_to_linear(b), 1.0)
                * if premultiplies { f32::from(a) / 255.0 } else { 1.0 }
        }
        false => Vec4::from_array(pixel.map(f32::from)),
    };
    let encode = |v: Vec4| match IS_COLOR {
        true => [linear_to_srgb(v.x), linear_to_srgb(v.y), linear_to_srgb(v.z), (v.w * 255.0 + 0.5) as u8],
        false => v.to_array().map(|channel| (channel + 0.5) as u8),
    };
    let convert = |pixel: [u8; 4]| match pixel[3] {
        0 if premultiplies => [0; 4],
        1..=254 if premultiplies => encode(decode(pixel)),
        _ => pixel,
    };
    if map.size() == [side; 2] {
        return map.map_pixels(convert);
    }
    let mut pixels = vec![convert(map.pixel(0, 0)); side as usize * side as usize];
    if map.size() == [1, 1] {
        return pixels;
    }
    let [columns, rows] = map.size().map(|length| filter_taps(length, side, usage));
    pixels.par_chunks_mut(side as usize).zip(&rows).for_each(|(line, row_taps)| {
        for (pixel, column_taps) in line.iter_mut().zip(&columns) {
            let mut sum = Vec4::ZERO;
            for &(row, row_weight) in row_taps {
                for &(column, weight) in column_taps {
                    sum += decode(map.pixel(column, row)) * (weight * row_weight);
                }
            }
            *pixel = encode(sum);
        }
    });
    pixels
}

/// For each of `to` pixels, the source pixels under it and their weights: linear when enlarging, by area otherwise.
fn filter_taps(from: u32, to: u32, usage: Usage) -> Vec<Vec<(u32, f32)>> {
    let ratio = f64::from(from) / f64::from(to);
    let width = ratio.max(1.0);
    let inside = |index: i64| match usage {
        Usage::Material => index.rem_euclid(from.into()) as u32,
        Usage::Decal => index.clamp(0, i64::from(from) - 1) as u32,
    };
    let taps = |pixel: u32| {
        let start = (f64::from(pixel) + 0.5) * ratio - width / 2.0;
        let overlap = |index: i64| ((start + width).min(index as f64 + 1.0) - start.max(index as f64)) / width;
        (start.floor() as i64..(start + width).ceil() as i64).map(|i| (inside(i), overlap(i) as f32)).collect()
    };
    (0..to).map(taps).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shrinking_averages_in_linear_light() {
        let checker = Bitmap::grey(2, 2, vec![0, 255, 255, 0]).unwrap();
        let packed = Maps::new(checker.clone()).with_roughness(checker).pack(1, Usage::Material);
        assert_eq!((packed.color[0], packed.detail[0]), ([188, 188, 188, 128], [128, 128, 128, 255]));
    }

    #[test]
    fn mips_average_their_own_four_texels_in_linear_light_down_to_one() {
        let stripes_at_top_left = (0..16).map(|index| if index == 0 || index == 4 { 255 } else { 0 }).collect();
        let picture = Bitmap::grey(4, 4, stripes_at_top_left).unwrap();
        let half = Maps::new(picture.clone()).with_roughness(picture).pack(4, Usage::Material).halved().unwrap();
        assert_eq!(half.color, [[188, 188, 188, 128], [0, 0, 0, 128], [0, 0, 0, 128], [0, 0, 0, 128]]);
        let last = half.halved().unwrap();
        assert_eq!(last.detail, [[128, 128, 32, 255]]);
        assert!(last.halved().is_none());
    }

    #[test]
    fn the_color_of_a_transparent_pixel_does_not_bleed() {
        let picture = Bitmap::rgba(2, 1, vec![255, 0, 0, 255, 0, 255, 0, 0]).unwrap();
        assert_eq!(Maps::new(picture).pack(1, Usage::Decal).color[0], [188, 0, 0, 128]);
    }
}

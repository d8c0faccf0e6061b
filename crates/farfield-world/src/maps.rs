use glam::Vec4;
use rayon::prelude::*;

use crate::bitmap::{Bitmap, linear_to_srgb, srgb_to_linear};

/// The pictures that describe a surface. They may differ in size.
#[derive(Debug, Clone, PartialEq)]
pub struct Maps {
    pub(crate) albedo: Bitmap,
    pub(crate) normal: Option<Bitmap>,
    pub(crate) roughness: Option<Bitmap>,
    pub(crate) occlusion: Option<Bitmap>,
    pub(crate) height: Option<Bitmap>,
}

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
    pub colour: Vec<[u8; 4]>,
    /// Normal towards the right, normal towards the top, roughness, occlusion.
    pub detail: Vec<[u8; 4]>,
}

const DEFAULT_ROUGHNESS: u8 = 230;

impl Maps {
    /// A rough, flat surface of this sRGB picture. On a decal or road its alpha is coverage.
    pub fn new(albedo: Bitmap) -> Self {
        Self { albedo, normal: None, roughness: None, occlusion: None, height: None }
    }

    /// A rough, flat surface of one sRGB colour.
    pub fn color([r, g, b]: [u8; 3]) -> Self {
        Self::new(Bitmap::solid([r, g, b, 255]))
    }

    /// Sets the normal map, in the OpenGL convention: red points right and green to the top of the picture.
    pub fn with_normal(self, map: Bitmap) -> Self {
        Self { normal: Some(map), ..self }
    }

    /// Sets perceptual roughness, read from the first channel.
    pub fn with_roughness(self, map: Bitmap) -> Self {
        Self { roughness: Some(map), ..self }
    }

    /// Sets ambient occlusion (white is open), read from the first channel.
    pub fn with_occlusion(self, map: Bitmap) -> Self {
        Self { occlusion: Some(map), ..self }
    }

    /// Sets the relief that decides which material shows where two meet, read from the first channel.
    pub fn with_height(self, map: Bitmap) -> Self {
        Self { height: Some(map), ..self }
    }

    /// The longest side among the maps.
    #[doc(hidden)]
    pub fn longest_side(&self) -> u32 {
        let optional = [&self.normal, &self.roughness, &self.occlusion, &self.height].into_iter().flatten();
        optional.chain([&self.albedo]).flat_map(Bitmap::size).max().unwrap_or(1)
    }

    /// Resamples every map to `side` squared and interleaves them.
    #[doc(hidden)]
    pub fn pack(&self, side: u32, usage: Usage) -> Packed {
        let data = |map: &Option<Bitmap>, absent: u8| {
            resample::<false>(map.as_ref().unwrap_or(&Bitmap::solid([absent; 4])), side, usage)
        };
        let mut colour = resample::<true>(&self.albedo, side, usage);
        let mut detail = data(&self.normal, 128);
        let copy_into = |target: &mut [[u8; 4]], channel: usize, source: Vec<[u8; 4]>| {
            target.iter_mut().zip(source).for_each(|(target, source)| target[channel] = source[0]);
        };
        copy_into(&mut detail, 2, data(&self.roughness, DEFAULT_ROUGHNESS));
        copy_into(&mut detail, 3, data(&self.occlusion, 255));
        if usage == Usage::Material {
            copy_into(&mut colour, 3, data(&self.height, 128));
        }
        Packed { colour, detail }
    }
}

/// Filters `map` to `side` squared. A colour is filtered in linear light, and a decal's comes out premultiplied.
fn resample<const IS_COLOUR: bool>(map: &Bitmap, side: u32, usage: Usage) -> Vec<[u8; 4]> {
    let premultiplies = IS_COLOUR && usage == Usage::Decal;
    let decode = |pixel @ [r, g, b, a]: [u8; 4]| match IS_COLOUR {
        true => {
            Vec4::new(srgb_to_linear(r), srgb_to_linear(g), srgb_to_linear(b), 1.0)
                * if premultiplies { f32::from(a) / 255.0 } else { 1.0 }
        }
        false => Vec4::from_array(pixel.map(f32::from)),
    };
    let encode = |v: Vec4| match IS_COLOUR {
        true => [linear_to_srgb(v.x), linear_to_srgb(v.y), linear_to_srgb(v.z), (v.w * 255.0 + 0.5) as u8],
        false => v.to_array().map(|channel| (channel + 0.5) as u8),
    };
    let convert = |pixel: [u8; 4]| if premultiplies && pixel[3] < 255 { encode(decode(pixel)) } else { pixel };
    let mut pixels = vec![convert(map.pixel(0, 0)); side as usize * side as usize];
    if map.size() == [1, 1] {
        return pixels;
    }
    if map.size() == [side; 2] {
        let lines = pixels.par_chunks_mut(side as usize).zip(0..side);
        lines.for_each(|(line, row)| {
            line.iter_mut().zip(0..).for_each(|(pixel, column)| *pixel = convert(map.pixel(column, row)))
        });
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
        assert_eq!((packed.colour[0], packed.detail[0]), ([188, 188, 188, 128], [128, 128, 128, 255]));
    }

    #[test]
    fn the_colour_of_a_transparent_pixel_does_not_bleed() {
        let picture = Bitmap::rgba(2, 1, vec![255, 0, 0, 255, 0, 255, 0, 0]).unwrap();
        assert_eq!(Maps::new(picture).pack(1, Usage::Decal).colour[0], [188, 0, 0, 128]);
    }
}

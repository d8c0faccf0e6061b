use std::fmt;
use std::sync::{Arc, LazyLock};

use crate::error::{WorldError, check_length, check_range};
use crate::limits;

/// An 8-bit picture in memory, grey or RGBA, top row first. Clones share their pixels.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bitmap {
    size: [u32; 2],
    channels: usize,
    bytes: Arc<Vec<u8>>,
}

impl Bitmap {
    /// A picture of four bytes a pixel. Alpha is not premultiplied.
    pub fn rgba(width: u32, height: u32, bytes: Vec<u8>) -> Result<Self, WorldError> {
        Self::with_channels([width, height], 4, bytes)
    }

    /// A picture of one byte a pixel.
    pub fn grey(width: u32, height: u32, bytes: Vec<u8>) -> Result<Self, WorldError> {
        Self::with_channels([width, height], 1, bytes)
    }

    /// A single RGBA pixel.
    pub fn solid(pixel: [u8; 4]) -> Self {
        Self { size: [1, 1], channels: 4, bytes: Arc::new(pixel.to_vec()) }
    }

    fn with_channels(size: [u32; 2], channels: usize, bytes: Vec<u8>) -> Result<Self, WorldError> {
        for side in size {
            check_range("a picture's side in pixels", side, 1.0, limits::BITMAP_SIDE.into())?;
        }
        check_length("a picture's length in bytes", bytes.len(), size[0] as usize * size[1] as usize * channels)?;
        Ok(Self { size, channels, bytes: Arc::new(bytes) })
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// One or four bytes a pixel.
    #[doc(hidden)]
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The RGBA pixel at a column and row, or the nearest one inside. A grey pixel is opaque.
    #[inline]
    pub fn pixel(&self, column: u32, row: u32) -> [u8; 4] {
        let index = row.min(self.size[1] - 1) as usize * self.size[0] as usize + column.min(self.size[0] - 1) as usize;
        match self.bytes[index * self.channels..] {
            [r, g, b, a, ..] if self.channels == 4 => [r, g, b, a],
            _ => [self.bytes[index], self.bytes[index], self.bytes[index], 255],
        }
    }

    pub(crate) fn first_channel(&self) -> impl Iterator<Item = u8> {
        self.bytes.iter().step_by(self.channels).copied()
    }

    /// Its first channel alone, so that maps which differ only in what is never read are equal.
    pub(crate) fn into_grey(self) -> Self {
        match self.channels {
            1 => self,
            _ => Self { size: self.size, channels: 1, bytes: Arc::new(self.first_channel().collect()) },
        }
    }

    /// Every pixel as RGBA, through `convert`.
    pub(crate) fn map_pixels(&self, convert: impl Fn([u8; 4]) -> [u8; 4]) -> Vec<[u8; 4]> {
        match self.channels {
            1 => self.bytes.iter().map(|&grey| convert([grey, grey, grey, 255])).collect(),
            _ => self.bytes.as_chunks().0.iter().copied().map(convert).collect(),
        }
    }
}

impl fmt::Debug for Bitmap {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Bitmap({} x {} x {})", self.size[0], self.size[1], self.channels)
    }
}

/// The same on every platform, since generated materials depend on it.
fn power(base: f32, exponent: f32) -> f32 {
    libm::pow(base.into(), exponent.into()) as f32
}

/// Decodes an sRGB byte.
#[inline]
pub fn srgb_to_linear(byte: u8) -> f32 {
    static TABLE: LazyLock<[f32; 256]> = LazyLock::new(|| {
        std::array::from_fn(|byte| {
            let value = byte as f32 / 255.0;
            if value <= 0.04045 { value / 12.92 } else { power((value + 0.055) / 1.055, 2.4) }
        })
    });
    TABLE[usize::from(byte)]
}

/// Encodes linear light as an sRGB byte, clamping to 0..1.
#[inline]
pub fn linear_to_srgb(linear: f32) -> u8 {
    const STEPS: usize = 16_383;
    static TABLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
        let encode = |v: f32| if v <= 0.003_130_8 { v * 12.92 } else { 1.055 * power(v, 1.0 / 2.4) - 0.055 };
        (0..=STEPS).map(|step| (encode(step as f32 / STEPS as f32) * 255.0).round() as u8).collect()
    });
    TABLE[((linear * STEPS as f32 + 0.5) as usize).min(STEPS)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_srgb_byte_survives_a_round_trip() {
        assert!((0..=255).all(|byte| linear_to_srgb(srgb_to_linear(byte)) == byte));
    }

    #[test]
    fn a_wrong_length_is_named() {
        let error = Bitmap::rgba(2, 2, vec![0; 15]).unwrap_err();
        assert_eq!(error.to_string(), "a picture's length in bytes is 15, but must be 16");
    }
}

//! Pixels read back from the GPU.

use anyhow::Result;
use image::ImageEncoder;
use image::codecs::png::PngEncoder;

/// An sRGB picture, top row first.
#[derive(Clone, PartialEq, Eq)]
pub struct Picture {
    /// Its width and height.
    pub size: [u32; 2],
    /// Red, green, blue and alpha of each pixel.
    pub pixels: Vec<[u8; 4]>,
}

impl Picture {
    /// The pixel in a column and row.
    pub fn at(&self, [x, y]: [u32; 2]) -> [u8; 4] {
        self.pixels[y as usize * self.size[0] as usize + x as usize]
    }

    /// It as a PNG file without alpha.
    pub fn to_png(&self) -> Result<Vec<u8>> {
        let rgb: Vec<u8> = self.pixels.iter().flat_map(|&[r, g, b, _]| [r, g, b]).collect();
        let mut png = Vec::new();
        PngEncoder::new(&mut png).write_image(&rgb, self.size[0], self.size[1], image::ExtendedColorType::Rgb8)?;
        Ok(png)
    }
}

impl std::fmt::Debug for Picture {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "Picture({}x{})", self.size[0], self.size[1])
    }
}

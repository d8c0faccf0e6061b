//! Encodes tiles and writes their files.
//!
//! `libjpeg-turbo-rs` takes 0.17 ms a tile, where `jpeg-encoder` takes 0.45 ms and `image` 1.7 ms. With those, a whole
//! cut of a 10,800 × 5,400 JPEG would take about 1.5 and 3.5 times the CPU time.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use libjpeg_turbo_rs::{PixelFormat, Subsampling};

use super::staging::Staging;
use crate::{Layout, PyramidError, TileFormat, TileId};

pub(super) struct TileWriter<'a> {
    pub(super) staging: &'a Staging,
    pub(super) layout: Layout,
    pub(super) format: TileFormat,
    pub(super) quality: u8,
    pub(super) channels: usize,
}

impl TileWriter<'_> {
    pub(super) fn create_folders(&self) -> Result<(), PyramidError> {
        let created = (0..self.layout.levels()).try_for_each(|level| fs::create_dir_all(self.folder(level)));
        created.map_err(|error| self.staging.failed(error))
    }

    /// Deep Zoom counts its levels from the coarsest.
    fn folder(&self, level: u32) -> PathBuf {
        self.staging.tiles().join((self.layout.levels() - 1 - level).to_string())
    }

    pub(super) fn write(&self, tile: TileId, pixels: &[u8]) -> Result<(), PyramidError> {
        let bytes = self.encode(tile, pixels).map_err(|error| self.staging.failed(error))?;
        let name = format!("{}_{}.{}", tile.column, tile.row, self.format.extension());
        fs::write(self.folder(tile.level).join(name), bytes).map_err(|error| self.staging.failed(error))
    }

    fn encode(&self, tile: TileId, pixels: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
        let rect = self.layout.tile_rect(tile);
        match self.format {
            TileFormat::Jpeg => {
                let (width, height, quality) = (rect.width as usize, rect.height as usize, self.quality);
                let chroma = if quality < 90 { Subsampling::S420 } else { Subsampling::S444 };
                Ok(libjpeg_turbo_rs::compress(pixels, width, height, PixelFormat::Rgb, quality, chroma)?)
            }
            TileFormat::Png => {
                let mut bytes = Vec::with_capacity(pixels.len() / 2);
                let mut encoder = png::Encoder::new(&mut bytes, rect.width, rect.height);
                encoder.set_color(if self.channels == 4 { png::ColorType::Rgba } else { png::ColorType::Rgb });
                encoder.set_compression(png::Compression::Fast);
                let mut writer = encoder.write_header()?;
                writer.write_image_data(pixels)?;
                writer.finish()?;
                Ok(bytes)
            }
        }
    }
}

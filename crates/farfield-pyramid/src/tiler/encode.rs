//! Encodes tiles and writes their files.

use std::error::Error;
use std::fs;
use std::path::PathBuf;

use libjpeg_turbo_rs::{PixelFormat, Subsampling};

use super::Tiler;
use super::staging::Staging;
use crate::{Layout, PyramidError, TileFormat, TileId};

pub(super) struct TileWriter<'a> {
    staging: &'a Staging,
    layout: Layout,
    settings: &'a Tiler,
    channels: usize,
    /// By level.
    folders: Vec<PathBuf>,
}

impl<'a> TileWriter<'a> {
    pub(super) fn new(
        staging: &'a Staging,
        layout: Layout,
        settings: &'a Tiler,
        channels: usize,
    ) -> Result<Self, PyramidError> {
        let folders: Vec<_> =
            (0..layout.levels()).rev().map(|number| staging.tiles().join(number.to_string())).collect();
        folders.iter().try_for_each(fs::create_dir_all).map_err(|error| staging.failed(error))?;
        Ok(Self { staging, layout, settings, channels, folders })
    }

    pub(super) fn write(&self, tile: TileId, pixels: &[u8]) -> Result<(), PyramidError> {
        let bytes = self.encode(tile, pixels).map_err(|error| self.staging.failed(error))?;
        let name = format!("{}_{}.{}", tile.column, tile.row, self.settings.format.extension());
        fs::write(self.folders[tile.level as usize].join(name), bytes).map_err(|error| self.staging.failed(error))
    }

    fn encode(&self, tile: TileId, pixels: &[u8]) -> Result<Vec<u8>, Box<dyn Error>> {
        let rect = self.layout.tile_rect(tile);
        match self.settings.format {
            TileFormat::Jpeg => {
                let (width, height, quality) = (rect.width as usize, rect.height as usize, self.settings.quality);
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

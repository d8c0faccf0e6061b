//! Cuts images into Deep Zoom pyramids.
//!
//! Bands of rows flow from the `mosaic` of source images down through the `levels`, each of which writes its tiles and
//! hands a band of half the size to the next. The `staging` folder takes the pyramid's place when all is written.

mod encode;
mod levels;
mod mosaic;
mod read;
mod staging;

use std::fmt::Display;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use crate::deep_zoom::descriptor::Descriptor;
use crate::streaming::{BORDER, PAGE_SIZE};
use crate::{ErrorKind, Layout, PyramidError, TileFormat};
use encode::TileWriter;
use levels::Level;
pub use mosaic::Mosaic;
use staging::Staging;

/// Rows read at a time, while the band before is being cut.
const BAND_ROWS: u32 = 256;

/// Cuts an image into a Deep Zoom pyramid, on all cores, filtering in linear light.
///
/// ```no_run
/// use std::ops::ControlFlow;
/// use farfield_pyramid::{Mosaic, Tiler};
///
/// let image = Mosaic::open(&["earth.png"], None)?;
/// Tiler::new().with_quality(90).cut(&image, "earth.dzi", |_rows| ControlFlow::Continue(()))?;
/// # Ok::<(), farfield_pyramid::PyramidError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tiler {
    format: TileFormat,
    quality: u8,
    tile_size: u32,
    overlap: u32,
}

impl Default for Tiler {
    fn default() -> Self {
        Self { format: TileFormat::Jpeg, quality: 85, tile_size: PAGE_SIZE, overlap: BORDER }
    }
}

impl Tiler {
    /// JPEG at quality 85, in tiles of 256 pixels with an overlap of 4, so that each tile is one of the renderer's pages.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the tiles' format. In JPEG, whatever is transparent is drawn over black.
    #[must_use]
    pub fn with_format(self, format: TileFormat) -> Self {
        Self { format, ..self }
    }

    /// Sets the JPEG quality, 1 to 100. From 90 up, colour is kept at full resolution.
    #[must_use]
    pub fn with_quality(self, quality: u8) -> Self {
        Self { quality, ..self }
    }

    /// Sets the pixels a side of a tile, without its overlap.
    #[must_use]
    pub fn with_tile_size(self, tile_size: u32) -> Self {
        Self { tile_size, ..self }
    }

    /// Sets the pixels that a tile repeats of each neighbour: less than the tile size.
    #[must_use]
    pub fn with_overlap(self, overlap: u32) -> Self {
        Self { overlap, ..self }
    }

    /// Writes `descriptor`, whose name must end in `.dzi`, and the folder of tiles beside it.
    ///
    /// `progress` is told how many rows of the image are done, and may stop the work. A pyramid that is already there
    /// is replaced only once the new one is complete; after an error it is as it was.
    pub fn cut(
        &self,
        image: &Mosaic,
        descriptor: impl AsRef<Path>,
        progress: impl FnMut(u32) -> ControlFlow<()>,
    ) -> Result<Layout, PyramidError> {
        let channels = if self.format == TileFormat::Png && image.has_alpha() { 4 } else { 3 };
        let mut reader = image.reader(channels);
        let read = |band: &mut Vec<u8>| reader.read(BAND_ROWS, band);
        self.cut_bands(image.size(), channels, &image.paths, read, descriptor.as_ref(), progress)
    }

    /// Like [`cut`](Self::cut), for an image of `size` (width, height) that `fill` gives from the top down.
    ///
    /// Each call must fill its buffer, which holds whole rows, with sRGB red, green and blue, a byte each. An error of
    /// its own ends the work, and comes back with its text as one of [`ErrorKind::Input`].
    pub fn cut_rows<E: Display>(
        &self,
        size: [u32; 2],
        mut fill: impl FnMut(&mut [u8]) -> Result<(), E> + Send,
        descriptor: impl AsRef<Path>,
        progress: impl FnMut(u32) -> ControlFlow<()>,
    ) -> Result<Layout, PyramidError> {
        let mut rows_left = size[1];
        let read = |band: &mut Vec<u8>| {
            let rows = rows_left.min(BAND_ROWS);
            rows_left -= rows;
            band.resize(rows as usize * size[0] as usize * 3, 0);
            if rows == 0 { Ok(()) } else { fill(band).map_err(PyramidError::passed_on) }
        };
        self.cut_bands(size, 3, &[], read, descriptor.as_ref(), progress)
    }

    /// `read` replaces a band with the next one.
    fn cut_bands(
        &self,
        size: [u32; 2],
        channels: usize,
        sources: &[PathBuf],
        mut read: impl FnMut(&mut Vec<u8>) -> Result<(), PyramidError> + Send,
        path: &Path,
        mut progress: impl FnMut(u32) -> ControlFlow<()>,
    ) -> Result<Layout, PyramidError> {
        let layout = Layout::new(size, self.tile_size).with_overlap(self.overlap);
        self.check(layout).map_err(|cause| PyramidError::input(path.display(), cause))?;
        let staging = Staging::begin(path, sources)?;

        let writer = TileWriter { staging: &staging, layout, format: self.format, quality: self.quality, channels };
        writer.create_folders()?;
        let mut levels: Vec<Level> = (0..layout.levels()).map(|level| Level::new(layout, level, channels)).collect();
        let (mut band, mut next_band) = (Vec::new(), Vec::new());
        let (height, mut rows_done) = (layout.size()[1], 0);
        read(&mut band)?;
        while rows_done < height {
            let (read, written) = rayon::join(|| read(&mut next_band), || levels::feed(&mut levels, &band, &writer));
            read.and(written)?;
            std::mem::swap(&mut band, &mut next_band);
            rows_done = (rows_done + BAND_ROWS).min(height);
            if progress(rows_done).is_break() {
                return Err(PyramidError::new(ErrorKind::Cancelled, path.display(), "stopped; nothing was changed"));
            }
        }
        let extension = self.format.extension().to_owned();
        staging.commit(&Descriptor { layout, format: self.format, extension }.to_xml())?;
        Ok(layout)
    }

    fn check(&self, layout: Layout) -> Result<(), String> {
        layout.check()?;
        if !(1..=100).contains(&self.quality) {
            return Err(format!("the quality is {}; give 1 to 100", self.quality));
        }
        if self.overlap >= self.tile_size {
            return Err(format!("the overlap is {}; give less than the tile size, {}", self.overlap, self.tile_size));
        }
        Ok(())
    }
}

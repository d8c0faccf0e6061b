//! Reads Deep Zoom pyramids: `name.dzi`, and tiles in `name_files/<level>/<column>_<row>.<format>`.

pub(crate) mod decode;
pub(crate) mod descriptor;
#[cfg(feature = "http")]
mod http;
mod shrink;
pub(crate) mod store;

use std::ffi::OsStr;
use std::time::{Duration, Instant};

use crate::error::Fault;
use crate::streaming::root_level;
use crate::{ErrorKind, Layout, PageSource, PixelRect, PyramidError, TileError, TileId, TileImage};
use decode::DecodeError;
use descriptor::Descriptor;
pub use descriptor::TileFormat;
use store::Store;

const DESCRIPTOR_BYTES: u64 = 1 << 20;
/// Coarser levels are made from the coarsest that exists, if that is no more pixels a side than this.
const LARGEST_SHRUNK_LEVEL: u32 = 16_384;
/// Opening tries again after each of these waits, unless it has already taken `OPENING_PATIENCE`.
const OPENING_WAITS: [Duration; 3] =
    [Duration::from_millis(50), Duration::from_millis(200), Duration::from_millis(600)];
const OPENING_PATIENCE: Duration = Duration::from_secs(3);

/// A Deep Zoom pyramid of JPEG or PNG tiles, in a folder or on a web server.
///
/// Any tile size and overlap will do. Edge tiles may be cropped or padded, and the smallest levels may be absent.
#[derive(Clone, Debug)]
pub struct DeepZoom {
    store: Store,
    descriptor: Descriptor,
    /// The number of the finest level's folder. Folders count down from it.
    finest_folder: u32,
    /// The coarsest level that is stored.
    coarsest: u32,
}

impl DeepZoom {
    /// Opens the `.dzi` file at a path or, with the `http` feature, at an `http` or `https` URL.
    ///
    /// This reads the descriptor and looks for a few tiles, so it waits for the disk or the server. A URL's query is
    /// sent with every tile too.
    pub fn open(location: impl AsRef<OsStr>) -> Result<Self, PyramidError> {
        let location = location.as_ref();
        let refuse = |cause: String| PyramidError::input(location.display(), cause);
        let store = Store::new(location).map_err(refuse)?;
        let bytes = persist(|| store.read(None, DESCRIPTOR_BYTES)).map_err(|fault| match fault {
            Fault::Missing(cause) => refuse(format!("{cause}; check the spelling")),
            Fault::Permanent(cause) => refuse(cause),
            Fault::Transient(cause) => {
                PyramidError::new(ErrorKind::System, location.display(), format!("{cause}; check that it is reachable"))
            }
        })?;
        let descriptor = Descriptor::parse(&bytes).map_err(refuse)?;
        let top = descriptor.layout.levels() - 1;
        let mut pyramid = Self { store, descriptor, finest_folder: top, coarsest: top };
        pyramid.find_levels().map_err(refuse)?;
        Ok(pyramid)
    }

    /// How the tiles are stored.
    pub fn format(&self) -> TileFormat {
        self.descriptor.format
    }

    /// Some tools leave out the smallest levels, and libvips then numbers the rest from 0.
    fn find_levels(&mut self) -> Result<(), String> {
        let layout = self.descriptor.layout;
        let top = self.finest_folder;
        let exists = |folder, [column, row]: [u32; 2]| match persist(|| {
            self.store.read(Some(&self.file_name(folder, column, row)), self.tile_bytes())
        }) {
            Ok(_) | Err(Fault::Permanent(_)) => Ok(true),
            Err(Fault::Missing(_)) => Ok(false),
            Err(transient) => Err(transient),
        };
        let search = || -> Result<Option<(u32, u32)>, Fault> {
            if !exists(top, [0, 0])? {
                let single_tile = (0..top).find(|&level| layout.tile_count(level) == [1, 1]).unwrap_or(top);
                // Only the finest level has this tile, whatever its folder is called.
                let last = layout.size().map(|side| side.saturating_sub(layout.overlap() + 1) / layout.tile_size());
                for folder in [single_tile, single_tile.saturating_sub(1), 0] {
                    if exists(folder, last)? && !exists(folder + 1, [0, 0])? {
                        return Ok(Some((folder, folder)));
                    }
                }
            }
            if exists(0, [0, 0])? {
                return Ok(Some((top, top)));
            }
            for level in (0..=u32::from(root_level(layout.size()))).rev() {
                if exists(top - level, [0, 0])? {
                    return Ok(Some((top, level)));
                }
            }
            Ok(None)
        };
        // If the server is in trouble, assume the usual: the tiles will report it.
        let found = search().unwrap_or(Some((top, top)));
        let example = self.store.locate(Some(&self.file_name(top, 0, 0)));
        (self.finest_folder, self.coarsest) =
            found.ok_or_else(|| format!("its tiles are missing, such as {example}; keep them beside the .dzi"))?;
        let [width, height] = layout.level_size(self.coarsest);
        if width.max(height) > LARGEST_SHRUNK_LEVEL {
            return Err(format!("its smallest level is {width} x {height} pixels; cut it again with all its levels"));
        }
        Ok(())
    }

    fn file_name(&self, folder: u32, column: u32, row: u32) -> String {
        format!("{folder}/{column}_{row}.{}", self.descriptor.extension)
    }

    /// The most pixels a side of a tile's file, allowing for padding.
    fn longest_side(&self) -> u32 {
        let layout = self.descriptor.layout;
        let padded = layout.tile_size().saturating_add(layout.overlap().saturating_mul(2));
        padded.min(Layout::MAX_TILE_SIZE).next_multiple_of(16)
    }

    /// Enough for 16-bit RGBA with no compression, and a colour profile.
    fn tile_bytes(&self) -> u64 {
        u64::from(self.longest_side()).pow(2) * 9 + (4 << 20)
    }

    /// The pixels in `wanted`, from the file of `tile`, which holds them all.
    fn read(&self, tile: TileId, wanted: PixelRect) -> Result<TileImage, Fault> {
        let bytes = self.store.read(Some(&self.tile_name(tile)), self.tile_bytes())?;
        let image = decode::decode(&bytes, self.longest_side()).map_err(|error| match error {
            DecodeError::CutOff if self.store.is_remote() => Fault::Transient("the reply was cut off".to_owned()),
            DecodeError::CutOff => Fault::Permanent("the file is cut off".to_owned()),
            DecodeError::Broken(cause) => Fault::Permanent(cause),
        })?;
        let (held, [width, height]) = (self.descriptor.layout.tile_rect(tile), image.size());
        if held == wanted && [width, height] == [held.width, held.height] {
            return Ok(image);
        }
        // Tools that round a level's size down make edge tiles a pixel short.
        if width + 1 < held.width || height + 1 < held.height {
            let expected = format!("{} x {}", held.width, held.height);
            return Err(Fault::Permanent(format!("it is {width} x {height} pixels, but should be {expected}")));
        }
        Ok(TileImage::from_fn([wanted.width, wanted.height], |x, y| {
            image.row((wanted.y - held.y + y).min(height - 1))[(wanted.x - held.x + x).min(width - 1) as usize]
        }))
    }

    fn tile_name(&self, tile: TileId) -> String {
        self.file_name(self.finest_folder - tile.level, tile.column, tile.row)
    }

    /// The tile before `tile` whose overlap holds all of it. Some tools do not write such a last column or row.
    fn stand_in(&self, tile: TileId) -> Option<TileId> {
        let layout = self.descriptor.layout;
        let [width, height] = layout.level_size(tile.level);
        let back = |index: u32, side: u32| {
            index - u32::from(index > 0 && side - index * layout.tile_size() <= layout.overlap())
        };
        Some(TileId::new(tile.level, back(tile.column, width), back(tile.row, height))).filter(|other| *other != tile)
    }
}

impl PageSource for DeepZoom {
    fn layout(&self) -> Layout {
        self.descriptor.layout
    }

    fn load(&self, tile: TileId) -> Result<TileImage, TileError> {
        if !self.layout().contains(tile) {
            return Err(TileError::permanent(format!("{} has no {tile}", self.name())));
        }
        if tile.level > self.coarsest {
            return shrink::shrink(self, tile, self.coarsest);
        }
        let rect = self.layout().tile_rect(tile);
        let (file, result) = match (self.read(tile, rect), self.stand_in(tile)) {
            (Err(Fault::Missing(_)), Some(other)) => (other, self.read(other, rect)),
            (result, _) => (tile, result),
        };
        result.map_err(|fault| {
            let place = self.store.locate(Some(&self.tile_name(file)));
            match fault {
                Fault::Missing(cause) | Fault::Permanent(cause) => TileError::permanent(format!("{place}: {cause}")),
                Fault::Transient(cause) => TileError::transient(format!("{place}: {cause}")),
            }
        })
    }

    fn name(&self) -> String {
        self.store.locate(None)
    }
}

/// Tries `read` a few times if it fails quickly and may yet work.
fn persist(read: impl Fn() -> Result<Vec<u8>, Fault>) -> Result<Vec<u8>, Fault> {
    let start = Instant::now();
    for wait in OPENING_WAITS {
        match read() {
            Err(Fault::Transient(_)) if start.elapsed() < OPENING_PATIENCE => std::thread::sleep(wait),
            result => return result,
        }
    }
    read()
}

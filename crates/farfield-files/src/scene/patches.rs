//! Sculpted heights and painted weights, stored as the blocks that differ from what the scene's sources give.
//!
//! A file is a signature (`FFHE` or `FFWE`), then little-endian `u32`s for the version and the grid's columns, rows and
//! layers, then one zlib stream. That holds, for each block of 32 x 32 cells (fewer at the edges), its index as a
//! `u32` and four bytes a cell: an `f32` height, or four weights. Blocks are numbered row by row, layer by layer.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::ops::Range;
use std::path::Path;

use farfield_model::internal::{Cells, Ungraded};
use farfield_model::{Area, SplatMap, World, limits};
use farfield_noise::mix;
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;

use crate::io::{Fault, LoadError, filled, open_file};

pub(super) const VERSION: u32 = 1;
const BLOCK: u32 = 32;

/// Layers of cells of four bytes.
pub(super) trait Patchable: Sync {
    const SIGNATURE: [u8; 4];
    /// The key that names its file, and those that give what the file patches.
    const KEYS: [&str; 2];
    fn shape(&self) -> Shape;
    fn cells(&self, layer: usize, row: u32, columns: Range<u32>) -> impl Iterator<Item = [u8; 4]>;
}

impl Patchable for Ungraded<'_> {
    const SIGNATURE: [u8; 4] = *b"FFHE";
    const KEYS: [&'static str; 2] = ["`height_edits`", "`heightmap` and `detail`"];

    fn shape(&self) -> Shape {
        Shape { size: self.size(), layers: 1 }
    }

    fn cells(&self, _: usize, row: u32, columns: Range<u32>) -> impl Iterator<Item = [u8; 4]> {
        self.row(row, columns).map(f32::to_le_bytes)
    }
}

impl Patchable for SplatMap {
    const SIGNATURE: [u8; 4] = *b"FFWE";
    const KEYS: [&str; 2] = ["`weight_edits`", "`splat`"];

    fn shape(&self) -> Shape {
        Shape { size: self.size(), layers: self.layers().len() as u32 }
    }

    fn cells(&self, layer: usize, row: u32, columns: Range<u32>) -> impl Iterator<Item = [u8; 4]> {
        columns.map(move |column| self.layer_at(layer, (row * self.size()[0] + column) as usize))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Shape {
    size: [u32; 2],
    layers: u32,
}

impl Shape {
    fn blocks(self) -> Range<u32> {
        0..self.size[0].div_ceil(BLOCK) * self.size[1].div_ceil(BLOCK) * self.layers
    }

    /// A block's layer and cells.
    fn block(self, index: u32) -> (usize, Cells) {
        let [across, down] = self.size.map(|side| side.div_ceil(BLOCK));
        let min = [index % across * BLOCK, index / across % down * BLOCK];
        let max = [0, 1].map(|axis| (min[axis] + BLOCK).min(self.size[axis]));
        ((index / (across * down)) as usize, Cells { min, max })
    }
}

fn cells_in(grid: &impl Patchable, block: u32) -> impl Iterator<Item = [u8; 4]> {
    let (layer, cells) = grid.shape().block(block);
    cells.rows().flat_map(move |row| grid.cells(layer, row, cells.columns()))
}

/// A hash of each block of a grid, which is a five-hundredth the size of a copy. A block of zeros hashes to 0.
pub(super) struct Fingerprints {
    shape: Shape,
    blocks: Vec<u64>,
}

impl Fingerprints {
    pub(super) fn of(grid: &impl Patchable) -> Self {
        let hash = |block| cells_in(grid, block).fold(0, |hash, cell| mix(hash ^ u64::from(u32::from_le_bytes(cell))));
        Self { shape: grid.shape(), blocks: grid.shape().blocks().into_par_iter().map(hash).collect() }
    }

    /// Whether a patch can turn the original into `grid`.
    pub(super) fn can_become(&self, grid: &impl Patchable) -> bool {
        self.shape.size == grid.shape().size && self.shape.layers <= grid.shape().layers
    }

    /// The patch that turns the original into `grid`, if they differ.
    pub(super) fn patch<G: Patchable>(&self, grid: &G) -> io::Result<Option<Vec<u8>>> {
        let now = Self::of(grid);
        if now.blocks == self.blocks {
            return Ok(None);
        }
        let header = [VERSION, now.shape.size[0], now.shape.size[1], now.shape.layers].map(u32::to_le_bytes);
        let mut stream = ZlibEncoder::new([&G::SIGNATURE, header.as_flattened()].concat(), Compression::fast());
        for (block, hash) in now.shape.blocks().zip(now.blocks) {
            if hash != self.blocks.get(block as usize).copied().unwrap_or(0) {
                stream.write_all(&block.to_le_bytes())?;
                stream.write_all(cells_in(grid, block).collect::<Vec<_>>().as_flattened())?;
            }
        }
        stream.finish().map(Some)
    }
}

pub(super) fn apply_heights(path: &Path, world: &mut World) -> Result<(), LoadError> {
    let (file, shape) = (open_file(path)?.0, world.ungraded_heights().shape());
    let applied = Patch::open::<Ungraded<'_>>(file, shape, 1).and_then(|patch| {
        patch.apply(|_, cells, values| {
            let corner = |at: [u32; 2]| world.heights().to_world(at.map(|cell| f64::from(cell) - 0.5));
            let (area, mut heights) = (Area::new(corner(cells.min), corner(cells.max)), values.iter());
            Ok(world.edit_heights(area, |_, old| heights.next().map_or(old, |&bytes| f32::from_le_bytes(bytes)))?)
        })
    });
    applied.map_err(|fault| fault.in_file(path))
}

pub(super) fn apply_weights(path: &Path, world: &mut World) -> Result<(), LoadError> {
    let file = open_file(path)?.0;
    let missing = || Fault("there are no weights for it to edit; restore `splat`, or remove `weight_edits`".into());
    let patched = world.splat().ok_or_else(missing).and_then(|splat| {
        let patch = Patch::open::<SplatMap>(file, splat.shape(), limits::MATERIALS as u32 / 4)?;
        let [width, height] = splat.size();
        let (had, pixels) = (splat.layers().len(), (width * height) as usize);
        let layers = (0..had.max(patch.shape.layers as usize)).map(|_| filled(pixels, [0; 4]));
        let mut layers = layers.collect::<Result<Vec<_>, _>>()?;
        for (index, layer) in layers[..had].iter_mut().enumerate() {
            layer.iter_mut().enumerate().for_each(|(pixel, weights)| *weights = splat.layer_at(index, pixel));
        }
        patch.apply(|layer, cells, values| {
            cells.iter().zip(values).for_each(|([x, y], &value)| layers[layer][(y * width + x) as usize] = value);
            Ok(())
        })?;
        Ok(SplatMap::new(width, height, layers)?.with_over_rules(splat.is_over_rules()))
    });
    patched.map(|splat| world.set_splat(Some(splat))).map_err(|fault| fault.in_file(path))
}

struct Patch<R> {
    shape: Shape,
    stream: BufReader<ZlibDecoder<R>>,
}

impl<R: Read> Patch<R> {
    fn open<G: Patchable>(mut source: R, original: Shape, most_layers: u32) -> Result<Self, Fault> {
        let [key, sources] = G::KEYS;
        let [signature, version, width, height, layers] = numbers(&mut source)?;
        check_header([signature, version], G::SIGNATURE, key)?;
        if [width, height] != original.size || layers > most_layers {
            let [now_width, now_height] = original.size;
            return Err(Fault(format!(
                "it edits a grid of {width} x {height}, but the terrain's is {now_width} x {now_height}; \
                 restore {sources}, or remove {key}"
            )));
        }
        Ok(Self { shape: Shape { size: original.size, layers }, stream: BufReader::new(ZlibDecoder::new(source)) })
    }

    /// Gives `write` each block's layer, cells and values.
    fn apply(mut self, mut write: impl FnMut(usize, Cells, &[[u8; 4]]) -> Result<(), Fault>) -> Result<(), Fault> {
        let mut unread = self.shape.blocks();
        while !self.stream.fill_buf()?.is_empty() {
            let [block] = numbers(&mut self.stream)?;
            if !unread.contains(&block) {
                return Err(Fault::damaged("a block is out of place"));
            }
            unread.start = block + 1;
            let (layer, cells) = self.shape.block(block);
            let mut values = vec![[0; 4]; (cells.size()[0] * cells.size()[1]) as usize];
            self.stream.read_exact(values.as_flattened_mut())?;
            write(layer, cells, &values)?;
        }
        Ok(())
    }
}

/// Checks the signature and the version with which every file of edits begins. `key` names the file in a scene.
pub(super) fn check_header([found, version]: [u32; 2], signature: [u8; 4], key: &str) -> Result<(), Fault> {
    if found != u32::from_le_bytes(signature) {
        return Err(Fault(format!("it is not such a file as saving a scene writes for {key}; remove that key")));
    }
    if version == VERSION { Ok(()) } else { Err(Fault("it was written by a later Farfield; update Farfield".into())) }
}

pub(super) fn numbers<const N: usize>(source: &mut impl Read) -> io::Result<[u32; N]> {
    let mut bytes = [[0; 4]; N];
    source.read_exact(bytes.as_flattened_mut())?;
    Ok(bytes.map(u32::from_le_bytes))
}

//! Sculpted heights, stored as the blocks of samples that differ from the heightmap.
//!
//! The file is `FFHE`, then little-endian `u32`s for the version and the grid's columns and rows, then one zlib stream.
//! That holds, for each block of 32 x 32 samples (fewer at the edges), its index as a `u32` and its `f32` heights.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;
use rayon::prelude::*;

use crate::area::Cells;
use crate::import::{self, Fault, LoadError};
use crate::scatter::mix;
use crate::{Area, Heightfield, World};

const SIGNATURE: [u8; 4] = *b"FFHE";
const VERSION: u32 = 1;
const BLOCK: u32 = 32;

/// A hash of each block of a heightfield, which is a five-hundredth the size of a copy.
pub(super) struct Fingerprints {
    size: [u32; 2],
    world_size: [f64; 2],
    blocks: Vec<u64>,
}

impl Fingerprints {
    pub(super) fn of(heights: &Heightfield) -> Self {
        let hash = |index| samples_in(heights, index).fold(0, |hash, sample| mix(hash ^ u64::from(sample.to_bits())));
        let blocks = (0..block_count(heights.size())).into_par_iter().map(hash).collect();
        Self { size: heights.size(), world_size: heights.world_size(), blocks }
    }

    pub(super) fn has_shape_of(&self, heights: &Heightfield) -> bool {
        (self.size, self.world_size) == (heights.size(), heights.world_size())
    }

    /// A file of the blocks in which `heights` differs, if there are any.
    pub(super) fn encode_changes(&self, heights: &Heightfield) -> io::Result<Option<Vec<u8>>> {
        let now = Self::of(heights).blocks;
        if now == self.blocks {
            return Ok(None);
        }
        let header = [SIGNATURE, VERSION.to_le_bytes(), self.size[0].to_le_bytes(), self.size[1].to_le_bytes()];
        let mut stream = ZlibEncoder::new(header.concat(), Compression::fast());
        for index in (0..now.len() as u32).filter(|&index| now[index as usize] != self.blocks[index as usize]) {
            stream.write_all(&index.to_le_bytes())?;
            stream.write_all(&samples_in(heights, index).flat_map(f32::to_le_bytes).collect::<Vec<u8>>())?;
        }
        stream.finish().map(Some)
    }
}

fn block_count(size: [u32; 2]) -> u32 {
    size[0].div_ceil(BLOCK) * size[1].div_ceil(BLOCK)
}

fn block(size: [u32; 2], index: u32) -> Cells {
    let across = size[0].div_ceil(BLOCK);
    let min = [index % across * BLOCK, index / across * BLOCK];
    Cells { min, max: [0, 1].map(|axis| (min[axis] + BLOCK).min(size[axis])) }
}

fn samples_in(heights: &Heightfield, index: u32) -> impl Iterator<Item = f32> {
    let (cells, width) = (block(heights.size(), index), heights.size()[0] as usize);
    let columns = cells.min[0] as usize..cells.max[0] as usize;
    cells.rows().flat_map(move |row| &heights.samples()[row as usize * width..][columns.clone()]).copied()
}

/// Applies a file of edits.
pub(super) fn apply(path: &Path, world: &mut World) -> Result<(), LoadError> {
    apply_from(import::open(path)?.0, world).map_err(|fault| fault.in_file(path))
}

fn apply_from(mut source: impl Read, world: &mut World) -> Result<(), Fault> {
    fn word(source: &mut impl Read) -> io::Result<u32> {
        let mut bytes = [0; 4];
        source.read_exact(&mut bytes).map(|()| u32::from_le_bytes(bytes))
    }
    if word(&mut source)?.to_le_bytes() != SIGNATURE {
        return Err(Fault("it holds no height edits; `height_edits` names a file that saving a scene wrote".into()));
    }
    if word(&mut source)? != VERSION {
        return Err(Fault("it was written by a later Farfield; update Farfield".to_owned()));
    }
    let (found, size) = ([word(&mut source)?, word(&mut source)?], world.heights().size());
    if found != size {
        return Err(Fault(format!(
            "it edits a grid of {} x {} samples, but the terrain has {} x {}; \
             restore `heightmap` and `detail`, or remove `height_edits`",
            found[0], found[1], size[0], size[1]
        )));
    }
    let mut stream = BufReader::new(ZlibDecoder::new(source));
    let mut unread = 0..block_count(size);
    while !stream.fill_buf()?.is_empty() {
        let index = word(&mut stream)?;
        if !unread.contains(&index) {
            return Err(Fault::damaged("a block is out of place"));
        }
        unread.start = index + 1;
        let cells = block(size, index);
        let samples = cells.iter().map(|_| word(&mut stream).map(f32::from_bits)).collect::<Result<Vec<_>, _>>()?;
        let corner = |at: [u32; 2]| world.heights().to_world(at.map(|cell| f64::from(cell) - 0.5));
        let mut samples = samples.into_iter();
        world.edit_heights(Area::new(corner(cells.min), corner(cells.max)), |_, old| samples.next().unwrap_or(old))?;
    }
    if unread.start == 0 { Err(Fault::damaged("it has no blocks")) } else { Ok(()) }
}

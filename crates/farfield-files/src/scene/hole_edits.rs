//! The file of what brushes have cut and filled, and of a mask that was set in code.
//!
//! It is the signature `FFHO`, a version and one zlib stream. Numbers are little-endian, of 32 bits. The stream holds:
//!
//! - The mask's width and height, which are 0 if the scene's own stays, and the number of blocks.
//! - A bit for each pixel of the mask, row by row and from the lowest bit up, in whole numbers.
//! - For each block in order, its signed row and column and then its samples.

use std::collections::BTreeMap;
use std::io::{self, BufReader, Read, Write};
use std::path::Path;
use std::sync::Arc;

use farfield_model::internal::HoleBlock;
use farfield_model::{Area, HoleMask, Holes, limits};
use flate2::Compression;
use flate2::read::ZlibDecoder;
use flate2::write::ZlibEncoder;

use super::patches::{VERSION, check_header, numbers};
use crate::io::{Fault, LoadError, filled, open_file, reserve};

const SIGNATURE: [u8; 4] = *b"FFHO";

/// The file, unless there is nothing to put in it.
pub(super) fn write(holes: &Holes, with_mask: bool) -> io::Result<Option<Vec<u8>>> {
    let mask = holes.mask().filter(|_| with_mask);
    if mask.is_none() && holes.blocks().is_empty() {
        return Ok(None);
    }
    let ([width, height], words) = mask.map_or(([0; 2], &[][..]), |mask| (mask.size(), mask.words()));
    let counts = [width, height, holes.blocks().len() as u32];
    let mut stream = ZlibEncoder::new([SIGNATURE, VERSION.to_le_bytes()].concat(), Compression::fast());
    stream.write_all(&counts.iter().chain(words).flat_map(|number| number.to_le_bytes()).collect::<Vec<u8>>())?;
    for (key, block) in holes.blocks() {
        stream.write_all(key.map(i32::to_le_bytes).as_flattened())?;
        stream.write_all(block.samples.as_flattened())?;
    }
    stream.finish().map(Some)
}

/// What a file makes of the `masked` holes of a world over `area`.
pub(super) fn read(path: &Path, masked: Holes, area: Area) -> Result<Holes, LoadError> {
    decode(open_file(path)?.0, masked, area).map_err(|fault| fault.in_file(path))
}

fn decode(mut file: impl Read, masked: Holes, area: Area) -> Result<Holes, Fault> {
    check_header(numbers(&mut file)?, SIGNATURE, "`hole_edits`")?;
    let mut stream = BufReader::new(ZlibDecoder::new(file));
    let [width, height, count] = numbers(&mut stream)?;
    if width.max(height) > limits::HOLE_MASK_SIDE || count as usize > limits::HOLE_BLOCKS {
        return Err(Fault::damaged("it claims more holes than a world can have"));
    }
    let holes = if [width, height] == [0; 2] { masked } else { read_mask(&mut stream, width, height)?.into() };

    let (mut blocks, mut last) = (BTreeMap::new(), None);
    for _ in 0..count {
        let key = numbers(&mut stream)?.map(u32::cast_signed);
        if last.replace(key) >= Some(key) {
            return Err(Fault::damaged("a block is out of place"));
        }
        let mut block = HoleBlock { samples: [[0; 2]; _] };
        stream.read_exact(block.samples.as_flattened_mut())?;
        // The world may have been made smaller since.
        if HoleBlock::area(key).touches(&area) {
            blocks.insert(key, Arc::new(block));
        }
    }
    // The checksum is compared only at the end.
    if stream.read(&mut [0])? > 0 {
        return Err(Fault::damaged("it goes on after its last block"));
    }
    Ok(holes.with_blocks(blocks)?)
}

fn read_mask(stream: &mut impl Read, width: u32, height: u32) -> Result<HoleMask, Fault> {
    let count = width as usize * height as usize;
    let mut bits = filled(count.div_ceil(32) * 4, 0u8)?;
    stream.read_exact(&mut bits)?;
    let mut pixels = reserve(count)?;
    pixels.extend((0..count).map(|index| (bits[index / 8] >> (index % 8) & 1) * 255));
    Ok(HoleMask::new(width, height, &pixels)?)
}

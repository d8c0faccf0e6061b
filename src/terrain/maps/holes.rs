//! The world's holes in one buffer, as `terrain/holes.glsl` reads them. A stroke uploads only the blocks that it changed,
//! and their table.

use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;
use farfield_world::internal::HoleBlock;
use farfield_world::{Heightfield, HoleMask};
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::gpu::{Access, Binding, Buffer, Gpu, Location, Recording};
use crate::shader_interface::*;

const BLOCK_WORDS: usize = size_of::<HoleBlock>().div_ceil(4);

pub(crate) struct Holes {
    buffer: Buffer,
    /// The one that the buffer was made for.
    mask: Option<Arc<HoleMask>>,
    /// The blocks that it has room for: a power of two. The table has twice as many slots.
    capacity: usize,
    /// Each block that it holds, and the word at which it does.
    held: FxHashMap<[i32; 2], (Arc<HoleBlock>, usize)>,
    free: Vec<usize>,
    is_new: bool,
    pub(super) is_outdated: bool,
}

/// With no mask, one pixel that is no hole.
fn mask_of(ground: &Heightfield) -> ([u32; 2], &[u32]) {
    ground.holes().mask().map_or(([1, 1], &[0]), |mask| (mask.size(), mask.words()))
}

fn table_start(ground: &Heightfield) -> usize {
    FF_HOLES_MASK as usize + mask_of(ground).1.len()
}

impl Holes {
    pub(super) fn new(gpu: &Arc<Gpu>, ground: &Heightfield) -> Result<Self> {
        let capacity = ground.holes().blocks().len().next_power_of_two();
        let first_block = table_start(ground) + 4 * capacity;
        let (words, usage) = (first_block + capacity * BLOCK_WORDS, Usage::STORAGE_BUFFER | Usage::TRANSFER_DST);
        Ok(Self {
            buffer: Buffer::new(gpu, "holes", 4 * words as u64, usage, Location::Device)?,
            mask: ground.holes().shared_mask().cloned(),
            capacity,
            held: FxHashMap::default(),
            free: (first_block..words).step_by(BLOCK_WORDS).collect(),
            is_new: true,
            is_outdated: true,
        })
    }

    pub(crate) fn binding(&self) -> Binding {
        Binding::Buffer(self.buffer.whole())
    }

    pub(super) fn update(&mut self, recording: &mut Recording<'_>, ground: &Heightfield) -> Result<()> {
        if !self.is_outdated {
            return Ok(());
        }
        let (mask, blocks) = (ground.holes().shared_mask(), ground.holes().blocks());
        if mask.map(Arc::as_ptr) != self.mask.as_ref().map(Arc::as_ptr)
            || blocks.len().next_power_of_two() != self.capacity
        {
            let new = Self::new(recording.gpu(), ground)?;
            recording.frame.retire(std::mem::replace(self, new));
        }
        self.is_outdated = false;
        let (buffer, table) = (&self.buffer, table_start(ground));
        recording.commands.prepare(&[], &[(buffer, Access::CopyTo)]);
        let mut write = |word: usize, bytes: &[u8]| {
            let staged = recording.upload(bytes)?.range(bytes.len() as u64);
            recording.commands.copy_buffer(staged, buffer, 4 * word as u64);
            Result::Ok(())
        };
        if std::mem::take(&mut self.is_new) {
            let (mut header, (size, words)) = ([0; FF_HOLES_MASK as usize], mask_of(ground));
            let world_size = ground.world_size().map(|metres| (metres as f32).to_bits());
            header[FF_HOLES_WORLD_SIZE as usize..][..2].copy_from_slice(&world_size);
            header[FF_HOLES_MASK_SIZE as usize..][..2].copy_from_slice(&size);
            header[FF_HOLES_TABLE as usize] = table as u32;
            header[FF_HOLES_LAST_SLOT as usize] = 2 * self.capacity as u32 - 1;
            write(0, bytemuck::cast_slice(&header))?;
            write(header.len(), bytemuck::cast_slice(words))?;
        }

        let is_gone = |key: &[i32; 2], (held, _): &mut (Arc<HoleBlock>, usize)| {
            blocks.get(key).is_none_or(|block| !Arc::ptr_eq(block, held))
        };
        self.free.extend(self.held.extract_if(is_gone).map(|(_, (_, word))| word));
        for (&key, block) in blocks {
            if !self.held.contains_key(&key)
                && let Some(word) = self.free.pop()
            {
                write(word, block.samples.as_flattened())?;
                self.held.insert(key, (block.clone(), word));
            }
        }

        let mut slots = vec![[0u32; 2]; 2 * self.capacity];
        for (&[row, column], &(_, word)) in &self.held {
            let key = (row as u32) << 16 | column as u32 & 0xffff;
            let tried = ((key.wrapping_mul(FF_COVERAGE_HASH) >> 15) as usize..).map(|slot| slot % (2 * self.capacity));
            if let Some(slot) = tried.take(slots.len()).find(|&slot| slots[slot][1] == 0) {
                slots[slot] = [key, word as u32];
            }
        }
        write(table, bytemuck::cast_slice(&slots))?;
        recording.commands.prepare(&[], &[(buffer, Access::ShaderRead)]);
        Ok(())
    }
}

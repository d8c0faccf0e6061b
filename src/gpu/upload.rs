use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;

use super::{Buffer, Gpu, Location, Slice};
use crate::error::Result;

const CHUNK_BYTES: u64 = 1 << 20;
/// No device may demand more of a buffer offset.
const ALIGNMENT: u64 = 256;

/// Host-visible memory that lasts one frame: uniforms, lists and staging.
#[derive(Default)]
pub(super) struct Uploads {
    chunks: Vec<Chunk>,
}

struct Chunk {
    buffer: Buffer,
    taken: u64,
}

impl Uploads {
    /// Starts again, and lets go of what a burst needed and the last frame did not.
    pub(super) fn reset(&mut self) {
        self.chunks.retain_mut(|Chunk { buffer, taken }| std::mem::take(taken) > 0 && buffer.size() == CHUNK_BYTES);
    }

    /// Space for `bytes` bytes. The slice is never empty, since a descriptor cannot be.
    pub(super) fn reserve(&mut self, gpu: &Arc<Gpu>, bytes: usize) -> Result<(Slice, &mut [u8])> {
        let range = (bytes as u64).max(ALIGNMENT);
        let index = match self.chunks.iter().position(|Chunk { buffer, taken }| taken + range <= buffer.size()) {
            Some(index) => index,
            None => {
                let usage = Usage::UNIFORM_BUFFER | Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC;
                let buffer = Buffer::new(gpu, "uploads", range.max(CHUNK_BYTES), usage, Location::Upload)?;
                self.chunks.push(Chunk { buffer, taken: 0 });
                self.chunks.len() - 1
            }
        };
        let Chunk { buffer, taken } = &mut self.chunks[index];
        let offset = std::mem::replace(taken, (*taken + range).next_multiple_of(ALIGNMENT));
        Ok((Slice { buffer: buffer.raw(), offset, range }, &mut buffer.mapped()[offset as usize..][..bytes]))
    }
}

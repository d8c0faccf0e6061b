use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;
use farfield_paging::bits::REQUEST_AHEAD;
use farfield_paging::{Feedback, INDIRECTION_ORDER, PageId, Request};

use crate::error::Result;
use crate::gpu::{Access, Buffer, Commands, Gpu, Location};
use crate::layout::*;

const HEADER_WORDS: usize = FF_REQUESTS_LIST as usize;
/// One bit for each texel of each mip of the indirection texture: has this page been requested in this frame?
const STATUS_BYTES: u64 = (4u64 << (2 * INDIRECTION_ORDER)).div_ceil(3 * 32) * 4;

/// The buffers that fragment shaders request pages through.
pub(crate) struct Requests {
    pub(crate) statuses: Buffer,
    pub(crate) list: Buffer,
    pub(crate) capacity: u32,
    is_clear: bool,
}

impl Requests {
    pub(super) fn new(gpu: &Arc<Gpu>, capacity: u32) -> Result<Self> {
        let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let list_bytes = 4 * HEADER_WORDS as u64 + 8 * u64::from(capacity);
        Ok(Self {
            statuses: Buffer::new(gpu, "page statuses", STATUS_BYTES, usage, Location::Device)?,
            list: Buffer::new(gpu, "page requests", list_bytes, usage, Location::Device)?,
            capacity,
            is_clear: false,
        })
    }

    /// Makes them ready for their first request.
    pub(crate) fn clear_once(&mut self, commands: Commands<'_>) {
        if !std::mem::replace(&mut self.is_clear, true) {
            self.clear(commands);
        }
    }

    /// Without this each page would be reported once and never again.
    fn clear(&self, commands: Commands<'_>) {
        commands.prepare(&[], &[(&self.statuses, Access::CopyTo), (&self.list, Access::CopyTo)]);
        commands.zero(&self.statuses, STATUS_BYTES);
        commands.zero(&self.list, 4 * HEADER_WORDS as u64);
        commands.prepare(&[], &self.for_shaders());
    }

    pub(super) fn for_shaders(&self) -> [(&Buffer, Access); 2] {
        [(&self.statuses, Access::FragmentAtomics), (&self.list, Access::FragmentAtomics)]
    }

    /// Sends the requests made so far to `readback`, and starts a new list.
    pub(super) fn collect(&self, commands: Commands<'_>, readback: &mut Readback, replaces: bool, bias: u8) {
        commands.prepare(&[], &[(&self.list, Access::CopyFrom), (&readback.buffer, Access::CopyTo)]);
        commands.copy_buffer(self.list.whole(), &readback.buffer, 0);
        commands.prepare(&[], &[(&readback.buffer, Access::HostRead)]);
        readback.feedback = Some(Feedback { replaces, bias, overflowed: false });
        self.clear(commands);
    }
}

/// One frame's copy of the request list. It is read when that frame's turn comes round again, so nothing ever waits.
pub(super) struct Readback {
    buffer: Buffer,
    feedback: Option<Feedback>,
}

impl Readback {
    pub(super) fn new(gpu: &Arc<Gpu>, requests: &Requests) -> Result<Self> {
        let buffer =
            Buffer::new(gpu, "request readback", requests.list.size(), Usage::TRANSFER_DST, Location::Readback)?;
        Ok(Self { buffer, feedback: None })
    }

    /// The finished frame's requests, if it made any.
    pub(super) fn take(&mut self) -> Option<(Feedback, Vec<Request>)> {
        let feedback = self.feedback.take()?;
        let (header, list) = bytemuck::cast_slice::<u8, u32>(self.buffer.mapped()).split_at(HEADER_WORDS);
        let (count, coverage) = (header[FF_REQUESTS_COUNT as usize] as usize, &header[FF_REQUESTS_COVERAGE as usize..]);
        let list = list.as_chunks::<2>().0;
        let request = |&[first, second]: &[u32; 2]| {
            let (is_ahead, first) = (first & REQUEST_AHEAD != 0, first & !REQUEST_AHEAD);
            let hash = first.wrapping_mul(FF_COVERAGE_HASH).wrapping_add(second).wrapping_mul(FF_COVERAGE_HASH);
            let pixels = coverage[(hash >> (32 - FF_COVERAGE_ORDER)) as usize];
            Request { page: PageId::unpack([first, second]), pixels, is_ahead }
        };
        // If the list got as far as the predictions, nothing that is needed was lost.
        let overflowed = count > list.len() && !list.last().is_some_and(|last| request(last).is_ahead);
        Some((Feedback { overflowed, ..feedback }, list.iter().take(count).map(request).collect()))
    }
}

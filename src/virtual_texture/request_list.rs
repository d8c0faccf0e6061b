use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;
use farfield_paging::bits::REQUEST_AHEAD;
use farfield_paging::{Feedback, PageId, Request};

use crate::error::Result;
use crate::gpu::{Access, Buffer, Commands, Gpu, Location};
use crate::shader_interface::*;

/// What comes back to the CPU: all but the statuses.
const FIRST_READ: u64 = 4 * FF_REQUESTS_COUNT as u64;
const HEADER_WORDS: usize = (FF_REQUESTS_LIST - FF_REQUESTS_COUNT) as usize;

/// The buffer that fragment shaders request pages through.
pub(super) struct RequestList {
    pub(super) buffer: Buffer,
    pub(super) capacity: u32,
    is_clear: bool,
}

impl RequestList {
    pub(super) fn new(gpu: &Arc<Gpu>, capacity: u32) -> Result<Self> {
        let usage = Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let bytes = 4 * u64::from(FF_REQUESTS_LIST + 2 * capacity);
        Ok(Self {
            buffer: Buffer::new(gpu, "page requests", bytes, usage, Location::Device)?,
            capacity,
            is_clear: false,
        })
    }

    /// Makes it ready for its first request.
    pub(super) fn clear_once(&mut self, commands: Commands<'_>) {
        if !std::mem::replace(&mut self.is_clear, true) {
            self.clear(commands);
        }
    }

    /// Without this each page would be reported once and never again.
    fn clear(&self, commands: Commands<'_>) {
        commands.prepare(&[], &[(&self.buffer, Access::CopyTo)]);
        commands.zero(&self.buffer, 4 * u64::from(FF_REQUESTS_LIST));
        commands.prepare(&[], &[(&self.buffer, Access::FragmentAtomics)]);
    }

    /// Sends the requests made so far to `readback`, and starts a new list.
    pub(super) fn collect(&self, commands: Commands<'_>, readback: &mut Readback, replaces: bool, bias: u8) {
        commands.prepare(&[], &[(&self.buffer, Access::CopyFrom), (&readback.buffer, Access::CopyTo)]);
        commands.copy_buffer(self.buffer.whole().offset(FIRST_READ), &readback.buffer, 0);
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
    pub(super) fn new(gpu: &Arc<Gpu>, list: &RequestList) -> Result<Self> {
        let buffer = Buffer::new(
            gpu,
            "request readback",
            list.buffer.size() - FIRST_READ,
            Usage::TRANSFER_DST,
            Location::Readback,
        )?;
        Ok(Self { buffer, feedback: None })
    }

    /// The finished frame's requests, if it made any.
    pub(super) fn take(&mut self) -> Option<(Feedback, Vec<Request>)> {
        let feedback = self.feedback.take()?;
        let (header, list) = bytemuck::cast_slice::<u8, u32>(self.buffer.mapped()).split_at(HEADER_WORDS);
        let (count, coverage) = (header[0] as usize, &header[(FF_REQUESTS_COVERAGE - FF_REQUESTS_COUNT) as usize..]);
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

//! Brings counts that the GPU made back to the CPU, when their frame has finished.

use ash::vk::BufferUsageFlags as Usage;
use bytemuck::Pod;

use super::{Access, Buffer, Location, Recording};
use crate::error::Result;

#[derive(Default)]
struct InFlight {
    buffer: Option<Buffer>,
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct Tally {
    frames: Vec<InFlight>,
}

impl Tally {
    /// Begins a frame that will add at most `room` bytes. Returns what the frame that last had this slot added.
    pub(crate) fn begin<T: Pod>(&mut self, recording: &Recording<'_>, room: usize) -> Result<Vec<T>> {
        self.frames.resize_with(self.frames.len().max(recording.frame.slot + 1), InFlight::default);
        let InFlight { buffer, bytes } = &mut self.frames[recording.frame.slot];
        let read = buffer.as_mut().map_or(&[][..], |buffer| &buffer.mapped()[..std::mem::take(bytes)]);
        let items = read.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect();
        let room = if room > 0 { room.next_multiple_of(1 << 14) } else { 0 };
        if buffer.as_ref().map_or(0, Buffer::size) < room as u64 {
            *buffer =
                Some(Buffer::new(recording.gpu(), "tally", room as u64, Usage::TRANSFER_DST, Location::Readback)?);
        }
        Ok(items)
    }

    /// Adds `count` bytes from each of some places in `from`.
    pub(crate) fn add(
        &mut self,
        recording: &Recording<'_>,
        from: &Buffer,
        places: impl IntoIterator<Item = u64>,
        count: usize,
    ) {
        if let InFlight { buffer: Some(tally), bytes } = &mut self.frames[recording.frame.slot] {
            recording.commands.prepare(&[], &[(from, Access::CopyFrom), (tally, Access::CopyTo)]);
            for place in places {
                recording.commands.copy_buffer(from.whole().offset(place).range(count as u64), tally, *bytes as u64);
                *bytes += count;
            }
            recording.commands.prepare(&[], &[(tally, Access::HostRead)]);
        }
    }
}

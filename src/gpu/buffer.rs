use std::cell::Cell;
use std::sync::Arc;

use ash::vk;

use super::memory::Memory;
use super::{Access, Gpu, Location, Owned};
use crate::error::{Error, Result};

/// A range of a buffer.
pub(crate) type Slice = vk::DescriptorBufferInfo;

pub(crate) struct Buffer {
    handle: Owned<vk::Buffer>,
    memory: Memory,
    size: u64,
    pub(super) access: Cell<Access>,
}

impl Buffer {
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        name: &str,
        size: u64,
        usage: vk::BufferUsageFlags,
        location: Location,
    ) -> Result<Self> {
        let info = vk::BufferCreateInfo::default().size(size).usage(usage);
        // SAFETY: the description is complete, and no caller asks for an empty buffer.
        let handle = gpu.own(name, unsafe { gpu.device.create_buffer(&info, None) })?;
        // SAFETY: the buffer was just made on this device.
        let mut requirements = unsafe { gpu.device.get_buffer_memory_requirements(handle.raw()) };
        // So that the mapping can be read as words.
        requirements.alignment = requirements.alignment.max(16);
        let memory = Memory::new(gpu, name, requirements, location, true)?;
        let (block, offset) = memory.place();
        // SAFETY: the allocator met the buffer's requirements, and it is not yet bound.
        unsafe { gpu.device.bind_buffer_memory(handle.raw(), block, offset) }
            .map_err(Error::trying_to("bind memory"))?;
        Ok(Self { handle, memory, size, access: Cell::new(Access::Unused) })
    }

    pub(crate) fn raw(&self) -> vk::Buffer {
        self.handle.raw()
    }

    pub(crate) fn size(&self) -> u64 {
        self.size
    }

    pub(crate) fn whole(&self) -> Slice {
        Slice { buffer: self.raw(), offset: 0, range: self.size }
    }

    /// The contents of an upload or readback buffer that no unfinished frame uses.
    pub(crate) fn mapped(&mut self) -> &mut [u8] {
        let Some(start) = self.memory.mapped() else { return &mut [] };
        // SAFETY: the allocator keeps `size` coherent bytes mapped there, and `&mut self` makes this their only slice.
        unsafe { std::slice::from_raw_parts_mut(start, self.size as usize) }
    }
}

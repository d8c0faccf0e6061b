//! Images to draw into, and buffers to read them back through.

use std::ffi::CStr;
use std::sync::PoisonError;

use anyhow::{Context, Result};
use ash::vk::{self, ImageUsageFlags as ImageUsage};
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use crate::device::{Gpu, Owned};
use crate::error::bad_input;
use crate::rendering::{Attachment, DEPTH_FORMAT, extent};
use crate::samples::Samples;

/// A 2D attachment and its memory. Dropping it waits for the device.
pub struct Image {
    attachment: Attachment,
    _image: Owned<vk::Image>,
    _memory: Memory,
}

impl Image {
    /// A colour image that can also be copied from and sampled.
    pub fn new(gpu: &Gpu, name: &CStr, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        let usage = ImageUsage::COLOR_ATTACHMENT | ImageUsage::TRANSFER_SRC | ImageUsage::SAMPLED;
        Self::create(gpu, name, format, size, Samples::ONE, usage)
    }

    /// One that is never stored: of depth if `format` is [`DEPTH_FORMAT`]. The device must have these `samples`.
    pub(crate) fn transient(
        gpu: &Gpu,
        name: &CStr,
        format: vk::Format,
        size: [u32; 2],
        samples: Samples,
    ) -> Result<Self> {
        let usage = match format {
            DEPTH_FORMAT => ImageUsage::DEPTH_STENCIL_ATTACHMENT,
            _ => ImageUsage::COLOR_ATTACHMENT,
        };
        Self::create(gpu, name, format, size, samples, usage | ImageUsage::TRANSIENT_ATTACHMENT)
    }

    fn create(
        gpu: &Gpu,
        name: &CStr,
        format: vk::Format,
        size: [u32; 2],
        samples: Samples,
        usage: ImageUsage,
    ) -> Result<Self> {
        let limits = &gpu.adapter().properties.limits;
        let limit = limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        if size.iter().any(|side| !(1..=limit).contains(side)) {
            let ([width, height], device) = (size, &gpu.adapter().name);
            return Err(bad_input(format!("{device} cannot draw {width}x{height}: keep each side from 1 to {limit}")));
        }
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent(size).into())
            .mip_levels(1)
            .array_layers(1)
            .samples(samples.flag())
            .usage(usage);
        let device = gpu.device();
        // SAFETY: the size is within the limits, and the fields drop in the order view, image, memory.
        unsafe {
            let raw = device.create_image(&info, None).with_context(|| format!("cannot create {name:?}"))?;
            let image = gpu.own(name, raw, ash::Device::destroy_image);
            let memory = Memory::new(gpu, name, device.get_image_memory_requirements(raw), MemoryLocation::GpuOnly)?;
            device.bind_image_memory(raw, memory.allocation.memory(), memory.allocation.offset())?;
            Ok(Self { attachment: Attachment::new(gpu, name, raw, format, size)?, _image: image, _memory: memory })
        }
    }

    /// Its handles, format and size.
    pub fn attachment(&self) -> &Attachment {
        &self.attachment
    }
}

/// Host memory that an image is copied into. Dropping it waits for the device.
pub(crate) struct Readback {
    buffer: Owned<vk::Buffer>,
    length: usize,
    memory: Memory,
}

impl Readback {
    /// Room for `length` bytes.
    pub(crate) fn new(gpu: &Gpu, length: usize) -> Result<Self> {
        let (device, name) = (gpu.device(), c"host readback");
        let info = vk::BufferCreateInfo::default().size(length as u64).usage(vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: the description is complete, and the buffer is dropped before its memory.
        unsafe {
            let buffer = gpu.own(name, device.create_buffer(&info, None)?, ash::Device::destroy_buffer);
            let requirements = device.get_buffer_memory_requirements(buffer.raw());
            // This location is always coherent, so reading needs no invalidation.
            let memory = Memory::new(gpu, name, requirements, MemoryLocation::GpuToCpu)?;
            device.bind_buffer_memory(buffer.raw(), memory.allocation.memory(), memory.allocation.offset())?;
            Ok(Self { buffer, length, memory })
        }
    }

    /// Records a copy of `source`, made visible to the host.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering. `source` is a colour image that fits, left as `Usage::COPY`.
    pub(crate) unsafe fn copy_from(&self, cmd: vk::CommandBuffer, source: &Attachment) {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layers.layer_count(1))
            .image_extent(extent(source.size).into());
        let to_host = [vk::MemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::COPY)
            .src_access_mask(vk::AccessFlags2::TRANSFER_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::HOST)
            .dst_access_mask(vk::AccessFlags2::HOST_READ)];
        let (device, layout) = (self.memory.gpu.device(), vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: the caller's promise.
        unsafe {
            device.cmd_copy_image_to_buffer(cmd, source.image, layout, self.buffer.raw(), &[region]);
            device.cmd_pipeline_barrier2(cmd, &vk::DependencyInfo::default().memory_barriers(&to_host));
        }
    }

    /// What the last finished copy left.
    pub(crate) fn bytes(&self) -> Result<&[u8]> {
        Ok(&self.memory.allocation.mapped_slice().context("the readback buffer is not mapped")?[..self.length])
    }
}

struct Memory {
    gpu: Gpu,
    allocation: Allocation,
}

impl Memory {
    fn new(gpu: &Gpu, name: &CStr, requirements: vk::MemoryRequirements, location: MemoryLocation) -> Result<Self> {
        let description = AllocationCreateDesc {
            name: &name.to_string_lossy(),
            requirements,
            location,
            linear: location != MemoryLocation::GpuOnly,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        };
        let allocation = gpu.allocator().lock().unwrap_or_else(PoisonError::into_inner).allocate(&description);
        let advice = || format!("no memory for {name:?} ({} MB); try a smaller size", requirements.size >> 20);
        Ok(Self { gpu: gpu.clone(), allocation: allocation.with_context(advice)? })
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        let mut allocator = self.gpu.allocator().lock().unwrap_or_else(PoisonError::into_inner);
        // It fails only for memory of another allocator.
        let _ = allocator.free(std::mem::take(&mut self.allocation));
    }
}

//! Images to draw into, and buffers to read them back through.

use std::ffi::CStr;
use std::sync::PoisonError;

use anyhow::{Context, Result};
use ash::vk;
use gpu_allocator::MemoryLocation;
use gpu_allocator::vulkan::{Allocation, AllocationCreateDesc, AllocationScheme};

use super::rendering::subresources;
use super::{Attachment, DEPTH_FORMAT, Gpu, extent};
use crate::error::bad_input;

/// A 2D attachment and its memory. Dropping it waits for the device.
pub struct Image {
    gpu: Gpu,
    attachment: Attachment,
    memory: Allocation,
}

impl Image {
    /// A colour image that can also be copied from and sampled, or a depth image if `format` is [`DEPTH_FORMAT`].
    pub fn new(gpu: &Gpu, name: &CStr, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        let limits = &gpu.adapter().properties.limits;
        let limit = limits.max_image_dimension2_d.min(limits.max_framebuffer_width).min(limits.max_framebuffer_height);
        if size.iter().any(|side| !(1..=limit).contains(side)) {
            let ([width, height], device) = (size, &gpu.adapter().name);
            return Err(bad_input(format!("{device} cannot draw {width}x{height}: keep each side from 1 to {limit}")));
        }
        let usage = match format {
            DEPTH_FORMAT => vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT,
            _ => {
                vk::ImageUsageFlags::COLOR_ATTACHMENT | vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::SAMPLED
            }
        };
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent(size).into())
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        let device = gpu.device();
        // SAFETY: the size is within the limits, and `this` frees whatever was made if a later step fails.
        unsafe {
            let image = device.create_image(&info, None).with_context(|| format!("cannot create {name:?}"))?;
            let attachment = Attachment { image, view: vk::ImageView::null(), format, size };
            let mut this = Self { gpu: gpu.clone(), attachment, memory: Allocation::default() };
            this.memory = gpu.allocate(name, device.get_image_memory_requirements(image), MemoryLocation::GpuOnly)?;
            device.bind_image_memory(image, this.memory.memory(), this.memory.offset())?;
            this.attachment = Attachment::new(gpu, name, image, format, size)?;
            Ok(this)
        }
    }

    /// Its handles, format and size.
    pub fn attachment(&self) -> &Attachment {
        &self.attachment
    }
}

impl Drop for Image {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        // SAFETY: nothing that is running uses them, and null handles are ignored.
        unsafe {
            self.gpu.device().destroy_image_view(self.attachment.view, None);
            self.gpu.device().destroy_image(self.attachment.image, None);
        }
        self.gpu.free(&mut self.memory);
    }
}

/// Host memory that an image is copied into. Dropping it waits for the device.
pub struct Readback {
    gpu: Gpu,
    buffer: vk::Buffer,
    length: usize,
    memory: Allocation,
}

impl Readback {
    /// Room for `length` bytes.
    pub fn new(gpu: &Gpu, length: usize) -> Result<Self> {
        let (device, name) = (gpu.device(), c"host readback");
        let info = vk::BufferCreateInfo::default().size(length as u64).usage(vk::BufferUsageFlags::TRANSFER_DST);
        // SAFETY: the description is complete, and `this` frees whatever was made if a later step fails.
        unsafe {
            let buffer = device.create_buffer(&info, None)?;
            let mut this = Self { gpu: gpu.clone(), buffer, length, memory: Allocation::default() };
            // This location is always coherent, so reading needs no invalidation.
            this.memory =
                gpu.allocate(name, device.get_buffer_memory_requirements(buffer), MemoryLocation::GpuToCpu)?;
            device.bind_buffer_memory(buffer, this.memory.memory(), this.memory.offset())?;
            gpu.name(buffer, name);
            Ok(this)
        }
    }

    /// Records a copy of `source`, made visible to the host.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded, and `source` is a colour image that fits and is ready for [`super::Use::COPY`].
    pub unsafe fn copy_from(&self, cmd: vk::CommandBuffer, source: &Attachment) {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(subresources(source.format).aspect_mask);
        let region = vk::BufferImageCopy::default()
            .image_subresource(layers.layer_count(1))
            .image_extent(extent(source.size).into());
        let to_host = [vk::MemoryBarrier2::default()
            .src_stage_mask(vk::PipelineStageFlags2::COPY)
            .src_access_mask(vk::AccessFlags2::TRANSFER_WRITE)
            .dst_stage_mask(vk::PipelineStageFlags2::HOST)
            .dst_access_mask(vk::AccessFlags2::HOST_READ)];
        let (device, layout) = (self.gpu.device(), vk::ImageLayout::TRANSFER_SRC_OPTIMAL);
        // SAFETY: the caller's promise.
        unsafe {
            device.cmd_copy_image_to_buffer(cmd, source.image, layout, self.buffer, &[region]);
            device.cmd_pipeline_barrier2(cmd, &vk::DependencyInfo::default().memory_barriers(&to_host));
        }
    }

    /// What the last finished copy left.
    pub fn bytes(&self) -> Result<&[u8]> {
        Ok(&self.memory.mapped_slice().context("the readback buffer is not mapped")?[..self.length])
    }
}

impl Drop for Readback {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        // SAFETY: nothing that is running uses it.
        unsafe { self.gpu.device().destroy_buffer(self.buffer, None) };
        self.gpu.free(&mut self.memory);
    }
}

impl Gpu {
    fn allocate(
        &self,
        name: &CStr,
        requirements: vk::MemoryRequirements,
        location: MemoryLocation,
    ) -> Result<Allocation> {
        let description = AllocationCreateDesc {
            name: &name.to_string_lossy(),
            requirements,
            location,
            linear: location != MemoryLocation::GpuOnly,
            allocation_scheme: AllocationScheme::GpuAllocatorManaged,
        };
        let allocation = self.allocator().lock().unwrap_or_else(PoisonError::into_inner).allocate(&description);
        allocation
            .with_context(|| format!("no memory for {name:?} ({} MB); try a smaller size", requirements.size >> 20))
    }

    fn free(&self, memory: &mut Allocation) {
        // It fails only for memory of another allocator; a null allocation is ignored.
        let _ = self.allocator().lock().unwrap_or_else(PoisonError::into_inner).free(std::mem::take(memory));
    }
}

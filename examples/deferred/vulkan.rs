//! The device, and the plain objects that the engine makes on it.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use farfield::DeviceSupport;
use gpu_allocator::MemoryLocation;

use super::Result;
use super::memory::Memory;

pub(super) const DEPTH: vk::Format = vk::Format::D32_SFLOAT;

type Undo = Box<dyn FnOnce(&ash::Device)>;

/// A device whose objects all last as long as it does.
pub(super) struct Gpu {
    pub(super) device: ash::Device,
    pub(super) physical_device: vk::PhysicalDevice,
    pub(super) queue_family: u32,
    pub(super) support: DeviceSupport,
    pub(super) memory: ManuallyDrop<Memory>,
    undo: RefCell<Vec<Undo>>,
}

/// An attachment that can also be sampled and copied.
#[derive(Clone, Copy)]
pub(super) struct Image {
    pub(super) handle: vk::Image,
    pub(super) view: vk::ImageView,
    pub(super) extent: vk::Extent2D,
    range: vk::ImageSubresourceRange,
}

/// One side of a barrier.
pub(super) type Use = (Stage, Access, Layout);

pub(super) const SAMPLED: Use = (Stage::FRAGMENT_SHADER, Access::SHADER_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
pub(super) const COPIED: Use = (Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);

impl Image {
    fn as_attachment(&self) -> Use {
        if self.range.aspect_mask == vk::ImageAspectFlags::COLOR {
            return (Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_WRITE, Layout::COLOR_ATTACHMENT_OPTIMAL);
        }
        let access = Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
        (Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS, access, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL)
    }

    fn barrier(&self, from: Use, to: Use) -> vk::ImageMemoryBarrier2<'static> {
        let barrier = vk::ImageMemoryBarrier2::default().image(self.handle).subresource_range(self.range);
        let barrier = barrier.src_stage_mask(from.0).src_access_mask(from.1).old_layout(from.2);
        barrier.dst_stage_mask(to.0).dst_access_mask(to.1).new_layout(to.2)
    }
}

impl Gpu {
    pub(super) unsafe fn new(instance: &ash::Instance) -> Result<Self> {
        let (physical_device, support) = (instance.enumerate_physical_devices()?.into_iter())
            .map(|candidate| (candidate, DeviceSupport::query(instance, candidate)))
            .find(|(_, support)| support.missing().is_empty())
            .ok_or("no Vulkan 1.3 device can run Farfield; update the graphics driver")?;
        let queue_family = (instance.get_physical_device_queue_family_properties(physical_device).iter())
            .position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE))
            .ok_or("the device has no graphics queue")? as u32;
        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
        // An engine would add its own features to these.
        let (features, mut features_13) = (support.features(), support.features_13());
        // A device that offers the portability subset, as MoltenVK does, must have it enabled.
        let (subset, offered) =
            (ash::khr::portability_subset::NAME, instance.enumerate_device_extension_properties(physical_device)?);
        let is_offered = offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(subset));
        let extensions = Vec::from_iter(is_offered.then_some(subset.as_ptr()));
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features);
        let device = instance.create_device(physical_device, &info.push_next(&mut features_13), None)?;
        let memory = ManuallyDrop::new(Memory::new(instance, physical_device, &device)?);
        Ok(Self { device, physical_device, queue_family, support, memory, undo: RefCell::default() })
    }

    /// Has a new object destroyed with the device.
    pub(super) unsafe fn keep<T: Copy + 'static>(
        &self,
        handle: T,
        destroy: unsafe fn(&ash::Device, T, Option<&vk::AllocationCallbacks<'_>>),
    ) -> T {
        self.undo.borrow_mut().push(Box::new(move |device| destroy(device, handle, None)));
        handle
    }

    fn keep_memory(&self, allocation: farfield::Allocation) {
        let memory = Memory::clone(&self.memory);
        // At the bottom of the stack, so that it outlasts the object that is bound to it.
        self.undo.borrow_mut().insert(0, Box::new(move |_| memory.give_back(&allocation)));
    }

    pub(super) unsafe fn image(&self, name: &str, format: vk::Format, [width, height]: [u32; 2]) -> Result<Image> {
        use vk::{ImageAspectFlags as Aspect, ImageUsageFlags as Usage};
        let (aspect, usage) = match format {
            DEPTH => (Aspect::DEPTH, Usage::DEPTH_STENCIL_ATTACHMENT),
            _ => (Aspect::COLOR, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC),
        };
        let (device, extent) = (&self.device, vk::Extent2D { width, height });
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(extent.into())
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage | Usage::SAMPLED);
        let handle = self.keep(device.create_image(&info, None)?, ash::Device::destroy_image);
        let needs = device.get_image_memory_requirements(handle);
        let (allocation, _) = self.memory.take(name, needs, MemoryLocation::GpuOnly, false)?;
        device.bind_image_memory(handle, allocation.memory(), allocation.offset())?;
        self.keep_memory(allocation);
        let range = vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1);
        let info =
            vk::ImageViewCreateInfo::default().image(handle).view_type(vk::ImageViewType::TYPE_2D).format(format);
        let view = device.create_image_view(&info.subresource_range(range), None)?;
        Ok(Image { handle, view: self.keep(view, ash::Device::destroy_image_view), extent, range })
    }

    /// A buffer in coherent host memory, and where it is mapped.
    pub(super) unsafe fn buffer(
        &self,
        name: &str,
        bytes: usize,
        usage: vk::BufferUsageFlags,
    ) -> Result<(vk::Buffer, *mut u8)> {
        let is_read_back = usage == vk::BufferUsageFlags::TRANSFER_DST;
        let location = if is_read_back { MemoryLocation::GpuToCpu } else { MemoryLocation::CpuToGpu };
        let info = vk::BufferCreateInfo::default().size(bytes as u64).usage(usage);
        let buffer = self.keep(self.device.create_buffer(&info, None)?, ash::Device::destroy_buffer);
        let (allocation, mapped) =
            self.memory.take(name, self.device.get_buffer_memory_requirements(buffer), location, true)?;
        self.device.bind_buffer_memory(buffer, allocation.memory(), allocation.offset())?;
        self.keep_memory(allocation);
        Ok((buffer, mapped))
    }

    /// Clears the attachments, has `draw` record into them, and leaves them ready for `next`, as the last frame did.
    pub(super) unsafe fn pass(
        &self,
        commands: vk::CommandBuffer,
        colors: &[Image],
        depth: Option<(Image, f32)>,
        next: Use,
        draw: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let images: Vec<Image> = colors.iter().copied().chain(depth.map(|(image, _)| image)).collect();
        let barriers = |barrier: &dyn Fn(&Image) -> vk::ImageMemoryBarrier2<'static>| {
            let barriers: Vec<_> = images.iter().map(barrier).collect();
            self.device
                .cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().image_memory_barriers(&barriers));
        };
        let cleared = |image: &Image| {
            let info =
                vk::RenderingAttachmentInfo::default().image_view(image.view).image_layout(image.as_attachment().2);
            info.load_op(vk::AttachmentLoadOp::CLEAR).store_op(vk::AttachmentStoreOp::STORE)
        };
        let colors: Vec<_> = colors.iter().map(cleared).collect();
        let depth = depth.map(|(image, far)| {
            cleared(&image)
                .clear_value(vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth: far, stencil: 0 } })
        });
        let info =
            vk::RenderingInfo::default().render_area(images[0].extent.into()).layer_count(1).color_attachments(&colors);

        barriers(&|image| image.barrier((next.0, Access::NONE, Layout::UNDEFINED), image.as_attachment()));
        self.device.cmd_begin_rendering(commands, &depth.iter().fold(info, |info, depth| info.depth_attachment(depth)));
        draw()?;
        self.device.cmd_end_rendering(commands);
        barriers(&|image| image.barrier(image.as_attachment(), next));
        Ok(())
    }

    /// Copies an image that is ready for [`COPIED`] to where the CPU can read it.
    pub(super) unsafe fn read_back(&self, commands: vk::CommandBuffer, image: Image, buffer: vk::Buffer) {
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(image.range.aspect_mask).layer_count(1);
        let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(image.extent.into());
        self.device.cmd_copy_image_to_buffer(commands, image.handle, COPIED.2, buffer, &[region]);
        let to_host = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::COPY)
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_stage_mask(Stage::HOST)
            .dst_access_mask(Access::HOST_READ)];
        self.device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().memory_barriers(&to_host));
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        self.undo.take().into_iter().rev().for_each(|undo| undo(&self.device));
        // SAFETY: the engine has waited for the device and dropped the renderer, so nothing else uses either.
        unsafe {
            ManuallyDrop::drop(&mut self.memory);
            self.device.destroy_device(None);
        }
    }
}

//! Attachments of any kind, drawn to by dynamic rendering or a render pass, and read back.

use ash::vk::{self, AccessFlags2 as Access, Format, ImageAspectFlags as Aspect};
use ash::vk::{
    ImageLayout as Layout, ImageUsageFlags as Usage, PipelineStageFlags2 as Stage, SampleCountFlags as Samples,
};
use bytemuck::Pod;
use farfield::{Allocation, Target};
use farfield_host::{Gpu, Picture, extent, whole};

use crate::ledger::Ledger;

pub(crate) const SRGB: Format = Format::R8G8B8A8_SRGB;
pub(crate) const UNORM: Format = Format::R8G8B8A8_UNORM;
pub(crate) const FLOAT: Format = Format::R32G32B32A32_SFLOAT;
pub(crate) const DEPTH: Format = Format::D32_SFLOAT;
pub(crate) const DEPTH_STENCIL: Format = Format::D32_SFLOAT_S8_UINT;
pub(crate) const SIZE: [u32; 2] = [128, 72];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub(crate) size: [u32; 2],
    pub(crate) colors: &'a [Format],
    pub(crate) depth: Format,
    pub(crate) far: f32,
    /// With more than one, the first colour is resolved, and nothing else can be read.
    pub(crate) samples: Samples,
    /// Draws in the second subpass of a render pass.
    pub(crate) render_pass: bool,
}

pub(crate) const PLAIN: Setup<'static> =
    Setup { size: SIZE, colors: &[SRGB], depth: DEPTH, far: 0.0, samples: Samples::TYPE_1, render_pass: false };

struct Attachment {
    image: vk::Image,
    view: vk::ImageView,
    format: Format,
    samples: Samples,
    aspect: Aspect,
}

pub(crate) struct Canvas {
    size: [u32; 2],
    far: f32,
    colors: usize,
    /// Colours, depth, and the resolved colour if there is one.
    attachments: Vec<Attachment>,
    render_pass: Option<(vk::RenderPass, vk::Framebuffer)>,
    /// 16 bytes a pixel for each attachment, then as much for the stencil.
    readback: (vk::Buffer, *const u8),
    memory: (Ledger, Vec<Allocation>),
    gpu: Gpu,
}

impl Attachment {
    fn layout(&self) -> Layout {
        if self.aspect == Aspect::COLOR {
            Layout::COLOR_ATTACHMENT_OPTIMAL
        } else {
            Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL
        }
    }

    /// No wider than the attachment needs, so that it cannot stand in for a barrier that the renderer forgot.
    fn barrier(&self, to_draw: bool) -> vk::ImageMemoryBarrier2<'static> {
        let (stage, access) = match self.aspect {
            Aspect::COLOR => {
                (Stage::COLOR_ATTACHMENT_OUTPUT, Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE)
            }
            _ => (
                Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS,
                Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE,
            ),
        };
        let drawn = (stage, access, self.layout());
        let (from, to) = match to_draw {
            true => ((Stage::COPY, Access::NONE, Layout::UNDEFINED), drawn),
            false => (drawn, (Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL)),
        };
        let barrier = vk::ImageMemoryBarrier2::default().image(self.image).subresource_range(range(self.aspect));
        let barrier = barrier.src_stage_mask(from.0).src_access_mask(from.1).old_layout(from.2);
        barrier.dst_stage_mask(to.0).dst_access_mask(to.1).new_layout(to.2)
    }
}

fn range(aspect: Aspect) -> vk::ImageSubresourceRange {
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1)
}

impl Canvas {
    pub(crate) fn new(gpu: &Gpu, setup: Setup<'_>) -> Self {
        let mut canvas = Self {
            size: setup.size,
            far: setup.far,
            colors: setup.colors.len(),
            attachments: Vec::new(),
            render_pass: None,
            readback: (vk::Buffer::null(), std::ptr::null()),
            memory: (Ledger::new(gpu), Vec::new()),
            gpu: gpu.clone(),
        };
        // SAFETY: the descriptions are complete, and each object is bound to memory that meets its requirements.
        unsafe {
            setup.colors.iter().chain([&setup.depth]).for_each(|&format| canvas.attach(format, setup.samples));
            if setup.samples != Samples::TYPE_1 {
                canvas.attach(setup.colors[0], Samples::TYPE_1);
            }
            canvas.render_pass = setup.render_pass.then(|| canvas.create_render_pass());
            let (device, bytes) = (gpu.device(), canvas.offset(canvas.attachments.len() + 1) as u64);
            let info = vk::BufferCreateInfo::default().size(bytes).usage(vk::BufferUsageFlags::TRANSFER_DST);
            let buffer = device.create_buffer(&info, None).unwrap();
            let flags = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let (allocation, mapped) = canvas.memory.0.take(device.get_buffer_memory_requirements(buffer), flags);
            device.bind_buffer_memory(buffer, allocation.memory(), allocation.offset()).unwrap();
            canvas.memory.1.push(allocation);
            canvas.readback = (buffer, mapped);
        }
        canvas
    }

    unsafe fn attach(&mut self, format: Format, samples: Samples) {
        let (aspect, usage) = match format {
            DEPTH | Format::D16_UNORM => (Aspect::DEPTH, Usage::DEPTH_STENCIL_ATTACHMENT),
            DEPTH_STENCIL => (Aspect::DEPTH | Aspect::STENCIL, Usage::DEPTH_STENCIL_ATTACHMENT),
            _ => (Aspect::COLOR, Usage::COLOR_ATTACHMENT),
        };
        let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(format).samples(samples);
        let info =
            info.extent(extent(self.size).into()).mip_levels(1).array_layers(1).usage(usage | Usage::TRANSFER_SRC);
        let device = self.gpu.device();
        let image = device.create_image(&info, None).unwrap();
        let mut needs = device.get_image_memory_requirements(image);
        // Lavapipe 22 asks for 16 bytes, and then reads a depth-stencil image with instructions that need 32.
        needs.alignment = needs.alignment.max(64);
        let (allocation, _) = self.memory.0.take(needs, vk::MemoryPropertyFlags::DEVICE_LOCAL);
        device.bind_image_memory(image, allocation.memory(), allocation.offset()).unwrap();
        self.memory.1.push(allocation);
        let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(format);
        let view = device.create_image_view(&info.subresource_range(range(aspect)), None).unwrap();
        self.attachments.push(Attachment { image, view, format, samples, aspect });
    }

    unsafe fn create_render_pass(&self) -> (vk::RenderPass, vk::Framebuffer) {
        let describe = |attachment: &Attachment| {
            let description =
                vk::AttachmentDescription::default().format(attachment.format).samples(attachment.samples);
            let description =
                description.load_op(vk::AttachmentLoadOp::CLEAR).stencil_load_op(vk::AttachmentLoadOp::CLEAR);
            description.initial_layout(attachment.layout()).final_layout(attachment.layout())
        };
        let descriptions: Vec<_> = self.attachments.iter().map(describe).collect();
        let references: Vec<_> = (self.attachments.iter().zip(0..))
            .map(|(each, attachment)| vk::AttachmentReference { attachment, layout: each.layout() })
            .collect();
        let mut subpass = vk::SubpassDescription::default();
        if references.len() > self.colors + 1 {
            subpass = subpass.resolve_attachments(&references[self.colors + 1..]);
        }
        subpass =
            subpass.color_attachments(&references[..self.colors]).depth_stencil_attachment(&references[self.colors]);
        let (device, subpasses) = (self.gpu.device(), [vk::SubpassDescription::default(), subpass]);
        let info = vk::RenderPassCreateInfo::default().attachments(&descriptions).subpasses(&subpasses);
        let render_pass = device.create_render_pass(&info, None).unwrap();
        let views: Vec<_> = self.attachments.iter().map(|attachment| attachment.view).collect();
        let info = vk::FramebufferCreateInfo::default().render_pass(render_pass).attachments(&views).layers(1);
        (render_pass, device.create_framebuffer(&info.width(self.size[0]).height(self.size[1]), None).unwrap())
    }

    /// Adds to a target what it cannot know before the canvas exists.
    pub(crate) fn complete(&self, target: Target) -> Target {
        let target = target.with_samples(self.attachments[0].samples);
        self.render_pass.map_or(target, |(render_pass, _)| target.with_render_pass(render_pass, 1))
    }

    /// Clears the attachments, has `draw` record into them, and copies them out.
    pub(crate) unsafe fn record<T>(&self, commands: vk::CommandBuffer, draw: impl FnOnce() -> T) -> T {
        let device = self.gpu.device();
        let barriers = |to_draw, memory: &[vk::MemoryBarrier2<'_>]| {
            let images: Vec<_> = self.attachments.iter().map(|attachment| attachment.barrier(to_draw)).collect();
            let info = vk::DependencyInfo::default().image_memory_barriers(&images).memory_barriers(memory);
            device.cmd_pipeline_barrier2(commands, &info);
        };
        let mut clears = vec![vk::ClearValue::default(); self.attachments.len()];
        clears[self.colors].depth_stencil.depth = self.far;
        barriers(true, &[]);
        match self.render_pass {
            Some((render_pass, framebuffer)) => {
                let info = vk::RenderPassBeginInfo::default().render_pass(render_pass).framebuffer(framebuffer);
                let info = info.render_area(whole(self.size)).clear_values(&clears);
                device.cmd_begin_render_pass(commands, &info, vk::SubpassContents::INLINE);
                device.cmd_next_subpass(commands, vk::SubpassContents::INLINE);
            }
            None => self.begin_rendering(commands, &clears),
        }
        let result = draw();
        match self.render_pass {
            Some(_) => device.cmd_end_render_pass(commands),
            None => device.cmd_end_rendering(commands),
        }
        barriers(false, &[]);
        self.copy_out(commands);
        result
    }

    unsafe fn begin_rendering(&self, commands: vk::CommandBuffer, clears: &[vk::ClearValue]) {
        let describe = |(attachment, &clear): (&Attachment, _)| {
            let info =
                vk::RenderingAttachmentInfo::default().image_view(attachment.view).image_layout(attachment.layout());
            info.load_op(vk::AttachmentLoadOp::CLEAR).clear_value(clear)
        };
        let mut all: Vec<_> = self.attachments.iter().zip(clears).map(describe).collect();
        if let Some(resolved) = self.attachments.get(self.colors + 1) {
            all[0] = all[0].resolve_mode(vk::ResolveModeFlags::AVERAGE).resolve_image_view(resolved.view);
            all[0].resolve_image_layout = resolved.layout();
        }
        let mut info = vk::RenderingInfo::default().render_area(whole(self.size)).layer_count(1);
        info = info.color_attachments(&all[..self.colors]).depth_attachment(&all[self.colors]);
        if self.attachments[self.colors].format == DEPTH_STENCIL {
            info = info.stencil_attachment(&all[self.colors]);
        }
        self.gpu.device().cmd_begin_rendering(commands, &info);
    }

    unsafe fn copy_out(&self, commands: vk::CommandBuffer) {
        let device = self.gpu.device();
        for (index, attachment) in self.attachments.iter().enumerate().filter(|(_, a)| a.samples == Samples::TYPE_1) {
            let planes = [(Aspect::COLOR, index), (Aspect::DEPTH, index), (Aspect::STENCIL, self.attachments.len())];
            for (aspect, place) in planes.into_iter().filter(|&(aspect, _)| attachment.aspect.contains(aspect)) {
                let region = vk::BufferImageCopy::default()
                    .buffer_offset(self.offset(place) as u64)
                    .image_subresource(vk::ImageSubresourceLayers::default().aspect_mask(aspect).layer_count(1))
                    .image_extent(extent(self.size).into());
                device.cmd_copy_image_to_buffer(
                    commands,
                    attachment.image,
                    Layout::TRANSFER_SRC_OPTIMAL,
                    self.readback.0,
                    &[region],
                );
            }
        }
        let to_host = [vk::BufferMemoryBarrier2::default()
            .buffer(self.readback.0)
            .size(vk::WHOLE_SIZE)
            .src_stage_mask(Stage::COPY)
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_stage_mask(Stage::HOST | Stage::COPY)
            .dst_access_mask(Access::HOST_READ | Access::TRANSFER_WRITE)];
        device.cmd_pipeline_barrier2(commands, &vk::DependencyInfo::default().buffer_memory_barriers(&to_host));
    }

    fn offset(&self, place: usize) -> usize {
        place * 16 * (self.size[0] * self.size[1]) as usize
    }

    /// The pixels of an attachment, once the frame that drew it has finished.
    pub(crate) fn read<T: Pod>(&self, place: usize) -> Vec<T> {
        let length = size_of::<T>() * (self.size[0] * self.size[1]) as usize;
        // SAFETY: the buffer is mapped and this long, and no frame is writing to it.
        let bytes = unsafe { std::slice::from_raw_parts(self.readback.1.add(self.offset(place)), length) };
        bytes.chunks(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect()
    }

    pub(crate) fn picture(&self, color: usize) -> Picture {
        let is_resolved = self.attachments.len() > self.colors + 1;
        Picture { size: self.size, pixels: self.read(if is_resolved { self.colors + 1 } else { color }) }
    }

    pub(crate) fn depth(&self) -> Vec<f32> {
        self.read(self.colors)
    }

    pub(crate) fn stencil(&self) -> Vec<u8> {
        self.read(self.attachments.len())
    }
}

impl Drop for Canvas {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        let device = self.gpu.device();
        // SAFETY: nothing is running.
        unsafe {
            if let Some((render_pass, framebuffer)) = self.render_pass {
                device.destroy_framebuffer(framebuffer, None);
                device.destroy_render_pass(render_pass, None);
            }
            for attachment in &self.attachments {
                device.destroy_image_view(attachment.view, None);
                device.destroy_image(attachment.image, None);
            }
            device.destroy_buffer(self.readback.0, None);
        }
        self.memory.1.drain(..).for_each(|allocation| farfield::Allocator::free(&mut self.memory.0, allocation));
    }
}

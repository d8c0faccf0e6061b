//! Dynamic rendering into attachments, and the barriers around it.

use std::ffi::CStr;

use anyhow::Result;
use ash::vk::{
    self, AccessFlags2 as Access, AttachmentLoadOp as Load, AttachmentStoreOp as Store, ImageLayout as Layout,
    PipelineStageFlags2 as Stage,
};

use crate::device::{Gpu, Owned};
use crate::memory::Image;
use crate::render_buffers::RenderBuffers;

/// Reverse-Z needs floats to pay off.
pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

/// A view of all of an image that something else owns.
pub struct Attachment {
    view: Owned<vk::ImageView>,
    pub(crate) image: vk::Image,
    /// Its format.
    pub format: vk::Format,
    /// Its width and height.
    pub size: [u32; 2],
}

impl Attachment {
    /// Names `image` and creates the view.
    ///
    /// # Safety
    ///
    /// `image` belongs to `gpu`, has memory, is of this format and size, and outlives the attachment.
    pub unsafe fn new(gpu: &Gpu, name: &CStr, image: vk::Image, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(format)
            .subresource_range(subresources(format));
        // SAFETY: the caller's promise, and the view is new.
        unsafe {
            gpu.name(image, name);
            let view = gpu.own(name, gpu.device().create_image_view(&info, None)?, ash::Device::destroy_image_view);
            Ok(Self { view, image, format, size })
        }
    }

    /// The view's handle.
    pub fn view(&self) -> vk::ImageView {
        self.view.raw()
    }
}

/// One way of using an image: a side of a barrier.
#[derive(Debug, Clone, Copy)]
pub struct Usage {
    stage: Stage,
    access: Access,
    layout: Layout,
}

impl Usage {
    /// Copied from.
    pub const COPY: Self = Self::new(Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
    /// Sampled by fragment shaders.
    pub const SAMPLE: Self =
        Self::new(Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
    /// Presented. The stage is the one at which the acquiring semaphore is waited for.
    pub const PRESENT: Self = Self::new(Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::PRESENT_SRC_KHR);

    const fn new(stage: Stage, access: Access, layout: Layout) -> Self {
        Self { stage, access, layout }
    }

    fn color() -> Self {
        let access = Access::COLOR_ATTACHMENT_READ | Access::COLOR_ATTACHMENT_WRITE;
        Self::new(Stage::COLOR_ATTACHMENT_OUTPUT, access, Layout::COLOR_ATTACHMENT_OPTIMAL)
    }

    fn depth() -> Self {
        let stage = Stage::EARLY_FRAGMENT_TESTS | Stage::LATE_FRAGMENT_TESTS;
        let access = Access::DEPTH_STENCIL_ATTACHMENT_READ | Access::DEPTH_STENCIL_ATTACHMENT_WRITE;
        Self::new(stage, access, Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL)
    }

    fn discarded(self) -> Self {
        Self { layout: Layout::UNDEFINED, ..self }
    }
}

impl Gpu {
    /// Has `draw` record into a cleared rendering, which `buffers` describe, and leaves the picture in `color`, ready
    /// for `next`.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering. It and the attachments are of this device, and they live until
    /// it has run. `buffers` were made for the format and size of `color`, which was last used as `next`, if at all.
    pub unsafe fn render<T>(
        &self,
        cmd: vk::CommandBuffer,
        color: &Attachment,
        buffers: &RenderBuffers,
        next: Usage,
        draw: impl FnOnce() -> T,
    ) -> T {
        // SAFETY: the caller's promise.
        unsafe {
            let result = self.render_cleared(cmd, color, buffers, next, draw);
            self.wait_for(cmd, &[barrier(color, Usage::color(), next)]);
            result
        }
    }

    /// Like [`Self::render`], and then has `overlay` record over the picture, with one sample and no depth.
    ///
    /// # Safety
    ///
    /// As for [`Self::render`].
    pub unsafe fn render_with_overlay(
        &self,
        cmd: vk::CommandBuffer,
        color: &Attachment,
        buffers: &RenderBuffers,
        next: Usage,
        draw: impl FnOnce() -> Result<()>,
        overlay: impl FnOnce() -> Result<()>,
    ) -> Result<()> {
        let colors = [attach(color, Usage::color(), Load::LOAD, Store::STORE)];
        // SAFETY: the caller's promise.
        unsafe {
            self.render_cleared(cmd, color, buffers, next, draw)?;
            self.wait_for(cmd, &[barrier(color, Usage::color(), Usage::color())]);
            self.within(cmd, &rendering(color.size, &colors), overlay)?;
            self.wait_for(cmd, &[barrier(color, Usage::color(), next)]);
        }
        Ok(())
    }

    /// Clears `depth`, and calls `draw` inside a rendering to it alone.
    ///
    /// # Safety
    /// `cmd` is being recorded, outside any rendering, and `depth` outlives its work.
    pub(crate) unsafe fn render_depth<T>(
        &self,
        cmd: vk::CommandBuffer,
        depth: &Attachment,
        draw: impl FnOnce() -> T,
    ) -> T {
        let depths = attach(depth, Usage::depth(), Load::CLEAR, Store::STORE);
        // SAFETY: the caller's promise.
        unsafe {
            self.wait_for(cmd, &[barrier(depth, Usage::depth().discarded(), Usage::depth())]);
            self.within(cmd, &rendering(depth.size, &[]).depth_attachment(&depths), draw)
        }
    }

    /// Leaves `color` as a colour attachment.
    ///
    /// # Safety
    ///
    /// As for [`Self::render`], with `last` for its `next`.
    unsafe fn render_cleared<T>(
        &self,
        cmd: vk::CommandBuffer,
        color: &Attachment,
        buffers: &RenderBuffers,
        last: Usage,
        draw: impl FnOnce() -> T,
    ) -> T {
        let (as_color, as_depth, depth) = (Usage::color(), Usage::depth(), buffers.depth.attachment());
        let mut barriers =
            vec![barrier(color, last.discarded(), as_color), barrier(depth, as_depth.discarded(), as_depth)];
        let colors = [match buffers.multisampled.as_ref().map(Image::attachment) {
            None => attach(color, as_color, Load::CLEAR, Store::STORE),
            Some(samples) => {
                barriers.push(barrier(samples, as_color.discarded(), as_color));
                attach(samples, as_color, Load::CLEAR, Store::DONT_CARE)
                    .resolve_mode(vk::ResolveModeFlags::AVERAGE)
                    .resolve_image_view(color.view())
                    .resolve_image_layout(as_color.layout)
            }
        }];
        let depths = attach(depth, as_depth, Load::CLEAR, Store::DONT_CARE);
        // SAFETY: the caller's promise.
        unsafe {
            self.wait_for(cmd, &barriers);
            self.within(cmd, &rendering(color.size, &colors).depth_attachment(&depths), draw)
        }
    }

    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, and the attachments are in the layouts that `info` gives.
    unsafe fn within<T>(&self, cmd: vk::CommandBuffer, info: &vk::RenderingInfo<'_>, draw: impl FnOnce() -> T) -> T {
        // SAFETY: the caller's promise.
        unsafe {
            self.device().cmd_begin_rendering(cmd, info);
            let result = draw();
            self.device().cmd_end_rendering(cmd);
            result
        }
    }

    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, and the images were last used as the barriers say.
    unsafe fn wait_for(&self, cmd: vk::CommandBuffer, barriers: &[vk::ImageMemoryBarrier2<'_>]) {
        let dependency = vk::DependencyInfo::default().image_memory_barriers(barriers);
        // SAFETY: the caller's promise.
        unsafe { self.device().cmd_pipeline_barrier2(cmd, &dependency) };
    }
}

/// It is cleared to all zeros: black, and the far plane of reverse-Z.
fn attach(attachment: &Attachment, usage: Usage, load: Load, store: Store) -> vk::RenderingAttachmentInfo<'static> {
    vk::RenderingAttachmentInfo::default()
        .image_view(attachment.view())
        .image_layout(usage.layout)
        .load_op(load)
        .store_op(store)
}

fn rendering<'a>(size: [u32; 2], colors: &'a [vk::RenderingAttachmentInfo<'a>]) -> vk::RenderingInfo<'a> {
    vk::RenderingInfo::default().render_area(whole(size)).layer_count(1).color_attachments(colors)
}

fn barrier(attachment: &Attachment, from: Usage, to: Usage) -> vk::ImageMemoryBarrier2<'static> {
    vk::ImageMemoryBarrier2::default()
        .src_stage_mask(from.stage)
        .src_access_mask(from.access)
        .old_layout(from.layout)
        .dst_stage_mask(to.stage)
        .dst_access_mask(to.access)
        .new_layout(to.layout)
        .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .image(attachment.image)
        .subresource_range(subresources(attachment.format))
}

fn subresources(format: vk::Format) -> vk::ImageSubresourceRange {
    let aspect = if format == DEPTH_FORMAT { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR };
    vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1)
}

/// A size as Vulkan wants it.
pub fn extent([width, height]: [u32; 2]) -> vk::Extent2D {
    vk::Extent2D { width, height }
}

/// The rectangle over all of an image of this size.
pub fn whole(size: [u32; 2]) -> vk::Rect2D {
    extent(size).into()
}

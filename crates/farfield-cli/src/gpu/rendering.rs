//! Dynamic rendering into attachments, and the barriers around it.

use std::ffi::CStr;

use anyhow::Result;
use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};

use super::Gpu;

/// Reverse-Z needs floats to pay off.
pub const DEPTH_FORMAT: vk::Format = vk::Format::D32_SFLOAT;

/// An image that something else owns.
#[derive(Debug, Clone, Copy)]
pub struct Attachment {
    /// The image.
    pub image: vk::Image,
    /// A view of all of it.
    pub view: vk::ImageView,
    /// Its format.
    pub format: vk::Format,
    /// Its width and height.
    pub size: [u32; 2],
}

impl Attachment {
    /// Names `image` and creates a view, which the caller destroys.
    ///
    /// # Safety
    ///
    /// `image` belongs to `gpu`, has memory, and is of this format and size.
    pub unsafe fn new(gpu: &Gpu, name: &CStr, image: vk::Image, format: vk::Format, size: [u32; 2]) -> Result<Self> {
        let info = vk::ImageViewCreateInfo::default()
            .image(image)
            .view_type(vk::ImageViewType::TYPE_2D)
            .format(format)
            .subresource_range(subresources(format));
        // SAFETY: the caller's promise.
        let view = unsafe { gpu.device().create_image_view(&info, None) }?;
        gpu.name(image, name);
        gpu.name(view, name);
        Ok(Self { image, view, format, size })
    }
}

/// One way of using an image: a side of a barrier.
#[derive(Debug, Clone, Copy)]
pub struct Use(Stage, Access, Layout);

impl Use {
    /// Copied from.
    pub const COPY: Self = Self(Stage::COPY, Access::TRANSFER_READ, Layout::TRANSFER_SRC_OPTIMAL);
    /// Sampled by fragment shaders.
    pub const SAMPLE: Self =
        Self(Stage::FRAGMENT_SHADER, Access::SHADER_SAMPLED_READ, Layout::SHADER_READ_ONLY_OPTIMAL);
    /// Presented. The stage is the one at which the acquiring semaphore is waited for.
    pub const PRESENT: Self = Self(Stage::COLOR_ATTACHMENT_OUTPUT, Access::NONE, Layout::PRESENT_SRC_KHR);
    /// Drawn to as colour.
    pub const COLOR: Self = Self(
        Stage::COLOR_ATTACHMENT_OUTPUT,
        Access::from_raw(Access::COLOR_ATTACHMENT_READ.as_raw() | Access::COLOR_ATTACHMENT_WRITE.as_raw()),
        Layout::COLOR_ATTACHMENT_OPTIMAL,
    );
    const DEPTH: Self = Self(
        Stage::from_raw(Stage::EARLY_FRAGMENT_TESTS.as_raw() | Stage::LATE_FRAGMENT_TESTS.as_raw()),
        Access::from_raw(
            Access::DEPTH_STENCIL_ATTACHMENT_READ.as_raw() | Access::DEPTH_STENCIL_ATTACHMENT_WRITE.as_raw(),
        ),
        Layout::DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
    );

    fn discarded(self) -> Self {
        Self(self.0, self.1, Layout::UNDEFINED)
    }
}

impl Gpu {
    /// Clears `color` and `depth`, has `draw` record into them, and leaves `color` ready for `next`.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering. The attachments are of one size and live until it has run, and
    /// `color` was last used as `next`, if at all.
    pub unsafe fn render<T>(
        &self,
        cmd: vk::CommandBuffer,
        color: &Attachment,
        depth: &Attachment,
        next: Use,
        draw: impl FnOnce() -> T,
    ) -> T {
        // All zeros: black, and the far plane of reverse-Z.
        let cleared = |attachment: &Attachment, layout, store| {
            vk::RenderingAttachmentInfo::default()
                .image_view(attachment.view)
                .image_layout(layout)
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .store_op(store)
        };
        let colors = [cleared(color, Use::COLOR.2, vk::AttachmentStoreOp::STORE)];
        let depths = cleared(depth, Use::DEPTH.2, vk::AttachmentStoreOp::DONT_CARE);
        let rendering = vk::RenderingInfo::default()
            .render_area(whole(color.size))
            .layer_count(1)
            .color_attachments(&colors)
            .depth_attachment(&depths);
        let before = [barrier(color, next.discarded(), Use::COLOR), barrier(depth, Use::DEPTH.discarded(), Use::DEPTH)];
        let after = [barrier(color, Use::COLOR, next)];
        let device = self.device();
        // SAFETY: the caller's promise.
        unsafe {
            device.cmd_pipeline_barrier2(cmd, &vk::DependencyInfo::default().image_memory_barriers(&before));
            device.cmd_begin_rendering(cmd, &rendering);
            let result = draw();
            device.cmd_end_rendering(cmd);
            device.cmd_pipeline_barrier2(cmd, &vk::DependencyInfo::default().image_memory_barriers(&after));
            result
        }
    }

    /// Puts what `record` records under a label, for RenderDoc.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded.
    pub unsafe fn labelled<T>(&self, cmd: vk::CommandBuffer, name: &CStr, record: impl FnOnce() -> T) -> T {
        let Some(debug_utils) = &self.0.debug_utils else { return record() };
        // SAFETY: the caller's promise.
        unsafe {
            debug_utils.cmd_begin_debug_utils_label(cmd, &vk::DebugUtilsLabelEXT::default().label_name(name));
            let result = record();
            debug_utils.cmd_end_debug_utils_label(cmd);
            result
        }
    }
}

fn barrier(attachment: &Attachment, from: Use, to: Use) -> vk::ImageMemoryBarrier2<'static> {
    vk::ImageMemoryBarrier2::default()
        .src_stage_mask(from.0)
        .src_access_mask(from.1)
        .old_layout(from.2)
        .dst_stage_mask(to.0)
        .dst_access_mask(to.1)
        .new_layout(to.2)
        .src_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .dst_queue_family_index(vk::QUEUE_FAMILY_IGNORED)
        .image(attachment.image)
        .subresource_range(subresources(attachment.format))
}

pub(super) fn subresources(format: vk::Format) -> vk::ImageSubresourceRange {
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

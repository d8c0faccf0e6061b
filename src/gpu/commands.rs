use std::ffi::CStr;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use bytemuck::Pod;

use super::{Access, Attachments, Buffer, Gpu, Image, PipelineLayout, Slice, color_layers};

/// A command buffer of the host's that is being recorded.
///
/// Every method records one command, with objects that outlive the frame. Its caller has put them in the right state
/// with [`prepare`](Self::prepare), and the tests hold all of it to the validation layer.
#[derive(Clone, Copy)]
pub(crate) struct Commands<'a> {
    pub(super) gpu: &'a Arc<Gpu>,
    pub(super) buffer: vk::CommandBuffer,
}

/// The dynamic state of every graphics pipeline.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Raster {
    pub(crate) viewport: vk::Viewport,
    pub(crate) scissor: vk::Rect2D,
    pub(crate) depth_test: vk::CompareOp,
    pub(crate) cull: vk::CullModeFlags,
    /// Constant, and by slope.
    pub(crate) depth_bias: [f32; 2],
    pub(crate) stencil_mark: Option<u8>,
}

impl Raster {
    pub(crate) fn covering(origin: [u32; 2], size: [u32; 2]) -> Self {
        let ([x, y], [width, height]) = (origin.map(|c| c as f32), size.map(|c| c as f32));
        let offset = vk::Offset2D { x: origin[0] as i32, y: origin[1] as i32 };
        Self {
            viewport: vk::Viewport { x, y, width, height, min_depth: 0.0, max_depth: 1.0 },
            scissor: vk::Rect2D { offset, extent: vk::Extent2D { width: size[0], height: size[1] } },
            depth_test: vk::CompareOp::ALWAYS,
            cull: vk::CullModeFlags::NONE,
            depth_bias: [0.0; 2],
            stencil_mark: None,
        }
    }
}

pub(crate) fn offset([x, y]: [u32; 2]) -> vk::Offset3D {
    vk::Offset3D { x: x as i32, y: y as i32, z: 0 }
}

fn image_barrier(image: &Image, last: Access, next: Access) -> vk::ImageMemoryBarrier2<'static> {
    let (from, to) = (last.scope(), next.scope());
    // Our attachments are drawn anew each time, so what was in them need not be kept.
    let discards = matches!(next, Access::ColorTarget | Access::DepthTarget);
    vk::ImageMemoryBarrier2::default()
        .src_stage_mask(from.stage)
        .src_access_mask(from.writes)
        .dst_stage_mask(to.stage)
        .dst_access_mask(to.reads | to.writes)
        .old_layout(if discards { vk::ImageLayout::UNDEFINED } else { from.layout })
        .new_layout(to.layout)
        .image(image.raw())
        .subresource_range(image.desc.whole())
}

fn buffer_barrier(buffer: &Buffer, last: Access, next: Access) -> vk::BufferMemoryBarrier2<'static> {
    let (from, to) = (last.scope(), next.scope());
    let barrier = vk::BufferMemoryBarrier2::default().buffer(buffer.raw()).size(vk::WHOLE_SIZE);
    barrier
        .src_stage_mask(from.stage)
        .src_access_mask(from.writes)
        .dst_stage_mask(to.stage)
        .dst_access_mask(to.reads | to.writes)
}

macro_rules! record {
    ($commands:ident.$function:ident($($argument:expr),*)) => {
        // SAFETY: see the type's description.
        unsafe { $commands.gpu.device.$function($commands.buffer, $($argument),*) }
    };
}

impl<'a> Commands<'a> {
    /// # Safety
    /// `buffer` belongs to the device, is being recorded, and is used by nothing else while this lasts.
    pub(crate) unsafe fn new(gpu: &'a Arc<Gpu>, buffer: vk::CommandBuffer) -> Self {
        Self { gpu, buffer }
    }

    pub(super) fn begin_label(self, name: &CStr) {
        let Some(debug) = &self.gpu.debug else { return };
        // SAFETY: the buffer is being recorded.
        unsafe { debug.cmd_begin_debug_utils_label(self.buffer, &vk::DebugUtilsLabelEXT::default().label_name(name)) };
    }

    pub(super) fn end_label(self) {
        let Some(debug) = &self.gpu.debug else { return };
        // SAFETY: `Recording::group` began a label in this buffer.
        unsafe { debug.cmd_end_debug_utils_label(self.buffer) };
    }

    /// Says how images and buffers are about to be used, and records one barrier for those that need it.
    pub(crate) fn prepare(self, images: &[(&Image, Access)], buffers: &[(&Buffer, Access)]) {
        let images = images.iter().filter(|(image, next)| image.access.get().needs_barrier_before(*next));
        let images: Vec<_> =
            images.map(|&(image, next)| image_barrier(image, image.access.replace(next), next)).collect();
        let buffers = buffers.iter().filter(|(buffer, next)| buffer.access.get().needs_barrier_before(*next));
        let buffers: Vec<_> =
            buffers.map(|&(buffer, next)| buffer_barrier(buffer, buffer.access.replace(next), next)).collect();
        if !images.is_empty() || !buffers.is_empty() {
            let info = vk::DependencyInfo::default().image_memory_barriers(&images).buffer_memory_barriers(&buffers);
            record!(self.cmd_pipeline_barrier2(&info));
        }
    }

    pub(crate) fn prepare_all<'i>(self, images: impl IntoIterator<Item = &'i Image>, access: Access) {
        self.prepare(&images.into_iter().map(|image| (image, access)).collect::<Vec<_>>(), &[]);
    }

    pub(crate) fn zero(self, buffer: &Buffer, bytes: u64) {
        record!(self.cmd_fill_buffer(buffer.raw(), 0, bytes, 0));
    }

    pub(crate) fn clear(self, image: &Image, value: vk::ClearColorValue) {
        record!(self.cmd_clear_color_image(
            image.raw(),
            vk::ImageLayout::TRANSFER_DST_OPTIMAL,
            &value,
            &[image.desc.whole()]
        ));
    }

    pub(crate) fn copy_buffer(self, from: Slice, to: &Buffer, offset: u64) {
        let region =
            vk::BufferCopy { src_offset: from.offset, dst_offset: offset, size: from.range.min(to.size() - offset) };
        record!(self.cmd_copy_buffer(from.buffer, to.raw(), &[region]));
    }

    pub(crate) fn copy_regions_to_image(self, from: vk::Buffer, to: &Image, regions: &[vk::BufferImageCopy]) {
        record!(self.cmd_copy_buffer_to_image(from, to.raw(), vk::ImageLayout::TRANSFER_DST_OPTIMAL, regions));
    }

    /// Copies tightly packed texels to a rectangle of mip 0.
    pub(crate) fn copy_to_image(self, from: Slice, to: &Image, layer: u32, origin: [u32; 2], size: [u32; 2]) {
        let region = vk::BufferImageCopy::default()
            .buffer_offset(from.offset)
            .image_subresource(color_layers(0, layer..layer + 1))
            .image_offset(offset(origin))
            .image_extent(vk::Extent3D { width: size[0], height: size[1], depth: 1 });
        self.copy_regions_to_image(from.buffer, to, &[region]);
    }

    /// Copies tightly packed texels to the whole of one mip.
    pub(crate) fn copy_to_mip(self, from: Slice, to: &Image, layer: u32, mip: u32) {
        let [width, height] = to.desc.size.map(|side| (side >> mip).max(1));
        let region = vk::BufferImageCopy::default()
            .buffer_offset(from.offset)
            .image_subresource(color_layers(mip, layer..layer + 1))
            .image_extent(vk::Extent3D { width, height, depth: 1 });
        self.copy_regions_to_image(from.buffer, to, &[region]);
    }

    /// Copies squares of `side` texels, each from the first of its `corners` to the second.
    pub(crate) fn copy_squares(
        self,
        from: &Image,
        to: &Image,
        side: u32,
        corners: impl Iterator<Item = [[u32; 2]; 2]>,
    ) {
        let (layer, extent) = (color_layers(0, 0..1), vk::Extent3D { width: side, height: side, depth: 1 });
        let copy = vk::ImageCopy::default().src_subresource(layer).dst_subresource(layer).extent(extent);
        let regions: Vec<_> = corners.map(|[from, to]| copy.src_offset(offset(from)).dst_offset(offset(to))).collect();
        let (source, destination) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
        if !regions.is_empty() {
            record!(self.cmd_copy_image(from.raw(), source, to.raw(), destination, &regions));
        }
    }

    /// Fills the mips of some layers from their first.
    pub(crate) fn generate_mips(self, image: &Image, layers: Range<u32>) {
        let corners = |mip: u32| {
            let [x, y] = image.desc.size.map(|side| (side >> mip).max(1) as i32);
            [vk::Offset3D::default(), vk::Offset3D { x, y, z: 1 }]
        };
        self.prepare(&[(image, Access::CopyTo)], &[]);
        for mip in 0..image.desc.mips {
            let barrier = [image_barrier(image, Access::CopyTo, Access::CopyFrom)
                .subresource_range(image.desc.whole().base_mip_level(mip).level_count(1))];
            record!(self.cmd_pipeline_barrier2(&vk::DependencyInfo::default().image_memory_barriers(&barrier)));
            if mip + 1 < image.desc.mips {
                let blit = vk::ImageBlit::default()
                    .src_subresource(color_layers(mip, layers.clone()))
                    .src_offsets(corners(mip))
                    .dst_subresource(color_layers(mip + 1, layers.clone()))
                    .dst_offsets(corners(mip + 1));
                let (from, to) = (vk::ImageLayout::TRANSFER_SRC_OPTIMAL, vk::ImageLayout::TRANSFER_DST_OPTIMAL);
                record!(self.cmd_blit_image(image.raw(), from, image.raw(), to, &[blit], vk::Filter::LINEAR));
            }
        }
        image.access.set(Access::CopyFrom);
    }

    /// Begins rendering to the top-left `size` pixels. Colours start undefined; depth is cleared and then thrown away.
    pub(crate) fn begin_rendering(self, size: [u32; 2], colors: &[Image], depth: Option<(&Image, f32)>) {
        let attach = |image: &Image| {
            vk::RenderingAttachmentInfo::default()
                .image_view(image.view())
                .image_layout(image.access.get().scope().layout)
        };
        let mut attachments = [vk::RenderingAttachmentInfo::default(); Attachments::MAX_COLORS];
        for (attachment, image) in attachments.iter_mut().zip(colors) {
            *attachment = attach(image).load_op(vk::AttachmentLoadOp::DONT_CARE).store_op(vk::AttachmentStoreOp::STORE);
        }
        let depth = depth.map(|(image, depth)| {
            let clear = vk::ClearValue { depth_stencil: vk::ClearDepthStencilValue { depth, stencil: 0 } };
            attach(image)
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .clear_value(clear)
                .store_op(vk::AttachmentStoreOp::DONT_CARE)
        });
        let info = vk::RenderingInfo::default()
            .render_area(Raster::covering([0, 0], size).scissor)
            .layer_count(1)
            .color_attachments(&attachments[..colors.len()]);
        record!(self.cmd_begin_rendering(&depth.as_ref().map_or(info, |depth| info.depth_attachment(depth))));
    }

    pub(crate) fn end_rendering(self) {
        record!(self.cmd_end_rendering());
    }

    pub(crate) fn bind_graphics(self, pipeline: vk::Pipeline, raster: &Raster) {
        record!(self.cmd_bind_pipeline(vk::PipelineBindPoint::GRAPHICS, pipeline));
        record!(self.cmd_set_viewport(0, &[raster.viewport]));
        record!(self.cmd_set_scissor(0, &[raster.scissor]));
        record!(self.cmd_set_depth_compare_op(raster.depth_test));
        record!(self.cmd_set_cull_mode(raster.cull));
        record!(self.cmd_set_depth_bias_enable(raster.depth_bias != [0.0; 2]));
        record!(self.cmd_set_depth_bias(raster.depth_bias[0], 0.0, raster.depth_bias[1]));
        record!(self.cmd_set_stencil_test_enable(raster.stencil_mark.is_some()));
        let faces = vk::StencilFaceFlags::FRONT_AND_BACK;
        record!(self.cmd_set_stencil_reference(faces, raster.stencil_mark.unwrap_or(0).into()));
    }

    pub(crate) fn bind_sets(self, layout: PipelineLayout, first: u32, sets: &[vk::DescriptorSet]) {
        record!(self.cmd_bind_descriptor_sets(layout.bind_point(), layout.raw, first, sets, &[]));
    }

    pub(crate) fn push(self, layout: PipelineLayout, constants: &impl Pod) {
        record!(self.cmd_push_constants(layout.raw, layout.stages, 0, bytemuck::bytes_of(constants)));
    }

    pub(super) fn draw_indexed(self, indices: &Buffer, instances: Range<usize>) {
        let count = indices.size() as u32 / size_of::<u16>() as u32;
        record!(self.cmd_bind_index_buffer(indices.raw(), 0, vk::IndexType::UINT16));
        record!(self.cmd_draw_indexed(count, instances.len() as u32, 0, 0, instances.start as u32));
    }

    /// Makes the indexed draw that is at byte `offset` of `draws`.
    pub(crate) fn draw_indirect(self, indices: &Buffer, draws: &Buffer, offset: usize) {
        record!(self.cmd_bind_index_buffer(indices.raw(), 0, vk::IndexType::UINT16));
        record!(self.cmd_draw_indexed_indirect(draws.raw(), offset as u64, 1, 0));
    }

    pub(crate) fn draw_triangle(self) {
        record!(self.cmd_draw(3, 1, 0, 0));
    }

    pub(crate) fn dispatch(self, pipeline: vk::Pipeline, groups: [u32; 3]) {
        record!(self.cmd_bind_pipeline(vk::PipelineBindPoint::COMPUTE, pipeline));
        record!(self.cmd_dispatch(groups[0], groups[1], groups[2]));
    }
}

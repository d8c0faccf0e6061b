//! Vulkan's dynamic rendering into wgpu's textures, with wgpu's knowledge of them kept true.

use farfield::View;
use farfield::ash::{self, vk};
use wgpu::hal::api::Vulkan;
use wgpu::hal::vulkan::conv::derive_image_layout;
use wgpu::{Operations, StoreOp, TextureSampleType, TextureUses, wgt};

use crate::error::Error;
use crate::submission::Submitter;
use crate::target::{Attachment, Target};

const LABEL: &str = "farfield attachments";
const DEPTH_USES: TextureUses = TextureUses::DEPTH_WRITE.union(TextureUses::STENCIL_WRITE);

/// Textures that wgpu has accepted as attachments.
pub(crate) struct Rendering {
    colors: Vec<wgpu::TextureView>,
    depth: wgpu::TextureView,
    /// What has to run before the raw commands, in their submission.
    pub(crate) preparation: Vec<wgpu::CommandBuffer>,
}

impl Rendering {
    pub(crate) fn prepare(submitter: &Submitter, target: &Target<'_>, view: &View) -> Result<Self, Error> {
        check(target, view)?;
        let prepared = submitter.catch_errors(|| {
            let (colors, depth) = (target.colors().iter().map(view_of).collect::<Vec<_>>(), view_of(&target.depth));
            // wgpu 31.0.1 readies a surface's texture for presenting after a submission's first command buffer, and so
            // would undo the transition. It does not say that it does: tests/wgpu/surface.rs fails if that changes.
            let first = submitter.encoder(LABEL).finish();
            let mut encoder = submitter.encoder(LABEL);
            begin_empty_pass(&mut encoder, target, &colors, &depth);
            transition(&mut encoder, target);
            Self { colors, depth, preparation: vec![first, encoder.finish()] }
        });
        submitter.check_not_lost()?;
        prepared.map_err(Error::target)
    }

    /// Has `draw` record inside a rendering that loads and stores the textures.
    ///
    /// # Safety
    /// `device` is the submitter's. `commands` is being recorded, outside any rendering, and runs only straight after
    /// `preparation`.
    pub(crate) unsafe fn record(
        &self,
        device: &ash::Device,
        commands: vk::CommandBuffer,
        draw: impl FnOnce() -> Result<(), farfield::Error>,
    ) -> Result<(), Error> {
        let destroyed = || Error::target("one of them has been destroyed");
        let attach = |view: &wgpu::TextureView, uses: TextureUses| {
            // SAFETY: the handle is not destroyed here.
            let raw = unsafe { view.as_hal::<Vulkan>().map(|hal| hal.raw_handle()) }.ok_or_else(destroyed)?;
            let layout = derive_image_layout(uses, view.texture().format());
            let info = vk::RenderingAttachmentInfo::default().image_view(raw).image_layout(layout);
            Ok::<_, Error>(info.load_op(vk::AttachmentLoadOp::LOAD).store_op(vk::AttachmentStoreOp::STORE))
        };
        let colors = self.colors.iter().map(|view| attach(view, TextureUses::COLOR_TARGET));
        let (colors, depth) = (colors.collect::<Result<Vec<_>, _>>()?, attach(&self.depth, DEPTH_USES)?);
        let area = vk::Extent2D { width: self.depth.texture().width(), height: self.depth.texture().height() };
        let info = vk::RenderingInfo::default().render_area(area.into()).layer_count(1);
        // SAFETY: the caller's promise. `preparation` leaves the images in these layouts, and keeps them alive.
        unsafe {
            // A view keeps its handle after `destroy`, while any thread's submission may free its image. So the textures
            // are asked. A guard holds back every later `destroy`, and a second one on this thread could deadlock.
            self.colors
                .iter()
                .try_for_each(|view| view.texture().as_hal::<Vulkan>().map(drop))
                .ok_or_else(destroyed)?;
            let _lock = self.depth.texture().as_hal::<Vulkan>().ok_or_else(destroyed)?;
            device.cmd_begin_rendering(commands, &info.color_attachments(&colors).depth_attachment(&depth));
            let drawn = draw();
            device.cmd_end_rendering(commands);
            Ok(drawn?)
        }
    }
}

/// What wgpu's own pass would accept, and the renderer cannot.
fn check(target: &Target<'_>, view: &View) -> Result<(), Error> {
    let Attachment { texture, format, .. } = target.depth;
    if !format.has_depth_aspect() {
        return Err(Error::target(format!("{format:?} is not a depth format")));
    }
    let holds_floats =
        |color: &&Attachment<'_>| matches!(color.format.sample_type(None, None), Some(TextureSampleType::Float { .. }));
    if let Some(Attachment { format, .. }) = target.colors().iter().find(|color| !holds_floats(color)) {
        return Err(Error::target(format!("{format:?} is not a colour format of floats or normalised numbers")));
    }
    let ([x, y], [width, height]) = (view.origin(), view.size());
    if x + width > texture.width() || y + height > texture.height() {
        let size = format!("{} x {}", texture.width(), texture.height());
        return Err(Error::target(format!("a view of {width} x {height} at ({x}, {y}) does not fit their {size}")));
    }
    Ok(())
}

pub(crate) fn view_of(attachment: &Attachment<'_>) -> wgpu::TextureView {
    attachment.texture.create_view(&wgpu::TextureViewDescriptor {
        label: Some(LABEL),
        format: Some(attachment.format),
        dimension: Some(wgpu::TextureViewDimension::D2),
        usage: Some(wgpu::TextureUsages::RENDER_ATTACHMENT),
        mip_level_count: Some(1),
        base_array_layer: attachment.layer,
        array_layer_count: Some(1),
        ..Default::default()
    })
}

/// wgpu checks the textures, and counts them as written: otherwise it would clear a new one at its next use.
pub(crate) fn begin_empty_pass(
    encoder: &mut wgpu::CommandEncoder,
    target: &Target<'_>,
    colors: &[wgpu::TextureView],
    depth: &wgpu::TextureView,
) {
    let ops = Operations { load: target.color_load, store: StoreOp::Store };
    let attach = |view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        label: Some(LABEL),
        color_attachments: &colors.iter().map(attach).collect::<Vec<_>>(),
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: depth,
            depth_ops: Some(Operations { load: target.depth_load, store: StoreOp::Store }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
}

/// wgpu records the barriers before the raw commands, and takes the textures to be written as attachments after them.
fn transition(encoder: &mut wgpu::CommandEncoder, target: &Target<'_>) {
    let colors = target.colors().iter().map(|&color| (color, TextureUses::COLOR_TARGET));
    let all = colors.chain([(target.depth, DEPTH_USES)]);
    // wgpu has refused a layer past the last in the pass above, but does not check a transition's.
    let transitions = all.filter(|(it, _)| it.layer < it.texture.depth_or_array_layers()).map(|(it, state)| {
        let selector = Some(wgt::TextureSelector { mips: 0..1, layers: it.layer..it.layer + 1 });
        wgpu::TextureTransition { texture: it.texture, selector, state }
    });
    encoder.transition_resources(std::iter::empty(), transitions);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::device::RawDevice;
    use crate::rig::{COLOR, DEPTH, Rig, assert_says, level_view};

    #[test]
    fn a_texture_that_another_thread_destroys_and_frees_after_it_was_accepted_is_not_drawn_to() {
        let rig = Rig::new();
        let (submitter, raw) = (Submitter::new(&rig.device).unwrap(), RawDevice::of(&rig.device).unwrap());
        for victim in 0..4 {
            let textures = [COLOR, COLOR, COLOR, DEPTH].map(|format| rig.texture(format));
            let target = Target::gbuffer([&textures[0], &textures[1], &textures[2]], &textures[3]);
            let rendering = Rendering::prepare(&submitter, &target, &level_view()).unwrap();
            let (texture, queue) = (textures[victim].clone(), rig.queue.clone());
            std::thread::spawn(move || (texture.destroy(), queue.submit([]))).join().unwrap();
            // SAFETY: the buffer is new, and never runs.
            let record = |commands| unsafe { rendering.record(&raw.device, commands, || Ok(())) };
            assert_says(submitter.record("test", record), "destroyed");
        }
    }
}

//! The host's shadow maps: a depth texture of wgpu's that raw commands sample.

use wgpu::hal::api::Vulkan;
use wgpu::hal::vulkan::conv::derive_image_layout;
use wgpu::{TextureUsages, TextureUses, wgt};

use crate::error::Error;
use crate::rendering::{begin_empty_pass, view_of};
use crate::submission::Submitter;
use crate::target::{Attachment, Target};

const LABEL: &str = "farfield shadow image";
const USES: TextureUses = TextureUses::RESOURCE.union(TextureUses::DEPTH_SAMPLED);

/// A view of all layers. wgpu does not see it used, so it must be kept until the frames that use it have finished.
#[derive(Clone)]
pub(crate) struct ShadowImage {
    view: wgpu::TextureView,
    pub(crate) raw: farfield::ShadowImage,
}

impl ShadowImage {
    /// Checks the texture, and has wgpu clear the layers that were never written.
    pub(crate) fn new(submitter: &Submitter, texture: &wgpu::Texture) -> Result<Self, Error> {
        check(texture)?;
        let made = submitter.catch_errors(|| {
            // wgpu clears a texture at the first use that it sees, and it does not see raw commands.
            let mut encoder = submitter.encoder(LABEL);
            for layer in 0..texture.depth_or_array_layers() {
                let layer = Attachment::new(texture).with_layer(layer);
                begin_empty_pass(&mut encoder, &Target::depth_only(layer), &[], &view_of(&layer));
            }
            (array_view_of(texture), encoder.finish())
        });
        submitter.check_not_lost()?;
        let (view, clearing) = made.map_err(Error::shadow_image)?;
        // SAFETY: the handle is not destroyed here.
        let raw = unsafe { view.as_hal::<Vulkan>().map(|hal| hal.raw_handle()) }.ok_or_else(destroyed)?;
        submitter.submit(&[clearing], submitter.encoder(LABEL))?;
        let layout = derive_image_layout(USES, texture.format());
        let raw = farfield::ShadowImage::new(raw, layout, [texture.width(), texture.height()]);
        Ok(Self { view, raw: raw.with_layers(texture.depth_or_array_layers()) })
    }

    pub(crate) fn texture(&self) -> &wgpu::Texture {
        self.view.texture()
    }

    /// Fails if the texture has been destroyed. Until the result is dropped every `destroy` waits, and this thread must
    /// not call wgpu.
    pub(crate) fn lock(&self) -> Result<impl Sized, Error> {
        // SAFETY: nothing of it is destroyed.
        unsafe { self.texture().as_hal::<Vulkan>() }.ok_or_else(destroyed)
    }

    /// What has to run before raw commands that bind it, in their submission. It gives the texture its layout, makes it
    /// visible to all shader stages, and holds back a `destroy` until that submission has finished.
    pub(crate) fn prepare(&self, submitter: &Submitter) -> Result<wgpu::CommandBuffer, Error> {
        drop(self.lock()?);
        let prepared = submitter.catch_errors(|| {
            let (texture, state) = (self.texture(), USES);
            let selector = Some(wgt::TextureSelector { mips: 0..1, layers: 0..texture.depth_or_array_layers() });
            let mut encoder = submitter.encoder(LABEL);
            encoder.transition_resources(
                std::iter::empty(),
                [wgpu::TextureTransition { texture, selector, state }].into_iter(),
            );
            encoder.finish()
        });
        submitter.check_not_lost()?;
        prepared.map_err(Error::shadow_image)
    }

    /// The same for a draw. One that draws to the texture needs nothing: it keeps it alive, and does not sample it.
    pub(crate) fn prepare_draw(
        &self,
        submitter: &Submitter,
        target: &Target<'_>,
    ) -> Result<Option<wgpu::CommandBuffer>, Error> {
        match target.depth.texture == self.texture() {
            true if target.is_lit() => {
                Err(Error::target("a lit draw samples the shadow image, so that cannot be its depth texture"))
            }
            true => Ok(None),
            false => self.prepare(submitter).map(Some),
        }
    }
}

fn destroyed() -> Error {
    Error::shadow_image("it has been destroyed; give `set_shadow_image` another or `None`, and update")
}

fn check(texture: &wgpu::Texture) -> Result<(), Error> {
    let (format, samples) = (texture.format(), texture.sample_count());
    let lacking = (TextureUsages::TEXTURE_BINDING | TextureUsages::RENDER_ATTACHMENT) - texture.usage();
    if !format.has_depth_aspect() {
        Err(Error::shadow_image(format!("{format:?} is not a depth format")))
    } else if samples > 1 {
        Err(Error::shadow_image(format!("it has {samples} samples a texel, and must have one")))
    } else if let Some((usage, _)) = lacking.iter_names().next() {
        Err(Error::shadow_image(format!("its usage lacks {usage}")))
    } else {
        Ok(())
    }
}

fn array_view_of(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        label: Some(LABEL),
        dimension: Some(wgpu::TextureViewDimension::D2Array),
        usage: Some(TextureUsages::TEXTURE_BINDING),
        aspect: wgpu::TextureAspect::DepthOnly,
        mip_level_count: Some(1),
        ..Default::default()
    })
}

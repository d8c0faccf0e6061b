use ash::vk;

use crate::gpu::{Attachments, Subpass};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Output {
    Display,
    Linear,
    GBuffer,
    Depth,
    Motion,
}

/// The attachments that the host is rendering to when it calls [`draw`](crate::Renderer::draw), and what to put in them.
///
/// It is a plain description. Pipelines are created on first use and shared by compatible targets, so targets can
/// change at any time without touching the caches.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Target {
    pub(crate) output: Output,
    pub(crate) attachments: Attachments,
    pub(super) render_pass_class: Option<u64>,
    pub(crate) stencil_mark: Option<u8>,
    pub(crate) sky: bool,
    depth_bias: [u32; 2],
}

impl Target {
    /// A lit picture, ready for the display: exposed, tone mapped and sRGB-encoded, by the format or else by the shader.
    pub fn new(color: vk::Format, depth: vk::Format) -> Self {
        Self::of(Output::Display, &[color], depth)
    }

    /// Lit, linear light for the host's own tone mapping. White ground under the sun, outside the air, would be 1.
    pub fn linear(color: vk::Format, depth: vk::Format) -> Self {
        Self::of(Output::Linear, &[color], depth)
    }

    /// Three unlit attachments: linear albedo; the world-space normal times 0.5 plus 0.5; and roughness, occlusion,
    /// metalness and the sun's visibility past the terrain. There is no sky.
    pub fn gbuffer(colors: [vk::Format; 3], depth: vk::Format) -> Self {
        Self::of(Output::GBuffer, &colors, depth)
    }

    /// Depth alone, for a shadow map or a depth prepass.
    pub fn depth_only(depth: vk::Format) -> Self {
        Self::of(Output::Depth, &[], depth)
    }

    /// Motion vectors and depth, for temporal anti-aliasing and upscalers. It can take the place of a depth prepass.
    ///
    /// Red and green lead from a pixel to where its point was in the view that the update before had at the same index.
    /// They are in widths and heights of the view, with Y down, and have no jitter in them. Use a float format.
    pub fn motion_vectors(motion: vk::Format, depth: vk::Format) -> Self {
        Self::of(Output::Motion, &[motion], depth)
    }

    pub(crate) fn of(output: Output, colors: &[vk::Format], depth: vk::Format) -> Self {
        let (written_colors, samples) = (colors.len(), vk::SampleCountFlags::TYPE_1);
        let attachments = Attachments { written_colors, depth, samples, ..Attachments::default() };
        let target =
            Self { output, attachments, render_pass_class: None, stencil_mark: None, sky: true, depth_bias: [0; 2] };
        colors.iter().fold(target, |target, &format| target.with_extra_colour(format))
    }

    /// Declares one more colour attachment, after the others, which Farfield leaves as it is. There can be 8 in all.
    pub fn with_extra_colour(mut self, format: vk::Format) -> Self {
        if let Some(slot) = self.attachments.colors.get_mut(self.attachments.color_count) {
            *slot = format;
        }
        self.attachments.color_count += 1;
        self
    }

    /// Declares a stencil attachment. If `mark` is given, it is written wherever Farfield draws a surface.
    pub fn with_stencil(self, format: vk::Format, mark: Option<u8>) -> Self {
        Self { attachments: Attachments { stencil: format, ..self.attachments }, stencil_mark: mark, ..self }
    }

    /// Sets the attachments' sample count.
    pub fn with_samples(self, samples: vk::SampleCountFlags) -> Self {
        Self { attachments: Attachments { samples, ..self.attachments }, ..self }
    }

    /// Draws in this subpass, and not with dynamic rendering. The formats must still be those of the subpass.
    pub fn with_render_pass(self, render_pass: vk::RenderPass, subpass: u32) -> Self {
        let subpass = Some(Subpass { render_pass, index: subpass });
        Self { attachments: Attachments { subpass, ..self.attachments }, ..self }
    }

    /// Says which render passes are compatible, in Vulkan's sense: those of one class, which is any number of yours.
    /// They share pipelines, and can be destroyed and made again at will. With no class only the handle tells them
    /// apart, so a render pass must outlive the renderer, or be replaced only by a compatible one.
    pub fn with_render_pass_class(self, class: u64) -> Self {
        Self { render_pass_class: Some(class), ..self }
    }

    /// Whether a lit target gets Farfield's sky, or motion vectors the sky's, where depth is still at the far plane. It does by default.
    pub fn with_sky(self, sky: bool) -> Self {
        Self { sky, ..self }
    }

    /// Sets Vulkan's constant and slope depth bias, for shadow maps.
    pub fn with_depth_bias(self, constant: f32, slope: f32) -> Self {
        Self { depth_bias: [constant, slope].map(f32::to_bits), ..self }
    }

    pub(crate) fn depth_bias(&self) -> [f32; 2] {
        self.depth_bias.map(f32::from_bits)
    }

    pub(crate) fn is_lit(&self) -> bool {
        matches!(self.output, Output::Display | Output::Linear)
    }

    /// Whether the first attachment's format applies the sRGB curve by itself.
    pub(crate) fn encodes_srgb(&self) -> bool {
        use vk::Format as F;
        let srgb = [F::R8G8B8A8_SRGB, F::B8G8R8A8_SRGB, F::A8B8G8R8_SRGB_PACK32, F::R8G8B8_SRGB, F::B8G8R8_SRGB];
        srgb.contains(&self.attachments.colors[0])
    }

    pub(crate) fn check(&self) -> Result<(), &'static str> {
        let Attachments { colors, color_count, written_colors, samples, .. } = self.attachments;
        if color_count > Attachments::MAX_COLORS {
            return Err("it has more than 8 colour attachments");
        }
        if colors[..written_colors].contains(&vk::Format::UNDEFINED) {
            return Err("a colour format is UNDEFINED");
        }
        if samples.as_raw().count_ones() != 1 {
            return Err("its sample count is not a single flag");
        }
        if !self.depth_bias().iter().all(|bias| bias.is_finite()) {
            return Err("its depth bias is not finite");
        }
        Ok(())
    }
}

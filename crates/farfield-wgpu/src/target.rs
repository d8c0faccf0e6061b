//! The textures that a draw goes to.

use farfield::ash::vk;
use wgpu::TextureFormat;

/// The first mip of one layer of a texture. A plain `&Texture` turns into one.
#[derive(Debug, Clone, Copy)]
pub struct Attachment<'a> {
    pub(crate) texture: &'a wgpu::Texture,
    pub(crate) format: TextureFormat,
    pub(crate) layer: u32,
}

impl<'a> Attachment<'a> {
    /// The texture's first layer, in its own format.
    pub fn new(texture: &'a wgpu::Texture) -> Self {
        Self { texture, format: texture.format(), layer: 0 }
    }

    /// Views it in one of its `view_formats`.
    pub fn with_format(self, format: TextureFormat) -> Self {
        Self { format, ..self }
    }

    /// Takes another layer of an array, such as one cascade of a shadow map.
    pub fn with_layer(self, layer: u32) -> Self {
        Self { layer, ..self }
    }
}

impl<'a> From<&'a wgpu::Texture> for Attachment<'a> {
    fn from(texture: &'a wgpu::Texture) -> Self {
        Self::new(texture)
    }
}

#[derive(Debug, Clone, Copy)]
enum Output<'a> {
    Display([Attachment<'a>; 1]),
    Linear([Attachment<'a>; 1]),
    GBuffer([Attachment<'a>; 3]),
    Motion([Attachment<'a>; 1]),
    Depth,
}

/// The textures to [`draw`](crate::Renderer::draw) to, and what to put in them. They are of one size and sample count,
/// and have `RENDER_ATTACHMENT` usage. A stencil is left as it is.
#[derive(Debug, Clone, Copy)]
pub struct Target<'a> {
    output: Output<'a>,
    pub(crate) depth: Attachment<'a>,
    pub(crate) color_load: wgpu::LoadOp<wgpu::Color>,
    pub(crate) depth_load: wgpu::LoadOp<f32>,
    sky: bool,
    depth_bias: [f32; 2],
}

impl<'a> Target<'a> {
    /// A lit picture, ready for the display, as [`farfield::Target::new`] writes it.
    pub fn new(color: impl Into<Attachment<'a>>, depth: impl Into<Attachment<'a>>) -> Self {
        Self::of(Output::Display([color.into()]), depth.into())
    }

    /// Lit, linear light, as [`farfield::Target::linear`] writes it.
    pub fn linear(color: impl Into<Attachment<'a>>, depth: impl Into<Attachment<'a>>) -> Self {
        Self::of(Output::Linear([color.into()]), depth.into())
    }

    /// Albedo, normal and material, as [`farfield::Target::gbuffer`] writes them.
    pub fn gbuffer(colors: [impl Into<Attachment<'a>>; 3], depth: impl Into<Attachment<'a>>) -> Self {
        Self::of(Output::GBuffer(colors.map(Into::into)), depth.into())
    }

    /// Depth alone, for a shadow map or a depth prepass.
    pub fn depth_only(depth: impl Into<Attachment<'a>>) -> Self {
        Self::of(Output::Depth, depth.into())
    }

    /// Motion vectors and depth, as [`farfield::Target::motion_vectors`] writes them. `Rg16Float` suits.
    pub fn motion_vectors(motion: impl Into<Attachment<'a>>, depth: impl Into<Attachment<'a>>) -> Self {
        Self::of(Output::Motion([motion.into()]), depth.into())
    }

    fn of(output: Output<'a>, depth: Attachment<'a>) -> Self {
        let (color_load, depth_load) = (wgpu::LoadOp::Load, wgpu::LoadOp::Load);
        Self { output, depth, color_load, depth_load, sky: true, depth_bias: [0.0; 2] }
    }

    /// Clears the textures first. The far plane is at 0 for [`View::look_at`](farfield::View::look_at).
    pub fn with_clear(self, color: wgpu::Color, depth: f32) -> Self {
        Self { color_load: wgpu::LoadOp::Clear(color), depth_load: wgpu::LoadOp::Clear(depth), ..self }
    }

    /// Whether a lit target gets Farfield's sky, or motion vectors the sky's, where depth is still at the far plane. It
    /// does by default.
    pub fn with_sky(self, sky: bool) -> Self {
        Self { sky, ..self }
    }

    /// Sets the constant and slope depth bias, for shadow maps.
    pub fn with_depth_bias(self, constant: f32, slope: f32) -> Self {
        Self { depth_bias: [constant, slope], ..self }
    }

    pub(crate) fn colors(&self) -> &[Attachment<'a>] {
        match &self.output {
            Output::Display(colors) | Output::Linear(colors) | Output::Motion(colors) => colors,
            Output::GBuffer(colors) => colors,
            Output::Depth => &[],
        }
    }

    pub(crate) fn is_lit(&self) -> bool {
        matches!(self.output, Output::Display(_) | Output::Linear(_))
    }

    /// It as the renderer wants it described.
    pub(crate) fn describe(&self, vulkan_format: impl Fn(TextureFormat) -> vk::Format) -> farfield::Target {
        let format = |attachment: Attachment<'_>| vulkan_format(attachment.format);
        let (depth, [constant, slope]) = (format(self.depth), self.depth_bias);
        let target = match self.output {
            Output::Display([color]) => farfield::Target::new(format(color), depth),
            Output::Linear([color]) => farfield::Target::linear(format(color), depth),
            Output::GBuffer(colors) => farfield::Target::gbuffer(colors.map(format), depth),
            Output::Motion([motion]) => farfield::Target::motion_vectors(format(motion), depth),
            Output::Depth => farfield::Target::depth_only(depth),
        };
        // Each of Vulkan's flags has the value of its count.
        let samples = vk::SampleCountFlags::from_raw(self.depth.texture.sample_count());
        target.with_samples(samples).with_sky(self.sky).with_depth_bias(constant, slope)
    }
}

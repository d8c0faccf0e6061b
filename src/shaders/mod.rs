//! The compiled shaders.

#[cfg(feature = "shader-compiler")]
mod compiler;
#[cfg(feature = "shader-compiler")]
mod glsl_to_spirv;

use std::borrow::Cow;
use std::collections::BTreeMap;

#[cfg(feature = "shader-compiler")]
pub use self::compiler::ShaderCompiler;
use crate::gpu::Code;

/// The GLSL with which a host's shaders sample the virtual texture and the ground, and request pages: `farfield.glsl`
/// with its includes filled in. Give it to your shader compiler under that name.
pub const GLSL: &str = concat!(
    "#ifndef FARFIELD_GLSL\n#define FARFIELD_GLSL\n",
    include_str!("../../shaders/farfield/header.glsl"),
    include_str!("../../shaders/farfield/layout.glsl"),
    include_str!("../../shaders/farfield/set.glsl"),
    include_str!("../../shaders/farfield/surface.glsl"),
    include_str!("../../shaders/farfield/lookup.glsl"),
    include_str!("../../shaders/farfield/sample.glsl"),
    include_str!("../../shaders/farfield/holes.glsl"),
    include_str!("../../shaders/farfield/ground.glsl"),
    include_str!("../../shaders/farfield/request.glsl"),
    "#endif\n",
);

/// One of Farfield's shaders. [`shader`] names it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shader {
    /// Its source, under `shaders/`.
    pub(crate) path: &'static str,
    pub(crate) built_in: &'static [u8],
}

macro_rules! shader {
    ($folder:literal / $file:literal) => {{
        static BUILT_IN: &[u8] =
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/spv/", $folder, "-", $file, ".spv"));
        $crate::shaders::Shader { path: concat!($folder, "/", $file), built_in: BUILT_IN }
    }};
}
pub(crate) use shader;

/// A full set of Farfield's shaders as SPIR-V. The default is the set that is built into the library; with the
/// `shader-compiler` feature, `ShaderCompiler` makes others.
#[derive(Debug, Clone, Default)]
pub struct Shaders {
    /// By path. Empty for the built-in set.
    compiled: BTreeMap<&'static str, Vec<u32>>,
    /// Differs between any two sets, so that pipelines know when they are out of date.
    pub(crate) edition: u64,
}

impl Shaders {
    pub(crate) fn code(&self, shader: Shader) -> Code<'_> {
        let words = match self.compiled.get(shader.path) {
            Some(words) => Cow::Borrowed(&words[..]),
            None => shader.built_in.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect(),
        };
        Code { name: shader.path, words }
    }
}

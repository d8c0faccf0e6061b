//! The compiled shaders.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};

use super::Code;

/// One of Farfield's shaders. [`shader`] names it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shader {
    /// Its source, under `shaders/`.
    pub(crate) path: &'static str,
    pub(crate) built_in: &'static [u8],
}

impl PartialEq for Shader {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Eq for Shader {}

impl Hash for Shader {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.path.hash(state);
    }
}

macro_rules! shader {
    ($folder:literal / $file:literal) => {{
        static BUILT_IN: &[u8] =
            include_bytes!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/spv/", $folder, "-", $file, ".spv"));
        $crate::gpu::Shader { path: concat!($folder, "/", $file), built_in: BUILT_IN }
    }};
}
pub(crate) use shader;

/// A full set of Farfield's shaders as SPIR-V. The default is the set that is built into the library; with the
/// `shader-compiler` feature, `ShaderCompiler` makes others.
#[derive(Debug, Clone, Default)]
pub struct Shaders {
    /// By path. Empty for the built-in set.
    pub(crate) compiled: BTreeMap<&'static str, Vec<u32>>,
    /// Differs between any two sets, so that pipelines know when they are out of date.
    pub(crate) edition: u64,
}

impl Shaders {
    pub(super) fn code(&self, shader: Shader) -> Code<'_> {
        let words = match self.compiled.get(shader.path) {
            Some(words) => Cow::Borrowed(&words[..]),
            None => shader.built_in.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect(),
        };
        Code { name: shader.path, words }
    }
}

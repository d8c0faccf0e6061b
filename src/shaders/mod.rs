//! The compiled shaders.

#[cfg(feature = "shader-compiler")]
mod compiler;
#[cfg(feature = "shader-compiler")]
mod glsl_to_spirv;

use std::borrow::Cow;

#[cfg(feature = "shader-compiler")]
pub use self::compiler::ShaderCompiler;

/// The GLSL with which a host's fragment shaders sample the virtual texture and request its pages: `farfield.glsl`
/// with its includes filled in. Give it to your shader compiler under that name.
pub const GLSL: &str = concat!(
    "#ifndef FARFIELD_GLSL\n#define FARFIELD_GLSL\n",
    include_str!("../../shaders/farfield/layout.glsl"),
    include_str!("../../shaders/farfield/surface.glsl"),
    include_str!("../../shaders/farfield/lookup.glsl"),
    include_str!("../../shaders/farfield/sample.glsl"),
    include_str!("../../shaders/farfield/request.glsl"),
    "#endif\n",
);

macro_rules! shaders {
    ($($name:ident: $folder:literal / $file:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(crate) enum Shader {
            $($name,)*
        }

        impl Shader {
            #[cfg(feature = "shader-compiler")]
            const ALL: &[Self] = &[$(Self::$name,)*];

            /// Its source, under `shaders/`.
            pub(crate) fn path(self) -> &'static str {
                [$(concat!($folder, "/", $file),)*][self as usize]
            }

            fn built_in(self) -> &'static [u8] {
                [$(include_bytes!(concat!("../../shaders/spv/", $folder, "-", $file, ".spv")).as_slice(),)*][self as usize]
            }
        }
    };
}

shaders! {
    Screen: "common" / "screen.vert",
    Shadow: "light" / "shadow.comp",
    Sky: "light" / "sky.frag",
    Compress: "paging" / "compress.comp",
    Fill: "paging" / "fill.comp",
    Inspect: "paging" / "inspect.frag",
    PageFragment: "paging" / "page.frag",
    PageVertex: "paging" / "page.vert",
    Prepass: "paging" / "prepass.frag",
    PropGBuffer: "props" / "gbuffer.frag",
    PropLit: "props" / "lit.frag",
    PropPrepass: "props" / "prepass.frag",
    PropVertex: "props" / "prop.vert",
    TerrainBare: "terrain" / "bare.vert",
    TerrainGBuffer: "terrain" / "gbuffer.frag",
    TerrainLitFragment: "terrain" / "lit.frag",
    TerrainLitVertex: "terrain" / "lit.vert",
    Shape: "terrain" / "shape.comp",
}

/// A full set of Farfield's shaders as SPIR-V. The default is the set that is built into the library; with the
/// `shader-compiler` feature, `ShaderCompiler` makes others.
#[derive(Debug, Clone, Default)]
pub struct Shaders {
    /// In the order of `Shader`, or empty for the built-in set.
    compiled: Vec<Vec<u32>>,
    /// Differs between any two sets, so that pipelines know when they are out of date.
    edition: u64,
}

impl Shaders {
    pub(crate) fn edition(&self) -> u64 {
        self.edition
    }

    pub(crate) fn code(&self, shader: Shader) -> Cow<'_, [u32]> {
        match self.compiled.get(shader as usize) {
            Some(code) => Cow::Borrowed(code),
            None => shader.built_in().as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect(),
        }
    }
}

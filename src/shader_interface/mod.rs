//! What Rust and GLSL share: constants, structs, descriptor sets and the caches' channels. Each is written once, in
//! Rust: a test writes the GLSL from it, and checks that Rust lays each struct out as GLSL does.
//!
//! What all shaders have is here. A subject declares what is its own in its `interface.rs`, with the same two macros.

mod channels;
#[cfg(feature = "shader-compiler")]
mod compiler;
mod frame;
#[cfg(feature = "shader-compiler")]
mod glsl_to_spirv;
mod sampling;
mod sets;
#[cfg(test)]
pub(crate) mod translate;
mod variant;

pub(crate) use channels::*;
#[cfg(feature = "shader-compiler")]
pub use compiler::ShaderCompiler;
pub(crate) use frame::*;
pub(crate) use sampling::*;
pub(crate) use sets::*;
pub(crate) use variant::Variant;

/// The GLSL with which a host's shaders sample the virtual texture and the ground, and request pages: `farfield.glsl`
/// with its includes filled in. Give it to your shader compiler under that name.
pub const GLSL: &str = concat!(
    "#ifndef FARFIELD_GLSL\n#define FARFIELD_GLSL\n",
    include_str!("../../shaders/shader_interface/header.glsl"),
    include_str!("../../shaders/shader_interface/sampling.glsl"),
    include_str!("../../shaders/shader_interface/sampling_set.glsl"),
    include_str!("../../shaders/virtual_texture/texel.glsl"),
    include_str!("../../shaders/virtual_texture/lookup.glsl"),
    include_str!("../../shaders/virtual_texture/sample.glsl"),
    include_str!("../../shaders/terrain/holes.glsl"),
    include_str!("../../shaders/terrain/ground.glsl"),
    include_str!("../../shaders/virtual_texture/request.glsl"),
    "#endif\n",
);

/// Declares constants and structs, and the test that keeps the GLSL file of them up to date.
macro_rules! shared {
    (
        in $file:literal;
        $(const $constant:ident: $constant_type:ty = $value:expr;)*
        $(
            #[doc = $doc:literal]
            struct $name:ident { $($(#[doc = $field_doc:literal])? $field:ident: $field_type:ty,)* }
        )*
    ) => {
        $(#[allow(dead_code, reason = "some are for the shaders alone")] pub(crate) const $constant: $constant_type = $value;)*
        $(
            #[doc = $doc]
            #[repr(C)]
            #[derive(Debug, Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
            pub(crate) struct $name { $($(#[doc = $field_doc])? pub(crate) $field: $field_type,)* }

            // It cannot be derived for long arrays.
            impl Default for $name {
                fn default() -> Self {
                    bytemuck::Zeroable::zeroed()
                }
            }

            #[cfg(test)]
            impl $crate::shader_interface::translate::Struct for $name {
                const NAME: &'static str = stringify!($name);
            }
        )*

        #[test]
        fn the_glsl_layout_of_the_structs_matches() {
            use $crate::shader_interface::translate::*;
            let mut text = String::new();
            $(text += &$constant.declare(stringify!($constant));)*
            $(text += &structure::<$name>($doc, &[
                $(field::<$field_type>(stringify!($field), std::mem::offset_of!($name, $field), concat!($($field_doc)?)),)*
            ]);)*
            check_structs($file, &text);
        }
    };
}
pub(crate) use shared;

//! What Rust and GLSL share: constants, structs, descriptor sets and the caches' channels. This is their one source: a
//! test writes the GLSL from it, and checks that Rust lays each struct out as GLSL does.

mod channels;
mod internal;
mod sampling;
mod sets;
#[cfg(test)]
mod translate;

pub(crate) use channels::*;
pub(crate) use internal::*;
pub(crate) use sampling::*;
pub(crate) use sets::*;

macro_rules! shared {
    (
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
            impl super::translate::Struct for $name {
                const NAME: &'static str = stringify!($name);
            }
        )*

        #[cfg(test)]
        pub(super) fn as_glsl() -> String {
            use super::translate::{Literal, field, structure};
            let mut text = String::new();
            $(text += &$constant.declare(stringify!($constant));)*
            $(text += &structure::<$name>($doc, &[
                $(field::<$field_type>(stringify!($field), std::mem::offset_of!($name, $field), concat!($($field_doc)?)),)*
            ]);)*
            text
        }
    };
}
use shared;

//! The constants and structs that Rust and GLSL share. This is their one source: a test writes the two `layout.glsl`
//! files from it, and checks that Rust lays each struct out as GLSL does.

mod internal;
mod sampling;
#[cfg(test)]
mod translate;

pub(crate) use internal::*;
pub(crate) use sampling::*;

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
            #[derive(Debug, Clone, Copy, Default, bytemuck::Pod, bytemuck::Zeroable)]
            pub(crate) struct $name { $($(#[doc = $field_doc])? pub(crate) $field: $field_type,)* }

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

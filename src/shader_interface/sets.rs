//! The descriptor sets that all draws have. Rust fills a struct, and a shader includes the file that is written for it.

use super::CHANNELS;

/// Declares descriptor sets, and the test that keeps their GLSL files up to date. Each binding has its stages, its
/// `SlotKind`, a name and a GLSL type. A type that ends in `;` is all the members of a block.
macro_rules! sets {
    ($(#[doc = $doc:literal] $name:ident, set $set:literal in $file:literal {
        $($stages:ident $kind:ident $field:ident $([$count:expr])?: $glsl:literal,)*
    })*) => {
        $(
            #[doc = $doc]
            #[derive(Clone, Copy)]
            pub(crate) struct $name { $(pub(crate) $field: sets!(@type $kind $($count)?),)* }

            impl $crate::gpu::Set for $name {
                const DESC: $crate::gpu::SetDesc = {
                    use $crate::gpu::{SetDesc, Slot, SlotKind};
                    const SLOTS: &[Slot] = &[$(Slot { kind: SlotKind::$kind, stages: Slot::$stages, count: 1 $(* $count)? },)*];
                    SetDesc { name: stringify!($name), slots: SLOTS }
                };

                fn bindings(&self) -> impl Iterator<Item = &[$crate::gpu::Binding]> {
                    [$(self.$field.as_ref(),)*].into_iter()
                }
            }
        )*

        #[test]
        fn the_glsl_layout_of_the_sets_matches() {
            use $crate::shader_interface::translate::check_set;
            $(check_set($file, $set, <$name as $crate::gpu::Set>::DESC.slots, &[$([stringify!($field), $glsl],)*]);)*
        }
    };
    (@type $kind:ident $count:expr) => { [$crate::gpu::Binding; $count] };
    (@type $kind:ident) => { $crate::gpu::Binding };
}
pub(crate) use sets;

sets! {
    /// What sampling the virtual texture needs, for one view. Hosts bind it too.
    SamplingSet, set "FARFIELD_SET" in "shader_interface/sampling_set" {
        ALL UNIFORM ff_view: "FfView",
        ALL STORAGE ff_regions: "readonly uint[]",
        ALL IMAGE ff_indirection: "utexture2D",
        ALL IMAGE ff_caches[CHANNELS.len()]: "texture2D",
        ALL SAMPLER ff_cache_sampler: "sampler",
        FRAGMENT STORAGE ff_requests: "uint[]",
        ALL STORAGE_IMAGE ff_heights: "layout(r32f) readonly image2D",
        ALL IMAGE ff_shadows: "texture2D",
        ALL STORAGE ff_holes: "readonly uint[]",
    }
    /// The world and its light, for a whole frame. Lavapipe 22 can crash on a branch that reads the fourth uniform buffer.
    WorldSet, set "1" in "shader_interface/world_set" {
        ALL UNIFORM world: "WorldData",
        ALL IMAGE shape_map: "texture2D",
        ALL IMAGE splat_maps: "texture2DArray",
        ALL IMAGE material_colors: "texture2DArray",
        ALL IMAGE material_details: "texture2DArray",
        ALL IMAGE decal_colors: "texture2DArray",
        ALL IMAGE decal_details: "texture2DArray",
        ALL IMAGE decal_heights: "texture2DArray",
        ALL IMAGE noise_map: "texture2D",
        ALL STORAGE_IMAGE sky_map: "layout(rgba16f) readonly image2D",
        ALL CLAMPED clamped: "sampler",
        ALL REPEATING repeating: "sampler",
        ALL SAMPLER material_sampler: "sampler",
        ALL SAMPLER decal_sampler: "sampler",
    }
    /// One view. Only shading that has no cache reads the stamps.
    CameraSet, set "2" in "shader_interface/camera_set" {
        ALL UNIFORM camera: "CameraData",
        ALL UNIFORM stamp_grids: "StampGrid[STAMP_GRIDS]",
        ALL STORAGE stamp_lists: "readonly uint[]",
        ALL STORAGE stamps: "readonly Stamp[]",
        BOTH STORAGE lights: "readonly LocalLight[MAX_LIGHTS] local_lights; readonly ShadowView[] shadow_views;",
        BOTH IMAGE host_shadows: "texture2DArray",
        BOTH COMPARING comparing: "samplerShadow",
    }
}

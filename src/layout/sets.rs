//! Every descriptor set. Rust fills a struct of the same name, and a shader includes the file that is written for it.

use ash::vk::{DescriptorType as Type, ShaderStageFlags as Stages};

use super::CHANNELS;
use crate::gpu::{Binding, Set, Slot};

const VERTEX: Stages = Stages::VERTEX;
const FRAGMENT: Stages = Stages::FRAGMENT;
const BOTH: Stages = Stages::from_raw(VERTEX.as_raw() | FRAGMENT.as_raw());
const COMPUTE: Stages = Stages::COMPUTE;
const ALL: Stages = Stages::from_raw(BOTH.as_raw() | COMPUTE.as_raw());
const UNIFORM: Type = Type::UNIFORM_BUFFER;
const STORAGE: Type = Type::STORAGE_BUFFER;
const SAMPLED: Type = Type::COMBINED_IMAGE_SAMPLER;
/// With no sampler, of which some devices allow only 16 a stage.
const FETCHED: Type = Type::SAMPLED_IMAGE;
const WRITTEN: Type = Type::STORAGE_IMAGE;

macro_rules! sets {
    ($(#[doc = $doc:literal] $name:ident, set $set:literal in $file:literal {
        $($stages:ident $kind:ident $field:ident $([$count:expr])?: $glsl:literal,)*
    })*) => {
        $(
            #[doc = $doc]
            pub(crate) struct $name { $(pub(crate) $field: sets!(@type $($count)?),)* }

            impl Set for $name {
                const NAME: &str = stringify!($name);
                const SLOTS: &[Slot] = &[$(Slot { kind: $kind, stages: $stages, count: 1 $(* $count)? },)*];

                fn bindings(&self) -> impl Iterator<Item = &[Binding]> {
                    [$(self.$field.as_ref(),)*].into_iter()
                }
            }
        )*

        #[cfg(test)]
        pub(super) fn sets_as_glsl() -> Vec<(&'static str, String)> {
            vec![$(($file, super::translate::set($set, $name::SLOTS, &[$([stringify!($field), $glsl],)*])),)*]
        }
    };
    (@type $count:expr) => { [Binding; $count] };
    (@type) => { Binding };
}

sets! {
    /// What sampling the virtual texture needs, for one view. Hosts bind it too.
    SamplingSet, set "FARFIELD_SET" in "farfield/set" {
        ALL UNIFORM ff_view: "FfView",
        ALL STORAGE ff_subtextures: "readonly uint[]",
        ALL STORAGE ff_megatextures: "readonly FfMegatexture[]",
        ALL FETCHED ff_indirection: "utexture2D",
        ALL SAMPLED ff_caches[CHANNELS.len()]: "sampler2D",
        FRAGMENT STORAGE ff_statuses: "uint[]",
        FRAGMENT STORAGE ff_requests: "uint[]",
        ALL FETCHED ff_heights: "texture2D",
        ALL FETCHED ff_shadows: "texture2D",
        ALL STORAGE ff_holes: "readonly uint[]",
    }
    /// The world and its light, for a whole frame. Lavapipe 22 can crash on a branch that reads the fourth uniform buffer.
    WorldSet, set "1" in "sets/world" {
        ALL UNIFORM world: "WorldData",
        ALL SAMPLED shape_map: "sampler2D",
        ALL SAMPLED splat_maps: "sampler2DArray",
        ALL SAMPLED material_colors: "sampler2DArray",
        ALL SAMPLED material_details: "sampler2DArray",
        ALL SAMPLED decal_colors: "sampler2DArray",
        ALL SAMPLED decal_details: "sampler2DArray",
        ALL SAMPLED decal_heights: "sampler2DArray",
        ALL SAMPLED noise_map: "sampler2D",
        ALL SAMPLED shadow_map: "sampler2D",
        ALL SAMPLED sky_map: "sampler2D",
        ALL FETCHED heaviest_map: "utexture2D",
    }
    /// One view. Only shading that has no cache reads the stamps.
    CameraSet, set "2" in "sets/camera" {
        ALL UNIFORM camera: "CameraData",
        ALL UNIFORM stamp_grids: "StampGrid[STAMP_GRIDS]",
        ALL STORAGE stamp_lists: "readonly uint[]",
        ALL STORAGE stamps: "readonly Stamp[]",
        BOTH STORAGE local_lights: "readonly LocalLight[]",
        BOTH STORAGE shadow_views: "readonly ShadowView[]",
        BOTH SAMPLED host_shadows: "sampler2DArrayShadow",
    }
    /// The terrain that one view sees.
    TerrainSet, set "3" in "sets/terrain" {
        VERTEX UNIFORM lattice: "LatticeData",
        VERTEX STORAGE patches: "readonly PatchData[]",
        VERTEX STORAGE vertex_heights: "readonly float[]",
    }
    /// Where one view's plants may stand, and the lists that those which do are put on.
    PlaceSet, set "3" in "sets/place" {
        COMPUTE UNIFORM covers: "CoverData[MAX_COVERS]",
        COMPUTE STORAGE jobs: "readonly CoverJob[]",
        COMPUTE STORAGE cell_heights: "readonly float[]",
        COMPUTE STORAGE draws: "CoverDraw[]",
        COMPUTE STORAGE plants: "writeonly Plant[]",
    }
    /// The plants that one view sees.
    CoverSet, set "3" in "sets/cover" {
        BOTH UNIFORM covers: "CoverData[MAX_COVERS]",
        VERTEX STORAGE draws: "readonly CoverDraw[]",
        VERTEX STORAGE plants: "readonly Plant[]",
        VERTEX STORAGE mesh_vertices: "readonly MeshVertex[]",
    }
    /// The globes and panels that one view sees.
    PropSet, set "3" in "sets/props" {
        BOTH STORAGE props: "readonly PropData[]",
    }
    /// A batch of pages to render.
    PageSet, set "2" in "sets/page" {
        FRAGMENT UNIFORM pages: "PageData[BATCH_PAGES]",
        VERTEX STORAGE page_vertices: "readonly vec4[]",
        FRAGMENT UNIFORM stamp_grids: "StampGrid[STAMP_GRIDS]",
        FRAGMENT STORAGE stamp_lists: "readonly uint[]",
        FRAGMENT STORAGE stamps: "readonly Stamp[]",
    }
    /// One channel of a batch, and where its blocks go.
    CompressSet, set "0" in "sets/compress" {
        COMPUTE SAMPLED scratch: "sampler2D",
        COMPUTE STORAGE blocks: "writeonly uvec2[]",
    }
    /// Changes to one mip of the indirection texture.
    FillSet, set "0" in "sets/fill" {
        COMPUTE STORAGE fills: "readonly FillData[]",
        COMPUTE WRITTEN indirection: "layout(r32ui) writeonly uimage2D",
    }
    /// The shape map, and what it is made from.
    ShapeSet, set "0" in "sets/shape" {
        COMPUTE SAMPLED heights: "sampler2D",
        COMPUTE WRITTEN shape: "layout(rgba16f) writeonly image2D",
    }
    /// Two mips of an image. The shader defines their types.
    MipSet, set "0" in "sets/mip" {
        COMPUTE SAMPLED finer: "FINER",
        COMPUTE WRITTEN coarser: "writeonly COARSER",
    }
    /// Maps of materials or decals, and where their blocks go.
    CompressMapsSet, set "0" in "sets/compress_maps" {
        COMPUTE SAMPLED maps: "sampler2DArray",
        COMPUTE STORAGE blocks: "writeonly uvec2[]",
    }
    /// The shadow map, and what it is made from.
    ShadowSet, set "0" in "sets/shadow" {
        COMPUTE SAMPLED heights: "sampler2D",
        COMPUTE WRITTEN shadows: "layout(r8) writeonly image2D",
        COMPUTE STORAGE carried: "vec2[]",
        COMPUTE STORAGE ff_holes: "readonly uint[]",
    }
}

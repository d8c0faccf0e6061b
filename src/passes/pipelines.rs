use std::collections::hash_map::Entry;
use std::sync::Arc;

use ash::vk::{self, ShaderStageFlags as Stages};
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::gpu::{DepthUse, FrameResources, Gpu, GraphicsDesc, Owned, PipelineLayout, SetLayout};
use crate::layout::*;
use crate::settings::{DebugView, Filter, Shading};
use crate::shaders::{Shader, Shaders};
use crate::target::{Output, Target};

/// What a graphics pipeline draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Program {
    Terrain,
    Sky,
    Prepass,
    Props,
    PropsPrepass,
    Page,
    Inspection,
}

/// The specialisation constants of common/bindings.glsl.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Variant {
    pub(crate) filter: Filter,
    pub(crate) shading: Shading,
    pub(crate) debug_view: DebugView,
    pub(crate) material_groups: i32,
    pub(crate) features: i32,
}

impl Filter {
    pub(crate) fn code(self) -> i32 {
        match self {
            Self::Bilinear => FF_FILTER_BILINEAR,
            Self::Trilinear => FF_FILTER_TRILINEAR,
            Self::Anisotropic => FF_FILTER_ANISOTROPIC,
        }
    }
}

impl Variant {
    /// Resets what `program` does not depend on, so that changing it makes no new pipeline.
    fn reduced_for(self, program: Program, target: &Target) -> Self {
        let is_terrain = program == Program::Terrain && target.output != Output::Depth;
        let blends = program == Program::Page || (is_terrain && self.shading == Shading::Direct);
        Self {
            filter: if matches!(program, Program::Page | Program::Sky) { Filter::Trilinear } else { self.filter },
            shading: if is_terrain || program == Program::Prepass { self.shading } else { Shading::Virtual },
            debug_view: if target.is_lit() && program != Program::Inspection {
                self.debug_view
            } else {
                DebugView::Lit
            },
            material_groups: if blends { self.material_groups } else { 1 },
            features: if blends { self.features } else { self.features & (FEATURE_TERRAIN | FEATURE_IMAGERY) },
        }
    }

    fn constants(self, target: &Target, on_lavapipe: bool) -> [i32; 7] {
        let shading = match self.shading {
            Shading::Virtual => SHADING_VIRTUAL,
            Shading::Direct => SHADING_DIRECT,
            Shading::Flat => SHADING_FLAT,
        };
        let debug_view = match self.debug_view {
            DebugView::Lit => VIEW_LIT,
            DebugView::Albedo => VIEW_ALBEDO,
            DebugView::Normal => VIEW_NORMAL,
            DebugView::Material => VIEW_MATERIAL,
            DebugView::Level => VIEW_LEVEL,
            DebugView::Pages => VIEW_PAGES,
            DebugView::SubTextures => VIEW_SUBTEXTURES,
            DebugView::Residency => VIEW_RESIDENCY,
        };
        let encoding = match target.output {
            Output::Display if target.encodes_srgb() => ENCODING_DISPLAY,
            Output::Display => ENCODING_DISPLAY_UNORM,
            Output::Linear | Output::GBuffer | Output::Depth => ENCODING_LINEAR,
        };
        [self.filter.code(), shading, debug_view, encoding, self.material_groups, self.features, on_lavapipe.into()]
    }
}

impl Program {
    fn stages(self, output: Output) -> (Shader, Option<Shader>, DepthUse) {
        use DepthUse::{Ignore, Test, Write};
        match (self, output) {
            (Self::Terrain, Output::Depth) => (Shader::TerrainBare, None, Write),
            (Self::Terrain, Output::GBuffer) => (Shader::TerrainBare, Some(Shader::TerrainGBuffer), Write),
            (Self::Terrain, _) => (Shader::TerrainLitVertex, Some(Shader::TerrainLitFragment), Write),
            (Self::Props, Output::Depth) => (Shader::PropVertex, None, Write),
            (Self::Props, Output::GBuffer) => (Shader::PropVertex, Some(Shader::PropGBuffer), Write),
            (Self::Props, _) => (Shader::PropVertex, Some(Shader::PropLit), Write),
            (Self::PropsPrepass, _) => (Shader::PropVertex, Some(Shader::PropPrepass), Write),
            (Self::Sky, _) => (Shader::Screen, Some(Shader::Sky), Test),
            (Self::Prepass, _) => (Shader::TerrainBare, Some(Shader::Prepass), Write),
            (Self::Page, _) => (Shader::PageVertex, Some(Shader::PageFragment), Ignore),
            (Self::Inspection, _) => (Shader::Screen, Some(Shader::Inspect), Ignore),
        }
    }
}

/// All graphics pipelines. They share one layout, and each is made when it is first needed.
pub(crate) struct Pipelines {
    made: FxHashMap<(Program, Variant, Target), Owned<vk::Pipeline>>,
    pub(crate) shaders: Shaders,
    pub(crate) layout: PipelineLayout,
    /// Set 0: what sampling the virtual texture needs, for one view. Hosts bind it too.
    pub(crate) sampling_set: SetLayout,
    /// Set 1: the world and its light.
    pub(crate) world_set: SetLayout,
    /// Set 2: the geometry and stamps of one view or batch of pages.
    pub(crate) draw_set: SetLayout,
}

impl Pipelines {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (vertex, fragment, both) = (Stages::VERTEX, Stages::FRAGMENT, Stages::VERTEX | Stages::FRAGMENT);
        let (uniform, storage, sampled) = (SetLayout::UNIFORM, SetLayout::STORAGE, SetLayout::SAMPLED);
        let sampling = [uniform, storage, storage, sampled, sampled, sampled, sampled, storage, storage];
        let sampling_set = SetLayout::new(gpu, "sampling set", &sampling.map(|kind| (kind, fragment)))?;
        let world = [[(uniform, both); 2].as_slice(), &[(sampled, fragment); 8], &[(sampled, both)]].concat();
        let world_set = SetLayout::new(gpu, "world set", &world)?;
        let draw = [
            (uniform, both),
            (storage, both),
            (storage, vertex),
            (uniform, fragment),
            (storage, fragment),
            (storage, fragment),
        ];
        let draw_set = SetLayout::new(gpu, "draw set", &draw)?;
        let layout =
            PipelineLayout::new(gpu, "graphics", &[sampling_set.raw(), world_set.raw(), draw_set.raw()], both)?;
        Ok(Self { made: FxHashMap::default(), shaders: Shaders::default(), layout, sampling_set, world_set, draw_set })
    }

    pub(crate) fn get(
        &mut self,
        gpu: &Arc<Gpu>,
        program: Program,
        variant: Variant,
        target: &Target,
    ) -> Result<vk::Pipeline> {
        let variant = variant.reduced_for(program, target);
        let slot = match self.made.entry((program, variant, *target)) {
            Entry::Occupied(made) => return Ok(made.get().raw()),
            Entry::Vacant(slot) => slot,
        };
        let _span = tracing::info_span!("create pipeline", ?program).entered();
        let (vertex, fragment, depth) = program.stages(target.output);
        let name = format!("{program:?} {:?} {:?} {:?}", variant.shading, variant.filter, target.output).to_lowercase();
        let desc = GraphicsDesc {
            name: &name,
            vertex,
            fragment,
            constants: &variant.constants(target, gpu.support.is_lavapipe),
            depth,
            target,
        };
        Ok(slot.insert(desc.create(gpu, &self.shaders, &self.layout)?).raw())
    }

    /// Uses other shaders from now on. `frame` keeps the old pipelines until nothing can be using them.
    pub(crate) fn replace_shaders(&mut self, shaders: Shaders, frame: &mut FrameResources) {
        frame.retire(std::mem::take(&mut self.made));
        self.shaders = shaders;
    }
}

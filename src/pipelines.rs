//! Pipelines that are made when they are first needed, and again when the shaders are replaced.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use ash::vk::{self, ShaderStageFlags as Stages};
use bytemuck::Pod;
use rustc_hash::FxHashMap;

use crate::error::Result;
use crate::gpu::*;
use crate::layout::*;
use crate::samplers::Samplers;
use crate::settings::{DebugView, Filter, Shading};
use crate::shaders::{Shader, Shaders};
use crate::target::{Output, Target};

pub(crate) type Recording<'a> = crate::gpu::Recording<'a, Shared>;

/// What all passes and layers share.
pub(crate) struct Shared {
    pub(crate) shaders: Shaders,
    pub(crate) samplers: Samplers,
    /// Sets 0 and 1 of every graphics pipeline.
    pub(crate) sampling: SetLayout<SamplingSet>,
    pub(crate) world: SetLayout<WorldSet>,
}

impl Shared {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (sampling, world) = (SetLayout::new(gpu)?, SetLayout::new(gpu)?);
        Ok(Self { shaders: Shaders::default(), samplers: Samplers::new(gpu)?, sampling, world })
    }
}

/// The specialisation constants of common/bindings.glsl, which a program resets to `PLAIN` where it does not read
/// them, so that changing them makes no new pipeline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) filter: Filter,
    pub(crate) shading: Shading,
    pub(crate) debug_view: DebugView,
    /// Of four materials each.
    pub(crate) material_groups: i32,
    pub(crate) features: i32,
}

impl Variant {
    pub(crate) const PLAIN: Self = Self {
        filter: Filter::Trilinear,
        shading: Shading::Virtual,
        debug_view: DebugView::Lit,
        material_groups: 1,
        features: 0,
    };

    /// For shaders that never call the surface function.
    pub(crate) fn without_surface(self) -> Self {
        let surface =
            FEATURE_SPLAT | FEATURE_RULES | FEATURE_DETILE | FEATURE_PLAIN | FEATURE_STAMPS | FEATURE_MANY_MATERIALS;
        Self { material_groups: 1, ..self.without(surface) }
    }

    pub(crate) fn with(self, features: i32) -> Self {
        Self { features: self.features | features, ..self }
    }

    pub(crate) fn without(self, features: i32) -> Self {
        Self { features: self.features & !features, ..self }
    }

    /// Whether it has any of these.
    pub(crate) fn has(self, features: i32) -> bool {
        self.features & features != 0
    }

    /// By their ids.
    fn constants(self, gpu: &Gpu, encoding: i32) -> [i32; 7] {
        let Self { filter, shading, debug_view, material_groups, features } = self;
        let on_lavapipe = gpu.support.is_lavapipe.into();
        [filter as i32, shading as i32, debug_view as i32, encoding, material_groups, features, on_lavapipe]
    }
}

/// A graphics pipeline, but for its target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Program {
    pub(crate) vertex: Shader,
    pub(crate) fragment: Option<Shader>,
    pub(crate) depth: DepthUse,
    pub(crate) variant: Variant,
}

#[derive(PartialEq, Eq, Hash)]
struct Key {
    shaders: [Option<&'static str>; 2],
    constants: [i32; 7],
    target: (Attachments, Option<u64>),
}

/// The graphics pipelines of one pass or layer.
pub(crate) struct Graphics {
    name: &'static str,
    made: FxHashMap<Key, Owned<vk::Pipeline>>,
    edition: u64,
    pub(crate) layout: PipelineLayout,
}

impl Graphics {
    /// `own` are the sets after the shared ones.
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        name: &'static str,
        shared: &Shared,
        own: &[vk::DescriptorSetLayout],
    ) -> Result<Self> {
        let sets = [&[shared.sampling.raw(), shared.world.raw()], own].concat();
        let layout = PipelineLayout::new(gpu, name, &sets, Stages::VERTEX | Stages::FRAGMENT)?;
        Ok(Self { name, made: FxHashMap::default(), edition: 0, layout })
    }

    pub(crate) fn bind(
        &mut self,
        recording: &mut Recording<'_>,
        program: Program,
        target: &Target,
        raster: &Raster,
    ) -> Result<()> {
        let shaders = &recording.shared.shaders;
        if std::mem::replace(&mut self.edition, shaders.edition) != shaders.edition {
            recording.frame.retire(std::mem::take(&mut self.made));
        }
        recording.commands.bind_graphics(self.get(recording.gpu(), shaders, program, target)?, raster);
        Ok(())
    }

    pub(crate) fn get(
        &mut self,
        gpu: &Arc<Gpu>,
        shaders: &Shaders,
        program: Program,
        target: &Target,
    ) -> Result<vk::Pipeline> {
        let Program { vertex, fragment, depth, variant } = program;
        let Variant { filter, shading, .. } = variant;
        let encoding = match target.output {
            Output::Display if target.encodes_srgb() => ENCODING_DISPLAY,
            Output::Display => ENCODING_DISPLAY_UNORM,
            Output::Linear | Output::GBuffer | Output::Depth | Output::Motion => ENCODING_LINEAR,
        };
        let constants = variant.constants(gpu, encoding);
        let paths = [Some(vertex.path), fragment.map(|shader| shader.path)];
        let slot = match self.made.entry(Key { shaders: paths, constants, target: target.pipeline_key() }) {
            Entry::Occupied(made) => return Ok(made.get().raw()),
            Entry::Vacant(slot) => slot,
        };
        let _span = tracing::info_span!("create pipeline", program = self.name).entered();
        let name = &format!("{} {shading:?} {filter:?} {:?}", self.name, target.output).to_lowercase();
        let (vertex, fragment) = (shaders.code(vertex), fragment.map(|shader| shaders.code(shader)));
        let desc =
            GraphicsDesc { name, vertex, fragment, constants: &constants, depth, attachments: &target.attachments };
        Ok(slot.insert(desc.create(gpu, &self.layout)?).raw())
    }
}

/// A compute shader with its one descriptor set.
pub(crate) struct Compute<S> {
    shader: Shader,
    pipeline: Option<Owned<vk::Pipeline>>,
    edition: u64,
    layout: PipelineLayout,
    set: SetLayout<S>,
}

impl<S: Set> Compute<S> {
    pub(crate) fn new(gpu: &Arc<Gpu>, shader: Shader) -> Result<Self> {
        let set = SetLayout::new(gpu)?;
        let layout = PipelineLayout::new(gpu, shader.path, &[set.raw()], Stages::COMPUTE)?;
        Ok(Self { shader, pipeline: None, edition: 0, layout, set })
    }

    pub(crate) fn push(&self, recording: &Recording<'_>, constants: &impl Pod) {
        recording.commands.push(&self.layout, constants);
    }

    pub(crate) fn dispatch(&mut self, recording: &mut Recording<'_>, set: &S, groups: [u32; 3]) -> Result<()> {
        let shaders = &recording.shared.shaders;
        if std::mem::replace(&mut self.edition, shaders.edition) != shaders.edition {
            recording.frame.retire(self.pipeline.take());
        }
        let (pipeline, set) = (self.get(recording.gpu(), shaders)?, recording.set(&self.set, set)?);
        recording.commands.bind_sets(&self.layout, 0, &[set]);
        recording.commands.dispatch(pipeline, groups);
        Ok(())
    }

    pub(crate) fn get(&mut self, gpu: &Arc<Gpu>, shaders: &Shaders) -> Result<vk::Pipeline> {
        Ok(match &mut self.pipeline {
            Some(pipeline) => pipeline.raw(),
            none => none.insert(compute_pipeline(gpu, &self.layout, &shaders.code(self.shader), &[])?).raw(),
        })
    }
}

/// A compute shader that has the sets and the constants of a layer's draws.
pub(crate) struct LayerCompute {
    shader: Shader,
    made: FxHashMap<[i32; 7], Owned<vk::Pipeline>>,
    edition: u64,
    pub(crate) layout: PipelineLayout,
}

impl LayerCompute {
    /// `own` are the sets after the shared ones.
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        shader: Shader,
        shared: &Shared,
        own: &[vk::DescriptorSetLayout],
    ) -> Result<Self> {
        let sets = [&[shared.sampling.raw(), shared.world.raw()], own].concat();
        let layout = PipelineLayout::new(gpu, shader.path, &sets, Stages::COMPUTE)?;
        Ok(Self { shader, made: FxHashMap::default(), edition: 0, layout })
    }

    pub(crate) fn dispatch(&mut self, recording: &mut Recording<'_>, variant: Variant, groups: u32) -> Result<()> {
        let shaders = &recording.shared.shaders;
        if std::mem::replace(&mut self.edition, shaders.edition) != shaders.edition {
            recording.frame.retire(std::mem::take(&mut self.made));
        }
        recording.commands.dispatch(self.get(recording.gpu(), shaders, variant)?, [groups, 1, 1]);
        Ok(())
    }

    pub(crate) fn get(&mut self, gpu: &Arc<Gpu>, shaders: &Shaders, variant: Variant) -> Result<vk::Pipeline> {
        let constants = variant.constants(gpu, ENCODING_LINEAR);
        Ok(match self.made.entry(constants) {
            Entry::Occupied(made) => made.get().raw(),
            Entry::Vacant(slot) => {
                slot.insert(compute_pipeline(gpu, &self.layout, &shaders.code(self.shader), &constants)?).raw()
            }
        })
    }
}

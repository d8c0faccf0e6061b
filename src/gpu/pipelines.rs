//! Every pipeline and layout of a renderer, each made when it is first needed.

use std::collections::hash_map::Entry;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use ash::vk::{self, ShaderStageFlags as Stages};
use rustc_hash::FxHashMap;

use super::pipeline::{GraphicsDesc, compute_pipeline};
use super::{Attachments, Constants, DepthUse, Gpu, Owned, PipelineLayout, Samplers, Set, SetDesc, Shader, Shaders};
use crate::error::Result;

/// All that tells one pipeline from another.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct PipelineDesc {
    /// The vertex or the compute shader.
    pub(crate) shader: Shader,
    pub(crate) sets: &'static [SetDesc],
    pub(crate) constants: Constants,
    /// `None` for a compute pipeline.
    pub(crate) graphics: Option<GraphicsState>,
}

impl PipelineDesc {
    pub(crate) fn compute<S: Set>(shader: Shader) -> Self {
        Self { shader, sets: const { &[S::DESC] }, constants: Constants::default(), graphics: None }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct GraphicsState {
    pub(crate) fragment: Option<Shader>,
    pub(crate) depth: DepthUse,
    pub(crate) attachments: Attachments,
    /// Render passes of one class share their pipelines.
    pub(crate) render_pass_class: Option<u64>,
}

#[derive(Default)]
struct Made {
    /// With the edition of their shaders.
    pipelines: FxHashMap<(PipelineDesc, u64), Owned<vk::Pipeline>>,
    layouts: FxHashMap<(&'static [SetDesc], Stages), Owned<vk::PipelineLayout>>,
    set_layouts: FxHashMap<SetDesc, Owned<vk::DescriptorSetLayout>>,
}

pub(crate) struct Pipelines {
    made: Mutex<Made>,
    pub(crate) samplers: Samplers,
    pub(crate) gpu: Arc<Gpu>,
}

impl Pipelines {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        Ok(Self { made: Mutex::default(), samplers: Samplers::new(gpu)?, gpu: gpu.clone() })
    }

    fn made(&self) -> MutexGuard<'_, Made> {
        self.made.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn set_layout(&self, set: SetDesc) -> Result<vk::DescriptorSetLayout> {
        Ok(match self.made().set_layouts.entry(set) {
            Entry::Occupied(made) => made.get().raw(),
            Entry::Vacant(slot) => slot.insert(set.create(&self.gpu, &self.samplers)?).raw(),
        })
    }

    fn layout(&self, desc: &PipelineDesc) -> Result<PipelineLayout> {
        let stages = if desc.graphics.is_some() { Stages::VERTEX | Stages::FRAGMENT } else { Stages::COMPUTE };
        if let Some(made) = self.made().layouts.get(&(desc.sets, stages)) {
            return Ok(PipelineLayout { raw: made.raw(), stages });
        }
        let sets = desc.sets.iter().map(|&set| self.set_layout(set)).collect::<Result<Vec<_>>>()?;
        let new = PipelineLayout::create(&self.gpu, desc.shader.path, &sets, stages)?;
        Ok(PipelineLayout { raw: self.made().layouts.entry((desc.sets, stages)).or_insert(new).raw(), stages })
    }

    /// `name` is asked for only if the pipeline has to be made. No lock is held meanwhile.
    pub(crate) fn get(
        &self,
        shaders: &Shaders,
        desc: &PipelineDesc,
        name: impl FnOnce() -> String,
    ) -> Result<(vk::Pipeline, PipelineLayout)> {
        let (layout, mut key) = (self.layout(desc)?, (*desc, shaders.edition));
        if let Some(GraphicsState { attachments, render_pass_class: Some(_), .. }) = &mut key.0.graphics {
            attachments.subpass.iter_mut().for_each(|subpass| subpass.render_pass = vk::RenderPass::null());
        }
        if let Some(made) = self.made().pipelines.get(&key) {
            return Ok((made.raw(), layout));
        }
        let (name, first, constants) = (&name(), shaders.code(desc.shader), &desc.constants);
        let _span = tracing::info_span!("create pipeline", program = name).entered();
        let new = match &desc.graphics {
            Some(GraphicsState { fragment, depth, attachments, .. }) => {
                let fragment = fragment.map(|shader| shaders.code(shader));
                GraphicsDesc { name, vertex: first, fragment, constants, depth: *depth, attachments }
                    .create(&self.gpu, layout)?
            }
            None => compute_pipeline(&self.gpu, layout, &first, constants)?,
        };
        Ok((self.made().pipelines.entry(key).or_insert(new).raw(), layout))
    }

    pub(crate) fn count(&self) -> u32 {
        self.made().pipelines.len() as u32
    }

    /// Gives up the pipelines, for the caller to keep until no frame uses them.
    pub(crate) fn take_all(&self) -> impl Send + use<> {
        std::mem::take(&mut self.made().pipelines)
    }
}

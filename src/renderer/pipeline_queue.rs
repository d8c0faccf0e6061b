//! Making pipelines ahead of the frames that need them.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Renderer;
use crate::error::{Error, Result};
use crate::gpu::{PipelineDesc, Pipelines, Shaders};
use crate::shader_interface::{FEATURE_SEA, FEATURE_SUBMERGED};
use crate::terrain;
use crate::view::{Pass, Target};

/// Pipelines that are yet to be made, from [`Renderer::pipeline_queue`]. Any thread can make them while frames go on, and
/// several threads share the work. A frame that needs one sooner makes it itself.
pub struct PipelineQueue {
    pipelines: Arc<Pipelines>,
    shaders: Arc<Shaders>,
    list: Vec<(String, PipelineDesc)>,
    next: AtomicUsize,
}

impl PipelineQueue {
    /// How many no thread has begun.
    pub fn remaining(&self) -> usize {
        self.list.len().saturating_sub(self.next.load(Ordering::Relaxed))
    }

    /// Makes one, and says whether there was one left to make.
    pub fn make_next(&self) -> Result<bool> {
        let Some((name, desc)) = self.list.get(self.next.fetch_add(1, Ordering::Relaxed)) else { return Ok(false) };
        self.pipelines.get(&self.shaders, desc, || name.clone()).map(|_| true)
    }

    /// Makes all that are left.
    pub fn make_all(&self) -> Result<()> {
        while self.make_next()? {}
        Ok(())
    }
}

impl fmt::Debug for PipelineQueue {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PipelineQueue").field("remaining", &self.remaining()).finish_non_exhaustive()
    }
}

impl Renderer {
    /// The pipelines that any view may need, in updates and in draws to `targets`, so that no frame has to wait for one.
    ///
    /// They are those of the world, the lights, the shaders and the switches as they are now. Ask again after a change of
    /// kind, such as the first hole, the first light or another filter.
    ///
    /// # Safety
    /// The queue is dropped before the host's device and pipeline cache are destroyed, and the render passes of `targets`
    /// outlive it. The pipeline cache was not made to be externally synchronised.
    pub unsafe fn pipeline_queue(&self, targets: &[Target]) -> Result<PipelineQueue> {
        targets.iter().try_for_each(|target| target.check().map_err(|reason| Error::InvalidTarget { reason }))?;
        let (variant, support) = (self.next_variant(), &self.pipelines.gpu.support);
        let prepass = Target::depth_only(support.depth_format);
        let shaded = targets.iter().map(|target| {
            let (_, pass, variant) = self.pass_for(target, variant, self.lights.host.features());
            (target, pass, variant)
        });
        let draws: Vec<_> = shaded.chain([(&prepass, Pass::Prepass { scale: 1.0 }, variant)]).collect();

        let computed = self.drawables.iter().flat_map(|drawable| drawable.compute_programs(variant));
        let computed = computed.map(|program| program.pipeline(support)).chain(self.terrain.pipelines());
        let mut list: Vec<_> =
            computed.chain(self.texture.pipelines()).map(|desc| (desc.shader.path.to_owned(), desc)).collect();
        for channel in [0].into_iter().chain(self.terrain.next_features().channels()) {
            let (program, target, _) = terrain::page_program(variant, channel);
            list.push((program.name(&target), program.pipeline(support, &target)));
        }
        for submerged in [0].into_iter().chain(variant.has(FEATURE_SEA).then_some(FEATURE_SUBMERGED)) {
            for &(target, pass, variant) in &draws {
                for (_, batch) in self.drawables.batches(pass, variant.with(submerged)) {
                    let desc = batch.program.pipeline(support, target);
                    if list.iter().all(|(_, other)| *other != desc) {
                        list.push((batch.program.name(target), desc));
                    }
                }
            }
        }
        Ok(PipelineQueue {
            pipelines: self.pipelines.clone(),
            shaders: self.shaders.clone(),
            list,
            next: AtomicUsize::new(0),
        })
    }
}

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage};
use bytemuck::Pod;

use super::descriptors::Descriptors;
use super::timer::Timer;
use super::upload::Uploads;
use super::{
    Access, Binding, Buffer, Commands, Gpu, Location, PassTime, PipelineDesc, Pipelines, Set, Shader, Shaders, Slice,
};
use crate::error::Result;

/// What one frame in flight has to itself.
pub(crate) struct FrameResources {
    /// Which of the frames in flight this is.
    pub(crate) slot: usize,
    uploads: Uploads,
    descriptors: Descriptors,
    timer: Timer,
    /// Objects replaced in this frame, which earlier frames may still be using.
    retired: Vec<Box<dyn Send>>,
}

impl FrameResources {
    pub(crate) fn new(gpu: &Arc<Gpu>, slot: usize) -> Result<Self> {
        Ok(Self {
            slot,
            uploads: Uploads::default(),
            descriptors: Descriptors::default(),
            timer: Timer::new(gpu)?,
            retired: Vec::new(),
        })
    }

    /// Keeps `object` until this frame, and so every earlier one, has finished.
    pub(crate) fn retire(&mut self, object: impl Send + 'static) {
        self.retired.push(Box::new(object));
    }
}

/// A command buffer being recorded, with its frame's resources.
pub(crate) struct Recording<'a> {
    pub(crate) pipelines: &'a Pipelines,
    pub(crate) shaders: &'a Shaders,
    pub(crate) commands: Commands<'a>,
    pub(crate) frame: &'a mut FrameResources,
}

impl<'a> Recording<'a> {
    pub(crate) fn gpu(&self) -> &'a Arc<Gpu> {
        self.commands.gpu
    }

    /// Takes the resources back from the finished frame that had them, and reads that frame's pass times.
    pub(crate) fn begin_frame(&mut self, times: &mut Vec<PassTime>) -> Result<()> {
        self.frame.retired.clear();
        self.frame.uploads.reset();
        self.frame.descriptors.reset(self.commands.gpu)?;
        self.frame.timer.restart(self.commands, times)
    }

    /// Memory for `count` items, to be written and never read: it may be uncached.
    pub(crate) fn reserve<T: Pod>(&mut self, count: usize) -> Result<(Slice, &mut [T])> {
        let (slice, bytes) = self.frame.uploads.reserve(self.commands.gpu, count * size_of::<T>())?;
        Ok((slice, bytemuck::cast_slice_mut(bytes)))
    }

    pub(crate) fn upload<T: Pod>(&mut self, items: &[T]) -> Result<Slice> {
        let (slice, space) = self.reserve(items.len())?;
        space.copy_from_slice(items);
        Ok(slice)
    }

    /// Uploads items for one binding of a set.
    pub(crate) fn binding<T: Pod>(&mut self, items: &[T]) -> Result<Binding> {
        self.upload(items).map(Binding::Buffer)
    }

    /// A device buffer that holds `items` for good, ready for `access`.
    pub(crate) fn constant_buffer<T: Pod>(
        &mut self,
        name: &str,
        items: &[T],
        usage: Usage,
        access: Access,
    ) -> Result<Buffer> {
        let buffer =
            Buffer::new(self.gpu(), name, size_of_val(items) as u64, usage | Usage::TRANSFER_DST, Location::Device)?;
        let staged = self.upload(items)?;
        self.commands.prepare(&[], &[(&buffer, Access::CopyTo)]);
        self.commands.copy_buffer(staged, &buffer, 0);
        self.commands.prepare(&[], &[(&buffer, access)]);
        Ok(buffer)
    }

    pub(crate) fn set<S: Set>(&mut self, bindings: &S) -> Result<vk::DescriptorSet> {
        self.frame.descriptors.write(self.commands.gpu, self.pipelines.set_layout(S::DESC)?, bindings)
    }

    /// Runs a compute pipeline with all its `sets`.
    pub(crate) fn dispatch_with(
        &mut self,
        desc: &PipelineDesc,
        sets: &[vk::DescriptorSet],
        push: &impl Pod,
        groups: [u32; 3],
    ) -> Result<()> {
        let (pipeline, layout) = self.pipelines.get(self.shaders, desc, || desc.shader.path.to_owned())?;
        self.commands.bind_sets(layout, 0, sets);
        self.commands.push(layout, push);
        self.commands.dispatch(pipeline, groups);
        Ok(())
    }

    /// Runs a compute shader that has one set, and no specialisation constants.
    pub(crate) fn dispatch<S: Set>(
        &mut self,
        shader: Shader,
        set: &S,
        push: &impl Pod,
        groups: [u32; 3],
    ) -> Result<()> {
        let set = self.set(set)?;
        self.dispatch_with(&PipelineDesc::compute::<S>(shader), &[set], push, groups)
    }

    /// Records `body` under a debug label.
    pub(crate) fn group<T>(&mut self, name: &CStr, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.commands.begin_label(name);
        let result = body(self);
        self.commands.end_label();
        result
    }

    /// Records `body` under a debug label, between two timestamps.
    pub(crate) fn pass<T>(&mut self, name: &'static CStr, body: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let _span = tracing::trace_span!("pass", name = ?name).entered();
        self.group(name, |recording| {
            let end = recording.frame.timer.begin(recording.commands, name);
            let result = body(recording);
            if let Some(query) = end {
                recording.frame.timer.stamp(recording.commands, query);
            }
            result
        })
    }
}

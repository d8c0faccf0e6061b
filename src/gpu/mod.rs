//! Vulkan objects that free themselves, and a command recorder that works out its own barriers.
//!
//! What makes the safe functions here sound is the contract of `Renderer::new`, `update` and `draw`: the device is
//! valid and outlives us, frames are submitted in order to one queue, and a frame's objects are reused or dropped only
//! once it has finished.

mod access;
mod allocator;
mod buffer;
mod commands;
mod descriptors;
mod device;
mod frame;
mod grid_mesh;
mod host;
mod image;
mod memory;
mod pipeline;
mod pipelines;
mod samplers;
mod shaders;
mod spirv;
mod support;
mod tally;
mod timer;
mod upload;

pub(crate) use access::Access;
pub(crate) use buffer::{Buffer, Slice};
pub(crate) use commands::{Commands, Raster, offset};
pub(crate) use descriptors::{Binding, Set, SetDesc, Slot, SlotKind};
pub(crate) use device::{Gpu, Owned};
pub(crate) use frame::{FrameResources, Recording};
pub(crate) use grid_mesh::GridMesh;
pub use host::{Allocation, Allocator, Host, MemoryRequest};
pub(crate) use image::{Image, ImageDesc, color_layers};
pub(crate) use memory::Location;
pub(crate) use pipeline::{Attachments, Code, Constants, DepthUse, PipelineLayout, Subpass};
pub(crate) use pipelines::{GraphicsState, PipelineDesc, Pipelines};
pub(crate) use samplers::{MAX_ANISOTROPY, Sampler, Samplers};
pub use shaders::Shaders;
pub(crate) use shaders::{Shader, shader};
pub use support::DeviceSupport;
#[cfg(test)]
pub(crate) use support::{SAMPLED_IMAGES, SAMPLERS, STORAGE_BUFFERS};
pub(crate) use tally::Tally;
pub use timer::PassTime;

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
mod grid;
mod host;
mod image;
mod memory;
mod pipeline;
mod spirv;
mod support;
mod timer;
mod upload;

pub(crate) use access::Access;
pub(crate) use buffer::{Buffer, Slice};
pub(crate) use commands::{Commands, Raster, offset};
pub(crate) use descriptors::{Binding, Set, SetLayout, Slot};
pub(crate) use device::{Gpu, Owned};
pub(crate) use frame::{FrameResources, Recording};
pub(crate) use grid::Grid;
pub use host::{Allocation, Allocator, Host, MemoryRequest};
pub(crate) use image::{Image, ImageDesc, SamplerDesc, color_layers};
pub(crate) use memory::Location;
pub(crate) use pipeline::{Attachments, Code, DepthUse, GraphicsDesc, PipelineLayout, Subpass, compute_pipeline};
pub use support::DeviceSupport;
pub use timer::PassTime;

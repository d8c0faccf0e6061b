//! Vulkan objects that free themselves, and a command recorder that works out its own barriers.
//!
//! What makes the safe functions here sound is the contract of `Renderer::new`, `update` and `draw`: the device is
//! valid and outlives us, frames are submitted in order to one queue, and a frame's objects are reused or dropped only
//! once it has finished.

mod access;
mod buffer;
mod commands;
mod descriptors;
mod device;
mod frame;
mod image;
mod memory;
mod pipeline;
mod timer;
mod upload;

pub(crate) use access::Access;
pub(crate) use buffer::{Buffer, Slice};
pub(crate) use commands::{Commands, Raster};
pub(crate) use descriptors::{Binding, SetLayout};
pub(crate) use device::{Gpu, Owned};
pub(crate) use frame::{FrameResources, Recording};
pub(crate) use image::{Image, ImageDesc, SamplerDesc, color_layers};
pub(crate) use memory::Location;
pub(crate) use pipeline::{ComputePass, DepthUse, GraphicsDesc, PipelineLayout};

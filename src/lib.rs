//! Adaptive virtual terrain texturing for Vulkan engines: millimetre texels and any number of decals, over a world
//! kilometres wide, from a fixed cache.
//!
//! The host owns the instance, device, queue, command buffers and targets. A [`Renderer`] only records:
//!
//! 1. Create the device with the features that [`DeviceSupport`] lists, and describe it with a [`Host`].
//! 2. Build or load a [`World`](world::World), and give it to [`Renderer::new`].
//! 3. Each frame, call [`Renderer::update`] with your [`View`]s, outside any render pass.
//! 4. Inside your own rendering, call [`Renderer::draw`] with a [`Target`] that describes the attachments.
//!
//! Units are metres. X is east, Y up and Z south, and the world is centred on the origin.

mod error;
mod gpu;
mod host;
mod layout;
mod light;
mod megatextures;
mod passes;
mod renderer;
mod settings;
mod shaders;
mod stats;
mod support;
mod survey;
mod target;
mod terrain;
mod view;

pub use ash;
pub use error::Error;
pub use farfield_pyramid as pyramid;
pub use farfield_world as world;
pub use host::{Allocation, Allocator, Host, MemoryRequest};
pub use light::{Lighting, Sun};
pub use megatextures::{Edges, Megatexture, Prop, StreamReport};
#[doc(hidden)]
pub use passes::create_each_pipeline;
pub use renderer::Renderer;
pub use settings::{Compression, DebugView, Filter, Settings, Shading};
#[cfg(feature = "shader-compiler")]
pub use shaders::ShaderCompiler;
pub use shaders::{GLSL, Shaders};
pub use stats::{Inspection, PassTime, Region, Stats};
pub use support::DeviceSupport;
pub use target::Target;
pub use view::{DepthDirection, View};

/// Has the tests compile the integration guide's code.
#[cfg(all(doctest, feature = "generate"))]
#[doc = include_str!("../docs/embedding.md")]
struct IntegrationGuide;

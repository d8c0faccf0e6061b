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

mod dressing;
mod error;
mod gpu;
mod layers;
mod layout;
mod light;
mod megatextures;
mod passes;
mod pipelines;
mod prop;
mod renderer;
mod samplers;
mod scene;
mod settings;
mod shaders;
mod stats;
mod target;
mod terrain;
mod view;
mod view_state;

pub use ash;
pub use error::Error;
pub use farfield_pyramid as pyramid;
pub use farfield_world as world;
pub use gpu::{Allocation, Allocator, DeviceSupport, Host, MemoryRequest, PassTime};
pub use light::{Light, Lighting, ShadowImage, ShadowMap, Sun};
pub use megatextures::{Edges, Megatexture, StreamReport};
pub use prop::Prop;
#[doc(hidden)]
pub use renderer::create_each_pipeline;
pub use renderer::{CreationError, Renderer};
pub use settings::{Compression, DebugView, Filter, Profile, Settings, Shading};
#[cfg(feature = "shader-compiler")]
pub use shaders::ShaderCompiler;
pub use shaders::{GLSL, Shaders};
pub use stats::{Inspection, Region, Stats};
pub use target::Target;
pub use view::{DepthDirection, View};

/// Has the tests compile the integration guide's code.
#[cfg(all(doctest, feature = "generate"))]
#[doc = include_str!("../docs/embedding.md")]
struct IntegrationGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/relief-cover-water.md")]
struct DressingGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/games.md")]
struct GamesGuide;

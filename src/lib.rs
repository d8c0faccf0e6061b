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

mod cover;
mod error;
mod globes;
mod gpu;
mod lighting;
mod renderer;
mod settings;
mod shader_interface;
mod stats;
mod terrain;
mod view;
mod virtual_texture;
mod water;

pub use ash;
pub use error::Error;
pub use farfield_pyramid as pyramid;
pub use farfield_world as world;
pub use globes::Prop;
pub use gpu::{Allocation, Allocator, DeviceSupport, Host, MemoryRequest, PassTime, Shaders};
pub use lighting::{Light, Lighting, ShadowImage, ShadowMap, Sun};
#[doc(hidden)]
pub use renderer::create_each_pipeline;
pub use renderer::{CreationError, PipelineQueue, Renderer};
pub use settings::{Compression, DebugView, Filter, Profile, Settings, Shading};
pub use shader_interface::GLSL;
#[cfg(feature = "shader-compiler")]
pub use shader_interface::ShaderCompiler;
pub use stats::{Inspection, Region, Stats};
pub use view::{DepthDirection, Target, View};
pub use virtual_texture::{Edges, Megatexture, StreamReport};

/// Has the tests compile the integration guide's code.
#[cfg(all(doctest, feature = "generate"))]
#[doc = include_str!("../docs/embedding.md")]
struct IntegrationGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/relief-cover-water.md")]
struct FeaturesGuide;

#[cfg(doctest)]
#[doc = include_str!("../docs/games.md")]
struct GamesGuide;

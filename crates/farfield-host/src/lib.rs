//! The host's side of Vulkan, for the `farfield` program and for tests. Any of it may change in any release.
//!
//! ```no_run
//! # use farfield_host::{Gpu, Headless};
//! # fn test(world: farfield::world::World) -> anyhow::Result<()> {
//! let gpu = Gpu::for_test();
//! let mut host = Headless::new(&gpu, world, gpu.settings(), [320, 180])?;
//! host.converge(host.view([0.0, 1.7, 0.0], [0.0, 0.0, -5.0], 60.0))?;
//! let picture = host.picture()?;
//! # Ok(()) }
//! ```

mod adapter;
mod advice;
mod canvas;
mod cascades;
mod commands;
mod device;
mod error;
mod headless;
mod instance;
mod loader;
mod memory;
mod picture;
mod pipeline_cache;
mod render_buffers;
mod rendering;
mod samples;
mod stopwatch;
mod validation;

pub use adapter::{Adapter, CanPresent};
pub use canvas::Canvas;
pub use cascades::cascades;
pub use commands::{Commands, ImageSemaphores};
pub use device::{Gpu, Owned};
pub use error::{BadInput, bad_input};
pub use headless::{FrameTime, Headless};
pub use instance::{Instance, Options};
pub use memory::Image;
pub use picture::Picture;
pub use render_buffers::RenderBuffers;
pub use rendering::{Attachment, DEPTH_FORMAT, Usage, extent, whole};
pub use samples::Samples;
pub use validation::Validation;

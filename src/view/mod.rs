//! Cameras, the targets that they are drawn to, and what is kept of each from frame to frame.

mod camera;
mod program;
mod state;
mod target;

pub use camera::{DepthDirection, View};
pub(crate) use camera::{Viewpoint, box_is_inside, is_near};
pub(crate) use program::{ComputeProgram, DrawJob, Pass, Program};
pub(crate) use state::{Role, ViewState};
pub(crate) use target::Output;
pub use target::Target;

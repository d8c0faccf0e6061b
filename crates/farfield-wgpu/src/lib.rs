#![doc = include_str!("../README.md")]

mod camera;
mod device;
mod error;
mod frames;
mod renderer;
mod rendering;
#[cfg(test)]
#[allow(dead_code, unfulfilled_lint_expectations, reason = "the other tests use the rest")]
#[path = "../tests/wgpu/rig.rs"]
mod rig;
mod shadows;
mod submission;
mod target;

#[cfg(test)]
extern crate self as farfield_wgpu;

pub use camera::{clip_from_offset, view};
pub use device::{check_adapter, check_device, request_device, settings};
pub use error::Error;
pub use renderer::Renderer;
pub use target::{Attachment, Target};
pub use {farfield, wgpu};

#![doc = include_str!("../README.md")]

mod camera;
mod device;
mod error;
mod frames;
mod renderer;
mod rendering;
mod shadows;
mod submission;
mod target;

pub use camera::{clip_from_offset, view};
pub use device::{check_adapter, check_device, request_device, settings};
pub use error::Error;
pub use renderer::Renderer;
pub use target::{Attachment, Target};
pub use {farfield, wgpu};

//! The library as engines use it: their memory, frames, targets, cameras and shaders, and their bad days.

// The unsafe functions here are thin wrappers of Vulkan calls, under Vulkan's own rules, which validation checks.
#![allow(unsafe_op_in_unsafe_fn)]

mod cameras;
mod canvas;
#[cfg(feature = "shader-compiler")]
mod compiler;
#[cfg(feature = "generate")]
mod examples;
mod failures;
mod faulty_device;
mod frames;
mod gpu_settings;
mod holes;
mod host_compute;
mod host_shaders;
mod ledger;
mod lights;
mod motion_vectors;
mod rig;
mod shadow_image;
#[allow(dead_code)]
#[path = "../gpu/support.rs"]
mod support;
mod targets;

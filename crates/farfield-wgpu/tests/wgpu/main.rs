//! Farfield among wgpu's own passes, under Vulkan validation with synchronisation checks.

mod composing;
mod frames;
mod lights;
mod motion;
mod refusals;
mod rig;
#[rustfmt::skip]
mod second_release;
#[cfg(target_os = "linux")]
mod surface;

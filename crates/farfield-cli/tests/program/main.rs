//! Runs the program as its users do.

mod commands;
mod files;
mod https;
mod megatextures;
mod paths;
mod probe;
mod refusals;
#[path = "../../../farfield-pyramid/tests/pyramids/server.rs"]
mod server;
mod shaders;
mod support;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod xvfb;

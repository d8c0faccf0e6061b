//! Runs the program as its users do.

mod commands;
mod host;
mod paths;
mod refusals;
mod support;
#[cfg(target_os = "linux")]
mod window;
#[cfg(target_os = "linux")]
mod xvfb;

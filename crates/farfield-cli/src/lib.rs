//! The code of the `farfield` program. It is a library only so that tests can use its headless host, and any of it
//! may change in any release.
#![doc(hidden)]

mod args;
mod canvas;
mod commands;
mod error;
mod exhibits;
mod figures;
pub mod gpu;
pub mod headless;
mod output;
pub mod paths;
pub mod picture;
mod progress;
mod renderdoc;
mod shaders;
mod stage;
mod window;

use std::process::ExitCode;

use clap::Parser;

/// Runs the program with this process's arguments.
pub fn main() -> ExitCode {
    match commands::run(&args::Cli::parse().into_command()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            output::say(format_args!("error: {error:#}"));
            error::exit_status(&error).into()
        }
    }
}

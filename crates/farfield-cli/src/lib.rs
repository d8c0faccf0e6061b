//! The code of the `farfield` program. It is a library only so that tests and development tasks can use its camera
//! paths, and any of it may change in any release.
#![doc(hidden)]

mod args;
mod commands;
mod drapes;
mod figures;
mod interrupt;
mod megatextures;
mod output;
pub mod paths;
mod progress;
mod renderdoc;
mod setup;
mod shaders;
mod window;

use std::error::Error;
use std::process::ExitCode;

use clap::Parser;
use farfield::Error::{InvalidView, Setting};
use farfield_host::BadInput;

/// Runs the program with this process's arguments. It exits with 2 for bad arguments or input, and 1 for other failures.
pub fn main() -> ExitCode {
    let Err(error) = commands::run(&args::Cli::parse().into_command()) else { return ExitCode::SUCCESS };
    output::say(format_args!("error: {error:#}"));
    ExitCode::from(if error.chain().any(is_bad_input) { 2 } else { 1 })
}

fn is_bad_input(cause: &(dyn Error + 'static)) -> bool {
    cause.is::<BadInput>() || matches!(cause.downcast_ref(), Some(Setting { .. } | InvalidView { .. }))
}

//! The commands that need no window.

mod bench;
mod capture;
mod devices;
mod info;
mod info_streamed;
mod probe;
mod render;
mod tile;

use anyhow::Result;

use crate::args::Command;

/// Runs a command.
pub fn run(command: &Command) -> Result<()> {
    match command {
        Command::Fly(args) => crate::window::fly(args),
        Command::Render(args) => render::run(args),
        Command::Bench(args) => bench::run(args),
        Command::Capture(args) => capture::run(args),
        Command::Info(args) => info::run(args),
        Command::Probe(args) => probe::run(args),
        Command::Tile(args) => tile::run(args),
        Command::Devices => devices::run(),
    }
}

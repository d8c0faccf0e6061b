//! A ball that rolls over Farfield's terrain, with rapier for its physics and wgpu for its meshes.
//!
//! `game` holds the rules, `colliders` gives the ground to rapier, `tracks` lays decals and `graphics` draws a frame.
//! `level` builds the world. `window` lets you play, and `headless` plays a script and checks what happens.

mod camera;
mod colliders;
mod game;
mod gpu;
mod graphics;
mod headless;
mod level;
mod meshes;
mod picture;
mod props;
mod shapes;
mod tracks;
mod uniforms;
mod window;

use std::path::Path;
use std::process::ExitCode;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn main() -> ExitCode {
    gpu::print_warnings();
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = match arguments.as_slice() {
        [] => window::run(),
        [flag] if flag == "--headless" => headless::run(None),
        [flag, picture] if flag == "--headless" => headless::run(Some(Path::new(picture))),
        _ => Err("the arguments are `--headless [PICTURE.png]`, or none to play in a window".into()),
    };
    outcome.inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

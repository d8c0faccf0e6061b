//! Farfield's development tasks. The scripts in `scripts/` run them.

#[cfg(feature = "figures")]
mod edits;
#[cfg(feature = "figures")]
mod figures;
#[cfg(feature = "figures")]
mod interleave;
#[cfg(feature = "figures")]
mod materials;
#[cfg(feature = "stats")]
mod shader_stats;
#[cfg(feature = "compile")]
mod shaders;

use anyhow::{Result, bail};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        #[cfg(feature = "compile")]
        ["shaders"] => shaders::write(),
        #[cfg(feature = "compile")]
        ["shaders", "--check"] => shaders::check(),
        #[cfg(feature = "stats")]
        ["shader-stats"] => shader_stats::print(),
        #[cfg(feature = "stats")]
        ["create-pipelines"] => shader_stats::create_pipelines(),
        #[cfg(feature = "figures")]
        ["figures", program, ref parts @ ..] => figures::print(program, parts),
        _ => bail!("usage: scripts/shaders [--check], scripts/shader-stats or scripts/figures"),
    }
}

//! Keeps the committed SPIR-V in step with the GLSL.

#[path = "../../../src/shaders/glsl_to_spirv.rs"]
mod glsl_to_spirv;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};

const SOURCES: &str = "shaders";
const COMPILED: &str = "shaders/spv";

type Files = BTreeMap<PathBuf, Vec<u8>>;

fn entries(folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
    let listing = fs::read_dir(&folder).with_context(|| format!("cannot list {}", folder.as_ref().display()))?;
    listing.map(|entry| Ok(entry?.path())).collect()
}

fn compile_all() -> Result<Files> {
    let read =
        |path: &str| fs::read_to_string(Path::new(SOURCES).join(path)).map_err(|error| format!("{path}: {error}"));
    let mut files = Files::new();
    for folder in entries(SOURCES)?.into_iter().filter(|path| path.is_dir()) {
        for file in entries(&folder)? {
            if file.extension().is_some_and(|stage| stage == "vert" || stage == "frag" || stage == "comp") {
                let path = file.strip_prefix(SOURCES)?.to_string_lossy().replace('\\', "/");
                let words = glsl_to_spirv::compile(&path, &read, false).map_err(|report| anyhow!(report))?;
                let name = format!("{}.spv", path.replace('/', "-"));
                files.insert(Path::new(COMPILED).join(name), words.into_iter().flat_map(u32::to_le_bytes).collect());
            }
        }
    }
    Ok(files)
}

/// The paths at which what is on disk differs from `fresh`.
fn differences(fresh: &Files) -> Result<Vec<PathBuf>> {
    let changed = fresh.iter().filter(|(path, bytes)| fs::read(path).ok().as_ref() != Some(bytes));
    let stray = entries(COMPILED)?.into_iter().filter(|path| !fresh.contains_key(path));
    Ok(changed.map(|(path, _)| path.clone()).chain(stray).collect())
}

pub(crate) fn write() -> Result<()> {
    let fresh = compile_all()?;
    for path in differences(&fresh)? {
        match fresh.get(&path) {
            Some(bytes) => fs::write(&path, bytes)?,
            None => fs::remove_file(&path)?,
        }
        println!("updated {}", path.display());
    }
    Ok(())
}

pub(crate) fn check() -> Result<()> {
    let stale = differences(&compile_all()?)?;
    ensure!(stale.is_empty(), "{stale:?} do not match the GLSL; run scripts/shaders");
    println!("the SPIR-V matches the GLSL");
    Ok(())
}

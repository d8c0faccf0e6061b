//! Keeps the committed SPIR-V in step with the GLSL.

#[path = "../../../src/shader_interface/glsl_to_spirv.rs"]
mod glsl_to_spirv;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use walkdir::{DirEntry, WalkDir};

const LIBRARY: &str = "shaders";
/// Folders of GLSL. Each has its SPIR-V in `spv`, and can include the library's files.
const ROOTS: [&str; 3] = [LIBRARY, "examples/deferred/shaders", "tests/embedding/shaders"];

type Files = BTreeMap<PathBuf, Vec<u8>>;

fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let files = WalkDir::new(folder).into_iter().map(|entry| entry.map(DirEntry::into_path));
    files.collect::<Result<_, _>>().with_context(|| format!("cannot list {}", folder.display()))
}

fn has_extension(path: &Path, extensions: &[&str]) -> bool {
    extensions.iter().any(|&extension| path.extension() == Some(extension.as_ref()))
}

fn compile_all() -> Result<Files> {
    let mut files = Files::new();
    for root in ROOTS.map(Path::new) {
        let read = |path: &str| {
            let text = fs::read_to_string(root.join(path));
            text.or_else(|_| fs::read_to_string(Path::new(LIBRARY).join(path)))
                .map_err(|error| format!("{path}: {error}"))
        };
        for file in files_under(root)?.into_iter().filter(|file| has_extension(file, &["vert", "frag", "comp"])) {
            let path = file.strip_prefix(root)?.to_string_lossy().replace('\\', "/");
            let words = glsl_to_spirv::compile(&path, &read, false).map_err(|report| anyhow!(report))?;
            let name = format!("spv/{}.spv", path.replace('/', "-"));
            files.insert(root.join(name), words.into_iter().flat_map(u32::to_le_bytes).collect());
        }
    }
    Ok(files)
}

/// The paths at which what is on disk differs from `fresh`.
fn differences(fresh: &Files) -> Result<Vec<PathBuf>> {
    let changed = fresh.iter().filter(|(path, bytes)| fs::read(path).ok().as_ref() != Some(bytes));
    let present = ROOTS.iter().map(|root| files_under(root.as_ref())).collect::<Result<Vec<_>>>()?.concat();
    let stray = present.into_iter().filter(|path| has_extension(path, &["spv"]) && !fresh.contains_key(path));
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

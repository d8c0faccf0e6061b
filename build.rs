//! Lists the GLSL that the `shader-compiler` feature embeds. It compiles nothing.

use std::path::Path;
use std::{env, fs, io};

fn list(folder: &Path, prefix: &str, entries: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, name) = (entry.path(), format!("{prefix}{}", entry.file_name().to_string_lossy()));
        if path.is_dir() {
            list(&path, &format!("{name}/"), entries)?;
        } else if [".glsl", ".vert", ".frag", ".comp"].iter().any(|extension| name.ends_with(extension)) {
            entries.push(format!(
                r#"({name:?}, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/shaders/", {name:?})))"#
            ));
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let Some(out) = env::var_os("CARGO_FEATURE_SHADER_COMPILER").and(env::var_os("OUT_DIR")) else { return Ok(()) };
    println!("cargo::rerun-if-changed=shaders");
    let mut entries = Vec::new();
    list(Path::new("shaders"), "", &mut entries)?;
    entries.sort();
    fs::write(Path::new(&out).join("sources.rs"), format!("&[{}]", entries.join(",\n")))
}

//! Each folder uses only those below it, so there is no import circle.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. Names in one row use neither each other nor a later row.
type Layers = &'static [&'static [&'static str]];

const RENDERER: Layers = &[
    &["error", "stats"],
    &["gpu"],
    &["settings"],
    &["shader_interface"],
    &["view"],
    &["virtual_texture"],
    &["terrain"],
    // Any other folder belongs here: things that are drawn.
    &["*"],
    &["renderer"],
];
const FILES: Layers = &[&["error"], &["io"], &["geo"], &["formats"], &["mosaic"], &["scene"]];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => path.extension().filter(|&extension| extension == "rs").map(|_| path.into()).into_iter().collect(),
    }
}

/// The first names of the paths from the crate's root in a file that is `depth` modules below it.
fn imports(text: &str, depth: usize) -> Vec<String> {
    let lines = text.split("#[cfg(test)]\nmod tests").next().unwrap().lines();
    let code: String = lines.filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let first_name = |path: &str| path.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect();
    let names = |path: &str| -> Vec<String> {
        let Some(group) = path.strip_prefix('{') else { return vec![first_name(path)] };
        let mut open = 0;
        let members = group[..group.find("};").unwrap()].split(|c: char| {
            open += i32::from(c == '{') - i32::from(c == '}');
            c == ',' && open == 0
        });
        members.filter(|member| !member.trim().is_empty()).map(first_name).collect()
    };
    code.split("crate::").skip(1).flat_map(names).collect()
}

/// Every import that goes sideways or upwards, or through the root's own re-exports.
fn faults(root: &str, layers: Layers) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let row_of = |name: &str| layers.iter().position(|row| row.contains(&name));
    let row = |name: &str| {
        let exists = root.join(name).is_dir() || root.join(name).with_extension("rs").is_file();
        row_of(name).or(row_of("*")).filter(|_| exists)
    };
    let mut faults = Vec::new();
    for file in sources(&root).into_iter().filter(|file| *file != root.join("lib.rs")) {
        let module = file.strip_prefix(&root).unwrap().with_extension("");
        let (own, depth) = (module.iter().next().unwrap(), module.iter().filter(|&name| name != "mod").count());
        let own = own.to_str().unwrap();
        let own_row = row(own).unwrap_or_else(|| panic!("{own} has no place in the layers"));
        let text = fs::read_to_string(&file).unwrap().replace('\r', "");
        for name in imports(&text, depth).into_iter().filter(|name| name != own) {
            faults
                .extend(row(&name).is_none_or(|row| row >= own_row).then(|| format!("{} uses {name}", file.display())));
        }
    }
    faults
}

#[test]
fn the_renderer_imports_one_way() {
    assert_eq!(faults("src", RENDERER), [""; 0]);
}

#[test]
fn the_file_readers_import_one_way() {
    assert_eq!(faults("crates/farfield-files/src", FILES), [""; 0]);
}

#[test]
fn imports_are_found_however_they_are_written() {
    let text =
        "use crate::{a::{X, Y}, b};\n// crate::c\nuse super::super::d::Z;\nuse super::e;\nfn f() { crate::g::h() }";
    assert_eq!(imports(text, 2), ["a", "b", "d", "g"]);
}

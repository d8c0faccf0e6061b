//! Which file in a downloaded material folder is which map.

use std::path::{Path, PathBuf};

use super::{Format, LoadError, names_in};

/// What a picture in a material folder is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Albedo,
    Normal,
    DirectXNormal,
    Roughness,
    Gloss,
    Occlusion,
    Height,
    Opacity,
    Metalness,
    /// Occlusion, roughness and metalness in red, green and blue.
    Orm,
    /// A preview, or a map that terrain has no use for.
    Unused,
}

/// The words that name each role, the most trusted first.
const WORDS: [(Role, &[&str]); 11] = [
    (Role::Albedo, &["albedo", "basecolor", "basecolour", "color", "colour", "diffuse", "diff", "col", "alb"]),
    (Role::Normal, &["normalgl", "norgl", "normalopengl", "normalogl", "normal", "normals", "nor", "nrm", "norm"]),
    (Role::DirectXNormal, &["normaldx", "nordx", "normaldirectx", "nrmdx"]),
    (Role::Roughness, &["roughness", "rough", "rgh"]),
    (Role::Gloss, &["gloss", "glossiness", "smoothness"]),
    (Role::Occlusion, &["ambientocclusion", "ao", "occlusion", "occ"]),
    (Role::Height, &["displacement", "disp", "height", "bump"]),
    (Role::Opacity, &["opacity", "alpha"]),
    (Role::Metalness, &["metalness", "metallic", "metal"]),
    (Role::Orm, &["orm", "arm", "occlusionroughnessmetallic"]),
    (Role::Unused, &["roughao", "spec", "specular", "emission", "emissive", "mask", "cavity", "translucent", "idmask"]),
];
const PREVIEWS: [&str; 5] = ["preview", "thumb", "thumbnail", "render", "sphere"];

/// The pictures of one material.
pub(super) struct Folder {
    /// The best candidate for each role comes first.
    maps: Vec<(Role, PathBuf)>,
}

impl Folder {
    pub(super) fn scan(path: &Path) -> Result<Self, LoadError> {
        if !path.exists() {
            return Err(super::missing(path, "folder"));
        }
        if !path.is_dir() {
            let remedy = "unpack it if it is an archive, or give a single picture as `albedo`";
            return Err(LoadError::new(path, format!("it is not a folder; {remedy}")));
        }
        // Poly Haven's archives keep the maps in `textures`, beside a model and its preview.
        let inner = names_in(path).into_iter().filter(|name| name.eq_ignore_ascii_case("textures"));
        let mut found = Vec::new();
        let mut unnamed = Vec::new();
        for folder in [path.to_owned()].into_iter().chain(inner.map(|name| path.join(name))) {
            for name in names_in(&folder) {
                let Some(format) =
                    Format::of_name(&name).and_then(Format::heights).filter(|format| format.read_picture.is_some())
                else {
                    continue;
                };
                match role_of(&name) {
                    _ if name.starts_with('.') => {}
                    Some((role, trust)) => found.push(((trust, format.extensions == ["exr"]), role, folder.join(name))),
                    None => unnamed.push(folder.join(name)),
                }
            }
        }
        found.sort_by_key(|(rank, ..)| *rank);
        let mut maps: Vec<_> = found.into_iter().map(|(_, role, path)| (role, path)).collect();
        // A lone picture is the colour. Beside named maps, an unnamed one is ambientCG's preview.
        if maps.is_empty() && unnamed.len() == 1 {
            maps.extend(unnamed.pop().map(|path| (Role::Albedo, path)));
        }
        Ok(Self { maps })
    }

    pub(super) fn get(&self, role: Role) -> Option<&Path> {
        self.all(role).next()
    }

    pub(super) fn all(&self, role: Role) -> impl Iterator<Item = &Path> {
        self.maps.iter().filter(move |(found, _)| *found == role).map(|(_, path)| path.as_path())
    }
}

/// A file's role, and how far down that role's words its name comes.
///
/// The last word that names a role counts, since a material may be called `rough_plaster` or `metal_plate`.
pub(super) fn role_of(name: &str) -> Option<(Role, usize)> {
    let words = words_of(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
    (0..words.len()).rev().find_map(|last| {
        if PREVIEWS.contains(&words[last].as_str()) {
            return Some((Role::Unused, 0));
        }
        (last.saturating_sub(2)..=last).find_map(|first| {
            let phrase = words[first..=last].concat();
            WORDS.iter().find_map(|(role, known)| Some((*role, known.iter().position(|word| *word == phrase)?)))
        })
    })
}

/// Splits at everything but letters, and where a capital follows a small letter.
fn words_of(stem: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_small = false;
    for character in stem.chars() {
        if !character.is_alphabetic() || (after_small && character.is_uppercase()) {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase().filter(|letter| letter.is_alphabetic()));
        after_small = character.is_lowercase();
    }
    spaced.split_whitespace().map(str::to_owned).collect()
}

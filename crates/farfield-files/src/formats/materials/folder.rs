//! Which file in a downloaded material, unpacked or not, holds which map.

use std::path::Path;

use super::names::{ENDING_TRUST, Packing, Role, packing_of};
use crate::formats::{Format, unpack};
use crate::io::{Entry, LoadError, missing, names_in};

/// A picture, and what its channels hold.
#[derive(Clone)]
pub(super) struct Sheet {
    pub(super) entry: Entry,
    pub(super) packing: Packing,
}

/// The pictures of one material, the most trusted first.
pub(super) struct Folder(Vec<Sheet>);

impl Folder {
    pub(super) fn scan(path: &Path) -> Result<Self, LoadError> {
        let (mut found, mut unnamed) = (Vec::new(), Vec::new());
        for entry in files_in(path)? {
            let name = entry.name();
            let format = Format::of_name(&name).and_then(Format::heights).filter(|format| format.picture.is_some());
            let Some(format) = format.filter(|_| !name.starts_with('.')) else { continue };
            match packing_of(&name) {
                Some((packing, trust)) => found.push(((trust, format.extensions == ["exr"]), Sheet { entry, packing })),
                None => unnamed.push(entry),
            }
        }
        found.sort_by_key(|(rank, _)| *rank);
        // Beside maps that words name, a last letter more likely tells variants apart.
        let has_words =
            found.iter().any(|((trust, _), sheet)| *trust < ENDING_TRUST && sheet.gives(Role::Albedo).is_some());
        found.retain(|((trust, _), sheet)| *trust < ENDING_TRUST || !has_words || sheet.entry.name().starts_with("T_"));
        if let [((ENDING_TRUST.., _), _)] = found[..] {
            unnamed.extend(found.pop().map(|(_, sheet)| sheet.entry));
        }
        let mut sheets: Vec<_> = found.into_iter().map(|(_, sheet)| sheet).collect();
        // A lone picture is the colour. Beside named maps, an unnamed one is ambientCG's preview.
        if sheets.is_empty() && unnamed.len() == 1 {
            sheets.extend(unnamed.pop().map(|entry| Sheet { entry, packing: &[(Role::Albedo, 0)] }));
        }
        Ok(Self(sheets))
    }

    /// The best picture for a map: one of its own before a packed one, and OpenGL normals and roughness before their
    /// opposites.
    pub(super) fn get(&self, map: Role) -> Option<&Sheet> {
        self.all(map).min_by_key(|sheet| (sheet.packing.len() > 1, sheet.gives(map).map(|(role, _)| role) != Some(map)))
    }

    pub(super) fn all(&self, map: Role) -> impl Iterator<Item = &Sheet> {
        self.0.iter().filter(move |sheet| sheet.gives(map).is_some())
    }
}

impl Sheet {
    /// The role and channel with which it gives `map`.
    pub(super) fn gives(&self, map: Role) -> Option<(Role, usize)> {
        self.packing.iter().copied().find(|(role, _)| role.map() == map)
    }
}

fn files_in(path: &Path) -> Result<Vec<Entry>, LoadError> {
    if !path.exists() {
        return Err(missing(path, "folder"));
    }
    if path.is_dir() {
        // Poly Haven's archives keep the maps in `textures`, beside a model and its preview.
        let inner = names_in(path).into_iter().filter(|name| name.eq_ignore_ascii_case("textures"));
        let folders = [path.to_owned()].into_iter().chain(inner.map(|name| path.join(name)));
        let files = |folder: std::path::PathBuf| {
            names_in(&folder).into_iter().map(move |name| Entry::on_disk(&folder.join(name)))
        };
        return Ok(folders.flat_map(files).collect());
    }
    let mut files = vec![Entry::on_disk(path)];
    // A gzipped tar file is two archives.
    while let [only] = &files[..]
        && let Format::Archive(kind) = Format::of_entry(only).map_err(|fault| fault.in_file(path))?
    {
        files = unpack(only, kind).map_err(|fault| fault.in_file(path))?;
    }
    if !files.iter().all(Entry::is_packed) {
        return Err(LoadError::new(
            path,
            "it is neither a folder nor a zip archive; give a single picture as `albedo`",
        ));
    }
    files.sort_by(|a, b| a.path().cmp(b.path()));
    Ok(files)
}

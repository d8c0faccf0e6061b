//! The files of a saved scene, and the paths between them.
//!
//! Side files are named after their content and written first. So no file that an older scene needs is ever changed,
//! and renaming the scene file into place switches from the old state to the new in one step.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;
use toml_edit::{Item, TableLike, Value};

use super::fields::replace;
use crate::io::text::{read_text, write_whole};
use crate::io::{SaveError, file_name, folder_of, names_in, resolve};
use crate::scene::origin::fingerprint;
use crate::scene::source::Source;
use crate::scene::streamed::is_url;
use crate::scene::values::is_path_key;

const SIDE_FOLDER_ENDING: &str = ".edits";

pub(super) struct Files<'a> {
    source: &'a Source,
    target: &'a Path,
    /// The target's folder, with links followed.
    folder: PathBuf,
    side_folder: String,
    side_files: BTreeMap<String, Vec<u8>>,
    /// What each path in the source's text becomes.
    moved: FxHashMap<String, String>,
}

impl<'a> Files<'a> {
    pub(super) fn new(source: &'a Source, target: &'a Path) -> Result<Self, SaveError> {
        let folder = folder_of(target).canonicalize().map_err(|error| SaveError::io(target, &error))?;
        let side_folder = format!("{}{SIDE_FOLDER_ENDING}", target.file_stem().unwrap_or_default().to_string_lossy());
        Ok(Self { source, target, folder, side_folder, side_files: BTreeMap::new(), moved: FxHashMap::default() })
    }

    pub(super) fn error(&self, message: impl ToString) -> SaveError {
        SaveError::new(self.target, message)
    }

    /// The source that opening the saved `text` would give.
    pub(super) fn source_of(&self, text: String) -> Source {
        Source { path: Some(self.target.to_owned()), is_scene_file: true, text, ..Source::default() }
    }

    /// Adds a side file, and gives its path.
    pub(super) fn add(&mut self, kind: &str, extension: &str, bytes: Vec<u8>) -> Value {
        self.add_named(format!("{kind}-{:016x}.{extension}", fingerprint(&bytes)), bytes).into()
    }

    fn add_named(&mut self, name: String, bytes: Vec<u8>) -> String {
        let path = format!("{}/{name}", self.side_folder);
        self.side_files.insert(name, bytes);
        path
    }

    /// How the saved scene names a file that was read. Another scene's side file is copied, as that scene may drop it.
    pub(super) fn refer(&mut self, path: &Path) -> Result<String, SaveError> {
        let path = self.source.working_folder.join(path);
        let (folder, name) = (folder_of(&path), file_name(&path));
        if is_side_file(&name) && file_name(folder).ends_with(SIDE_FOLDER_ENDING) {
            // If it has gone, it may yet be replaced by this save.
            if let Ok(bytes) = fs::read(&path) {
                return Ok(self.add_named(name, bytes));
            }
        }
        let real = match (folder.canonicalize(), path.file_name()) {
            (Ok(folder), Some(name)) => folder.join(name),
            _ => path.canonicalize().unwrap_or(path),
        };
        let path = relative(&real, &self.folder).unwrap_or(real);
        let text = path.to_str().ok_or_else(|| self.error(format!("{} is not Unicode; rename it", path.display())))?;
        Ok(if path.is_absolute() { text.to_owned() } else { text.replace(std::path::MAIN_SEPARATOR, "/") })
    }

    /// Makes every path in and under a table lead from the target's folder.
    pub(super) fn move_paths(&mut self, table: &mut dyn TableLike) -> Result<(), SaveError> {
        table.iter_mut().try_for_each(|(key, item)| match item {
            Item::Value(value) => self.move_value(&key, value, &mut Self::move_written),
            Item::Table(table) => self.move_paths(table),
            Item::ArrayOfTables(tables) => tables.iter_mut().try_for_each(|table| self.move_paths(table)),
            Item::None => Ok(()),
        })
    }

    /// Does the same for a setting from outside the text.
    pub(super) fn move_setting(&mut self, key: &str, value: &mut Value) -> Result<(), SaveError> {
        self.move_value(key, value, &mut |this, written| this.refer(&resolve(&this.source.working_folder, written)))
    }

    fn move_value(
        &mut self,
        key: &str,
        value: &mut Value,
        moved: &mut dyn FnMut(&mut Self, &str) -> Result<String, SaveError>,
    ) -> Result<(), SaveError> {
        match value {
            Value::String(written) if is_path_key(key) && !is_url(written.value()) => {
                let new = moved(self, written.value())?;
                if new != *written.value() {
                    replace(value, new.into());
                }
                Ok(())
            }
            Value::Array(values) => values.iter_mut().try_for_each(|value| self.move_value(key, value, moved)),
            Value::InlineTable(table) => {
                table.iter_mut().try_for_each(|(key, value)| self.move_value(&key, value, moved))
            }
            _ => Ok(()),
        }
    }

    fn move_written(&mut self, written: &str) -> Result<String, SaveError> {
        if let Some(moved) = self.moved.get(written) {
            return Ok(moved.clone());
        }
        let from = self.source.working_folder.join(self.source.folder());
        let path = resolve(&from, written);
        let stays = Path::new(written).is_absolute() || from.canonicalize().is_ok_and(|from| from == self.folder);
        let moved = if stays && !is_side_file(&file_name(&path)) { written.to_owned() } else { self.refer(&path)? };
        self.moved.insert(written.to_owned(), moved.clone());
        Ok(moved)
    }

    /// Writes everything. An older scene whose text is not `is_known` has work in it that this one lacks, so it is kept.
    pub(super) fn commit(self, text: &str, is_known: impl Fn(&str) -> bool) -> Result<(), SaveError> {
        let side_folder = self.folder.join(&self.side_folder);
        let mut created = Vec::new();
        let mut write = |path: PathBuf, bytes: &[u8]| {
            if fs::read(&path).is_ok_and(|old| old == bytes) {
                return Ok(());
            }
            created.extend((!path.exists()).then(|| path.clone()));
            fs::create_dir_all(folder_of(&path)).map_err(|error| SaveError::io(&path, &error))?;
            write_whole(path, bytes)
        };
        let mut needed = self.side_files.iter().filter(|(name, _)| text.contains(name.as_str()));
        let written = needed.try_for_each(|(name, bytes)| write(side_folder.join(name), bytes)).and_then(|()| {
            let is_foreign = !read_text(self.target).is_ok_and(|old| old == text || is_known(&old));
            if is_foreign && let Some(old) = fs::read(self.target).ok().filter(|old| !old.is_empty()) {
                let name = format!("{}.{:08x}.bak", file_name(self.target), fingerprint(&old) as u32);
                write(self.folder.join(name), &old)?;
            }
            write_whole(self.target, text)
        });
        // Tidying may fail without harm.
        let unwanted = if written.is_ok() { self.unused_side_files(&side_folder) } else { created };
        unwanted.iter().for_each(|path| drop(fs::remove_file(path)));
        let _ = fs::remove_dir(side_folder);
        written
    }

    /// Those that neither the open scene nor any scene or backup in the target's folder names.
    fn unused_side_files(&self, side_folder: &Path) -> Vec<PathBuf> {
        let mut names = names_in(side_folder);
        names.retain(|name| is_side_file(name) && !self.source.text.contains(name));
        let is_scene = |name: &String| name.to_lowercase().contains(".toml") || *name == file_name(self.target);
        for scene in names_in(&self.folder).into_iter().filter(is_scene) {
            if let (false, Ok(text)) = (names.is_empty(), read_text(self.folder.join(scene))) {
                names.retain(|name| !text.contains(name));
            }
        }
        names.into_iter().map(|name| side_folder.join(name)).collect()
    }
}

fn is_side_file(name: &str) -> bool {
    let stem = [".png", ".bin", ".exr", ".r32"].into_iter().find_map(|ending| name.strip_suffix(ending));
    let hash = stem.and_then(|stem| stem.split_once('-')).map(|(_, hash)| hash);
    hash.is_some_and(|hash| hash.len() == 16 && hash.bytes().all(|digit| digit.is_ascii_hexdigit()))
}

/// The way from `folder` to `path`, unless they have only the root in common.
fn relative(path: &Path, folder: &Path) -> Option<PathBuf> {
    let shared: Vec<_> = path.components().zip(folder.components()).take_while(|(a, b)| a == b).collect();
    shared.iter().find(|(part, _)| matches!(part, Component::Normal(_)))?;
    let up = folder.components().skip(shared.len()).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(path.components().skip(shared.len())).collect();
    Some(if way.as_os_str().is_empty() { ".".into() } else { way })
}

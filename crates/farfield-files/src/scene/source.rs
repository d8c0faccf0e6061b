//! A scene's text, and the places in it that errors point to.

use std::ops::Range;
use std::path::{Path, PathBuf};

use toml_edit::{Array, Document, Value};

use crate::formats::Format;
use crate::io::text::PARSED_AT_ONCE;
use crate::io::{LoadError, file_name, folder_of, text};

/// The newest version of the scene file. It differs from the first only in its arithmetic.
pub(super) const VERSION: i64 = 2;
/// Also that of a scene which gives none.
pub(super) const FIRST_VERSION: i64 = 1;

/// A byte of the scene's text, or nowhere for a setting that came from outside it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place(pub(super) Option<usize>);

/// What a scene is made from. A bare heightmap and the built-in world have an empty scene's text.
#[derive(Clone, Default)]
pub(super) struct Source {
    pub(super) path: Option<PathBuf>,
    pub(super) is_scene_file: bool,
    pub(super) text: String,
    /// Keys that win over the text's `[terrain]` table, with paths relative to the working directory.
    pub(super) settings: Vec<(String, Value)>,
    /// Whether a climate and a sea may be guessed.
    pub(super) is_dressed: bool,
    /// The working directory when it was opened.
    pub(super) working_folder: PathBuf,
}

/// Long lists of decals are parsed in pieces of about this many bytes, so that memory does not follow their length.
const PIECE: usize = 1 << 18;

impl Source {
    pub(super) fn builtin(settings: Vec<(String, Value)>) -> Self {
        let working_folder = std::env::current_dir().unwrap_or_default();
        Self { text: format!("version = {VERSION}\n"), settings, working_folder, ..Self::default() }
    }

    pub(super) fn open(path: &Path, settings: Vec<(String, Value)>) -> Result<Self, LoadError> {
        let mut source = Self { path: Some(path.to_owned()), ..Self::builtin(settings) };
        let is_raw = source.settings.iter().any(|(key, _)| key == "samples" || key == "sample_type");
        let is_named_toml = Format::of_name(&file_name(path)) == Some(Format::Text);
        if !path.is_dir() && Format::of_file(path)? == Format::Text && (is_named_toml || !is_raw) {
            source.text = forward_slashes(text::read_text(path)?);
            source.is_scene_file = true;
            if source.text.trim().is_empty() {
                let cause = format!("the file is empty; a scene holds at least `version = {VERSION}`");
                return Err(LoadError::new(path, cause));
            }
        } else {
            source.set_path("heightmap", path_value(path)?);
        }
        Ok(source)
    }

    /// If that is `wanted` and it is no scene file, turns on relief, cover, water and the horizon.
    pub(super) fn dressed(mut self, wanted: bool) -> Self {
        self.is_dressed = wanted && !self.is_scene_file;
        let river = self.path.is_none().then_some("river");
        for key in ["relief", "cover", "horizon"].into_iter().chain(river) {
            if self.is_dressed && self.settings.iter().all(|(other, _)| other != key) {
                self.settings.push((key.to_owned(), true.into()));
            }
        }
        self
    }

    /// A terrain of several tiles, of which `first` is one.
    pub(super) fn of_tiles(first: &Path, tiles: Array, settings: Vec<(String, Value)>) -> Self {
        let mut source = Self { path: Some(first.to_owned()), ..Self::builtin(settings) };
        source.set_path("heightmap", tiles.into());
        source
    }

    pub(super) fn set_path(&mut self, key: &str, value: Value) {
        self.settings.retain(|(other, _)| other != key);
        self.settings.insert(0, (key.to_owned(), value));
    }

    /// The folder that paths in the text start from.
    pub(super) fn folder(&self) -> &Path {
        self.path.as_deref().map_or(Path::new("."), folder_of)
    }

    pub(super) fn error(&self, place: Place, message: impl ToString) -> LoadError {
        match (&self.path, place.0) {
            (Some(path), Some(offset)) => LoadError::new(path, message).at_line(text::line_at(&self.text, offset)),
            (Some(path), None) => LoadError::new(path, message),
            (None, _) => LoadError::without_file(message),
        }
    }

    /// An error in a file that the scene names at `place`.
    pub(super) fn error_in_named_file(&self, place: Place, error: LoadError) -> LoadError {
        if place.0.is_some() { self.error(place, error) } else { error }
    }

    /// Parts of the text that are each a TOML document.
    pub(super) fn pieces(&self) -> Vec<Range<usize>> {
        let mut starts = vec![0];
        for (newline, _) in self.text.match_indices("\n[[decal]]") {
            if newline > starts[starts.len() - 1] + PIECE {
                starts.push(newline + 1);
            }
        }
        starts.push(self.text.len());
        starts.windows(2).map(|pair| pair[0]..pair[1]).collect()
    }

    pub(super) fn parse(&self, piece: Range<usize>) -> Result<Document<&str>, LoadError> {
        if piece.len() > PARSED_AT_ONCE {
            let cause = format!("a scene may hold {} MiB besides its [[decal]] tables", PARSED_AT_ONCE >> 20);
            return Err(self.error(Place(Some(piece.start)), format!("{cause}; list decals as such, or scatter them")));
        }
        let path = self.path.as_deref().unwrap_or(Path::new(""));
        Document::parse(&self.text[piece.clone()])
            .map_err(|error| text::syntax_error(path, &self.text, piece.start, &error))
    }
}

pub(super) fn path_value(path: &Path) -> Result<Value, LoadError> {
    path.to_str().map(Value::from).ok_or_else(|| LoadError::new(path, "its path is not Unicode; rename it"))
}

/// Rewrites Windows paths in double quotes, where TOML would refuse `"maps\a.png"` and misread `"maps\new.png"`.
fn forward_slashes(text: String) -> String {
    if !text.contains('\\') || text.contains("\"\"\"") || text.contains("'''") {
        return text;
    }
    let mut mended = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        let mut rest = line;
        while let Some(opening) = rest.find(['"', '\'', '#']).filter(|&at| !rest[at..].starts_with('#')) {
            let (before, string) = rest.split_at(opening + 1);
            let key = before.trim_end_matches(['"', '=', ' ', '\t']);
            let is_path = before.ends_with('"') && !["name", "image"].iter().any(|word| key.ends_with(word));
            let plain_end = string.find(&before[opening..]).map_or(string.len(), |at| at + 1);
            let escaped_end = if before.ends_with('"') { end_of_escaped(string, is_path) } else { Some(plain_end) };
            mended.push_str(before);
            match escaped_end {
                Some(end) => mended.push_str(&string[..end]),
                None => mended.push_str(&string[..plain_end].replace('\\', "/")),
            }
            rest = &string[escaped_end.unwrap_or(plain_end)..];
        }
        mended.push_str(rest);
    }
    mended
}

/// The length of a string up to and with its closing quote, unless it has escapes that make no sense in a path.
fn end_of_escaped(string: &str, is_path: bool) -> Option<usize> {
    let bytes = string.as_bytes();
    let mut at = 0;
    loop {
        at += match bytes[at..] {
            [] => return None,
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'\\' | b'"', ..] => 2,
            [b'\\', b'u', a, b, c, d, ..] if [a, b, c, d].iter().all(u8::is_ascii_hexdigit) => 6,
            [b'\\', ..] if is_path => return None,
            _ => 1,
        };
    }
}

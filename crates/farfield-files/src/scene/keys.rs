//! Reading one table, with errors that point at the line.

use std::cell::RefCell;
use std::ops::{Range, RangeInclusive};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use toml_edit::{Item, TableLike, Value};

use super::source::{Place, Source};
use super::values::FromValue;
use crate::io::{LoadError, resolve, unknown};

/// A piece of a scene's text.
pub(super) struct Piece<'a> {
    source: &'a Source,
    start: usize,
    /// Thousands of decals name the same file, and finding it takes system calls.
    found: RefCell<FxHashMap<String, PathBuf>>,
}

impl<'a> Piece<'a> {
    pub(super) fn new(source: &'a Source, start: usize) -> Self {
        Self { source, start, found: RefCell::default() }
    }

    fn place(&self, span: Option<Range<usize>>) -> Place {
        Place(span.map(|span| self.start + span.start))
    }
}

/// A table of the scene.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a> {
    piece: &'a Piece<'a>,
    table: &'a dyn TableLike,
    pub(super) place: Place,
}

impl<'a> Keys<'a> {
    pub(super) fn new(piece: &'a Piece<'a>, table: &'a dyn TableLike, span: Option<Range<usize>>) -> Self {
        Self { piece, table, place: piece.place(span) }
    }

    /// Refuses any key but these.
    pub(super) fn allow(&self, groups: &[&[&str]]) -> Result<(), LoadError> {
        match self.table.iter().find(|(key, _)| !groups.iter().any(|group| group.contains(key))) {
            Some((key, _)) => Err(self.error(key, unknown("key", key, &groups.concat()))),
            None => Ok(()),
        }
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.table.contains_key(key)
    }

    /// Where `key` is written, or the table's own place if it is not there.
    pub(super) fn place_of(&self, key: &str) -> Place {
        let span = |(key, item): (&toml_edit::Key, &Item)| item.span().or(key.span());
        self.table.get_key_value(key).map_or(self.place, |pair| self.piece.place(span(pair)))
    }

    pub(super) fn error(&self, key: &str, message: impl ToString) -> LoadError {
        self.piece.source.error(self.place_of(key), message)
    }

    /// Says that `key` has the wrong value. `expected` follows "must be".
    pub(super) fn wrong(&self, key: &str, expected: &str) -> LoadError {
        let written = match self.value(key) {
            Some(value) => match value.span() {
                Some(span) => self.piece.source.text[self.piece.start..][span].to_owned(),
                None => value.to_string(),
            },
            None => "a table".to_owned(),
        };
        let mut shown = written.split_whitespace().collect::<Vec<_>>().join(" ");
        if let Some((cut, _)) = shown.char_indices().nth(60) {
            shown.replace_range(cut.., "...");
        }
        self.error(key, format!("`{key}` is {shown}, but must be {expected}"))
    }

    pub(super) fn value(&self, key: &str) -> Option<&'a Value> {
        self.table.get(key)?.as_value()
    }

    pub(super) fn get<T: FromValue>(&self, key: &str) -> Result<Option<T>, LoadError> {
        let read = |item: &Item| item.as_value().and_then(T::from_value).ok_or_else(|| self.wrong(key, &T::expected()));
        self.table.get(key).map(read).transpose()
    }

    /// Like [`Self::get`], for a key that must be there. `example` is a value that it might have.
    pub(super) fn require<T: FromValue>(&self, key: &str, example: &str) -> Result<T, LoadError> {
        self.get(key)?.ok_or_else(|| self.error(key, format!("`{key}` is missing; add it, as in `{key} = {example}`")))
    }

    /// A number within `allowed`.
    pub(super) fn number(&self, key: &str, allowed: RangeInclusive<f32>) -> Result<Option<f32>, LoadError> {
        match self.get(key)? {
            Some(number) if !allowed.contains(&number) => {
                Err(self.wrong(key, &format!("from {} to {}", allowed.start(), allowed.end())))
            }
            number => Ok(number),
        }
    }

    /// A low and a high number, both within `allowed`.
    pub(super) fn interval(&self, key: &str, allowed: RangeInclusive<f64>) -> Result<Option<[f64; 2]>, LoadError> {
        match self.get::<[f64; 2]>(key)? {
            Some([low, high]) if low > high => Err(self.wrong(key, "[low, high], with the lower one first")),
            Some(ends) if !ends.iter().all(|end| allowed.contains(end)) => {
                Err(self.wrong(key, &format!("within [{}, {}]", allowed.start(), allowed.end())))
            }
            ends => Ok(ends),
        }
    }

    /// One of several words, in any letter case.
    pub(super) fn choice<T: Copy>(&self, key: &str, choices: &[(&str, T)]) -> Result<Option<T>, LoadError> {
        let Some(word) = self.get::<String>(key)? else { return Ok(None) };
        match choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(&word)) {
            Some((_, choice)) => Ok(Some(*choice)),
            None => Err(self.error(key, unknown(key, &word, &choices.iter().map(|c| c.0).collect::<Vec<_>>()))),
        }
    }

    pub(super) fn path(&self, key: &str) -> Result<Option<PathBuf>, LoadError> {
        self.get::<String>(key)?.map(|written| self.resolve(key, written)).transpose()
    }

    /// One path or a list of them.
    pub(super) fn paths(&self, key: &str) -> Result<Vec<PathBuf>, LoadError> {
        if self.value(key).is_some_and(Value::is_str) {
            return Ok(Vec::from_iter(self.path(key)?));
        }
        self.get::<Vec<String>>(key)?.into_iter().flatten().map(|written| self.resolve(key, written)).collect()
    }

    fn resolve(&self, key: &str, written: String) -> Result<PathBuf, LoadError> {
        if written.is_empty() {
            return Err(self.wrong(key, "a path, or left out"));
        }
        if self.place_of(key).0.is_none() {
            return Ok(resolve(Path::new("."), &written));
        }
        let mut found = self.piece.found.borrow_mut();
        let resolve = |written: &String| resolve(self.piece.source.folder(), written);
        Ok(found.entry(written).or_insert_with_key(resolve).clone())
    }

    /// A `[table]` inside this one.
    pub(super) fn table(&self, key: &str) -> Result<Option<Self>, LoadError> {
        let read = |item: &'a Item| match item.as_table_like() {
            Some(table) => Ok(Self { place: self.place_of(key), table, ..*self }),
            None => Err(self.error(key, format!("`{key}` is a single table; begin it with the line [{key}]"))),
        };
        self.table.get(key).map(read).transpose()
    }

    /// The `[[tables]]` inside this one, however they are written.
    pub(super) fn tables(&self, key: &str) -> Result<Vec<Self>, LoadError> {
        let wrong = || self.error(key, format!("`{key}` is a list of tables; begin each with the line [[{key}]]"));
        let inline = |value: &'a Value| Some(Self::new(self.piece, value.as_inline_table()?, value.span()));
        match self.table.get(key) {
            None => Ok(Vec::new()),
            Some(Item::ArrayOfTables(tables)) => {
                Ok(tables.iter().map(|t| Self::new(self.piece, t, t.span())).collect())
            }
            Some(Item::Value(Value::Array(values))) => {
                values.iter().map(|value| inline(value).ok_or_else(wrong)).collect()
            }
            Some(_) => Err(wrong()),
        }
    }

    /// A copy of the table with the source's outside settings in it.
    pub(super) fn with_settings(table: Option<Self>, source: &Source) -> toml_edit::Table {
        let mut merged = toml_edit::Table::new();
        if let Some(Self { table, .. }) = table {
            for (key, item) in table.iter().filter_map(|(key, _)| table.get_key_value(key)) {
                merged.insert_formatted(key, item.clone());
            }
        }
        for (key, value) in &source.settings {
            merged.remove(key);
            merged.insert(key, Item::Value(value.clone()));
        }
        merged
    }
}

//! Text files as people save them, and output files that appear whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU32, Ordering};

use farfield_model::limits;
use serde::de::DeserializeOwned;

use super::{LoadError, SaveError, open_file, unicode, unknown};

/// A parsed TOML document takes about fifty times the memory of its text.
pub(crate) const PARSED_AT_ONCE: usize = 16 << 20;

/// Reads UTF-8, UTF-16 or UTF-32 text, with or without a byte-order mark, and ends its lines with `\n`.
pub fn read_text(path: impl AsRef<Path>) -> Result<String, LoadError> {
    let path = path.as_ref();
    let (file, length) = open_file(path)?;
    if length > limits::TEXT_BYTES {
        let limit = limits::TEXT_BYTES >> 20;
        return Err(LoadError::new(path, format!("it is {} MiB, but a text file may be {limit} MiB", length >> 20)));
    }
    let mut bytes = Vec::with_capacity(length as usize);
    file.take(length).read_to_end(&mut bytes).map_err(|error| LoadError::io(path, &error))?;
    let mut text = decode(bytes).map_err(|before| {
        let cause = "this line is not Unicode text; if it is a text file, save it again as UTF-8";
        LoadError::new(path, cause).at_line(line_at(&before, before.len()))
    })?;
    // DOS editors end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches(['\0', '\x1a']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    Ok(text)
}

/// The text, or as much of it as came before the first fault.
fn decode(bytes: Vec<u8>) -> Result<String, String> {
    let collect = |characters: &mut dyn Iterator<Item = Option<char>>| {
        let mut text = String::new();
        for character in characters {
            let Some(character) = character else { return Err(text) };
            text.push(character);
        }
        Ok(text)
    };
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xd800, unit));
        collect(&mut char::decode_utf16(units).map(Result::ok))
    };
    let utf32 = |unit: fn([u8; 4]) -> u32| {
        collect(&mut bytes.chunks(4).map(|four| char::from_u32(unit(four.try_into().ok()?))))
    };
    match unicode::encoding(&bytes) {
        (4, is_big_endian, _) => utf32(if is_big_endian { u32::from_be_bytes } else { u32::from_le_bytes }),
        (2, is_big_endian, _) => utf16(if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes }),
        _ => String::from_utf8(bytes).map_err(|error| {
            String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]).into_owned()
        }),
    }
}

/// The number of the line that holds the byte at `offset`, counting from 1.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// Reads a TOML file. An error gives the file and line, and for an unknown key the nearest known one.
pub fn parse_toml<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T, LoadError> {
    let path = path.as_ref();
    let text = read_text(path)?;
    if text.len() > PARSED_AT_ONCE {
        return Err(LoadError::new(path, format!("it is over the limit of {} MiB", PARSED_AT_ONCE >> 20)));
    }
    let document = toml_edit::Document::parse(text.as_str()).map_err(|error| syntax_error(path, &text, 0, &error))?;
    let deserializer = toml_edit::de::Deserializer::from(document);
    T::deserialize(deserializer).map_err(|error| {
        let number = line_at(&text, error.span().map_or(0, |span| span.start));
        // Serde lists the unknown name and then the known ones, each between backticks.
        let names: Vec<&str> = error.message().split('`').skip(1).step_by(2).collect();
        let cause = match names.split_first() {
            Some((key, known)) if error.message().starts_with("unknown field") => unknown("key", key, known),
            Some((key, _)) if error.message().starts_with("missing field") => format!("`{key}` is missing; add it"),
            _ => {
                let line = text.lines().nth(number - 1).unwrap_or_default().trim();
                let shown: String = line.chars().filter(|character| !character.is_control()).take(60).collect();
                format!("`{shown}` has the wrong kind of value ({}); correct it", in_plain_words(error.message()))
            }
        };
        LoadError::new(path, cause).at_line(number)
    })
}

fn in_plain_words(message: &str) -> String {
    let expected = message.rsplit_once("expected ").map_or(message, |(_, expected)| expected);
    let plain = match expected.trim() {
        "f64" | "f32" => "a number",
        "u32" => "a whole number",
        "a boolean" => "true or false",
        "a sequence" => "a list, or tables in [[double brackets]]",
        other => &other.replace("an array of length", "a list of"),
    };
    format!("it must be {plain}")
}

/// The line of `key` in a TOML file: at its top, or in the table with an index among those of a name.
pub fn line_of_key(path: impl AsRef<Path>, table: Option<(&str, usize)>, key: &str) -> Option<usize> {
    let text = read_text(path).ok().filter(|text| text.len() <= PARSED_AT_ONCE)?;
    let document = toml_edit::Document::parse(text.as_str()).ok()?;
    let root = document.as_item();
    let table = table.map_or(Some(root), |(name, index)| root.get(name)?.get(index))?;
    Some(line_at(&text, table.get(key)?.span()?.start))
}

/// Explains an error in the part of `text` that begins at byte `start`.
pub(crate) fn syntax_error(path: &Path, text: &str, start: usize, error: &toml_edit::TomlError) -> LoadError {
    let number = line_at(text, start + error.span().map_or(0, |span| span.start));
    let line = text.lines().nth(number - 1).unwrap_or_default();
    let code = line.split('#').next().unwrap_or_default();
    let remedy = if code.contains(['“', '”', '‘', '’']) {
        "use straight quotes (\")"
    } else if code.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
        "it holds a no-break or invisible space, so type it again"
    } else if code.contains(['−', '–']) {
        "write minus as -"
    } else if error.message().contains("duplicate") {
        "give each key and [table] once, and write tables that repeat with double brackets"
    } else {
        "write `key = value`, with text in \"quotes\", lists in [brackets] and decimals as 0.5"
    };
    let shown: String = line.trim().chars().filter(|character| !character.is_control()).take(60).collect();
    let cause = error.message().trim().replace('\n', ", ");
    LoadError::new(path, format!("`{shown}` is not valid TOML ({cause}); {remedy}")).at_line(number)
}

/// Writes a file under a temporary name and then renames it, so that a failure leaves any older file as it was.
pub fn write_whole(path: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> Result<(), SaveError> {
    let path = path.as_ref();
    replace(path, bytes.as_ref()).map_err(|error| SaveError::io(path, &error))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    static WRITES: AtomicU32 = AtomicU32::new(0);
    // Write through a link, not over it.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let existing = fs::metadata(&target).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or pipe such as /dev/stdout must not be replaced, and a folder refuses this.
        return fs::write(path, bytes);
    }
    let (temporary, mut file) = loop {
        let name = format!(".farfield-{}-{}.part", std::process::id(), WRITES.fetch_add(1, Ordering::Relaxed));
        let temporary = target.with_file_name(name);
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            file => break (temporary, file?),
        }
    };
    if let Some(metadata) = existing {
        // Some file systems have no permissions to keep.
        let _ = file.set_permissions(metadata.permissions());
    }
    let written = file.write_all(bytes).and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&temporary, &target)).inspect_err(|_| drop(fs::remove_file(&temporary)))
}

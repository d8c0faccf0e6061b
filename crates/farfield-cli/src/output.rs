//! Files and text that the program writes.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use farfield_host::bad_input;

/// Writes a file so that it appears whole or not at all.
pub fn write_whole(path: &Path, bytes: &[u8]) -> Result<()> {
    farfield::world::internal::write_whole(path, bytes).map_err(|error| anyhow!("{error}"))
}

/// The folder that a file lies in.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Refuses an output file that could not be written or would replace an input, before any work goes into it.
pub fn check_file(option: &str, path: &Path, inputs: &[&Path]) -> Result<()> {
    let refuse = |cause: String| Err(bad_input(format!("{option} {}: {cause}", path.display())));
    let folder = folder_of(path);
    if path.is_dir() {
        return refuse("this is a folder; name a file".into());
    }
    if !folder.is_dir() {
        return refuse(format!("the folder {} does not exist; create it, or choose another", folder.display()));
    }
    if let Ok(real) = path.canonicalize()
        && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == real))
    {
        return refuse("this is one of the inputs; choose another name".into());
    }
    match tempfile::tempfile_in(folder) {
        Ok(_) => Ok(()),
        Err(cause) => refuse(format!("cannot write in {} ({}); choose another folder", folder.display(), cause.kind())),
    }
}

/// The first of `stem.extension`, `stem-2.extension` and so on that is not in the current folder.
pub fn unused_name(stem: &str, extension: &str) -> PathBuf {
    let mut path = PathBuf::from(format!("{stem}.{extension}"));
    let mut number = 1;
    while path.symlink_metadata().is_ok() {
        number += 1;
        path = format!("{stem}-{number}.{extension}").into();
    }
    path
}

/// Prints a command's result. A reader that has seen enough, as `head` does, is no failure.
pub fn print(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{}", text.trim_end()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error).context("cannot write to standard output"),
        _ => Ok(()),
    }
}

/// Tells the user something on standard error, and carries on if nobody listens.
pub fn say(text: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// Prints warnings.
pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| say(format_args!("warning: {warning}")));
}

//! Where a pyramid's files are: in a folder or on a server.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::Fault;

#[derive(Clone, Debug)]
pub(super) enum Store {
    Folder(PathBuf),
    #[cfg(feature = "http")]
    Server(super::http::Server),
}

/// The folder that holds the tiles of the pyramid that `descriptor` describes.
pub(crate) fn tile_folder(descriptor: &Path) -> PathBuf {
    let mut name = descriptor.file_stem().unwrap_or_default().to_owned();
    name.push("_files");
    descriptor.with_file_name(name)
}

impl Store {
    pub(super) fn new(location: &OsStr) -> Result<Self, String> {
        let url = location.to_str().and_then(|text| Some((text, text.split_once("://")?.0.to_ascii_lowercase())));
        match url.filter(|(_, scheme)| scheme.len() > 1 && scheme.bytes().all(|byte| byte.is_ascii_alphanumeric())) {
            None => Ok(Self::Folder(location.into())),
            #[cfg(feature = "http")]
            Some((url, scheme)) if scheme == "http" || scheme == "https" => {
                super::http::Server::new(url).map(Self::Server)
            }
            Some(_) if cfg!(feature = "http") => Err("give a path, or a URL that starts with http or https".to_owned()),
            Some(_) => Err("this build reads no URLs; turn on the `http` feature, or give a path".to_owned()),
        }
    }

    pub(super) fn is_remote(&self) -> bool {
        !matches!(self, Self::Folder(_))
    }

    /// The path or URL of a file in the tiles' folder, or else of the descriptor.
    pub(super) fn locate(&self, tile: Option<&str>) -> String {
        match self {
            Self::Folder(descriptor) => path(descriptor, tile).display().to_string(),
            #[cfg(feature = "http")]
            Self::Server(server) => server.url(tile),
        }
    }

    /// The contents of a file in the tiles' folder, or else of the descriptor.
    pub(super) fn read(&self, tile: Option<&str>, limit: u64) -> Result<Vec<u8>, Fault> {
        let bytes = match self {
            Self::Folder(descriptor) => read_file(&path(descriptor, tile), limit + 1).map_err(classify)?,
            #[cfg(feature = "http")]
            Self::Server(server) => server.get(tile, limit + 1)?,
        };
        if bytes.len() as u64 > limit {
            let what = if tile.is_some() { "a tile of this pyramid" } else { "a Deep Zoom descriptor" };
            return Err(Fault::Permanent(format!("it is over {} KiB, too large for {what}", limit >> 10)));
        }
        Ok(bytes)
    }
}

fn path(descriptor: &Path, tile: Option<&str>) -> PathBuf {
    tile.map_or_else(|| descriptor.to_owned(), |tile| tile_folder(descriptor).join(tile))
}

fn read_file(path: &Path, limit: u64) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a file"));
    }
    let mut bytes = Vec::with_capacity(metadata.len().min(limit) as usize);
    File::open(path)?.take(limit).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn classify(error: io::Error) -> Fault {
    use io::ErrorKind::{InvalidFilename, InvalidInput, NotADirectory, NotFound, PermissionDenied};
    match error.kind() {
        NotFound | NotADirectory => Fault::Missing("there is no such file".to_owned()),
        PermissionDenied | InvalidInput | InvalidFilename => Fault::Permanent(error.to_string()),
        // A network drive may come back.
        _ => Fault::Transient(error.to_string()),
    }
}

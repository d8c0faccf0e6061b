//! A heightmap inside a gzip or zip archive, as elevation services hand them out.

use std::io::{BufRead, Read, Seek};

use farfield_model::limits;
use flate2::bufread::MultiGzDecoder;
use zip::ZipArchive;
use zip::result::ZipError;

use super::{Fault, Format};

/// The name and content of the heightmap in an archive called `name`.
pub(super) fn unpack(source: impl BufRead + Seek, format: Format, name: &str) -> Result<(String, Vec<u8>), Fault> {
    if format == Format::Gzip {
        let mut stream = MultiGzDecoder::new(source);
        let bytes = inflate(&mut stream)?;
        let stored = stream.header().and_then(|header| header.filename()).map(String::from_utf8_lossy);
        let outer = if Format::of_name(name) == Some(Format::Gzip) { &name[..name.len() - ".gz".len()] } else { name };
        let inner = stored.filter(|_| Format::of_name(outer).is_none());
        return Ok((inner.as_deref().unwrap_or(outer).to_owned(), bytes));
    }

    let mut archive = ZipArchive::new(source)?;
    let mut found = Vec::new();
    for (index, path) in archive.file_names().enumerate() {
        let name = path?.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        let rank = Format::of_name(&name).and_then(|format| format.heights()?.zip_rank);
        found.extend(rank.filter(|_| !name.starts_with('.')).map(|rank| (rank, name, index)));
    }
    found.sort();
    match &found[..] {
        [] => Err(Fault("this zip archive holds no heightmap; check what is in it".to_owned())),
        [(rank, first, _), (next_rank, second, _), ..] if rank == next_rank => {
            Err(Fault(format!("this zip archive holds several heightmaps ({first}, {second}); unpack it and open one")))
        }
        [(_, name, index), ..] => {
            let entry = archive.by_index(*index)?;
            check_length(entry.size())?;
            Ok((name.clone(), inflate(entry)?))
        }
    }
}

fn inflate(stream: impl Read) -> Result<Vec<u8>, Fault> {
    let mut bytes = Vec::new();
    stream.take(limits::UNPACKED_BYTES + 1).read_to_end(&mut bytes)?;
    check_length(bytes.len() as u64).map(|()| bytes)
}

fn check_length(length: u64) -> Result<(), Fault> {
    if length <= limits::UNPACKED_BYTES {
        return Ok(());
    }
    Err(Fault(format!(
        "it unpacks to more than {} MiB; unpack it, and open what it holds",
        limits::UNPACKED_BYTES >> 20
    )))
}

impl From<ZipError> for Fault {
    fn from(error: ZipError) -> Self {
        match error {
            ZipError::Io(_) | ZipError::InvalidArchive(_) => Self::damaged(error),
            _ => Self(format!("this zip archive cannot be read ({error}); unpack it, and open what it holds")),
        }
    }
}

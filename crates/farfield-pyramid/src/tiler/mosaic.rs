//! One image, or a grid of them read as one.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::read::{self, Header, Rows};
use crate::deep_zoom::decode::to_rgba;
use crate::srgb::Srgb;
use crate::{Layout, PyramidError};

/// What a [`Tiler`](crate::Tiler) cuts: a PNG, TIFF or JPEG file, or a grid of them. Their pixels are taken as sRGB.
#[derive(Clone, Debug)]
pub struct Mosaic {
    /// Row by row.
    pub(super) paths: Vec<PathBuf>,
    headers: Vec<Header>,
    columns: usize,
    size: [u32; 2],
}

impl Mosaic {
    /// Reads the headers of the images, and checks that they fit together.
    ///
    /// Files named as NASA names them, with a letter for the column and a number for the row (`A1`, `B1` … `D2`), go
    /// where their names say. Others are placed row by row from the top left, `columns` to a row.
    pub fn open(paths: &[impl AsRef<Path>], columns: Option<u32>) -> Result<Self, PyramidError> {
        let paths: Vec<PathBuf> = paths.iter().map(|path| path.as_ref().to_owned()).collect();
        let first = paths.first().ok_or_else(|| PyramidError::input("the mosaic", "it has no image"))?.clone();
        let refuse = |cause: String| PyramidError::input(first.display(), cause);
        let (count, columns) = (paths.len(), columns.map(|columns| columns as usize));
        let (paths, columns) = match (arrange_by_name(&paths), columns) {
            (Some(named), _) if columns.is_none_or(|columns| columns == named.1) => named,
            (_, Some(columns)) if count.is_multiple_of(columns) => (paths, columns),
            (_, Some(columns)) => return Err(refuse(format!("{count} images do not fill rows of {columns}"))),
            (_, None) if count == 1 => (paths, 1),
            (_, None) => {
                let cause = format!("the names of these {count} images do not say where each goes, as A1, B1, A2 … do");
                return Err(refuse(format!("{cause}; list them row by row and give the number of columns")));
            }
        };

        let headers =
            paths.iter().map(|path| Ok(read::open(path)?.header)).collect::<Result<Vec<_>, PyramidError>>()?;
        for (index, header) in headers.iter().enumerate() {
            let [width, height] = header.size;
            let fitting = [headers[index % columns].size[0], headers[index - index % columns].size[1]];
            if header.size != fitting {
                let cause =
                    format!("it is {width} x {height} pixels, but its place is {} x {}", fitting[0], fitting[1]);
                return Err(PyramidError::input(paths[index].display(), format!("{cause}; check the images' order")));
            }
        }
        let width = headers[..columns].iter().fold(0, |sum: u32, header| sum.saturating_add(header.size[0]));
        let height = headers.iter().step_by(columns).fold(0, |sum: u32, header| sum.saturating_add(header.size[1]));
        Layout::new([width, height], 1).check().map_err(refuse)?;
        Ok(Self { paths, headers, columns, size: [width, height] })
    }

    /// Width and height of the whole, in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    pub(super) fn has_alpha(&self) -> bool {
        self.headers.iter().any(|header| header.channels.is_multiple_of(2))
    }

    /// A reader of RGB (3 `channels`) or RGBA rows.
    pub(super) fn reader(&self, channels: usize) -> MosaicReader<'_> {
        MosaicReader { mosaic: self, channels, open: Vec::new(), next_image: 0, rows_left: 0 }
    }
}

/// The files in rows, and the number of columns, if their names differ in a cell such as `B2` and fill a grid.
fn arrange_by_name(paths: &[PathBuf]) -> Option<(Vec<PathBuf>, usize)> {
    let cell = |path: &PathBuf| {
        path.file_stem()?.to_str()?.rsplit(|c: char| !c.is_ascii_alphanumeric()).find_map(|word| {
            let (letter, number) = word.split_at_checked(1)?;
            let column = letter.bytes().next().filter(u8::is_ascii_uppercase)?;
            Some((number.parse::<u8>().ok()?, column))
        })
    };
    let mut cells = paths.iter().map(|path| Some((cell(path)?, path.clone()))).collect::<Option<Vec<_>>>()?;
    cells.sort();
    let (top, left) = cells.first()?.0;
    let columns = cells.iter().take_while(|((row, _), _)| *row == top).count();
    let in_place = cells.iter().enumerate().all(|(index, &((row, column), _))| {
        usize::from(row - top) == index / columns && usize::from(column) == usize::from(left) + index % columns
    });
    (in_place && cells.len().is_multiple_of(columns)).then(|| (cells.into_iter().map(|cell| cell.1).collect(), columns))
}

/// Has one row of the grid open at a time.
pub(super) struct MosaicReader<'a> {
    mosaic: &'a Mosaic,
    channels: usize,
    /// Each with its index in the mosaic.
    open: Vec<(usize, Rows)>,
    next_image: usize,
    rows_left: u32,
}

impl MosaicReader<'_> {
    /// Replaces `band` with the next `rows` rows, or as many as are left.
    pub(super) fn read(&mut self, rows: u32, band: &mut Vec<u8>) -> Result<(), PyramidError> {
        let row_bytes = self.mosaic.size[0] as usize * self.channels;
        let mut done = 0;
        while done < rows && (self.rows_left > 0 || self.open_next_row()?) {
            let count = self.rows_left.min(rows - done);
            let span = done as usize * row_bytes..(done + count) as usize * row_bytes;
            band.resize(band.len().max(span.end), 0);
            self.read_across(&mut band[span], row_bytes)?;
            self.rows_left -= count;
            done += count;
        }
        band.truncate(done as usize * row_bytes);
        Ok(())
    }

    fn open_next_row(&mut self) -> Result<bool, PyramidError> {
        let Mosaic { paths, headers, columns, .. } = self.mosaic;
        self.open.clear();
        for index in self.next_image..(self.next_image + columns).min(paths.len()) {
            let rows = read::open(&paths[index])?;
            if rows.header != headers[index] {
                return Err(PyramidError::input(paths[index].display(), "it changed while it was being read"));
            }
            self.rows_left = rows.header.size[1];
            self.open.push((index, rows));
        }
        self.next_image += columns;
        Ok(!self.open.is_empty())
    }

    /// Has each open image fill its own columns of `band`, all at once.
    fn read_across(&mut self, band: &mut [u8], row_bytes: usize) -> Result<(), PyramidError> {
        let (Mosaic { paths, headers, .. }, channels) = (self.mosaic, self.channels);
        let mut parts: Vec<Vec<&mut [u8]>> = self.open.iter().map(|_| Vec::new()).collect();
        for mut row in band.chunks_exact_mut(row_bytes) {
            for (part, header) in parts.iter_mut().zip(headers) {
                part.extend(row.split_off_mut(..header.size[0] as usize * channels));
            }
        }
        self.open.par_iter_mut().zip(parts).try_for_each(|((index, rows), part)| {
            let mut scratch = Vec::new();
            for out in part {
                let row = rows.next_row().map_err(|cause| read::unreadable(&paths[*index], cause))?;
                convert(row, headers[*index].channels, out, channels, &mut scratch);
            }
            Ok(())
        })
    }
}

fn convert(row: &[u8], channels: usize, out: &mut [u8], out_channels: usize, scratch: &mut Vec<[u8; 4]>) {
    if channels == out_channels {
        out.copy_from_slice(row);
    } else if out_channels == 4 {
        to_rgba(row, channels, out.as_chunks_mut().0);
    } else {
        let srgb = Srgb::tables();
        scratch.resize(row.len() / channels, [0; 4]);
        to_rgba(row, channels, scratch);
        for (out, &pixel) in out.as_chunks_mut().0.iter_mut().zip(&*scratch) {
            let [red, green, blue, _] = srgb.over_black(pixel);
            *out = [red, green, blue];
        }
    }
}

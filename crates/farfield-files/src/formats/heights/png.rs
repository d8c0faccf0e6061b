//! PNG heightmaps, read a row at a time so that the largest take no more memory than their heights.

use std::io::{BufRead, Seek, SeekFrom};

use crate::formats::color::Pixels;
use crate::formats::{LazyRaster, Reading, Taps, check_size};
use crate::io::{Fault, Input, filled};

/// The rows of a file, with 8 or 16 bits a channel and no palette.
pub(crate) struct PngRows {
    reader: png::Reader<Input>,
    next: usize,
    /// All the rows of an interlaced file, in which none is complete until the last pass.
    whole: Option<Vec<u8>>,
    pub(crate) size: [usize; 2],
    pub(crate) channels: usize,
    pub(crate) bits: u8,
    pub(crate) is_interlaced: bool,
}

pub(crate) fn open(mut source: Input, _: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let header = png::Decoder::new(&mut source).read_header_info().map_err(Fault::damaged)?.size();
    let size = <[u32; 2]>::from(header).map(|side| side as usize);
    Ok(LazyRaster::new(size, move |picks, reading| {
        let (mut rows, taps) = (PngRows::open(source)?, Taps::new(size, picks));
        let mut pixels = Pixels::new(&taps, rows.channels, rows.bits, reading)?;
        if rows.is_interlaced {
            let remedy = "it is interlaced, so it cannot be read in part; save it without interlacing";
            check_size(size, size).map_err(|_| Fault(remedy.to_owned()))?;
        }
        let end = taps.span(1).end;
        for row in 0..end {
            pixels.add_row(row, rows.row(row)?);
            if row % 256 == 0 {
                reading.report(row, end);
            }
        }
        // The last checksum comes after the last row.
        if rows.next == size[1] {
            rows.reader.finish().map_err(Fault::damaged)?;
        }
        pixels.finish("PNG", reading)
    }))
}

impl PngRows {
    pub(crate) fn open(mut source: Input) -> Result<Self, Fault> {
        if !has_end(&mut source) {
            return Err(Fault::damaged("the PNG data has no end"));
        }
        source.rewind()?;
        let mut decoder = png::Decoder::new(source);
        decoder.set_transformations(png::Transformations::EXPAND);
        decoder.set_ignore_text_chunk(true);
        decoder.set_ignore_iccp_chunk(true);
        let reader = decoder.read_info().map_err(Fault::damaged)?;
        let ((color, depth), is_interlaced) = (reader.output_color_type(), reader.info().interlaced);
        let size = <[u32; 2]>::from(reader.info().size()).map(|side| side as usize);
        Ok(Self { reader, next: 0, whole: None, size, channels: color.samples(), bits: depth as u8, is_interlaced })
    }

    /// Each call must want a later row.
    pub(crate) fn row(&mut self, row: usize) -> Result<&[u8], Fault> {
        if self.is_interlaced && self.whole.is_none() {
            let whole = self.whole.insert(filled(self.reader.output_buffer_size().unwrap_or(usize::MAX), 0)?);
            self.reader.next_frame(whole).map_err(Fault::damaged)?;
        }
        let line = match &self.whole {
            Some(whole) => whole.chunks(whole.len() / self.size[1]).nth(row),
            None => {
                let mut skipped = std::mem::replace(&mut self.next, row + 1)..row;
                skipped.try_for_each(|_| self.reader.next_row().map(drop)).map_err(Fault::damaged)?;
                self.reader.next_row().map_err(Fault::damaged)?.map(|line| line.data())
            }
        };
        line.ok_or_else(|| Fault::damaged("rows are missing"))
    }
}

/// Steps from chunk to chunk, which finds a cut-off file without inflating it.
fn has_end(source: &mut (impl BufRead + Seek)) -> bool {
    let mut header = [0; 8];
    let mut step = source.seek(SeekFrom::Start(8)).map(drop);
    while step.and_then(|()| source.read_exact(&mut header)).is_ok() {
        let [a, b, c, d, name @ ..] = header;
        if &name == b"IEND" || !name.iter().all(u8::is_ascii_alphabetic) {
            return &name == b"IEND";
        }
        step = source.seek_relative(i64::from(u32::from_be_bytes([a, b, c, d])) + 4);
    }
    false
}

//! PNG heightmaps, read a row at a time so that the largest take no more memory than their heights.

use std::io::{BufRead, Seek, SeekFrom};

use crate::formats::color::Pixels;
use crate::formats::{LazyRaster, Picks, Raster, Reading, Taps, check_size};
use crate::io::{Fault, Input, filled};

pub(crate) fn open(mut source: Input, _: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let ended = check_end(&mut source);
    let mut decoder = decoder(source);
    let header = decoder.read_header_info().map_err(Fault::damaged)?;
    let size = [header.width as usize, header.height as usize];
    Ok(LazyRaster::new(size, move |picks, reading| ended.and_then(|()| read(decoder, size, picks, reading))))
}

/// It leaves `source` at its start.
pub(crate) fn check_end(source: &mut Input) -> Result<(), Fault> {
    let is_whole = has_end(source);
    source.rewind()?;
    if is_whole { Ok(()) } else { Err(Fault::damaged("the PNG data has no end")) }
}

/// It gives 8 or 16 bits a channel, and no palette.
pub(crate) fn decoder(source: Input) -> png::Decoder<Input> {
    let mut decoder = png::Decoder::new(source);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    decoder
}

fn read(
    decoder: png::Decoder<Input>,
    size: [usize; 2],
    picks: Picks,
    reading: &mut Reading<'_>,
) -> Result<Raster, Fault> {
    let mut reader = decoder.read_info().map_err(Fault::damaged)?;
    let (color, depth) = reader.output_color_type();
    let taps = Taps::new(size, picks);
    let mut pixels = Pixels::new(&taps, color.samples(), depth as u8, reading)?;
    if reader.info().interlaced {
        let remedy = "it is interlaced, so it cannot be read in part; save it without interlacing";
        check_size(size, size).map_err(|_| Fault(remedy.to_owned()))?;
        let mut whole = filled(reader.output_buffer_size().unwrap_or(usize::MAX), 0)?;
        reader.next_frame(&mut whole).map_err(Fault::damaged)?;
        whole.chunks(whole.len() / size[1]).enumerate().for_each(|(row, line)| pixels.add_row(row, line));
    } else {
        let rows = taps.span(1).end;
        for row in 0..rows {
            let line = reader.next_row().map_err(Fault::damaged)?.ok_or_else(|| Fault::damaged("rows are missing"))?;
            pixels.add_row(row, line.data());
            if row % 256 == 0 {
                reading.report(row, rows);
            }
        }
        // The last checksum comes after the last row.
        if rows == size[1] {
            reader.finish().map_err(Fault::damaged)?;
        }
    }
    pixels.finish("PNG", reading)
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

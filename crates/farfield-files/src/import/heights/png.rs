//! PNG heightmaps, read a row at a time so that the largest take no more memory than their heights.

use std::io::{BufRead, Seek, SeekFrom};

use super::color::Pixels;
use super::{Fault, HeightFormat, Raster, Reading, check_size};
use crate::import::{Input, decode, filled};

/// Its rank is low, since pictures beside elevation data are previews.
pub(crate) const FORMAT: HeightFormat = HeightFormat {
    recommended_as: Some("PNG"),
    signature: Some(|head| head.starts_with(b"\x89PNG")),
    zip_rank: Some(2),
    read_picture: Some(|source| decode::picture(source, image::ImageFormat::Png)),
    ..HeightFormat::new("a PNG picture", &["png"], read)
};

fn read(mut source: Input, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let is_whole = has_end(&mut source);
    source.rewind()?;
    let mut decoder = png::Decoder::new(source);
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let header = decoder.read_header_info().map_err(Fault::damaged)?;
    let size = [header.width as usize, header.height as usize];
    check_size(size)?;
    if !is_whole {
        return Err(Fault::damaged("the PNG data has no end"));
    }
    let mut reader = decoder.read_info().map_err(Fault::damaged)?;
    let (color, depth) = reader.output_color_type();
    let mut pixels = Pixels::new(size, color.samples(), depth as u8, reading)?;
    if reader.info().interlaced {
        let mut whole = filled(reader.output_buffer_size().unwrap_or(usize::MAX), 0)?;
        reader.next_frame(&mut whole).map_err(Fault::damaged)?;
        pixels.extend(&whole);
    } else {
        for row in 0..size[1] {
            let line = reader.next_row().map_err(Fault::damaged)?.ok_or_else(|| Fault::damaged("rows are missing"))?;
            pixels.extend(line.data());
            if row % 256 == 0 {
                reading.report(row, size[1]);
            }
        }
        // The last checksum comes after the last row.
        reader.finish().map_err(Fault::damaged)?;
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

//! PNG sources.

use super::rows::{Cause, Header, Input, Rows, check_piece};

pub(super) fn open(input: Input) -> Result<Rows, Cause> {
    let mut decoder = png::Decoder::new(input);
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info()?;
    let header = Header::new(reader.info().size().into(), reader.output_color_type().0.samples())?;
    if !reader.info().interlaced {
        return Ok(Rows::new(header, move |decoded| {
            reader.read_row(decoded.refill(header.row_bytes())?)?.ok_or("it has fewer rows than its header says")?;
            Ok(())
        }));
    }
    // No row is complete until the last pass.
    let bytes = header.row_bytes() as u64 * u64::from(header.size[1]);
    check_piece(bytes, "it is interlaced")?;
    Ok(Rows::new(header, move |decoded| Ok(reader.next_frame(decoded.refill(bytes as usize)?).map(drop)?)))
}

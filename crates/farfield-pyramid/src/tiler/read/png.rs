//! PNG sources.

use super::{Cause, Decoded, Header, Input, Rows, check_piece};

struct Png {
    header: Header,
    reader: png::Reader<Input>,
    /// All of an interlaced image, whose rows are not complete until its last pass.
    whole: Decoded,
}

pub(super) fn open(input: Input) -> Result<(Header, Box<dyn Rows>), Cause> {
    let mut decoder = png::Decoder::new(input);
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    let reader = decoder.read_info()?;
    let header = Header::new(reader.info().size().into(), reader.output_color_type().0.samples())?;
    if reader.info().interlaced {
        check_piece(header.row_bytes() as u64 * u64::from(header.size[1]), "it is interlaced")?;
    }
    Ok((header, Box::new(Png { header, reader, whole: Decoded::default() })))
}

impl Rows for Png {
    fn next_row(&mut self) -> Result<&[u8], Cause> {
        if !self.reader.info().interlaced {
            return Ok(self.reader.next_row()?.ok_or("it has fewer rows than its header says")?.data());
        }
        if self.whole.pixels.is_empty() {
            self.reader.next_frame(self.whole.refill(self.header.row_bytes() * self.header.size[1] as usize)?)?;
        }
        self.whole.next_row(self.header.row_bytes())
    }
}

//! Text of any length and encoding, as a stream of bytes in which numbers and keywords are ASCII.

use std::io::{self, BufRead, Cursor, Read, Seek};

use super::Input;

/// The bytes in a unit of text that begins so, whether they are big-endian, and the length of its byte-order mark.
pub(super) fn encoding(head: &[u8]) -> (usize, bool, usize) {
    match head {
        [0xef, 0xbb, 0xbf, ..] => (1, false, 3),
        [0xff, 0xfe, 0, 0, ..] => (4, false, 4),
        [0, 0, 0xfe, 0xff, ..] => (4, true, 4),
        [0xff, 0xfe, ..] => (2, false, 2),
        [0xfe, 0xff, ..] => (2, true, 2),
        [1..=127, 0, ..] => (2, false, 0),
        [0, 1..=127, ..] => (2, true, 0),
        _ => (1, false, 0),
    }
}

fn append_utf8(units: &[u8], width: usize, is_big_endian: bool, out: &mut Vec<u8>) {
    for unit in units.chunks_exact(width) {
        let shift = |code: u32, &byte: &u8| code << 8 | u32::from(byte);
        let code = if is_big_endian { unit.iter().fold(0, shift) } else { unit.iter().rev().fold(0, shift) };
        out.extend(char::from_u32(code).unwrap_or('?').encode_utf8(&mut [0; 4]).bytes());
    }
}

/// The first bytes of a file as text, in lower case.
pub(crate) fn head_of(head: &[u8]) -> String {
    let ((width, is_big_endian, mark), mut bytes) = (encoding(head), Vec::new());
    match width {
        1 => bytes.extend(&head[mark..]),
        _ => append_utf8(&head[mark..], width, is_big_endian, &mut bytes),
    }
    String::from_utf8_lossy(&bytes).to_lowercase()
}

/// Reads from the start. UTF-16 and UTF-32 become UTF-8, and legacy code pages stay as they are.
pub(crate) fn stream(source: &mut Input) -> io::Result<Box<dyn BufRead + '_>> {
    source.rewind()?;
    let (width, is_big_endian, mark) = encoding(source.fill_buf()?);
    source.consume(mark);
    if width == 1 {
        return Ok(Box::new(source));
    }
    Ok(Box::new(Wide { source, width, is_big_endian, decoded: Cursor::default() }))
}

struct Wide<'a> {
    source: &'a mut Input,
    width: usize,
    is_big_endian: bool,
    decoded: Cursor<Vec<u8>>,
}

impl BufRead for Wide<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.decoded.fill_buf()?.is_empty() {
            let (mut units, mut bytes) = (Vec::new(), Vec::new());
            self.source.take(1 << 16).read_to_end(&mut units)?;
            append_utf8(&units, self.width, self.is_big_endian, &mut bytes);
            self.decoded = Cursor::new(bytes);
        }
        self.decoded.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.decoded.consume(count);
    }
}

impl Read for Wide<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        self.fill_buf()?;
        self.decoded.read(out)
    }
}

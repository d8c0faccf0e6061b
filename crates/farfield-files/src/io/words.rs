//! Splits a long text at any of a set of bytes, without copying it.

use std::io::BufRead;
use std::ops::ControlFlow;

use super::Fault;

/// A row of the widest heightmap fits, with room to spare.
const LONGEST_PIECE: usize = 4 << 20;

/// Gives `visit` each piece that is not empty, with the number of its line. Line ends always split.
///
/// It also gives `report` the number of bytes done, now and then.
pub(crate) fn split(
    mut text: impl BufRead,
    separators: &[u8],
    mut report: impl FnMut(usize),
    mut visit: impl FnMut(&[u8], usize) -> Result<ControlFlow<()>, Fault>,
) -> Result<(), Fault> {
    let mut splits = [false; 256];
    // DOS editors end a file with Ctrl-Z.
    separators.iter().chain(b"\r\n\x1a\0").for_each(|&byte| splits[usize::from(byte)] = true);
    let (mut pending, mut line, mut previous, mut done) = (Vec::new(), 1, 0, 0);
    loop {
        let buffer = text.fill_buf()?;
        if buffer.is_empty() {
            return if pending.is_empty() { Ok(()) } else { visit(&pending, line).map(drop) };
        }
        let mut rest = buffer;
        while let Some(end) = rest.iter().position(|&byte| splits[usize::from(byte)]) {
            if !pending.is_empty() {
                pending.extend(&rest[..end]);
            }
            let piece = if pending.is_empty() { &rest[..end] } else { &pending };
            if !piece.is_empty() && visit(piece, line)?.is_break() {
                return Ok(());
            }
            line += usize::from(rest[end] == b'\r' || (rest[end] == b'\n' && (previous != b'\r' || !piece.is_empty())));
            previous = rest[end];
            pending.clear();
            rest = &rest[end + 1..];
        }
        pending.extend(rest);
        if pending.len() > LONGEST_PIECE {
            let cause = format!("it goes on for more than {} MiB without a break", LONGEST_PIECE >> 20);
            return Err(Fault::damaged(cause).at_line(line));
        }
        let length = buffer.len();
        text.consume(length);
        if (done + length) >> 22 > done >> 22 {
            report(done);
        }
        done += length;
    }
}

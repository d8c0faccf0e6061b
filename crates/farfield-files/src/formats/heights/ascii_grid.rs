//! Esri ASCII grids: a few keywords, and then the heights from the north row on, with lines of any length.

use std::io::Read;
use std::ops::ControlFlow::{Break, Continue};

use super::header::Header;
use crate::formats::{LazyRaster, Meaning, Reading, SampleType};
use crate::geo::Crs;
use crate::io::{Fault, Input, length_of, numerals, unicode, unknown, words};

const KEYS: [&str; 15] = [
    "ncols",
    "nrows",
    "xllcorner",
    "yllcorner",
    "xllcenter",
    "yllcenter",
    "xllcentre",
    "yllcentre",
    "cellsize",
    "dx",
    "dy",
    "xcellsize",
    "ycellsize",
    "nodata_value",
    "nodata",
];
/// The header lies within these.
const START_BYTES: u64 = 1 << 14;

pub(crate) fn open(mut source: Input, _: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let (length, mut start) = (length_of(&mut source)?, Vec::new());
    unicode::stream(&mut source)?.take(START_BYTES).read_to_end(&mut start)?;
    let (header, offset, lines) = read_header(&start)?;
    let size @ [width, height] = header.size()?;
    let transform = header.transform(height)?;
    let separators: &[u8] = if has_commas_between(&start[offset..]) { b" \t;\"," } else { b" \t;\"" };
    let meaning = Meaning { nodata: header.nodata()?, ..Meaning::of(SampleType::Float(32)) };

    let grid = LazyRaster::gathered("ASCII grid".to_owned(), size, meaning, move |taps, gather, reading| {
        if length < 2 * (width * height) as u64 {
            return Err(Fault::damaged(format!("{length} bytes cannot hold {width} x {height} heights")));
        }
        let (columns, end_row) = (taps.span(0), taps.span(1).end);
        let mut text = unicode::stream(&mut source)?;
        std::io::copy(&mut (&mut text).take(offset as u64), &mut std::io::sink())?;
        let (mut column, mut row, mut is_wanted) = (0, 0, taps.index_of(1, 0).is_some());
        let mut numbers = Vec::new();
        let report = |done: usize| reading.report(done.min(length as usize), length as usize);
        words::split(text, separators, report, |word, line| {
            if row == height {
                let cause = format!("it has more than the {width} x {height} heights that its header gives");
                return Err(Fault(format!("{cause}; correct `ncols` and `nrows`")).at_line(lines + line));
            }
            if is_wanted && columns.contains(&column) {
                let number = numerals::parse(word).or_else(|| numerals::is_blank(word).then_some(f64::NAN));
                let wrong = || Fault(format!("`{}` is no height; correct it", numerals::shown(word)));
                numbers.push(number.ok_or_else(|| wrong().at_line(lines + line))?);
            }
            column += 1;
            if column == width {
                gather.add(row, columns.start, numbers.len(), |index| numbers[index]);
                numbers.clear();
                (column, row, is_wanted) = (0, row + 1, taps.index_of(1, row + 1).is_some());
            }
            Ok(if row == end_row && row < height { Break(()) } else { Continue(()) })
        })?;
        if row < end_row {
            return Err(Fault::damaged(format!("it has {} of its {width} x {height} heights", row * width + column)));
        }
        Ok(())
    });
    Ok(grid.located(transform, Crs::default()))
}

/// Also gives the bytes and the lines that it takes.
fn read_header(start: &[u8]) -> Result<(Header, usize, usize), Fault> {
    let (mut header, mut offset, mut lines, mut has_begun) = (Header::default(), 0, 0, false);
    for line in start.split_inclusive(|byte| b"\r\n".contains(byte)) {
        let text = String::from_utf8_lossy(line).to_lowercase();
        let is_gap = |letter: char| letter.is_whitespace() || ";=:\"".contains(letter);
        let text = text.trim_matches(|letter| is_gap(letter) || letter == ',');
        let (key, value) = text.split_once(|letter| is_gap(letter) || letter == ',').unwrap_or((text, ""));
        let is_height = numerals::parse(key.as_bytes()).is_some() || numerals::is_blank(key.as_bytes());
        if KEYS.contains(&key) {
            header.insert(key, value.trim_start_matches(|letter| is_gap(letter) || letter == ','));
            has_begun = true;
        } else if has_begun && !key.is_empty() && is_height {
            break;
        } else if has_begun && !key.is_empty() && !key.starts_with(['#', '/']) {
            return Err(Fault(unknown("keyword", &numerals::shown(key.as_bytes()), &KEYS)).at_line(lines + 1));
        }
        lines += usize::from(line != b"\n" || offset == 0 || start[offset - 1] != b'\r');
        offset += line.len();
    }
    Ok((header, offset, lines))
}

/// A decimal comma is the only mark in its number, and has a digit after it.
fn has_commas_between(text: &[u8]) -> bool {
    let mut words = text.split(|byte| byte.is_ascii_whitespace() || b";\"".contains(byte)).rev().skip(1);
    words.any(|word| {
        word.contains(&b',') && (word.ends_with(b",") || word.iter().filter(|byte| b",.".contains(byte)).count() > 1)
    })
}

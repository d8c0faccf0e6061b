//! How a table is written: its separator, its decimal mark, and the lines above its numbers.

use std::ops::ControlFlow::{self, Break, Continue};

use super::marks::{decimal_mark, is_grouped, other_mark, ungrouped, without};
use crate::formats::Reading;
use crate::io::{Fault, Input, length_of, numerals, unicode, words};

/// The lines from which the dialect is worked out.
const SAMPLE_LINES: usize = 200;
const SAMPLE_BYTES: usize = 1 << 20;
/// A space stands for any run of spaces and tabs. Commas come last, since they may be decimal.
const SEPARATORS: [u8; 5] = *b";\t| ,";

pub(super) struct Dialect {
    separator: u8,
    /// The decimal mark, if some number shows it beyond doubt.
    decimal: Option<u8>,
    /// The number of the first line of numbers.
    first_line: usize,
    /// The fields of the line above it, in lower case.
    pub(super) names: Vec<String>,
    pub(super) columns: usize,
    /// Whether commas separate more fields in some lines than in others, as they do if they are decimal too.
    pub(super) is_ragged: bool,
}

/// The fields of one line.
pub(super) struct Record<'a> {
    line: &'a [u8],
    fields: &'a [[usize; 2]],
    decimal: Option<u8>,
}

impl Dialect {
    pub(super) fn of(source: &mut Input) -> Result<Self, Fault> {
        let (mut lines, mut bytes) = (Vec::new(), 0);
        words::split(unicode::stream(source)?, &[], drop, |line, number| {
            bytes += line.len();
            lines.push((number, line.to_vec()));
            Ok(if lines.len() < SAMPLE_LINES && (bytes < SAMPLE_BYTES || lines.len() < 4) {
                Continue(())
            } else {
                Break(())
            })
        })?;
        let mut fields = Vec::new();
        // The count of numbers in each line, or 0 if it has fewer than three.
        let mut counts = |separator| {
            let count = |(_, line): &(usize, Vec<u8>)| {
                split(line, separator, &mut fields);
                let is_number = |&&[start, end]: &&[usize; 2]| ungrouped(&line[start..end]).is_some();
                let (numbers, others): (Vec<_>, Vec<_>) = fields.iter().partition(is_number);
                let words = others.iter().filter(|&&&[start, end]| !numerals::is_blank(&line[start..end])).count();
                if is_remark(line) || numbers.len() < 2 || fields.len() < 3 || words >= numbers.len() {
                    0
                } else {
                    fields.len()
                }
            };
            lines.iter().map(count).collect::<Vec<_>>()
        };
        let scored = SEPARATORS.map(|separator| (separator, counts(separator)));
        let best = scored.iter().rev().max_by_key(|(_, counts)| counts.iter().filter(|&&count| count > 0).count());
        let Some((separator, counts)) = best.filter(|(_, counts)| counts.iter().any(|&count| count > 0)) else {
            return Err(Fault(
                "it is text with no lines of three or more numbers; give x, y and height on each line, or a row of heights".into(),
            ));
        };
        let mut sorted: Vec<usize> = counts.iter().copied().filter(|&count| count > 0).collect();
        sorted.sort_unstable();
        let columns = sorted[sorted.len() / 2];
        // A title may hold numbers too. A row of heights may end in gaps, which are not counted.
        let is_data = |&count: &usize| count == columns || (count > 0 && columns > super::MOST_POINT_COLUMNS);
        let first = counts.iter().position(is_data).unwrap_or(0);

        let mut names_in = |(_, line): &(usize, Vec<u8>)| {
            let line = &line[line.iter().take_while(|byte| b"#/% ".contains(byte)).count()..];
            split(line, *separator, &mut fields);
            let name = |&[start, end]: &[usize; 2]| String::from_utf8_lossy(&line[start..end]).to_lowercase();
            Some(fields.iter().map(name).collect::<Vec<_>>()).filter(|names| names.len() >= 3)
        };
        let names = lines[..first].iter().rev().find_map(&mut names_in).unwrap_or_default();
        let decimal = lines[first..].iter().filter(|(_, line)| !is_remark(line)).find_map(|(_, line)| {
            split(line, *separator, &mut fields);
            fields.iter().find_map(|&[start, end]| ungrouped(&line[start..end]).and(decimal_mark(&line[start..end])))
        });
        let is_ragged =
            *separator == b',' && counts[first..].iter().any(|count| (3..columns).contains(count) || *count > columns);
        Ok(Self { is_ragged, separator: *separator, decimal, first_line: lines[first].0, names, columns })
    }

    /// Gives `visit` each line of numbers.
    pub(super) fn records(
        &self,
        source: &mut Input,
        reading: &Reading<'_>,
        mut visit: impl FnMut(Record<'_>) -> Result<ControlFlow<()>, Fault>,
    ) -> Result<(), Fault> {
        let (length, mut fields) = (length_of(source)? as usize, Vec::new());
        let report = |done: usize| reading.report(done.min(length), length);
        words::split(unicode::stream(source)?, &[], report, |line, number| {
            split(line, self.separator, &mut fields);
            if number < self.first_line || fields.is_empty() || is_remark(line) {
                return Ok(Continue(()));
            }
            visit(Record { line, fields: &fields, decimal: self.decimal }).map_err(|fault| fault.at_line(number))
        })
    }
}

impl Record<'_> {
    /// Without empty fields at the end.
    pub(super) fn len(&self) -> usize {
        self.fields.len()
    }

    /// It is NaN if the field is empty, absent, or a word for that.
    pub(super) fn number(&self, index: usize) -> Result<f64, Fault> {
        let word = self.fields.get(index).map_or(&[][..], |&[start, end]| &self.line[start..end]);
        let number = match self.decimal {
            // The other mark can then only stand between thousands.
            Some(mark) if word.contains(&other_mark(mark)) && is_grouped(word, mark) => without(word, other_mark(mark)),
            _ => ungrouped(word),
        };
        number
            .or_else(|| numerals::is_blank(word).then_some(f64::NAN))
            .ok_or_else(|| Fault(format!("`{}` is no number; correct it, or remove the line", numerals::shown(word))))
    }
}

/// Spreadsheets write `#N/A` and `#NV` for a missing value.
fn is_remark(line: &[u8]) -> bool {
    let line = line.trim_ascii_start();
    matches!(line, [b'#' | b'%', ..] | [b'/', b'/', ..]) && !line.starts_with(b"#N/A") && !line.starts_with(b"#NV")
}

/// Finds the start and end of each field, without its quotes and spaces.
fn split(line: &[u8], separator: u8, fields: &mut Vec<[usize; 2]>) {
    let is_padding = |byte: &&u8| b" \t\"".contains(byte);
    let (mut start, mut is_quoted) = (0, false);
    fields.clear();
    for (end, &byte) in line.iter().enumerate().chain([(line.len(), &separator)]) {
        is_quoted = (is_quoted != (byte == b'"')) && end < line.len();
        if !is_quoted && (byte == separator || (separator == b' ' && byte == b'\t')) {
            let first = start + line[start..end].iter().take_while(is_padding).count();
            let last = end - line[first..end].iter().rev().take_while(is_padding).count();
            if separator != b' ' || start < end {
                fields.push([first, last]);
            }
            start = end + 1;
        }
    }
    while fields.pop_if(|[start, end]| start == end).is_some() {}
}

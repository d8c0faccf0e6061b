//! Heights as delimited text: a point a line (XYZ), or a row of the grid a line.

mod dialect;
mod lattice;
mod marks;
mod matrix;
mod points;

use self::dialect::Dialect;
use super::{Fault, Grid, HeightFormat, Reading};
use crate::import::Input;

/// With no names above them, more columns than these are a row of heights.
const MOST_POINT_COLUMNS: usize = 7;

pub(crate) const FORMAT: HeightFormat = HeightFormat {
    recommended_as: Some("XYZ"),
    text_signature: Some(is_table),
    rank: Some(3),
    ..HeightFormat::new("a table of numbers", &["xyz", "csv", "tsv", "txt"], open)
};

/// Whether most of a text is lines of numbers. The lists in a scene file have brackets.
fn is_table(head: &str) -> bool {
    let is_numbers = |line: &&str| {
        let is_plain = line.chars().all(|letter| letter.is_ascii_digit() || " \t,;|.+-e\"".contains(letter));
        is_plain && line.split([' ', '\t', ',', ';', '|']).filter(|word| word.contains(char::is_numeric)).count() >= 3
    };
    let numbers: usize = head.split(['\r', '\n']).filter(is_numbers).map(str::len).sum();
    2 * numbers > head.len() && !head.contains("= [")
}

fn open(mut source: Input, reading: &mut Reading<'_>) -> Result<Grid, Fault> {
    let dialect = Dialect::of(&mut source)?;
    let named = points::Columns::named(&dialect.names, reading)?;
    if named.is_none() && dialect.columns > MOST_POINT_COLUMNS {
        return matrix::open(source, dialect, reading);
    }
    points::open(source, dialect, named, reading)
}

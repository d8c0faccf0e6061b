//! Heights as delimited text: a point a line (XYZ), or a row of the grid a line.

mod dialect;
mod lattice;
mod marks;
mod matrix;
mod points;

use self::dialect::Dialect;
use crate::formats::{LazyRaster, Reading};
use crate::io::{Fault, Input};

/// With no names above them, more columns than these are a row of heights.
const MOST_POINT_COLUMNS: usize = 7;

pub(crate) fn open(mut source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let dialect = Dialect::of(&mut source)?;
    let named = points::Columns::named(&dialect.names, reading)?;
    if named.is_none() && dialect.columns > MOST_POINT_COLUMNS {
        return matrix::open(source, dialect, reading);
    }
    points::open(source, dialect, named, reading)
}

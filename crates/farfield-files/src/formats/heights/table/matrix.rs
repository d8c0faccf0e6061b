//! A row of heights a line, north first, as a spreadsheet or NumPy saves a grid.

use std::ops::ControlFlow::{Break, Continue};

use super::dialect::{Dialect, Record};
use crate::formats::{LazyRaster, Meaning, Reading, SampleType, check_sides};
use crate::io::{Fault, Input};

pub(super) fn open(mut source: Input, dialect: Dialect, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    // Data frames are saved with their columns numbered above, and perhaps their rows on the left.
    let (mut labels, mut size) = ([0; 2], [0; 2]);
    let mut last_width = 0;
    dialect.records(&mut source, reading, |record| {
        if size[1] == 0 {
            labels = labels_of(&record);
        }
        (size, last_width) = ([size[0].max(record.len()), size[1] + 1], record.len());
        Ok(Continue(()))
    })?;
    if last_width < size[0] {
        reading.notes.warn(format!("its last row has {last_width} of {} fields, so it may be cut off", size[0]));
    }
    let size = [0, 1].map(|axis| size[axis].saturating_sub(labels[axis]));
    check_sides(size)?;

    let meaning = Meaning::of(SampleType::Float(32));
    Ok(LazyRaster::gathered("table of heights".to_owned(), size, meaning, move |taps, gather, reading| {
        let mut lines = 0usize..;
        dialect.records(&mut source, reading, |record| {
            let Some(row) = lines.next().and_then(|line| line.checked_sub(labels[1])) else {
                return Ok(Continue(()));
            };
            if let Some(down) = taps.index_of(1, row) {
                for (across, column) in taps.lines(0).iter().enumerate() {
                    gather.set([across, down], record.number(column + labels[0])?);
                }
            }
            Ok(if row + 1 < taps.span(1).end { Continue(()) } else { Break(()) })
        })
    }))
}

/// The columns and rows of labels, going by the first line.
fn labels_of(first: &Record<'_>) -> [usize; 2] {
    let is_number = |index: usize, wanted: usize| first.number(index).is_ok_and(|number| number == wanted as f64);
    let has_corner = !first.number(0).is_ok_and(f64::is_finite);
    let counts_from = |start: usize| (start..first.len()).all(|index| is_number(index, index - start));
    if has_corner && counts_from(1) { [1, 1] } else { [0, usize::from(counts_from(0))] }
}

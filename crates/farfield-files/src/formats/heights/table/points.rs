//! A point a line, in any order. The first pass finds their grid, and the second reads their heights.

use std::ops::ControlFlow::{Break, Continue};

use super::dialect::{Dialect, Record};
use super::lattice::{Coordinates, Lattice};
use crate::formats::{LazyRaster, Meaning, Reading, SampleType};
use crate::geo::{Crs, Transform};
use crate::io::{Fault, Input};

const EASTINGS: &[&str] = &["x", "e", "east", "easting", "eastings", "rechtswert", "rw", "ost", "ostwert", "este"];
const NORTHINGS: &[&str] = &["y", "n", "north", "northing", "northings", "hochwert", "hw", "nord", "nordwert", "norte"];
const LONGITUDES: &[&str] = &["lon", "long", "lng", "longitude"];
const LATITUDES: &[&str] = &["lat", "latitude"];
const HEIGHTS: &[&str] = &["z", "h", "height", "elevation", "elev", "ele", "altitude", "alt", "höhe", "hoehe", "value"];
/// Points that fill less of their grid than one cell in this many are scattered.
const SPARSEST: u64 = 20;
const SEMICOLONS: &str = "if commas are both decimal marks and separators, save it with semicolons";

/// Which fields hold a point.
#[derive(Debug, Clone, Copy)]
pub(super) struct Columns {
    place: [usize; 2],
    height: usize,
    is_degrees: bool,
}

impl Columns {
    /// Those that the names above them give, such as `Easting (m)` or `POINT_X`.
    pub(super) fn named(names: &[String], reading: &Reading<'_>) -> Result<Option<Self>, Fault> {
        let find = |wanted: &[&str]| {
            let has_word =
                |name: &String| name.split(|it: char| !it.is_alphabetic()).any(|word| wanted.contains(&word));
            names.iter().position(|name| wanted.contains(&name.as_str())).or_else(|| names.iter().position(has_word))
        };
        let (projected, degrees) = (find(EASTINGS).zip(find(NORTHINGS)), find(LONGITUDES).zip(find(LATITUDES)));
        let Some((x, y)) = projected.or(degrees).filter(|(x, y)| x != y) else { return Ok(None) };
        let other = |index: &usize| ![x, y].contains(index);
        let after = || (x.max(y)..names.len()).chain(0..names.len()).find(other);
        let height = chosen(names, reading)?.or(find(HEIGHTS).filter(other)).or_else(after);
        Ok(height.map(|height| Self { place: [x, y], height, is_degrees: projected.is_none() }))
    }

    fn place(&self, record: &Record<'_>) -> Result<[f64; 2], Fault> {
        let place = [record.number(self.place[0])?, record.number(self.place[1])?];
        if !place.iter().all(|coordinate| coordinate.abs() < 1e12) {
            return Err(Fault(
                "a coordinate is missing, so it may be cut off; correct it, or remove the line".to_owned(),
            ));
        }
        Ok(place)
    }
}

/// The column that `channel` names, by its heading or counted from 1.
fn chosen(names: &[String], reading: &Reading<'_>) -> Result<Option<usize>, Fault> {
    let Some(wanted) = &reading.settings.channel else { return Ok(None) };
    let index = names.iter().position(|name| *name == wanted.to_lowercase());
    let missing = || Fault(format!("it has no column `{wanted}`; give a heading, or a number from 1"));
    index.or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1)).map(Some).ok_or_else(missing)
}

pub(super) fn open(
    mut source: Input,
    dialect: Dialect,
    named: Option<Columns>,
    reading: &mut Reading<'_>,
) -> Result<LazyRaster, Fault> {
    let height = chosen(&dialect.names, reading)?;
    if if named.is_some() { dialect.columns > dialect.names.len() } else { dialect.is_ragged } {
        return Err(Fault(format!("its lines differ in their number of fields; {SEMICOLONS}")));
    }
    // With no names, the first column may number the points.
    let unnamed = (0..=usize::from(dialect.columns > 3)).map(|first| Columns {
        place: [first, first + 1],
        height: height.unwrap_or(first + 2),
        is_degrees: false,
    });
    let (mut found, mut fault) = (None, None);
    for columns in named.map_or(unnamed.collect(), |named| vec![named]) {
        match survey(&mut source, &dialect, columns, reading) {
            Ok(Some(surveyed)) => {
                found = Some((columns, surveyed));
                break;
            }
            Ok(None) => {}
            Err(error) => fault = fault.or(Some(error)),
        }
    }
    let (columns, ([xs, ys], points)) = found.ok_or_else(|| fault.unwrap_or_else(|| scattered(&dialect)))?;
    let size = [xs.count, ys.count];
    if points > (xs.count * ys.count) as u64 {
        reading.notes.warn("some places have several points, of which the last is used");
    }
    if named.is_none() && dialect.columns > 3 && height.is_none() {
        let reason = format!("its {} columns have no known names; the two before it are x and y", dialect.columns);
        reading.notes.guess("channel", columns.height + 1, reason);
    }

    let meaning = Meaning::of(SampleType::Float(32));
    let grid = LazyRaster::gathered("XYZ".to_owned(), size, meaning, move |taps, gather, reading| {
        dialect.records(&mut source, reading, |record| {
            let [x, y] = columns.place(&record)?;
            let column = taps.index_of(0, xs.index_of(x));
            if let Some(at) = column.zip(taps.index_of(1, ys.count - 1 - ys.index_of(y))) {
                gather.set(at.into(), record.number(columns.height)?);
            }
            Ok(Continue(()))
        })
    });
    let corner = [xs.least - xs.step / 2.0, ys.least + ys.step * (ys.count as f64 - 0.5)];
    let crs = if columns.is_degrees { Crs::degrees() } else { Crs::default() };
    Ok(grid.located(Transform::north_up(corner, [xs.step, ys.step]), crs))
}

/// The grid that the points lie on, if there is one, and their number.
fn survey(
    source: &mut Input,
    dialect: &Dialect,
    columns: Columns,
    reading: &Reading<'_>,
) -> Result<Option<([Lattice; 2], u64)>, Fault> {
    let (mut xs, mut ys, mut points, mut is_whole) = (Coordinates::default(), Coordinates::default(), 0, true);
    dialect.records(source, reading, |record| {
        if record.len() > dialect.columns.max(dialect.names.len()) {
            let cause = format!("it has {} fields, where the other lines have {}", record.len(), dialect.columns);
            return Err(Fault(format!("{cause}; {SEMICOLONS}")));
        }
        let [x, y] = columns.place(&record)?;
        (points, is_whole) = (points + 1, xs.add(x) && ys.add(y));
        Ok(if is_whole { Continue(()) } else { Break(()) })
    })?;
    let lattices = xs.lattice().zip(ys.lattice()).filter(|_| is_whole);
    let is_dense = |(xs, ys): &(Lattice, Lattice)| xs.count as u64 * ys.count as u64 <= points * SPARSEST;
    Ok(lattices.filter(is_dense).map(|lattices| (lattices.into(), points)))
}

fn scattered(dialect: &Dialect) -> Fault {
    let commas = if dialect.columns > 3 { format!("{SEMICOLONS}, or else ") } else { String::new() };
    Fault(format!(
        "its points do not lie on an even grid of at least 2 x 2; {commas}make a grid of them, \
         for example with `gdal_grid -a linear`"
    ))
}

//! One grid made of parts of other files, each of which is opened only while it is read.

use std::ops::Range;

use super::open;
use crate::formats::{
    Axis, Encoding, HeightSettings, LazyRaster, Picks, Raster, Reading, SampleType, Unit, check_sides, check_size,
    is_marker,
};
use crate::geo::FOOT;
use crate::io::{Entry, Fault, filled};

/// The most times that tiles may cover each sample, on average, so that time follows the size of the result.
const MOST_LAYERS: usize = 64;

/// A start and a length, in pixels, along each axis.
pub(super) type Rectangle = [[f64; 2]; 2];

/// Columns and rows of the picks.
type Covered = [Range<usize>; 2];

/// A part of a file, and its place in the whole.
pub(super) struct Tile {
    pub(super) entry: Entry,
    /// Left out, it is all of the file.
    pub(super) from: Option<Rectangle>,
    /// Left out, it is as large as `from`, at the corner.
    pub(super) to: Option<Rectangle>,
    /// Whether its columns, and its rows, run against those of the whole.
    pub(super) reversed: [bool; 2],
    pub(super) band: Option<String>,
    pub(super) nodata: Option<f64>,
    pub(super) scaling: Option<(f64, f64)>,
}

impl Tile {
    pub(super) fn new(entry: Entry, to: Option<Rectangle>) -> Self {
        Self { entry, from: None, to, reversed: [false; 2], band: None, nodata: None, scaling: None }
    }

    /// Reads it at those of `picks` that it covers, which it also gives.
    fn read(&self, picks: Picks, reading: &mut Reading<'_>) -> Result<Option<(Raster, Covered)>, Fault> {
        let grid = open::grid(reading)?;
        check_sides(grid.size)?;
        let whole = grid.size.map(|side| [0.0, side as f64]);
        let from = self.from.unwrap_or(whole);
        let to = self.to.unwrap_or(from.map(|[_, length]| [0.0, length]));
        let scale = |axis: usize| from[axis][1] / to[axis][1];
        // A VRT may ask for more than the file has.
        let held = [0, 1].map(|axis| {
            let [start, end] = [0.0, whole[axis][1]].map(|edge| to[axis][0] + (edge - from[axis][0]) / scale(axis));
            let start = start.max(to[axis][0]);
            [start, end.min(to[axis][0] + to[axis][1]) - start]
        });
        let covered = covered(picks, held);
        if covered.iter().any(Range::is_empty) {
            return Ok(None);
        }
        let own = [0, 1].map(|axis| {
            let part = Axis { first: picks[axis].at(covered[axis].start), count: covered[axis].len(), ..picks[axis] };
            let own = part.in_other(to[axis][0] - from[axis][0] / scale(axis), scale(axis));
            let mirrored = Axis { first: whole[axis][1] - 1.0 - own.at(own.count - 1), ..own };
            if self.reversed[axis] { mirrored } else { own }
        });
        let mut raster = grid.read(own, reading)?;
        raster.turn(self.reversed);
        raster.rescale(self.nodata, self.scaling);
        raster.unit = self.scaling.map_or(raster.unit, |_| Unit::METRES);
        Ok(Some((raster, covered)))
    }
}

/// The picks that lie within `place`.
fn covered(picks: Picks, place: Rectangle) -> Covered {
    [0, 1].map(|axis| {
        let (Axis { first, step, count }, [start, length]) = (picks[axis], place[axis]);
        // Tiles that meet must leave no pick between them, however their edges were rounded.
        let before = |edge: f64| (((edge - 0.5 - first) / step).ceil() as usize).min(count);
        before(start - 0.01)..before(start + length + 0.01)
    })
}

/// Later tiles lie over earlier ones, except where they have voids. All are read with `settings`.
pub(super) fn grid(size: [usize; 2], tiles: Vec<Tile>, mut settings: HeightSettings, label: String) -> LazyRaster {
    LazyRaster::new(size, move |picks, reading| {
        let counts = picks.map(|axis| axis.count);
        check_size(counts, size)?;
        let area = |tile: &Tile| tile.to.map_or(1, |to| covered(picks, to).iter().map(Range::len).product());
        let tiles: Vec<Tile> = tiles.into_iter().filter(|tile| area(tile) > 0).collect();
        if tiles.iter().map(area).sum::<usize>() > (MOST_LAYERS * counts[0] * counts[1]).max(1 << 24) {
            return Err(Fault(format!("its tiles lie more than {MOST_LAYERS} deep; leave out those that repeat")));
        }
        let (mut whole, channel) = (None::<Raster>, settings.channel.clone());
        for (done, tile) in tiles.iter().enumerate() {
            reading.report(done, tiles.len());
            settings.channel = tile.band.clone().or(channel.clone());
            let mut inner = reading.of_part(tile.entry.clone(), &settings);
            let part = tile.read(picks, &mut inner).map_err(|fault| fault.within(&tile.entry.name()))?;
            let notes = inner.notes;
            // A tile of level sea may not show what the others do.
            settings.encoding = settings.encoding.or(notes.guessed("encoding", Encoding::NAMES));
            reading.notes.absorb(notes);
            let Some((mut part, place)) = part.filter(|(part, _)| !part.samples.is_empty()) else { continue };
            let whole = match &mut whole {
                Some(whole) => whole,
                None => {
                    let (samples, format) =
                        (filled(counts[0] * counts[1], f32::NAN)?, format!("{label} {}", part.format));
                    whole.insert(Raster { size: counts, samples, format, ..part })
                }
            };
            if settings.height_scale.is_none() {
                agree_on_unit(whole, &mut part, settings.encoding);
            }
            paste(&part, &place, whole);
        }
        let (samples, unit) = (Vec::new(), Unit::METRES);
        Ok(whole.unwrap_or(Raster { size: counts, samples, format: label, unit, has_offset: false }))
    })
}

/// Tiles that differ in their unit, or in their kind of number, can only be heights.
fn agree_on_unit(whole: &mut Raster, part: &mut Raster, encoding: Option<Encoding>) {
    let metres = |unit| match unit {
        Unit::Stated(metres) => metres,
        Unit::Unstated(_) if encoding == Some(Encoding::Feet) => FOOT,
        Unit::Unstated(_) => 1.0,
    };
    if whole.unit != part.unit {
        let factor = metres(part.unit) / metres(whole.unit);
        if factor != 1.0 && !matches!(encoding, Some(Encoding::Feet | Encoding::Metres)) {
            part.samples.iter_mut().for_each(|sample| *sample = (f64::from(*sample) * factor) as f32);
        }
        if let Unit::Unstated(_) = whole.unit {
            whole.unit = Unit::Unstated(SampleType::Float(32));
        }
    }
}

fn paste(part: &Raster, [columns, rows]: &Covered, whole: &mut Raster) {
    let width = whole.size[0];
    for (row, samples) in rows.clone().zip(part.samples.chunks(columns.len())) {
        for (under, &over) in whole.samples[row * width..][columns.clone()].iter_mut().zip(samples) {
            // One tile's collar often lies over its neighbour's ground.
            if under.is_nan() || !(over.is_nan() || is_marker(over)) {
                *under = over;
            }
        }
    }
}

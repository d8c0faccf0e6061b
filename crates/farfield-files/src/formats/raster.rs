//! What the reader of a height format is given, and what it gives.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use super::{HeightSettings, Picks, SampleType};
use crate::geo::{Crs, Transform};
use crate::io::{Entry, Fault, Notes, Progress};

type Reader = dyn FnOnce(Picks, &mut Reading<'_>) -> Result<Raster, Fault>;

/// A file whose header has been read, and none of its samples.
pub(crate) struct LazyRaster {
    pub(crate) size: [usize; 2],
    pub(crate) transform: Option<Transform>,
    pub(crate) crs: Crs,
    reader: Box<Reader>,
}

impl LazyRaster {
    pub(crate) fn new(
        size: [usize; 2],
        reader: impl FnOnce(Picks, &mut Reading<'_>) -> Result<Raster, Fault> + 'static,
    ) -> Self {
        Self { size, transform: None, crs: Crs::default(), reader: Box::new(reader) }
    }

    pub(crate) fn located(self, transform: Option<Transform>, crs: Crs) -> Self {
        Self { transform, crs, ..self }
    }

    /// The same, with `change` made to what is read.
    pub(crate) fn then(self, change: impl FnOnce(&mut Raster, &mut Reading<'_>) + 'static) -> Self {
        let Self { reader, .. } = self;
        let reader = Box::new(move |picks: Picks, reading: &mut Reading<'_>| {
            let mut raster = reader(picks, reading)?;
            change(&mut raster, reading);
            Ok(raster)
        });
        Self { reader, ..self }
    }

    pub(crate) fn read(self, picks: Picks, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
        (self.reader)(picks, reading)
    }
}

/// The numbers that were picked from a file, with NaN where it says that it has none.
pub(crate) struct Raster {
    pub(crate) size: [usize; 2],
    /// There may be none, in place of all being NaN.
    pub(crate) samples: Vec<f32>,
    pub(crate) format: String,
    pub(crate) unit: Unit,
    /// Whether `height_offset` is in them already.
    pub(crate) has_offset: bool,
}

/// What a file says about its numbers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Unit {
    /// Only their type.
    Unstated(SampleType),
    /// That they are heights, in units of this many metres.
    Stated(f64),
}

impl Unit {
    pub(crate) const METRES: Self = Self::Stated(1.0);
}

/// What a reader is told, and where it reports.
pub(crate) struct Reading<'a> {
    pub(crate) entry: Entry,
    pub(crate) settings: &'a HeightSettings,
    pub(crate) notes: Notes,
    pub(crate) progress: Progress<'a>,
    /// The files through which this one was reached.
    pub(crate) parents: Vec<PathBuf>,
    pub(crate) opened_vrts: Rc<Cell<usize>>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(entry: Entry, settings: &'a HeightSettings, progress: Progress<'a>) -> Self {
        Self { entry, settings, notes: Notes::default(), progress, parents: Vec::new(), opened_vrts: Rc::default() }
    }

    /// For a tile of this file. It has notes of its own, and reports no progress.
    pub(crate) fn of_part<'b>(&self, entry: Entry, settings: &'b HeightSettings) -> Reading<'b> {
        let parents = self.parents.iter().cloned().chain([self.entry.path().to_owned()]).collect();
        Reading { parents, opened_vrts: self.opened_vrts.clone(), ..Reading::new(entry, settings, &|_, _| {}) }
    }

    /// Whether `other` is this file, or one through which it was reached.
    pub(crate) fn leads_back_to(&self, other: &Entry) -> bool {
        let mut paths = self.parents.iter().map(PathBuf::as_path).chain([self.entry.path()]);
        let real = |path: &std::path::Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        paths.any(|path| path.file_name() == other.path().file_name() && real(path) == real(other.path()))
    }

    /// The file's name, without its folder.
    pub(crate) fn name(&self) -> String {
        self.entry.name()
    }

    /// The band that `channel` names, counted from 0, or else the first.
    pub(crate) fn band_among(&mut self, bands: usize) -> Result<usize, Fault> {
        let Some(wanted) = &self.settings.channel else {
            if bands > 1 {
                self.notes.guess("channel", 1, format!("the file has {bands} bands"));
            }
            return Ok(0);
        };
        let letter = ["R", "G", "B", "A"].iter().position(|name| name.eq_ignore_ascii_case(wanted));
        let band = letter.or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1)).filter(|&band| band < bands);
        band.ok_or_else(|| Fault(format!("it has no channel `{wanted}`; choose a band from 1 to {bands}")))
    }

    pub(crate) fn report(&self, done: usize, total: usize) {
        (self.progress)("Reading heights", done as f32 / total as f32);
    }
}

impl Raster {
    /// Numbers of which a file of the format `name` gives only their type.
    pub(crate) fn new(name: &str, size: [usize; 2], samples: Vec<f32>, sample_type: SampleType) -> Self {
        let format = format!("{name}, {sample_type}");
        Self { size, samples, format, unit: Unit::Unstated(sample_type), has_offset: false }
    }

    /// Makes voids of `nodata`, and gives the rest a factor and an offset.
    pub(crate) fn rescale(&mut self, nodata: Option<f64>, scaling: Option<(f64, f64)>) {
        let scaled =
            |sample: f32| scaling.map_or(sample, |(scale, offset)| (offset + f64::from(sample) * scale) as f32);
        for sample in self.samples.iter_mut().take_while(|_| nodata.is_some() || scaling.is_some()) {
            *sample = if Some(*sample) == nodata.map(|it| it as f32) { f32::NAN } else { scaled(*sample) };
        }
    }

    /// Reverses the columns, the rows or both.
    pub(crate) fn turn(&mut self, [columns, rows]: [bool; 2]) {
        if rows {
            self.samples.reverse();
        }
        if columns != rows {
            self.samples.chunks_mut(self.size[0]).for_each(<[f32]>::reverse);
        }
    }
}

/// The least and the greatest of the samples that are numbers.
pub(crate) fn range_of(samples: &[f32]) -> [f32; 2] {
    samples.iter().fold([f32::INFINITY, f32::NEG_INFINITY], |[low, high], &sample| {
        [if sample < low { sample } else { low }, if sample > high { sample } else { high }]
    })
}

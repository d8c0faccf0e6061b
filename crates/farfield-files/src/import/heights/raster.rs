//! What the reader of a height format is given, and what it gives.

use std::cell::Cell;
use std::path::PathBuf;
use std::rc::Rc;

use image::DynamicImage;

use super::geo::{Crs, Transform};
use super::picks::Picks;
use super::settings::{HeightSettings, Notes, SampleType};
use crate::import::entry::Entry;
use crate::import::{Fault, Input, Progress};

type Signature = fn(&[u8]) -> bool;
type Opener = fn(Input, &mut Reading<'_>) -> Result<Grid, Fault>;
type Reader = dyn FnOnce(Picks, &mut Reading<'_>) -> Result<Raster, Fault>;
type PictureReader = fn(Input) -> Result<DynamicImage, Fault>;

/// A kind of file that holds heights. Each is declared beside its reader, and listed in `import::format`.
pub(crate) struct HeightFormat {
    /// A phrase to follow "it is".
    pub(crate) description: &'static str,
    /// Its name among the formats that messages recommend, if it is one.
    pub(crate) recommended_as: Option<&'static str>,
    pub(crate) extensions: &'static [&'static str],
    /// Recognises its first bytes, whatever the file is called. With neither signature, only its name tells.
    pub(crate) signature: Option<Signature>,
    /// The same, by so few bytes that bare samples might begin with them.
    pub(crate) short_signature: Option<Signature>,
    /// For a text format, recognises its first lines, in lower case.
    pub(crate) text_signature: Option<fn(&str) -> bool>,
    /// Of the files in an archive or folder, those of the lowest rank are read. With none, it is passed over.
    pub(crate) rank: Option<u8>,
    /// Whether it has no header, so that `samples`, `sample_type` and `byte_order` apply.
    pub(crate) is_bare: bool,
    pub(crate) open: Opener,
    /// For a format that can also hold a material's map.
    pub(crate) read_picture: Option<PictureReader>,
}

impl HeightFormat {
    /// A format that is known by the file's name alone.
    pub(super) const fn new(description: &'static str, extensions: &'static [&'static str], open: Opener) -> Self {
        Self {
            description,
            recommended_as: None,
            extensions,
            signature: None,
            short_signature: None,
            text_signature: None,
            rank: Some(1),
            is_bare: false,
            open,
            read_picture: None,
        }
    }
}

/// A file whose header has been read, and none of its samples.
pub(crate) struct Grid {
    pub(super) size: [usize; 2],
    pub(super) transform: Option<Transform>,
    pub(super) crs: Crs,
    reader: Box<Reader>,
}

impl Grid {
    pub(super) fn new(
        size: [usize; 2],
        reader: impl FnOnce(Picks, &mut Reading<'_>) -> Result<Raster, Fault> + 'static,
    ) -> Self {
        Self { size, transform: None, crs: Crs::default(), reader: Box::new(reader) }
    }

    pub(super) fn located(self, transform: Option<Transform>, crs: Crs) -> Self {
        Self { transform, crs, ..self }
    }

    pub(super) fn read(self, picks: Picks, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
        (self.reader)(picks, reading)
    }
}

/// The numbers that were picked from a file, with NaN where it says that it has none.
pub(crate) struct Raster {
    pub(super) size: [usize; 2],
    /// There may be none, in place of all being NaN.
    pub(super) samples: Vec<f32>,
    pub(super) format: String,
    pub(super) unit: Unit,
    /// Whether `height_offset` is in them already.
    pub(super) has_offset: bool,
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
    pub(super) const METRES: Self = Self::Stated(1.0);
}

/// What a reader is told, and where it reports.
pub(crate) struct Reading<'a> {
    pub(super) entry: Entry,
    pub(super) settings: &'a HeightSettings,
    pub(super) notes: Notes,
    pub(super) progress: Progress<'a>,
    /// The files through which this one was reached.
    pub(super) parents: Vec<PathBuf>,
    pub(super) opened_vrts: Rc<Cell<usize>>,
}

impl<'a> Reading<'a> {
    pub(crate) fn new(entry: Entry, settings: &'a HeightSettings, progress: Progress<'a>) -> Self {
        Self { entry, settings, notes: Notes::default(), progress, parents: Vec::new(), opened_vrts: Rc::default() }
    }

    /// For a tile of this file. It has notes of its own, and reports no progress.
    pub(super) fn of_part<'b>(&self, entry: Entry, settings: &'b HeightSettings) -> Reading<'b> {
        let parents = self.parents.iter().cloned().chain([self.entry.path().to_owned()]).collect();
        Reading { parents, opened_vrts: self.opened_vrts.clone(), ..Reading::new(entry, settings, &|_, _| {}) }
    }

    /// Whether `other` is this file, or one through which it was reached.
    pub(super) fn leads_back_to(&self, other: &Entry) -> bool {
        let mut paths = self.parents.iter().map(PathBuf::as_path).chain([self.entry.path()]);
        let real = |path: &std::path::Path| path.canonicalize().unwrap_or_else(|_| path.to_owned());
        paths.any(|path| path.file_name() == other.path().file_name() && real(path) == real(other.path()))
    }

    /// The file's name, without its folder.
    pub(super) fn name(&self) -> String {
        self.entry.name()
    }

    /// The band that `channel` names, counted from 0, or else the first.
    pub(super) fn band_among(&mut self, bands: usize) -> Result<usize, Fault> {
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
    pub(super) fn new(name: &str, size: [usize; 2], samples: Vec<f32>, sample_type: SampleType) -> Self {
        let format = format!("{name}, {sample_type}");
        Self { size, samples, format, unit: Unit::Unstated(sample_type), has_offset: false }
    }

    /// Reverses the columns, the rows or both.
    pub(super) fn turn(&mut self, [columns, rows]: [bool; 2]) {
        if rows {
            self.samples.reverse();
        }
        if columns != rows {
            self.samples.chunks_mut(self.size[0]).for_each(<[f32]>::reverse);
        }
    }
}

/// The least and the greatest of the samples that are numbers.
pub(super) fn range_of(samples: &[f32]) -> [f32; 2] {
    samples.iter().fold([f32::INFINITY, f32::NEG_INFINITY], |[low, high], &sample| {
        [if sample < low { sample } else { low }, if sample > high { sample } else { high }]
    })
}

//! Photographs and maps as imagery. A [`Photo`] is read by its `tone`, and its `rows` are laid on the world by a `mesh`.

mod mesh;
mod rows;
mod tone;

use std::fmt;
use std::fs::Metadata;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::UNIX_EPOCH;

use self::mesh::Mesh;
pub use self::rows::DrapeRows;
use self::tone::Tone;
use super::heightmap::is_color_picture;
use crate::formats::gdal::Dataset;
use crate::formats::{Format, HeightSettings, Photo, gdal, known};
use crate::geo::{Footprint, SideFiles};
use crate::io::{Entry, Fault, LoadError, Notes};

/// That of a megatexture.
const LONGEST_SIDE: f64 = 262_144.0;
/// A picture of a small part of the terrain makes no more pixels than this many times its own, or than `PLENTY`.
const MOST_SPREAD: f64 = 16.0;
const PLENTY: f64 = 8192.0 * 8192.0;
/// The colour of ground that the picture does not show.
const UNCOVERED: [u8; 3] = [128; 3];
/// The side of the copy in which a picture that GDAL converts is surveyed.
const THUMBNAIL_SIDE: usize = 256;

/// The `[terrain]` keys that say how to read a picture.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct DrapeSettings {
    /// Red, green and blue, counted from 1.
    pub(crate) bands: Option<[usize; 3]>,
    /// The numbers of black and white, which differ.
    pub(crate) range: Option<[f64; 2]>,
}

/// A photograph or map, resampled so that it covers the world exactly, north up.
///
/// Only its header has been read. Two are equal if they give the same pixels.
#[derive(Clone)]
pub struct Drape(Arc<Plan>);

struct Plan {
    path: PathBuf,
    is_converted: bool,
    source_size: [usize; 2],
    bands: usize,
    is_plain: bool,
    tone: Tone,
    mesh: Mesh,
    size: [usize; 2],
    key: String,
}

impl Drape {
    /// Whether `imagery` that names this file means a picture, and not a pyramid's descriptor.
    pub(crate) fn is_wanted(path: &Path) -> bool {
        let is_descriptor =
            path.extension().is_some_and(|it| ["dzi", "xml"].iter().any(|known| it.eq_ignore_ascii_case(known)));
        match Format::of_file(path) {
            Ok(format) => Photo::reads(format) || (!is_descriptor && format != Format::Text),
            Err(_) => !is_descriptor,
        }
    }

    pub(crate) fn open(
        path: &Path,
        settings: &DrapeSettings,
        ground: &Footprint,
        notes: &mut Notes,
    ) -> Result<Self, LoadError> {
        Self::plan(path, settings, ground, notes).map(|plan| Self(Arc::new(plan))).map_err(|fault| fault.in_file(path))
    }

    /// A picture that only GDAL reads gives a small copy of itself, and its dataset.
    fn header(entry: &Entry) -> Result<(Photo, Option<Dataset>), Fault> {
        let format = Format::of_entry(entry)?;
        let refusal = match format {
            _ if Photo::reads(format) => match Photo::open(entry) {
                Ok(photo) => return Ok((photo, None)),
                Err(fault) if fault.0.contains("gdal_translate") => None,
                Err(fault) => return Err(fault),
            },
            _ if format == Format::Heights(&known::VRT) => {
                Some(format!("convert it with `{}`", gdal::command_for(&entry.name())))
            }
            _ if format == Format::Unknown || format == Format::Heights(&known::CONVERTED) => None,
            Format::Archive(_) => Some("unpack it".to_owned()),
            _ => Some("give a PNG, JPEG, WebP or GeoTIFF picture, or a .dzi pyramid".to_owned()),
        };
        if let Some(remedy) = refusal {
            return Err(Fault(format!("it is {}; {remedy}", format.description())));
        }
        let dataset = Dataset::open(entry, None)?;
        let thumbnail =
            dataset.convert(&dataset.size.map(|side| 0..side), dataset.size.map(|side| side.min(THUMBNAIL_SIDE)))?;
        Ok((Photo::open(&thumbnail)?, Some(dataset)))
    }

    fn plan(path: &Path, settings: &DrapeSettings, ground: &Footprint, notes: &mut Notes) -> Result<Plan, Fault> {
        let entry = Entry::on_disk(path);
        let (mut photo, dataset) = Self::header(&entry)?;
        let source_size = dataset.as_ref().map_or(photo.size, |dataset| dataset.size);
        if source_size.contains(&0) {
            return Err(Fault::damaged("it has no pixels"));
        }
        let own = dataset.as_ref().map_or((photo.transform, &photo.crs), |dataset| (dataset.transform, &dataset.crs));
        let SideFiles { transform, crs, nodata } = SideFiles::read(&entry, own.0, own.1.clone(), notes)?;
        photo.nodata = photo.nodata.or(nodata);
        let mesh = Mesh::new(&entry.name(), source_size, transform.map(|transform| (transform, crs)), ground, notes)?;

        let lengths = mesh.lengths();
        let held = mesh.window(0.0..1.0, source_size, 0.0).iter().map(|range| range.len() as f64).product::<f64>();
        let by_area = ((MOST_SPREAD * held).max(PLENTY) / (lengths[0] * lengths[1])).sqrt();
        let scale = by_area.min(LONGEST_SIDE / lengths[0].max(lengths[1])).min(1.0);
        let size = lengths.map(|length| ((length * scale).round() as usize).max(1));
        if scale < 0.99 {
            let cause =
                format!("it is shown at {:.0}% of its resolution, in {} x {} pixels", scale * 100.0, size[0], size[1]);
            notes.warn(format!("{cause}; `crop` the terrain to see more"));
        }

        let tone = Tone::of(&mut photo, settings, notes)?;
        let changed = |file: &Metadata| Some(file.modified().ok()?.duration_since(UNIX_EPOCH).ok()?.as_nanos());
        let file = path.metadata().map(|it| (path.canonicalize().ok(), it.len(), changed(&it))).ok();
        let key = format!("Farfield {} {file:?} {size:?} {:?} {tone:?}", env!("CARGO_PKG_VERSION"), mesh.landmarks());
        let (path, is_converted, bands) = (path.to_owned(), dataset.is_some(), photo.bands);
        let plan =
            Plan { path, is_converted, source_size, bands, is_plain: tone.is_plain(&photo), tone, mesh, size, key };
        plan.check_memory(photo.block_rows, &ground.crs).map(|()| plan)
    }

    /// The picture's file.
    pub fn path(&self) -> &Path {
        &self.0.path
    }

    /// Its width and height on the world, in pixels about as large as the file's. Neither is over 262,144.
    pub fn size(&self) -> [u32; 2] {
        self.0.size.map(|side| side as u32)
    }

    /// Changes with the file, its place and its colours, and so can name a cached copy. It may differ between releases.
    pub fn key(&self) -> &str {
        &self.0.key
    }

    /// Starts to read it.
    pub fn rows(&self) -> Result<DrapeRows, LoadError> {
        DrapeRows::new(self.0.clone()).map_err(|fault| fault.in_file(self.path()))
    }
}

/// Whether a file is more likely a photograph or map than a heightmap.
pub fn is_picture(path: impl AsRef<Path>) -> bool {
    let entry = Entry::on_disk(path.as_ref());
    let Ok((photo, _)) = Drape::header(&entry) else { return false };
    let is_bytes = photo.sample_type.bits() <= 8;
    match photo.bands - usize::from(photo.alpha.is_some_and(|band| band < photo.bands)) {
        _ if photo.palette.is_some() => true,
        ..3 => false,
        _ if photo.colors.is_none() || (!is_bytes && photo.transform.is_some()) => true,
        // Too large to decode just for this, and no format for heights.
        _ if photo.size[0] * photo.size[1] > 1 << 24
            && Format::of_entry(&entry).is_ok_and(|it| it == Format::Heights(&known::JPEG)) =>
        {
            true
        }
        _ => {
            // Heights may be encoded in colours, and only neighbouring pixels show that.
            let [width, height] = photo.size.map(|side| side.min(1024));
            let crop = Some([(photo.size[0] - width) / 2, (photo.size[1] - height) / 2, width, height]);
            is_color_picture(entry, &HeightSettings { crop, size: Some([1.0; 2]), ..HeightSettings::default() })
        }
    }
}

/// The whole of a TIFF in its right colours, with notes for the user, if its bands or its range need choosing.
///
/// `bands` are counted from 1, and the ends of `range` differ. Given either, it opens any picture.
pub fn sensor_picture(
    path: &Path,
    bands: Option<[usize; 3]>,
    range: Option<[f64; 2]>,
) -> Result<Option<(Drape, Vec<String>)>, LoadError> {
    let (is_asked, mut notes) = (bands.is_some() || range.is_some(), Notes::default());
    if !is_asked && Format::of_file(path) != Ok(Format::Heights(&known::TIFF)) {
        return Ok(None);
    }
    match Drape::open(path, &DrapeSettings { bands, range }, &Footprint::default(), &mut notes) {
        Ok(drape) if is_asked || !drape.0.is_plain => {
            let assumed = notes.guesses.iter().map(|guess| format!("assuming {guess}").replace("imagery_", "--"));
            Ok(Some((drape, assumed.chain(notes.warnings).map(|note| format!("{}: {note}", path.display())).collect())))
        }
        Err(error) if is_asked => Err(error),
        _ => Ok(None),
    }
}

impl PartialEq for Drape {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Drape {}

impl Hash for Drape {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Debug for Drape {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Drape").field("path", &self.path()).field("size", &self.size()).finish_non_exhaustive()
    }
}

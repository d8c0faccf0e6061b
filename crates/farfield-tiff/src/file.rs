//! A file's directories: their tags, and which of them are overviews and masks.

use std::io::{BufReader, Read, Seek};

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use crate::{Chunk, Error, Plane, of_directory};

const OVERVIEW: u32 = 1;
const MASK: u32 = 4;
const MOST_DIRECTORIES: usize = 64;

/// A file at one of its directories. No sample is read until its [`Chunk`] is asked for.
pub struct Tiff<R: Read + Seek>(pub(crate) Decoder<BufReader<R>>);

impl<R: Read + Seek> Tiff<R> {
    pub(crate) fn at_start(mut source: R) -> Result<Self, Error> {
        source.rewind()?;
        Decoder::new(BufReader::with_capacity(1 << 16, source)).map(Self).map_err(of_directory)
    }

    /// Opens a file at its main picture.
    pub fn open(source: R) -> Result<(Self, Plane), Error> {
        let mut this = Self::at_start(source)?;
        for _ in 0..MOST_DIRECTORIES {
            if this.subfile_type()? & (OVERVIEW | MASK) == 0 || !this.0.more_images() {
                break;
            }
            this.0.next_image().map_err(of_directory)?;
        }
        Plane::describe(&mut this, false).map(|plane| (this, plane))
    }

    /// Replaces the main `plane` by its smallest overview of at least `least` samples, if there is one, and gives its
    /// mask: the one-bit picture with which GDAL can mark missing samples. Tags must be read before this.
    pub fn choose_level(&mut self, plane: &mut Plane, least: [f64; 2]) -> Result<Option<Plane>, Error> {
        let (mut masks, mut overviews) = (Vec::new(), Vec::new());
        for _ in 0..MOST_DIRECTORIES {
            // A damaged overview does not matter.
            if !self.0.more_images() || self.0.next_image().is_err() {
                break;
            }
            match self.subfile_type()? {
                MASK => masks.push(Plane::describe(self, false)?),
                kind if kind == MASK | OVERVIEW => masks.extend(Plane::describe(self, false)),
                OVERVIEW => overviews.extend(Plane::describe(self, false)),
                _ => break,
            }
        }
        let has_mask = |plane: &Plane| masks.iter().any(|mask| mask.size == plane.size);
        let needs_mask = has_mask(plane);
        let fits = |overview: &Plane| {
            let is_alike = (overview.bands, overview.sample) == (plane.bands, plane.sample);
            let is_enough =
                |axis: usize| overview.size[axis] as f64 >= least[axis] && overview.size[axis] < plane.size[axis];
            is_alike && is_enough(0) && is_enough(1) && (has_mask(overview) || !needs_mask)
        };
        if let Some(overview) = overviews.into_iter().filter(fits).min_by_key(|overview| overview.size) {
            *plane = overview;
        }
        Ok(masks.into_iter().find(|mask| mask.size == plane.size))
    }

    fn subfile_type(&mut self) -> Result<u32, Error> {
        Ok(self.integers(Tag::NewSubfileType.to_u16())?.first().copied().unwrap_or(0))
    }

    /// The values of the tag with this code, or none if it is absent.
    pub fn integers<T: TryFrom<u64>>(&mut self, tag: u16) -> Result<Vec<T>, Error> {
        Ok(self.0.find_tag_unsigned_vec(Tag::from_u16_exhaustive(tag)).map_err(of_directory)?.unwrap_or_default())
    }

    /// The same for a tag of floats.
    pub fn doubles(&mut self, tag: u16) -> Result<Vec<f64>, Error> {
        let value = self.0.find_tag(Tag::from_u16_exhaustive(tag)).map_err(of_directory)?;
        Ok(value.and_then(|value| value.into_f64_vec().ok()).unwrap_or_default())
    }

    /// The same for text. Text in a legacy code page is not worth refusing the file for, and counts as absent.
    pub fn text(&mut self, tag: u16) -> String {
        self.0.get_tag_ascii_string(Tag::from_u16_exhaustive(tag)).unwrap_or_default()
    }

    /// The bytes of a chunk as they are stored. The caller has checked their number.
    pub fn packed(&mut self, chunk: &Chunk) -> Result<Vec<u8>, Error> {
        let mut bytes = vec![0; chunk.length as usize];
        self.at(chunk.offset)?.read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub(crate) fn at(&mut self, offset: u64) -> Result<&mut BufReader<R>, Error> {
        // An absolute seek would drop what is buffered, which is often this very place.
        let position = self.0.inner().stream_position()?;
        self.0.inner().seek_relative(offset.wrapping_sub(position).cast_signed())?;
        Ok(self.0.inner())
    }
}

//! One picture of a file: its kind of sample, and where its strips or tiles are.

use std::io::{Read, Seek, SeekFrom};
use std::ops::Range;

use tiff::decoder::ChunkType;
use tiff::tags::{ByteOrder, Tag};

use crate::codecs::Codec;
use crate::{Error, Tiff, damaged, of_directory, unsupported};

const MOST_ROW_SAMPLES: usize = 1 << 22;

/// A kind of number, and its bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs)]
pub enum Sample {
    Unsigned(u8),
    Signed(u8),
    Float(u8),
}

/// What the first bands stand for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[expect(missing_docs)]
pub enum Colors {
    WhiteIsZero,
    Grey,
    Rgb,
    Palette,
    Mask,
    Cmyk,
    YCbCr,
}

/// The main picture, an overview or a mask.
pub struct Plane {
    /// Columns and rows.
    pub size: [usize; 2],
    /// What the file says that it holds. See also [`Self::unpacked_sample`].
    pub sample: Sample,
    /// The samples in a pixel.
    pub bands: usize,
    /// The first band that is marked as alpha.
    pub alpha: Option<usize>,
    /// Only a [`Picture`](crate::Picture) is ever CMYK or YCbCr.
    pub colors: Colors,
    /// The columns and rows of a strip or tile.
    pub chunk_size: [usize; 2],
    pub(crate) is_big_endian: bool,
    /// The bands that lie together in a chunk: all, or one.
    pub(crate) interleaved: usize,
    /// The offset and length of each strip or tile.
    places: Vec<(u64, u64)>,
    pub(crate) codec: Codec,
    pub(crate) predictor: u16,
}

/// A strip or tile.
pub struct Chunk {
    /// The columns and rows of the plane that it holds.
    pub area: [Range<usize>; 2],
    /// The bands that lie together in it.
    pub bands: Range<usize>,
    /// Where it begins in the file.
    pub offset: u64,
    /// Its bytes there. GDAL leaves out a tile that holds nothing, which then has none.
    pub length: u64,
}

impl Plane {
    /// With `is_picture` it takes what paint programs write, and otherwise only what GDAL would read the same way.
    pub(crate) fn describe(file: &mut Tiff<impl Read + Seek>, is_picture: bool) -> Result<Self, Error> {
        let size = <[u32; 2]>::from(file.0.dimensions().map_err(of_directory)?).map(|side| side as usize);
        let codec = Codec::of(file, is_picture)?;
        let mut first = |tag: Tag, usual: u16| Ok::<_, Error>(*file.integers(tag.to_u16())?.first().unwrap_or(&usual));
        let (bits, predictor) = (first(Tag::BitsPerSample, 1)? as u8, first(Tag::Predictor, 1)?);
        let sample = match (first(Tag::SampleFormat, 1)?, bits) {
            (5.., _) => return Err(unsupported("of complex numbers")),
            (1 | 4, 8 | 16 | 32 | 64) => Sample::Unsigned(bits),
            (1 | 4, 1..32) if predictor <= 1 => Sample::Unsigned(bits),
            (2, 8 | 16 | 32 | 64) => Sample::Signed(bits),
            (3, 16 | 32 | 64) => Sample::Float(bits),
            _ => return Err(unsupported(format!("of these {bits}-bit samples"))),
        };
        let bands = usize::from(first(Tag::SamplesPerPixel, 1)?);
        let interleaved = if first(Tag::PlanarConfiguration, 1)? == 1 { bands } else { 1 };
        if first(Tag::FillOrder, 1)? != 1 && !(is_picture && matches!(codec, Codec::Jpeg { .. })) {
            return Err(unsupported("with its bits in reverse order"));
        }
        let colors = match (first(Tag::PhotometricInterpretation, 1)?, &codec) {
            (0, _) => Colors::WhiteIsZero,
            (2, _) | (6, Codec::Jpeg { as_stored: false, .. }) if bands >= 3 => Colors::Rgb,
            (1 | 2, _) | (6, Codec::Jpeg { as_stored: false, .. }) => Colors::Grey,
            (3, _) => Colors::Palette,
            (4, _) => Colors::Mask,
            (5, _) if is_picture => Colors::Cmyk,
            (6, Codec::Jpeg { .. }) => Colors::YCbCr,
            (6, _) if is_picture && file.integers::<u16>(Tag::ChromaSubsampling.to_u16())? == [1, 1] => Colors::YCbCr,
            _ => return Err(unsupported("in a colour space other than grey or RGB")),
        };
        let extras: Vec<u16> = file.integers(Tag::ExtraSamples.to_u16())?;
        let alpha =
            extras.iter().position(|&kind| kind != 0).and_then(|index| (bands + index).checked_sub(extras.len()));

        let [offsets, lengths] = match file.0.get_chunk_type() {
            ChunkType::Strip => [Tag::StripOffsets, Tag::StripByteCounts],
            ChunkType::Tile => [Tag::TileOffsets, Tag::TileByteCounts],
        };
        let offsets: Vec<u64> = file.integers(offsets.to_u16())?;
        let places: Vec<(u64, u64)> = offsets.into_iter().zip(file.integers(lengths.to_u16())?).collect();
        let file_length = file.0.inner().seek(SeekFrom::End(0))?;
        if !is_picture && places.iter().any(|&(offset, length)| offset.saturating_add(length) > file_length) {
            return Err(damaged("samples lie past its end"));
        }
        let chunk_size = <[u32; 2]>::from(file.0.chunk_dimensions()).map(|side| side as usize);
        if chunk_size.contains(&0) || bands == 0 {
            return Err(damaged("its strips or tiles are empty"));
        }
        let is_big_endian = file.0.byte_order() == ByteOrder::BigEndian;
        // Writers disagree on whether the bytes of these are swapped.
        if is_big_endian && (bits == 24 || (bits > 8 && matches!(codec, Codec::Lerc(_)))) {
            return Err(Error::Unsupported("a big-endian TIFF with LERC or 24-bit samples".to_owned()));
        }
        if matches!(codec, Codec::Fax) && (bits, interleaved) != (1, 1) {
            return Err(damaged("fax compression is for samples of one bit"));
        }
        let predictor = if codec.takes_predictor(is_picture) { predictor } else { 1 };
        Ok(Self {
            size,
            sample,
            bands,
            alpha,
            colors,
            chunk_size,
            is_big_endian,
            interleaved,
            places,
            codec,
            predictor,
        })
    }

    /// The numbers in its [`Rows`](crate::Rows). LERC gives floats, with NaN for those that it marks as missing.
    pub fn unpacked_sample(&self) -> Sample {
        match self.codec {
            Codec::Lerc(_) => Sample::Float(64),
            Codec::Jpeg { .. } => Sample::Unsigned(8),
            _ => self.sample,
        }
    }

    /// Whether any of a chunk's rows can be read without those before it.
    pub fn is_plain(&self) -> bool {
        matches!(self.codec, Codec::None)
    }

    /// Whether it is compressed in a way that only GIS programs use.
    pub fn has_gis_codec(&self) -> bool {
        matches!(self.codec, Codec::Lzma | Codec::Zstd | Codec::Lerc(_))
    }

    /// The bands that lie in one chunk with `band`.
    pub fn bands_with(&self, band: usize) -> Range<usize> {
        let first = band - band % self.interleaved;
        first..first + self.interleaved
    }

    /// The strips or tiles that hold `band` in these columns and rows of the plane, row by row.
    pub fn chunks(&self, band: usize, area: [Range<usize>; 2]) -> impl Iterator<Item = Result<Chunk, Error>> {
        let ([width, height], [chunk_width, chunk_height]) = (self.size, self.chunk_size);
        let [columns, rows] =
            [0, 1].map(|i| area[i].start / self.chunk_size[i]..area[i].end.div_ceil(self.chunk_size[i]));
        rows.flat_map(move |down| columns.clone().map(move |along| (along, down))).map(move |(along, down)| {
            if chunk_width.saturating_mul(self.interleaved) > MOST_ROW_SAMPLES {
                return Err(unsupported(format!("with rows of {chunk_width} x {} samples", self.interleaved)));
            }
            let row = band / self.interleaved * height.div_ceil(chunk_height) + down;
            let place = self.places.get(row * width.div_ceil(chunk_width) + along);
            let &(offset, length) = place.ok_or_else(|| damaged("strips or tiles are missing"))?;
            let (left, top) = (along * chunk_width, down * chunk_height);
            let area = [left..width.min(left + chunk_width), top..height.min(top + chunk_height)];
            Ok(Chunk { area, bands: self.bands_with(band), offset, length })
        })
    }
}

impl Sample {
    pub(crate) fn bits(self) -> usize {
        let (Self::Unsigned(bits) | Self::Signed(bits) | Self::Float(bits)) = self;
        bits.into()
    }
}

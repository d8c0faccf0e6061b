//! One picture of a TIFF file: its kind of sample, and where its strips or tiles are.

use std::io::{BufRead, Seek, SeekFrom};

use tiff::decoder::{ChunkType, Decoder};
use tiff::tags::Tag;

use super::codecs::{Codec, unsupported};
use crate::formats::{ByteOrder, SampleType};
use crate::io::Fault;

pub(crate) struct Plane {
    pub(crate) size: [usize; 2],
    pub(crate) sample_type: SampleType,
    pub(crate) bands: usize,
    pub(crate) alpha: Option<usize>,
    pub(crate) is_color: bool,
    pub(crate) has_palette: bool,
    pub(crate) is_inverted: bool,
    pub(super) order: ByteOrder,
    /// The bands that lie together in a chunk: all, or one.
    pub(super) interleaved: usize,
    pub(super) chunk_size: [usize; 2],
    /// The offset and length of each strip or tile.
    pub(super) chunks: Vec<(u64, u64)>,
    pub(super) codec: Codec,
    pub(super) predictor: u16,
}

impl Plane {
    pub(crate) fn describe(file: &mut Decoder<impl BufRead + Seek>) -> Result<Self, Fault> {
        let size = <[u32; 2]>::from(file.dimensions()?).map(|side| side as usize);
        let mut first = |tag: Tag, default: u16| {
            file.find_tag_unsigned_vec(tag).map(|values| values.and_then(|all| all.first().copied()).unwrap_or(default))
        };
        let bits = first(Tag::BitsPerSample, 1)? as u8;
        let sample_type = match first(Tag::SampleFormat, 1)? {
            1 | 4 => SampleType::Unsigned(bits),
            2 => SampleType::Signed(bits),
            3 => SampleType::Float(bits),
            _ => return Err(unsupported("a TIFF of complex numbers")),
        };
        let (photometric, predictor) = (first(Tag::PhotometricInterpretation, 1)?, first(Tag::Predictor, 1)?);
        if !sample_type.is_readable() || (predictor > 1 && !matches!(bits, 8 | 16 | 32 | 64)) {
            return Err(unsupported(format!("a TIFF of {sample_type} samples")));
        }
        let bands = usize::from(first(Tag::SamplesPerPixel, 1)?);
        let interleaved = if first(Tag::PlanarConfiguration, 1)? == 1 { bands } else { 1 };
        if first(Tag::FillOrder, 1)? != 1 {
            return Err(unsupported("a TIFF with its bits in reverse order"));
        }
        let codec = Codec::of(file)?;
        let is_ycbcr = photometric == 6;
        if photometric > 4 && !(is_ycbcr && matches!(codec, Codec::Jpeg { .. })) {
            return Err(unsupported("a TIFF in a colour space other than grey or RGB"));
        }
        let extras: Vec<u16> = file.find_tag_unsigned_vec(Tag::ExtraSamples)?.unwrap_or_default();
        let alpha =
            extras.iter().position(|&kind| kind != 0).and_then(|index| (bands + index).checked_sub(extras.len()));

        let (offsets, lengths) = match file.get_chunk_type() {
            ChunkType::Strip => (Tag::StripOffsets, Tag::StripByteCounts),
            ChunkType::Tile => (Tag::TileOffsets, Tag::TileByteCounts),
        };
        let chunks: Vec<_> = file.get_tag_u64_vec(offsets)?.into_iter().zip(file.get_tag_u64_vec(lengths)?).collect();
        let file_length = file.inner().seek(SeekFrom::End(0))?;
        if chunks.iter().any(|&(offset, length)| offset.saturating_add(length) > file_length) {
            return Err(Fault::damaged("samples lie past its end"));
        }
        let chunk_size = <[u32; 2]>::from(file.chunk_dimensions()).map(|side| side as usize);
        if chunk_size.contains(&0) || bands == 0 {
            return Err(Fault::damaged("its strips or tiles are empty"));
        }
        let order =
            if file.byte_order() == tiff::tags::ByteOrder::BigEndian { ByteOrder::Big } else { ByteOrder::Little };
        // Writers disagree on whether the bytes of these are swapped.
        if order == ByteOrder::Big && (bits == 24 || (bits > 8 && matches!(codec, Codec::Lerc(_)))) {
            return Err(unsupported("a big-endian TIFF with LERC or 24-bit samples"));
        }
        let (is_color, has_palette) = ((photometric == 2 || is_ycbcr) && bands >= 3, photometric == 3 && bits > 1);
        let predictor = if codec.takes_predictor() { predictor } else { 1 };
        Ok(Self {
            size,
            sample_type,
            bands,
            alpha,
            is_color,
            has_palette,
            is_inverted: photometric == 0,
            order,
            interleaved,
            chunk_size,
            chunks,
            codec,
            predictor,
        })
    }
}

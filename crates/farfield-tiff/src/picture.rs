//! The first picture of a file as rows of whole pixels, however its channels are stored.

use std::io::{Read, Seek};

use tiff::tags::Tag;

use crate::{Chunk, Colors, Error, Plane, Sample, Tiff, damaged, unsupported};

const PREMULTIPLIED: u16 = 1;
const STRAIGHT: u16 = 2;

/// A picture as a paint program would take it: with its colours and alpha, and without any other band.
pub struct Picture<R: Read + Seek> {
    file: Tiff<R>,
    /// How it is stored.
    pub plane: Plane,
    /// The samples in a pixel that [`Self::read`] gives.
    pub channels: usize,
    /// The kind of those. Single bits become bytes of 0 or 255.
    pub sample: Sample,
    /// Whether the colours have been multiplied by alpha.
    pub is_premultiplied: bool,
}

impl<R: Read + Seek> Picture<R> {
    /// Reads the header.
    pub fn open(source: R) -> Result<Self, Error> {
        let mut file = Tiff::at_start(source)?;
        let plane = Plane::describe(&mut file, true)?;
        let extras: Vec<u16> = file.integers(Tag::ExtraSamples.to_u16())?;
        let has_alpha = matches!(extras.first(), Some(&(PREMULTIPLIED | STRAIGHT)));
        let channels = match (plane.colors, plane.bands.saturating_sub(extras.len())) {
            (Colors::WhiteIsZero, _) if plane.bands == 1 => 1,
            (Colors::Grey, _) if plane.bands <= 2 => plane.bands,
            (Colors::Rgb, 3) => 3 + usize::from(has_alpha),
            (Colors::YCbCr, 3) => 3,
            (Colors::Rgb, 4) => 4,
            (Colors::Cmyk, 4) if !has_alpha => 4,
            _ => return Err(unsupported("with these bands")),
        };
        let sample = match plane.sample {
            other if other != plane.unpacked_sample() => return Err(unsupported("with this compression")),
            Sample::Unsigned(1) if channels == 1 => Sample::Unsigned(8),
            other => other,
        };
        let is_premultiplied = extras.first() == Some(&PREMULTIPLIED) && channels.is_multiple_of(2);
        Ok(Self { file, plane, channels, sample, is_premultiplied })
    }

    /// Fills `out` with whole rows from `top` on, having `convert` take each sample's `N` little-endian bytes.
    ///
    /// In grey, 0 is black. Nothing is unpacked twice if calls end where strips or tiles do.
    pub fn read<const N: usize, T>(
        &mut self,
        top: usize,
        out: &mut [T],
        convert: impl Fn([u8; N]) -> T,
    ) -> Result<(), Error> {
        let (plane, channels, width) = (&self.plane, self.channels, self.plane.size[0]);
        let (rows, mut expanded) = (top..top + out.len() / (width * channels), Vec::new());
        let flip = if plane.colors == Colors::WhiteIsZero { 0xff } else { 0 };
        let sample = |bytes: &[u8; N]| convert(bytes.map(|byte| byte ^ flip));
        let bands = (0..channels).step_by(plane.interleaved);
        for chunk in bands.flat_map(|band| plane.chunks(band, [0..width, rows.clone()])) {
            let mut chunk = chunk?;
            if chunk.offset == 0 {
                return Err(damaged("a strip or tile is left out"));
            }
            // Some writers give plain strips a wrong length.
            chunk.length = if plane.is_plain() { u64::MAX } else { chunk.length };
            let Chunk { area: [columns, held], bands, .. } = &chunk;
            let wanted = held.start.max(rows.start)..held.end.min(rows.end);
            let mut unpacked = plane.unpack(&mut self.file, &chunk, wanted.start)?;
            for row in wanted {
                let mut line = unpacked.row(row)?;
                if plane.sample.bits() == 1 {
                    expanded.clear();
                    expanded.extend((0..columns.len()).map(|at| (line[at / 8] >> (7 - at % 8) & 1) * 255));
                    line = &expanded;
                }
                let out = &mut out[((row - top) * width + columns.start) * channels..][..columns.len() * channels];
                let samples = line.as_chunks().0;
                if bands.len() == channels {
                    out.iter_mut().zip(samples).for_each(|(out, bytes)| *out = sample(bytes));
                    continue;
                }
                for (out, pixel) in out.chunks_exact_mut(channels).zip(samples.chunks_exact(bands.len())) {
                    out[bands.start..].iter_mut().zip(pixel).for_each(|(out, bytes)| *out = sample(bytes));
                }
            }
        }
        Ok(())
    }
}

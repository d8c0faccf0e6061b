//! The bytes of files in each format.

use std::collections::BTreeMap;
use std::io::{Cursor, Write};

use exr::prelude::{AnyChannel, AnyChannels, FlatSamples, Image, WritableImage, f16};
use flate2::Compression;
use flate2::write::{GzEncoder, ZlibEncoder};
use image::{DynamicImage, ImageBuffer, ImageFormat, Luma, Rgb, Rgba};

use crate::support::grid;

pub(crate) fn encode(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

macro_rules! png_writer {
    ($name:ident, $pixel:ty, $wrap:expr) => {
        pub(crate) fn $name([width, height]: [u32; 2], pixel: impl Fn(usize, usize) -> $pixel) -> Vec<u8> {
            encode(ImageBuffer::from_fn(width, height, |x, y| $wrap(pixel(x as usize, y as usize))), ImageFormat::Png)
        }
    };
}

png_writer!(grey8, u8, |value| Luma([value]));
png_writer!(grey16, u16, |value| Luma([value]));
png_writer!(rgb, [u8; 3], Rgb);
png_writer!(rgba, [u8; 4], Rgba);

pub(crate) fn raw<const N: usize>(size: [usize; 2], sample: impl Fn(usize, usize) -> [u8; N]) -> Vec<u8> {
    grid(size, sample).concat()
}

pub(crate) fn exr(size: [usize; 2], channels: &[(&str, Vec<f32>)], is_half: bool) -> Vec<u8> {
    let channel = |(name, values): &(&str, Vec<f32>)| match is_half {
        true => AnyChannel::new(*name, FlatSamples::F16(values.iter().copied().map(f16::from_f32).collect())),
        false => AnyChannel::new(*name, FlatSamples::F32(values.clone())),
    };
    let mut bytes = Cursor::new(Vec::new());
    let picture = Image::from_channels((size[0], size[1]), AnyChannels::sort(channels.iter().map(channel).collect()));
    picture.write().to_buffered(&mut bytes).unwrap();
    bytes.into_inner()
}

pub(crate) fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut stream = GzEncoder::new(Vec::new(), Compression::fast());
    stream.write_all(bytes).unwrap();
    stream.finish().unwrap()
}

pub(crate) fn zip(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in files {
        archive.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

pub(crate) fn tar(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, *bytes).unwrap();
    }
    archive.into_inner().unwrap()
}

/// The value of a TIFF tag.
#[derive(Debug, Clone)]
pub(crate) enum Tag {
    Shorts(Vec<u16>),
    Longs(Vec<u32>),
    Doubles(Vec<f64>),
    Text(&'static str),
}

/// A TIFF file of one band.
#[derive(Debug, Clone)]
pub(crate) struct Tiff {
    pub(crate) size: [usize; 2],
    /// TIFF's code for the sample format, and the bytes in a sample.
    pub(crate) sample: (u16, usize),
    pub(crate) compression: u16,
    pub(crate) predictor: u16,
    pub(crate) is_tiled: bool,
    pub(crate) is_big_endian: bool,
    pub(crate) is_big_tiff: bool,
    /// A strip or tile to leave out.
    pub(crate) absent: Option<usize>,
    pub(crate) tags: BTreeMap<u16, Tag>,
}

impl Tiff {
    pub(crate) fn floats(size: [usize; 2]) -> Self {
        let (is_tiled, is_big_endian, is_big_tiff, absent, tags) = Default::default();
        Self { size, sample: (3, 4), compression: 1, predictor: 1, is_tiled, is_big_endian, is_big_tiff, absent, tags }
    }

    pub(crate) fn with(mut self, tag: u16, value: Tag) -> Self {
        self.tags.insert(tag, value);
        self
    }

    /// Places its north-west corner, with GeoTIFF keys.
    pub(crate) fn located(self, corner: [f64; 2], cell: [f64; 2], keys: &[[u16; 2]]) -> Self {
        let entries = keys.iter().flat_map(|&[key, value]| [key, 0, 1, value]);
        self.with(33550, Tag::Doubles(vec![cell[0], cell[1], 0.0]))
            .with(33922, Tag::Doubles(vec![0.0, 0.0, 0.0, corner[0], corner[1], 0.0]))
            .with(34735, Tag::Shorts([1, 1, 0, keys.len() as u16].into_iter().chain(entries).collect()))
    }

    fn number(&self, value: u64, width: usize) -> Vec<u8> {
        if self.is_big_endian {
            value.to_be_bytes()[8 - width..].to_vec()
        } else {
            value.to_le_bytes()[..width].to_vec()
        }
    }

    fn row(&self, values: impl Iterator<Item = f64>) -> Vec<u8> {
        let width = self.sample.1;
        let bits = values.map(|value| match self.sample {
            (3, 4) => (value as f32).to_bits().into(),
            (3, _) => value.to_bits(),
            _ => (value as i64).cast_unsigned(),
        });
        let mut bits: Vec<u64> = bits.collect();
        if self.predictor == 3 {
            let planes = (0..width).rev().flat_map(|byte| bits.iter().map(move |bits| (bits >> (8 * byte)) as u8));
            return planes.scan(0, |last, byte| Some(byte.wrapping_sub(std::mem::replace(last, byte)))).collect();
        }
        if self.predictor == 2 {
            (1..bits.len()).rev().for_each(|index| bits[index] = bits[index].wrapping_sub(bits[index - 1]));
        }
        bits.into_iter().flat_map(|bits| self.number(bits, width)).collect()
    }

    fn compress(&self, bytes: &[u8]) -> Vec<u8> {
        match self.compression {
            5 => weezl::encode::Encoder::with_tiff_size_switch(weezl::BitOrder::Msb, 8).encode(bytes).unwrap(),
            8 => {
                let mut stream = ZlibEncoder::new(Vec::new(), Compression::fast());
                stream.write_all(bytes).unwrap();
                stream.finish().unwrap()
            }
            32773 => {
                let pack = |run: &[u8]| vec![(1 - run.len() as i16) as u8, run[0]];
                bytes.chunk_by(u8::eq).flat_map(|run| run.chunks(128)).flat_map(pack).collect()
            }
            50000 => ruzstd::encoding::compress_to_vec(bytes, ruzstd::encoding::CompressionLevel::Fastest),
            _ => bytes.to_vec(),
        }
    }

    pub(crate) fn bytes(&self, height: impl Fn(usize, usize) -> f64) -> Vec<u8> {
        let word = if self.is_big_tiff { 8 } else { 4 };
        let mut file = if self.is_big_endian { b"MM".to_vec() } else { b"II".to_vec() };
        let version: &[u64] = if self.is_big_tiff { &[43, 8, 0] } else { &[42] };
        file.extend(version.iter().flat_map(|&value| self.number(value, 2)));
        file.resize(2 * word, 0);

        let chunk = if self.is_tiled { [16, 16] } else { [self.size[0], 7] };
        let (mut offsets, mut lengths) = (Vec::new(), Vec::new());
        for [left, top] in grid([0, 1].map(|i| self.size[i].div_ceil(chunk[i])), |x, y| [x * chunk[0], y * chunk[1]]) {
            let rows = (top..top + chunk[1]).filter(|&y| self.is_tiled || y < self.size[1]);
            let bytes: Vec<u8> = rows.flat_map(|y| self.row((left..left + chunk[0]).map(|x| height(x, y)))).collect();
            let packed = if self.absent == Some(offsets.len()) { Vec::new() } else { self.compress(&bytes) };
            offsets.push(file.len() as u32);
            lengths.push(packed.len() as u32);
            file.extend(packed);
        }

        let (short, long) = (|value: u16| Tag::Shorts(vec![value]), |value: usize| Tag::Longs(vec![value as u32]));
        let mut tags = BTreeMap::from([(256, long(self.size[0])), (257, long(self.size[1])), (262, short(1))]);
        tags.extend([(258, short(8 * self.sample.1 as u16)), (339, short(self.sample.0))]);
        tags.extend([(259, short(self.compression)), (317, short(self.predictor))]);
        tags.extend(match self.is_tiled {
            true => vec![(322, long(16)), (323, long(16)), (324, Tag::Longs(offsets)), (325, Tag::Longs(lengths))],
            false => vec![(278, long(chunk[1])), (273, Tag::Longs(offsets)), (279, Tag::Longs(lengths))],
        });
        tags.extend(self.tags.clone());

        let mut directory = self.number(tags.len() as u64, if self.is_big_tiff { 8 } else { 2 });
        for (tag, value) in tags {
            let (kind, width, values): (_, _, Vec<u64>) = match value {
                Tag::Text(text) => (2, 1, text.bytes().chain([0]).map(u64::from).collect()),
                Tag::Shorts(values) => (3, 2, values.into_iter().map(u64::from).collect()),
                Tag::Longs(values) => (4, 4, values.into_iter().map(u64::from).collect()),
                Tag::Doubles(values) => (12, 8, values.into_iter().map(f64::to_bits).collect()),
            };
            let mut bytes: Vec<u8> = values.iter().flat_map(|&value| self.number(value, width)).collect();
            if bytes.len() > word {
                let offset = self.number(file.len() as u64, word);
                file.extend(std::mem::replace(&mut bytes, offset));
            }
            bytes.resize(word, 0);
            directory.extend(
                [self.number(tag.into(), 2), self.number(kind, 2), self.number(values.len() as u64, word), bytes]
                    .concat(),
            );
        }
        file.splice(word..2 * word, self.number(file.len() as u64, word));
        [file, directory, vec![0; word]].concat()
    }
}

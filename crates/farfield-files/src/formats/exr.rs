//! OpenEXR files, a line at a time, with channels of any name and type.

use std::io::{BufRead, Cursor, Seek};

use exr::block::reader::{ChunksReader, Reader};
use exr::error::Error;
use exr::meta::attribute::SampleType;
use exr::prelude::{AnyChannel, AnyChannels, Encoding, FlatSamples, Image, WritableImage};
use farfield_model::limits;
use half::f16;
use image::DynamicImage;

use super::decode::check_size;
use crate::io::{Fault, filled};

/// The first layer of a file, at full resolution.
pub(crate) struct Exr<R> {
    reader: Reader<R>,
}

impl<R: BufRead + Seek> Exr<R> {
    pub(crate) fn open(mut source: R) -> Result<Self, Fault> {
        source.rewind()?;
        let reader = exr::block::read(source, false)?;
        if reader.headers().is_empty() { Err(Fault::damaged("it has no layer")) } else { Ok(Self { reader }) }
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        let size = self.reader.headers()[0].layer_size;
        [size.width(), size.height()]
    }

    pub(crate) fn channel_names(&self) -> Vec<String> {
        self.reader.headers()[0].channels.list.iter().map(|channel| channel.name.to_string()).collect()
    }

    /// The channel called `name`, with or without a layer's name before it.
    pub(crate) fn channel(&self, name: &str) -> Option<usize> {
        let names = self.channel_names();
        let last_part = |full: &String| full.rsplit('.').next().is_some_and(|last| last.eq_ignore_ascii_case(name));
        names.iter().position(|full| full.eq_ignore_ascii_case(name)).or_else(|| names.iter().position(last_part))
    }

    pub(crate) fn sample_type(&self, channel: usize) -> SampleType {
        self.reader.headers()[0].channels.list[channel].sample_type
    }

    /// Gives `visit` each run of samples in the `wanted` channels: the channel, the first pixel's index, the values.
    pub(crate) fn read(self, wanted: &[usize], mut visit: impl FnMut(usize, usize, &[f32])) -> Result<(), Fault> {
        let ([width, height], channels) = (self.size(), self.reader.headers()[0].channels.clone());
        let chunks = self
            .reader
            .filter_chunks(false, |_, tile, block| block.layer == 0 && tile.is_largest_resolution_level())?;
        let (mut values, mut pixels) = (Vec::new(), 0);
        chunks.decompress_sequential(false, |_, block| {
            let (corner, size) = (block.index.pixel_position, block.index.pixel_size);
            let is_inside = corner.x() + size.width() <= width && corner.y() + size.height() <= height;
            if !is_inside || block.index.layer != 0 || block.data.len() != size.area() * channels.bytes_per_pixel {
                return Err(Error::Invalid("a block does not fit the picture".into()));
            }
            pixels += size.area();
            for line in block.lines(&channels).filter(|line| wanted.contains(&line.location.channel)) {
                let (at, bytes) = (line.location, line.value);
                values.clear();
                match channels.list[at.channel].sample_type {
                    SampleType::F16 => {
                        values.extend(bytes.as_chunks().0.iter().map(|&b| f16::from_ne_bytes(b).to_f32()))
                    }
                    SampleType::F32 => values.extend(bytes.as_chunks().0.iter().map(|&b| f32::from_ne_bytes(b))),
                    SampleType::U32 => values.extend(bytes.as_chunks().0.iter().map(|&b| u32::from_ne_bytes(b) as f32)),
                }
                visit(at.channel, at.position.y() * width + at.position.x(), &values);
            }
            Ok(())
        })?;
        if pixels == width * height { Ok(()) } else { Err(Fault::damaged("blocks are missing")) }
    }
}

impl From<Error> for Fault {
    fn from(error: Error) -> Self {
        match error {
            Error::NotSupported(what) => {
                Self(format!("{what} cannot be read; save it as a flat EXR with ZIP compression"))
            }
            _ => Self::damaged(error),
        }
    }
}

/// The `image` crate reads only RGB files, but roughness and height often have the one channel Y.
pub(crate) fn picture(source: impl BufRead + Seek) -> Result<DynamicImage, Fault> {
    let file = Exr::open(source)?;
    let [width, height] = file.size();
    check_size([width, height], limits::BITMAP_SIDE)?;
    let grey = file.channel("Y").or(file.channel("R")).unwrap_or(file.channel_names().len().saturating_sub(1));
    let [r, g, b] = ["R", "G", "B"].map(|name| file.channel(name).unwrap_or(grey));
    let sources: Vec<usize> = [r, g, b].into_iter().chain(file.channel("A")).collect();
    let mut floats = filled(width * height * 4, 1.0)?;
    file.read(&sources, |channel, start, values| {
        for slot in (0..sources.len()).filter(|&slot| sources[slot] == channel) {
            floats[start * 4 + slot..].iter_mut().step_by(4).zip(values).for_each(|(target, &value)| *target = value);
        }
    })?;
    Ok(image::Rgba32FImage::from_raw(width as u32, height as u32, floats).expect("it was sized so").into())
}

/// A file of one channel, which holds floats without loss and opens in other programs.
pub(crate) fn encode([columns, rows]: [u32; 2], samples: Vec<f32>) -> Result<Vec<u8>, Fault> {
    let channels = AnyChannels::sort([AnyChannel::new("Y", FlatSamples::F32(samples))].into_iter().collect());
    let picture = Image::from_encoded_channels((columns as usize, rows as usize), Encoding::SMALL_LOSSLESS, channels);
    let mut bytes = Cursor::new(Vec::new());
    picture.write().to_buffered(&mut bytes).map_err(|error| Fault(error.to_string()))?;
    Ok(bytes.into_inner())
}

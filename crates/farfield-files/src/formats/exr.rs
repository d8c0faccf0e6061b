//! OpenEXR files, a line at a time, with channels of any name and type.

use std::io::{BufRead, Seek};

use exr::block::reader::{ChunksReader, Reader};
use exr::error::Error;
use exr::meta::attribute::SampleType;
use exr::prelude::f16;

use crate::io::Fault;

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

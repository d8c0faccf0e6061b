//! Bare samples in rows, of which only the wanted parts are read.

use std::io::{Read, Seek, SeekFrom};

use crate::formats::{ByteOrder, Gather, LazyRaster, Meaning, Reading, SampleType, Taps, numbers};
use crate::io::{Fault, Input};

/// Where a grid's samples lie in a file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rows {
    pub(crate) size: [usize; 2],
    pub(crate) sample_type: SampleType,
    pub(crate) order: ByteOrder,
    /// The offset of the first sample.
    pub(crate) start: u64,
    /// The bytes from one row to the next.
    pub(crate) pitch: u64,
    /// The samples from one column to the next, which is more than 1 where bands alternate.
    pub(crate) stride: usize,
    pub(crate) is_south_first: bool,
}

impl Rows {
    /// North row first, from the file's start, with nothing between them.
    pub(crate) fn packed(size: [usize; 2], sample_type: SampleType, order: ByteOrder) -> Self {
        let pitch = (size[0] * sample_type.bits() / 8) as u64;
        Self { size, sample_type, order, start: 0, pitch, stride: 1, is_south_first: false }
    }

    fn bytes(&self, columns: usize) -> usize {
        ((columns - 1) * self.stride + 1) * self.sample_type.bits() / 8
    }

    pub(crate) fn check_length(&self, length: u64) -> Result<(), Fault> {
        let [width, height] = self.size;
        let needed = u128::from(self.start) + u128::from(self.pitch) * (height - 1) as u128 + self.bytes(width) as u128;
        if u128::from(length) < needed {
            return Err(Fault::damaged(format!("{width} x {height} samples take {needed} bytes, but it has {length}")));
        }
        Ok(())
    }

    pub(crate) fn open(self, mut source: Input, format: String, meaning: Meaning) -> LazyRaster {
        LazyRaster::gathered(format, self.size, meaning, move |taps, gather, it| {
            self.read(&mut source, taps, gather, it)
        })
    }

    pub(crate) fn read(
        &self,
        source: &mut Input,
        taps: &Taps,
        gather: &mut Gather<'_>,
        reading: &Reading<'_>,
    ) -> Result<(), Fault> {
        let (span, rows) = (taps.span(0), taps.lines(1));
        let (mut bytes, mut values) = (vec![0; self.bytes(span.len())], Vec::new());
        let skipped = (span.start * self.stride * self.sample_type.bits() / 8) as u64;
        let mut position = None;
        for (done, &row) in rows.iter().enumerate() {
            let stored = if self.is_south_first { self.size[1] - 1 - row } else { row };
            let offset = self.start + self.pitch * stored as u64 + skipped;
            if position != Some(offset) {
                source.seek(SeekFrom::Start(offset))?;
            }
            source.read_exact(&mut bytes)?;
            position = Some(offset + bytes.len() as u64);
            numbers::decode(&bytes, self.sample_type, self.order, &mut values);
            gather.add(row, span.start, span.len(), |index| values[index * self.stride]);
            if done % 256 == 0 {
                reading.report(done, rows.len());
            }
        }
        Ok(())
    }
}

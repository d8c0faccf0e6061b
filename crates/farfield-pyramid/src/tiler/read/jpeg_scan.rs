//! Rewrites the entropy-coded data of a sequential JPEG so that each row of MCUs can be decoded by itself.
//!
//! Rows depend on each other in two ways: they start in the middle of a byte, and each block's DC coefficient is coded
//! as a difference from the one before. So DC coefficients are coded anew, and AC codes are copied bit for bit.

use std::io::BufRead;

use super::rows::Cause;

/// The table that DC differences are coded with afterwards, since the file's own may lack a size that we need. Size n
/// has the 4-bit code n.
pub(super) const DC_TABLE: [u8; 28] =
    [0, 0, 0, 12, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
const LARGEST_DC_SIZE: u32 = 11;
const DAMAGED: &str = "its pixel data is damaged or cut off";

/// The length and symbol of the code that each 16 bits begin with. The length is 0 where there is no such code.
pub(super) struct Huffman(Box<[[u8; 2]; 1 << 16]>);

impl Huffman {
    /// From the number of codes of each length, followed by their symbols.
    pub(super) fn new(table: &[u8]) -> Option<Self> {
        let (counts, symbols) = table.split_at_checked(16)?;
        let lengths = (1..=16).zip(counts).flat_map(|(length, &count)| std::iter::repeat_n(length, count.into()));
        let mut codes = vec![[0; 2]; 1 << 16];
        let mut free = &mut codes[..];
        for (length, &symbol) in lengths.zip(symbols) {
            free.split_off_mut(..1 << (16 - length))?.fill([length, symbol]);
        }
        codes.try_into().ok().map(Self)
    }

    #[inline]
    fn look_up(&self, bits: u64) -> (u32, u32) {
        let [length, symbol] = self.0[(bits >> 48) as usize];
        (length.into(), symbol.into())
    }
}

pub(super) struct Component {
    blocks_per_mcu: usize,
    dc: Huffman,
    ac: Huffman,
    /// The DC coefficients that the next differences are from.
    last_read: i32,
    last_written: i32,
}

impl Component {
    pub(super) fn new(blocks_per_mcu: usize, dc: Huffman, ac: Huffman) -> Self {
        Self { blocks_per_mcu, dc, ac, last_read: 0, last_written: 0 }
    }

    fn copy_block(&mut self, input: &mut BitReader<impl BufRead>, out: &mut BitWriter) -> Result<(), Cause> {
        let bits = input.peek()?;
        let (length, size) = self.dc.look_up(bits);
        if length == 0 || size > LARGEST_DC_SIZE {
            return Err(DAMAGED.into());
        }
        // A value is stored in `size` bits, with negative ones offset by 2^size - 1.
        let stored = (input.take(length + size)? & ((1 << size) - 1)) as i32;
        self.last_read += if 2 * stored < 1 << size { stored - (1 << size) + 1 } else { stored };
        let difference = self.last_read - std::mem::replace(&mut self.last_written, self.last_read);
        let size = u32::BITS - difference.unsigned_abs().leading_zeros();
        if size > LARGEST_DC_SIZE {
            return Err(DAMAGED.into());
        }
        out.put(size << size | (difference + if difference < 0 { (1 << size) - 1 } else { 0 }) as u32, 4 + size);

        let mut coefficient = 1;
        while coefficient < 64 {
            let (length, symbol) = self.ac.look_up(input.peek()?);
            if length == 0 {
                return Err(DAMAGED.into());
            }
            let (zeros, size) = (symbol >> 4, symbol & 15);
            out.put(input.take(length + size)?, length + size);
            if size == 0 && zeros < 15 {
                break;
            }
            coefficient += zeros + 1;
        }
        Ok(())
    }
}

pub(super) struct Scan<R> {
    input: BitReader<R>,
    components: Vec<Component>,
    /// In MCUs; 0 if the file has no restart markers.
    restart_interval: usize,
    since_restart: usize,
}

impl<R: BufRead> Scan<R> {
    pub(super) fn new(input: R, components: Vec<Component>, restart_interval: usize) -> Self {
        let input = BitReader { input, bits: 0, count: 0, marker: None };
        Self { input, components, restart_interval, since_restart: 0 }
    }

    /// The next `mcus` MCUs, coded as one restart interval.
    pub(super) fn next_row(&mut self, mcus: usize) -> Result<Vec<u8>, Cause> {
        let mut out = BitWriter::default();
        self.components.iter_mut().for_each(|component| component.last_written = 0);
        for _ in 0..mcus {
            if self.since_restart == self.restart_interval && self.restart_interval > 0 {
                self.input.restart()?;
                self.components.iter_mut().for_each(|component| component.last_read = 0);
                self.since_restart = 0;
            }
            self.since_restart += 1;
            for component in &mut self.components {
                for _ in 0..component.blocks_per_mcu {
                    component.copy_block(&mut self.input, &mut out)?;
                }
            }
        }
        Ok(out.finish())
    }
}

struct BitReader<R> {
    input: R,
    /// The next `count` bits, from the top down.
    bits: u64,
    count: u32,
    /// What ended the data; the end of the file counts as marker 0.
    marker: Option<u8>,
}

impl<R: BufRead> BitReader<R> {
    /// At least 32 bits, of which those past a marker are zero.
    #[inline]
    fn peek(&mut self) -> Result<u64, Cause> {
        if self.count < 32 {
            self.refill()?;
        }
        Ok(self.bits)
    }

    /// 1 to 31 of the bits just peeked at.
    #[inline]
    fn take(&mut self, count: u32) -> Result<u32, Cause> {
        self.count = self.count.checked_sub(count).ok_or(DAMAGED)?;
        let value = (self.bits >> (64 - count)) as u32;
        self.bits <<= count;
        Ok(value)
    }

    fn refill(&mut self) -> Result<(), Cause> {
        if self.marker.is_none()
            && let Some(&four) = self.input.fill_buf()?.first_chunk::<4>()
            && four.iter().all(|&byte| byte != 0xff)
        {
            self.input.consume(4);
            self.bits |= u64::from(u32::from_be_bytes(four)) << (32 - self.count);
            self.count += 32;
        }
        while self.count < 32
            && let Some(byte) = self.data_byte()?
        {
            self.bits |= u64::from(byte) << (56 - self.count);
            self.count += 8;
        }
        Ok(())
    }

    /// In the data, 0xff is followed by a zero. Otherwise it begins a marker.
    fn data_byte(&mut self) -> Result<Option<u8>, Cause> {
        let mut escaped = false;
        while self.marker.is_none() {
            let byte = self.input.fill_buf()?.first().copied();
            self.input.consume(usize::from(byte.is_some()));
            match byte {
                Some(0xff) => escaped = true,
                Some(0) if escaped => return Ok(Some(0xff)),
                Some(byte) if !escaped => return Ok(Some(byte)),
                _ => self.marker = Some(byte.unwrap_or(0)),
            }
        }
        Ok(None)
    }

    fn restart(&mut self) -> Result<(), Cause> {
        while self.data_byte()?.is_some() {}
        (self.bits, self.count) = (0, 0);
        if matches!(self.marker.take(), Some(0xd0..=0xd7)) { Ok(()) } else { Err(DAMAGED.into()) }
    }
}

#[derive(Default)]
struct BitWriter {
    bytes: Vec<u8>,
    /// The lowest `count` bits are not yet written.
    bits: u64,
    count: u32,
}

impl BitWriter {
    #[inline]
    fn put(&mut self, value: u32, count: u32) {
        self.bits = self.bits << count | u64::from(value);
        self.count += count;
        if self.count >= 32 {
            self.count -= 32;
            self.bytes.extend_from_slice(&((self.bits >> self.count) as u32).to_be_bytes());
        }
    }

    /// Pads the last byte with ones, and escapes each 0xff.
    fn finish(mut self) -> Vec<u8> {
        let last = (self.bits << 32 | u64::from(u32::MAX)) >> self.count;
        self.bytes.extend_from_slice(&(last as u32).to_be_bytes()[..self.count.div_ceil(8) as usize]);
        self.bytes.split(|&byte| byte == 0xff).collect::<Vec<_>>().join(&[0xff, 0][..])
    }
}

//! JPEG sources.
//!
//! The decoder only takes whole files. So a sequential JPEG is cut, without loss, into strips that are each a small
//! JPEG. Memory then follows the width, and strips can be decoded side by side.
//!
//! That is worth its code: a JPEG of 21,600² is cut in 130 MB, but takes 1.4 GB to decode whole, and one of over
//! 26,700² would pass `LARGEST_PIECE`. The scanline decoder of `libjpeg-turbo-rs` also holds the whole image.

use std::collections::VecDeque;
use std::io::{Read, Seek};

use rayon::prelude::*;

use super::jpeg_scan::{Component, DC_TABLE, Huffman, Scan};
use super::rows::{Cause, Decoded, Header, Input, Rows, check_piece};
use crate::deep_zoom::decode::{jpeg_decoder, jpeg_is_whole};

/// Rows of MCUs (the squares of 8 to 32 pixels that a JPEG is coded in) in a strip.
const STRIP_MCU_ROWS: usize = 16;

const BASELINE_FRAME: u8 = 0xc0;
const EXTENDED_FRAME: u8 = 0xc1;
const PROGRESSIVE_FRAME: u8 = 0xc2;
const HUFFMAN_TABLES: u8 = 0xc4;
const FIRST_RESTART: u8 = 0xd0;
const START_OF_IMAGE: u8 = 0xd8;
const END_OF_IMAGE: u8 = 0xd9;
const START_OF_SCAN: u8 = 0xda;
const QUANTISATION_TABLES: u8 = 0xdb;
const RESTART_INTERVAL: u8 = 0xdd;
const JFIF: u8 = 0xe0;
const ADOBE: u8 = 0xee;

/// The segments before the first scan.
#[derive(Default)]
struct Segments {
    /// Those that go into each strip as they are, with their markers.
    kept: Vec<u8>,
    frame_marker: u8,
    frame: Vec<u8>,
    /// DC tables, then AC tables: the counts of codes by length, and the symbols.
    tables: [[Option<Vec<u8>>; 4]; 2],
    restart_interval: usize,
    scan: Vec<u8>,
}

fn push_segment(out: &mut Vec<u8>, marker: u8, body: &[u8]) {
    out.extend([0xff, marker]);
    out.extend((body.len() as u16 + 2).to_be_bytes());
    out.extend(body);
}

impl Segments {
    fn read(input: &mut Input) -> Result<Self, Cause> {
        let mut segments = Self::default();
        let mut last = [0; 2];
        loop {
            last[0] = last[1];
            input.read_exact(&mut last[1..]).map_err(|_| "it is cut off")?;
            let [0xff, marker @ (0xc0..=0xcf | 0xda..=0xfe)] = last else { continue };
            let mut length = [0; 2];
            input.read_exact(&mut length)?;
            let mut body = vec![0; usize::from(u16::from_be_bytes(length).saturating_sub(2))];
            input.read_exact(&mut body)?;
            match (marker, &body[..]) {
                (QUANTISATION_TABLES | JFIF | ADOBE, _) => push_segment(&mut segments.kept, marker, &body),
                (HUFFMAN_TABLES, _) => segments.add_tables(&body).ok_or("a Huffman table is damaged")?,
                (RESTART_INTERVAL, &[high, low]) => segments.restart_interval = u16::from_be_bytes([high, low]).into(),
                (0xc0..=0xcb | 0xcd..=0xcf, _) => (segments.frame_marker, segments.frame) = (marker, body),
                (START_OF_SCAN, _) => return Ok(Self { scan: body, ..segments }),
                _ => {}
            }
        }
    }

    fn add_tables(&mut self, mut body: &[u8]) -> Option<()> {
        while let Some(&id) = body.split_off_first() {
            let symbols: usize = body.get(..16)?.iter().map(|&count| usize::from(count)).sum();
            let table = body.split_off(..16 + symbols).filter(|_| symbols <= 256)?;
            *self.tables.get_mut(usize::from(id >> 4))?.get_mut(usize::from(id & 15))? = Some(table.to_vec());
        }
        Some(())
    }

    /// The components and the size of an MCU, if a single scan holds the whole image.
    fn single_scan(&self) -> Option<(Vec<Component>, [usize; 2])> {
        let in_frame = self.frame.get(6..)?.as_chunks::<3>().0;
        let in_scan = self.scan.get(1..1 + 2 * in_frame.len())?.as_chunks::<2>().0;
        if self.frame_marker == PROGRESSIVE_FRAME || usize::from(self.scan[0]) != in_frame.len() {
            return None;
        }
        let mut mcu = [8, 8];
        let mut components = Vec::new();
        for &[id, tables] in in_scan {
            let sampling = in_frame.iter().find(|component| component[0] == id)?[1];
            // A lone component is coded block by block, whatever its sampling factors.
            let [across, down] =
                if in_frame.len() == 1 { [1, 1] } else { [sampling >> 4, sampling & 15].map(usize::from) };
            mcu = [mcu[0].max(8 * across), mcu[1].max(8 * down)];
            let table = |class: usize, id: u8| Huffman::new(self.tables[class].get(usize::from(id))?.as_ref()?);
            components.push(Component::new(across * down, table(0, tables >> 4)?, table(1, tables & 15)?));
        }
        (!components.is_empty()).then_some((components, mcu))
    }

    /// A JPEG of `height` rows of pixels, from rows of MCUs that [`Scan`] made independent.
    fn strip<'a>(&self, height: usize, mcus_across: usize, rows: impl Iterator<Item = &'a Vec<u8>>) -> Vec<u8> {
        let mut out = [&[0xff, START_OF_IMAGE], &self.kept[..]].concat();
        let mut frame = self.frame.clone();
        frame[1..3].copy_from_slice(&(height as u16).to_be_bytes());
        if let [_, _, _, _, _, 1, _, sampling, _] = &mut frame[..] {
            *sampling = 0x11;
        }
        push_segment(&mut out, self.frame_marker, &frame);
        for (id, ac_table) in (0..).zip(&self.tables[1]) {
            push_segment(&mut out, HUFFMAN_TABLES, &[&[id], &DC_TABLE[..]].concat());
            if let Some(table) = ac_table {
                push_segment(&mut out, HUFFMAN_TABLES, &[&[0x10 | id], &table[..]].concat());
            }
        }
        push_segment(&mut out, RESTART_INTERVAL, &(mcus_across as u16).to_be_bytes());
        push_segment(&mut out, START_OF_SCAN, &self.scan);
        for (index, row) in rows.enumerate() {
            if index > 0 {
                out.extend([0xff, FIRST_RESTART + ((index - 1) % 8) as u8]);
            }
            out.extend(row);
        }
        out.extend([0xff, END_OF_IMAGE]);
        out
    }
}

pub(super) fn open(mut input: Input) -> Result<Rows, Cause> {
    let segments = Segments::read(&mut input)?;
    let (BASELINE_FRAME | EXTENDED_FRAME | PROGRESSIVE_FRAME, &[8, h0, h1, w0, w1, ..]) =
        (segments.frame_marker, &segments.frame[..])
    else {
        return Err("it is not an ordinary 8-bit JPEG; convert it to PNG or TIFF".into());
    };
    let header = Header::new([[w0, w1], [h0, h1]].map(|side| u16::from_be_bytes(side).into()), 3)?;
    let Some((components, [mcu_width, mcu_height])) = segments.single_scan() else {
        // The decoder holds two bytes for each coefficient as well.
        check_piece(3 * header.row_bytes() as u64 * u64::from(header.size[1]), "it is progressive")?;
        return Ok(Rows::new(header, move |decoded| decode_whole(&mut input, header, decoded)));
    };
    let mcus_across = (header.size[0] as usize).div_ceil(mcu_width);
    let scan = Scan::new(input, components, segments.restart_interval);
    let decoded = (0..(rayon::current_num_threads() / 2).clamp(1, 4)).map(|_| Decoded::default()).collect();
    let rows = VecDeque::new();
    let mut strips =
        Strips { header, segments, scan, mcus_across, mcu_height, rows, first_row: 0, next_strip: 0, decoded };
    Ok(Rows::new(header, move |decoded| strips.next(decoded)))
}

struct Strips {
    header: Header,
    segments: Segments,
    scan: Scan<Input>,
    mcus_across: usize,
    mcu_height: usize,
    /// Coded rows of MCUs, of which the first is row `first_row` of the image.
    rows: VecDeque<Vec<u8>>,
    first_row: usize,
    /// The row of MCUs at which the next strip starts.
    next_strip: usize,
    /// The strips that were decoded together.
    decoded: Vec<Decoded>,
}

impl Strips {
    /// Swaps a strip that has been read for the next.
    fn next(&mut self, finished: &mut Decoded) -> Result<(), Cause> {
        let unread = self.decoded.iter().position(|strip| !strip.unread.is_empty());
        if unread.is_none() {
            // The first strip's place has been without memory since it was handed out.
            std::mem::swap(finished, &mut self.decoded[0]);
            self.decode_more()?;
        }
        std::mem::swap(finished, &mut self.decoded[unread.unwrap_or(0)]);
        Ok(())
    }

    fn decode_more(&mut self) -> Result<(), Cause> {
        let (height, row_bytes, mcu_height) = (self.header.size[1] as usize, self.header.row_bytes(), self.mcu_height);
        let mcu_rows = height.div_ceil(mcu_height);
        // Colour at half resolution is interpolated from the rows above and below.
        let margin = usize::from(mcu_height > 8);
        let (start, end) = (self.next_strip, (self.next_strip + self.decoded.len() * STRIP_MCU_ROWS).min(mcu_rows));
        while self.first_row + margin < start {
            self.rows.pop_front();
            self.first_row += 1;
        }
        while self.first_row + self.rows.len() < (end + margin).min(mcu_rows) {
            self.rows.push_back(self.scan.next_row(self.mcus_across)?);
        }
        self.next_strip = end;
        self.decoded.par_iter_mut().zip((start..end).into_par_iter().step_by(STRIP_MCU_ROWS)).try_for_each(
            |(decoded, first)| {
                let last = (first + STRIP_MCU_ROWS).min(mcu_rows);
                let (top, bottom) = (first.saturating_sub(margin), (last + margin).min(mcu_rows));
                let pixel_rows_to = |mcu_row: usize| (mcu_row * mcu_height).min(height) - top * mcu_height;
                let rows = self.rows.range(top - self.first_row..bottom - self.first_row);
                let strip = self.segments.strip(pixel_rows_to(bottom), self.mcus_across, rows);
                jpeg_decoder(&strip).decode_into(decoded.refill(pixel_rows_to(bottom) * row_bytes)?)?;
                decoded.unread = pixel_rows_to(first) * row_bytes..pixel_rows_to(last) * row_bytes;
                Ok(())
            },
        )
    }
}

/// For a JPEG of several scans, no row of which is complete before the last.
fn decode_whole(input: &mut Input, header: Header, decoded: &mut Decoded) -> Result<(), Cause> {
    let mut bytes = Vec::new();
    input.rewind()?;
    input.read_to_end(&mut bytes)?;
    if !jpeg_is_whole(&bytes) {
        return Err("it is cut off".into());
    }
    Ok(jpeg_decoder(&bytes).decode_into(decoded.refill(header.row_bytes() * header.size[1] as usize)?)?)
}

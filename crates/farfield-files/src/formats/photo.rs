//! A photograph or map of any size, read a few rows at a time as the numbers that its bands hold.

use std::ops::Range;

use farfield_tiff::{Colors, Plane};
use image::{DynamicImage, ImageFormat};

use super::heights::png;
use super::picture::Content;
use super::tiff::{GeoTiff, read_lines, sample_type};
use super::{Format, SampleType, Taps, decode, picture};
use crate::geo::{Crs, Transform};
use crate::io::{Entry, Fault, Input, filled};

/// The most bytes of a picture whose format lets it be decoded only whole.
pub(crate) const MOST_BYTES: u64 = 2 << 30;

/// A row of a picture, or of one of its strips or tiles.
pub(crate) struct Line<'a> {
    pub(crate) row: usize,
    pub(crate) columns: Range<usize>,
    /// The bands that lie together in `values`.
    pub(crate) bands: Range<usize>,
    pub(crate) values: &'a [f64],
}

impl Line<'_> {
    /// The value of one of its bands, so many pixels from its start.
    #[inline]
    pub(crate) fn value(&self, pixel: usize, band: usize) -> f64 {
        self.values[pixel * self.bands.len() + band - self.bands.start]
    }
}

pub(crate) struct Photo {
    pub(crate) size: [usize; 2],
    pub(crate) transform: Option<Transform>,
    pub(crate) crs: Crs,
    pub(crate) sample_type: SampleType,
    pub(crate) bands: usize,
    /// The bands of red, green and blue, if the file says.
    pub(crate) colors: Option<[usize; 3]>,
    /// A TIFF's mask counts as the band after the last.
    pub(crate) alpha: Option<usize>,
    /// Whether that may be an infrared band, wrongly marked.
    pub(crate) doubts_alpha: bool,
    pub(crate) nodata: Option<f64>,
    pub(crate) palette: Option<Vec<[u8; 3]>>,
    /// Whether 0 is white.
    pub(crate) is_inverted: bool,
    pixels: Pixels,
}

enum Pixels {
    Tiff(Box<GeoTiff>, Option<Plane>),
    /// With the number of the next row.
    Png(Box<::png::Reader<Input>>, usize),
    /// Not decoded yet.
    Packed(Option<(Input, ImageFormat)>),
    Whole(DynamicImage),
}

impl Photo {
    /// Whether a file of this format is opened here.
    pub(crate) fn reads(format: Format) -> bool {
        format.heights().is_some_and(|format| format.picture.is_some())
    }

    pub(crate) fn open(entry: &Entry) -> Result<Self, Fault> {
        let mut source = entry.open()?;
        match Format::of_entry(entry)?.heights().and_then(|format| format.picture) {
            Some(ImageFormat::Tiff) => Self::tiff(source),
            Some(ImageFormat::Png) => Self::png(source),
            Some(ImageFormat::OpenExr) | None => {
                let picture = picture::read_entry(entry, Content::Color)?;
                let (size, bands) = ([picture.width(), picture.height()], picture.color().channel_count());
                Ok(Self::plain(size.map(|side| side as usize), bands.into(), 8, Pixels::Whole(picture)))
            }
            Some(format) => {
                let (size, bands) = decode::header_of(&mut source, format)?;
                check_whole(size, bands)?;
                Ok(Self::plain(size, bands, 8, Pixels::Packed(Some((source, format)))))
            }
        }
    }

    /// Grey or RGB, with or without alpha.
    fn plain(size: [usize; 2], bands: usize, bits: u8, pixels: Pixels) -> Self {
        Self {
            size,
            transform: None,
            crs: Crs::default(),
            sample_type: SampleType::Unsigned(bits),
            bands,
            colors: Some(if bands < 3 { [0; 3] } else { [0, 1, 2] }),
            alpha: bands.is_multiple_of(2).then(|| bands - 1),
            doubts_alpha: false,
            nodata: None,
            palette: None,
            is_inverted: false,
            pixels,
        }
    }

    fn png(mut source: Input) -> Result<Self, Fault> {
        png::check_end(&mut source)?;
        let reader = png::decoder(source).read_info().map_err(Fault::damaged)?;
        let (size, (color, depth)) =
            (<[u32; 2]>::from(reader.info().size()).map(|side| side as usize), reader.output_color_type());
        if reader.info().interlaced {
            check_whole(size, color.samples() * depth as usize / 8)?;
        }
        Ok(Self::plain(size, color.samples(), depth as u8, Pixels::Png(Box::new(reader), 0)))
    }

    fn tiff(source: Input) -> Result<Self, Fault> {
        let mut tiff = GeoTiff::open(source)?;
        const COLOR_MAP: u16 = 320;
        let table: Vec<u16> = tiff.file.integers(COLOR_MAP)?;
        let count = table.len() / 3;
        let palette = (0..count).map(|index| [0, 1, 2].map(|band| (table[band * count + index] >> 8) as u8));
        let palette = (count > 0).then(|| palette.collect());
        let mask = tiff.file.choose_level(&mut tiff.plane, [f64::INFINITY; 2])?;
        let GeoTiff { plane, place, .. } = &tiff;
        let called = |color: &str| {
            let says = |band, role| place.item(band, role).is_some_and(|it| it.eq_ignore_ascii_case(color));
            (0..plane.bands.min(64)).find(|&band| says(band, "colorinterp") || says(band, "description"))
        };
        let colors = match ["red", "green", "blue"].map(called) {
            [Some(red), Some(green), Some(blue)] => Some([red, green, blue]),
            _ if plane.colors == Colors::Rgb => Some([0, 1, 2]),
            _ => (plane.bands < 3).then_some([0; 3]),
        };
        Ok(Self {
            size: plane.size,
            transform: place.transform,
            crs: place.crs(),
            sample_type: sample_type(plane.sample),
            bands: plane.bands,
            colors,
            alpha: mask.as_ref().map(|_| plane.bands).or(plane.alpha),
            doubts_alpha: mask.is_none() && plane.alpha.is_some(),
            nodata: place.nodata,
            palette,
            is_inverted: plane.colors == Colors::WhiteIsZero,
            pixels: Pixels::Tiff(Box::new(tiff), mask),
        })
    }

    /// Reads should end on a multiple of this many rows, so that nothing is unpacked twice.
    pub(crate) fn block_rows(&self) -> usize {
        match &self.pixels {
            Pixels::Tiff(tiff, _) if !tiff.plane.is_plain() => tiff.plane.chunk_size[1],
            _ => 1,
        }
    }

    /// Gives `visit` lines that hold the `bands` at the `taps`, in the order of the bands. No call may want an earlier
    /// row than the one before did.
    pub(crate) fn read(&mut self, taps: &Taps, bands: &[usize], mut visit: impl FnMut(Line<'_>)) -> Result<(), Fault> {
        let (columns, count, width) = (taps.span(0), self.bands, self.size[0]);
        let depth = self.sample_type.bits() / 8;
        let mut values = Vec::new();
        let mut give = |row: usize, bytes: &[u8]| {
            let bytes = &bytes[columns.start * count * depth..columns.end * count * depth];
            values.clear();
            match depth {
                1 => values.extend(bytes.iter().map(|&byte| f64::from(byte))),
                _ => values.extend(bytes.as_chunks().0.iter().map(|&two| f64::from(u16::from_be_bytes(two)))),
            }
            visit(Line { row, columns: columns.clone(), bands: 0..count, values: &values });
        };
        match &mut self.pixels {
            Pixels::Packed(packed) => {
                let (source, format) = packed.take().ok_or_else(|| Fault::damaged("it could not be decoded"))?;
                self.pixels = Pixels::Whole(decode::picture_within(source, format, u32::MAX)?);
                return self.read(taps, bands, visit);
            }
            Pixels::Png(reader, _) if reader.info().interlaced => {
                let mut bytes = filled(reader.output_buffer_size().unwrap_or(usize::MAX), 0)?;
                reader.next_frame(&mut bytes).map_err(Fault::damaged)?;
                let rows = image::GrayImage::from_raw((width * count * depth) as u32, self.size[1] as u32, bytes);
                self.pixels = Pixels::Whole(rows.ok_or_else(|| Fault::damaged("rows are missing"))?.into());
                return self.read(taps, bands, visit);
            }
            Pixels::Whole(picture) => {
                let pitch = width * count * depth;
                taps.lines(1).iter().for_each(|&row| give(row, &picture.as_bytes()[row * pitch..][..pitch]));
            }
            Pixels::Png(reader, next) => {
                for row in *next..taps.span(1).end {
                    let line =
                        reader.next_row().map_err(Fault::damaged)?.ok_or_else(|| Fault::damaged("rows are missing"))?;
                    if !taps.within(1, row..row + 1).1.is_empty() {
                        give(row, line.data());
                    }
                    *next = row + 1;
                }
            }
            Pixels::Tiff(tiff, mask) => {
                let mut done: Vec<Range<usize>> = Vec::new();
                for &band in bands {
                    if let Some(mask) = mask.as_ref().filter(|_| band == count) {
                        let as_last = |line: Line<'_>| visit(Line { bands: count..count + 1, ..line });
                        read_lines(&mut tiff.file, mask, 0, taps, None, false, as_last)?;
                    } else if !done.iter().any(|bands| bands.contains(&band)) {
                        read_lines(&mut tiff.file, &tiff.plane, band, taps, self.nodata, false, &mut visit)?;
                        done.push(tiff.plane.bands_with(band));
                    }
                }
            }
        }
        Ok(())
    }
}

fn check_whole([width, height]: [usize; 2], pixel_bytes: usize) -> Result<(), Fault> {
    if width as u128 * height as u128 * pixel_bytes as u128 > MOST_BYTES.into() {
        let cause =
            format!("its {width} x {height} pixels must be decoded at once, and the limit is {} GiB", MOST_BYTES >> 30);
        return Err(Fault(format!("{cause}; save it as a tiled TIFF or a plain PNG")));
    }
    Ok(())
}

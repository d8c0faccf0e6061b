//! A photograph or map of any size, read a few rows at a time as the numbers that its bands hold.

use std::cell::LazyCell;
use std::ops::Range;

use image::{DynamicImage, ImageFormat};

use super::ByteOrder::Big;
use super::heights::png::PngRows;
use super::picture::Content;
use super::{Format, SampleType, Taps, decode, numbers, picture};
use crate::geo::{Crs, Transform};
use crate::io::{Entry, Fault};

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
    /// Reads should end on a multiple of this many rows, so that nothing is unpacked twice.
    pub(crate) block_rows: usize,
    pub(super) reader: Box<Reader>,
}

/// Takes what [`Photo::read`] does, and `nodata`.
type Reader = dyn FnMut(&Taps, &[usize], Option<f64>, &mut dyn FnMut(Line<'_>)) -> Result<(), Fault> + Send;

impl Photo {
    /// Whether a file of this format is opened here.
    pub(crate) fn reads(format: Format) -> bool {
        format.heights().is_some_and(|format| format.picture.is_some())
    }

    pub(crate) fn open(entry: &Entry) -> Result<Self, Fault> {
        let mut source = entry.open()?;
        let whole = |picture: &DynamicImage, row: usize, give: &mut dyn FnMut(&[u8])| {
            picture.as_bytes().chunks(picture.as_bytes().len() / picture.height() as usize).nth(row).map(give);
        };
        match Format::of_entry(entry)?.picture()? {
            #[cfg(feature = "importers")]
            Some(ImageFormat::Tiff) => super::tiff::photo(source),
            Some(ImageFormat::Png) => {
                let mut rows @ PngRows { size, channels, bits, .. } = PngRows::open(source)?;
                if rows.is_interlaced {
                    check_whole(size, channels * usize::from(bits / 8))?;
                }
                Ok(Self::plain(size, channels, bits, move |row, give| rows.row(row).map(give)))
            }
            Some(ImageFormat::OpenExr) | None => {
                let picture = picture::read_entry(entry, Content::Color)?;
                let size = [picture.width(), picture.height()].map(|side| side as usize);
                let bands = picture.color().channel_count().into();
                Ok(Self::plain(size, bands, 8, move |row, give| {
                    whole(&picture, row, give);
                    Ok(())
                }))
            }
            Some(format) => {
                let (size, bands) = decode::header_of(&mut source, format)?;
                check_whole(size, bands)?;
                let picture = LazyCell::new(move || decode::picture_within(source, format, u32::MAX));
                Ok(Self::plain(size, bands, 8, move |row, give| {
                    picture.as_ref().map(|picture| whole(picture, row, give)).map_err(Fault::clone)
                }))
            }
        }
    }

    /// Grey or RGB, with or without alpha, of which `row` gives a row's bytes to a function.
    fn plain(
        size: [usize; 2],
        bands: usize,
        bits: u8,
        mut row: impl FnMut(usize, &mut dyn FnMut(&[u8])) -> Result<(), Fault> + Send + 'static,
    ) -> Self {
        let (sample_type, pixel, mut values) = (SampleType::Unsigned(bits), bands * usize::from(bits / 8), Vec::new());
        Self {
            size,
            transform: None,
            crs: Crs::default(),
            sample_type,
            bands,
            colors: Some(if bands < 3 { [0; 3] } else { [0, 1, 2] }),
            alpha: bands.is_multiple_of(2).then(|| bands - 1),
            doubts_alpha: false,
            nodata: None,
            palette: None,
            is_inverted: false,
            block_rows: 1,
            reader: Box::new(move |taps, _, _, visit| {
                let span = taps.span(0).start * pixel..taps.span(0).end * pixel;
                for &at in taps.lines(1) {
                    row(at, &mut |bytes| numbers::decode(&bytes[span.clone()], sample_type, Big, &mut values))?;
                    visit(Line { row: at, columns: taps.span(0), bands: 0..bands, values: &values });
                }
                Ok(())
            }),
        }
    }

    /// Gives `visit` lines that hold the `bands` at the `taps`, in the order of the bands. No call may want an earlier
    /// row than the one before did.
    pub(crate) fn read(&mut self, taps: &Taps, bands: &[usize], mut visit: impl FnMut(Line<'_>)) -> Result<(), Fault> {
        (self.reader)(taps, bands, self.nodata, &mut visit)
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

//! Which bands of a photograph are its colours, and which of their numbers is white.

use crate::formats::{Line, Photo, SampleType, Taps};
use crate::io::{Fault, Notes};
use crate::mosaic::DrapeSettings;

/// The columns and rows that are looked at.
const SURVEYED: [usize; 2] = [512, 48];
/// The whites of sensors whose numbers are kept in more bits than they have.
const WHITES: [f64; 5] = [255.0, 1023.0, 4095.0, 16383.0, 65535.0];

#[derive(Debug, Clone)]
pub(super) struct Tone {
    colors: [usize; 3],
    alpha: Option<usize>,
    /// The numbers of black and white.
    range: [f64; 2],
    opaque: f64,
    nodata: Option<f64>,
    palette: Option<Vec<[u8; 3]>>,
}

impl Tone {
    /// It may read rows of `photo`.
    pub(super) fn of(photo: &mut Photo, settings: &DrapeSettings, notes: &mut Notes) -> Result<Self, Fault> {
        let count = photo.bands;
        let colors = match (settings.bands, photo.colors) {
            (Some(bands), _) if bands.iter().any(|&band| band > count) => {
                return Err(Fault(format!(
                    "`imagery_bands` is {bands:?}, but it has bands 1 to {count}; choose among those"
                )));
            }
            (Some(bands), _) => bands.map(|band| band - 1),
            (None, Some(colors)) => colors,
            (None, None) => {
                let reason = format!("the file does not say which of its {count} bands are red, green and blue");
                notes.guess("imagery_bands", "[1, 2, 3]", reason);
                [0, 1, 2]
            }
        };
        let mut alpha = photo.alpha.filter(|band| !colors.contains(band));
        let [_, full] = photo.sample_type.full_range();
        let is_exact = photo.palette.is_some() || matches!(photo.sample_type, SampleType::Unsigned(..=15));
        let needs_survey = (alpha.is_some() && photo.doubts_alpha) || (!is_exact && settings.range.is_none());
        let (brightest, alphas) = if needs_survey { survey(photo, colors, alpha)? } else { Default::default() };

        let mut opaque = if alpha == Some(count) { 1.0 } else { full };
        if alpha.is_some() && photo.doubts_alpha {
            opaque = alphas.iter().fold(if full > 1.0 { full.min(255.0) } else { full }, |most, &it| it.max(most));
            let partial = alphas.iter().filter(|&&it| it > 0.0 && it < opaque).count();
            if 2 * partial > alphas.iter().filter(|&&it| it > 0.0).count() {
                notes.warn("its last band is marked as alpha but is mostly not opaque, so it is taken for infrared and ignored");
                alpha = None;
            }
        }
        let range = settings.range.unwrap_or_else(|| {
            let is_fraction = matches!(photo.sample_type, SampleType::Float(_)) && brightest <= 2.0;
            let white = match WHITES.into_iter().find(|&white| white >= brightest) {
                _ if is_exact => full,
                _ if is_fraction => 1.0,
                white => white.unwrap_or(brightest.ceil()),
            };
            if white != full {
                notes.guess(
                    "imagery_range",
                    format!("[0, {white}]"),
                    format!("its {} samples go no higher", photo.sample_type),
                );
            }
            [0.0, white]
        });
        let range = if photo.is_inverted { [range[1], range[0]] } else { range };
        Ok(Self { colors, alpha, range, opaque, nodata: photo.nodata, palette: photo.palette.clone() })
    }

    /// Whether any picture viewer would show the same colours.
    pub(super) fn is_plain(&self, photo: &Photo) -> bool {
        let (used, [_, white]) = (if self.colors == [0; 3] { 1 } else { 3 }, photo.sample_type.full_range());
        let is_usual = matches!(photo.sample_type, SampleType::Unsigned(8 | 16)) && self.range.contains(&white);
        let has_no_other_band = photo.bands == used + usize::from(self.alpha.is_some_and(|band| band < photo.bands));
        is_usual && has_no_other_band && self.palette.is_none() && [[0; 3], [0, 1, 2]].contains(&self.colors)
    }

    /// With alpha last.
    pub(super) fn bands(&self) -> Vec<usize> {
        self.colors.into_iter().chain(self.alpha).collect()
    }

    /// Adds the bands of `line`, from its pixel `first` on, to `pixels`. These start as zeros, and take alpha last.
    pub(super) fn paint(&self, line: &Line<'_>, first: usize, pixels: &mut [[u8; 4]]) {
        let (black, scale) = (self.range[0], 255.0 / (self.range[1] - self.range[0]));
        let nodata = self.nodata.unwrap_or(f64::NAN);
        for (slot, &band) in self.colors.iter().enumerate().filter(|(_, band)| line.bands.contains(band)) {
            for (index, pixel) in pixels.iter_mut().enumerate() {
                let value = line.value(first + index, band);
                pixel[slot] = match &self.palette {
                    Some(palette) => palette.get(value as usize).map_or(0, |color| color[slot]),
                    None => ((value - black) * scale + 0.5) as u8,
                };
                // A pixel is missing only if all its bands are.
                pixel[3] |= if value == nodata || value.is_nan() { 0 } else { 255 };
            }
        }
        if let Some(band) = self.alpha.filter(|band| line.bands.contains(band)) {
            for (index, pixel) in pixels.iter_mut().enumerate() {
                pixel[3] = pixel[3].min((line.value(first + index, band) / self.opaque * 255.0 + 0.5) as u8);
            }
        }
    }
}

/// The brightest colour but for a few hot pixels, and some values of alpha.
fn survey(photo: &mut Photo, colors: [usize; 3], alpha: Option<usize>) -> Result<(f64, Vec<f64>), Fault> {
    // Each row that is looked at costs a whole row of tiles.
    let most = [SURVEYED[0], (SURVEYED[1] * 64 / photo.block_rows).clamp(4, SURVEYED[1])];
    let taps = Taps::of_lines([0, 1].map(|axis| {
        let step = photo.size[axis].div_ceil(most[axis]);
        (step / 2..photo.size[axis]).step_by(step).collect()
    }));
    let (mut values, mut alphas, nodata) = (Vec::new(), Vec::new(), photo.nodata);
    let bands: Vec<usize> = colors.into_iter().chain(alpha).collect();
    photo.read(&taps, &bands, |line| {
        for &band in bands.iter().filter(|band| line.bands.contains(band)) {
            let found = taps
                .within(0, line.columns.clone())
                .1
                .iter()
                .map(|column| line.value(column - line.columns.start, band));
            match Some(band) == alpha {
                true => alphas.extend(found),
                false => values.extend(found.filter(|&value| value.is_finite() && Some(value) != nodata)),
            }
        }
    })?;
    values.sort_by(|a, b| b.total_cmp(a));
    Ok((values.get(values.len() / 1000).copied().unwrap_or(0.0), alphas))
}

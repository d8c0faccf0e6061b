//! Heights held in a picture's pixels: as grey, in one channel, or spread over red, green and blue.

use super::{Encoding, Raster, Reading, SampleType, Taps, Unit, range_of};
use crate::io::{Fault, reserve};

/// Gathers a picture's rows as one number a pixel. 8-bit colours stay whole, since 24 bits fit a float exactly.
pub(crate) struct Pixels<'a> {
    taps: &'a Taps,
    picked: Vec<u8>,
    samples: Vec<f32>,
    channels: usize,
    bits: u8,
    chosen: Option<usize>,
    is_colorful: bool,
    /// One bit a pixel, set where alpha is zero.
    transparent: Vec<u64>,
}

impl<'a> Pixels<'a> {
    /// For pixels of 1 to 4 channels (grey, grey and alpha, RGB, RGBA), each of 8 or 16 bits.
    pub(crate) fn new(taps: &'a Taps, channels: usize, bits: u8, reading: &Reading<'_>) -> Result<Self, Fault> {
        let count = taps.size().iter().product();
        let names: &[&str] = [&["Y"][..], &["Y", "A"], &["R", "G", "B"], &["R", "G", "B", "A"]][channels - 1];
        let chosen = reading.settings.channel.as_ref().map(|wanted| {
            let index = names.iter().position(|name| name.eq_ignore_ascii_case(wanted));
            let index = index.or_else(|| wanted.parse::<usize>().ok()?.checked_sub(1).filter(|&band| band < channels));
            index.ok_or_else(|| Fault(format!("it has no channel `{wanted}`; choose from {}", names.join(", "))))
        });
        let (chosen, samples) = (chosen.transpose()?, reserve(count)?);
        Ok(Self {
            taps,
            picked: Vec::new(),
            samples,
            channels,
            bits,
            chosen,
            is_colorful: false,
            transparent: Vec::new(),
        })
    }

    /// Takes what is wanted of a row, whose 16-bit channels are big-endian. Rows must come in order.
    pub(crate) fn add_row(&mut self, row: usize, bytes: &[u8]) {
        let (pixel, columns, span) =
            (self.channels * usize::from(self.bits / 8), self.taps.lines(0), self.taps.span(0));
        if self.taps.index_of(1, row).is_none() {
            return;
        }
        if columns.len() == span.len() {
            return self.extend(&bytes[span.start * pixel..span.end * pixel]);
        }
        let mut picked = std::mem::take(&mut self.picked);
        picked.clear();
        picked.extend(columns.iter().flat_map(|column| &bytes[column * pixel..][..pixel]));
        self.extend(&picked);
        self.picked = picked;
    }

    fn extend(&mut self, bytes: &[u8]) {
        let is_wide = self.bits == 16;
        if self.channels == 1 {
            match is_wide {
                true => self.samples.extend(bytes.as_chunks().0.iter().map(|&two| f32::from(u16::from_be_bytes(two)))),
                false => self.samples.extend(bytes.iter().map(|&byte| f32::from(byte))),
            }
            return;
        }
        for pixel in bytes.chunks_exact(self.channels << usize::from(is_wide)) {
            let value = |channel: usize| match is_wide {
                true => f32::from(u16::from_be_bytes([pixel[2 * channel], pixel[2 * channel + 1]])),
                false => f32::from(pixel[channel]),
            };
            if self.chosen.is_none() && self.channels.is_multiple_of(2) && value(self.channels - 1) == 0.0 {
                self.transparent.resize(self.samples.len() / 64 + 1, 0);
                self.transparent[self.samples.len() / 64] |= 1 << (self.samples.len() % 64);
            }
            let sample = match self.chosen {
                Some(channel) => value(channel),
                None if self.channels == 2 => value(0),
                None if is_wide => {
                    let color = [0, 1, 2].map(value);
                    self.is_colorful |= spread(color) > 257.0 * GREY_TOLERANCE;
                    brightness(color)
                }
                None => value(0) * 65536.0 + value(1) * 256.0 + value(2),
            };
            self.samples.push(sample);
        }
    }

    pub(crate) fn finish(mut self, format: &str, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
        // An alpha that is zero everywhere is unused, not a mask.
        if self.transparent.iter().map(|word| word.count_ones() as usize).sum::<usize>() < self.samples.len() {
            for (samples, word) in self.samples.chunks_mut(64).zip(&self.transparent) {
                samples.iter_mut().enumerate().filter(|(bit, _)| word >> bit & 1 == 1).for_each(|(_, s)| *s = f32::NAN);
            }
        }
        let mut raster = Raster::new(format, self.taps.size(), self.samples, SampleType::Unsigned(self.bits));
        if self.channels >= 3 && self.bits == 8 && self.chosen.is_none() {
            decode_colors(&mut raster, format, reading);
        } else if self.is_colorful {
            reading.notes.warn(COLOR_WARNING);
        }
        Ok(self.taps.blend(raster, reading))
    }
}

/// Lossy compression leaves this much colour in a grey picture.
const GREY_TOLERANCE: f32 = 4.0;
pub(crate) const COLOR_WARNING: &str = "it is a colour picture in no known height encoding, so its brightness is used as height; \
    if it is a heightmap, set `channel`, or `encoding` to \"terrarium\", \"terrain-rgb\" or \"gsi\"";
/// Where the GSI encoding has no data. Above it are the heights below 0.
const GSI_VOID: f32 = 8_388_608.0;

/// Whether its heights were decoded from colours.
pub(crate) fn is_encoded(raster: &Raster) -> bool {
    ["Terrarium", "Terrain-RGB", "GSI"].iter().any(|name| raster.format.ends_with(name))
}

fn spread(color: [f32; 3]) -> f32 {
    let [low, high] = range_of(&color);
    high - low
}

fn brightness([r, g, b]: [f32; 3]) -> f32 {
    g + 0.2126 * (r - g) + 0.0722 * (b - g)
}

fn unpack(sample: f32) -> [f32; 3] {
    let [_, r, g, b] = (sample as u32).to_be_bytes();
    [r, g, b].map(f32::from)
}

/// Turns samples of 24 bits of colour into heights or grey.
pub(crate) fn decode_colors(raster: &mut Raster, format: &str, reading: &mut Reading<'_>) {
    let widest = raster.samples.iter().map(|&sample| spread(unpack(sample))).fold(0.0, f32::max);
    if reading.settings.height_scale.is_some() && reading.settings.encoding.is_none() && widest > GREY_TOLERANCE {
        // The scale and offset are the encoding.
        (raster.unit, raster.format) = (Unit::Unstated(SampleType::RGB), format!("{format}, 24 bits in RGB"));
        return;
    }
    let encoding = reading.settings.encoding.or_else(|| {
        let (name, encoding) = recognise(raster).filter(|_| widest > 0.0)?;
        reading.notes.guess_text("encoding", name, "the colours decode to smooth ground at earthly heights");
        Some(encoding)
    });
    let (name, scale, offset) = match encoding {
        Some(Encoding::Terrarium) => ("Terrarium", 1.0 / 256.0, -32768.0),
        Some(Encoding::TerrainRgb) => ("Terrain-RGB", 0.1, -10000.0),
        Some(Encoding::Gsi) => ("GSI", 0.01, 0.0),
        _ => {
            let is_red = widest > 0.0 && raster.samples.iter().all(|&sample| unpack(sample)[1..] == [0.0; 2]);
            if is_red {
                reading.notes.guess_text("channel", "R", "green and blue are empty");
            } else if widest > GREY_TOLERANCE {
                reading.notes.warn(COLOR_WARNING);
            }
            for sample in raster.samples.iter_mut().filter(|sample| !sample.is_nan()) {
                *sample = if is_red { unpack(*sample)[0] } else { brightness(unpack(*sample)) };
            }
            return;
        }
    };
    for sample in &mut raster.samples {
        let code = match encoding {
            Some(Encoding::Gsi) => signed_gsi(*sample),
            // The others leave black where they have no data.
            _ if *sample == 0.0 => f32::NAN,
            _ => *sample,
        };
        *sample = (offset + f64::from(code) * scale) as f32;
    }
    (raster.unit, raster.format) = (Unit::METRES, format!("{format}, {name}"));
}

fn signed_gsi(code: f32) -> f32 {
    if code == GSI_VOID {
        f32::NAN
    } else if code > GSI_VOID {
        code - 2.0 * GSI_VOID
    } else {
        code
    }
}

/// Whether the colours are centimetres that Japan has, with the marks for sea or depths that only GSI's tiles have.
///
/// A tile with neither, and all between 1,000 and 1,900 m, is just as good as Terrain-RGB, which is far more common.
fn is_gsi(raster: &Raster) -> bool {
    let codes: Vec<f32> = raster.samples.iter().take(1 << 22).map(|&code| signed_gsi(code)).collect();
    let [low, high] = range_of(&codes);
    let steps =
        codes.chunks(raster.size[0]).flat_map(|row| row.windows(2)).map(|pair| f64::from(pair[1] - pair[0]).abs());
    let (sum, count) =
        steps.filter(|step| !step.is_nan()).fold((0.0, 0.0), |(sum, count), step| (sum + step, count + 1.0));
    // Centimetres leave blue looking like noise, which it is in no picture.
    let blues = raster.samples.iter().take(1 << 22).fold([false; 256], |mut seen, &code| {
        seen[code as usize % 256] = true;
        seen
    });
    let is_marked = raster.samples.iter().any(|&code| code >= GSI_VOID);
    let is_japan = low > -20_000.0 && low < high && high < 400_000.0 && sum / count < 5000.0;
    is_japan && blues.iter().filter(|&&seen| seen).count() > 16 && (is_marked || high > 190_000.0)
}

fn recognise(raster: &Raster) -> Option<(&'static str, Encoding)> {
    if is_gsi(raster) {
        return Some(("gsi", Encoding::Gsi));
    }
    let is_data = |sample: f32| sample > 0.0;
    let data = raster.samples.iter().copied().filter(|&sample| is_data(sample));
    let [low, high] = data.fold([f32::MAX, 0.0], |[low, high], sample| [low.min(sample), high.max(sample)]);
    // Where red changes in an encoded height, green wraps round. In a picture it goes on as it was, or is noise.
    let (mut pairs, mut steps, mut carries, mut unwrapped) = (0.0, 0.0, 0, 0);
    let across = raster.samples.chunks(raster.size[0]).flat_map(|row| row.iter().zip(&row[1..]));
    let down = raster.samples.iter().zip(&raster.samples[raster.size[0].min(raster.samples.len())..]);
    for (&a, &b) in across.chain(down).filter(|(a, b)| is_data(**a) && is_data(**b)) {
        pairs += 1.0;
        steps += f64::from((a - b).abs());
        let (a, b) = (unpack(a), unpack(b));
        carries += usize::from(a[0] != b[0]);
        unwrapped += usize::from(a[0] != b[0] && (a[1] - b[1]).abs() < 8.0);
    }
    if unwrapped * 3 > carries {
        return None;
    }
    let fits = |scale: f32, offset: f32| {
        let [low, high] = [low, high].map(|sample| offset + sample * scale);
        low >= -11_500.0 && (-6000.0..=9000.0).contains(&high) && steps / pairs * f64::from(scale) < 250.0
    };
    let terrarium = fits(1.0 / 256.0, -32768.0).then_some(("terrarium", Encoding::Terrarium));
    // With no red at all it is more likely a green and blue picture than a sea floor.
    terrarium.or((high >= 65536.0 && fits(0.1, -10000.0)).then_some(("terrain-rgb", Encoding::TerrainRgb)))
}

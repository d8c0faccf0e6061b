//! Bare samples with no header. The length gives the possible layouts, and the right one makes the smoothest ground.

use std::io::{Read, Seek, SeekFrom};

use super::rows::Rows;
use crate::formats::{
    ByteOrder, Gather, LazyRaster, Meaning, Picks, Raster, Reading, SampleType, Taps, Unit, check_sides, color, numbers,
};
use crate::io::{Fault, Input};

/// One way to read the bytes.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Layout {
    size: [usize; 2],
    sample_type: SampleType,
    order: ByteOrder,
}

/// How some rows look in one layout.
#[derive(Debug, Clone, Copy)]
struct Trial {
    layout: Layout,
    /// Mean curvature over `spread`: near 0 for terrain, and above 1 for noise.
    roughness: f64,
    /// The mean distance from the mean, as a share of the type's range.
    spread: f64,
}

const TRIAL_BANDS: usize = 48;
/// Fewer bands are read of very wide files.
const TRIAL_SAMPLES: usize = 1 << 20;
const SIGNED: SampleType = SampleType::Signed(16);
const UNSIGNED: SampleType = SampleType::Unsigned(16);

pub(crate) fn open(mut source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let (settings, name) = (reading.settings, reading.name().to_ascii_lowercase());
    let length = usize::try_from(source.seek(SeekFrom::End(0))?).unwrap_or(usize::MAX);
    let types = match (settings.sample_type, name.rsplit('.').next()) {
        (Some(given), _) => vec![given],
        (_, Some("r8")) => vec![SampleType::Unsigned(8)],
        (_, Some("r16")) => vec![UNSIGNED],
        (_, Some("r32" | "f32")) => vec![SampleType::Float(32)],
        (_, Some("f16")) => vec![SampleType::Float(16)],
        _ => vec![UNSIGNED, SampleType::Float(32), SampleType::Unsigned(8), SampleType::RGB],
    };
    let orders = settings.byte_order.map_or(vec![ByteOrder::Little, ByteOrder::Big], |given| vec![given]);
    // Signed samples are metres, and those need no range.
    let may_be_signed = settings.sample_type.is_none() && settings.height_range.is_none();
    let mut best_of = |sizes: &dyn Fn(usize) -> Vec<[usize; 2]>| {
        let mut trials = Vec::new();
        for &sample_type in types.iter().filter(|kind| length.is_multiple_of(kind.bits() / 8)) {
            for size in sizes(length / (sample_type.bits() / 8))
                .into_iter()
                .filter(|&size| size[0].min(size[1]) > 1 && check_sides(size).is_ok())
            {
                for &order in if sample_type == SampleType::RGB { &[ByteOrder::Big][..] } else { &orders } {
                    let layout = Layout { size, sample_type, order };
                    if types.len() == 1 || sample_type != SampleType::RGB || is_grey(&mut source, layout)? {
                        trials.push(try_layout(&mut source, layout, may_be_signed)?);
                    }
                }
            }
        }
        Ok::<_, Fault>(trials.into_iter().reduce(|best, next| if next.beats(&best) { next } else { best }))
    };

    let fitting = |size: [usize; 2]| {
        move |count: usize| Vec::from_iter((size[0].checked_mul(size[1]) == Some(count)).then_some(size))
    };
    let named = size_in_name(&name).map(|size| best_of(&fitting(size))).transpose()?.flatten();
    let (best, size_reason) = match (settings.samples, named) {
        (Some(size), _) => {
            check_sides(size)?;
            (best_of(&fitting(size))?.ok_or_else(|| wrong_length(length, size, &types))?, None)
        }
        (None, Some(named)) => (named, Some("the file's name says so")),
        (None, None) => match (best_of(&|count| fitting([count.isqrt(); 2])(count))?, best_of(&oblong_sizes)?) {
            // An oblong can have as many samples as a square, but read as one it makes no sense.
            (Some(square), oblong)
                if square.roughness < 0.5 || oblong.is_none_or(|o| o.roughness * 4.0 > square.roughness) =>
            {
                (square, Some("the file's length is that of a square"))
            }
            (_, oblong) => return Err(unsettled(length, oblong)),
        },
    };

    let Layout { size, sample_type, order } = best.layout;
    let notes = &mut reading.notes;
    if let Some(reason) = size_reason {
        notes.guess("samples", format!("{size:?}"), reason);
    }
    if types != [sample_type] {
        notes.guess_text("sample_type", sample_type.name(), "it fits the file's length and gives the smoothest ground");
    }
    let has_order = sample_type.bits() > 8 && sample_type != SampleType::RGB;
    if orders.len() > 1 && has_order {
        notes.guess_text("byte_order", order.name(), "it gives the smoothest ground");
    }
    if best.roughness > 1.5 {
        notes.warn("it looks like noise; if it is not cut off, check `samples`, `sample_type` and `byte_order`");
    }
    let ending = if has_order { format!(", {}-endian", order.name()) } else { String::new() };
    let format = format!("RAW, {sample_type}{ending}");
    Ok(LazyRaster::new(size, move |picks, reading| best.layout.read(source, format, picks, reading)))
}

/// Whether the first and the middle row hold runs of three equal bytes, and more than one value.
fn is_grey(source: &mut Input, layout: Layout) -> Result<bool, Fault> {
    let mut bytes = Vec::new();
    for row in [0, layout.size[1] / 2] {
        source.seek(SeekFrom::Start((row * layout.row_bytes()) as u64))?;
        source.take(layout.row_bytes() as u64).read_to_end(&mut bytes)?;
    }
    Ok(bytes.as_chunks().0.iter().all(|&[r, g, b]| r == g && g == b) && bytes.iter().any(|&byte| byte != bytes[0]))
}

impl Layout {
    fn row_bytes(&self) -> usize {
        self.size[0] * self.sample_type.bits() / 8
    }

    fn read(&self, mut file: Input, format: String, picks: Picks, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
        let taps = Taps::new(self.size, picks);
        let mut gather = Gather::new(&taps, Meaning::of(self.sample_type), reading)?;
        Rows::packed(self.size, self.sample_type, self.order).read(&mut file, &taps, &mut gather, reading)?;
        let mut raster = gather.into_raster(format);
        if self.sample_type == SampleType::RGB {
            let bytes = SampleType::Unsigned(8);
            (raster.format, raster.unit) = (format!("RAW, RGB, {bytes}"), Unit::Unstated(bytes));
            color::decode_colors(&mut raster, "RAW", reading);
        }
        Ok(taps.blend(raster, reading))
    }
}

impl Trial {
    fn beats(&self, other: &Self) -> bool {
        // Swapping the bytes of multiples of 256 leaves them just as smooth, but nearly flat.
        let is_tie = (self.roughness - other.roughness).abs() < 1e-9;
        let is_alike = self.layout.sample_type == other.layout.sample_type;
        if is_tie { is_alike && self.spread > other.spread } else { self.roughness < other.roughness }
    }
}

/// Reads a few bands of three rows. If `may_be_signed`, 16-bit samples that look like metres below 0 are read so.
fn try_layout(source: &mut (impl Read + Seek), layout: Layout, may_be_signed: bool) -> Result<Trial, Fault> {
    let rows = layout.size[1].min(3);
    let starts = layout.size[1] - rows + 1;
    let mut bytes = Vec::new();
    let bands = (TRIAL_SAMPLES / (rows * layout.size[0])).clamp(1, TRIAL_BANDS);
    for start in (0..starts).step_by(starts.div_ceil(bands)) {
        source.seek(SeekFrom::Start((start * layout.row_bytes()) as u64))?;
        source.take((rows * layout.row_bytes()) as u64).read_to_end(&mut bytes)?;
    }
    let mut values = Vec::new();
    numbers::decode(&bytes, layout.sample_type, layout.order, &mut values);
    let trial = measure(layout, &mut values, rows);
    if layout.sample_type != UNSIGNED || !may_be_signed {
        return Ok(trial);
    }
    numbers::decode(&bytes, SIGNED, layout.order, &mut values);
    let voids = values.iter().filter(|&&value| value == -32768.0).count();
    let is_metres =
        voids * 2 < values.len() && values.iter().all(|&v| v == -32768.0 || (-11_000.0..9000.0).contains(&v));
    let signed = measure(Layout { sample_type: SIGNED, ..layout }, &mut values, rows);
    Ok(if is_metres && signed.roughness * 2.0 < trial.roughness { signed } else { trial })
}

fn measure(layout: Layout, values: &mut [f64], rows: usize) -> Trial {
    let mut absurd = 0;
    for value in values.iter_mut() {
        // Floats with their bytes swapped are mostly vast or minute.
        let is_float = matches!(layout.sample_type, SampleType::Float(_));
        let is_absurd = is_float && *value != 0.0 && !(1e-20..1e6).contains(&value.abs());
        absurd += usize::from(is_absurd && *value > -1e38);
        if is_absurd || *value == -32768.0 || *value == -9999.0 {
            *value = f64::NAN;
        }
    }
    let mean_of = |values: &mut dyn Iterator<Item = f64>| {
        let (sum, count) =
            values.filter(|value| !value.is_nan()).fold((0.0, 0), |(sum, count), v| (sum + v, count + 1));
        sum / f64::from(count.max(1))
    };
    let mean = mean_of(&mut values.iter().copied());
    let spread = mean_of(&mut values.iter().map(|value| (value - mean).abs()));
    let width = layout.size[0];
    let bend = |a: f64, b: f64, c: f64| (a - 2.0 * b + c).abs();
    let across = mean_of(&mut values.chunks(width).flat_map(|row| row.windows(3).map(|v| bend(v[0], v[1], v[2]))));
    let bands = values.chunks_exact(3 * width).filter(|_| rows == 3);
    let down = mean_of(&mut bands.flat_map(|v| (0..width).map(|x| bend(v[x], v[x + width], v[x + 2 * width]))));
    let smoothness = if spread > mean.abs() * 1e-9 { (across + down) / 2.0 / spread } else { 0.0 };
    let [least, most] = layout.sample_type.full_range();
    Trial {
        layout,
        roughness: smoothness + 10.0 * absurd as f64 / values.len() as f64,
        spread: spread / (most - least),
    }
}

/// The likely oblongs of `count` samples: those with a side of a power of two or one more, and simple proportions.
fn oblong_sizes(count: usize) -> Vec<[usize; 2]> {
    let powers = (3..=16).flat_map(|power| [1 << power, (1 << power) + 1]);
    let sides = powers.chain([2, 3, 4].map(|ratio| (count / ratio).isqrt())).filter(|&side| side > 2);
    let sizes =
        sides.filter(|&side| count.is_multiple_of(side)).flat_map(|side| [[side, count / side], [count / side, side]]);
    let mut sizes: Vec<_> = sizes.filter(|&[a, b]| a != b && a.max(b) <= 8 * a.min(b)).collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

/// The size in a name such as `island_2049x1025.r16`.
fn size_in_name(name: &str) -> Option<[usize; 2]> {
    name.split(|letter: char| !letter.is_ascii_digit() && letter != 'x').find_map(|word| {
        let (width, height) = word.trim_matches('x').split_once('x')?;
        Some([width.parse().ok()?, height.parse().ok()?])
    })
}

fn unsettled(length: usize, likely: Option<Trial>) -> Fault {
    let cause = format!("its {length} bytes do not make a square heightmap, and a RAW file does not give its shape");
    Fault(match likely.filter(|trial| trial.roughness < 0.5).map(|trial| trial.layout) {
        Some(Layout { size, sample_type, .. }) => format!(
            "{cause}; it looks like `samples = {size:?}` with `sample_type = \"{}\"`, so set those",
            sample_type.name()
        ),
        None => format!("{cause}; if it is not cut off, set `samples = [width, height]`, and `sample_type` if need be"),
    })
}

fn wrong_length(length: usize, [width, height]: [usize; 2], types: &[SampleType]) -> Fault {
    let lengths: Vec<_> =
        types.iter().map(|kind| format!("{} as {}", width * height * kind.bits() / 8, kind.name())).collect();
    Fault(format!(
        "it has {length} bytes, but {width} x {height} samples take {}; \
         if it is not cut off, correct `samples` or `sample_type`",
        lengths.join(", or ")
    ))
}

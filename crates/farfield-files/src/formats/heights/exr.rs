//! OpenEXR heightmaps.

use exr::meta::attribute::SampleType as ExrType;

use crate::formats::exr::Exr;
use crate::formats::{Gather, LazyRaster, Meaning, Picks, Raster, Reading, SampleType, Taps, range_of};
use crate::io::{Fault, Input};

const LIKELY_CHANNELS: [&str; 6] = ["height", "Y", "R", "Z", "G", "B"];

pub(crate) fn open(mut source: Input, _: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let size = Exr::open(&mut source)?.size();
    Ok(LazyRaster::new(size, |picks, reading| read(source, picks, reading)))
}

fn read(mut source: Input, picks: Picks, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let file = Exr::open(&mut source)?;
    let names = file.channel_names();
    if let Some(wanted) = &reading.settings.channel {
        let missing = || Fault(format!("it has no channel `{wanted}`; choose from {}", names.join(", ")));
        let channel = file.channel(wanted).ok_or_else(missing)?;
        return read_channel(&mut source, channel, picks, reading);
    }
    let mut candidates: Vec<usize> = LIKELY_CHANNELS.iter().filter_map(|name| file.channel(name)).collect();
    let others: Vec<usize> = (0..names.len()).filter(|channel| !candidates.contains(channel)).take(4).collect();
    candidates.extend(others);
    let is_a_choice = names.iter().filter(|name| *name != "A").count() > 1;
    let first = *candidates.first().ok_or_else(|| Fault::damaged("it has no channels"))?;

    // Exporters fill the channels that they do not use with a constant. If all are constant, the ground is level.
    let mut read = |channel| read_channel(&mut source, channel, picks, reading);
    let (mut channel, mut found) = (first, None);
    for &candidate in &candidates {
        let raster = read(candidate)?;
        let [low, high] = range_of(&raster.samples);
        if low < high || candidates.len() == 1 {
            (channel, found) = (candidate, Some(raster));
            break;
        }
    }
    let raster = found.map_or_else(|| read(first), Ok)?;
    if is_a_choice || channel != first {
        reading.notes.guess_text("channel", &names[channel], format!("the file has {}", names.join(", ")));
    }
    Ok(raster)
}

fn read_channel(source: &mut Input, channel: usize, picks: Picks, reading: &Reading<'_>) -> Result<Raster, Fault> {
    let file = Exr::open(source)?;
    let size = file.size();
    let sample_type = match file.sample_type(channel) {
        ExrType::F16 => SampleType::Float(16),
        ExrType::F32 => SampleType::Float(32),
        ExrType::U32 => SampleType::Unsigned(32),
    };
    let taps = Taps::new(size, picks);
    let mut gather = Gather::new(&taps, Meaning::of(sample_type), reading)?;
    file.read(&[channel], |_, start, values| {
        gather.add(start / size[0], start % size[0], values.len(), |index| values[index].into());
        if start.is_multiple_of(256 * size[0]) {
            reading.report(start / size[0], size[1]);
        }
    })?;
    Ok(taps.blend(gather.into_raster(format!("OpenEXR, {sample_type}")), reading))
}

//! Reads a heightmap of any format, by itself or from an archive.

use std::io::Cursor;
use std::path::Path;

use super::format::HEIGHT_FORMATS;
use super::heights::{self, HeightSettings, Heightmap, Notes, Raster, Reading, raw};
use super::{Fault, Format, Input, LoadError, Progress, archive};

pub(crate) fn read(path: &Path, settings: &HeightSettings, progress: Progress<'_>) -> Result<Heightmap, LoadError> {
    let (format, source) = (Format::of_file(path)?, super::input(super::open(path)?.0));
    let mut reading = Reading { name: super::file_name(path), settings, notes: Notes::default(), progress };
    reading.report(0, 1);
    if Format::of_name(&reading.name).is_some_and(|named| named != format) && format.heights().is_some() {
        reading.notes.warn(format!("it is {}, whatever its name says", format.description()));
    }
    let raster = match format {
        Format::Gzip | Format::Zip => archive::unpack(source, format, &reading.name).and_then(|(name, bytes)| {
            let format = Format::of(&bytes[..bytes.len().min(Format::HEAD)], &name);
            reading.name = name;
            let raster = decode(super::input(Cursor::new(bytes)), format, &mut reading);
            raster.map_err(|Fault(cause)| Fault(format!("{} in this archive: {cause}", reading.name.escape_debug())))
        }),
        _ => decode(source, format, &mut reading),
    };
    raster.and_then(|raster| heights::interpret(raster, reading)).map_err(|fault| fault.in_file(path))
}

fn decode(source: Input, format: Format, reading: &mut Reading<'_>) -> Result<Raster, Fault> {
    let has_layout = reading.settings.samples.is_some() || reading.settings.sample_type.is_some();
    let as_raw = (has_layout && matches!(format, Format::Text | Format::Unknown)).then_some(&raw::FORMAT);
    let Some(format) = format.heights().or(as_raw) else {
        let mut names: Vec<&str> = HEIGHT_FORMATS.iter().filter_map(|format| format.recommended_as).collect();
        let (last, others) = (names.pop().unwrap_or_default(), names.join(", "));
        let or_else = if format == Format::Unknown { ", or for bare samples set `sample_type`" } else { "" };
        return Err(Fault(format!("it is {}; give a {others} or {last} heightmap{or_else}", format.description())));
    };
    if !format.is_bare && (has_layout || reading.settings.byte_order.is_some()) {
        reading.notes.warn("`samples`, `sample_type` and `byte_order` are ignored, because the file gives its own");
    }
    (format.read)(source, reading)
}

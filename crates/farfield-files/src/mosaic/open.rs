//! Opens one file as a grid, whatever its format, with what its side files say.

use super::tiles;
use crate::formats::known::HeightFormat;
use crate::formats::{Format, LazyRaster, Reading, Unit, has_header, known, unpack};
use crate::geo::{Crs, SideFiles};
use crate::io::{Fault, imported};

/// Opens `reading.entry`.
pub(crate) fn grid(reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let entry = reading.entry.clone();
    let format = Format::of_entry(&entry)?;
    if let Format::Archive(kind) = format {
        return tiles::in_archive(unpack(&entry, kind)?, format, reading);
    }
    // Text formats share their endings.
    let is_binary = |format: Format| format.heights().is_none_or(|format| format.text_signature.is_none());
    let named = Format::of_name(&entry.name());
    if format.heights().is_some()
        && named.is_some_and(|named| named != format && (is_binary(named) || is_binary(format)))
    {
        reading.notes.warn(format!("it is {}, whatever its name says", format.description()));
    }
    let settings = reading.settings;
    let has_layout = settings.samples.is_some() || settings.sample_type.is_some();
    let format = reader_for(format, has_layout, reading)?;
    if !format.is_bare && (has_layout || settings.byte_order.is_some()) {
        reading.notes.warn("`samples`, `sample_type` and `byte_order` are ignored, because the file gives its own");
    }
    let grid = match format.open {
        Some(open) => open(entry.open()?, reading)?,
        None => imported!(format.description, super::vrt::open(reading))?,
    };

    let own = settings.crs.clone().filter(Crs::is_stated).unwrap_or(grid.crs.clone());
    let SideFiles { transform, crs, nodata } = SideFiles::read(&entry, grid.transform, own, &mut reading.notes)?;
    let crs = settings.crs.clone().unwrap_or(crs);
    let (nodata, height_unit) = (nodata.filter(|_| settings.nodata.is_none()), crs.height_unit);
    let completed = grid.then(move |raster, _| {
        raster.rescale(nodata, None);
        if let (Unit::Unstated(_), Some(metres)) = (raster.unit, height_unit) {
            raster.unit = Unit::Stated(metres);
        }
    });
    Ok(completed.located(transform, crs))
}

fn reader_for(format: Format, has_layout: bool, reading: &Reading<'_>) -> Result<&'static HeightFormat, Fault> {
    let is_for_gdal = format == Format::Heights(&known::CONVERTED);
    let is_open = is_for_gdal || format == Format::Unknown || format == Format::Heights(&known::RAW);
    // With a layout, any file is bare samples unless its content, or a name such as .hgt or .png, says otherwise.
    let named = Format::of_name(&reading.name()).and_then(Format::heights);
    let is_plainly_named = named.is_none_or(|named| named.text_signature.is_some());
    let is_unclaimed = format.heights().is_none() || format == Format::Heights(&known::TABLE);
    let is_known_otherwise = matches!(format, Format::Other(_)) && named.is_none();
    let may_be_bare = is_open
        || format == Format::Heights(&known::HEADED)
        || (is_plainly_named && is_unclaimed && !is_known_otherwise);
    match format.heights() {
        _ if has_layout && may_be_bare => Ok(&known::RAW),
        _ if is_open && has_header(&reading.entry) => Ok(&known::HEADED),
        Some(format) => Ok(format),
        None if format == Format::Unknown => Ok(&known::CONVERTED),
        None => {
            let mut names: Vec<&str> = known::ALL.iter().filter_map(|format| format.recommended_as).collect();
            let (last, others) = (names.pop().unwrap_or_default(), names.join(", "));
            Err(Fault(format!("it is {}; give a {others} or {last} heightmap", format.description())))
        }
    }
}

//! Heights in a format that GDAL converts. It is asked only for the part that is wanted.

use crate::formats::gdal::Dataset;
use crate::formats::{Format, HeightSettings, LazyRaster, Reading, Taps, check_sides, tiff};
use crate::io::{Fault, Input};

pub(crate) fn open(_: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let is_netcdf = reading.entry.extension().starts_with("nc");
    let variable = reading.settings.channel.as_deref().filter(|name| is_netcdf && name.parse::<usize>().is_err());
    let dataset =
        Dataset::open(&reading.entry, variable).map_err(|Fault(cause)| match Format::of_name(&reading.name()) {
            Some(_) => Fault(cause),
            None => Fault(format!("{cause}; for bare samples, set `sample_type`")),
        })?;
    let (size, transform, crs, has_variable) =
        (dataset.size, dataset.transform, dataset.crs.clone(), variable.is_some());
    check_sides(size)?;
    let grid = LazyRaster::new(size, move |picks, reading| {
        let taps = Taps::new(size, picks);
        let (window, part) = ([0, 1].map(|axis| taps.span(axis)), taps.size());
        // Thinned only where that saves much, as GDAL's samples then lie a little off the wanted places.
        let part = [0, 1].map(|axis| window[axis].len().min(4 * part[axis]));
        let file = dataset.convert(&window, part)?;
        let scale = |axis: usize| part[axis] as f64 / window[axis].len() as f64;
        let picks = [0, 1].map(|axis| picks[axis].in_other(window[axis].start as f64, scale(axis)));

        let channel = reading.settings.channel.clone().filter(|_| !has_variable);
        let settings = HeightSettings { channel, ..reading.settings.clone() };
        let mut inner = reading.of_part(file.clone(), &settings);
        let mut raster = tiff::open(file.open()?, &mut inner)?.read(picks, &mut inner)?;
        reading.notes.absorb(inner.notes);
        let samples = raster.format.split_once(", ").map_or("", |(_, samples)| samples);
        raster.format = format!("converted by GDAL, {samples}");
        Ok(raster)
    });
    Ok(grid.located(transform, crs))
}

//! Bare samples with a `.hdr` file beside them: Esri's BIL, BIP, BSQ and FLT, and ENVI's.

use super::header::Header;
use super::rows::Rows;
use crate::formats::{ByteOrder, LazyRaster, Meaning, Reading, SampleType};
use crate::geo::{Crs, Transform, Units, unit_named};
use crate::io::{Entry, Fault, Input, file_name, length_of, numerals};

const MOST_BANDS: usize = 1024;

/// Radiance pictures end in `.hdr` too.
pub(crate) fn has_header(entry: &Entry) -> bool {
    let text = entry.side_file("hdr").and_then(|file| file.text().ok());
    text.is_some_and(|text| Header::parse(&text).text(&["ncols", "samples"]).is_some())
}

pub(crate) fn open(mut source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let file = reading.entry.side_file("hdr").ok_or_else(|| {
        let wanted = reading.entry.path().with_extension("hdr");
        let wanted = file_name(&wanted);
        Fault(format!("its header is missing; put {wanted} beside it, or set `samples` and `sample_type`"))
    })?;
    let length = length_of(&mut source)?;
    let described = file.text().and_then(|text| describe(&Header::parse(&text), length, reading));
    let (rows, meaning, transform, crs) = described.map_err(|fault| fault.within(&file.name()))?;
    rows.check_length(length)?;
    let kind = Some(reading.entry.extension().to_uppercase()).filter(|kind| ["FLT", "BIP", "BSQ"].contains(&&**kind));
    let format = format!("{}, {}", kind.as_deref().unwrap_or("BIL"), rows.sample_type);
    Ok(rows.open(source, format, meaning).located(transform, crs))
}

fn describe(
    header: &Header,
    length: u64,
    reading: &mut Reading<'_>,
) -> Result<(Rows, Meaning, Option<Transform>, Crs), Fault> {
    let (size @ [width, height], extension) = (header.size()?, reading.entry.extension());
    let bands = header.count(&["nbands", "bands"])?.unwrap_or(1);
    if !(1..=MOST_BANDS).contains(&bands) {
        return Err(Fault(format!("it gives {bands} bands, but the limit is 1 to {MOST_BANDS}; correct it")));
    }
    let band = reading.band_among(bands)? as u64;
    let start = header.count(&["skipbytes", "header offset"])?.unwrap_or(0) as u64;
    let fitting_bits = 8 * (length.saturating_sub(start) / (width * height * bands) as u64).min(8) as usize;
    let sample_type = sample_type(header, &extension, fitting_bits)?;
    let order = match header.word(&["byteorder", "byte order"]) {
        Some(word) if word.starts_with(['m', 'b', '1']) => ByteOrder::Big,
        _ => ByteOrder::Little,
    };

    let packed = Rows::packed(size, sample_type, order);
    let given = |key| Ok::<_, Fault>(header.count(&[key])?.map(|bytes| (bytes as u64).min(1 << 40)));
    let band_row = given("bandrowbytes")?.unwrap_or(0).max(packed.pitch);
    let whole_row = |least: u64| Ok::<_, Fault>(given("totalrowbytes")?.unwrap_or(0).max(least * bands as u64));
    let (offset, pitch, stride) = match header.word(&["layout", "interleave"]).unwrap_or(extension).as_str() {
        "bip" => (band * sample_type.bits() as u64 / 8, whole_row(packed.pitch)?, bands),
        "bsq" => {
            let whole_band = band_row.saturating_mul(height as u64).saturating_add(given("bandgapbytes")?.unwrap_or(0));
            (band.saturating_mul(whole_band), band_row, 1)
        }
        _ => (band * band_row, whole_row(band_row)?, 1),
    };
    let rows = Rows { start: start.saturating_add(offset), pitch, stride, ..packed };

    let (transform, crs) = match header.text(&["map info"]) {
        Some(text) => map_info(text).ok_or_else(|| Fault::damaged("its `map info` is incomplete"))?,
        None => (header.transform(height)?, Crs::default()),
    };
    let crs = header.text(&["coordinate system string"]).and_then(Crs::parse).unwrap_or(crs);
    let of_band = |key| numerals::parse(header.text(&[key])?.split(',').nth(band as usize)?.trim().as_bytes());
    let scaling = (of_band("data gain values").unwrap_or(1.0), of_band("data offset values").unwrap_or(0.0));
    let mut nodata = header.nodata()?;
    if let (Some(marker), SampleType::Signed(16)) = (&mut nodata, sample_type) {
        // A header that names no sign may give the marker as the unsigned number of the same bits.
        *marker -= if *marker > 32767.0 { 65536.0 } else { 0.0 };
    }
    let unit = header.word(&["zunits"]).as_deref().and_then(unit_named);
    Ok((
        rows,
        Meaning { sample_type, nodata, scaling: Some(scaling).filter(|&it| it != (1.0, 0.0)), unit },
        transform,
        crs,
    ))
}

fn sample_type(header: &Header, extension: &str, fitting_bits: usize) -> Result<SampleType, Fault> {
    use SampleType::{Float, Signed, Unsigned};
    let unreadable =
        || Fault("it names a kind of sample that is not read; convert it with `gdal_translate -ot Float32`".into());
    if let Some(code) = header.count(&["data type"])? {
        let codes = [(1, Unsigned(8)), (2, Signed(16)), (3, Signed(32)), (4, Float(32)), (5, Float(64))];
        let more = [(12, Unsigned(16)), (13, Unsigned(32)), (14, Signed(64)), (15, Unsigned(64))];
        return codes.iter().chain(&more).find(|it| it.0 == code).map(|it| it.1).ok_or_else(unreadable);
    }
    let stated = header.count(&["nbits"])?;
    let bits = stated.unwrap_or(if extension == "flt" { 32 } else { fitting_bits.max(8) }).min(255) as u8;
    let found = match header.word(&["pixeltype"]).and_then(|word| word.chars().next()) {
        Some('f') => Float(bits),
        Some('s') => Signed(bits),
        Some(_) => Unsigned(bits),
        None if bits >= 32 && (extension == "flt" || stated.is_none()) => Float(bits),
        // Elevation sets such as GTOPO30 name no sign, and have depths.
        None if bits >= 16 && header.nodata()?.is_none_or(|marker| marker != 65535.0) => Signed(bits),
        None => Unsigned(bits),
    };
    Some(found).filter(|found| *found != Float(8) && matches!(bits, 8 | 16 | 32 | 64)).ok_or_else(unreadable)
}

/// ENVI's projection name, a pixel counted from 1, its corner, the cell's sides, and then what the projection needs.
fn map_info(text: &str) -> Option<(Option<Transform>, Crs)> {
    let lower = text.to_lowercase();
    let fields: Vec<&str> = lower.split(',').map(str::trim).collect();
    let numbers: Vec<f64> = fields.get(1..7)?.iter().map(|field| field.parse().ok()).collect::<Option<_>>()?;
    let [column, row, x, y, width, height] = numbers.try_into().ok()?;
    let named = |key: &str| fields.iter().find_map(|field| field.strip_prefix(key)?.trim().strip_prefix('='));
    let (sin, cos) = libm::sincos(named("rotation").and_then(|it| it.trim().parse().ok()).unwrap_or(0f64).to_radians());
    let corner = [x - (column - 1.0) * width, y + (row - 1.0) * height];
    let transform = Transform::new(corner, [width * cos, width * sin], [height * sin, -height * cos]);
    let datum = if lower.contains("1927") { "+datum=NAD27" } else { "+datum=WGS84" };
    let units = Units::Metres(named("units").map_or(Some(1.0), unit_named));
    let crs = match fields[0] {
        "utm" => {
            let zone = i32::from(fields.get(7)?.parse::<u8>().ok()?);
            Crs { units, ..Crs::utm(if fields.get(8) == Some(&"south") { -zone } else { zone }, datum) }
        }
        name if name.starts_with("geographic") => Crs::of_definition(&format!("+proj=longlat {datum}")),
        _ => Crs::default(),
    };
    Some((transform, crs))
}

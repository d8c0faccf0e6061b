//! Binary Terrain files: a header of 256 bytes, then columns from the west, each from the south.

use std::io::{Read, Seek, SeekFrom};

use crate::formats::{ByteOrder, LazyRaster, Meaning, Reading, SampleType, check_sides, numbers};
use crate::geo::{Crs, FOOT, SURVEY_FOOT, Transform, Units};
use crate::io::{Fault, Input, length_of};

const HEADER: usize = 256;
const VOID: f64 = -32768.0;

pub(crate) fn open(mut source: Input, reading: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let (length, mut header) = (length_of(&mut source)?, [0; HEADER]);
    source.read_exact(&mut header)?;
    let field = |offset: usize, sample_type: SampleType| {
        let mut values = Vec::new();
        numbers::decode(&header[offset..][..sample_type.bits() / 8], sample_type, ByteOrder::Little, &mut values);
        values[0]
    };
    let short = |offset| field(offset, SampleType::Signed(16)) as i32;
    let version = header[9];
    if !(b'1'..=b'3').contains(&version) {
        return Err(Fault("only versions 1.1 to 1.3 of Binary Terrain are read; save it again as 1.3".to_owned()));
    }
    let size = [10, 14].map(|offset| field(offset, SampleType::Signed(32)) as usize);
    check_sides(size)?;
    let sample_type = match (short(18), short(20)) {
        (2, 0) => SampleType::Signed(16),
        (4, 0) => SampleType::Signed(32),
        (4, 1) => SampleType::Float(32),
        _ => return Err(Fault::damaged("its header names no kind of sample")),
    };
    let bytes_each = sample_type.bits() / 8;
    if length < (HEADER + size[0] * size[1] * bytes_each) as u64 {
        return Err(Fault::damaged("samples lie past its end"));
    }

    let [left, right, bottom, top] = [28, 36, 44, 52].map(|offset| field(offset, SampleType::Float(64)));
    // As GDAL takes them, the extents are the outer edges of the cells.
    let transform =
        Transform::north_up([left, top], [(right - left) / size[0] as f64, (top - bottom) / size[1] as f64]);
    let has_prj = version >= b'2' && short(60) == 1 && reading.entry.side_file("prj").is_some();
    let crs = if has_prj { Crs::default() } else { system_of(short(22), short(24), short(26)) };
    let scale = Some(field(62, SampleType::Float(32))).filter(|scale| version == b'3' && scale.is_normal());
    let meaning = Meaning { nodata: Some(VOID), unit: Some(scale.unwrap_or(1.0)), ..Meaning::of(sample_type) };

    let format = format!("Binary Terrain, {sample_type}");
    let grid = LazyRaster::gathered(format, size, meaning, move |taps, gather, reading| {
        let rows = taps.span(1);
        let (mut bytes, mut values) = (vec![0; rows.len() * bytes_each], Vec::new());
        for (across, &column) in taps.lines(0).iter().enumerate() {
            source.seek(SeekFrom::Start((HEADER + ((column + 1) * size[1] - rows.end) * bytes_each) as u64))?;
            source.read_exact(&mut bytes)?;
            numbers::decode(&bytes, sample_type, ByteOrder::Little, &mut values);
            for (down, &row) in taps.lines(1).iter().enumerate() {
                gather.set([across, down], values[rows.end - 1 - row]);
            }
            reading.report(across, taps.size()[0]);
        }
        Ok(())
    });
    Ok(grid.located(transform, crs))
}

fn system_of(unit: i32, zone: i32, datum: i32) -> Crs {
    // The EPSG code of a datum is 2000 more than that of its geographic system.
    let datum = u16::try_from(datum - 2000).ok().and_then(Crs::datum_of).unwrap_or("+datum=WGS84");
    let units = Units::Metres([1.0, FOOT, SURVEY_FOOT].get((unit - 1) as usize).copied());
    match (unit, zone) {
        (0, _) => Crs::of_definition(&format!("+proj=longlat {datum}")),
        (_, 1..=60 | -60..=-1) => Crs { units, ..Crs::utm(zone, datum) },
        (1, _) => Crs::default(),
        _ => Crs { units, name: "of the Binary Terrain file".to_owned(), ..Crs::default() },
    }
}

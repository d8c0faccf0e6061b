//! Terragen terrains: chunks with no lengths, of which the last holds 16-bit heights from the south row on.

use std::io::{Read, Seek};

use super::rows::Rows;
use crate::formats::{ByteOrder, LazyRaster, Meaning, Reading, SampleType, check_sides};
use crate::geo::{Crs, Transform};
use crate::io::{Fault, Input, length_of};

/// The metres in a terrain unit, where the file does not say.
const USUAL_SCALE: f64 = 30.0;
const MOST_CHUNKS: usize = 32;

pub(crate) fn open(mut source: Input, _: &mut Reading<'_>) -> Result<LazyRaster, Fault> {
    let length = length_of(&mut source)?;
    source.seek_relative(b"TERRAGENTERRAIN ".len() as i64)?;
    let mut next = || {
        let mut word = [0; 4];
        source.read_exact(&mut word).map(|()| word)
    };
    let (mut size, mut scale, mut altitude) = ([0; 2], [USUAL_SCALE; 3], None);
    for _ in 0..MOST_CHUNKS {
        let (name, word) = (next()?, next()?);
        let count = usize::from(u16::from_le_bytes([word[0], word[1]]));
        match &name {
            b"SIZE" => size = [count + 1; 2],
            b"XPTS" => size[0] = count,
            b"YPTS" => size[1] = count,
            b"SCAL" => scale = [word, next()?, next()?].map(|bytes| f32::from_le_bytes(bytes).into()),
            b"CRAD" | b"CRVM" => {}
            b"ALTW" => {
                altitude = Some([0, 2].map(|at| f64::from(i16::from_le_bytes([word[at], word[at + 1]]))));
                break;
            }
            _ => break,
        }
    }
    let [factor, base] = altitude.ok_or_else(|| Fault::damaged("it has no ALTW chunk"))?;
    check_sides(size)?;
    let transform = Transform::north_up([0.0; 2], [scale[0], scale[1]]).filter(|_| scale.iter().all(|&it| it > 0.0));
    let transform = transform.ok_or_else(|| Fault::damaged("its scale is no length"))?;
    let packed = Rows::packed(size, SampleType::Signed(16), ByteOrder::Little);
    let rows = Rows { start: source.stream_position()?, is_south_first: true, ..packed };
    rows.check_length(length)?;

    let scaling = Some((factor / 65536.0 * scale[2], base * scale[2]));
    let meaning = Meaning { scaling, ..Meaning::of(rows.sample_type) };
    Ok(rows.open(source, "Terragen".to_owned(), meaning).located(Some(transform), Crs::local()))
}

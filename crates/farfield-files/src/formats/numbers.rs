//! Samples from their bytes.

use half::f16;

use super::{ByteOrder, SampleType};

/// Replaces `values` by the samples in `bytes`. Those of an odd number of bits are packed from the high bit down.
pub(crate) fn decode(bytes: &[u8], sample_type: SampleType, order: ByteOrder, values: &mut Vec<f64>) {
    macro_rules! whole_bytes {
        ($type:ty, $convert:expr) => {{
            let samples = bytes.as_chunks().0.iter().copied();
            match order {
                ByteOrder::Little => values.extend(samples.map(<$type>::from_le_bytes).map($convert)),
                ByteOrder::Big => values.extend(samples.map(<$type>::from_be_bytes).map($convert)),
            }
        }};
    }
    values.clear();
    match sample_type {
        SampleType::Unsigned(8) => whole_bytes!(u8, f64::from),
        SampleType::Unsigned(16) => whole_bytes!(u16, f64::from),
        SampleType::Unsigned(32) => whole_bytes!(u32, f64::from),
        SampleType::Unsigned(64) => whole_bytes!(u64, |value| value as f64),
        SampleType::Signed(8) => whole_bytes!(i8, f64::from),
        SampleType::Signed(16) => whole_bytes!(i16, f64::from),
        SampleType::Signed(32) => whole_bytes!(i32, f64::from),
        SampleType::Signed(_) => whole_bytes!(i64, |value| value as f64),
        SampleType::Float(16) => whole_bytes!(f16, f16::to_f64),
        SampleType::Float(32) => whole_bytes!(f32, f64::from),
        SampleType::Float(_) => whole_bytes!(f64, |value| value),
        SampleType::Unsigned(bits) => {
            let (mut pending, mut count) = (0u64, 0);
            for &byte in bytes {
                (pending, count) = (pending << 8 | u64::from(byte), count + 8);
                while count >= bits {
                    count -= bits;
                    values.push((pending >> count & ((1 << bits) - 1)) as f64);
                }
            }
        }
    }
}

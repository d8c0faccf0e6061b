//! The sRGB curve, by table.

use std::sync::LazyLock;

/// Converts between sRGB bytes and 16-bit linear light. A byte survives the round trip.
pub(crate) struct Srgb {
    to_linear: [u16; 256],
    /// Indexed by the top 13 bits, which tell all bytes apart and keep the table in the nearest CPU cache.
    from_linear: [u8; 8192],
}

impl Srgb {
    pub(crate) fn tables() -> &'static Self {
        static TABLES: LazyLock<Srgb> = LazyLock::new(|| Srgb {
            to_linear: std::array::from_fn(|byte| {
                let v = byte as f64 / 255.0;
                let linear = if v <= 0.04045 { v / 12.92 } else { libm::pow((v + 0.055) / 1.055, 2.4) };
                (linear * 65535.0).round() as u16
            }),
            from_linear: std::array::from_fn(|step| {
                let v = (step as f64 * 8.0 + 3.5) / 65535.0;
                let encoded = if v <= 0.003_130_8 { v * 12.92 } else { 1.055 * libm::pow(v, 1.0 / 2.4) - 0.055 };
                (encoded * 255.0).round() as u8
            }),
        });
        &TABLES
    }

    #[inline]
    pub(crate) fn decode(&self, byte: u8) -> u16 {
        self.to_linear[usize::from(byte)]
    }

    #[inline]
    pub(crate) fn encode(&self, linear: u16) -> u8 {
        self.from_linear[usize::from(linear >> 3)]
    }

    /// `share` of the way from `from` to `to`, in linear light.
    pub(crate) fn mix(&self, from: u8, to: u8, share: f32) -> u8 {
        let (from, to) = (f32::from(self.decode(from)), f32::from(self.decode(to)));
        self.encode((from + (to - from) * share + 0.5) as u16)
    }

    /// The opaque colour of `pixel` drawn over black.
    #[inline]
    pub(crate) fn over_black(&self, pixel: [u8; 4]) -> [u8; 4] {
        let [red, green, blue, alpha] = pixel;
        if alpha == 255 {
            return pixel;
        }
        let [red, green, blue] = [red, green, blue].map(|byte| self.mix(0, byte, f32::from(alpha) / 255.0));
        [red, green, blue, 255]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_byte_survives_the_round_trip() {
        let srgb = Srgb::tables();
        assert!((0..=255).all(|byte| srgb.encode(srgb.decode(byte)) == byte));
        assert_eq!(srgb.mix(0, 255, 0.5), 188);
    }
}

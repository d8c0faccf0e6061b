use crate::area::Area;
use crate::surface::bilinear;

/// A square of ground in which a brush has cut or filled holes. It holds distances to their outlines, which keep a round
/// hole round between the samples.
#[derive(Clone, PartialEq, Eq)]
pub struct HoleBlock {
    /// Row by row: how far each lies inside what was cut, and inside what was filled. The outline is at 127.5. The last
    /// row and column repeat the first of the next block.
    pub samples: [[u8; 2]; Self::SAMPLES * Self::SAMPLES],
}

impl HoleBlock {
    /// Along a side.
    pub const SAMPLES: usize = 33;
    /// Between samples, in metres.
    pub const SPACING: f64 = 0.25;
    /// Its side.
    pub const METRES: f64 = Self::SPACING * (Self::SAMPLES - 1) as f64;
    /// The distance from an outline at which a sample is 0 or 255.
    pub(super) const REACH: f64 = 2.0 * Self::SPACING;

    pub(super) const UNTOUCHED: Self = Self { samples: [[0; 2]; Self::SAMPLES * Self::SAMPLES] };

    /// The row and column of the block at X and Z. They count from the world's centre.
    pub(super) fn key_at([x, z]: [f64; 2]) -> [i32; 2] {
        [z, x].map(|metres| (metres / Self::METRES).floor() as i32)
    }

    /// The ground under the block at a row and column.
    pub fn area([row, column]: [i32; 2]) -> Area {
        let corner = [column, row].map(|index| f64::from(index) * Self::METRES);
        Area::new(corner, corner.map(|c| c + Self::METRES))
    }

    /// Cuts or fills a disc.
    pub(super) fn stamp(&mut self, key: [i32; 2], centre: [f64; 2], radius: f64, stroke: Stroke) {
        let corner = Self::area(key).min();
        for (index, [cut, filled]) in self.samples.iter_mut().enumerate() {
            let at = [index % Self::SAMPLES, index / Self::SAMPLES];
            let [x, z] = [0, 1].map(|axis| corner[axis] + at[axis] as f64 * Self::SPACING - centre[axis]);
            let inside = (127.5 + 127.5 * (radius - (x * x + z * z).sqrt()) / Self::REACH).round() as u8;
            match stroke {
                Stroke::Cut => *cut = inside.max(*cut),
                Stroke::Fill { over_mask } => {
                    *cut = (255 - inside).min(*cut);
                    *filled = if over_mask { inside.max(*filled) } else { 0 };
                }
            }
        }
    }

    /// Whether X and Z, which lie in it, were cut, and whether they were filled.
    pub(super) fn at(&self, position: [f64; 2]) -> [bool; 2] {
        let at = position.map(|metres| (metres - (metres / Self::METRES).floor() * Self::METRES) / Self::SPACING);
        let blended = bilinear(at, |sample| {
            let [x, y] = sample.map(|index| (index as usize).min(Self::SAMPLES - 1));
            let [cut, filled] = self.samples[y * Self::SAMPLES + x].map(f32::from);
            glam::Vec4::new(cut, filled, 0.0, 0.0)
        });
        [blended.x > 127.5, blended.y > 127.5]
    }

    /// Whether any of it was cut or filled.
    pub(super) fn matters(&self) -> bool {
        self.samples.as_flattened().iter().any(|&inside| inside > 127)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Stroke {
    Cut,
    /// It is remembered only over a hole of the mask, where it has something to hide.
    Fill {
        over_mask: bool,
    },
}

//! What the ground is at a point, worked out as the shaders work it out from close by.

mod noise;
mod rule;
mod weights;

pub(crate) use self::noise::noise_at;
pub use self::noise::{NOISE_SIDE, noise_map};
pub use self::rule::Rule;
use crate::heights::Heightfield;
use crate::limits;
use crate::material::Material;
use crate::rivers::Rivers;
use crate::splat::SplatMap;
use crate::water::Water;

/// The ground at one point: its shape, what it is made of, and the water on it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Surface {
    height: f32,
    normal: [f32; 3],
    weights: [f32; limits::MATERIALS],
    water_depth: f32,
    is_hole: bool,
}

impl Surface {
    /// The height, without relief. A river's bed is relief, so there this is about the height of the water.
    pub fn height(&self) -> f32 {
        self.height
    }

    /// The unit normal, without relief.
    pub fn normal(&self) -> [f32; 3] {
        self.normal
    }

    /// The index of the heaviest material. It is the one that is drawn, but where two are near in weight: there the
    /// one with the higher height map shows.
    pub fn material(&self) -> usize {
        (1..self.weights.len())
            .fold(0, |best, index| if self.weights[index] > self.weights[best] { index } else { best })
    }

    /// The index and weight of each material that is there, heaviest first. The weights add up to 1.
    pub fn materials(&self) -> impl Iterator<Item = (usize, f32)> + use<> {
        let mut all: [_; limits::MATERIALS] = std::array::from_fn(|index| (index, self.weights[index]));
        all.sort_by(|a, b| b.1.total_cmp(&a.1));
        all.into_iter().take_while(|&(_, weight)| weight > 0.0)
    }

    /// The weight of the material at `index`, from 0 to 1.
    pub fn weight(&self, index: usize) -> f32 {
        self.weights.get(index).copied().unwrap_or(0.0)
    }

    /// Metres of sea or river over it, or 0 where it is dry.
    pub fn water_depth(&self) -> f32 {
        self.water_depth
    }

    /// Whether the ground is missing. All else is then as it would be if the hole were filled.
    pub fn is_hole(&self) -> bool {
        self.is_hole
    }
}

/// What a world and a snapshot of it have in common.
pub(crate) struct Ground<'a> {
    pub(crate) heights: &'a Heightfield,
    pub(crate) materials: &'a [Material],
    pub(crate) splat: Option<&'a SplatMap>,
    pub(crate) water: Option<Water>,
    pub(crate) rivers: &'a Rivers,
}

impl Ground<'_> {
    pub(crate) fn surface_at(&self, position: [f64; 2]) -> Surface {
        let area = self.heights.area();
        // `max` first, which turns NaN into the edge.
        let position = [0, 1].map(|axis| position[axis].max(area.min()[axis]).min(area.max()[axis]));
        let height = self.heights.height_at(position);
        let sea = self.water.map_or(0.0, |water| water.level() - height);
        Surface {
            height,
            normal: self.heights.normal_at(position),
            weights: weights::weights_at(self, position, height),
            water_depth: sea.max(self.rivers.depth_at(position)).max(0.0),
            is_hole: self.heights.is_hole(position),
        }
    }
}

/// Interpolates the four values round a fractional column and row, which `value` must wrap or clamp.
pub(crate) fn bilinear(at: [f64; 2], value: impl Fn([i64; 2]) -> glam::Vec4) -> glam::Vec4 {
    let ([column, row], [across, down]) = (at.map(|c| c.floor() as i64), at.map(|c| (c - c.floor()) as f32));
    let line = |row: i64| value([column, row]).lerp(value([column + 1, row]), across);
    line(row).lerp(line(row + 1), down)
}

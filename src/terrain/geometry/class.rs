//! Patches are drawn apart by the work that they need, so that most of them are spared most of it.

use crate::terrain::heights::Tile;
use crate::terrain::interface::*;

#[derive(Debug, Clone, Copy, PartialEq)]
#[repr(i32)]
pub(crate) enum Surface {
    Dry = 0,
    /// Dry, and past the world's edge.
    Horizon = CLASS_HORIZON,
    /// It may be under water, or beside it.
    Wet = CLASS_WET,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Class {
    pub(super) surface: Surface,
    pub(super) is_holed: bool,
    /// Within reach of relief, or of the shade of grass.
    pub(super) is_near: bool,
}

impl Class {
    /// Every class with this surface, the near ones first.
    pub(super) fn all_of(surface: Surface) -> impl Iterator<Item = Self> {
        (0..4).map(move |bits| Self { surface, is_holed: bits & 2 != 0, is_near: bits & 1 == 0 })
    }

    pub(super) fn name(self) -> &'static str {
        let of_horizon = ["near horizon", "far horizon", "holed near horizon", "holed far horizon"];
        (if self.surface == Surface::Horizon { of_horizon } else { ["near", "far", "holed near", "holed far"] })
            [self.index() % 4]
    }

    pub(super) fn index(self) -> usize {
        (self.surface as i32 + CLASS_HOLED * i32::from(self.is_holed) + CLASS_FAR * i32::from(!self.is_near)) as usize
    }
}

/// The classes that a view may have patches of. Only those are drawn, so no pipeline is made or bound for the others.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Classes(u16);

impl Classes {
    /// Adds those that `terrain/select.comp` may find in a node on `tile`. One that subdivides it has no `distances`.
    pub(super) fn add(&mut self, tile: &Tile, view: &LatticeData, distances: Option<[f64; 2]>) {
        let (has, near) = (|flag: u32| tile.flags & flag != 0, f64::from(view.near));
        let [is_near, is_far] =
            distances.map_or([true, false], |[nearest, farthest]| [nearest < 1.01 * near, farthest > 0.99 * near]);
        let is_wet = has(PATCH_RIVER) || tile.lowest < view.wet_height;
        let of_surface = u16::from(is_near) | u16::from(is_far) << CLASS_FAR;
        let of_surface = of_surface | if has(PATCH_HOLED) { of_surface << CLASS_HOLED } else { 0 };
        let surfaces =
            [(Surface::Dry, has(PATCH_INSIDE)), (Surface::Horizon, has(PATCH_OUTSIDE)), (Surface::Wet, is_wet)];
        self.0 |= surfaces
            .into_iter()
            .map(|(surface, may_be)| (of_surface * u16::from(may_be)) << surface as i32)
            .sum::<u16>();
    }

    pub(super) fn has(self, index: usize) -> bool {
        self.0 >> index & 1 != 0
    }
}

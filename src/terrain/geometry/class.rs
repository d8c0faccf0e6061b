//! Patches are drawn apart by the work that they need, so that most of them are spared most of it.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Surface {
    Dry,
    /// Dry, and past the world's edge.
    Horizon,
    /// It may be under water, or beside it.
    Wet,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Class {
    pub(super) surface: Surface,
    pub(super) is_holed: bool,
    /// Within reach of relief, or of the shade of grass.
    pub(super) is_near: bool,
}

impl Class {
    pub(super) const COUNT: usize = 12;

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
        4 * self.surface as usize + 2 * usize::from(self.is_holed) + usize::from(!self.is_near)
    }
}

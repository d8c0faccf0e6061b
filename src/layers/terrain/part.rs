//! Patches are drawn apart by the work that they need, so that most of them are spared most of it.

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Part {
    /// Its pixels are each tested for a hole. That costs the early depth test, so these parts are drawn first.
    pub(super) is_holed: bool,
    /// Within reach of relief, or of the shade of grass.
    pub(super) is_near: bool,
    /// It may be wet, or past the world's edge.
    pub(super) is_margin: bool,
}

impl Part {
    pub(super) const COUNT: usize = 8;
    /// Early tests would write depth over a hole too. So the prepass draws the holed parts twice: for their depth, and
    /// after all others for their requests.
    pub(super) const DRAWS: [&str; Self::COUNT + 4] = [
        "holed near",
        "holed near margin",
        "holed far",
        "holed far margin",
        "near",
        "near margin",
        "far",
        "far margin",
        "holed near requests",
        "holed near margin requests",
        "holed far requests",
        "holed far margin requests",
    ];

    /// The one that is drawn at this index of `DRAWS`.
    pub(super) fn drawn_at(draw: usize) -> Self {
        Self { is_holed: draw & 4 == 0, is_near: draw & 2 == 0, is_margin: draw & 1 != 0 }
    }

    pub(super) fn index(self) -> usize {
        4 * usize::from(!self.is_holed) + 2 * usize::from(!self.is_near) + usize::from(self.is_margin)
    }
}

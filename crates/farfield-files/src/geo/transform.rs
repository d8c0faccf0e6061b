use glam::{DMat2, DVec2};

/// From columns and rows to map coordinates. The first pixel reaches from 0 to 1, so its sample lies at 0.5.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Transform {
    pub(crate) corner: DVec2,
    /// The change from one column to the next.
    pub(crate) across: DVec2,
    /// The change from one row to the next.
    pub(crate) down: DVec2,
}

impl Transform {
    pub(crate) const IDENTITY: Self = Self { corner: DVec2::ZERO, across: DVec2::X, down: DVec2::Y };

    /// There is none unless all is finite and the cells have an area.
    pub(crate) fn new(corner: [f64; 2], across: [f64; 2], down: [f64; 2]) -> Option<Self> {
        let this = Self { corner: corner.into(), across: across.into(), down: down.into() };
        (this.corner.is_finite() && this.across.perp_dot(this.down).is_normal()).then_some(this)
    }

    /// From the north-west corner and the sides of a cell.
    pub(crate) fn north_up(corner: [f64; 2], [width, height]: [f64; 2]) -> Option<Self> {
        Self::new(corner, [width, 0.0], [0.0, -height])
    }

    /// From the six numbers in GDAL's order, with commas between them.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let numbers: Vec<f64> = text.split(',').map(|word| word.trim().parse().ok()).collect::<Option<_>>()?;
        let [x, a, b, y, c, d] = numbers.try_into().ok()?;
        Self::new([x, y], [a, c], [b, d])
    }

    pub(crate) fn at(&self, pixel: DVec2) -> DVec2 {
        self.corner + self.across * pixel.x + self.down * pixel.y
    }

    pub(crate) fn pixel_at(&self, point: DVec2) -> DVec2 {
        DMat2::from_cols(self.across, self.down).inverse() * (point - self.corner)
    }

    /// That of a grid which starts at `first`, and whose cells are `step` of these.
    pub(crate) fn part(&self, first: DVec2, step: DVec2) -> Self {
        Self { corner: self.at(first), across: self.across * step.x, down: self.down * step.y }
    }

    pub(crate) fn is_rotated(&self) -> bool {
        self.across.y.abs() > self.across.x.abs() * 1e-3
    }

    /// Whether the columns run westwards, and the rows northwards.
    pub(crate) fn reversed(&self) -> [bool; 2] {
        [self.across.x < 0.0, self.down.y > 0.0].map(|is_reversed| is_reversed && !self.is_rotated())
    }
}

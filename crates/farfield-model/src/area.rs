use std::ops::Range;

/// An axis-aligned rectangle of ground, in metres along X and Z.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Area {
    min: [f64; 2],
    max: [f64; 2],
}

impl Area {
    /// The rectangle between two opposite corners, given in any order.
    pub fn new(a: [f64; 2], b: [f64; 2]) -> Self {
        Self { min: [a[0].min(b[0]), a[1].min(b[1])], max: [a[0].max(b[0]), a[1].max(b[1])] }
    }

    /// The square that reaches `radius` from `centre` along each axis.
    pub fn around(centre: [f64; 2], radius: f64) -> Self {
        Self::new(centre.map(|c| c - radius), centre.map(|c| c + radius))
    }

    /// The north-west corner.
    pub fn min(&self) -> [f64; 2] {
        self.min
    }

    /// The south-east corner.
    pub fn max(&self) -> [f64; 2] {
        self.max
    }

    /// This rectangle with every edge moved outwards by `margin`.
    pub fn grown(&self, margin: f64) -> Self {
        Self { min: self.min.map(|c| c - margin), max: self.max.map(|c| c + margin) }
    }

    /// The smallest rectangle that holds both.
    pub fn union(&self, other: &Self) -> Self {
        Self { min: [0, 1].map(|i| self.min[i].min(other.min[i])), max: [0, 1].map(|i| self.max[i].max(other.max[i])) }
    }

    /// Whether the two share a point.
    pub fn touches(&self, other: &Self) -> bool {
        (0..2).all(|i| self.min[i] <= other.max[i] && other.min[i] <= self.max[i])
    }
}

/// A rectangle of samples or pixels; `max` is one past the last.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cells {
    /// The first column and row.
    pub min: [u32; 2],
    /// One past the last column and row.
    pub max: [u32; 2],
}

impl Cells {
    /// A whole grid.
    pub fn all(size: [u32; 2]) -> Self {
        Self { min: [0, 0], max: size }
    }

    /// The whole-numbered points of a grid of `size` from `low` to `high`, both included.
    pub fn between(low: [f64; 2], high: [f64; 2], size: [u32; 2]) -> Self {
        let min = [0, 1].map(|i| (low[i].ceil() as u32).min(size[i]));
        Self { min, max: [0, 1].map(|i| ((high[i].floor() + 1.0) as u32).clamp(min[i], size[i])) }
    }

    /// Columns and rows.
    pub fn size(&self) -> [u32; 2] {
        [self.max[0] - self.min[0], self.max[1] - self.min[1]]
    }

    /// Whether it holds no cell.
    pub fn is_empty(&self) -> bool {
        self.size().contains(&0)
    }

    /// Its columns.
    pub fn columns(&self) -> Range<u32> {
        self.min[0]..self.max[0]
    }

    /// Its rows.
    pub fn rows(&self) -> Range<u32> {
        self.min[1]..self.max[1]
    }

    /// Every column and row, row by row.
    pub fn iter(self) -> impl Iterator<Item = [u32; 2]> {
        self.rows().flat_map(move |row| self.columns().map(move |column| [column, row]))
    }

    /// The place of a column and row in [`Self::iter`].
    pub(crate) fn index_of(&self, [column, row]: [u32; 2]) -> usize {
        (row - self.min[1]) as usize * self.size()[0] as usize + (column - self.min[0]) as usize
    }

    /// Its cells that are also in `other`.
    pub(crate) fn within(&self, other: Self) -> Self {
        let min = [0, 1].map(|i| self.min[i].max(other.min[i]));
        Self { min, max: [0, 1].map(|i| self.max[i].min(other.max[i]).max(min[i])) }
    }

    /// This rectangle with `margin` more cells on each side, within a grid of `size`.
    pub fn grown(&self, margin: u32, size: [u32; 2]) -> Self {
        Self {
            min: self.min.map(|c| c.saturating_sub(margin)),
            max: [0, 1].map(|i| (self.max[i] + margin).min(size[i])),
        }
    }

    /// The smallest rectangle that holds both.
    pub fn union(&self, other: &Self) -> Self {
        Self { min: [0, 1].map(|i| self.min[i].min(other.min[i])), max: [0, 1].map(|i| self.max[i].max(other.max[i])) }
    }
}

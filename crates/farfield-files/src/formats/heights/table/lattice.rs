//! The evenly spaced lines on which coordinates lie.

use rustc_hash::FxHashSet;

/// More distinct coordinates than these along one axis are scattered points.
const MOST_LINES: usize = 1 << 18;
/// Coordinates are rounded when they are written, by up to this share of a cell.
const TOLERANCE: f64 = 0.25;

/// The distinct values of one coordinate.
#[derive(Default)]
pub(super) struct Coordinates {
    bits: FxHashSet<u64>,
    previous: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Lattice {
    pub(super) least: f64,
    pub(super) step: f64,
    pub(super) count: usize,
}

impl Coordinates {
    /// Returns false once there are too many.
    pub(super) fn add(&mut self, value: f64) -> bool {
        if self.previous.replace(value) != Some(value) {
            self.bits.insert(value.to_bits());
        }
        self.bits.len() <= MOST_LINES
    }

    /// There is none unless they are evenly spaced, though lines may be missing.
    pub(super) fn lattice(self) -> Option<Lattice> {
        let mut values: Vec<f64> = self.bits.into_iter().map(f64::from_bits).collect();
        values.sort_by(f64::total_cmp);
        let (least, span) = (*values.first()?, values.last()? - values.first()?);
        // One line may be written with different last digits.
        values.dedup_by(|next, kept| *next - *kept <= span * 1e-7);
        let mut gaps: Vec<f64> = values.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.sort_by(f64::total_cmp);
        let usual = *gaps.get(gaps.len().checked_sub(1)? / 2)?;
        let near: Vec<f64> = gaps.iter().copied().filter(|gap| (gap / usual - 1.0).abs() < 0.5).collect();
        let mean = near.iter().sum::<f64>() / near.len() as f64;
        let cells: f64 = gaps.iter().map(|gap| (gap / mean).round()).sum();
        let step = span / cells;
        let is_on_a_line = |value: &f64| ((value - least) / step - ((value - least) / step).round()).abs() <= TOLERANCE;
        (cells < 1e7 && values.iter().all(is_on_a_line)).then(|| Lattice { least, step, count: cells as usize + 1 })
    }
}

impl Lattice {
    pub(super) fn index_of(&self, value: f64) -> usize {
        (((value - self.least) / self.step + 0.5) as usize).min(self.count - 1)
    }
}

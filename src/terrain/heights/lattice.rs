//! The grid on which all vertices lie.

use farfield_world::Heightfield;
use glam::{DVec2, IVec2, UVec2};

use crate::terrain::interface::PATCH_QUADS;

/// Vertices get at least this close together, whatever the heights' own spacing.
const FINEST_SPACING: f64 = 0.5;
/// For relief they get about as close as its finest texels are.
const RELIEF_SPACING: f64 = 0.006;

/// It divides each cell of the heights evenly, so coarse vertices are samples. Those of level `n` are 2^n points apart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Lattice {
    /// Metres between points along X and Z.
    pub(crate) step: DVec2,
    /// The point on the world's south-east corner.
    pub(crate) last: IVec2,
    points_a_cell: DVec2,
    /// The level at which one patch covers the world.
    pub(crate) root_level: u32,
    /// The finest level that has heights of its own. Those below it only subdivide it, for relief.
    pub(crate) sample_level: u32,
}

impl Lattice {
    pub(crate) fn new(ground: &Heightfield, has_relief: bool) -> Self {
        let (cell, cells) = (DVec2::from_array(ground.cell_size()), UVec2::from_array(ground.size()) - 1);
        // Points are counted in 24 bits, which an `f32` holds exactly.
        let most = 23 - cells.max_element().ilog2();
        let divisions = ((cell.max_element() / FINEST_SPACING).log2().ceil() as u32).min(most);
        // With the horizon they must still fit 31 bits.
        let for_relief = ((cell.max_element() / RELIEF_SPACING).log2().ceil() as u32).clamp(divisions, most + 3);
        let sample_level = if has_relief { for_relief - divisions } else { 0 };
        // The short side of a long cell is divided less, so that quads stay about square.
        let divisions =
            (cell.max_element() / cell).map(f64::log2).as_uvec2().map(|fewer| divisions.saturating_sub(fewer));
        let points_a_cell = UVec2::ONE << (divisions + sample_level);
        let patches = (cells * points_a_cell).max_element().div_ceil(PATCH_QUADS as u32);
        Self {
            step: cell / points_a_cell.as_dvec2(),
            last: (cells * points_a_cell).as_ivec2(),
            points_a_cell: points_a_cell.as_dvec2(),
            root_level: patches.next_power_of_two().ilog2().max(sample_level),
            sample_level,
        }
    }

    /// The level whose heights plants stand on, wherever they are: a quarter to half a metre apart.
    pub(crate) fn standing_level(&self) -> u32 {
        let is_wide = |level: &u32| self.step.min_element() * f64::from(1 << level) > FINEST_SPACING / 4.0;
        let is_fine = |level: &u32| self.step.max_element() * f64::from(1 << level) <= FINEST_SPACING / 2.0;
        (self.sample_level..).find(|level| is_wide(level) && !is_fine(level)).unwrap_or(self.sample_level)
    }

    /// A point's column and row among the heights' samples.
    pub(crate) fn in_samples(&self, point: IVec2) -> DVec2 {
        point.as_dvec2() / self.points_a_cell
    }

    pub(crate) fn contains(&self, point: IVec2) -> bool {
        point.cmpge(IVec2::ZERO).all() && point.cmple(self.last).all()
    }

    /// X and Z of a point.
    pub(crate) fn position(&self, point: IVec2) -> DVec2 {
        (point.as_dvec2() - self.last.as_dvec2() / 2.0) * self.step
    }

    /// The reverse, in points and parts of one.
    pub(crate) fn point_at(&self, position: DVec2) -> DVec2 {
        position / self.step + self.last.as_dvec2() / 2.0
    }
}

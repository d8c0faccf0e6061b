//! How far from the camera each level of geometry reaches.

use farfield_world::Heightfield;
use glam::{DVec2, DVec3};

use crate::terrain::interface::PATCH_VERTICES;
use farfield_noise::unit_of as random;

pub(super) const PATCH_QUADS: i32 = PATCH_VERTICES - 1;
/// Vertices get at least this close together, whatever the heights' own spacing.
const FINEST_SPACING: f64 = 0.5;
/// For relief they get about as close as its finest texels are.
const RELIEF_SPACING: f64 = 0.006;
/// Points at which a level's error is measured.
const PROBES: u32 = 1024;

/// The grid on which all vertices lie. It divides each cell of the heights evenly, so coarse vertices are samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Lattice {
    /// Metres between points along X and Z.
    pub(super) step: DVec2,
    /// The point on the world's south-east corner.
    pub(super) last: [i32; 2],
    points_a_cell: f64,
    /// The level at which one patch covers the world. Vertices of level `n` are 2^n points apart.
    pub(super) root_level: usize,
    /// The finest level that has heights of its own. Those below it only subdivide it, for relief.
    pub(super) sample_level: usize,
}

impl Lattice {
    pub(super) fn new(ground: &Heightfield, has_relief: bool) -> Self {
        let (cell, cells) = (DVec2::from_array(ground.cell_size()), ground.size().map(|samples| samples - 1));
        // Points are counted in 24 bits, which an `f32` holds exactly.
        let most = 23 - cells[0].max(cells[1]).ilog2();
        let divisions = ((cell.max_element() / FINEST_SPACING).log2().ceil() as u32).min(most);
        // With the horizon they must still fit 31 bits.
        let for_relief = ((cell.max_element() / RELIEF_SPACING).log2().ceil() as u32).clamp(divisions, most + 3);
        let sample_level = if has_relief { for_relief - divisions } else { 0 };
        let divisions = divisions + sample_level;
        let last = cells.map(|count| count << divisions);
        let patches = last[0].max(last[1]).div_ceil(PATCH_QUADS as u32);
        let points_a_cell = f64::from(1 << divisions);
        Self {
            step: cell / points_a_cell,
            last: last.map(|c| c as i32),
            points_a_cell,
            root_level: patches.next_power_of_two().ilog2().max(sample_level) as usize,
            sample_level: sample_level as usize,
        }
    }

    pub(super) fn height(&self, ground: &Heightfield, point: [i32; 2]) -> f32 {
        ground.height_in_grid(point.map(|c| f64::from(c) / self.points_a_cell))
    }

    pub(super) fn contains(&self, point: [i32; 2]) -> bool {
        (0..2).all(|axis| (0..=self.last[axis]).contains(&point[axis]))
    }

    /// X and Z of a point.
    pub(super) fn position(&self, point: [i32; 2]) -> DVec2 {
        DVec2::from_array([0, 1].map(|axis| f64::from(point[axis]) - f64::from(self.last[axis]) / 2.0)) * self.step
    }

    /// The point in the world that is nearest to X and Z, and how many steps further they are.
    pub(super) fn locate(&self, position: DVec2) -> ([i32; 2], [f32; 2]) {
        let at = position / self.step + DVec2::from_array(self.last.map(f64::from)) / 2.0;
        let whole = [0, 1].map(|axis| (at[axis] as i32).clamp(0, self.last[axis]));
        (whole, [0, 1].map(|axis| (at[axis] - f64::from(whole[axis])) as f32))
    }

    /// For each level, how far the next coarser one strays from it. The fourth-power mean lets the few cliffs count,
    /// without the worst one deciding for the whole world.
    pub(super) fn measure_errors(&self, ground: &Heightfield) -> Vec<f64> {
        let error_at = |level: usize, probe: u32| {
            let step = 1 << level;
            let from =
                [0, 1].map(|axis| (random([probe, axis, 0]) * self.last[axis as usize] as f32) as i32 & -(2 * step));
            let height = |steps: i32| self.height(ground, from.map(|c| c + steps * step));
            f64::from(height(1) - (height(0) + height(2)) / 2.0)
        };
        let mean =
            |level: usize| (0..PROBES).map(|probe| error_at(level, probe).powi(4)).sum::<f64>() / f64::from(PROBES);
        (0..self.root_level).map(|level| if level < self.sample_level { 0.0 } else { mean(level).powf(0.25) }).collect()
    }
}

/// The distances between which a level's odd vertices slide away. Beyond `end` the next level takes over.
#[derive(Debug, Clone, Copy)]
pub(super) struct Range {
    pub(super) start: f64,
    pub(super) end: f64,
}

/// How fine a camera wants the ground.
#[derive(Debug, Clone, Copy)]
pub(super) struct LodParams {
    /// Pixels a radian, and the error in pixels that it accepts.
    pub(super) focal: f64,
    pub(super) tolerance: f64,
    /// Within `relief_reach`, vertices are about this angle apart.
    pub(super) relief_angle: f64,
    pub(super) relief_reach: f64,
}

/// Fills `ranges`, one for each level.
pub(super) fn ranges(lattice: &Lattice, errors: &[f64], params: LodParams, ranges: &mut Vec<Range>) {
    /// A level is used from half its range, and morphs towards the end of it, so on average it is this much coarser.
    const MORPHING: f64 = 1.7;
    let LodParams { focal, tolerance, relief_angle, relief_reach } = params;
    ranges.clear();
    let mut finer_end = 0.0f64;
    for (level, error) in errors.iter().enumerate() {
        let spacing = lattice.step * f64::from(1 << level);
        // A patch is split as a whole, so the finer level can reach this much past its range. This level must not start
        // to morph before that, or the two would part.
        let overhang = spacing.length() * f64::from(PATCH_QUADS);
        // However rough the ground, quads stay a few times larger than the error that they remove.
        let by_error = error.min(spacing.max_element() / 4.0) * focal / tolerance;
        let by_relief = (MORPHING * spacing.max_element() / relief_angle).min(relief_reach);
        let end = by_error.max(by_relief).max(finer_end + overhang * 1.4);
        ranges.push(Range { start: (finer_end + overhang).max(0.7 * end), end });
        finer_end = end;
    }
    ranges.push(Range { start: 1e30, end: 2e30 });
}

/// About how near the nearest ground is. It changes smoothly as the eye moves, so that levels never pop.
pub(super) fn clearance(ground: &Heightfield, eye: DVec3) -> f64 {
    let above = |offset: DVec2| eye.y - f64::from(ground.height_at([eye.x + offset.x, eye.z + offset.y]));
    let altitude = above(DVec2::ZERO).max(0.0);
    let probes = (0..24).map(|probe| DVec2::from_angle(f64::from(probe) * 2.4) * altitude * 0.7 * 0.88f64.powi(probe));
    0.9 * probes.map(|offset| offset.length().hypot(above(offset).max(0.0))).fold(altitude, f64::min)
}

//! How far from the camera each level of geometry reaches.

use farfield_noise::unit_of as random;
use farfield_world::Heightfield;
use farfield_world::internal::Cells;
use glam::{DVec2, DVec3, IVec2};

use crate::terrain::heights::Lattice;
use crate::terrain::interface::PATCH_QUADS;

/// Points at which a level's error is measured.
const PROBES: u32 = 1024;

/// For each level, how far the next coarser one strays from it. The fourth-power mean lets the few cliffs count, without
/// the worst one deciding for the whole world.
pub(super) struct Errors {
    places: Vec<IVec2>,
    /// Level by level, the fourth power at each place.
    powers: Vec<Vec<f64>>,
    means: Vec<f64>,
}

impl Errors {
    pub(super) fn new(lattice: &Lattice, ground: &Heightfield) -> Self {
        let place =
            |probe: u32| [0, 1].map(|axis| (random([probe, axis, 0]) * lattice.last[axis as usize] as f32) as i32);
        let (places, levels) = ((0..PROBES).map(place).map(IVec2::from_array).collect(), lattice.root_level as usize);
        let mut errors = Self { places, powers: vec![vec![0.0; PROBES as usize]; levels], means: vec![0.0; levels] };
        errors.measure(lattice, ground, Cells::all(ground.size()));
        errors
    }

    /// Measures again wherever `edited` samples count.
    pub(super) fn measure(&mut self, lattice: &Lattice, ground: &Heightfield, edited: Cells) {
        let [low, high] = [edited.min.map(|c| f64::from(c) - 2.0), edited.max.map(|c| f64::from(c) + 1.0)];
        let [low, high] = [low, high].map(|at| lattice.point_at(ground.to_world(at).into()).round().as_ivec2());
        let is_edited =
            |point: IVec2| point.min(lattice.last).cmpge(low).all() && point.min(lattice.last).cmple(high).all();
        let height = |point: IVec2| ground.height_in_grid(lattice.in_samples(point).into());
        for (level, powers) in self.powers.iter_mut().enumerate().skip(lattice.sample_level as usize) {
            let step = 1 << level;
            for (power, &place) in powers.iter_mut().zip(&self.places) {
                let points = [0, 1, 2].map(|steps| (place & -(2 * step)) + steps * step);
                if points.into_iter().any(is_edited) {
                    let [first, middle, last] = points.map(height);
                    *power = f64::from(middle - (first + last) / 2.0).powi(4);
                }
            }
            self.means[level] = (powers.iter().sum::<f64>() / f64::from(PROBES)).powf(0.25);
        }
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
    /// Relief has no use for vertices that are closer together than this.
    pub(super) relief_spacing: f64,
}

/// Fills `ranges`, one for each level.
pub(super) fn ranges(lattice: &Lattice, errors: &Errors, params: LodParams, ranges: &mut Vec<Range>) {
    /// A level is used from half its range, and morphs towards the end of it, so on average it is this much coarser.
    const MORPHING: f64 = 1.7;
    let LodParams { focal, tolerance, relief_angle, relief_reach, relief_spacing } = params;
    ranges.clear();
    let mut finer_end = 0.0f64;
    for (level, error) in errors.means.iter().enumerate() {
        let spacing = lattice.step * f64::from(1 << level);
        // A patch is split as a whole, so the finer level can reach this much past its range. This level must not start
        // to morph before that, or the two would part.
        let overhang = spacing.length() * f64::from(PATCH_QUADS);
        // However rough the ground, quads stay a few times larger than the error that they remove.
        let by_error = error.min(spacing.max_element() / 4.0) * focal / tolerance;
        let by_relief = (MORPHING * spacing.max_element() / relief_angle).min(relief_reach);
        let by_relief = if spacing.max_element() < relief_spacing { 0.0 } else { by_relief };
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

#[cfg(test)]
mod tests {
    use farfield_world::{Brush, Maps, Material, World, internal::Change};

    use super::*;

    #[test]
    fn errors_that_follow_edits_are_those_of_the_edited_ground() {
        let ground =
            Heightfield::from_fn(97, 65, [300.0, 200.0], |[x, z]| (9.0 * (x * z / 900.0).sin()) as f32).unwrap();
        let mut world = World::new(ground, vec![Material::new("", Maps::color([0; 3]))]).unwrap();
        let lattice = Lattice::new(world.heights(), true);
        let mut errors = Errors::new(&lattice, world.heights());
        world.take_changes();
        for seed in 0..20 {
            let (place, before) =
                ([0, 1].map(|axis| 180.0 * f64::from(random([seed, axis, 3]) - 0.5)), errors.means.clone());
            world.sculpt(Brush::new(place, 15.0), 20.0).unwrap();
            for change in world.take_changes() {
                if let Change::Heights(samples) = change {
                    errors.measure(&lattice, world.heights(), samples);
                }
            }
            assert!(
                errors.means == Errors::new(&lattice, world.heights()).means && errors.means != before,
                "seed {seed}"
            );
        }
    }
}

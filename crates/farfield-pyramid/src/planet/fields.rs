//! Sums of many octaves of noise for the price of two.
//!
//! Octave n is only evaluated on a grid of 2^n meridians, which is just fine enough for it. The sums so far are then
//! interpolated onto the next grid, where the next octave is added. The grids are the same for every tile and level,
//! so tiles agree with each other, and a coarser level is the same planet with its finest octaves left out.

use std::f64::consts::TAU;

use farfield_noise::{Lattice, Random, SolidNoise, math, mix};
use glam::{DVec3, Vec2, Vec4};

use super::craters::Craters;
use super::kind::PlanetKind;

/// Its features are about as large as the planet.
const FIRST_OCTAVE: usize = 3;
const OCTAVES: usize = 20;
/// The width of an octave's noise cells, in steps of its grid.
const CELL_STEPS: f64 = 2.5;
/// Craters are sharp, so they are drawn on a grid this many octaves finer than their own.
const CRATER_DELAY: usize = 3;

/// Every pairing of some angles east from the date line and south from the north pole, in radians, ascending.
pub(super) struct Graticule {
    pub(super) longitudes: Vec<f64>,
    pub(super) colatitudes: Vec<f64>,
}

/// The fields at one point.
#[derive(Clone, Copy, Default)]
pub(super) struct Sample {
    /// `land`, `climate`, `faults` and `grain`.
    sums: Vec4,
    /// `ridges`, the strength of their next octave, and the noise of the last two octaves. Noise is folded into a
    /// ridge only two grids later, where the crease can be sharp.
    folds: Vec4,
    /// Their height, and the brightness of their debris.
    pub(super) craters: Vec2,
}

impl Sample {
    /// Continents, with ragged outlines. Like the next three, it is mostly within ±0.5.
    pub(super) fn land(&self) -> f32 {
        self.sums.x
    }

    /// Broad regions, unrelated to the land.
    pub(super) fn climate(&self) -> f32 {
        self.sums.y
    }

    /// Smooth; it is zero along long, winding lines.
    pub(super) fn faults(&self) -> f32 {
        self.sums.z
    }

    /// Mottling, about as strong at every scale.
    pub(super) fn grain(&self) -> f32 {
        self.sums.w
    }

    /// Branching crests and valleys, mostly within ±0.5.
    pub(super) fn ridges(&self) -> f32 {
        self.folds.x
    }

    /// Adds the older pending noise to the ridges, and queues `noise`. Crests grow rough, and valleys stay smooth.
    #[inline]
    fn fold(&mut self, amplitude: f32, noise: f32) {
        let [ridges, strength, newer, older] = self.folds.to_array();
        let crest = 0.3 - older.abs();
        let next_strength = (0.55 * strength + 0.9 * crest).clamp(-0.8, 0.4);
        self.folds = Vec4::new(ridges + amplitude * (1.0 + strength) * crest, next_strength, noise, newer);
    }
}

#[derive(Clone)]
struct Octave {
    lattice: Lattice,
    amplitudes: Vec4,
    ridge_amplitude: f32,
    craters: Vec<Craters>,
}

#[derive(Clone)]
pub(super) struct Fields {
    noise: SolidNoise,
    octaves: Vec<Octave>,
}

impl Fields {
    pub(super) fn new(kind: PlanetKind, seed: u64) -> Self {
        let mut random = Random::new(mix(seed) ^ kind as u64);
        let crater_densities: &[f32] = match kind {
            PlanetKind::Earthlike => &[],
            PlanetKind::Desert => &[0.2],
            PlanetKind::Ice => &[0.06],
            PlanetKind::Moon => &[0.9, 0.8],
        };
        let octaves = (0..OCTAVES as i32).map(|octave| {
            let cell_size = CELL_STEPS * TAU / f64::from(1 << octave);
            // Strongest at `peak`, and weaker by `gain` with each finer octave.
            let spectrum =
                |peak: i32, gain: f32| math::powi(if octave < peak { 0.6 } else { gain }, (octave - peak).abs());
            let amplitudes =
                [0.6 * spectrum(4, 0.58), 0.5 * spectrum(4, 0.68), 0.6 * spectrum(5, 0.47), 0.26 * spectrum(9, 0.93)];
            let densities = if octave > FIRST_OCTAVE as i32 + 1 { crater_densities } else { &[] };
            let craters = |(&density, scale)| Craters::new(cell_size * scale, density, &mut random);
            let craters = densities.iter().zip([1.7, 1.25]).map(craters).collect();
            Octave {
                lattice: Lattice::new(cell_size, &mut random),
                amplitudes: amplitudes.into(),
                ridge_amplitude: if octave < 7 { 0.0 } else { 0.7 * spectrum(8, 0.58) },
                craters,
            }
        });
        Self { octaves: octaves.collect(), noise: SolidNoise::new(&mut random) }
    }

    /// The fields, row by row, with all the detail that pixels `pixel_angle` wide can show.
    pub(super) fn sample(&self, grid: &Graticule, pixel_angle: f64) -> Vec<Sample> {
        let finest = (libm::log2(1.56 * TAU / pixel_angle) as usize).clamp(FIRST_OCTAVE, OCTAVES - 1);
        // No finer grid follows, so whatever was waiting for one is done now.
        let craters = self.octaves[finest - CRATER_DELAY..finest].iter().flat_map(|octave| &octave.craters);
        let mut samples = self.up_to(finest, grid, &craters.collect::<Vec<_>>());
        for sample in &mut samples {
            sample.fold(self.octaves[finest - 1].ridge_amplitude, 0.0);
            sample.fold(self.octaves[finest].ridge_amplitude, 0.0);
        }
        samples
    }

    fn up_to(&self, number: usize, grid: &Graticule, craters: &[&Craters]) -> Vec<Sample> {
        let mut samples = if number == FIRST_OCTAVE {
            vec![Sample::default(); grid.longitudes.len() * grid.colatitudes.len()]
        } else {
            let step = TAU / (1 << (number - 1)) as f64;
            let ((longitudes, across), (colatitudes, down)) =
                (taps(&grid.longitudes, step), taps(&grid.colatitudes, step));
            let (width, coarser) = (longitudes.len(), Graticule { longitudes, colatitudes });
            let due = &self.octaves[(number - 1).saturating_sub(CRATER_DELAY)].craters;
            interpolate(&self.up_to(number - 1, &coarser, &due.iter().collect::<Vec<_>>()), width, &across, &down)
        };
        let (octave, ridge_amplitude) = (&self.octaves[number], self.octaves[number - 2].ridge_amplitude);
        let meridians: Vec<_> = grid.longitudes.iter().map(|&angle| libm::sincos(angle)).collect();
        for (row, colatitude) in samples.chunks_exact_mut(meridians.len()).zip(&grid.colatitudes) {
            let (from_axis, up) = libm::sincos(*colatitude);
            for (sample, (sin, cos)) in row.iter_mut().zip(&meridians) {
                let direction = DVec3::new(from_axis * cos, up, from_axis * sin);
                for craters in craters {
                    sample.craters += craters.at(direction, sample.folds.w);
                }
                let noise = self.noise.at(octave.lattice.locate(direction));
                sample.sums += noise * octave.amplitudes;
                sample.fold(ridge_amplitude, (noise.x + noise.z) * 0.7);
            }
        }
        samples
    }
}

/// The first of four neighbouring grid lines, and their weights.
type Tap = (usize, [f32; 4]);

/// The multiples of `step` that Catmull-Rom interpolation at `angles` needs, and how each angle is made from them.
fn taps(angles: &[f64], step: f64) -> (Vec<f64>, Vec<Tap>) {
    let first = (angles[0] / step).floor() - 1.0;
    let tap = |angle: &f64| {
        let line = (angle / step).floor();
        let t = angle / step - line;
        let weights = [
            t * (t * (2.0 - t) - 1.0),
            t * t * (3.0 * t - 5.0) + 2.0,
            t * (t * (4.0 - 3.0 * t) + 1.0),
            t * t * (t - 1.0),
        ];
        ((line - 1.0 - first) as usize, weights.map(|weight| (0.5 * weight) as f32))
    };
    let taps: Vec<Tap> = angles.iter().map(tap).collect();
    let count = taps.last().map_or(0, |last| last.0 + 4);
    ((0..count).map(|index| (first + index as f64) * step).collect(), taps)
}

fn interpolate(coarse: &[Sample], width: usize, across: &[Tap], down: &[Tap]) -> Vec<Sample> {
    let blend = |[a, b, c, d]: [&Sample; 4], [p, q, r, s]: [f32; 4]| Sample {
        sums: a.sums * p + b.sums * q + c.sums * r + d.sums * s,
        folds: a.folds * p + b.folds * q + c.folds * r + d.folds * s,
        craters: a.craters * p + b.craters * q + c.craters * r + d.craters * s,
    };
    let mut fine = Vec::with_capacity(across.len() * down.len());
    let mut line = Vec::with_capacity(width);
    for &(row, weights) in down {
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| &coarse[(row + offset) * width..][..width]);
        line.clear();
        line.extend((0..width).map(|x| blend([&a[x], &b[x], &c[x], &d[x]], weights)));
        fine.extend(
            across.iter().map(|&(x, weights)| blend([&line[x], &line[x + 1], &line[x + 2], &line[x + 3]], weights)),
        );
    }
    fine
}

//! The shape and colours of each kind of planet. Colours are linear.

use farfield_noise::ease;
use glam::Vec3A;

use super::fields::Sample;
use super::kind::PlanetKind;

pub(super) struct Ground {
    /// Above the sea, or whatever else has a sharp outline.
    pub(super) height: f32,
    /// The surface that is shaded, in planet radii.
    pub(super) relief: f32,
    /// From 0 on plains to 1 in mountains.
    rugged: f32,
}

pub(super) struct Spot<'a> {
    pub(super) sample: &'a Sample,
    pub(super) ground: &'a Ground,
    /// The sine of the latitude, north or south.
    pub(super) polar: f32,
    /// How much the relief leans towards the light.
    pub(super) light: f32,
    pub(super) height_per_pixel: f32,
}

impl Spot<'_> {
    /// The share of the pixel that is higher than `level`.
    fn above(&self, level: f32) -> f32 {
        (0.5 + (self.ground.height - level) / (1.5 * self.height_per_pixel + 1e-7)).clamp(0.0, 1.0)
    }

    /// Slopes that face the light are warm, and those that face away get the blue of the sky.
    fn shade(&self, color: Vec3A) -> Vec3A {
        color * (1.0 + rgb(0.97, 0.95, 0.89) * (self.light / (1.0 + self.light * self.light).sqrt()))
    }
}

const fn rgb(red: f32, green: f32, blue: f32) -> Vec3A {
    Vec3A::new(red, green, blue)
}

const SNOW: Vec3A = rgb(0.68, 0.72, 0.77);

#[inline]
pub(super) fn ground(kind: PlanetKind, at: &Sample) -> Ground {
    match kind {
        PlanetKind::Earthlike => {
            let base = at.land() - 0.08;
            let rugged = ease(0.2, 0.0, at.faults().abs()) * ease(-0.08, 0.1, base);
            let mountains = at.ridges() * (0.2 + rugged);
            Ground { height: base + 0.22 * mountains + 0.04 * rugged, relief: 0.02 * mountains, rugged }
        }
        PlanetKind::Desert => {
            let canyon = ease(0.05, 0.015, (at.faults() + 0.06 * at.ridges()).abs()) * ease(0.0, 0.2, at.land());
            let rugged = ease(-0.1, 0.35, at.land());
            let relief = 0.013 * at.ridges() * (0.2 + rugged) - 0.004 * canyon + 2.0 * at.craters.x;
            Ground { height: at.land() + 0.1 * at.ridges() - 0.3 * canyon, relief, rugged }
        }
        PlanetKind::Ice => {
            let rugged = ease(0.05, 0.3, at.land());
            let relief = 0.008 * at.ridges() * (0.3 + rugged) + 1.5 * at.craters.x;
            Ground { height: at.faults(), relief, rugged }
        }
        PlanetKind::Moon => {
            let height = at.land() + 0.15 + 12.0 * at.craters.x;
            let rugged = ease(-0.06, 0.08, height);
            Ground { height, relief: 2.6 * at.craters.x + 0.003 * at.ridges() * (0.25 + rugged), rugged }
        }
    }
}

#[inline]
pub(super) fn color(kind: PlanetKind, spot: &Spot) -> Vec3A {
    match kind {
        PlanetKind::Earthlike => earthlike(spot),
        PlanetKind::Desert => desert(spot),
        PlanetKind::Ice => ice(spot),
        PlanetKind::Moon => moon(spot),
    }
}

fn earthlike(spot: &Spot) -> Vec3A {
    let (at, &Ground { height, rugged, .. }) = (spot.sample, spot.ground);
    let warmth = 1.0 - spot.polar * spot.polar + 0.16 * at.climate();
    let dry_land = spot.above(0.0);
    let sea = if dry_land < 1.0 { sea(spot, warmth) } else { Vec3A::ZERO };
    if dry_land == 0.0 {
        return sea;
    }
    let altitude = rugged * (0.42 + at.ridges());
    // Deserts lie inland, in two belts either side of the tropics.
    let belt = ease(0.3, 0.0, (spot.polar - 0.42).abs());
    let wetness = 0.2 + at.climate() - 0.3 * belt - 0.45 * height + 0.22 * at.grain() - 0.15 * at.ridges();
    let sand = rgb(0.52, 0.38, 0.2).lerp(rgb(0.38, 0.2, 0.085), ease(-0.4, 0.5, at.grain() + at.faults()));
    let forest = rgb(0.028, 0.075, 0.018).lerp(rgb(0.018, 0.048, 0.024), ease(0.75, 0.4, warmth));
    let mut land = sand.lerp(rgb(0.22, 0.185, 0.075), ease(-0.26, -0.08, wetness));
    land = land.lerp(rgb(0.085, 0.135, 0.036), ease(-0.12, 0.06, wetness));
    land = land.lerp(forest, ease(0.0, 0.2, wetness + 0.25 * at.grain()));
    land = land.lerp(rgb(0.15, 0.135, 0.09), ease(0.38, 0.2, warmth + 0.1 * at.grain()));
    land = land.lerp(rgb(0.19, 0.155, 0.12), ease(0.25, 0.6, altitude + 0.15 * at.grain()));
    land = land.lerp(rgb(0.5, 0.44, 0.29), 0.8 * ease(0.0012, 0.0, height) * ease(0.3, 0.7, warmth));
    land *= 1.0 + 0.45 * at.grain();
    let frost = warmth - 1.05 * altitude * altitude.abs() + 0.06 * at.grain() + 0.03 * spot.light;
    sea.lerp(spot.shade(land.lerp(SNOW, ease(0.16, 0.12, frost))), dry_land)
}

fn sea(spot: &Spot, warmth: f32) -> Vec3A {
    let (at, depth) = (spot.sample, -spot.ground.height);
    let lagoon = rgb(0.02, 0.085, 0.13).lerp(rgb(0.035, 0.23, 0.26), ease(0.4, 0.9, warmth));
    let mut water = lagoon.lerp(rgb(0.009, 0.055, 0.14), ease(-0.008, 0.022, depth * (1.0 + at.grain())));
    water = water.lerp(rgb(0.004, 0.019, 0.075), ease(0.01, 0.13, depth));
    water *= 1.0 + 0.25 * spot.light + 0.1 * at.grain() - 0.35 * ease(0.1, 0.6, depth);
    let pack_ice = ease(0.095, 0.085, warmth + 0.07 * at.grain() + 0.05 * at.ridges());
    water.lerp(SNOW * (0.92 + rgb(0.2, 0.14, 0.08) * at.grain()), pack_ice)
}

fn desert(spot: &Spot) -> Vec3A {
    let (at, &Ground { height, rugged, .. }) = (spot.sample, spot.ground);
    let mut color = rgb(0.56, 0.33, 0.15).lerp(rgb(0.38, 0.15, 0.06), ease(-0.35, 0.15, height + 0.2 * at.grain()));
    let basalt = ease(0.02, 0.35, at.climate() + 0.2 * at.grain() + 0.15 * at.ridges());
    color = color.lerp(rgb(0.115, 0.07, 0.05), 0.85 * basalt);
    // Layers of rock, which fade out before they get thinner than a pixel.
    let depth = height * 130.0 + 256.0;
    let layer = (depth - depth as i32 as f32 - 0.5).abs() - 0.25;
    color *= 1.0 + 0.5 * layer * rugged * ease(0.003, 0.0005, spot.height_per_pixel) + 0.3 * at.grain();
    color = color.lerp(rgb(0.62, 0.45, 0.28), (0.4 * at.craters.y).min(1.0));
    let frost = ease(0.955, 0.965, spot.polar + 0.04 * at.climate() + 0.025 * at.ridges() + 0.015 * at.grain());
    spot.shade(color.lerp(rgb(0.74, 0.7, 0.66), frost))
}

fn ice(spot: &Spot) -> Vec3A {
    let (at, &Ground { height, rugged, .. }) = (spot.sample, spot.ground);
    let mut color =
        SNOW.lerp(rgb(0.24, 0.45, 0.62), ease(-0.15, 0.45, at.climate() + 0.25 * at.grain() - 0.3 * at.ridges()));
    color = color.lerp(rgb(0.42, 0.3, 0.22), 0.6 * rugged * ease(0.3, -0.4, at.ridges() + 0.6 * at.grain()));
    // Rifts follow contours of the fault field, and open and close along their length.
    for (level, width) in [(0.0, 0.012), (0.21, 0.005), (-0.17, 0.004)] {
        let half_width = width * (0.6 + at.grain() - at.land()).max(0.0);
        color = color.lerp(rgb(0.36, 0.27, 0.22), 0.55 * ease(4.0 * width, 0.0, (height - level).abs()));
        color =
            color.lerp(rgb(0.03, 0.12, 0.22), 0.9 * (spot.above(level - half_width) - spot.above(level + half_width)));
    }
    spot.shade(color * (1.0 + 0.14 * at.grain() + 0.25 * at.craters.y))
}

fn moon(spot: &Spot) -> Vec3A {
    let at = spot.sample;
    let plain = rgb(0.085, 0.09, 0.1).lerp(rgb(0.125, 0.115, 0.105), ease(-0.3, 0.3, at.climate()));
    let color = plain.lerp(rgb(0.29, 0.28, 0.26) * (1.0 + 0.4 * at.climate()), spot.ground.rugged);
    spot.shade(color * (1.0 + 0.3 * at.grain()) + 0.14 * at.craters.y)
}

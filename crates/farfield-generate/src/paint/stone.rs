//! Stones, worn round by water or freshly broken.

use std::f32::consts::TAU;

use farfield_model::internal::dot;
use farfield_noise::math;
use farfield_noise::{BROAD, FINE, Random, ease};
use glam::{Vec2, Vec3, Vec4};

use super::{Canvas, Paint, rgb};

/// A kind of rock.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Rock {
    color: u32,
    /// The contrast between its crystals.
    speckle: f32,
    /// The contrast between its layers.
    banding: f32,
}

pub(crate) const GRANITE: Rock = Rock { color: 0x9c948c, speckle: 0.2, banding: 0.0 };
pub(crate) const LIMESTONE: Rock = Rock { color: 0x98948a, speckle: 0.07, banding: 0.04 };
pub(crate) const GNEISS: Rock = Rock { color: 0x807d78, speckle: 0.14, banding: 0.18 };
pub(crate) const SLATE: Rock = Rock { color: 0x646668, speckle: 0.05, banding: 0.1 };
pub(crate) const SANDSTONE: Rock = Rock { color: 0x988872, speckle: 0.1, banding: 0.08 };
pub(crate) const IRONSTONE: Rock = Rock { color: 0x7e6c60, speckle: 0.12, banding: 0.03 };
pub(crate) const QUARTZ: Rock = Rock { color: 0xbcb5a8, speckle: 0.05, banding: 0.03 };
pub(crate) const CLOD: Rock = Rock { color: 0x6b5843, speckle: 0.16, banding: 0.0 };

/// What a river brings together.
pub(crate) const MIXED: &[Rock] = &[
    GRANITE, GRANITE, LIMESTONE, LIMESTONE, LIMESTONE, GNEISS, GNEISS, SLATE, SANDSTONE, SANDSTONE, IRONSTONE, QUARTZ,
];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Stone {
    pub(crate) rock: Rock,
    /// About half its length.
    pub(crate) radius: f32,
    /// From 0, with flat faces and sharp edges, to 1, a pebble.
    pub(crate) wear: f32,
    /// How much lichen grows on it, from 0 to 1.
    pub(crate) lichen: f32,
}

/// Eight planes, laid out to be evaluated four at a time.
struct Planes([[Vec4; 3]; 2]);

impl Planes {
    /// `plane` is given a direction, roughly an eighth of a turn on each time, and returns a gradient and an offset.
    fn new(random: &mut Random, plane: impl Fn(Vec2, &mut Random) -> (Vec2, f32)) -> Self {
        let mut planes = [[Vec4::ZERO; 3]; 2];
        for index in 0..8 {
            let direction = math::direction((index as f32 + random.between(-0.45, 0.45)) * TAU / 8.0);
            let ((gradient, offset), [x, y, constant]) = (plane(direction, random), &mut planes[index / 4]);
            (x[index % 4], y[index % 4], constant[index % 4]) = (gradient.x, gradient.y, offset);
        }
        Self(planes)
    }

    #[inline(always)]
    fn at(&self, point: Vec2) -> (Vec4, Vec4) {
        let four = |[x, y, constant]: &[Vec4; 3]| *x * point.x + *y * point.y + *constant;
        (four(&self.0[0]), four(&self.0[1]))
    }
}

impl Stone {
    pub(crate) fn new(rock: Rock, radius: f32, wear: f32) -> Self {
        Self { rock, radius, wear, lichen: 0.0 }
    }

    /// Lays it on whatever is at `centre`, unless the heap there is already higher than `ceiling`.
    pub(crate) fn lay(self, canvas: &mut Canvas, centre: Vec2, ceiling: f32, random: &mut Random) {
        if canvas.height_at(centre) > ceiling {
            return;
        }
        let probe = |x: f32, y: f32| canvas.height_at(centre + Vec2::new(x, y) * self.radius);
        let under = Vec4::new(probe(0.0, 0.0), probe(0.6, 0.0), probe(-0.3, 0.5), probe(-0.3, -0.5));
        let base = (((under.x + under.y) + (under.z + under.w)) / 4.0).midpoint(under.max_element());
        if base > ceiling {
            return;
        }
        if self.radius < 2.2 * canvas.pixel() {
            self.draw_speck(canvas, centre, base, random);
        } else {
            self.draw(canvas, centre, base, random);
        }
    }

    fn color(&self, random: &mut Random) -> Vec3 {
        let warmth = random.spread(0.04);
        rgb(self.rock.color) * Vec3::new(1.0 + warmth, 1.0, 1.0 - 1.5 * warmth) * (1.0 + random.spread(0.35))
    }

    /// A stone so small that its shape cannot show.
    fn draw_speck(self, canvas: &mut Canvas, centre: Vec2, base: f32, random: &mut Random) {
        let (color, pixels) = (self.color(random), self.radius / canvas.pixel());
        let radii = Vec2::new(random.between(0.7, 1.2), random.between(0.7, 1.2)) * self.radius + canvas.pixel() / 2.0;
        canvas.patch(centre, Vec2::X, radii, |at| {
            let inside = 1.0 - at.length_squared();
            Some(Paint::new(color, 0.8, base + self.radius * 0.8 * inside).covering(inside * pixels))
        });
    }

    fn draw(self, canvas: &mut Canvas, centre: Vec2, base: f32, random: &mut Random) {
        let Self { rock, radius, wear, lichen } = self;
        let sides = Planes::new(random, |direction, random| (direction / random.between(0.6, 0.9), 0.0));
        let faces = Planes::new(random, |direction, random| {
            let steepness = math::powi(random.between(0.1, 1.0), 2) * 2.4;
            (-direction * steepness, 0.8 + steepness * random.between(0.0, 0.4))
        });
        let radii = Vec2::new(1.0, random.between(0.6, 0.95)) * radius * 1.3;
        let (thickness, lean) = (radii.y * random.between(0.45, 0.7), random.direction() * random.between(0.0, 0.25));
        let (color, pixels) = (self.color(random), radii.y * 0.7 / canvas.pixel());
        let (shift, layers, roughness) = (random.point(), random.direction(), random.between(0.62, 0.8));
        // One texel of the noise to a pixel: crystals are as fine as the picture can show.
        let crystal = radii / canvas.pixel().max(0.0006) / 512.0;
        let (is_large, pitting) = (pixels > 6.0, canvas.pixel() * (0.34 - 0.22 * wear));
        canvas.patch(centre, random.direction(), radii, |at| {
            let (a, b) = sides.at(at);
            let (a, b) = (a.max(Vec4::ZERO), b.max(Vec4::ZERO));
            let sharp = a.max(b).max_element();
            if sharp > 1.1 {
                return None;
            }
            let round = (dot(a * a, a * a) + dot(b * b, b * b)).sqrt().sqrt() * 0.95;
            let blotch = if is_large { BROAD.at(at * 0.2 + shift) } else { 0.0 };
            let out = (sharp + (round - sharp) * wear + blotch * (0.03 - 0.022 * wear)).max(at.length());
            if out >= 1.0 {
                return None;
            }
            let (a, b) = faces.at(at);
            let broken = a.min(b).min_element().clamp(0.05, 0.1 + (1.0 - out) * 5.0);
            let form = broken + ((1.0 - out * out).sqrt() - broken) * wear;
            let grain = FINE.at(at * crystal + shift);
            let mut shade = 1.0 + grain * rock.speckle * 0.7 + blotch * 0.1;
            let mut color = color;
            if is_large {
                let band = FINE.at(layers.rotate(at) * Vec2::new(0.012, 0.13) + blotch * 0.002 + shift);
                shade += band * rock.banding + FINE.at(at * crystal * 3.0 - shift) * rock.speckle;
                color *= Vec3::new(1.0 + blotch * 0.035, 1.0, 1.0 - blotch * 0.05);
            }
            if lichen > 0.0 {
                color = with_lichen(color, at * 0.35 + shift, grain, lichen);
            }
            let height =
                base + thickness * (form + 0.25 + lean.dot(at) + blotch * 0.04 * (1.1 - wear)) + grain * pitting;
            // Dirt and damp darken a stone towards the ground.
            let color = color * shade.max(0.2) * (0.62 + 0.38 * ease(0.0, 0.55, form));
            Some(Paint::new(color, roughness + grain * 0.04, height).covering((1.0 - out) * pixels))
        });
    }
}

/// `color` with crusts of lichen: pale grey-green, and here and there yellow or black.
#[inline(always)]
pub(crate) fn with_lichen(color: Vec3, at: Vec2, grain: f32, amount: f32) -> Vec3 {
    let growth = FINE.at(at) * 0.55 + BROAD.at(at + 0.37) * 0.7 + grain * 0.3;
    let threshold = 2.0 - amount * 1.3;
    if growth.abs() < threshold {
        return color;
    }
    let crust = match growth {
        ..0.0 => Vec3::new(0.05, 0.05, 0.045),
        _ if BROAD.at(at * 2.0 + 0.6) > 0.8 => Vec3::new(0.33, 0.31, 0.08),
        _ => Vec3::new(0.35, 0.37, 0.31),
    };
    color.lerp(crust, 0.7 * ease(threshold, threshold + 0.25, growth.abs()))
}

//! Plants and what falls off them.

use std::f32::consts::TAU;

use farfield_noise::math;
use farfield_noise::{FINE, Random, ease, split};
use glam::{FloatExt, Vec2, Vec3};

use super::shapes::Section;
use super::{Canvas, Paint, rgb};

/// One of `colors`, a little lighter or darker.
pub(crate) fn shade_of(colors: &[u32], random: &mut Random) -> Vec3 {
    rgb(random.pick(colors)) * (1.0 + random.spread(0.3))
}

/// Something long and thin that grows from a point.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shoot {
    pub(crate) root: Vec2,
    /// From the root to the tip, seen from above.
    pub(crate) reach: Vec2,
    pub(crate) width: f32,
    /// At the root and at the tip.
    pub(crate) heights: [f32; 2],
    pub(crate) color: Vec3,
}

impl Shoot {
    /// As a blade of grass: it arches up, is folded along its middle, and pales towards its point.
    pub(crate) fn blade(self, canvas: &mut Canvas, random: &mut Random) {
        let Self { root, reach, width, heights: [low, high], color } = self;
        let heading = reach.normalize();
        let (roll, twist) = (heading.perp() * random.spread(0.7), heading.perp() * random.spread(0.8));
        let tip = color * Vec3::new(1.0 + random.unit() * 0.55, 1.2, 1.15);
        canvas.stroke(root, root + reach, random.spread(0.2), |t| {
            let paint = Paint::new((color * 0.72).lerp(tip, t), 0.86, low + (high - low) * t * (2.0 - t));
            let slope = Some(heading * (0.6 - 0.95 * t) + roll + twist * t);
            Section { half_width: width * 0.5 * (1.0 - t * t * t), paint: Paint { slope, ..paint }, camber: -0.5 }
        });
    }

    /// As a stalk or a needle.
    pub(crate) fn rod(self, canvas: &mut Canvas, bend: f32) {
        let Self { root, reach, width, heights: [low, high], color } = self;
        canvas.stroke(root, root + reach, bend, |t| Section {
            half_width: width / 2.0,
            paint: Paint::new(color, 0.88, low.lerp(high, t)),
            camber: 0.9,
        });
    }

    /// As a dead twig with bark, which forks up to `forks` times.
    pub(crate) fn twig(self, canvas: &mut Canvas, forks: u32, random: &mut Random) {
        let (joints, shift) = (4, random.point());
        let (mut start, mut step) = (self.root, self.reach / joints as f32);
        for joint in 0..joints {
            let width = self.width * (1.0 - 0.14 * joint as f32);
            let (length, axis, pixels) = (step.length(), step.normalize(), width / 2.0 / canvas.pixel());
            let radii = Vec2::new(length, width);
            canvas.patch(start + step / 2.0, axis, radii, |at| {
                let bark = FINE.at(Vec2::new(at.x * 0.04, at.y * 0.11) + shift + joint as f32 * 0.3);
                let beyond = (at.x.abs() - 0.5).max(0.0) * length / width;
                let out = 2.0 * (at.y * at.y + beyond * beyond).sqrt() * (1.0 + 0.05 * bark + 0.14 * at.x);
                let bulge = (1.0 - out * out).max(0.0).sqrt();
                let height = self.heights[0] + width * (0.3 + 0.5 * bulge + 0.03 * bark);
                let color = self.color * (1.0 + 0.25 * bark).max(0.3) * (0.6 + 0.4 * bulge);
                (out < 1.0).then(|| Paint::new(color, 0.85, height).covering((1.0 - out) * pixels * 1.5))
            });
            start += step;
            if forks > 0 && joint < joints - 1 && random.chance(0.7) {
                let turn = math::direction(random.pick(&[-1.0, 1.0]) * random.between(0.5, 0.9));
                let reach = turn.rotate(step) * random.between(0.7, 1.5);
                Self { root: start, reach, width: width * 0.55, ..self }.twig(canvas, forks - 1, random);
            }
            step = math::direction(random.spread(0.45)).rotate(step);
        }
    }

    /// As a leaf with a midrib and veins. `teeth` is how deeply its edge is cut, and `decay` how blotched it is.
    pub(crate) fn leaf(self, canvas: &mut Canvas, teeth: f32, decay: f32, random: &mut Random) {
        let Self { root, reach, width, heights: [low, high], color } = self;
        let (axis, shift, sway) = (reach.normalize(), random.point(), random.spread(0.2));
        let (tilt, fold) = (random.in_disc(0.45), random.between(0.1, 0.55));
        let pixels = width / 2.0 / canvas.pixel();
        let (radii, has_veins) = (Vec2::new(reach.length(), width * 1.25) / 2.0, pixels > 4.0);
        canvas.patch(root + reach / 2.0, axis, radii, |at| {
            let (t, taper) = (at.x * 0.5 + 0.5, 1.0 - at.x * at.x);
            let side = at.y * 1.25 - sway * taper;
            let vein = split(t * 7.0 - side.abs() * 1.3).1;
            let inside = taper * (1.0 - 0.3 * at.x) * (1.0 - teeth * vein) - side.abs();
            if inside <= 0.0 {
                return None;
            }
            let mut slope = tilt + axis.perp() * (fold * side.signum() - side * 0.5) - axis * at.x * 0.35;
            let mut color = color;
            if has_veins {
                let mottle = FINE.at(at * 0.05 + shift);
                let rib = (1.2 - side.abs() * pixels).clamp(0.0, 1.0).max(0.5 * ease(0.18, 0.04, vein));
                let rot = decay * ease(0.2, 1.6, mottle + ease(0.3, 0.0, inside));
                color = (color * (1.0 + 0.08 * mottle + 0.5 * rib)).lerp(Vec3::new(0.07, 0.04, 0.02), rot);
                slope += axis * ((0.5 - vein) * 0.45 + mottle * decay * 0.15);
            }
            let paint = Paint::new(color, 0.78 + 0.1 * decay, low.lerp(high, t) + side.abs() * width * 0.1);
            Some(Paint { slope: Some(slope), ..paint }.covering(inside * pixels))
        });
    }

    /// Calls `draw` with `count` copies of it, turned evenly about its root.
    pub(crate) fn whorl(self, count: u32, random: &mut Random, mut draw: impl FnMut(Self, &mut Random)) {
        for index in 0..count {
            let turn = math::direction((index as f32 + random.spread(0.3)) * TAU / count as f32);
            let (reach, lift) = (turn.rotate(self.reach) * random.between(0.8, 1.1), random.unit() * self.width * 0.2);
            let color = self.color * (1.0 + random.spread(0.12));
            draw(Self { reach, color, heights: self.heights.map(|height| height + lift), ..self }, random);
        }
    }
}

/// A kind of flower.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flower {
    petals: u32,
    radius: f32,
    /// As a share of the radius.
    petal_width: f32,
    color: u32,
    heart: u32,
}

pub(crate) const DAISY: Flower =
    Flower { petals: 17, radius: 0.017, petal_width: 0.3, color: 0xe2e0da, heart: 0xd9a514 };
pub(crate) const BUTTERCUP: Flower =
    Flower { petals: 5, radius: 0.013, petal_width: 0.95, color: 0xe0bc18, heart: 0xa89a1c };
pub(crate) const CRANESBILL: Flower =
    Flower { petals: 5, radius: 0.014, petal_width: 0.8, color: 0x8c68c4, heart: 0xcfc6d8 };

impl Flower {
    pub(crate) fn draw(self, canvas: &mut Canvas, centre: Vec2, height: f32, random: &mut Random) {
        let radius = self.radius * random.between(0.7, 1.15);
        let (reach, width) = (random.direction() * radius, radius * self.petal_width);
        let petal = Shoot { root: centre, reach, width, heights: [height, height + 0.002], color: rgb(self.color) };
        petal.whorl(self.petals, random, |petal, _| {
            let radii = Vec2::new(petal.reach.length(), width) / 2.0;
            let (axis, pixels) = (petal.reach.normalize(), radii.y / canvas.pixel());
            canvas.patch(centre + petal.reach * 0.55, axis, radii, |at| {
                let paint = Paint::new(petal.color * (0.9 + 0.12 * at.x), 0.6, petal.heights[0]);
                let slope = Some(axis * (0.25 - 0.3 * at.x) + axis.perp() * at.y * 0.3);
                Some(Paint { slope, ..paint }.covering((1.0 - at.length_squared()) * pixels))
            });
        });
        let heart = rgb(self.heart);
        canvas.patch(centre, Vec2::X, Vec2::splat(radius * 0.3), |at| {
            let paint = Paint::new(heart * random.between(0.75, 1.1), 0.8, height + 0.005);
            Some(Paint { slope: Some(-at), ..paint }.covering(3.0 - 3.0 * at.length()))
        });
    }
}

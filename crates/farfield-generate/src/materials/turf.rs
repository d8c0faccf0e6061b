//! Materials with something growing on them.

use farfield_model::Maps;
use farfield_noise::math;
use farfield_noise::{BROAD, FINE, Random, ease};
use glam::{FloatExt, Vec2, Vec3};

use crate::paint::plant::{Shoot, shade_of};
use crate::paint::stone::{CLOD, MIXED, Stone};
use crate::paint::{Canvas, Finish, Paint, rgb, sow};

/// Pixels a side of every material.
pub(super) const SIDE: usize = 1024;

pub(crate) const GREENS: &[u32] = &[0x5a783a, 0x628038, 0x52703a, 0x6c8840, 0x5e7c44, 0x788a46];
pub(crate) const STRAWS: &[u32] = &[0xa89a6a, 0x9c8c5c, 0xb4a77c, 0x8a7c52, 0x9a9462];
const BARKS: &[u32] = &[0x6a5a48, 0x7c7060, 0x54443a, 0x8c7c64];

/// A crop of grass.
#[derive(Clone, Copy)]
pub(crate) struct Tuft {
    pub(crate) blades: u32,
    /// Of the longest blade, seen from above.
    pub(crate) length: f32,
    pub(crate) width: f32,
    pub(crate) color: Vec3,
    /// The share of blades that have turned to straw.
    pub(crate) dead: f32,
    /// Where the wind has combed it, as a share of its length.
    pub(crate) lean: Vec2,
}

impl Tuft {
    pub(crate) fn grow(self, canvas: &mut Canvas, centre: Vec2, ground: f32, random: &mut Random) {
        for _ in 0..self.blades {
            let (outwards, upright) = (random.direction(), random.unit());
            let reach = (outwards + self.lean) * self.length * (1.0 - 0.6 * upright) + outwards.perp() * 1e-4;
            let alive = self.color * (1.0 + random.spread(0.3));
            let color = if random.chance(self.dead) { shade_of(STRAWS, random) } else { alive };
            let heights = [ground + self.length * 0.1, ground + self.length * (0.2 + 0.45 * upright)];
            let root = centre + outwards * self.length * random.between(-0.1, 0.25) + random.in_disc(self.length * 0.2);
            Shoot { root, reach, width: self.width * random.between(0.6, 1.25), heights, color }.blade(canvas, random);
        }
    }
}

/// Crumbly bare earth of about this colour.
pub(crate) fn earth(at: Vec2, color: Vec3) -> Paint {
    let (lumps, crumbs, grit) = (BROAD.at(at * 3.0), FINE.at(at * 2.0), FINE.at(at * 5.0 + 0.3));
    let shade = 1.0 + 0.07 * lumps + 0.09 * crumbs + 0.12 * grit;
    Paint::new(color * shade, 0.92, 0.002 * lumps + 0.0009 * crumbs + 0.0003 * grit)
}

/// Short bits of dead grass that lie flat under the living.
fn thatch(canvas: &mut Canvas, count: usize, shade: f32, random: &mut Random) {
    sow(count, random, |at, random| {
        let (root, reach) = (at * canvas.metres(), random.direction() * random.between(0.02, 0.06));
        let (heights, color) = ([(); 2].map(|()| random.between(0.003, 0.011)), shade_of(STRAWS, random) * shade);
        Shoot { root, reach, width: 0.0018, heights, color }.rod(canvas, random.spread(0.15));
    });
}

fn wind(at: Vec2) -> Vec2 {
    Vec2::new(BROAD.at(at * 2.0 + 0.21), BROAD.at(at * 2.0 + 0.67)) * 0.3
}

pub(super) fn grass(metres: f32, random: &mut Random) -> Maps {
    let moss = rgb(0x46502a);
    let mut canvas = Canvas::new(SIDE, metres, |at| Paint::new(moss * (1.0 + 0.25 * FINE.at(at * 3.0)), 0.9, 0.0));
    thatch(&mut canvas, 5000, 0.6, random);
    sow(5000, random, |at, random| {
        let (vigour, dryness) = (BROAD.at(at * 2.0), BROAD.at(at * 2.0 + 0.5));
        let color = shade_of(GREENS, random) * Vec3::new(1.0 + 0.07 * dryness, 1.0, 1.0);
        let (length, width) = (random.size(0.042, 0.11) * (1.0 + 0.1 * vigour), random.between(0.0024, 0.004));
        let tuft = Tuft { blades: 9, length, width, color, dead: 0.06 + 0.03 * dryness, lean: wind(at) };
        tuft.grow(&mut canvas, at * metres, 0.003 * vigour.max(-1.0), random);
    });
    sow(1700, random, |at, random| {
        if FINE.at(at + 0.4) * 0.5 + BROAD.at(at * 2.0 + 0.8) > 0.7 {
            let (radius, height) = (random.between(0.008, 0.013), random.between(0.02, 0.038));
            let (reach, color) = (random.direction() * radius, shade_of(&[0x587c40, 0x648848], random));
            let clover = Shoot { root: at * metres, reach, width: radius * 0.95, heights: [height; 2], color };
            clover.whorl(3, random, |leaf, random| leaf.leaf(&mut canvas, 0.0, 0.0, random));
        }
    });
    canvas.finish(Finish::tiling(0.4))
}

pub(super) fn dry_grass(metres: f32, random: &mut Random) -> Maps {
    let dust = rgb(0x6e6044);
    let mut canvas = Canvas::new(SIDE, metres, |at| Paint::new(dust * (1.0 + 0.2 * FINE.at(at * 3.0)), 0.9, 0.0));
    sow(900, random, |at, random| {
        Stone::new(random.pick(MIXED), random.size(0.004, 0.025), 0.4).lay(&mut canvas, at * metres, 0.01, random);
    });
    thatch(&mut canvas, 7000, 0.8, random);
    sow(2000, random, |at, random| {
        let green = BROAD.at(at * 2.0 + 0.3) + random.spread(1.5);
        let color = shade_of(&[0x808a48, 0x8c8e4c, 0x74803e], random);
        let (length, dead) = (random.size(0.05, 0.14), 0.75.lerp(0.2, ease(-1.2, 1.0, green)));
        let tuft = Tuft { blades: (length * 240.0) as u32, length, width: 0.0024, color, dead, lean: wind(at) * 1.4 };
        tuft.grow(&mut canvas, at * metres, 0.0, random);
    });
    canvas.finish(Finish::tiling(0.33))
}

/// A cushion of small leaves, as of bilberry or alpine rose.
pub(crate) fn cushion(canvas: &mut Canvas, centre: Vec2, radius: f32, color: Vec3, random: &mut Random) {
    let (leaf, base) = (canvas.pixel() * 7.0, random.unit() * radius * 0.25);
    for _ in 0..(math::powi(radius / leaf, 2) * 1.7) as u32 {
        let offset = random.in_disc(1.0);
        let dome = (1.0 - offset.length_squared()).max(0.0).sqrt();
        let height = base + radius * 0.5 * dome + random.unit() * leaf;
        let color = color * (0.65 + 0.45 * dome + random.spread(0.35));
        let (root, reach) = (centre + offset * radius, random.direction() * leaf);
        let sprig = Shoot { root, reach, width: leaf * 0.52, heights: [height, height + leaf * 0.2], color };
        sprig.whorl(4, random, |leaf, random| leaf.leaf(canvas, 0.0, 0.0, random));
    }
}

pub(super) fn heath(metres: f32, random: &mut Random) -> Maps {
    let peat = rgb(0x3c3e26);
    let mut canvas = Canvas::new(SIDE, metres, |at| Paint::new(peat * (1.0 + 0.3 * FINE.at(at * 3.0)), 0.9, 0.0));
    sow(1000, random, |at, random| {
        let color = shade_of(GREENS, random) * 0.65;
        let tuft = Tuft { blades: 10, length: 0.1, width: 0.004, color, dead: 0.15, lean: wind(at) };
        tuft.grow(&mut canvas, at * metres, 0.0, random);
    });
    sow(260, random, |at, random| {
        let color = shade_of(&[0x426034, 0x3c5836, 0x4c6634, 0x445e38, 0x526434, 0x426034, 0x5a5c36], random);
        cushion(&mut canvas, at * metres, random.size(0.07, 0.2), color, random);
    });
    canvas.finish(Finish::tiling(0.36))
}

pub(super) fn soil(metres: f32, random: &mut Random) -> Maps {
    let loam = rgb(0x6a5c4a);
    let mut canvas = Canvas::new(SIDE, metres, |at| earth(at, loam));
    sow(15_000, random, |at, random| {
        if FINE.at(at) + BROAD.at(at * 3.0) > random.spread(3.0) {
            Stone::new(CLOD, random.size(0.0026, 0.022), 0.5).lay(&mut canvas, at * metres, 0.012, random);
        }
    });
    sow(2600, random, |at, random| {
        let stone = Stone::new(random.pick(MIXED), random.size(0.0028, 0.04), random.between(0.2, 0.8));
        stone.lay(&mut canvas, at * metres, 0.012, random);
    });
    thatch(&mut canvas, 900, 0.7, random);
    sow(50, random, |at, random| {
        let (root, length) = (at * metres, random.size(0.05, 0.2));
        let (reach, color) = (random.direction() * length, shade_of(BARKS, random));
        Shoot { root, reach, width: 0.003 + length * 0.02, heights: [0.008; 2], color }.twig(&mut canvas, 1, random);
    });
    sow(70, random, |at, random| {
        let (color, length) = (shade_of(GREENS, random), random.size(0.015, 0.06));
        let tuft = Tuft { blades: 9, length, width: 0.0026, color, dead: 0.25, lean: Vec2::ZERO };
        tuft.grow(&mut canvas, at * metres, 0.005, random);
    });
    canvas.finish(Finish::tiling(1.3))
}

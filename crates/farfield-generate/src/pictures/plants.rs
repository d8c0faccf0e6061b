//! Plants and their litter.

use farfield_model::Maps;
use farfield_noise::Random;
use glam::Vec2;

use super::square::SIDE;
use crate::materials::turf::{GREENS, Tuft, cushion};
use crate::paint::plant::{BUTTERCUP, CRANESBILL, DAISY, Flower, Shoot, shade_of};
use crate::paint::{Canvas, Finish, rgb};

pub(super) fn leaves(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    for index in 0..11 {
        let (length, height) = (random.between(0.055, 0.095), 0.004 + 0.0012 * index as f32);
        let (reach, middle) = (random.direction() * length, canvas.centre() + random.in_disc(metres * 0.35));
        let color = shade_of(&[0xa8863c, 0x94642e, 0x7c5632, 0xb09a4c, 0x8a7044], random);
        let width = length * random.between(0.5, 0.68);
        let leaf = Shoot { root: middle - reach / 2.0, reach, width, heights: [height; 2], color };
        Shoot { reach: reach * -0.25, width: 0.0016, color: color * 0.7, ..leaf }.rod(&mut canvas, 0.1);
        leaf.leaf(&mut canvas, 0.1, random.between(0.3, 0.9), random);
    }
    canvas.finish(Finish::decal(0.7).with_shadow(0.55, 8))
}

pub(super) fn twig(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    let (root, reach) = (Vec2::new(0.2, 0.8) * metres, Vec2::new(0.54, -0.54) * metres);
    Shoot { root, reach, width: 0.014, heights: [0.002; 2], color: rgb(0x7e6e5a) }.twig(&mut canvas, 2, random);
    canvas.finish(Finish::decal(0.6).with_shadow(0.9, 10))
}

pub(super) fn tuft(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    for (blades, length, dead) in [(70, 0.17, 0.6), (150, 0.16, 0.12), (90, 0.1, 0.03)] {
        let tuft = Tuft { blades, length, width: 0.004, color: rgb(0x62803c), dead, lean: random.in_disc(0.15) };
        tuft.grow(&mut canvas, Vec2::splat(metres / 2.0), 0.1 - length * 0.55, random);
    }
    canvas.finish(Finish::decal(0.3).with_shadow(0.5, 16))
}

/// Leaves that lie in rings around one root.
fn rosette(canvas: &mut Canvas, root: Vec2, radius: f32, width: f32, teeth: f32, random: &mut Random) {
    let color = shade_of(GREENS, random) * 0.9;
    for (ring, (count, share)) in [(8, 1.0), (5, 0.65), (3, 0.35)].into_iter().enumerate() {
        let (reach, height) = (random.direction() * radius * share, 0.005 + 0.007 * ring as f32);
        let color = color * (1.0 + 0.15 * ring as f32);
        let leaf = Shoot { root, reach, width: radius * share * width, heights: [height, height + 0.005], color };
        leaf.whorl(count, random, |leaf, random| leaf.leaf(canvas, teeth, 0.1, random));
    }
}

pub(super) fn weeds(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    rosette(&mut canvas, Vec2::new(0.38, 0.4) * metres, 0.125, 0.3, 0.6, random);
    rosette(&mut canvas, Vec2::new(0.72, 0.68) * metres, 0.08, 0.52, 0.0, random);
    rosette(&mut canvas, Vec2::new(0.35, 0.8) * metres, 0.045, 0.45, 0.0, random);
    canvas.finish(Finish::decal(0.7).with_shadow(0.55, 12))
}

fn flowers(kinds: &[Flower], metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    for _ in 0..10 {
        let (root, kind) = (canvas.centre() + random.in_disc(metres * 0.37), random.pick(kinds));
        rosette(&mut canvas, root, 0.034, 0.42, 0.25, random);
        for _ in 0..3 {
            let (reach, height) = (random.direction() * random.between(0.02, 0.055), random.between(0.03, 0.04));
            Shoot { root, reach, width: 0.0016, heights: [0.02, height], color: rgb(0x74904a) }.rod(&mut canvas, 0.1);
            kind.draw(&mut canvas, root + reach, height, random);
        }
    }
    canvas.finish(Finish::decal(0.2).with_shadow(0.4, 12))
}

pub(super) fn daisies(metres: f32, random: &mut Random) -> Maps {
    flowers(&[DAISY], metres, random)
}

pub(super) fn buttercups(metres: f32, random: &mut Random) -> Maps {
    flowers(&[BUTTERCUP, BUTTERCUP, CRANESBILL], metres, random)
}

pub(super) fn shrub(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    for _ in 0..46 {
        let offset = random.in_disc(1.0);
        let (centre, radius) = (canvas.centre() + offset * metres * 0.34, (0.14 - 0.085 * offset.length()) * metres);
        cushion(&mut canvas, centre, radius, shade_of(&[0x466036, 0x4e6a38, 0x405a38], random), random);
    }
    canvas.finish(Finish::decal(0.5).with_shadow(0.75, 30))
}

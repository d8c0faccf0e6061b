//! Stones, from a pebble to an outcrop.

use farfield_model::Maps;
use farfield_noise::math::Arithmetic::Portable;
use farfield_noise::{Random, ease};
use glam::Vec2;

use super::square::{SIDE, blob};
use super::ways::DUST;
use crate::materials::mineral::Bedrock;
use crate::materials::turf::earth;
use crate::paint::stone::{GNEISS, GRANITE, LIMESTONE, MIXED, Stone};
use crate::paint::{Canvas, Finish, Paint, rgb, sow};

fn alone(stone: Stone, metres: f32, random: &mut Random) -> Canvas {
    let mut canvas = Canvas::clear(SIDE, metres);
    stone.lay(&mut canvas, Vec2::splat(metres / 2.0), f32::MAX, random);
    canvas
}

pub(super) fn pebble(metres: f32, random: &mut Random) -> Maps {
    alone(Stone::new(GRANITE, metres * 0.35, 0.8), metres, random).finish(Finish::decal(0.3).with_shadow(0.97, 72))
}

pub(super) fn stone(metres: f32, random: &mut Random) -> Maps {
    let stone = Stone { rock: GNEISS, radius: metres * 0.35, wear: 0.2, lichen: 0.6 };
    alone(stone, metres, random).finish(Finish::decal(0.4).with_shadow(0.8, 48))
}

pub(super) fn pebbles(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = Canvas::clear(SIDE, metres);
    for (count, smallest, largest) in [(260, 0.003, 0.01), (46, 0.011, 0.045)] {
        for _ in 0..count {
            let centre = canvas.centre() + random.direction() * Portable.powf(random.unit(), 0.7) * metres * 0.41;
            let stone = Stone::new(random.pick(MIXED), random.size(smallest, largest), random.between(0.4, 1.0));
            stone.lay(&mut canvas, centre, 0.007, random);
        }
    }
    canvas.finish(Finish::decal(0.8).with_shadow(0.9, 10))
}

pub(super) fn grit(metres: f32, random: &mut Random) -> Maps {
    let (shift, dust) = (random.point(), rgb(DUST) * 0.8);
    let sand = |at: Vec2| {
        let ground = earth(at, dust);
        Paint { height: ground.height * 0.4, ..ground }.covering(ease(-0.2, 0.15, blob(at, shift)))
    };
    let mut canvas = Canvas::new(SIDE, metres, sand);
    for (count, smallest, largest) in [(7000, 0.001, 0.004), (800, 0.0035, 0.014)] {
        sow(count, random, |at, random| {
            if blob(at, shift) > random.between(-0.25, 0.1) {
                let stone = Stone::new(random.pick(MIXED), random.size(smallest, largest), random.between(0.2, 0.9));
                stone.lay(&mut canvas, at * metres, 0.004, random);
            }
        });
    }
    canvas.finish(Finish::decal(1.2))
}

pub(super) fn boulder(metres: f32, random: &mut Random) -> Maps {
    let mut canvas = alone(Stone { rock: LIMESTONE, radius: metres * 0.26, wear: 0.15, lichen: 1.0 }, metres, random);
    for _ in 0..44 {
        let centre = canvas.centre() + random.direction() * random.between(0.15, 0.38) * metres;
        let radius = random.size(0.012, 0.08) * metres;
        Stone { rock: LIMESTONE, radius, wear: 0.15, lichen: 0.7 }.lay(&mut canvas, centre, 0.06, random);
    }
    canvas.finish(Finish::decal(0.6).with_shadow(0.8, 32))
}

pub(super) fn outcrop(metres: f32, random: &mut Random) -> Maps {
    let (bedrock, shift) = (Bedrock::new(random), random.point());
    let mut canvas = Canvas::new(SIDE, metres, |at| {
        let inside = blob(at, shift);
        if inside < -0.1 {
            return Paint::CLEAR;
        }
        // Turf fills the rock's hollows, and so its outline follows the joints.
        let rock = bedrock.at(at * 0.7, metres / 0.7);
        let height = rock.height * 0.7 + inside.min(0.55) * 0.9 - 0.2;
        Paint { height: height.max(0.0), ..rock }.covering(ease(0.0, 0.015, height) * ease(-0.1, -0.05, inside))
    });
    for _ in 0..70 {
        let centre = canvas.centre() + random.direction() * random.between(0.15, 0.43) * metres;
        Stone::new(GNEISS, random.size(0.05, 0.25), 0.1).lay(&mut canvas, centre, 0.05, random);
    }
    canvas.finish(Finish::decal(1.0).with_shadow(0.55, 14))
}

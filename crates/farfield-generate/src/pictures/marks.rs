//! What water, sun, wheels and boots leave on the ground.

use farfield_model::Maps;
use farfield_noise::math;
use farfield_noise::{BROAD, FINE, Random, ease, split};
use glam::{FloatExt, Vec2, Vec3};

use super::square::{SIDE, blob};
use crate::materials::turf::earth;
use crate::paint::stone::{CLOD, MIXED, Stone};
use crate::paint::{Canvas, Finish, Paint, Voronoi, rgb};

pub(super) fn bare_patch(metres: f32, random: &mut Random) -> Maps {
    let (shift, color) = (random.point(), rgb(0x7e7458));
    let mut canvas = Canvas::new(SIDE, metres, |at| {
        let coverage = ease(-0.05, 0.5, blob(at, shift) + 0.07 * FINE.at(at));
        if coverage > 0.0 { earth(at, color).covering(coverage) } else { Paint::CLEAR }
    });
    for _ in 0..3000 {
        let (at, rock) = (random.point(), if random.chance(0.6) { CLOD } else { random.pick(MIXED) });
        if blob(at, shift) > random.unit() * 0.5 {
            Stone::new(rock, random.size(0.005, 0.05), 0.4).lay(&mut canvas, at * metres, 0.01, random);
        }
    }
    canvas.finish(Finish::decal(1.2))
}

pub(super) fn cracks(metres: f32, random: &mut Random) -> Maps {
    let [plates, chips] = [11, 23].map(|count| Voronoi::new([count; 2], random.bits()));
    let (shift, silt) = (random.point(), rgb(0x9c8e76));
    let mud = |at: Vec2| {
        let inside = blob(at, shift);
        if inside < 0.0 {
            return Paint::CLEAR;
        }
        let (wander, grain) = (Vec2::new(BROAD.at(at * 2.0), BROAD.at(at * 2.0 + 0.5)) * 0.0045, FINE.at(at * 2.0));
        let plate = plates.at(at + wander);
        let (width, hairline) = (0.02 + 0.1 * inside, chips.at(at + wander + plate.traits[0]).inset);
        let crack = ease(width, width * 0.4, plate.inset).max(0.4 * ease(0.07, 0.0, hairline) * plate.traits[1]);
        let curl = ease(0.45, 0.0, plate.inset) * inside;
        let color = silt * (1.0 + 0.05 * grain + 0.06 * plate.traits[2] + 0.15 * curl) * (1.0 - 0.7 * crack);
        Paint::new(color, 0.85, 0.004 * curl - 0.008 * crack + 0.0002 * grain).covering(ease(0.0, 0.4, inside))
    };
    Canvas::new(SIDE, metres, mud).finish(Finish::decal(1.2))
}

pub(super) fn puddle(metres: f32, random: &mut Random) -> Maps {
    let (shift, mud, water) = (random.point(), rgb(0x665c4c), rgb(0x565650));
    let mut canvas = Canvas::new(SIDE, metres, |at| {
        let depth = blob(at, shift) + 0.012 * FINE.at(at);
        if depth < -0.05 {
            return Paint::CLEAR;
        }
        let (shore, wet) = (earth(at, mud), ease(0.27, 0.3, depth));
        let color = shore.color.lerp(water, ease(0.25, 0.55, depth));
        let roughness = 0.85.lerp(0.45, ease(0.05, 0.27, depth)).lerp(0.06, wet);
        Paint::new(color, roughness, shore.height * ease(0.29, 0.15, depth)).covering(ease(-0.05, 0.28, depth))
    });
    for _ in 0..500 {
        let at = random.point();
        if (0.12..0.36).contains(&blob(at, shift)) {
            Stone::new(random.pick(MIXED), random.size(0.004, 0.025), 0.7).lay(&mut canvas, at * metres, 0.005, random);
        }
    }
    canvas.finish(Finish::decal(0.8))
}

/// Damp earth pressed down by `depth`, from 0 to 1, or squeezed up where it is negative.
fn imprint(at: Vec2, depth: f32, coverage: f32) -> Paint {
    if coverage <= 0.0 {
        return Paint::CLEAR;
    }
    let ground = earth(at, Vec3::new(0.29, 0.25, 0.185) * (1.0 - 0.3 * depth));
    Paint::new(ground.color, 0.9 - 0.15 * depth, ground.height * 0.3 - 0.005 * depth).covering(coverage)
}

pub(super) fn tyre_track(metres: f32, random: &mut Random) -> Maps {
    let shift = random.point();
    let tread = |at: Vec2| {
        let crumble = FINE.at(at * Vec2::new(0.3, 1.2) + shift);
        let side = (at.x - 0.5).abs() + 0.006 * crumble;
        let lug = split(at.y * 26.0 + side * 3.5 + if at.x < 0.5 { 0.5 } else { 0.0 } + 0.04 * crumble).1;
        let block =
            ease(0.36, 0.24, (lug - 0.5).abs()) * ease(0.01, 0.03, side) * ease(0.0, 0.025, (side - 0.14).abs());
        let depth = ease(0.29, 0.25, side) * (0.25 + 0.75 * block) - 0.4 * ease(0.07, 0.0, (side - 0.32).abs());
        let clarity = ease(0.5, 0.25, (at.y - 0.5).abs()) * (0.8 + 0.2 * BROAD.at(at + shift));
        imprint(at, depth, ease(0.42, 0.28, side) * clarity)
    };
    Canvas::new(SIDE, metres, tread).finish(Finish::decal(0.7))
}

pub(super) fn footprints(metres: f32, random: &mut Random) -> Maps {
    let shift = random.point();
    let boots = |at: Vec2| {
        // The right print is the left one mirrored, half a stride on.
        let own = if at.y < 0.5 { Vec2::new(at.x - 0.42, at.y - 0.25) } else { Vec2::new(0.58 - at.x, at.y - 0.75) };
        let foot = math::direction(0.14).rotate(own) * metres + FINE.at(at + shift) * 0.0015;
        let sole = ((foot - Vec2::new(0.004, -0.055)) / Vec2::new(0.055, 0.1)).length();
        let heel = ((foot - Vec2::new(0.0, 0.1)) / Vec2::new(0.042, 0.052)).length();
        let out = sole.min(heel);
        let cleat = ease(0.15, 0.35, (split(foot.y * 42.0 - foot.x.abs() * 22.0).1 - 0.5).abs());
        let depth = ease(1.05, 0.88, out) * (0.9 + 0.7 * cleat) - 0.4 * ease(0.25, 0.0, (out - 1.2).abs());
        imprint(at, depth, ease(1.6, 1.0, out) * 0.9)
    };
    Canvas::new(SIDE, metres, boots).finish(Finish::decal(1.0))
}

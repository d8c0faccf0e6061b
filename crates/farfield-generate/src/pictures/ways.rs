//! Strips that repeat from top to bottom: roads, and a river.

use farfield_model::Maps;
use farfield_noise::{BROAD, FINE, Random, ease};
use glam::{FloatExt, Vec2, Vec3};

use super::square::SIDE;
use crate::materials::turf::earth;
use crate::paint::stone::{MIXED, Stone};
use crate::paint::{Canvas, Finish, Paint, Voronoi, rgb, sow};

/// Half the distance between a vehicle's wheels.
pub(crate) const WHEEL: f32 = 0.8;
pub(super) const DUST: u32 = 0x968c78;

/// Streaks along the road. Whole periods from top to bottom keep it tiling.
fn wear(at: Vec2) -> f32 {
    BROAD.at(at * Vec2::new(7.0, 1.0))
}

/// Lays `count` stones, each with the probability that `share` gives for its distance from the centre line.
fn strew(canvas: &mut Canvas, count: usize, radii: [f32; 2], share: impl Fn(f32) -> f32, random: &mut Random) {
    sow(count, random, |at, random| {
        if random.chance(share((at.x - 0.5).abs() * canvas.metres())) {
            let stone = Stone::new(random.pick(MIXED), random.size(radii[0], radii[1]), random.between(0.2, 0.8));
            stone.lay(canvas, at * canvas.metres(), radii[0] * 2.5, random);
        }
    });
}

fn in_rut(side: f32) -> f32 {
    ease(0.55, 0.1, (side - WHEEL).abs())
}

pub(super) fn gravel_road(metres: f32, random: &mut Random) -> Maps {
    let dust = rgb(DUST);
    let mut canvas = Canvas::new(SIDE, metres, |at| {
        let (side, wear) = ((at.x - 0.5).abs() * metres, wear(at));
        let rut = in_rut(side + 0.03 * wear);
        let ground = earth(at, dust * (0.76 + 0.24 * rut + 0.03 * wear));
        let ragged = side + 0.07 * BROAD.at(at * 3.0) + 0.08 * FINE.at(at);
        Paint { height: ground.height - 0.02 * rut, ..ground }.covering(ease(1.85, 1.0, ragged))
    });
    strew(&mut canvas, 16_000, [0.006, 0.025], |side| (1.0 - 0.8 * in_rut(side)) * ease(1.45, 1.1, side), random);
    canvas.finish(Finish::tiling(1.0))
}

pub(super) fn dirt_road(metres: f32, random: &mut Random) -> Maps {
    let dirt = rgb(0x948268);
    let mut canvas = Canvas::new(SIDE, metres, |at| {
        let (side, wear) = ((at.x - 0.5).abs() * metres, wear(at));
        let from_wheel = (side - WHEEL).abs() + 0.03 * BROAD.at(at * 2.0) + 0.05 * FINE.at(at);
        let ground = earth(at, dirt * (0.8 + 0.2 * in_rut(side) + 0.05 * wear));
        let height = ground.height - 0.04 * in_rut(side) + 0.001 * wear;
        Paint { height, ..ground }.covering(ease(0.85, 0.25, from_wheel))
    });
    strew(&mut canvas, 7000, [0.006, 0.04], in_rut, random);
    canvas.finish(Finish::tiling(1.0))
}

pub(super) fn rut(metres: f32, random: &mut Random) -> Maps {
    let dust = rgb(DUST);
    let mut canvas = Canvas::new(SIDE, metres, |at| {
        let side = (at.x - 0.5).abs();
        let ground = earth(at, dust * (0.56 + 0.44 * ease(0.42, 0.08, side) + 0.02 * wear(at)));
        Paint { height: ground.height * 0.6, ..ground }.covering(ease(
            0.52,
            0.36,
            side + 0.012 * FINE.at(at) + 0.014 * BROAD.at(at),
        ))
    });
    // Wheels sweep the loose stones aside.
    strew(&mut canvas, 15_000, [0.0028, 0.009], |side| ease(0.82, 0.65, side), random);
    strew(&mut canvas, 3000, [0.007, 0.022], |side| ease(0.8, 0.68, side) * (0.1 + ease(0.15, 0.7, side)), random);
    canvas.finish(Finish::tiling(1.2))
}

pub(super) fn asphalt(metres: f32, random: &mut Random) -> Maps {
    let (slabs, shoulder) = (Voronoi::new([5, 6], random.bits()), rgb(DUST) * 0.75);
    let road = |at: Vec2| {
        let (side, age, chips) = ((at.x - 0.5).abs() * metres, BROAD.at(at * 2.0), FINE.at(at * 3.0));
        if side + 0.03 * age + 0.015 * chips > 2.85 {
            return earth(at, shoulder).covering(ease(3.9, 3.1, side + 0.1 * age));
        }
        let crack = ease(0.025, 0.0, slabs.at(at + FINE.at(at) * 0.003).inset) * ease(0.2, 1.0, BROAD.at(at + 0.3));
        let polish = in_rut((side - 1.35).abs());
        let tar = Vec3::new(0.085, 0.085, 0.088) * (1.0 + 0.15 * chips + 0.04 * age + 0.18 * polish - 0.7 * crack);
        let line = |middle: f32| ease(0.07, 0.05, (side - middle).abs());
        let white =
            (line(2.6) + line(0.0) * ease(0.172, 0.168, (at.y - 0.5).abs())) * ease(2.2, 0.0, chips + age * 0.5);
        Paint::new(tar.lerp(Vec3::splat(0.62), white), 0.82 - 0.1 * polish, 0.015 + 0.0009 * chips - 0.006 * crack)
    };
    Canvas::new(SIDE, metres, road).finish(Finish::tiling(1.0))
}

pub(super) fn river(metres: f32, random: &mut Random) -> Maps {
    let (shift, bed, shallows, deep) = (random.point(), rgb(0x6e6c5c), rgb(0x587a70), rgb(0x2e626a));
    let water = |at: Vec2| {
        let (bars, ripple) = (BROAD.at(at + shift), FINE.at(at * Vec2::new(1.0, 2.0)));
        let depth = 1.0 - (at.x - 0.5).abs() * 3.3 + 0.11 * bars + 0.015 * ripple;
        let cobbles = bed * (1.0 + 0.25 * FINE.at(at * 3.0));
        let color = cobbles.lerp(shallows, ease(0.0, 0.5, depth)).lerp(deep, ease(0.35, 1.0, depth));
        let foam = 0.6 * ease(1.5, 3.0, ripple * 0.6 + wear(at) * 0.5 - bars * 0.4) * ease(0.1, 0.3, depth);
        let roughness = 0.7.lerp(0.16, ease(0.0, 0.08, depth)) + 0.5 * foam;
        Paint::new(color.lerp(Vec3::splat(0.6), foam), roughness, 0.004 * ripple).covering(ease(-0.15, 0.25, depth))
    };
    Canvas::new(SIDE, metres, water).finish(Finish::tiling(0.0))
}

//! The forms between a valley and a stone: gullies, ledges and crags.

use glam::{FloatExt, Vec2};

use crate::generate::field::{EXTENT, Field};
use crate::generate::grain::{BROAD, FINE, ease, split};
use crate::generate::random::Random;

/// Cuts furrows `spacing` apart that run straight downhill, `depth` times as deep as they are wide on steep ground.
///
/// Finer furrows, cut afterwards, run down the sides of these, and so they branch.
pub(super) fn cut_gullies(heights: &mut Field, spacing: f32, depth: f32, random: &mut Random) {
    let guide = heights.blurred((spacing / heights.cell() / 3.0) as usize);
    // Each point of a jittered lattice lays stripes across the slope, which blend with those of its neighbours.
    let side = (EXTENT / spacing) as usize + 4;
    let anchors: Vec<Vec2> = (0..side * side).map(|_| random.point() * 0.7 + 0.15).collect();
    let patches = random.point();
    heights.update(|position, index, height| {
        let gradient = guide.gradient(index, position);
        let steepness = gradient.length();
        if steepness < 0.12 {
            return height;
        }
        let across = gradient.perp() / steepness;
        let at = (position + EXTENT / 2.0) / spacing;
        let ((column, x), (row, y)) = (split(at.x), split(at.y));
        let (mut sum, mut weights) = (0.0, 1e-6);
        for j in 0..3 {
            let line = &anchors[(row + j) as usize * side + column as usize..][..3];
            for (i, anchor) in [-1.0, 0.0, 1.0].into_iter().zip(line) {
                let offset = *anchor + Vec2::new(i - x, (j - 1) as f32 - y);
                let weight = (1.32 - offset.length_squared()).max(0.0).powi(3);
                let phase = offset.dot(across).abs();
                sum += weight * (0.25 - phase.min((1.0 - phase).abs()));
                weights += weight;
            }
        }
        let strength = ease(0.12, 0.8, steepness) * (1.0 + 0.4 * BROAD.at(position / 3100.0 + patches)).max(0.1);
        height - sum / weights * 2.0 * spacing * depth * strength
    });
}

/// Steps the mountainsides into cliffs and benches where tilted beds of hard rock come out.
pub(super) fn expose_beds(heights: &mut Field, random: &mut Random) {
    let steepness = heights.resampled(257).steepness();
    let (dip, shift) = (random.direction() * 0.16, random.point());
    heights.update(|position, _, height| {
        let bed = height + dip.dot(position) + 22.0 * BROAD.at(position / 2900.0 + shift);
        let step = |thickness: f32, patch: f32| {
            let share = split(bed / thickness).1;
            let hardness = ease(-0.3, 1.2, BROAD.at(position / patch - shift) + (height - 420.0) / 420.0);
            (ease(0.3, 0.7, share) - share) * thickness * hardness
        };
        height + (0.42 * step(150.0, 3700.0) + 0.3 * step(47.0, 1900.0)) * ease(0.3, 0.62, steepness.at(position))
    });
}

/// Breaks steep ground into crags, and gives gentle ground its hummocks.
pub(super) fn roughen(heights: &mut Field, steepness: &Field, random: &mut Random) {
    let shift = random.point();
    heights.update(|position, _, height| {
        let steepness = steepness.at(position);
        let turned = Vec2::new(0.8, 0.6).rotate(position);
        let mottle = FINE.at(turned / 1500.0 + shift);
        let crags = (0.8 - mottle.abs()) * 1.5 + FINE.at(position / 830.0 - shift) * 0.6;
        height + (mottle * 0.1.lerp(0.32, ease(0.03, 0.3, steepness))).lerp(crags, ease(0.7, 1.25, steepness))
    });
}

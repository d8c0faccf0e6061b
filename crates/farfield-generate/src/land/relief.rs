//! The forms between a valley and a stone: gullies, ledges and crags.

use farfield_noise::{BROAD, FINE, Random, ease, split};
use glam::{FloatExt, Vec2, Vec4};

use crate::field::{EXTENT, Field};

/// Cuts furrows `spacing` apart that run straight downhill, `depth` times as deep as they are wide on steep ground.
///
/// Finer furrows, cut afterwards, run down the sides of these, and so they branch.
pub(super) fn cut_gullies(heights: &mut Field, spacing: f32, depth: f32, random: &mut Random) {
    let guide = heights.blurred((spacing / heights.cell() / 3.0) as usize);
    // Each point of a jittered lattice lays stripes across the slope, which blend with those of its neighbours.
    let side = (EXTENT / spacing) as usize + 3;
    let jitter: Vec<Vec2> = (0..side * side).map(|_| random.point() - 0.5).collect();
    let patches = random.point();
    let strength = Field::from_fn(257, |position, _| (1.0 + 0.4 * BROAD.at(position / 3100.0 + patches)).max(0.1));
    heights.update(|position, index, height| {
        let gradient = guide.gradient(index, position);
        let steepness = gradient.length();
        if steepness < 0.12 {
            return height;
        }
        let (across, at) = (gradient.perp() / steepness, (position + EXTENT / 2.0) * (1.0 / spacing));
        let ((column, x), (row, y)) = (split(at.x), split(at.y));
        let corners = &jitter[row as usize * side + column as usize..][..side + 2];
        let [a, b, c, d] = [corners[0], corners[1], corners[side], corners[side + 1]];
        let phases = (Vec4::new(a.x, b.x + 1.0, c.x, d.x + 1.0) - x) * across.x
            + (Vec4::new(a.y, b.y, c.y + 1.0, d.y + 1.0) - y) * across.y;
        let stripes = 0.5 - 2.0 * (phases - phases.round()).abs();
        let (x, y) = (ease(0.0, 1.0, x), ease(0.0, 1.0, y));
        let furrow = stripes.x.lerp(stripes.y, x).lerp(stripes.z.lerp(stripes.w, x), y);
        height - furrow * spacing * depth * ease(0.12, 0.8, steepness) * strength.at(position)
    });
}

/// Steps the mountainsides into cliffs and benches where tilted beds of hard rock come out.
pub(super) fn expose_beds(heights: &mut Field, random: &mut Random) {
    let steepness = heights.resampled(257).steepness();
    let (dip, shift) = (random.direction() * 0.16, random.point());
    heights.update(|position, _, height| {
        let bed = height + dip.dot(position) + 34.0 * BROAD.at(position / 2900.0 + shift);
        let step = |thickness: f32, patch: f32| {
            let share = split(bed / thickness).1;
            let hardness = ease(-0.3, 1.2, BROAD.at(position / patch - shift) + (height - 420.0) / 420.0);
            (ease(0.3, 0.7, share) - share) * thickness * hardness
        };
        height + (0.42 * step(150.0, 3700.0) + 0.16 * step(53.0, 1900.0)) * ease(0.3, 0.62, steepness.at(position))
    });
}

/// Fills the hollows under cliffs with smooth aprons of fallen stone, and returns their depth.
pub(super) fn heap_talus(heights: &mut Field) -> Field {
    let coarse = heights.resampled(513);
    let (mut cliffs, slope) = (coarse.steepness(), coarse.blurred(14));
    cliffs.update(|_, _, steepness| ease(0.9, 1.3, steepness));
    let cliffs = cliffs.blurred(6);
    let supply = Field::from_fn(slope.side, |position, index| {
        let uphill = slope.gradient(index, position);
        let above = |metres: f32| cliffs.at(position + uphill.normalize_or_zero() * metres);
        ease(0.12, 0.5, above(50.0).midpoint(above(120.0))) * ease(1.0, 0.75, uphill.length())
    });
    let depths = Field::from_fn(heights.side, |position, index| {
        (slope.at(position) - 1.5 - heights.values[index]).max(0.0) * supply.at(position)
    });
    heights.update(|_, index, height| height + depths.values[index]);
    depths
}

/// Breaks steep ground into crags, and gives gentle ground its hummocks.
pub(super) fn roughen(heights: &mut Field, steepness: &Field, random: &mut Random) {
    let shift = random.point();
    heights.update(|position, _, height| {
        let steepness = steepness.at(position);
        let turned = Vec2::new(0.8, 0.6).rotate(position);
        let mottle = FINE.at(turned / 1500.0 + shift);
        let crags = (0.8 - mottle.abs()) * 2.2 + (0.8 - FINE.at(position / 2900.0 - shift).abs()) * 3.0;
        let swell = 0.55 * BROAD.at(turned / 620.0 - shift);
        height + swell + (mottle * 0.14.lerp(0.32, ease(0.03, 0.3, steepness))).lerp(crags, ease(0.65, 1.3, steepness))
    });
}

//! The shape of the ground, from the largest forms to the smallest.

mod drainage;
mod relief;
mod runoff;
mod valley;

use glam::Vec2;

pub(super) use self::runoff::Traces;
pub(super) use self::valley::{HEAD, Valley};
use super::field::{EXTENT, Field};
use super::grain::{BROAD, ease};
use super::progress::Progress;
use super::random::Random;

/// The stages that [`Land::new`] reports.
pub(super) const STAGES: u32 = 4;
/// Height samples a side.
pub(super) const SAMPLES: usize = 2049;
/// The height of the model's summits above its lowest ground, before the finest forms are added.
const RELIEF: f32 = 1120.0;

/// The model's ground, and what shaped it.
pub(super) struct Land {
    pub(super) heights: Field,
    pub(super) valley: Valley,
    pub(super) traces: Traces,
}

impl Land {
    pub(super) fn new(random: &mut Random, progress: &Progress) -> Self {
        progress.begin("Raising mountains");
        let valley = Valley::new(random);
        let mut heights = drainage::raise(&valley, random).blurred(1);
        sharpen_summits(&mut heights);
        let scale = RELIEF / heights.range()[1];
        heights.update(|_, _, height| height * scale);

        progress.begin("Cutting gullies");
        relief::cut_gullies(&mut heights, 210.0, 0.09, random);
        let mut heights = bend(&heights, &valley, random);
        relief::cut_gullies(&mut heights, 95.0, 0.11, random);
        relief::expose_beds(&mut heights, random);
        relief::cut_gullies(&mut heights, 44.0, 0.1, random);

        progress.begin("Letting it rain");
        let before = heights.clone();
        let traces = runoff::erode(&mut heights, random);
        // Single drops leave scratches one cell wide, which would show the grid.
        let change = Field::from_fn(heights.side, |_, index| heights.values[index] - before.values[index]).blurred(1);
        heights.update(|_, index, _| before.values[index] + change.values[index]);

        progress.begin("Weathering rock");
        let steepness = heights.steepness();
        let mut heights = Field::from_fn(SAMPLES, |position, _| heights.smooth_at(position));
        relief::cut_gullies(&mut heights, 21.0, 0.06, random);
        relief::roughen(&mut heights, &steepness, random);

        Self { heights, valley, traces }
    }
}

/// Lifts whatever already stands above its surroundings, as ice does by eating into a mountain from all sides.
fn sharpen_summits(heights: &mut Field) {
    let surroundings = heights.resampled(65).blurred(24);
    heights.update(|position, _, height| {
        let prominence = (height - surroundings.at(position)).max(0.0);
        height + 0.6 * prominence * prominence / (prominence + 260.0)
    });
}

/// Doubles the resolution, pushing the mountains about so that no ridge or stream still follows the coarse grid.
fn bend(heights: &Field, valley: &Valley, random: &mut Random) -> Field {
    let freedom = Field::from_fn(129, |position, _| {
        30.0 * ease(0.0, 300.0, EXTENT / 2.0 - position.abs().max_element())
            * ease(100.0, 700.0, valley.distance(position))
    });
    let shifts = [random.point(), random.point()];
    Field::from_fn(heights.side * 2 - 1, |position, _| {
        let push = Vec2::from_array(shifts.map(|shift| BROAD.at(position / 3400.0 + shift)));
        heights.smooth_at(position + push * freedom.at(position))
    })
}

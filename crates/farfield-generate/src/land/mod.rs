//! The shape of the ground, from the largest forms to the smallest.

mod drainage;
mod relief;
mod runoff;
mod valley;

use farfield_noise::{BROAD, Random, ease};
use glam::{FloatExt, Vec2};

pub(super) use self::valley::{HEAD, Valley};
use super::field::{EXTENT, Field};
use super::progress::Progress;

/// The stages that [`Land::new`] reports.
pub(super) const STAGES: u32 = 4;
/// Height samples a side.
pub(super) const SAMPLES: usize = 2049;
/// The height of the model's summits above its lowest ground, before the finest forms are added.
const RELIEF: f32 = 1080.0;

/// Where the land is lifted most, round the head of the valley and before its mouth: metres east of its axis, Z, and radius.
const MASSIFS: [[f32; 3]; 4] =
    [[-1500.0, -1500.0, 1700.0], [1500.0, -2700.0, 2000.0], [-500.0, -3600.0, 1300.0], [-1400.0, 2300.0, 1500.0]];

/// The model's ground, and what shaped it.
pub(super) struct Land {
    pub(super) heights: Field,
    pub(super) valley: Valley,
    /// How many drops of rain ran over each place.
    pub(super) water: Field,
    /// The depth of fallen stone.
    pub(super) talus: Field,
}

impl Land {
    pub(super) fn new(random: &mut Random, progress: &Progress) -> Self {
        progress.begin("Raising mountains");
        let valley = Valley::new(random);
        let mut heights = drainage::raise(&valley, random).blurred(1);
        lift_summits(&mut heights, &valley);
        let scale = RELIEF / heights.range()[1];
        heights.update(|_, _, height| height * scale);

        progress.begin("Cutting gullies");
        relief::cut_gullies(&mut heights, 210.0, 0.09, random);
        let mut heights = bend(&heights, &valley, random);
        relief::cut_gullies(&mut heights, 95.0, 0.11, random);
        relief::expose_beds(&mut heights, random);
        relief::cut_gullies(&mut heights, 44.0, 0.1, random);

        progress.begin("Letting it rain");
        let talus = relief::heap_talus(&mut heights);
        let before = heights.clone();
        let water = runoff::erode(&mut heights, random);
        // Single drops leave scratches one cell wide, which would show the grid.
        let change = Field::from_fn(heights.side, |_, index| heights.values[index] - before.values[index]).blurred(1);
        heights.update(|_, index, _| before.values[index] + change.values[index]);

        progress.begin("Weathering rock");
        let steepness = heights.steepness();
        let smooth = Field::from_fn(SAMPLES, |position, _| heights.smooth_at(position));
        let mut heights = smooth.clone();
        relief::cut_gullies(&mut heights, 21.0, 0.06, random);
        relief::roughen(&mut heights, &steepness, random);
        // Loose stone buries the finest forms.
        heights.update(|position, index, height| {
            height.lerp(smooth.values[index], 0.8 * ease(0.0, 4.0, talus.at(position)))
        });

        Self { heights, valley, water, talus }
    }
}

/// Varies the skyline, by lifting the massifs and whatever already stands above its surroundings.
fn lift_summits(heights: &mut Field, valley: &Valley) {
    let surroundings = heights.resampled(65).blurred(24);
    heights.update(|position, _, height| {
        let prominence = (height - surroundings.at(position)).max(0.0);
        let near =
            |&[east, z, reach]: &[f32; 3]| ease(reach, 0.0, position.distance(Vec2::new(valley.axis(z) + east, z)));
        let massif = MASSIFS.iter().map(near).fold(0.0, f32::max);
        height * (0.84 + 0.5 * massif * ease(40.0, 400.0, height))
            + 0.35 * prominence * prominence / (prominence + 260.0)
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

//! The sea of a coastal elevation file, which most such files give as a plain at height 0.

use farfield_model::{Heightfield, WorldError};

/// Ground this near to a level counts as lying at it.
const SLACK: f32 = 0.01;
/// A file with ground this far under the sea has a bed of its own.
const SHALLOWEST_BED: f32 = 5.0;
/// The depth that a made-up bed reaches far out, and the distance from the shore at which it has half of it.
const OPEN_DEPTH: f32 = 40.0;
const SHELF: f32 = 1600.0;

/// Whether ground at or below height 0 reaches the edge along a fair stretch, and land rises from it.
pub(super) fn has_coast(heights: &Heightfield) -> bool {
    let ([columns, rows], samples) = (heights.size().map(|side| side as usize), heights.samples());
    let sides = (0..rows).flat_map(|row| [row * columns, (row + 1) * columns - 1]);
    let rim = sides.chain(0..columns).chain((rows - 1) * columns..rows * columns);
    let wet_rim = rim.filter(|&index| samples[index] <= SLACK).count();
    let wet = samples.iter().filter(|&&height| height <= SLACK).count();
    wet_rim * 10 > columns + rows && wet * 50 > samples.len() && heights.range()[1] > 2.0
}

/// Whether the ground under `level` is too flat to be a real sea bed.
pub(super) fn lacks_bed(heights: &Heightfield, level: f32) -> bool {
    heights.range()[0] > level - SHALLOWEST_BED
}

/// Deepens the ground at or below `level` with its distance from the shore. Saved edits lie on top of the result, so
/// it must be the same in every release.
pub(super) fn with_bed(heights: &Heightfield, level: f32) -> Result<Heightfield, WorldError> {
    let ([columns, rows], [across, down]) = (heights.size(), heights.cell_size().map(|metres| metres as f32));
    let (width, diagonal) = (columns as usize, (across * across + down * down).sqrt());
    let start = |&height: &f32| if height <= level + SLACK { f32::MAX } else { 0.0 };
    let mut from_shore: Vec<f32> = heights.samples().iter().map(start).collect();
    // One sweep from the north-west, and then the same with the grid turned round.
    for _ in 0..2 {
        for index in 0..from_shore.len() {
            let (has_left, has_right, has_above) = (index % width > 0, index % width + 1 < width, index >= width);
            let earlier = [
                (has_left, 1, across),
                (has_above, width, down),
                (has_above && has_left, width + 1, diagonal),
                (has_above && has_right, width - 1, diagonal),
            ];
            let ways = earlier.into_iter().filter(|way| way.0).map(|(_, back, step)| from_shore[index - back] + step);
            from_shore[index] = ways.fold(from_shore[index], f32::min);
        }
        from_shore.reverse();
    }
    for (distance, &height) in from_shore.iter_mut().zip(heights.samples()) {
        let bed = level - OPEN_DEPTH * (*distance / (*distance + SHELF));
        *distance = if *distance > 0.0 { height.min(bed) } else { height };
    }
    Heightfield::new(columns, rows, heights.world_size(), from_shore)
}

//! What is worked out once for a patch, and kept while it is in use.

use farfield_world::internal::{Stamp, StampKey};
use farfield_world::{Area, World};

use crate::dressing::{Dressing, PILED_STAMPS};
use crate::layout::{FEATURE_RIVERS, PATCH_VERTICES};

pub(super) type VertexHeights = [f32; (PATCH_VERTICES * PATCH_VERTICES) as usize];

pub(super) struct Known {
    pub(super) heights: VertexHeights,
    pub(super) lowest: f32,
    /// `None` until it is needed, and after the stamps there have changed.
    pub(super) stamps: Option<Stamps>,
    /// The number of the selection that last used it.
    pub(super) used: u64,
}

/// What decals and roads do to a patch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stamps {
    pub(super) has_river: bool,
    /// The most that they move it by.
    pub(super) relief: f32,
}

impl Known {
    pub(super) fn new(heights: VertexHeights) -> Self {
        Self { heights, lowest: heights.into_iter().fold(f32::MAX, f32::min), stamps: None, used: 0 }
    }
}

impl Stamps {
    /// Only a small patch is worth a search of all its stamps. In any other, only rivers are looked for.
    pub(super) fn within(
        world: &World,
        dressing: &Dressing,
        area: Area,
        is_small: bool,
        found: &mut Vec<StampKey>,
    ) -> Self {
        let (has_rivers, has_relief) = (dressing.has(FEATURE_RIVERS), is_small && dressing.stamp_relief > 0.0);
        found.clear();
        if has_rivers || has_relief {
            world.find_stamps(area, if has_relief { 0.0 } else { dressing.river_texel / 2.0 }, found);
        }
        let (mut highest, mut has_river) = ([0.0f32; PILED_STAMPS], false);
        for &key in found.iter() {
            let (mut relief, depth) = match world.stamp(key) {
                Stamp::Decal(decal) => (decal.relief().abs(), 0.0),
                Stamp::Road(road, _) => (road.relief().abs() + 1.5 * road.water_depth(), road.water_depth()),
            };
            has_river |= has_rivers && depth > 0.0;
            highest.iter_mut().for_each(|kept| (*kept, relief) = (kept.max(relief), kept.min(relief)));
        }
        Self { has_river, relief: if has_relief { highest.iter().sum() } else { 0.0 } }
    }
}

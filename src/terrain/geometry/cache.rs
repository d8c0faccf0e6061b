//! Small grids of heights, for patches and for whatever stands on them. Each is worked out once, and kept while in use.

use farfield_world::internal::{Stamp, StampKey};
use farfield_world::{Area, Heightfield, World};
use rustc_hash::FxHashMap;

use crate::shader_interface::FEATURE_RIVERS;
use crate::terrain::Edits;
use crate::terrain::features::{Features, PILED_STAMPS};
use crate::terrain::interface::PATCH_VERTICES;

pub(crate) type HeightGrid = [f32; (PATCH_VERTICES * PATCH_VERTICES) as usize];

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum GridKey {
    Patch {
        level: usize,
        origin: [i32; 2],
    },
    /// A square of the world's own axes.
    Cell([i32; 2]),
}

pub(crate) struct CachedGrid {
    pub(crate) heights: HeightGrid,
    pub(crate) bounds: [f32; 2],
    /// `None` until it is needed, and after the stamps there have changed.
    pub(super) stamps: Option<Stamps>,
    area: Area,
    /// The frame that last used it.
    used: u64,
}

#[derive(Default)]
pub(crate) struct HeightCache {
    grids: FxHashMap<GridKey, CachedGrid>,
    frame: u64,
    purge_above: usize,
}

impl HeightCache {
    /// `height` is given the column and row of each vertex, if the grid over `area` is not yet known.
    pub(crate) fn get(&mut self, key: GridKey, area: Area, height: impl Fn([i32; 2]) -> f32) -> &mut CachedGrid {
        let grid = self.grids.entry(key).or_insert_with(|| {
            let heights: HeightGrid =
                std::array::from_fn(|at| height([at as i32 % PATCH_VERTICES, at as i32 / PATCH_VERTICES]));
            let bounds = heights.iter().fold([f32::MAX, f32::MIN], |[low, high], &h| [low.min(h), high.max(h)]);
            CachedGrid { heights, bounds, stamps: None, area, used: 0 }
        });
        grid.used = self.frame;
        grid
    }

    /// Forgets what edits have outdated, and what has not been used lately.
    pub(super) fn begin_frame(&mut self, ground: &Heightfield, edits: &Edits) {
        /// Past this many it is quicker to forget all stamps than to look for the patches that each touches.
        const FEW_AREAS: usize = 16;
        const RECENT_FRAMES: u64 = 6;
        self.frame += 1;
        // The horizon mirrors the world, so any edit may show there.
        let is_inside = |area: &Area| area.union(&ground.area()) == ground.area();
        for reach in edits.heights.iter().map(|samples| samples.grown(2, ground.size())) {
            let edited =
                Area::new(ground.to_world(reach.min.map(f64::from)), ground.to_world(reach.max.map(f64::from)));
            self.grids.retain(|_, grid| !grid.area.touches(&edited) && is_inside(&grid.area));
        }
        let forgets_all = edits.relief.len() > FEW_AREAS;
        for CachedGrid { stamps, area, .. } in self.grids.values_mut().take_while(|_| !edits.relief.is_empty()) {
            stamps.take_if(|_| forgets_all || edits.relief.iter().any(|edited| edited.touches(area)));
        }
        if self.grids.len() > self.purge_above.max(4096) {
            self.grids.retain(|_, grid| grid.used + RECENT_FRAMES > self.frame);
            self.purge_above = self.purge_above.max(2 * self.grids.len());
        }
    }
}

/// What decals and roads do to a patch.
#[derive(Debug, Clone, Copy)]
pub(super) struct Stamps {
    pub(super) has_river: bool,
    /// The most that they move it by.
    pub(super) relief: f32,
}

impl Stamps {
    /// Only a small patch is worth a search of all its stamps. In any other, only rivers are looked for.
    pub(super) fn within(
        world: &World,
        features: &Features,
        area: Area,
        is_small: bool,
        found: &mut Vec<StampKey>,
    ) -> Self {
        let (has_rivers, has_relief) = (features.has(FEATURE_RIVERS), is_small && features.stamp_relief > 0.0);
        found.clear();
        if has_rivers || has_relief {
            world.find_stamps(area, if has_relief { 0.0 } else { features.river_texel / 2.0 }, found);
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

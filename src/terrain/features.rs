//! Which of relief, cover, water and horizon are drawn, and how far from a camera each reaches.

use farfield_paging::Level;
use farfield_world::{CoverKind, Material, World};

use super::maps::has_many_materials;
use crate::settings::Settings;
use crate::shader_interface::*;

/// A texel of relief is about this many pixels wide for each pixel of geometry error.
const RELIEF_PIXELS: f64 = 8.0;
/// High relief keeps its shape in a small picture too: one metre of it has at least so many texels a radian.
const TEXELS_A_METRE: f64 = 1600.0;
/// The angle of a texel stays between these, and that rule takes it no lower than the third.
const RELIEF_ANGLES: [f64; 3] = [1.0 / 256.0, 1.0 / 24.0, 1.0 / 112.0];
/// The least and the greatest distance at which relief has faded out.
const RELIEF_REACH: [f64; 2] = [30.0, 150.0];
/// Patches are bounded for so many of the highest decals on top of each other.
pub(crate) const PILED_STAMPS: usize = 4;

/// What a world has of these things, less what the settings leave out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Features {
    pub(crate) flags: i32,
    /// The most that the materials move the ground by, up or down, and the most that one decal, road or river does.
    pub(crate) material_relief: f32,
    pub(crate) stamp_relief: f32,
    pub(crate) sea_level: Option<f32>,
    /// The coarse channels hold no river's water in pages whose texels are as large as this.
    pub(crate) river_texel: f64,
    /// 0 with no horizon.
    pub(crate) horizon_reach: f64,
    /// For each material, the share of it that its grass hides from above.
    pub(crate) grass_shades: [f32; MAX_MATERIALS as usize],
    /// Each material's number in the cover channel, or -1.
    pub(crate) cover_slots: [i8; MAX_MATERIALS as usize],
    /// The geometric mean of the materials' relief, or else the most of any stamp's.
    typical_relief: f64,
    pub(super) geometry_error: f64,
}

/// The channel has room for 16 numbers. Of more materials than that, those that have cover get one.
fn cover_slots(world: &World) -> [i8; MAX_MATERIALS as usize] {
    if !has_many_materials(world) {
        return std::array::from_fn(|index| index as i8);
    }
    let (mut cover_slots, mut next) = ([-1; _], 0);
    for cover in world.cover() {
        let material = world.materials().iter().position(|material| material.name() == cover.material());
        if let Some(index) = material.filter(|&index| cover_slots[index] < 0) {
            (cover_slots[index], next) = (next, next + 1);
        }
    }
    cover_slots
}

impl Features {
    pub(crate) fn of(world: &World, settings: &Settings) -> Self {
        let rivers = || world.rivers().filter(|_| settings.water());
        let has_map = |material: &&Material| material.maps().has_height();
        let raised: Vec<f32> =
            world.materials().iter().filter(has_map).map(Material::relief).filter(|&relief| relief > 0.0).collect();
        let material_relief = raised.iter().copied().fold(0.0, f32::max) / 2.0;
        let stamp_relief = rivers().map(|river| river.water_depth()).fold(world.largest_stamp_relief(), f32::max);
        let mean_log = raised.iter().map(|relief| relief.ln()).sum::<f32>() / raised.len() as f32;
        let typical_relief = if raised.is_empty() { stamp_relief } else { mean_log.exp() };
        let sea_level = world.water().filter(|_| settings.water()).map(|water| water.level());
        let has_horizon = world.has_horizon() && settings.horizon();
        let needs = [
            (FEATURE_RELIEF, settings.relief() && material_relief + stamp_relief > 0.0),
            (
                FEATURE_FEW_TAPS,
                settings.relief() && material_relief + stamp_relief > 0.0 && settings.geometry_error() > 2.0,
            ),
            (FEATURE_COVER, settings.cover() && !world.cover().is_empty()),
            (FEATURE_SEA, sea_level.is_some()),
            (FEATURE_RIVERS, rivers().next().is_some()),
            (FEATURE_HORIZON, has_horizon),
        ];
        let grass_shade = |index: usize| {
            /// The ground that a blade hides for each metre of its height, in square metres.
            const HIDDEN: f32 = 0.004;
            let name = world.materials().get(index).map(Material::name).filter(|_| settings.cover());
            let grass = world
                .cover()
                .iter()
                .filter(|cover| *cover.kind() == CoverKind::Grass && Some(cover.material()) == name);
            let blades: f32 = grass.map(|cover| cover.density() * cover.height()).sum();
            1.0 - (-HIDDEN * blades * settings.cover_amount().min(1.0).powf(0.25) as f32).exp()
        };
        let [width, depth] = world.heights().world_size();
        Self {
            flags: needs.into_iter().filter(|(_, needed)| *needed).map(|(feature, _)| feature).sum(),
            material_relief: if settings.relief() { material_relief } else { 0.0 },
            stamp_relief: if settings.relief() { stamp_relief } else { 0.0 },
            sea_level,
            river_texel: rivers().map(|river| 2.0 * river.reach()).fold(0.0, f64::max),
            horizon_reach: if has_horizon { (7.0 * width.min(depth)).min(90_000.0) } else { 0.0 },
            grass_shades: std::array::from_fn(grass_shade),
            cover_slots: cover_slots(world),
            typical_relief: if settings.relief() { typical_relief.into() } else { 0.0 },
            geometry_error: settings.geometry_error().into(),
        }
    }

    /// Whether it has any of these features.
    pub(crate) fn has(&self, features: i32) -> bool {
        self.flags & features != 0
    }

    /// The coarse channels that pages need.
    pub(crate) fn channels(&self) -> impl Iterator<Item = usize> {
        let needs = [(RELIEF, FEATURE_RELIEF | FEATURE_RIVERS), (COVER, FEATURE_COVER | FEATURE_RIVERS)];
        needs.into_iter().filter(|&(_, features)| self.has(features)).map(|(channel, _)| channel)
    }

    /// How far the ground may move anywhere.
    pub(crate) fn relief_bound(&self) -> f32 {
        self.material_relief + PILED_STAMPS as f32 * self.stamp_relief
    }

    /// The angle of a texel of relief, and about that between its vertices, for a camera of `focal` pixels a radian.
    pub(crate) fn relief_angle(&self, focal: f64) -> f64 {
        let by_height = (self.geometry_error / (TEXELS_A_METRE * self.typical_relief)).max(RELIEF_ANGLES[2]);
        (RELIEF_PIXELS * self.geometry_error / focal).min(by_height).clamp(RELIEF_ANGLES[0], RELIEF_ANGLES[1])
    }

    /// The texel of the pages that geometry reads a metre from such a camera, in finest texels.
    pub(crate) fn geometry_scale(&self, focal: f64) -> f64 {
        self.relief_angle(focal) / f64::from(RELIEF_COARSENESS) / Level(0).texel_metres()
    }

    /// Relief starts to fade at half this distance, where the largest has shrunk to a pixel.
    pub(crate) fn relief_reach(&self, focal: f64) -> f64 {
        let reach = 2.0 * f64::from(self.material_relief + self.stamp_relief) * focal / self.geometry_error;
        if self.has(FEATURE_RELIEF) { reach.clamp(RELIEF_REACH[0], RELIEF_REACH[1]) } else { 0.0 }
    }
}

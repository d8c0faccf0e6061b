//! Which of relief, cover, water and horizon are drawn, and how far from a camera each reaches.

use farfield_paging::Level;
use farfield_world::{Cover, CoverKind, Material, World};

use crate::layout::*;
use crate::settings::Settings;
use crate::terrain::has_many_materials;
use crate::view::View;

/// A texel of relief is about this many pixels wide for each pixel of geometry error.
const RELIEF_PIXELS: f64 = 8.0;
/// High relief keeps its shape in a small picture too: one metre of it has at least so many texels a radian.
const TEXELS_A_METRE: f64 = 1600.0;
/// The angle of a texel stays between these, and that rule takes it no lower than the third.
const RELIEF_ANGLES: [f64; 3] = [1.0 / 256.0, 1.0 / 24.0, 1.0 / 112.0];
/// The least and the greatest distance at which relief has faded out.
const RELIEF_REACH: [f64; 2] = [30.0, 150.0];
const COVER_REACH: f64 = 120.0;
/// Patches are bounded for so many of the highest decals on top of each other.
pub(crate) const PILED_STAMPS: usize = 4;

/// What a world has of these things, less what the settings leave out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Dressing {
    pub(crate) features: i32,
    /// The most that the materials move the ground by, up or down, and the most that one decal, road or river does.
    pub(crate) material_relief: f32,
    pub(crate) stamp_relief: f32,
    pub(crate) sea_level: Option<f32>,
    /// Rivers still show in texels finer than this.
    pub(crate) river_texel: f64,
    /// 0 with no horizon.
    pub(crate) horizon_reach: f64,
    /// For each material, the share of it that its grass hides from above.
    pub(crate) swards: [f32; MAX_MATERIALS as usize],
    /// Each material's number in the cover channel, or -1.
    pub(crate) soils: [i8; MAX_MATERIALS as usize],
    /// The geometric mean of the materials' relief, or else the most of any stamp's.
    typical_relief: f64,
    geometry_error: f64,
    cover_amount: f64,
}

/// How one cover thins out for one camera.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Thinning {
    /// The share of its plants that stand within `full_distance`. Beyond that it falls with the square.
    pub(crate) kept: f64,
    pub(crate) full_distance: f64,
    pub(crate) reach: f64,
}

fn grasses(world: &World) -> impl Iterator<Item = &Cover> {
    world.cover().iter().filter(|cover| *cover.kind() == CoverKind::Grass)
}

/// The channel has room for 16 numbers. Of more materials than that, those that have cover get one.
fn soils(world: &World) -> [i8; MAX_MATERIALS as usize] {
    if !has_many_materials(world) {
        return std::array::from_fn(|index| index as i8);
    }
    let (mut soils, mut next) = ([-1; _], 0);
    for cover in world.cover() {
        let material = world.materials().iter().position(|material| material.name() == cover.material());
        if let Some(index) = material.filter(|&index| soils[index] < 0) {
            (soils[index], next) = (next, next + 1);
        }
    }
    soils
}

impl Dressing {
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
        let sward = |index: usize| {
            /// The ground that a blade hides for each metre of its height, in square metres.
            const HIDDEN: f32 = 0.004;
            let name = world.materials().get(index).map(Material::name).filter(|_| settings.cover());
            let grass = grasses(world).filter(|cover| Some(cover.material()) == name);
            let blades: f32 = grass.map(|cover| cover.density() * cover.height()).sum();
            1.0 - (-HIDDEN * blades * settings.cover_amount().min(1.0).powf(0.25) as f32).exp()
        };
        let [width, depth] = world.heights().world_size();
        Self {
            features: needs.into_iter().filter(|(_, needed)| *needed).map(|(feature, _)| feature).sum(),
            material_relief: if settings.relief() { material_relief } else { 0.0 },
            stamp_relief: if settings.relief() { stamp_relief } else { 0.0 },
            sea_level,
            river_texel: rivers().map(|river| river.vanishing_texel()).fold(f64::INFINITY, f64::min),
            horizon_reach: if has_horizon { (7.0 * width.min(depth)).min(90_000.0) } else { 0.0 },
            swards: std::array::from_fn(sward),
            soils: soils(world),
            typical_relief: if settings.relief() { typical_relief.into() } else { 0.0 },
            geometry_error: settings.geometry_error().into(),
            cover_amount: settings.cover_amount(),
        }
    }

    /// Whether it has any of these features.
    pub(crate) fn has(&self, features: i32) -> bool {
        self.features & features != 0
    }

    /// A shadow view is if the view that it follows is.
    pub(crate) fn is_under_sea(&self, view: &View) -> bool {
        self.sea_level.is_some_and(|level| view.viewpoint().eye.y < level.into())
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

    pub(crate) fn thinning(&self, cover: &Cover, focal: f64) -> Thinning {
        /// The distances below suit 1080 lines at 60 degrees. A far smaller or larger picture counts as these.
        const USUAL_FOCAL: f64 = 935.0;
        const ZOOM: [f64; 2] = [0.66, 1.4];
        /// All round a camera, one cover has at most so many places for plants, and so many triangles.
        const MOST: [f64; 2] = [8e6, 1e8];
        let height = f64::from(cover.height());
        let (usual, triangles) = match cover.kind() {
            CoverKind::Grass => (10.0 * height.sqrt(), 1.0),
            CoverKind::Flowers => (18.0 * height.sqrt(), 20.0),
            CoverKind::Mesh(mesh) => (40.0 * height.sqrt(), mesh.triangles().len() as f64),
            _ => (30.0 * height.sqrt(), 80.0),
        };
        // Less cover is half a matter of fewer plants, and half of a shorter reach.
        let kept = self.cover_amount.sqrt().min(1.0);
        let wanted = usual * (focal / USUAL_FOCAL).clamp(ZOOM[0], ZOOM[1]) * (self.cover_amount / kept).sqrt();
        // Out to ten times the full distance there are about 24 times as many as on its square.
        let affordable = (MOST[0].min(MOST[1] / triangles) / (24.0 * kept * f64::from(cover.density()))).sqrt();
        let full_distance = wanted.min(affordable);
        Thinning { kept, full_distance, reach: (10.0 * full_distance).min(COVER_REACH) }
    }

    pub(crate) fn grass_reach(&self, world: &World, focal: f64) -> f64 {
        grasses(world).map(|cover| self.thinning(cover, focal).reach).fold(1.0, f64::max)
    }

    /// How far from such a camera geometry reads the caches.
    pub(crate) fn geometry_reach(&self, world: &World, focal: f64) -> f64 {
        let cover = world.cover().iter().filter(|_| self.has(FEATURE_COVER));
        cover.map(|cover| self.thinning(cover, focal).reach).fold(self.relief_reach(focal), f64::max)
    }
}

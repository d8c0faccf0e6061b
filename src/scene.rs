//! All that there is to draw: the world, its copy on the GPU, its light, and streamed images.

use std::cell::Cell;
use std::sync::Arc;

use ash::vk;
use farfield_paging::{Ground, Level, Pager, SUBTEXTURE_METRES, SourceId, TerrainLayout};
use farfield_world::internal::{Cells, Change};
use farfield_world::{Area, Heightfield, Maps, Material, World};

use crate::dressing::Dressing;
use crate::error::{Error, Result, Warnings};
use crate::gpu::{Access, Binding, Gpu, Image};
use crate::layout::*;
use crate::light::{HostLights, Sky, Sun};
use crate::megatextures::Megatextures;
use crate::pipelines::{Recording, Variant};
use crate::prop::Prop;
use crate::settings::Settings;
use crate::terrain::{self, Terrain};

/// Wind and ripples repeat after this long, so that shaders never see a large time.
const CLOCK_SECONDS: f64 = 240.0;

pub(crate) struct Scene {
    /// Without a terrain this is a stand-in that is never drawn, so that the world set always has something to bind.
    pub(crate) world: World,
    pub(crate) layout: Option<TerrainLayout>,
    pub(crate) terrain: Terrain,
    pub(crate) dressing: Dressing,
    /// Seconds on the clock of wind and ripples.
    pub(crate) time: f64,
    /// That of the last update.
    last_time: Option<f64>,
    pub(crate) lights: HostLights,
    pub(crate) sun: Sun,
    pub(crate) sky: Sky,
    pub(crate) megatextures: Megatextures,
    pub(crate) props: Vec<Prop>,
    /// This frame's `WorldSet`.
    pub(crate) set: vk::DescriptorSet,
    /// Whether some place had more of them than a buffer of the device holds.
    pub(crate) stamps_were_dropped: Cell<bool>,
    /// The world's [`identity`](World::identity) when it was last looked at.
    identity: u64,
}

/// What changed since the last frame.
#[derive(Debug, Default)]
pub(crate) struct Edits {
    /// The host put another world in this one's place.
    pub(crate) is_replaced: bool,
    pub(crate) heights: Vec<Cells>,
    pub(crate) holes: bool,
    pub(crate) surface: bool,
    pub(crate) megatextures: bool,
    /// Where the surface changed, in a world whose geometry follows it.
    pub(crate) relief: Vec<Area>,
    pub(crate) dressing: bool,
}

impl Edits {
    /// Whether a camera that has not moved may see other things.
    pub(crate) fn move_things(&self) -> bool {
        self.is_replaced
            || !self.heights.is_empty()
            || self.holes
            || self.megatextures
            || !self.relief.is_empty()
            || self.dressing
    }
}

fn stand_in() -> Result<World> {
    let heights = Heightfield::new(2, 2, [1.0; 2], vec![0.0; 4]);
    heights
        .and_then(|heights| World::new(heights, vec![Material::new("none", Maps::color([0; 3]))]))
        .map_err(|error| Error::setting("the stand-in world", error, "valid"))
}

impl Scene {
    /// Takes `world` only if it succeeds.
    pub(crate) fn new(
        gpu: &Arc<Gpu>,
        world: &mut Option<World>,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Self> {
        let (layout, stand_in) = (world.as_ref().map(Self::layout_of), stand_in()?);
        let terrain = Terrain::new(gpu, world.as_ref().unwrap_or(&stand_in), settings, warnings)?;
        let sky = Sky::new(gpu)?;
        let mut world = world.take().unwrap_or(stand_in);
        world.take_changes();
        let (megatextures, (sun, props, set, stamps_were_dropped)) =
            (Megatextures::new(settings.loader_threads()), Default::default());
        Ok(Self {
            identity: world.identity(),
            dressing: Dressing::of(&world, settings),
            time: 0.0,
            last_time: None,
            lights: HostLights::default(),
            world,
            layout,
            terrain,
            sun,
            sky,
            megatextures,
            props,
            set,
            stamps_were_dropped,
        })
    }

    pub(crate) fn layout_of(world: &World) -> TerrainLayout {
        TerrainLayout::new(world.heights().world_size())
    }

    /// Whether the sky and the shadows have caught up with the sun of the last update.
    pub(crate) fn is_lit_as_asked(&self) -> bool {
        self.sky.is_current() && self.terrain.shadows.is_current()
    }

    /// Has everything that shaders make from the world made again.
    pub(crate) fn invalidate(&mut self) {
        self.terrain.shape.invalidate();
        self.world.invalidate(self.world.heights().area());
    }

    /// Takes the world's edits, and tells `pager` which pages they touch.
    pub(crate) fn take_edits(
        &mut self,
        recording: &mut Recording<'_>,
        pager: &mut Pager,
        settings: &Settings,
        warnings: &mut Warnings,
    ) -> Result<Edits> {
        let mut edits = Edits { megatextures: std::mem::take(&mut self.megatextures.is_changed), ..Edits::default() };
        if self.world.identity() != self.identity {
            let terrain = Terrain::new(recording.gpu(), &self.world, settings, warnings)?;
            recording.frame.retire(std::mem::replace(&mut self.terrain, terrain));
            self.layout = Some(Self::layout_of(&self.world));
            self.identity = self.world.identity();
            self.world.take_changes();
            pager.replace_terrain(self.layout);
            (edits.is_replaced, edits.surface) = (true, true);
        }
        for change in self.world.take_changes() {
            if let Change::Heights(samples) = change {
                edits.heights.push(samples);
                pager.forget_ground();
            }
            edits.holes |= matches!(change, Change::Holes(_));
            edits.surface = true;
            edits.dressing |= matches!(change, Change::Dressing | Change::Materials);
            if let (Some(outdated), Some(layout)) = (self.terrain.note(&self.world, change), &self.layout) {
                let coarsest = Level((outdated.texel / Level(0).texel_metres()).log2() as u8);
                pager.invalidate(SourceId::TERRAIN, layout.rect(outdated.area.min(), outdated.area.max()), coarsest);
                edits.relief.extend(self.dressing.has(FEATURE_RELIEF | FEATURE_RIVERS).then_some(outdated.area));
            }
        }
        if let Some(layout) = self.layout.filter(|_| edits.surface) {
            let (new, area) = (Dressing::of(&self.world, settings), self.world.heights().area());
            let old = std::mem::replace(&mut self.dressing, new);
            edits.dressing |= old != new;
            if (old.features ^ new.features) & (FEATURE_RELIEF | FEATURE_COVER | FEATURE_RIVERS) != 0
                || (old.swards, old.soils) != (new.swards, new.soils)
            {
                pager.invalidate(SourceId::TERRAIN, layout.rect(area.min(), area.max()), layout.root().level);
                edits.relief.push(area);
            }
        }
        Ok(edits)
    }

    /// Brings the GPU's copy up to date, and makes its images ready for sampling. Only `direct` shading samples them
    /// anisotropically, since a page's texels are square, or compressed, since a page would be compressed twice.
    pub(crate) fn upload(
        &mut self,
        recording: &mut Recording<'_>,
        pager: &mut Pager,
        anisotropic: bool,
        compressed: bool,
    ) -> Result<()> {
        let has_raised_stamps = self.dressing.has(FEATURE_RELIEF) && self.world.largest_stamp_relief() > 0.0;
        self.terrain.upload(recording, &self.world, self.sun, compressed, has_raised_stamps)?;
        self.sky.update(recording, self.sun)?;

        let source = self.megatextures.imagery.map(|imagery| imagery.source);
        // The imagery's finest texels count as those of the nearest terrain level.
        let imagery_texel = (Level(0).texel_metres() * 2f64.powi(pager.set_underlay(source).unwrap_or(0))) as f32;
        let (terrain, samplers, imagery) =
            (&self.terrain, &recording.shared.samplers, source.unwrap_or_default().0.into());
        let commands = recording.commands;
        let sampled = |image: &Image, sampler: vk::Sampler| {
            commands.prepare(&[(image, Access::Sampled)], &[]);
            Binding::sampled(image, sampler)
        };
        let (materials, decals) = (terrain.materials.images(compressed), terrain.decals.images(compressed));
        let clock = |seconds: f64| (seconds / CLOCK_SECONDS).rem_euclid(1.0) as f32;
        let mut world = WorldData {
            light: self.sky.light(self.world.heights().range()[0]),
            imagery,
            imagery_texel,
            sea_level: self.dressing.sea_level.unwrap_or_default(),
            horizon_reach: self.dressing.horizon_reach as f32,
            clock: clock(self.time),
            last_clock: clock(self.last_time.replace(self.time).unwrap_or(self.time)),
            ..terrain.data(&self.world)
        };
        for (index, material) in world.materials.iter_mut().enumerate() {
            (material.sward, material.soil) = (self.dressing.swards[index], self.dressing.soils[index].into());
        }
        commands.prepare_all([&terrain.shape.heights, &terrain.splat.heaviest], Access::Sampled);
        let set = WorldSet {
            world: recording.binding(&[world])?,
            shape_map: sampled(&terrain.shape.map, samplers.clamped(false)),
            splat_maps: sampled(&terrain.splat.layers, samplers.clamped(false)),
            material_colors: sampled(&materials[0], samplers.repeating(anisotropic)),
            material_details: sampled(&materials[1], samplers.repeating(anisotropic)),
            decal_colors: sampled(&decals[0], samplers.clamped(anisotropic)),
            decal_details: sampled(&decals[1], samplers.clamped(anisotropic)),
            decal_heights: sampled(&terrain.decals.heights, samplers.clamped(false)),
            noise_map: sampled(&terrain.noise, samplers.repeating(false)),
            shadow_map: sampled(terrain.shadows.map(), samplers.repeating(false)),
            sky_map: sampled(&self.sky.map, samplers.clamped(false)),
            heaviest_map: Binding::fetched(&terrain.splat.heaviest),
        };
        self.set = recording.set(&recording.shared.world, &set)?;
        Ok(())
    }

    /// What it needs of the shaders.
    pub(crate) fn variant(&self) -> Variant {
        let surface = terrain::surface_variant(&self.world);
        let holes = if self.world.heights().holes().is_empty() { 0 } else { FEATURE_HOLES };
        let features =
            FEATURE_TERRAIN | holes | self.dressing.features | self.megatextures.imagery.map_or(0, |_| FEATURE_IMAGERY);
        Variant { features: surface.features | self.layout.map_or(0, |_| features), ..surface }
    }

    /// Describes the SubTexture with this north-west corner.
    pub(crate) fn ground_at(&self, corner: [f64; 2]) -> Ground {
        let area = Area::new(corner, corner.map(|c| c + SUBTEXTURE_METRES));
        let (heights, steepness) = self.world.heights().bounds_in(area);
        Ground { heights, stretch: steepness.hypot(1.0) }
    }
}

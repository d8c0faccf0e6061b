use std::sync::Arc;

use ash::vk;
use farfield_paging::{Ground, Level, Pager, SUBTEXTURE_METRES, SourceId, TerrainLayout};
use farfield_world::internal::Change;
use farfield_world::{Area, Heightfield, Maps, Material, World};

use crate::error::{Error, Result};
use crate::gpu::{Access, Binding, Gpu, Recording};
use crate::layout::{FEATURE_TERRAIN, WorldData};
use crate::light::{Shadows, Sky, Sun};
use crate::passes::{Pipelines, Samplers};
use crate::settings::Settings;
use crate::shaders::Shaders;
use crate::terrain::{self, Terrain};

/// The world, its copy on the GPU, and its light.
pub(super) struct Scene {
    /// Without a terrain this is a stand-in that is never drawn, so that the world set always has something to bind.
    pub(super) world: World,
    pub(super) layout: Option<TerrainLayout>,
    pub(super) terrain: Terrain,
    pub(super) shadows: Shadows,
    pub(super) sky: Sky,
    /// The world's [`identity`](World::identity) when it was last looked at.
    identity: u64,
}

/// What kinds of edit a frame has to follow.
#[derive(Debug, Default, Clone, Copy)]
pub(super) struct Edits {
    pub(super) heights: bool,
    pub(super) surface: bool,
}

/// The megatexture over the terrain.
#[derive(Debug, Clone, Copy)]
pub(super) struct Imagery {
    pub(super) source: SourceId,
    /// The size in metres that its finest texels count as: that of the nearest terrain level.
    pub(super) texel: f32,
}

fn stand_in() -> Result<World> {
    let heights = Heightfield::new(2, 2, [1.0; 2], vec![0.0; 4]);
    heights
        .and_then(|heights| World::new(heights, vec![Material::new("none", Maps::color([0; 3]))]))
        .map_err(|error| Error::setting("the stand-in world", error, "valid"))
}

impl Scene {
    pub(super) fn new(
        gpu: &Arc<Gpu>,
        world: Option<World>,
        settings: &Settings,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let layout = world.as_ref().map(|world| TerrainLayout::new(world.heights().world_size()));
        let mut world = world.map_or_else(stand_in, Ok)?;
        world.take_changes();
        let terrain = Terrain::new(gpu, &world, settings, warnings)?;
        let shadows = Shadows::new(gpu, terrain.shape.heights.desc.size, world.heights().world_size())?;
        Ok(Self { identity: world.identity(), world, layout, terrain, shadows, sky: Sky::new(gpu)? })
    }

    pub(super) fn layout(&self) -> Option<TerrainLayout> {
        self.layout
    }

    pub(super) fn world(&self) -> Option<&World> {
        self.layout.map(|_| &self.world)
    }

    pub(super) fn world_mut(&mut self) -> Option<&mut World> {
        self.layout.map(|_| &mut self.world)
    }

    pub(super) fn into_world(self) -> Option<World> {
        self.layout.map(|_| self.world)
    }

    /// Starts afresh if the host has put another world in this one's place, and says whether it had.
    pub(super) fn follow_replacement(
        &mut self,
        recording: &mut Recording<'_>,
        settings: &Settings,
        warnings: &mut Vec<String>,
    ) -> Result<bool> {
        if self.world.identity() == self.identity {
            return Ok(false);
        }
        let terrain = Terrain::new(recording.gpu(), &self.world, settings, warnings)?;
        let shadows =
            Shadows::new(recording.gpu(), terrain.shape.heights.desc.size, self.world.heights().world_size())?;
        recording
            .frame
            .retire((std::mem::replace(&mut self.terrain, terrain), std::mem::replace(&mut self.shadows, shadows)));
        self.layout = Some(TerrainLayout::new(self.world.heights().world_size()));
        self.identity = self.world.identity();
        self.world.take_changes();
        Ok(true)
    }

    /// Has everything that shaders make from the world made again.
    pub(super) fn invalidate(&mut self) {
        self.terrain.shape.invalidate();
        self.shadows.invalidate();
        self.world.invalidate(self.world.heights().area());
    }

    /// Takes the world's edits, and tells `pager` which pages they touch.
    pub(super) fn follow_edits(&mut self, pager: &mut Pager) -> Edits {
        let mut edits = Edits::default();
        for change in self.world.take_changes() {
            edits.heights |= matches!(change, Change::Heights(_));
            edits.surface = true;
            let (Some(outdated), Some(layout)) = (self.terrain.note(&self.world, change), &self.layout) else {
                continue;
            };
            let coarsest = Level((outdated.texel / Level(0).texel_metres()).log2() as u8);
            pager.invalidate(SourceId::TERRAIN, layout.rect(outdated.area.min(), outdated.area.max()), coarsest);
        }
        if edits.heights {
            pager.forget_ground();
            self.shadows.invalidate();
        }
        edits
    }

    /// Brings the GPU's copy up to date.
    pub(super) fn upload(
        &mut self,
        recording: &mut Recording<'_>,
        shaders: &Shaders,
        samplers: &Samplers,
        sun: Sun,
    ) -> Result<()> {
        self.terrain.upload(recording, shaders, &self.world, samplers.nearest())?;
        self.shadows.update(recording, shaders, (&self.terrain.shape.heights, samplers.nearest()), sun)?;
        self.sky.update(recording, sun)
    }

    /// Makes the world's images ready for sampling, and describes them. Only `direct` shading samples its sources
    /// anisotropically: a page's texels are square.
    pub(super) fn world_set(
        &self,
        recording: &mut Recording<'_>,
        pipelines: &Pipelines,
        samplers: &Samplers,
        anisotropic: bool,
        imagery: Option<Imagery>,
    ) -> Result<vk::DescriptorSet> {
        let terrain = &self.terrain;
        let images = [
            (&terrain.shape.map, samplers.clamped(false)),
            (&terrain.splat.map, samplers.clamped(false)),
            (&terrain.materials.colors, samplers.repeating(anisotropic)),
            (&terrain.materials.details, samplers.repeating(anisotropic)),
            (&terrain.decals.colors, samplers.clamped(anisotropic)),
            (&terrain.decals.details, samplers.clamped(anisotropic)),
            (&terrain.noise, samplers.repeating(false)),
            (&self.shadows.map, samplers.repeating(false)),
            (&self.sky.map, samplers.clamped(false)),
        ];
        recording.commands.prepare(&images.map(|(image, _)| (image, Access::Sampled)), &[]);
        let (imagery, imagery_texel) = imagery.map_or((0, 1.0), |imagery| (imagery.source.0.into(), imagery.texel));
        let mut bindings =
            [recording.binding(&[WorldData { imagery, imagery_texel, ..terrain.data(&self.world) }])?; 11];
        bindings[1] = recording.binding(&[self.sky.light(self.world.heights().range()[0])])?;
        bindings[2..].copy_from_slice(&images.map(|(image, sampler)| Binding::Sampled(image.view(), sampler)));
        recording.set(&pipelines.world_set, &bindings)
    }

    /// The number of groups of four materials, and the `FEATURE_` bits.
    pub(super) fn surface_variant(&self) -> (i32, i32) {
        let (groups, features) = terrain::surface_variant(&self.world);
        (groups, features | self.layout.map_or(0, |_| FEATURE_TERRAIN))
    }

    /// Describes the SubTexture with this north-west corner.
    pub(super) fn ground_at(&self, corner: [f64; 2]) -> Ground {
        let (heights, steepness) =
            self.world.heights().bounds_in(Area::new(corner, corner.map(|c| c + SUBTEXTURE_METRES)));
        Ground { heights, stretch: steepness.hypot(1.0) }
    }
}

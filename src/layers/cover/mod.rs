//! Grass, flowers and stones: placed by a compute shader from the caches, and drawn indirectly.

mod cells;
mod meshes;

use std::sync::Arc;

use ash::vk::{self, BufferUsageFlags as Usage};

use self::cells::{Cells, Jobs};
use self::meshes::Meshes;
use super::interface::{Draw, Frame, Layer, OWN_SET, Purpose};
use crate::error::Result;
use crate::gpu::{Access, Binding, Buffer, Commands, DepthUse, Gpu, Location, PipelineLayout, SetLayout};
use crate::layout::*;
use crate::pipelines::{LayerCompute, Program, Recording, Shared, Variant};
use crate::settings::{DebugView, Shading};
use crate::shaders::shader;
use crate::stats::Stats;

/// The part that draws grass. The other draws all other kinds.
const BLADES: usize = 0;
const DRAW_BYTES: usize = 2 * MAX_COVERS as usize * size_of::<CoverDraw>();
const WORKGROUP: u32 = 64;

struct Uploaded {
    meshes: Meshes,
    vertices: Buffer,
    indices: Buffer,
}

/// What the GPU fills for one view.
struct Lists {
    plants: Buffer,
    draws: Buffer,
}

#[derive(Default)]
struct InView {
    jobs: Jobs,
    lists: Option<Lists>,
    set: vk::DescriptorSet,
}

/// A frame's draws on their way back to be counted.
#[derive(Default)]
struct Tally {
    buffer: Option<Buffer>,
    bytes: usize,
}

pub(super) struct CoverLayer {
    placer: LayerCompute,
    place_layout: SetLayout<PlaceSet>,
    set_layout: SetLayout<CoverSet>,
    uploaded: Option<Uploaded>,
    cells: Cells,
    views: Vec<InView>,
    /// One for each frame in flight.
    tallies: Vec<Tally>,
    plants: u32,
    triangles: u64,
}

fn placing(variant: Variant) -> Variant {
    let variant = Variant {
        shading: variant.shading,
        material_groups: variant.material_groups,
        features: variant.features,
        ..Variant::PLAIN
    };
    if variant.shading == Shading::Virtual { variant.without_surface() } else { variant }
}

impl CoverLayer {
    pub(super) fn new(gpu: &Arc<Gpu>, shared: &Shared, camera: vk::DescriptorSetLayout) -> Result<Self> {
        let (place_layout, set_layout) = (SetLayout::new(gpu)?, SetLayout::new(gpu)?);
        let placer = LayerCompute::new(gpu, shader!("cover" / "place.comp"), shared, &[camera, place_layout.raw()])?;
        let (uploaded, cells, views, tallies) = Default::default();
        Ok(Self { placer, place_layout, set_layout, uploaded, cells, views, tallies, plants: 0, triangles: 0 })
    }

    /// Counts what the frame that last had this slot drew, and makes room for this one's draws.
    fn read_tally(&mut self, recording: &mut Recording<'_>, views: usize) -> Result<()> {
        self.tallies.resize_with(self.tallies.len().max(recording.frame.slot + 1), Tally::default);
        let Tally { buffer, bytes } = &mut self.tallies[recording.frame.slot];
        let read = buffer.as_mut().map_or(&[][..], |buffer| &buffer.mapped()[..std::mem::take(bytes)]);
        let draws: &[CoverDraw] = if read.is_empty() { &[] } else { bytemuck::cast_slice(read) };
        self.plants = draws.iter().map(|draw| draw.plants).sum();
        self.triangles = draws.iter().map(|draw| u64::from(draw.instances) * u64::from(draw.indices / 3)).sum();
        let needed = (views * DRAW_BYTES) as u64;
        if buffer.as_ref().map_or(0, Buffer::size) < needed {
            *buffer =
                Some(Buffer::new(recording.gpu(), "cover tally", needed, Usage::TRANSFER_DST, Location::Readback)?);
        }
        Ok(())
    }

    fn place(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>, view: usize) -> Result<()> {
        let (InView { jobs, lists, set }, Some(uploaded)) = (&mut self.views[view], &self.uploaded) else {
            return Ok(());
        };
        let (commands, bytes) = (recording.commands, u64::from(jobs.places) * size_of::<Plant>() as u64);
        recording.frame.retire(lists.take_if(|lists| lists.plants.size() < bytes));
        let Lists { plants, draws } = match lists {
            Some(lists) => lists,
            none => none.insert(Lists::new(recording.gpu(), bytes)?),
        };
        let empty = recording.upload(&uploaded.meshes.draws)?;
        commands.prepare(&[], &[(draws, Access::CopyTo)]);
        commands.copy_buffer(empty, draws, 0);

        let (covers, [plant_list, draw_list]) =
            (recording.binding(&jobs.covers)?, [&*plants, &*draws].map(|list| Binding::Buffer(list.whole())));
        let (job_list, cell_heights) = (recording.binding(&jobs.jobs)?, recording.binding(&jobs.heights)?);
        let own = PlaceSet { covers, jobs: job_list, cell_heights, draws: draw_list, plants: plant_list };
        let (own, [sampling, world, camera]) = (recording.set(&self.place_layout, &own)?, frame.sets[view]);
        commands.prepare(&[], &[(draws, Access::ComputeReadWrite), (plants, Access::ComputeWrite)]);
        commands.bind_sets(&self.placer.layout, 0, &[sampling, world, camera, own]);
        self.placer.dispatch(recording, placing(frame.variant), jobs.places.div_ceil(WORKGROUP))?;

        if let Tally { buffer: Some(tally), bytes } = &mut self.tallies[recording.frame.slot] {
            let used = size_of_val(&uploaded.meshes.draws[..]);
            commands.prepare(&[], &[(draws, Access::CopyFrom), (tally, Access::CopyTo)]);
            commands.copy_buffer(draws.whole().range(used as u64), tally, *bytes as u64);
            commands.prepare(&[], &[(tally, Access::HostRead)]);
            *bytes += used;
        }
        commands.prepare(&[], &[(draws, Access::Indirect), (plants, Access::ShaderRead)]);
        let mesh_vertices = Binding::Buffer(uploaded.vertices.whole());
        *set = recording
            .set(&self.set_layout, &CoverSet { covers, draws: draw_list, plants: plant_list, mesh_vertices })?;
        Ok(())
    }

    /// The draws of a part, near meshes first.
    fn bins(&self, draw: Draw) -> impl Iterator<Item = usize> {
        let jobs = &self.views[draw.view].jobs;
        let count =
            self.uploaded.as_ref().filter(|_| jobs.places > 0).map_or(0, |uploaded| uploaded.meshes.radii.len());
        let covers = (0..count).filter(move |&cover| (jobs.covers[cover].kind == COVER_GRASS) == (draw.part == BLADES));
        (0..2).flat_map(move |far| covers.clone().map(move |cover| 2 * cover + far))
    }
}

impl Lists {
    /// With room to spare, so that a turning camera seldom needs another.
    fn new(gpu: &Arc<Gpu>, bytes: u64) -> Result<Self> {
        let bytes = (bytes + bytes / 2).min(gpu.support.limits.max_storage_buffer_range.into());
        let usage = Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        Ok(Self {
            plants: Buffer::new(gpu, "plants", bytes, Usage::STORAGE_BUFFER, Location::Device)?,
            draws: Buffer::new(gpu, "cover draws", DRAW_BYTES as u64, usage, Location::Device)?,
        })
    }
}

impl Layer for CoverLayer {
    fn set_layout(&self) -> Option<vk::DescriptorSetLayout> {
        Some(self.set_layout.raw())
    }

    fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        let (world, dressing, has_cover) =
            (&frame.scene.world, &frame.scene.dressing, frame.variant.has(FEATURE_COVER));
        self.read_tally(recording, if has_cover { frame.views.len() } else { 0 })?;
        recording.frame.retire(self.views.split_off(frame.views.len().min(self.views.len())));
        self.views.resize_with(frame.views.len(), InView::default);
        if frame.edits.is_replaced || frame.edits.dressing {
            recording.frame.retire(self.uploaded.take());
        }
        if frame.edits.is_replaced || !frame.edits.heights.is_empty() {
            self.cells.forget();
        }
        if has_cover && self.uploaded.is_none() {
            let meshes = Meshes::of(world.cover());
            let vertices = recording.constant_buffer(
                "cover vertices",
                &meshes.vertices,
                Usage::STORAGE_BUFFER,
                Access::ShaderRead,
            )?;
            let indices =
                recording.constant_buffer("cover indices", &meshes.indices, Usage::INDEX_BUFFER, Access::Indices)?;
            self.uploaded = Some(Uploaded { meshes, vertices, indices });
        }
        for (view, state) in frame.views.iter().enumerate() {
            let jobs = &mut self.views[view].jobs;
            // From under the sea, nothing on land shows.
            let is_submerged = dressing.is_under_sea(&state.view);
            match self.uploaded.as_ref().filter(|_| !state.is_prediction() && !is_submerged) {
                Some(uploaded) if state.is_changed => {
                    self.cells.select(world, dressing, &uploaded.meshes.radii, &state.view, jobs)
                }
                Some(_) => {}
                None => jobs.places = 0,
            }
            if jobs.places > 0 {
                recording.pass(c"cover", |recording| self.place(recording, frame, view))?;
            }
        }
        Ok(())
    }

    fn parts(&self) -> &'static [&'static str] {
        &["blades", "solids"]
    }

    fn is_seen(&self, draw: Draw) -> bool {
        self.bins(draw).next().is_some()
    }

    fn program(&self, draw: Draw, variant: Variant) -> Option<Program> {
        let (plant, debug_view) = (shader!("cover" / "plant.vert"), variant.debug_view);
        let (vertex, fragment) = match draw.purpose {
            // The ground under it shows as it sways, so it hides nothing from the prepass.
            Purpose::Prepass { .. } => return None,
            Purpose::Depth => (plant, None),
            Purpose::Motion { .. } => (shader!("cover" / "motion.vert"), Some(shader!("cover" / "motion.frag"))),
            Purpose::GBuffer => (plant, Some(shader!("cover" / "gbuffer.frag"))),
            Purpose::Lit { .. } if draw.part == BLADES && debug_view == DebugView::Lit => {
                (shader!("cover" / "blade.vert"), Some(shader!("cover" / "blade.frag")))
            }
            Purpose::Lit { .. } => (plant, Some(shader!("cover" / "lit.frag"))),
        };
        // Every draw of a part must put a vertex in the very same place, so all have the same code for it.
        let kind = if draw.part == BLADES { FEATURE_BLADES } else { 0 };
        let features = kind | variant.features & (FEATURE_SUN_SHADOWS | FEATURE_LIGHTS);
        Some(Program {
            vertex,
            fragment,
            depth: DepthUse::Write,
            variant: Variant { debug_view, features, ..Variant::PLAIN },
        })
    }

    fn draw(&self, commands: Commands<'_>, layout: &PipelineLayout, draw: Draw) {
        let (InView { lists: Some(lists), set, .. }, Some(uploaded)) = (&self.views[draw.view], &self.uploaded) else {
            return;
        };
        commands.bind_sets(layout, OWN_SET, &[*set]);
        for bin in self.bins(draw) {
            commands.push(layout, &DrawConstants { subject: bin as i32, ..DrawConstants::default() });
            commands.draw_indirect(&uploaded.indices, &lists.draws, bin * size_of::<CoverDraw>());
        }
    }

    fn create_pipeline(
        &mut self,
        gpu: &Arc<Gpu>,
        shared: &Shared,
        variant: Variant,
        announce: &mut dyn FnMut(&str),
    ) -> Result<()> {
        announce("cover placing");
        self.placer.get(gpu, &shared.shaders, placing(variant)).map(drop)
    }

    fn count(&self, stats: &mut Stats) {
        stats.plants = self.plants;
        stats.triangles += self.triangles;
    }
}

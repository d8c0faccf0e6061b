//! Grass, flowers and stones: placed by a compute shader from the caches, and drawn indirectly.

mod cells;
mod interface;
mod meshes;
mod thinning;

use ash::vk::{self, BufferUsageFlags as Usage};
use farfield_world::CoverKind;

use self::cells::Jobs;
use self::interface::*;
use self::meshes::Meshes;
use self::thinning::Thinning;
use crate::error::Result;
use crate::gpu::*;
use crate::settings::{DebugView, Settings, Shading};
use crate::shader_interface::*;
use crate::stats::Stats;
use crate::terrain::{Batch, Draw, Drawable, Frame, OWN_SET, Phase, Terrain, draw_sets};
use crate::view::{ComputeProgram, Pass, Program, ViewState};

/// The batch that draws grass. The other draws all other kinds.
const BLADES: usize = 0;
const DRAW_BYTES: usize = 2 * MAX_COVERS as usize * size_of::<CoverDraw>();
const WORKGROUP: u32 = 64;

struct Uploaded {
    meshes: Meshes,
    vertices: Buffer,
    indices: Buffer,
}

#[derive(Default)]
struct InView {
    jobs: Jobs,
    /// What the GPU fills: the draws, and then the plants.
    lists: Option<Buffer>,
    set: vk::DescriptorSet,
}

/// A frame's draws on their way back to be counted.
#[derive(Default)]
struct Tally {
    buffer: Option<Buffer>,
    bytes: usize,
}

#[derive(Default)]
pub(crate) struct GroundCover {
    uploaded: Option<Uploaded>,
    views: Vec<InView>,
    /// One for each frame in flight.
    tallies: Vec<Tally>,
    plants: u32,
    triangles: u64,
}

fn placing(Variant { shading, material_groups, features, .. }: Variant) -> ComputeProgram {
    let variant = Variant { shading, material_groups, features, ..Variant::PLAIN };
    let variant = if shading == Shading::Virtual { variant.without_surface() } else { variant };
    ComputeProgram { shader: shader!("cover" / "place.comp"), sets: draw_sets::<PlaceSet>(), variant }
}

impl GroundCover {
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
        let (commands, gpu) = (recording.commands, recording.gpu());
        let bytes = (DRAW_BYTES + jobs.places as usize * size_of::<Plant>()) as u64;
        recording.frame.retire(lists.take_if(|lists| lists.size() < bytes));
        // With room to spare, so that a turning camera seldom needs another.
        let bytes = (bytes + bytes / 2).min(gpu.support.limits.max_storage_buffer_range.into());
        let usage = Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let buffer = match lists {
            Some(buffer) => buffer,
            none => none.insert(Buffer::new(gpu, "plants", bytes, usage, Location::Device)?),
        };
        let empty = recording.upload(&uploaded.meshes.draws)?;
        commands.prepare(&[], &[(buffer, Access::CopyTo)]);
        commands.copy_buffer(empty, buffer, 0);

        let (covers, lists) = (recording.binding(&jobs.covers)?, Binding::Buffer(buffer.whole()));
        let (job_list, cell_heights) = (recording.binding(&jobs.jobs)?, recording.binding(&jobs.heights)?);
        let own = recording.set(&PlaceSet { covers, jobs: job_list, cell_heights, lists })?;
        let ([sampling, world, camera], groups) = (frame.views[view].sets, [jobs.places.div_ceil(WORKGROUP), 1, 1]);
        commands.prepare(&[], &[(buffer, Access::ComputeReadWrite)]);
        recording.dispatch_with(
            &placing(frame.variant).pipeline(&gpu.support),
            &[sampling, world, camera, own],
            &0,
            groups,
        )?;

        if let Tally { buffer: Some(tally), bytes } = &mut self.tallies[recording.frame.slot] {
            let used = size_of_val(&uploaded.meshes.draws[..]);
            commands.prepare(&[], &[(buffer, Access::CopyFrom), (tally, Access::CopyTo)]);
            commands.copy_buffer(buffer.whole().range(used as u64), tally, *bytes as u64);
            commands.prepare(&[], &[(tally, Access::HostRead)]);
            *bytes += used;
        }
        commands.prepare(&[], &[(buffer, Access::Indirect)]);
        *set = recording.set(&PlantSet { covers, lists, mesh_vertices: Binding::Buffer(uploaded.vertices.whole()) })?;
        Ok(())
    }

    /// The draws of a batch, near meshes first.
    fn bins(&self, view: usize, batch: usize) -> impl Iterator<Item = usize> {
        let jobs = &self.views[view].jobs;
        let count =
            self.uploaded.as_ref().filter(|_| jobs.places > 0).map_or(0, |uploaded| uploaded.meshes.radii.len());
        let covers = (0..count).filter(move |&cover| (jobs.covers[cover].kind == COVER_GRASS) == (batch == BLADES));
        (0..2).flat_map(move |far| covers.clone().map(move |cover| 2 * cover + far))
    }
}

impl Drawable for GroundCover {
    fn describe_view(&self, terrain: &Terrain, settings: &Settings, state: &mut ViewState) {
        state.reach.grass = 1.0;
        for cover in terrain.world.cover().iter().filter(|_| settings.cover()) {
            let reach = Thinning::of(cover, settings.cover_amount(), state.view.viewpoint().focal).reach;
            state.reach.cover = state.reach.cover.max(reach);
            if *cover.kind() == CoverKind::Grass {
                state.reach.grass = state.reach.grass.max(reach);
            }
        }
    }

    fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        let (world, has_cover) = (&frame.terrain.world, frame.variant.has(FEATURE_COVER));
        self.read_tally(recording, if has_cover { frame.views.len() } else { 0 })?;
        recording.frame.retire(self.views.split_off(frame.views.len().min(self.views.len())));
        self.views.resize_with(frame.views.len(), InView::default);
        if frame.edits.is_replaced || frame.edits.features {
            recording.frame.retire(self.uploaded.take());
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
            match self.uploaded.as_ref().filter(|_| !state.is_prediction() && !state.is_submerged) {
                Some(uploaded) if state.is_changed => {
                    jobs.select(frame.terrain, &uploaded.meshes.radii, frame.settings.cover_amount(), &state.view)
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

    fn compute_programs(&self, variant: Variant) -> Vec<ComputeProgram> {
        variant.has(FEATURE_COVER).then(|| placing(variant)).into_iter().collect()
    }

    fn batches(&self, pass: Pass, variant: Variant) -> Vec<Batch> {
        let (plant, debug_view) = (shader!("cover" / "plant.vert"), variant.debug_view);
        let batch = |index: usize| {
            let (vertex, fragment) = match pass {
                // The ground under it shows as it sways, so it hides nothing from the prepass.
                Pass::Prepass { .. } => return None,
                Pass::Depth => (plant, None),
                Pass::Motion { .. } => (shader!("cover" / "motion.vert"), Some(shader!("cover" / "motion.frag"))),
                Pass::GBuffer => (plant, Some(shader!("cover" / "gbuffer.frag"))),
                Pass::Lit { .. } if index == BLADES && debug_view == DebugView::Lit => {
                    (shader!("cover" / "blade.vert"), Some(shader!("cover" / "blade.frag")))
                }
                Pass::Lit { .. } => (plant, Some(shader!("cover" / "lit.frag"))),
            };
            // Every draw of a batch must put a vertex in the very same place, so all have the same code for it.
            let kind = if index == BLADES { FEATURE_BLADES } else { 0 };
            let features = kind | variant.features & (FEATURE_SUN_SHADOWS | FEATURE_LIGHTS);
            let (variant, sets) = (Variant { debug_view, features, ..Variant::PLAIN }, draw_sets::<PlantSet>());
            let program = Program { label: c"cover", vertex, fragment, sets, depth: DepthUse::Write, variant };
            Some(Batch {
                name: ["blades", "solids"][index],
                index,
                phase: Phase::Standing,
                program,
                is_two_sided: true,
            })
        };
        (0..2).filter(|_| variant.has(FEATURE_COVER)).filter_map(batch).collect()
    }

    fn is_seen(&self, draw: Draw<'_>) -> bool {
        self.bins(draw.view, draw.batch).next().is_some()
    }

    fn draw(&self, commands: Commands<'_>, layout: PipelineLayout, draw: Draw<'_>) {
        let (InView { lists: Some(lists), set, .. }, Some(uploaded)) = (&self.views[draw.view], &self.uploaded) else {
            return;
        };
        commands.bind_sets(layout, OWN_SET, &[*set]);
        for bin in self.bins(draw.view, draw.batch) {
            commands.push(layout, &DrawConstants { subject: bin as i32, ..DrawConstants::default() });
            commands.draw_indirect(&uploaded.indices, lists, bin * size_of::<CoverDraw>());
        }
    }

    fn count(&self, _: &Terrain, stats: &mut Stats) {
        stats.plants = self.plants;
        stats.triangles += self.triangles;
    }
}

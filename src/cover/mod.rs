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

/// Each has no code for the others' kinds. The last draws flowers and the host's meshes.
const BATCHES: [(&str, i32); 3] = [("blades", FEATURE_BLADES), ("stones", FEATURE_STONES), ("solids", 0)];
const DRAW_BYTES: usize = 2 * MAX_COVERS as usize * size_of::<CoverDraw>();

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

#[derive(Default)]
pub(crate) struct GroundCover {
    uploaded: Option<Uploaded>,
    views: Vec<InView>,
    tally: Tally,
    plants: u32,
    triangles: u64,
}

fn batch_of(kind: i32) -> usize {
    [COVER_GRASS, COVER_STONES].into_iter().position(|own| own == kind).unwrap_or(BATCHES.len() - 1)
}

fn placing(Variant { shading, material_groups, features, .. }: Variant) -> ComputeProgram {
    let variant = Variant { shading, material_groups, features, ..Variant::PLAIN };
    let variant = if shading == Shading::Virtual { variant.without_surface() } else { variant };
    ComputeProgram { shader: shader!("cover" / "place.comp"), sets: draw_sets::<PlaceSet>(), variant }
}

impl GroundCover {
    fn place(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>, view: usize) -> Result<()> {
        let (InView { jobs, lists, set }, Some(uploaded)) = (&mut self.views[view], &self.uploaded) else {
            return Ok(());
        };
        let (commands, gpu) = (recording.commands, recording.gpu());
        let bytes = (DRAW_BYTES + jobs.places() as usize * size_of::<Plant>()) as u64;
        recording.frame.retire(lists.take_if(|lists| lists.size() < bytes));
        // With room to spare, so that a turning camera seldom needs another.
        let bytes = (bytes + bytes / 8).min(gpu.support.limits.max_storage_buffer_range.into());
        let usage = Usage::STORAGE_BUFFER | Usage::INDIRECT_BUFFER | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let buffer = match lists {
            Some(buffer) => buffer,
            none => none.insert(Buffer::new(gpu, "plants", bytes, usage, Location::Device)?),
        };
        let empty = recording.upload(&uploaded.meshes.draws)?;
        commands.prepare(&[], &[(buffer, Access::CopyTo)]);
        commands.copy_buffer(empty, buffer, 0);

        let (covers, lists) = (recording.binding(&jobs.covers)?, Binding::Buffer(buffer.whole()));
        let (job_list, totals) = (recording.binding(&jobs.jobs)?, recording.binding(&[jobs.totals])?);
        let height_tiles = frame.terrain.heights.borrow().binding();
        let own = recording.set(&PlaceSet { covers, totals, jobs: job_list, height_tiles, lists })?;
        let ([sampling, world, camera], pipeline) =
            (frame.views[view].sets, placing(frame.variant).pipeline(&gpu.support));
        commands.prepare(&[], &[(buffer, Access::ComputeReadWrite)]);
        // Each has its own draws and its own part of the list, so they need no barriers between them.
        for (subject, places) in (0..).zip(jobs.places_of).filter(|&(_, places)| places > 0) {
            let (push, groups) =
                (DrawConstants { subject, ..DrawConstants::default() }, [places.div_ceil(PLACES_A_GROUP), 1, 1]);
            recording.dispatch_with(&pipeline, &[sampling, world, camera, own], &push, groups)?;
        }
        self.tally.add(recording, buffer, [0], size_of_val(&uploaded.meshes.draws[..]));
        commands.prepare(&[], &[(buffer, Access::Indirect)]);
        *set = recording.set(&PlantSet { covers, lists, mesh_vertices: Binding::Buffer(uploaded.vertices.whole()) })?;
        Ok(())
    }

    /// The draws of a batch, near meshes first.
    fn bins(&self, view: usize, batch: usize) -> impl Iterator<Item = usize> {
        let jobs = &self.views[view].jobs;
        let count = self.uploaded.as_ref().map_or(0, |uploaded| uploaded.meshes.radii.len());
        let covers =
            (0..count).filter(move |&cover| jobs.places_of[cover] > 0 && batch_of(jobs.covers[cover].kind) == batch);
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
        let _span = tracing::debug_span!("select cover").entered();
        let draws: Vec<CoverDraw> =
            self.tally.begin(recording, if has_cover { frame.views.len() * DRAW_BYTES } else { 0 })?;
        self.plants = draws.iter().map(|draw| draw.plants).sum();
        self.triangles = draws.iter().map(|draw| u64::from(draw.instances) * u64::from(draw.indices / 3)).sum();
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
                Some(uploaded) if state.is_changed => jobs.select(
                    recording,
                    frame.terrain,
                    &uploaded.meshes.radii,
                    frame.settings.cover_amount(),
                    &state.view,
                )?,
                Some(_) => jobs.keep_heights(recording, frame.terrain)?,
                None => *jobs = Jobs::default(),
            }
            if jobs.places() > 0 {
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
        let batch = |(index, (name, kind)): (usize, (&'static str, i32))| {
            let (vertex, fragment) = match pass {
                // The ground under it shows as it sways, so it hides nothing from the prepass.
                Pass::Prepass { .. } => return None,
                Pass::Depth => (plant, None),
                Pass::Motion { .. } => (shader!("cover" / "motion.vert"), Some(shader!("cover" / "motion.frag"))),
                Pass::GBuffer => (plant, Some(shader!("cover" / "gbuffer.frag"))),
                Pass::Lit { .. } if kind == FEATURE_BLADES && debug_view == DebugView::Lit => {
                    (shader!("cover" / "blade.vert"), Some(shader!("cover" / "blade.frag")))
                }
                Pass::Lit { .. } => (plant, Some(shader!("cover" / "lit.frag"))),
            };
            // Every draw of a batch must put a vertex in the very same place, so all have the same code for it.
            let features = kind | variant.features & (FEATURE_SUN_SHADOWS | FEATURE_LIGHTS);
            let (variant, sets) = (Variant { debug_view, features, ..Variant::PLAIN }, draw_sets::<PlantSet>());
            let program = Program { label: c"cover", vertex, fragment, sets, depth: DepthUse::Write, variant };
            Some(Batch { name, index, phase: Phase::Standing, program, is_two_sided: true })
        };
        BATCHES.into_iter().enumerate().filter(|_| variant.has(FEATURE_COVER)).filter_map(batch).collect()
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

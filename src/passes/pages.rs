//! Renders terrain pages into the scratch images, a batch to a draw.

use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use ash::vk;
use farfield_paging::{BORDER_TEXELS, FINEST_PAGE_METRES, PAGE_TEXELS, PageId, PageJob, TILE_TEXELS, TerrainLayout};
use farfield_world::World;
use glam::DVec2;

use super::caches::Caches;
use super::store::{SCRATCH_SIDE, Store, slot_corner};
use crate::error::Result;
use crate::gpu::{Access, DepthUse, Gpu, Grid, Image, Raster, SetLayout};
use crate::layout::*;
use crate::pipelines::{Graphics, Program, Recording, Shared, Variant};
use crate::shaders::shader;
use crate::target::{Output, Target};
use crate::terrain::{GridShape, StampBindings, StampLists};

/// Cells along a side of a page's grid of stamps.
const STAMP_CELLS: u32 = 16;
/// A batch ends early once its stamps take this much, so that crowded pages cannot together pass a buffer's limit.
const BATCH_STAMP_BYTES: usize = 8 << 20;

/// What terrain pages are rendered from.
pub(crate) struct PageScene<'a> {
    pub(crate) world: &'a World,
    pub(crate) layout: &'a TerrainLayout,
    /// The sampling and world sets.
    pub(crate) sets: [vk::DescriptorSet; 2],
    /// Imagery is read through the indirection texture, from the caches.
    pub(crate) indirection: &'a Image,
    pub(crate) variant: Variant,
    /// The coarse channels to render too.
    pub(crate) coarse: &'a [usize],
    pub(crate) stamps_were_dropped: &'a Cell<bool>,
}

pub(crate) struct PagePass {
    pipelines: Graphics,
    set_layout: SetLayout<PageSet>,
    grid: Grid,
    pages: Vec<PageData>,
    /// Each a place in the scratch images, in clip space, and the ground's height there.
    vertices: Vec<[f32; 4]>,
    stamps: StampLists,
}

/// The draw that renders a channel, and all the channels that it renders.
fn program(variant: Variant, channel: usize) -> (Program, Target, Range<usize>) {
    let unused = FEATURE_COVER
        | FEATURE_FEW_TAPS
        | FEATURE_SEA
        | FEATURE_HOLES
        | FEATURE_HORIZON
        | if channel == RELIEF { 0 } else { FEATURE_RELIEF };
    let variant = Variant { material_groups: variant.material_groups, features: variant.features, ..Variant::PLAIN };
    let (fragment, channels) = match channel {
        RELIEF => (shader!("paging" / "relief.frag"), RELIEF..RELIEF + 1),
        COVER => (shader!("paging" / "cover.frag"), COVER..COVER + 1),
        _ => (shader!("paging" / "page.frag"), 0..RELIEF),
    };
    let formats = &CHANNELS.map(|channel| channel.scratch)[channels.clone()];
    let (vertex, target) =
        (shader!("paging" / "page.vert"), Target::of(Output::GBuffer, formats, vk::Format::UNDEFINED));
    (
        Program { vertex, fragment: Some(fragment), depth: DepthUse::Ignore, variant: variant.without(unused) },
        target,
        channels,
    )
}

impl PagePass {
    pub(crate) fn new(gpu: &Arc<Gpu>, shared: &Shared) -> Result<Self> {
        let (set_layout, (pages, vertices, stamps)) = (SetLayout::new(gpu)?, Default::default());
        let pipelines = Graphics::new(gpu, "pages", shared, &[set_layout.raw()])?;
        Ok(Self { pipelines, set_layout, grid: Grid::new([PAGE_VERTICES; 2], 1), pages, vertices, stamps })
    }

    /// The one that renders this channel.
    pub(crate) fn create_pipeline(
        &mut self,
        gpu: &Arc<Gpu>,
        shared: &Shared,
        variant: Variant,
        channel: usize,
    ) -> Result<()> {
        let (program, target, _) = program(variant, channel);
        self.pipelines.get(gpu, &shared.shaders, program, &target).map(drop)
    }

    pub(crate) fn render(
        &mut self,
        recording: &mut Recording<'_>,
        scene: &PageScene<'_>,
        store: &mut Store,
        caches: &mut Caches,
        mut jobs: &[PageJob],
    ) -> Result<()> {
        self.grid.upload_once(recording)?;
        let room = recording.gpu().support.limits.max_storage_buffer_range as usize - BATCH_STAMP_BYTES;
        let channels: Vec<usize> = (0..RELIEF).chain(scene.coarse.iter().copied()).collect();
        while !jobs.is_empty() {
            self.pages.clear();
            self.vertices.clear();
            self.stamps.clear();
            while self.pages.len() < jobs.len().min(BATCH_PAGES as usize) && self.stamps.bytes() < BATCH_STAMP_BYTES {
                self.describe(scene, jobs[self.pages.len()].page, room);
            }
            let batch;
            (batch, jobs) = jobs.split_at(self.pages.len());
            recording.pass(c"pages", |recording| {
                recording.commands.prepare_all(caches.images.iter().chain([scene.indirection]), Access::Sampled);
                self.draw(recording, scene, &store.scratch)
            })?;
            store.store(recording, caches, batch, &channels)?;
        }
        Ok(())
    }

    /// Adds a page to the batch: its place, its grid, and the stamps that touch it or its border. The grid carries the
    /// ground's height, which the surface needs to project materials on to cliffs. Its outermost quads are the border.
    fn describe(&mut self, scene: &PageScene<'_>, page: PageId, room: usize) {
        let (corner, texel) = (DVec2::from_array(scene.layout.corner(page)), page.level.texel_metres());
        let (content, border) = (f64::from(PAGE_TEXELS), f64::from(BORDER_TEXELS));
        let slot = DVec2::from_array(slot_corner(self.pages.len(), TILE_TEXELS).map(f64::from));
        let along = |vertex: i32| {
            (f64::from(vertex - 1) * content / f64::from(PAGE_VERTICES - 3)).clamp(-border, content + border)
        };
        self.vertices.extend((0..PAGE_VERTICES.pow(2)).map(|vertex| {
            let at = DVec2::new(along(vertex % PAGE_VERTICES), along(vertex / PAGE_VERTICES));
            let clip = ((slot + border + at) * 2.0 / f64::from(SCRATCH_SIDE) - 1.0).as_vec2();
            [clip.x, clip.y, scene.world.heights().height_at((corner + at * texel).to_array()), 0.0]
        }));
        let anchor = (corner / FINEST_PAGE_METRES).as_ivec2().to_array();
        self.pages.push(PageData { anchor, texel: texel as f32, unused: 0 });

        let (centre, radius) = (corner + content / 2.0 * texel, (content / 2.0 + border) * texel);
        let coarseness = scene.coarse.iter().map(|&channel| CHANNELS[channel].coarseness()).fold(1, u32::max);
        let coarsest_texel = texel * f64::from(coarseness);
        let shape = GridShape { centre, radius, side: STAMP_CELLS, finest_texel: texel, coarsest_texel };
        if !self.stamps.add_grid(scene.world, shape, corner, room) {
            scene.stamps_were_dropped.set(true);
        }
    }

    fn draw(&mut self, recording: &mut Recording<'_>, scene: &PageScene<'_>, scratch: &[Image]) -> Result<()> {
        let (commands, count) = (recording.commands, self.pages.len() as u32);
        self.pages.resize(BATCH_PAGES as usize, PageData::default());
        let StampBindings { stamp_grids, stamp_lists, stamps } = self.stamps.upload(recording)?;
        let (pages, page_vertices) = (recording.binding(&self.pages)?, recording.binding(&self.vertices)?);
        let set =
            recording.set(&self.set_layout, &PageSet { pages, page_vertices, stamp_grids, stamp_lists, stamps })?;

        commands.bind_sets(&self.pipelines.layout, 0, &[scene.sets[0], scene.sets[1], set]);
        for &channel in [0].iter().chain(scene.coarse) {
            let ((program, target, channels), side) = (program(scene.variant, channel), CHANNELS[channel].tile_texels);
            let used = [count.min(BATCH_SIDE as u32), count.div_ceil(BATCH_SIDE as u32)].map(|tiles| tiles * side);
            let scissor = Raster::covering([0, 0], used).scissor;
            let raster = Raster { scissor, ..Raster::covering([0, 0], scratch[channel].desc.size) };
            self.pipelines.bind(recording, program, &target, &raster)?;
            commands.prepare_all(&scratch[channels.clone()], Access::ColorTarget);
            commands.begin_rendering(used, &scratch[channels], None);
            self.grid.draw(commands, 0..count as usize);
            commands.end_rendering();
        }
        Ok(())
    }
}

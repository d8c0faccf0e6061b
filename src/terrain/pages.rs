//! The terrain as a page source: draws a batch of pages into the scratch images.

use std::ops::Range;

use ash::vk;
use farfield_paging::{BORDER_TEXELS, FINEST_PAGE_METRES, PAGE_TEXELS, TILE_TEXELS};
use farfield_world::World;
use glam::DVec2;

use super::Terrain;
use super::interface::{PAGE_VERTICES, PageData, PageSet};
use super::stamp_grid::{GridShape, StampBindings, StampLists};
use crate::error::{Result, Warnings};
use crate::gpu::{Access, DepthUse, GridMesh, Raster, Recording, Set, shader};
use crate::shader_interface::*;
use crate::view::{Output, Program, Target};
use crate::virtual_texture::{PageBatch, SCRATCH_SIDE, slot_corner};

/// Cells along a side of a page's grid of stamps.
const STAMP_CELLS: u32 = 16;
/// A batch ends early once its stamps take this much, so that crowded pages cannot together pass a buffer's limit.
const BATCH_STAMP_BYTES: usize = 8 << 20;

/// What the shaders are told of a batch.
pub(super) struct Pages {
    grid: GridMesh,
    pages: Vec<PageData>,
    /// Each a place in the scratch images, in clip space, and the ground's height there.
    vertices: Vec<[f32; 4]>,
    stamps: StampLists,
}

/// The draw that renders a channel, and all the channels that it renders.
pub(crate) fn page_program(variant: Variant, channel: usize) -> (Program, Target, Range<usize>) {
    let unused = FEATURE_COVER
        | FEATURE_FEW_TAPS
        | FEATURE_SEA
        | FEATURE_HOLES
        | FEATURE_HORIZON
        | if channel == RELIEF { 0 } else { FEATURE_RELIEF };
    let variant = Variant { material_groups: variant.material_groups, features: variant.features, ..Variant::PLAIN };
    let (fragment, channels) = match channel {
        RELIEF => (shader!("terrain" / "page_relief.frag"), RELIEF..RELIEF + 1),
        COVER => (shader!("terrain" / "page_cover.frag"), COVER..COVER + 1),
        _ => (shader!("terrain" / "page.frag"), 0..RELIEF),
    };
    let formats = &CHANNELS.map(|channel| channel.scratch)[channels.clone()];
    let program = Program {
        label: c"pages",
        vertex: shader!("terrain" / "page.vert"),
        fragment: Some(fragment),
        sets: &[SamplingSet::DESC, WorldSet::DESC, PageSet::DESC],
        depth: DepthUse::Ignore,
        variant: variant.without(unused),
    };
    (program, Target::of(Output::GBuffer, formats, vk::Format::UNDEFINED), channels)
}

impl Pages {
    pub(super) fn new() -> Self {
        let (pages, vertices, stamps) = Default::default();
        Self { grid: GridMesh::new([PAGE_VERTICES; 2], 1), pages, vertices, stamps }
    }

    /// Adds a page to the batch: its place and its grid. The grid carries the ground's height, which the surface needs to
    /// project materials on to cliffs. Its outermost quads are the border.
    fn add(&mut self, world: &World, corner: DVec2, texel: f64) {
        let (content, border) = (f64::from(PAGE_TEXELS), f64::from(BORDER_TEXELS));
        let slot = DVec2::from_array(slot_corner(self.pages.len(), TILE_TEXELS).map(f64::from));
        let along = |vertex: i32| {
            (f64::from(vertex - 1) * content / f64::from(PAGE_VERTICES - 3)).clamp(-border, content + border)
        };
        self.vertices.extend((0..PAGE_VERTICES.pow(2)).map(|vertex| {
            let at = DVec2::new(along(vertex % PAGE_VERTICES), along(vertex / PAGE_VERTICES));
            let clip = ((slot + border + at) * 2.0 / f64::from(SCRATCH_SIDE) - 1.0).as_vec2();
            [clip.x, clip.y, world.heights().height_at((corner + at * texel).to_array()), 0.0]
        }));
        let anchor = (corner / FINEST_PAGE_METRES).as_ivec2().to_array();
        self.pages.push(PageData { anchor, texel: texel as f32, unused: 0 });
    }
}

impl Terrain {
    /// Draws the first pages of `batch`, and says how many. `sets` are the sampling and world sets.
    pub(crate) fn draw_pages(
        &mut self,
        recording: &mut Recording<'_>,
        PageBatch { layout, jobs, scratch }: PageBatch<'_>,
        sets: [vk::DescriptorSet; 2],
        variant: Variant,
        warnings: &mut Warnings,
    ) -> Result<usize> {
        let (batch, commands) = (&mut self.pages, recording.commands);
        let room = recording.gpu().support.limits.max_storage_buffer_range as usize - BATCH_STAMP_BYTES;
        let coarseness = self.features.channels().map(|channel| CHANNELS[channel].coarseness()).fold(1, u32::max);
        batch.grid.upload_once(recording)?;
        batch.pages.clear();
        batch.vertices.clear();
        batch.stamps.clear();
        while let Some(job) = jobs.get(batch.pages.len()).filter(|_| batch.stamps.bytes() < BATCH_STAMP_BYTES) {
            let (corner, texel) = (DVec2::from_array(layout.corner(job.page)), job.page.level.texel_metres());
            batch.add(&self.world, corner, texel);
            let [centre, radius] = [PAGE_TEXELS, TILE_TEXELS].map(|texels| f64::from(texels) / 2.0 * texel);
            let (centre, coarsest_texel) = (corner + centre, texel * f64::from(coarseness));
            let shape = GridShape { centre, radius, side: STAMP_CELLS, finest_texel: texel, coarsest_texel };
            batch.stamps.add_grid(&self.world, shape, corner, room, warnings);
        }

        let count = batch.pages.len() as u32;
        batch.pages.resize(BATCH_PAGES as usize, PageData::default());
        let StampBindings { stamp_grids, stamp_lists, stamps } = batch.stamps.upload(recording)?;
        let (pages, page_vertices) = (recording.binding(&batch.pages)?, recording.binding(&batch.vertices)?);
        let set = recording.set(&PageSet { pages, page_vertices, stamp_grids, stamp_lists, stamps })?;
        for channel in [0].into_iter().chain(self.features.channels()) {
            let ((program, target, channels), side) = (page_program(variant, channel), CHANNELS[channel].tile_texels);
            let used = [count.min(BATCH_SIDE as u32), count.div_ceil(BATCH_SIDE as u32)].map(|tiles| tiles * side);
            let scissor = Raster::covering([0, 0], used).scissor;
            let raster = Raster { scissor, ..Raster::covering([0, 0], scratch[channel].desc.size) };
            commands.bind_sets(program.bind(recording, &target, &raster)?, 0, &[sets[0], sets[1], set]);
            commands.prepare_all(&scratch[channels.clone()], Access::ColorTarget);
            commands.begin_rendering(used, &scratch[channels], None);
            batch.grid.draw(commands, 0..count as usize);
            commands.end_rendering();
        }
        Ok(count as usize)
    }
}

//! The terrain as a page source: draws a batch of pages into the scratch images.

use std::ops::Range;

use ash::vk;
use farfield_paging::{BORDER_TEXELS, FINEST_PAGE_METRES, PAGE_TEXELS, TILE_TEXELS};
use farfield_world::{Area, World};
use glam::DVec2;

use super::Terrain;
use super::interface::{PAGE_VERTICES, PageData, PageSet};
use super::maps::Windows;
use super::stamp_grid::{GridShape, StampBindings, StampLists};
use crate::error::{Result, Warnings};
use crate::gpu::{Access, Binding, DepthUse, GridMesh, Raster, Recording, Set, shader};
use crate::shader_interface::*;
use crate::view::{Output, Program, Target};
use crate::virtual_texture::PageBatch;

const GRID_SIDE: usize = PAGE_VERTICES as usize;
/// Cells along a side of a page's grid of stamps.
const STAMP_CELLS: u32 = 16;
/// A batch ends early once its stamps take this much, so that crowded pages cannot together pass a buffer's limit.
const BATCH_STAMP_BYTES: usize = 8 << 20;

/// What the shaders are told of a batch.
pub(super) struct Pages {
    grid: GridMesh,
    pages: Vec<PageData>,
    /// At each vertex of each page's grid.
    heights: Vec<f32>,
    pub(super) stamps: StampLists,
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
        let (pages, heights, stamps) = Default::default();
        Self { grid: GridMesh::new([PAGE_VERTICES; 2], 1), pages, heights, stamps }
    }

    /// Adds a page to the batch: its place and its grid. The grid carries the ground's height, which the surface needs to
    /// project materials on to cliffs. Its outermost quads are the border.
    fn add(&mut self, world: &World, corner: DVec2, texel: f64, [shape_uv, splat_uv]: [[f32; 4]; 2]) {
        let (content, border, ground) = (f64::from(PAGE_TEXELS), f64::from(BORDER_TEXELS), world.heights());
        let [columns, rows] = [0, 1].map(|axis| -> [f64; GRID_SIDE] {
            std::array::from_fn(|vertex| {
                let at = ((vertex as f64 - 1.0) * content / (GRID_SIDE - 3) as f64).clamp(-border, content + border);
                ground.to_grid((corner + at * texel).into())[axis]
            })
        });
        let first = self.heights.len();
        self.heights.resize(first + GRID_SIDE.pow(2), 0.0);
        ground.resample(&columns, &rows, &mut self.heights[first..], GRID_SIDE);
        let anchor = (corner / FINEST_PAGE_METRES).as_ivec2().to_array();
        self.pages.push(PageData { shape_uv, splat_uv, anchor, texel: texel as f32, unused: 0 });
    }
}

impl Terrain {
    /// Draws the first pages of `batch`, and says how many.
    pub(crate) fn draw_pages(
        &mut self,
        recording: &mut Recording<'_>,
        PageBatch { layout, jobs, scratch }: PageBatch<'_>,
        (sampling, world): (vk::DescriptorSet, &WorldSet),
        variant: Variant,
        warnings: &mut Warnings,
    ) -> Result<usize> {
        let (batch, commands) = (&mut self.pages, recording.commands);
        let room = recording.gpu().support.limits.max_storage_buffer_range as usize - BATCH_STAMP_BYTES;
        let coarseness = self.features.channels().map(|channel| CHANNELS[channel].coarseness()).fold(1, u32::max);
        let (maps, mut are_windows) = (&mut self.maps, None);
        batch.grid.upload_once(recording)?;
        batch.pages.clear();
        batch.heights.clear();
        batch.stamps.clear();
        while let Some(job) = jobs.get(batch.pages.len()).filter(|_| batch.stamps.bytes() < BATCH_STAMP_BYTES) {
            let (corner, texel) = (DVec2::from_array(layout.corner(job.page)), job.page.level.texel_metres());
            let [centre, radius] = [PAGE_TEXELS, TILE_TEXELS].map(|texels| f64::from(texels) / 2.0 * texel);
            let (centre, coarsest_texel) = (corner + centre, texel * f64::from(coarseness));
            let area = Area::around(centre.into(), radius);
            let place = |windows: &mut Windows| {
                windows
                    .place(area, texel)
                    .or_else(|| batch.pages.is_empty().then(|| (windows.clear(), windows.place(area, texel)).1)?)
            };
            // A batch also ends when an atlas is full, and before a page that reads other images.
            let (Some(shape), Some(splat)) = (place(&mut maps.shape.windows), place(&mut maps.splat.windows)) else {
                break;
            };
            if *are_windows.get_or_insert([shape.is_window, splat.is_window]) != [shape.is_window, splat.is_window] {
                break;
            }
            batch.add(&self.world, corner, texel, [shape.uv, splat.uv]);
            let shape = GridShape { centre, radius, side: STAMP_CELLS, finest_texel: texel, coarsest_texel };
            batch.stamps.add_grid(&self.world, shape, corner, room, warnings);
        }

        let span = tracing::trace_span!("fill windows").entered();
        maps.shape.fill_windows(recording, self.world.heights())?;
        maps.splat.fill_windows(recording, &self.world)?;
        drop(span);
        let [shape_map, splat_maps] =
            [(0, &maps.shape.atlas, world.shape_map), (1, &maps.splat.atlas, world.splat_maps)].map(
                |(map, atlas, overview)| {
                    atlas.as_ref().filter(|_| are_windows.unwrap_or_default()[map]).map_or(overview, Binding::sampled)
                },
            );
        let (world, count) = (recording.set(&WorldSet { shape_map, splat_maps, ..*world })?, batch.pages.len() as u32);
        batch.pages.resize(BATCH_PAGES as usize, PageData::default());
        let StampBindings { stamp_grids, stamp_lists, stamps } = batch.stamps.upload(recording)?;
        let (pages, page_heights) = (recording.binding(&batch.pages)?, recording.binding(&batch.heights)?);
        let set = recording.set(&PageSet { pages, page_heights, stamp_grids, stamp_lists, stamps })?;
        for channel in [0].into_iter().chain(self.features.channels()) {
            let ((program, target, channels), side) = (page_program(variant, channel), CHANNELS[channel].tile_texels);
            let used = [count.min(BATCH_SIDE as u32), count.div_ceil(BATCH_SIDE as u32)].map(|tiles| tiles * side);
            let scissor = Raster::covering([0, 0], used).scissor;
            let raster = Raster { scissor, ..Raster::covering([0, 0], scratch[channel].desc.size) };
            commands.bind_sets(program.bind(recording, &target, &raster)?, 0, &[sampling, world, set]);
            commands.prepare_all(&scratch[channels.clone()], Access::ColorTarget);
            commands.begin_rendering(used, &scratch[channels], None);
            batch.grid.draw(commands, 0..count as usize);
            commands.end_rendering();
        }
        Ok(count as usize)
    }
}

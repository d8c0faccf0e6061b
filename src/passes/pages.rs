use std::sync::Arc;

use ash::vk::{self, Format, ImageUsageFlags as Usage};
use farfield_paging::{BORDER_TEXELS, FINEST_PAGE_METRES, PAGE_TEXELS, PageId, PageJob, TILE_TEXELS, TerrainLayout};
use farfield_world::World;
use glam::DVec2;

use super::{Caches, Grid, Grids, Pipelines, Program, Variant};
use crate::error::Result;
use crate::gpu::{
    Access, Binding, Buffer, ComputePass, Gpu, Image, ImageDesc, Location, Raster, Recording, SetLayout, color_layers,
};
use crate::layout::{BATCH_PAGES, BATCH_SIDE, PAGE_VERTICES, PageData};
use crate::settings::Compression;
use crate::shaders::{Shader, Shaders};
use crate::target::Target;
use crate::terrain::{GridShape, StampLists};

const SCRATCH_FORMATS: [Format; 3] = [Format::R8G8B8A8_UNORM, Format::R8G8_UNORM, Format::R8G8B8A8_UNORM];
const SCRATCH_SIDE: u32 = BATCH_SIDE as u32 * TILE_TEXELS;
const TILE_BLOCKS: u32 = (TILE_TEXELS / 4).pow(2);
/// Bytes of one tile in BC1. BC5 takes twice as many.
const BC1_BYTES: u64 = 8 * TILE_BLOCKS as u64;
/// Cells along a side of a page's grid of stamps.
const STAMP_CELLS: u32 = 16;
/// A batch ends early once its stamps take this much, so that crowded pages cannot together pass a buffer's limit.
const BATCH_STAMP_BYTES: usize = 8 << 20;

/// What terrain pages are rendered from.
pub(crate) struct PageScene<'a> {
    pub(crate) world: &'a World,
    pub(crate) layout: &'a TerrainLayout,
    /// Sets 0 and 1.
    pub(crate) sets: [vk::DescriptorSet; 2],
    /// Imagery is read through the indirection texture, from the albedo cache.
    pub(crate) indirection: &'a Image,
    pub(crate) variant: Variant,
    pub(crate) grids: &'a Grids,
}

/// Fills tiles, a batch at a time: one draw into scratch images, one dispatch to compress them, and copies to the caches.
pub(crate) struct PagePass {
    scratch: [Image; 3],
    /// `None` for uncompressed caches.
    compressor: Option<(ComputePass, Buffer)>,
    nearest: vk::Sampler,
    /// Tiles from this one on still hold whatever was in their memory.
    pub(crate) tiles_written: u32,
    pages: Vec<PageData>,
    heights: Vec<f32>,
    stamps: StampLists,
}

/// Which of the caches a batch has something for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    Albedo = 1,
    Surface = 3,
}

fn slot_corner(slot: usize) -> [u32; 2] {
    [slot as u32 % BATCH_SIDE as u32, slot as u32 / BATCH_SIDE as u32].map(|c| c * TILE_TEXELS)
}

fn offset([x, y]: [u32; 2]) -> vk::Offset3D {
    vk::Offset3D { x: x as i32, y: y as i32, z: 0 }
}

pub(super) fn compress_pass(gpu: &Arc<Gpu>) -> Result<ComputePass> {
    ComputePass::new(
        gpu,
        Shader::Compress,
        &[SetLayout::SAMPLED, SetLayout::SAMPLED, SetLayout::SAMPLED, SetLayout::STORAGE],
    )
}

pub(super) fn scratch_target() -> Target {
    Target::gbuffer(SCRATCH_FORMATS, Format::UNDEFINED)
}

impl PagePass {
    pub(crate) fn new(gpu: &Arc<Gpu>, compression: Compression, nearest: vk::Sampler) -> Result<Self> {
        let usage = Usage::COLOR_ATTACHMENT | Usage::SAMPLED | Usage::TRANSFER_SRC | Usage::TRANSFER_DST;
        let image = |name, index: usize| {
            Image::new(gpu, ImageDesc::new(name, SCRATCH_FORMATS[index], [SCRATCH_SIDE; 2], usage))
        };
        let scratch = [image("albedo scratch", 0)?, image("normal scratch", 1)?, image("material scratch", 2)?];
        let compressor = || {
            let usage = vk::BufferUsageFlags::STORAGE_BUFFER | vk::BufferUsageFlags::TRANSFER_SRC;
            let blocks =
                Buffer::new(gpu, "compressed blocks", BATCH_PAGES as u64 * 4 * BC1_BYTES, usage, Location::Device)?;
            Ok((compress_pass(gpu)?, blocks))
        };
        let compressor = (compression == Compression::Bc).then(compressor).transpose()?;
        Ok(Self {
            scratch,
            compressor,
            nearest,
            tiles_written: 0,
            pages: Vec::new(),
            heights: Vec::new(),
            stamps: StampLists::default(),
        })
    }

    pub(crate) fn render(
        &mut self,
        recording: &mut Recording<'_>,
        pipelines: &mut Pipelines,
        scene: &PageScene<'_>,
        caches: &Caches,
        mut jobs: &[PageJob],
    ) -> Result<()> {
        while !jobs.is_empty() {
            self.pages.clear();
            self.heights.clear();
            self.stamps.clear();
            while self.pages.len() < jobs.len().min(BATCH_PAGES as usize) && self.stamps.bytes() < BATCH_STAMP_BYTES {
                self.describe(scene, jobs[self.pages.len()].page);
            }
            let batch;
            (batch, jobs) = jobs.split_at(self.pages.len());
            recording.pass(c"pages", |recording| self.draw(recording, pipelines, scene, caches))?;
            self.store(recording, &pipelines.shaders, caches, batch, Content::Surface)?;
        }
        Ok(())
    }

    /// Puts streamed pages in their tiles. `pixels_of` gives each as RGBA, with its border.
    pub(crate) fn upload(
        &mut self,
        recording: &mut Recording<'_>,
        shaders: &Shaders,
        caches: &Caches,
        jobs: &[PageJob],
        pixels_of: impl Fn(PageId) -> Option<Vec<u8>>,
    ) -> Result<()> {
        for batch in jobs.chunks(BATCH_PAGES as usize) {
            recording.pass(c"streamed pages", |recording| {
                recording.commands.prepare(&[(&self.scratch[0], Access::CopyTo)], &[]);
                for (slot, job) in batch.iter().enumerate() {
                    let pixels =
                        pixels_of(job.page).expect("a page that was ready stays so until it is no longer wanted");
                    let staged = recording.upload(&pixels)?;
                    recording.commands.copy_to_image(staged, &self.scratch[0], 0, slot_corner(slot), [TILE_TEXELS; 2]);
                }
                Ok(())
            })?;
            self.store(recording, shaders, caches, batch, Content::Albedo)?;
        }
        Ok(())
    }

    /// Adds a page to the batch: its place, the heights of its grid, and the stamps that touch it or its border.
    fn describe(&mut self, scene: &PageScene<'_>, page: PageId) {
        let (corner, texel) = (DVec2::from_array(scene.layout.corner(page)), page.level.texel_metres());
        self.pages.push(PageData {
            anchor: (corner / FINEST_PAGE_METRES).as_ivec2().to_array(),
            texel: texel as f32,
            unused: 0,
        });

        let (content, border) = (f64::from(PAGE_TEXELS), f64::from(BORDER_TEXELS));
        let along = |vertex: i32| {
            (f64::from(vertex - 1) * content / f64::from(PAGE_VERTICES - 3)).clamp(-border, content + border)
        };
        let vertices = (0..PAGE_VERTICES)
            .flat_map(|row| (0..PAGE_VERTICES).map(move |column| DVec2::new(along(column), along(row))));
        self.heights.extend(vertices.map(|at| scene.world.heights().height_at((corner + at * texel).to_array())));

        let (centre, radius) = (corner + content / 2.0 * texel, (content / 2.0 + border) * texel);
        let shape = GridShape { centre, radius, side: STAMP_CELLS, finest_texel: texel, coarsest_texel: texel };
        self.stamps.add_grid(scene.world, shape, corner);
    }

    fn draw(
        &self,
        recording: &mut Recording<'_>,
        pipelines: &mut Pipelines,
        scene: &PageScene<'_>,
        caches: &Caches,
    ) -> Result<()> {
        let pipeline = pipelines.get(recording.gpu(), Program::Page, scene.variant, &scratch_target())?;
        let pages: [PageData; BATCH_PAGES as usize] =
            std::array::from_fn(|slot| self.pages.get(slot).copied().unwrap_or_default());
        let (heights, [grids, lists, stamps]) = (recording.binding(&self.heights)?, self.stamps.upload(recording)?);
        let bindings = [recording.binding(&pages)?, heights, heights, grids, lists, stamps];
        let draw_set = recording.set(&pipelines.draw_set, &bindings)?;

        let commands = recording.commands;
        let used = [self.pages.len().min(BATCH_SIDE as usize), self.pages.len().div_ceil(BATCH_SIDE as usize)]
            .map(|n| n as u32 * TILE_TEXELS);
        let ([a, b, c], [d, e, f]) =
            (self.scratch.each_ref().map(|image| (image, Access::ColorTarget)), caches.all(Access::Sampled));
        commands.prepare(&[a, b, c, d, e, f, (scene.indirection, Access::Sampled)], &[]);
        commands.begin_rendering(used, &self.scratch.each_ref(), None);
        let raster =
            Raster { scissor: Raster::covering([0, 0], used).scissor, ..Raster::covering([0, 0], [SCRATCH_SIDE; 2]) };
        commands.bind_graphics(pipeline, &raster);
        commands.bind_sets(&pipelines.layout, 0, &[scene.sets[0], scene.sets[1], draw_set]);
        scene.grids.draw(commands, Grid::Page, 0..self.pages.len());
        commands.end_rendering();
        Ok(())
    }

    /// Moves a batch from the scratch images to its tiles. The barrier before the copies also holds them back until
    /// earlier frames have finished sampling, which is what makes any tile safe to take.
    fn store(
        &mut self,
        recording: &mut Recording<'_>,
        shaders: &Shaders,
        caches: &Caches,
        batch: &[PageJob],
        content: Content,
    ) -> Result<()> {
        let numbers = batch.iter().map(|job| job.tile.position(caches.side)).map(|[x, y]| y * caches.side + x + 1);
        self.tiles_written = numbers.fold(self.tiles_written, u32::max);
        let tile_corner =
            |slot: usize| offset(batch[slot.min(batch.len() - 1)].tile.position(caches.side).map(|c| c * TILE_TEXELS));
        let (extent, layer) =
            (vk::Extent3D { width: TILE_TEXELS, height: TILE_TEXELS, depth: 1 }, color_layers(0, 0..1));
        let (commands, scratch) = (recording.commands, &self.scratch);
        let Some((compressor, blocks)) = &mut self.compressor else {
            return recording.pass(c"store", |_| {
                let regions: [vk::ImageCopy; BATCH_PAGES as usize] = std::array::from_fn(|slot| {
                    let (src_offset, dst_offset) = (offset(slot_corner(slot)), tile_corner(slot));
                    vk::ImageCopy { src_subresource: layer, src_offset, dst_subresource: layer, dst_offset, extent }
                });
                let ([a, b, c], [d, e, f]) =
                    (scratch.each_ref().map(|image| (image, Access::CopyFrom)), caches.all(Access::CopyTo));
                commands.prepare(&[a, b, c, d, e, f], &[]);
                scratch
                    .iter()
                    .zip(&caches.images)
                    .take(content as usize)
                    .for_each(|(from, to)| commands.copy_image(from, to, &regions[..batch.len()]));
                Ok(())
            });
        };
        recording.pass(c"compress", |recording| {
            commands.prepare(
                &scratch.each_ref().map(|image| (image, Access::ComputeSampled)),
                &[(blocks, Access::ComputeWrite)],
            );
            let [albedo, normal, material] =
                scratch.each_ref().map(|image| Binding::Sampled(image.view(), self.nearest));
            let bindings = [albedo, normal, material, Binding::Buffer(blocks.whole())];
            compressor.push(recording, &u32::from(content == Content::Albedo));
            compressor.dispatch(recording, shaders, &bindings, [TILE_BLOCKS.div_ceil(64), batch.len() as u32])
        })?;
        recording.pass(c"store", |_| {
            commands.prepare(&caches.all(Access::CopyTo), &[(blocks, Access::CopyFrom)]);
            for (cache, start) in caches.images.iter().zip([0, 2, 1]).take(content as usize) {
                let regions: [vk::BufferImageCopy; BATCH_PAGES as usize] = std::array::from_fn(|slot| {
                    let region = vk::BufferImageCopy::default().buffer_offset((4 * slot as u64 + start) * BC1_BYTES);
                    region.image_subresource(layer).image_offset(tile_corner(slot)).image_extent(extent)
                });
                commands.copy_regions_to_image(blocks.raw(), cache, &regions[..batch.len()]);
            }
            Ok(())
        })
    }
}

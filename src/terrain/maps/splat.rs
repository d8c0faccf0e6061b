use std::sync::Arc;

use ash::vk::{Format, ImageUsageFlags as Usage};
use farfield_world::internal::{Cells, Heaviest};
use farfield_world::{Area, World, limits};
use glam::{DVec2, UVec2};

use super::dirty::Dirty;
use super::mips;
use super::sample_grid::in_bands;
use super::windows::{ATLAS_SIDE, Window, Windows};
use crate::error::Result;
use crate::gpu::{Access, Binding, Gpu, Image, ImageDesc, PipelineDesc, Recording, shader};
use crate::terrain::interface::{SplatSet, WindowRegion};

/// The splat map on the GPU: a weight for each material, four to a layer. Of many materials it has the numbers of each
/// texel's four heaviest in one layer, and their weights in the next. Numbers have no mean, so that kind is always whole.
pub(crate) struct Splat {
    pub(crate) overview: Image,
    /// `None` if the overview is the whole map.
    pub(crate) atlas: Option<Image>,
    pub(crate) windows: Windows,
    outdated: Dirty,
    pub(super) is_replaced: bool,
}

pub(crate) fn splat_pipeline() -> PipelineDesc {
    PipelineDesc::compute::<SplatSet>(shader!("terrain" / "splat.comp"))
}

pub(crate) fn has_many_materials(world: &World) -> bool {
    world.materials().len() > limits::MIXED_MATERIALS
}

impl Splat {
    pub(super) fn new(gpu: &Arc<Gpu>, world: &World, is_whole: bool) -> Result<Self> {
        let (size, layers) = world.splat().map_or(([1, 1], 1), |splat| (splat.size(), splat.layers().len()));
        let layers = if has_many_materials(world) { 2 } else { layers.min(limits::MIXED_MATERIALS / 4) };
        let texels_a_metre = UVec2::from(size).as_dvec2() / DVec2::from(world.heights().world_size());
        let windows = Windows::new(size, texels_a_metre, is_whole || has_many_materials(world));
        let desc = |name: &str, size: [u32; 2]| {
            ImageDesc::new(name, Format::R8G8B8A8_UNORM, size, Usage::SAMPLED | Usage::STORAGE).array(layers)
        };
        let overview = Image::new(gpu, desc("splat map", windows.overview_size()).mipped())?;
        let atlas = || Image::new(gpu, desc("splat windows", [ATLAS_SIDE; 2]));
        let atlas = (windows.order > 0).then(atlas).transpose()?;
        Ok(Self { overview, atlas, windows, outdated: Dirty::all(size), is_replaced: false })
    }

    /// Returns the ground whose weights depend on these pixels.
    pub(super) fn note_paint(&mut self, world: &World, pixels: Cells) -> Option<Area> {
        self.outdated.add(pixels);
        let splat = world.splat()?;
        Some(splat.area_of(pixels.grown(1, splat.size()), world.heights().world_size()))
    }

    pub(super) fn update(&mut self, recording: &mut Recording<'_>, world: &World) -> Result<()> {
        let changed = std::mem::take(&mut self.outdated).map(|cells| self.windows.in_overview(cells));
        if world.splat().is_none() || changed.rectangles().is_empty() {
            return Ok(());
        }
        self.windows.clear();
        recording.pass(c"upload splat", |recording| {
            for window in changed.rectangles().iter().flat_map(|&pixels| self.windows.pieces_of(pixels)) {
                make(recording, world, window, (&self.overview, window.first.as_uvec2()))?;
            }
            let shader = match has_many_materials(world) {
                true => shader!("terrain" / "heaviest_mip.comp"),
                false => shader!("terrain" / "splat_mip.comp"),
            };
            mips::update(recording, shader, &self.overview, changed)
        })
    }

    /// Makes the windows that pages have been given.
    pub(crate) fn fill_windows(&mut self, recording: &mut Recording<'_>, world: &World) -> Result<()> {
        let (unfilled, Some(atlas)) = (self.windows.take_unfilled(), &self.atlas) else { return Ok(()) };
        unfilled.into_iter().try_for_each(|(window, corner)| make(recording, world, window, (atlas, corner)))?;
        recording.commands.prepare_all([atlas], Access::Sampled);
        Ok(())
    }
}

fn make(recording: &mut Recording<'_>, world: &World, window: Window, (image, corner): (&Image, UVec2)) -> Result<()> {
    let Some(splat) = world.splat() else { return Ok(()) };
    let (source, materials, layers) =
        (window.source(splat.size()), world.materials().len(), splat.layers().collect::<Vec<_>>());
    let [width, height] = source.size().map(|side| side as usize);
    for layer in 0..image.desc.layers.unwrap_or(1) as usize {
        let (staged, pixels) = recording.reserve::<[u8; 4]>(width * height)?;
        in_bands(pixels, width, |first, pixels| {
            for (row, line) in (source.min[1] + first..).zip(pixels.chunks_mut(width)) {
                let first = (row * splat.size()[0] + source.min[0]) as usize;
                match has_many_materials(world) {
                    true => line.iter_mut().zip(first..).for_each(|(texel, pixel)| {
                        let Heaviest { materials, weights } = splat.heaviest_at(pixel, materials);
                        *texel = [materials, weights][layer];
                    }),
                    false => line.copy_from_slice(&layers[layer][first..][..width]),
                }
            }
        });
        recording.commands.prepare(&[(image, Access::ComputeWrite)], &[]);
        let set = recording.set(&SplatSet { pixels: Binding::Buffer(staged), splat: Binding::mip(image, 0) })?;
        let region = WindowRegion { layer: layer as i32, ..window.region(splat.size(), source, corner) };
        recording.dispatch_with(&splat_pipeline(), &[set], &region, window.workgroups())?;
    }
    Ok(())
}

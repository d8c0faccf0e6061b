use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use farfield_world::internal::Cells;
use farfield_world::{Area, Heightfield};
use glam::UVec2;

use super::dirty::Dirty;
use super::mips;
use super::sample_grid::SampleGrid;
use super::windows::{ATLAS_SIDE, Window, Windows};
use crate::error::{Result, Warnings};
use crate::gpu::{Access, Binding, Gpu, Image, ImageDesc, PipelineDesc, Recording, shader};
use crate::terrain::interface::{SHAPE_REACH, ShapeSet, WindowRegion};

/// The map of normals and openness that is made from the heights.
pub(crate) struct Shape {
    pub(crate) overview: Image,
    /// `None` if the overview is the whole map.
    pub(crate) atlas: Option<Image>,
    pub(crate) windows: Windows,
    pub(super) grid: SampleGrid,
    outdated: Dirty,
}

pub(crate) fn shape_pipeline() -> PipelineDesc {
    PipelineDesc::compute::<ShapeSet>(shader!("terrain" / "shape.comp"))
}

/// The samples that the shape is made from.
pub(super) fn shape_grid(gpu: &Gpu, ground: &Heightfield, max_side: u32, warnings: &mut Warnings) -> SampleGrid {
    let max_cells = max_side.min(gpu.support.limits.max_image_dimension2_d) - 1;
    let size = ground.size().map(|samples| (samples - 1).div_ceil((samples - 1).div_ceil(max_cells)) + 1);
    if size != ground.size() {
        let ([columns, rows], [width, height]) = (ground.size(), size);
        warnings.add(format!(
            "the {columns} x {rows} heights are resampled to {width} x {height} for lighting, to fit the device and \
             the shape_size setting; the geometry uses them all"
        ));
    }
    SampleGrid::new(ground, size)
}

impl Shape {
    pub(super) fn new(gpu: &Arc<Gpu>, ground: &Heightfield, grid: SampleGrid, is_whole: bool) -> Result<Self> {
        // The outermost samples lie on the world's edges, half a texel inside the map's.
        let windows = Windows::new(grid.size, grid.cell(ground).recip(), is_whole);
        let desc = |name: &str, size: [u32; 2]| {
            ImageDesc::new(name, vk::Format::R16G16B16A16_SFLOAT, size, Usage::SAMPLED | Usage::STORAGE)
        };
        let overview = Image::new(gpu, desc("shape map", windows.overview_size()).mipped())?;
        let atlas = (windows.order > 0).then(|| Image::new(gpu, desc("shape windows", [ATLAS_SIDE; 2]))).transpose()?;
        Ok(Self { overview, atlas, windows, grid, outdated: Dirty::all(grid.size) })
    }

    pub(super) fn invalidate(&mut self) {
        self.outdated = Dirty::all(self.grid.size);
    }

    /// Returns the ground whose shape depends on these samples.
    pub(super) fn note_heights(&mut self, ground: &Heightfield, samples: Cells) -> Area {
        let cells = self.grid.samples_reading(samples).grown(SHAPE_REACH as u32, self.grid.size);
        self.outdated.add(cells);
        let corner = |at: [u32; 2], margin: f64| self.grid.position(ground, at.map(|c| f64::from(c) + margin));
        Area::new(corner(cells.min, -1.0), corner(cells.max, 0.0))
    }

    pub(super) fn update(&mut self, recording: &mut Recording<'_>, ground: &Heightfield) -> Result<()> {
        let changed = std::mem::take(&mut self.outdated).map(|cells| self.windows.in_overview(cells));
        if changed.rectangles().is_empty() {
            return Ok(());
        }
        self.windows.clear();
        recording.pass(c"shape", |recording| {
            for window in changed.rectangles().iter().flat_map(|&cells| self.windows.pieces_of(cells)) {
                self.make(recording, ground, window, (&self.overview, window.first.as_uvec2()))?;
            }
            mips::update(recording, shader!("terrain" / "shape_mip.comp"), &self.overview, changed)
        })
    }

    /// Makes the windows that pages have been given.
    pub(crate) fn fill_windows(&mut self, recording: &mut Recording<'_>, ground: &Heightfield) -> Result<()> {
        let (unfilled, Some(atlas)) = (self.windows.take_unfilled(), &self.atlas) else { return Ok(()) };
        unfilled.into_iter().try_for_each(|(window, corner)| self.make(recording, ground, window, (atlas, corner)))?;
        recording.commands.prepare_all([atlas], Access::Sampled);
        Ok(())
    }

    fn make(
        &self,
        recording: &mut Recording<'_>,
        ground: &Heightfield,
        window: Window,
        (image, corner): (&Image, UVec2),
    ) -> Result<()> {
        let source = window.source(self.grid.size).grown(SHAPE_REACH as u32, self.grid.size);
        let (staged, heights) = recording.reserve(source.size()[0] as usize * source.size()[1] as usize)?;
        self.grid.copy(ground, source, heights, |height| height);
        let region = WindowRegion {
            cell: self.grid.cell(ground).as_vec2().into(),
            ..window.region(self.grid.size, source, corner)
        };
        recording.commands.prepare(&[(image, Access::ComputeWrite)], &[]);
        let set = recording.set(&ShapeSet { heights: Binding::Buffer(staged), shape: Binding::mip(image, 0) })?;
        recording.dispatch_with(&shape_pipeline(), &[set], &region, window.workgroups())
    }
}

use std::sync::Arc;

use ash::vk::{self, ImageUsageFlags as Usage};
use farfield_world::internal::Cells;
use farfield_world::{Area, Heightfield};
use glam::DVec2;
use rayon::prelude::*;

use super::dirty::Dirty;
use super::mips;
use crate::error::{Result, Warnings};
use crate::gpu::{Access, Binding, Gpu, Image, ImageDesc, Recording, shader};
use crate::terrain::interface::{SHAPE_REACH, ShapeRegion, ShapeSet};

/// The heights on the GPU, and the map of normals and openness that is made from them.
pub(crate) struct Shape {
    pub(crate) heights: Image,
    pub(crate) map: Image,
    /// The world's samples for each of ours: 1, unless it has too many.
    stride: [f64; 2],
    outdated: Dirty,
}

impl Shape {
    pub(super) fn new(gpu: &Arc<Gpu>, ground: &Heightfield, max_side: u32, warnings: &mut Warnings) -> Result<Self> {
        let max_cells = max_side.min(gpu.support.limits.max_image_dimension2_d) - 1;
        let size = ground.size().map(|samples| (samples - 1).div_ceil((samples - 1).div_ceil(max_cells)) + 1);
        if size != ground.size() {
            let ([columns, rows], [width, height]) = (ground.size(), size);
            warnings.add(format!(
                "the {columns} x {rows} heights are resampled to {width} x {height} for lighting, to fit the device and \
                 the shape_size setting; the geometry uses them all"
            ));
        }
        let usage = Usage::SAMPLED | Usage::STORAGE;
        let map = ImageDesc::new("shape map", vk::Format::R16G16B16A16_SFLOAT, size, usage);
        let heights = ImageDesc::new("heights", vk::Format::R32_SFLOAT, size, usage | Usage::TRANSFER_DST);
        Ok(Self {
            heights: Image::new(gpu, heights)?,
            map: Image::new(gpu, map.mipped())?,
            stride: [0, 1].map(|axis| f64::from(ground.size()[axis] - 1) / f64::from(size[axis] - 1)),
            outdated: Dirty::all(size),
        })
    }

    pub(crate) fn invalidate(&mut self) {
        self.outdated = Dirty::all(self.map.desc.size);
    }

    /// Metres between its samples.
    pub(crate) fn cell(&self, ground: &Heightfield) -> DVec2 {
        DVec2::from_array(ground.cell_size()) * DVec2::from_array(self.stride)
    }

    /// Its samples in and round `area`.
    pub(super) fn samples_around(&self, ground: &Heightfield, area: Area) -> Cells {
        let ours = |corner: [f64; 2], margin: f64| [0, 1].map(|i| ground.to_grid(corner)[i] / self.stride[i] + margin);
        Cells::between(ours(area.min(), -1.0), ours(area.max(), 1.0), self.map.desc.size)
    }

    /// Returns the ground whose shape depends on these samples.
    pub(super) fn note_heights(&mut self, ground: &Heightfield, samples: Cells) -> Area {
        // Interpolation carries a sample's effect two cells further.
        let ours = |at: [u32; 2], margin: f64| [0, 1].map(|axis| (f64::from(at[axis]) + margin) / self.stride[axis]);
        let (low, high) = (ours(samples.min, -2.0), ours(samples.max, 1.0));
        let cells = Cells::between(low, high, self.map.desc.size);
        self.outdated.add(cells);
        let corner = |at: [f64; 2], side: f64| {
            ground.to_world([0, 1].map(|axis| (at[axis] + side * f64::from(SHAPE_REACH + 1)) * self.stride[axis]))
        };
        Area::new(corner(low, -1.0), corner(high, 1.0))
    }

    /// Returns the samples that changed.
    pub(super) fn update(&mut self, recording: &mut Recording<'_>, ground: &Heightfield) -> Result<Dirty> {
        let changed = std::mem::take(&mut self.outdated);
        if changed.rectangles().is_empty() {
            return Ok(changed);
        }
        recording.pass(c"shape", |recording| {
            recording.commands.prepare(&[(&self.heights, Access::CopyTo)], &[]);
            for cells in changed.rectangles() {
                let [width, height] = cells.size();
                let (staged, samples) = recording.reserve::<f32>(width as usize * height as usize)?;
                samples.par_chunks_mut(width as usize).zip(cells.rows()).with_min_len(64).for_each(|(line, row)| {
                    copy_row(ground, self.stride, [cells.min[0], row], line);
                });
                recording.commands.copy_to_image(staged, &self.heights, 0, cells.min, cells.size());
            }

            let affected = changed.map(|cells| cells.grown(SHAPE_REACH as u32, self.map.desc.size));
            let cell = self.cell(ground).as_vec2().to_array();
            let heights = Binding::sampled(&self.heights);
            let set = ShapeSet { heights, shape: Binding::mip(&self.map, 0) };
            recording.commands.prepare(&[(&self.heights, Access::ComputeSampled)], &[]);
            for cells in affected.rectangles() {
                let [origin, end] = [cells.min, cells.max].map(|corner| corner.map(|c| c as i32));
                let [across, down] = cells.size().map(|side| side.div_ceil(8));
                recording.commands.prepare(&[(&self.map, Access::ComputeWrite)], &[]);
                let region = ShapeRegion { origin, end, cell, unused: [0; 2] };
                recording.dispatch(shader!("terrain" / "shape.comp"), &set, &region, [across, down, 1])?;
            }
            mips::update(recording, shader!("terrain" / "shape_mip.comp"), &self.map, affected)
        })?;
        Ok(changed)
    }
}

fn copy_row(ground: &Heightfield, stride: [f64; 2], [first, row]: [u32; 2], line: &mut [f32]) {
    if stride == [1.0; 2] {
        line.copy_from_slice(
            &ground.samples()[row as usize * ground.size()[0] as usize + first as usize..][..line.len()],
        );
        return;
    }
    for (column, sample) in (first..).zip(line) {
        *sample = ground.height_in_grid([f64::from(column) * stride[0], f64::from(row) * stride[1]]);
    }
}

use farfield_world::internal::Cells;
use farfield_world::{Area, Heightfield};
use glam::DVec2;
use rayon::prelude::*;

/// A grid over the world's heights, which has the same corners and the same samples unless there are too many.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SampleGrid {
    pub(crate) size: [u32; 2],
    /// The world's samples for each of ours.
    stride: [f64; 2],
}

impl SampleGrid {
    pub(super) fn new(ground: &Heightfield, size: [u32; 2]) -> Self {
        Self { size, stride: [0, 1].map(|axis| f64::from(ground.size()[axis] - 1) / f64::from(size[axis] - 1)) }
    }

    /// Metres between its samples.
    pub(crate) fn cell(&self, ground: &Heightfield) -> DVec2 {
        DVec2::from_array(ground.cell_size()) * DVec2::from_array(self.stride)
    }

    /// Its samples in and round `area`.
    pub(super) fn samples_around(&self, ground: &Heightfield, area: Area) -> Cells {
        let ours = |corner: [f64; 2], margin: f64| [0, 1].map(|i| ground.to_grid(corner)[i] / self.stride[i] + margin);
        Cells::between(ours(area.min(), -1.0), ours(area.max(), 1.0), self.size)
    }

    /// Its samples that follow these of the world's. Interpolation carries a sample's effect two cells further.
    pub(super) fn samples_reading(&self, samples: Cells) -> Cells {
        let ours = |at: [u32; 2], margin: f64| [0, 1].map(|axis| (f64::from(at[axis]) + margin) / self.stride[axis]);
        Cells::between(ours(samples.min, -2.0), ours(samples.max, 1.0), self.size)
    }

    pub(super) fn position(&self, ground: &Heightfield, at: [f64; 2]) -> [f64; 2] {
        ground.to_world([0, 1].map(|axis| at[axis] * self.stride[axis]))
    }

    /// Writes the heights of `cells`, row by row, as `store` gives them. `texels` is never read.
    pub(super) fn copy<T: Send>(
        &self,
        ground: &Heightfield,
        cells: Cells,
        texels: &mut [T],
        store: impl Fn(f32) -> T + Sync,
    ) {
        let width = cells.size()[0] as usize;
        let along = |axis: usize, range: std::ops::Range<u32>| {
            range.map(|at| f64::from(at) * self.stride[axis]).collect::<Vec<_>>()
        };
        let write = |texels: &mut [T], heights: &[f32]| {
            texels.iter_mut().zip(heights).for_each(|(texel, &height)| *texel = store(height))
        };
        in_bands(texels, width, |first, texels| {
            let rows = cells.min[1] + first..cells.min[1] + first + (texels.len() / width) as u32;
            if self.stride == [1.0; 2] {
                for (row, line) in rows.zip(texels.chunks_mut(width)) {
                    write(line, &ground.samples()[row as usize * self.size[0] as usize + cells.min[0] as usize..]);
                }
            } else {
                let mut heights = vec![0.0; texels.len()];
                ground.resample(&along(0, cells.columns()), &along(1, rows), &mut heights, width);
                write(texels, &heights);
            }
        });
    }
}

/// Has `fill` write whole rows of `texels`, given the first one's number. Only a large picture is worth other threads.
pub(super) fn in_bands<T: Send>(texels: &mut [T], width: usize, fill: impl Fn(u32, &mut [T]) + Sync) {
    const BAND_TEXELS: usize = 1 << 16;
    let rows = BAND_TEXELS.div_ceil(width);
    match texels.len() <= 2 * BAND_TEXELS {
        true => fill(0, texels),
        false => texels
            .par_chunks_mut(rows * width)
            .enumerate()
            .for_each(|(band, texels)| fill((band * rows) as u32, texels)),
    }
}

mod bounds;
mod collider;
mod cutting;
mod grid;
mod raycast;
mod resample;

use std::fmt;

use rayon::prelude::*;

use self::bounds::Bounds;
pub use self::collider::{HeightGrid, TriangleMesh};
use self::grid::HeightSamples;
pub use self::grid::{catmull_rom, dot};
pub use self::raycast::Hit;
use crate::area::{Area, Cells};
use crate::copy_on_write::{Patch, copy_rows};
use crate::error::{WorldError, check_length, check_range};
use crate::holes::Holes;
use crate::limits;

/// The ground's height over the whole world: a grid of samples, with a smooth (Catmull-Rom) surface through them.
///
/// The first and last samples of each row and column lie on the world's edges.
#[derive(Clone, PartialEq)]
pub struct Heightfield {
    grid: HeightSamples,
    world_size: [f64; 2],
    bounds: Bounds,
    holes: Holes,
}

impl Heightfield {
    /// Takes `columns` by `rows` heights in metres, north row first, for a world of `world_size` metres along X and Z.
    pub fn new(columns: u32, rows: u32, world_size: [f64; 2], samples: Vec<f32>) -> Result<Self, WorldError> {
        Self::check_shape([columns, rows], world_size)?;
        check_length("the number of height samples", samples.len(), columns as usize * rows as usize)?;
        check_heights(&samples)?;
        let grid = HeightSamples { size: [columns, rows], samples };
        Ok(Self { bounds: Bounds::new(&grid), grid, world_size, holes: Holes::default() })
    }

    /// Asks `height` for each sample, given its X and Z, on all cores.
    pub fn from_fn(
        columns: u32,
        rows: u32,
        world_size: [f64; 2],
        height: impl Fn([f64; 2]) -> f32 + Sync,
    ) -> Result<Self, WorldError> {
        Self::check_shape([columns, rows], world_size)?;
        let along = |index: usize, count: u32, metres: f64| (index as f64 / f64::from(count - 1) - 0.5) * metres;
        let mut samples = vec![0.0; columns as usize * rows as usize];
        samples.par_chunks_mut(columns as usize).enumerate().for_each(|(row, line)| {
            for (column, sample) in line.iter_mut().enumerate() {
                *sample = height([along(column, columns, world_size[0]), along(row, rows, world_size[1])]);
            }
        });
        Self::new(columns, rows, world_size, samples)
    }

    /// Checks the limits, which a caller can do before it allocates the samples.
    #[doc(hidden)]
    pub fn check_shape(size: [u32; 2], world_size: [f64; 2]) -> Result<(), WorldError> {
        for axis in 0..2 {
            check_range("a heightmap's side in samples", size[axis], 2.0, limits::HEIGHT_SIDE.into())?;
            check_range("the world's size in metres", world_size[axis], limits::SMALLEST_WORLD, limits::WORLD_SIZE)?;
        }
        let samples = f64::from(size[0]) * f64::from(size[1]);
        check_range("the number of height samples", samples, 4.0, limits::HEIGHT_SAMPLES as f64)
    }

    /// Columns and rows of samples.
    pub fn size(&self) -> [u32; 2] {
        self.grid.size
    }

    /// The world's extent along X and Z.
    pub fn world_size(&self) -> [f64; 2] {
        self.world_size
    }

    /// The ground that the world covers.
    pub fn area(&self) -> Area {
        Area::new(self.world_size.map(|metres| -metres / 2.0), self.world_size.map(|metres| metres / 2.0))
    }

    /// The distance between samples along X and Z.
    pub fn cell_size(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.world_size[axis] / f64::from(self.grid.size[axis] - 1))
    }

    /// The samples, north row first.
    pub fn samples(&self) -> &[f32] {
        &self.grid.samples
    }

    /// The lowest and the highest sample.
    pub fn range(&self) -> [f32; 2] {
        self.bounds.whole().samples
    }

    /// The height at X and Z. Outside the world it is that of the nearest edge.
    pub fn height_at(&self, position: [f64; 2]) -> f32 {
        self.grid.interpolate(self.to_grid(position))
    }

    /// The unit normal at X and Z.
    pub fn normal_at(&self, position: [f64; 2]) -> [f32; 3] {
        let (at, cell) = (self.grid.clamp(self.to_grid(position)), self.cell_size());
        let slope = |axis: usize| {
            let [mut before, mut after] = [at; 2];
            before[axis] -= 0.125;
            after[axis] += 0.125;
            let run = (self.grid.clamp(after)[axis] - self.grid.clamp(before)[axis]) * cell[axis];
            (self.grid.interpolate(after) - self.grid.interpolate(before)) / run as f32
        };
        glam::Vec3::new(-slope(0), 1.0, -slope(1)).normalize().to_array()
    }

    /// Whether the ground is missing at X and Z. Outside the world it is as at the nearest edge.
    pub fn is_hole(&self, position: [f64; 2]) -> bool {
        let area = self.area();
        let inside = [0, 1].map(|axis| position[axis].max(area.min()[axis]).min(area.max()[axis]));
        self.holes.contain(inside, self.world_size)
    }

    /// Where the ground is missing. It still has a height there.
    pub fn holes(&self) -> &Holes {
        &self.holes
    }

    /// False only if no hole lies in `area`.
    #[doc(hidden)]
    pub fn may_have_holes_in(&self, area: Area) -> bool {
        !self.holes.is_empty() && area.touches(&self.area()) && self.holes.may_touch(area, self.world_size)
    }

    pub(crate) fn set_holes(&mut self, holes: Holes) {
        self.holes = holes;
    }

    /// The height at a fractional column and row.
    #[doc(hidden)]
    #[inline]
    pub fn height_in_grid(&self, at: [f64; 2]) -> f32 {
        self.grid.interpolate(at)
    }

    /// X and Z as a fractional column and row.
    #[doc(hidden)]
    pub fn to_grid(&self, position: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (position[axis] / self.world_size[axis] + 0.5) * f64::from(self.grid.size[axis] - 1))
    }

    /// A fractional column and row as X and Z.
    #[doc(hidden)]
    pub fn to_world(&self, at: [f64; 2]) -> [f64; 2] {
        let cell = self.cell_size();
        [0, 1].map(|axis| at[axis] * cell[axis] - self.world_size[axis] / 2.0)
    }

    /// Heights that the surface stays between in `area`, and a steepness (rise over run) that it is about within.
    #[doc(hidden)]
    pub fn bounds_in(&self, area: Area) -> ([f32; 2], f32) {
        let block = self.bounds.around(self.to_grid(area.min()), self.to_grid(area.max()));
        let cell = self.cell_size();
        (block.surface, libm::hypotf(block.step[0] / cell[0] as f32, block.step[1] / cell[1] as f32))
    }

    pub(crate) fn samples_in(&self, area: Area) -> Cells {
        Cells::between(self.to_grid(area.min()), self.to_grid(area.max()), self.grid.size)
    }

    /// Takes heights that have passed [`check_heights`], row by row.
    pub(crate) fn set(&mut self, cells: Cells, heights: Vec<f32>) {
        for ([column, row], height) in cells.iter().zip(heights) {
            self.grid.samples[row as usize * self.grid.size[0] as usize + column as usize] = height;
        }
        self.bounds.refresh(&self.grid, cells);
    }

    /// The ground whose height or normal depends on these samples.
    pub(crate) fn area_of(&self, samples: Cells) -> Area {
        /// Interpolation reaches two cells, and a normal a little further.
        const REACH: f64 = 2.25;
        Area::new(
            self.to_world(samples.min.map(|first| f64::from(first) - REACH)),
            self.to_world(samples.max.map(|end| f64::from(end) - 1.0 + REACH)),
        )
    }

    /// The same, and all beyond the world that takes its height from an edge there.
    pub(crate) fn area_following(&self, samples: Cells) -> Area {
        let area = self.area_of(samples);
        let min = [0, 1].map(|i| if samples.min[i] == 0 { f64::NEG_INFINITY } else { area.min()[i] });
        Area::new(min, [0, 1].map(|i| if samples.max[i] == self.grid.size[i] { f64::INFINITY } else { area.max()[i] }))
    }
}

impl Patch for Heightfield {
    fn copy_cells(&mut self, from: &Self, cells: Cells) {
        copy_rows(&mut self.grid.samples, &from.grid.samples, self.grid.size[0], cells);
        self.bounds.refresh(&self.grid, cells);
        self.holes = from.holes.clone();
    }
}

impl fmt::Debug for Heightfield {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Heightfield({:?} samples, {:?} m)", self.grid.size, self.world_size)
    }
}

pub(crate) fn check_heights(samples: &[f32]) -> Result<(), WorldError> {
    let limit = f64::from(limits::HEIGHT);
    samples.iter().try_for_each(|&height| check_range("a height in metres", height, -limit, limit))
}

//! A part of the ground, in the forms that physics engines take.

use super::Heightfield;
use super::cutting::Cutter;
use crate::area::{Area, Cells};
use crate::error::{WorldError, check_position, check_range};
use crate::holes::Holes;
use crate::limits;

/// A corner that is this near to a line of the grid, in cells, is on it.
const SLACK: f64 = 1e-6;

/// Evenly spaced heights over a rectangle, whose first and last lie on its edges.
#[derive(Debug, Clone, PartialEq)]
pub struct HeightGrid {
    area: Area,
    size: [u32; 2],
    heights: Vec<f32>,
    holes: Holes,
    world_size: [f64; 2],
}

/// Triangles, with vertices that count from a point near them so that they stay precise far from the world's centre.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct TriangleMesh {
    /// The point in the world that the vertices count from. Its Y is 0.
    pub origin: [f64; 3],
    /// X, Y and Z of each vertex.
    pub vertices: Vec<[f32; 3]>,
    /// The vertices of each triangle, counter-clockwise from above.
    pub triangles: Vec<[u32; 3]>,
}

impl Heightfield {
    /// The heights over `area`, at most `spacing` apart along X and Z. With [`cell_size`](Self::cell_size) they are
    /// the samples themselves.
    ///
    /// The area is cut to the world, and grown to whole cells of one grid over all of it. So the grids of neighbouring
    /// areas agree wherever they meet, if they have the same spacing.
    pub fn grid(&self, area: Area, spacing: [f64; 2]) -> Result<HeightGrid, WorldError> {
        [area.min(), area.max()].into_iter().try_for_each(|corner| check_position("an area's corner", corner))?;
        spacing.iter().try_for_each(|&metres| {
            check_range("a grid's spacing", metres, limits::GRID_SPACING, limits::WORLD_SIZE)
        })?;
        if !area.touches(&self.area()) {
            let (found, world) = (format!("{:?} to {:?}", area.min(), area.max()), self.area());
            return Err(WorldError::invalid(
                "the area",
                found,
                format!("in part within {:?} to {:?}", world.min(), world.max()),
            ));
        }
        let [across, down] = [0, 1].map(|axis| Lines::new(self, axis, area, spacing[axis]));
        let samples = f64::from(across.count) * f64::from(down.count);
        check_range("the number of heights in a grid", samples, 4.0, limits::GRID_SAMPLES as f64)?;

        let mut heights = Vec::with_capacity(samples as usize);
        for row in (0..down.count).map(|line| down.in_samples(line)) {
            heights.extend((0..across.count).map(|line| self.grid.interpolate([across.in_samples(line), row])));
        }
        let corner = |x: u32, z: u32| self.to_world([across.in_samples(x), down.in_samples(z)]);
        let area = Area::new(corner(0, 0), corner(across.count - 1, down.count - 1));
        Ok(HeightGrid {
            area,
            size: [across.count, down.count],
            heights,
            holes: self.holes.clone(),
            world_size: self.world_size,
        })
    }
}

/// Some of the lines that divide one side of the world evenly.
struct Lines {
    first: f64,
    count: u32,
    /// Along the whole side: between the lines, and between the heightfield's samples.
    cells: f64,
    sample_cells: f64,
}

impl Lines {
    fn new(ground: &Heightfield, axis: usize, area: Area, spacing: f64) -> Self {
        let side = ground.world_size[axis];
        let cells = (side / spacing - SLACK).ceil().max(1.0);
        let line = |at: [f64; 2]| (at[axis] / side + 0.5) * cells;
        let first = (line(area.min()) + SLACK).floor().clamp(0.0, cells - 1.0);
        let last = (line(area.max()) - SLACK).ceil().clamp(first + 1.0, cells);
        Self { first, count: (last - first) as u32 + 1, cells, sample_cells: f64::from(ground.grid.size[axis] - 1) }
    }

    /// Where one of them lies, as a fractional column or row of the heightfield.
    fn in_samples(&self, line: u32) -> f64 {
        (self.first + f64::from(line)) * self.sample_cells / self.cells
    }
}

impl HeightGrid {
    /// The ground that it covers.
    pub fn area(&self) -> Area {
        self.area
    }

    /// The middle of that, at height 0: where to put a collider that is centred on its own origin.
    pub fn center(&self) -> [f64; 3] {
        let [x, z] = [0, 1].map(|axis| self.area.min()[axis].midpoint(self.area.max()[axis]));
        [x, 0.0, z]
    }

    /// Its length along X and Z.
    pub fn extent(&self) -> [f64; 2] {
        [0, 1].map(|axis| self.area.max()[axis] - self.area.min()[axis])
    }

    /// The number of heights along X and along Z, each at least 2.
    pub fn size(&self) -> [u32; 2] {
        self.size
    }

    /// The heights row by row from the north, each row from the west.
    pub fn heights(&self) -> &[f32] {
        &self.heights
    }

    /// The heights column by column from the west, each column from the north.
    pub fn heights_by_column(&self) -> Vec<f32> {
        let columns = self.size[0] as usize;
        (0..columns).flat_map(|column| self.heights[column..].iter().step_by(columns).copied()).collect()
    }

    /// The column and row of each cell whose middle is in a hole, to take out of a heightfield collider. Cell 0, 0 lies
    /// between the first two heights of the first two rows.
    pub fn holes(&self) -> impl Iterator<Item = [u32; 2]> {
        let (cells, extent) = (self.size.map(|heights| heights - 1), self.extent());
        let middle = move |cell: [u32; 2]| {
            [0, 1].map(|i| self.area.min()[i] + (f64::from(cell[i]) + 0.5) / f64::from(cells[i]) * extent[i])
        };
        let searched = Cells::all(if self.holes.may_touch(self.area, self.world_size) { cells } else { [0, 0] });
        searched.iter().filter(move |&cell| self.holes.contain(middle(cell), self.world_size))
    }

    /// Two triangles for each cell, which meet along its diagonal from the north-west. Those on the edge of a hole are
    /// divided to follow it, to within an eighth of a metre or a 64th of a cell.
    pub fn to_mesh(&self) -> TriangleMesh {
        let ([columns, rows], extent) = (self.size, self.extent());
        let along =
            |axis: usize, line: u32| ((f64::from(line) / f64::from(self.size[axis] - 1) - 0.5) * extent[axis]) as f32;
        let vertex = |(index, &height): (u32, &f32)| [along(0, index % columns), height, along(1, index / columns)];
        let corners = (0..rows - 1).flat_map(|row| (0..columns - 1).map(move |column| row * columns + column));
        let cell =
            |first: u32| [[first, first + columns, first + columns + 1], [first, first + columns + 1, first + 1]];
        let mut mesh = TriangleMesh {
            origin: self.center(),
            vertices: (0..).zip(&self.heights).map(vertex).collect(),
            triangles: corners.flat_map(cell).collect(),
        };
        if self.holes.may_touch(self.area, self.world_size) {
            Cutter::cut(&mut mesh, &self.holes, self.world_size);
        }
        mesh
    }
}

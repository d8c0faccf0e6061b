//! Square grids over the model: a world of a fixed size, which is stretched to the size asked for at the very end.

use farfield_model::internal::{catmull_rom, dot};
use glam::{FloatExt, Vec2, Vec4};
use rayon::prelude::*;

/// The side of the model, in metres.
pub(super) const EXTENT: f32 = 8192.0;

/// A value at each node of a grid whose outer nodes lie on the model's edges.
#[derive(Clone)]
pub(super) struct Field {
    pub(super) side: usize,
    pub(super) values: Vec<f32>,
}

impl Field {
    pub(super) fn filled(side: usize, value: f32) -> Self {
        Self { side, values: vec![value; side * side] }
    }

    /// Asks `value` for each node, given its position and index, on all cores.
    pub(super) fn from_fn(side: usize, value: impl Fn(Vec2, usize) -> f32 + Sync) -> Self {
        let mut field = Self::filled(side, 0.0);
        field.update(|position, index, _| value(position, index));
        field
    }

    /// Replaces each node by `value(position, index, old)`, on all cores.
    pub(super) fn update(&mut self, value: impl Fn(Vec2, usize, f32) -> f32 + Sync) {
        let (side, cell) = (self.side, self.cell());
        self.values.par_chunks_mut(side).enumerate().for_each(|(row, line)| {
            for (column, node) in line.iter_mut().enumerate() {
                let position = Vec2::new(column as i32 as f32, row as i32 as f32) * cell - EXTENT / 2.0;
                *node = value(position, row * side + column, *node);
            }
        });
    }

    /// The distance between nodes.
    #[inline(always)]
    pub(super) fn cell(&self) -> f32 {
        EXTENT / (self.side as i32 - 1) as f32
    }

    pub(super) fn position(&self, index: usize) -> Vec2 {
        Vec2::new((index % self.side) as f32, (index / self.side) as f32) * self.cell() - EXTENT / 2.0
    }

    pub(super) fn nearest(&self, position: Vec2) -> usize {
        let (index, share) = self.locate(position);
        index + usize::from(share.x > 0.5) + usize::from(share.y > 0.5) * self.side
    }

    /// The north-west node of the cell around `position`, and how far across the cell it lies.
    #[inline(always)]
    pub(super) fn locate(&self, position: Vec2) -> (usize, Vec2) {
        let last = (self.side as i32 - 1) as f32;
        let at = ((position / EXTENT + 0.5) * last).clamp(Vec2::ZERO, Vec2::splat(last - 0.001));
        let node = at.as_ivec2();
        (node.y as usize * self.side + node.x as usize, at - node.as_vec2())
    }

    #[inline(always)]
    pub(super) fn corners(&self, index: usize) -> [f32; 4] {
        let rows = &self.values[index..index + self.side + 2];
        [rows[0], rows[1], rows[self.side], rows[self.side + 1]]
    }

    /// Interpolates linearly.
    #[inline(always)]
    pub(super) fn at(&self, position: Vec2) -> f32 {
        let (index, share) = self.locate(position);
        let [a, b, c, d] = self.corners(index);
        a.lerp(b, share.x).lerp(c.lerp(d, share.x), share.y)
    }

    /// Interpolates with a Catmull-Rom spline, which leaves no creases along the grid.
    #[inline(always)]
    pub(super) fn smooth_at(&self, position: Vec2) -> f32 {
        if position.abs().max_element() >= EXTENT / 2.0 - 1.01 * self.cell() {
            return self.at(position);
        }
        let (index, share) = self.locate(position);
        let (rows, side, down) = (&self.values[index - self.side - 1..], self.side, catmull_rom(share.y));
        let upper = Vec4::from_slice(rows) * down.x + Vec4::from_slice(&rows[side..]) * down.y;
        let lower = Vec4::from_slice(&rows[2 * side..]) * down.z + Vec4::from_slice(&rows[3 * side..]) * down.w;
        dot(upper + lower, catmull_rom(share.x))
    }

    /// Rise over run along X and Z at a node. It is only roughly right on the model's edge.
    #[inline(always)]
    pub(super) fn gradient(&self, index: usize, position: Vec2) -> Vec2 {
        let inside = |coordinate: f32, step: usize| if coordinate < EXTENT / 2.0 { step } else { 0 };
        let rise = |coordinate: f32, step: usize| {
            self.values[index + inside(coordinate, step)] - self.values[index - inside(-coordinate, step)]
        };
        Vec2::new(rise(position.x, 1), rise(position.y, self.side)) * (0.5 / self.cell())
    }

    /// Rise over run at each node.
    pub(super) fn steepness(&self) -> Self {
        Self::from_fn(self.side, |position, index| self.gradient(index, position).length())
    }

    pub(super) fn resampled(&self, side: usize) -> Self {
        Self::from_fn(side, |position, _| self.at(position))
    }

    /// Smoothed by `passes` of a 3 × 3 binomial filter.
    pub(super) fn blurred(&self, passes: usize) -> Self {
        let (side, mut result, mut across) = (self.side, self.clone(), self.clone());
        for _ in 0..passes {
            for (target, line) in across.values.chunks_mut(side).zip(result.values.chunks(side)) {
                (target[0], target[side - 1]) = (line[0], line[side - 1]);
                for (node, three) in target[1..].iter_mut().zip(line.windows(3)) {
                    *node = (three[0] + three[2]) * 0.25 + three[1] * 0.5;
                }
            }
            let (above, below) = (&across.values, &across.values[2 * side..]);
            let columns = above.iter().zip(&across.values[side..]).zip(below);
            for (node, ((above, middle), below)) in result.values[side..].iter_mut().zip(columns) {
                *node = (above + below) * 0.25 + middle * 0.5;
            }
        }
        result
    }

    pub(super) fn range(&self) -> [f32; 2] {
        self.values.iter().fold([f32::MAX, f32::MIN], |[low, high], &value| [low.min(value), high.max(value)])
    }
}

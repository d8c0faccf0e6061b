use rayon::prelude::*;

use super::grid::HeightSamples;
use crate::area::Cells;

/// Cells along one side of the smallest block.
pub(super) const BLOCK_CELLS: u32 = 4;

/// What is known of a square of cells without reading its samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Block {
    /// The lowest and the highest sample.
    pub(super) samples: [f32; 2],
    /// Heights that the smooth surface stays between.
    pub(super) surface: [f32; 2],
    /// The greatest difference between neighbours along a row, and along a column.
    pub(super) step: [f32; 2],
}

impl Block {
    const EMPTY: Self = Self { samples: [f32::MAX, f32::MIN], surface: [f32::MAX, f32::MIN], step: [0.0; 2] };

    fn union(self, other: Self) -> Self {
        let span = |a: [f32; 2], b: [f32; 2]| [a[0].min(b[0]), a[1].max(b[1])];
        Self {
            samples: span(self.samples, other.samples),
            surface: span(self.surface, other.surface),
            step: [0, 1].map(|axis| self.step[axis].max(other.step[axis])),
        }
    }

    fn measure(grid: &HeightSamples, at: [u32; 2]) -> Self {
        let corners = Cells { min: at.map(|c| c * BLOCK_CELLS), max: at.map(|c| (c + 1) * BLOCK_CELLS + 1) };
        let (own, reach) = (corners.grown(0, grid.size), corners.grown(1, grid.size));
        let line = |row: u32, cells: Cells| &grid.row(row as usize)[cells.min[0] as usize..cells.max[0] as usize];
        let mut block = Self::EMPTY;
        for &height in own.rows().flat_map(|row| line(row, own)) {
            block.samples = [block.samples[0].min(height), block.samples[1].max(height)];
        }
        for row in reach.rows() {
            let (this, above) = (line(row, reach), line(row.max(reach.min[1] + 1) - 1, reach));
            block.step[0] = this.windows(2).fold(block.step[0], |most, pair| most.max((pair[1] - pair[0]).abs()));
            block.step[1] = this.iter().zip(above).fold(block.step[1], |most, (a, b)| most.max((a - b).abs()));
        }
        // A Catmull-Rom span leaves its ends' range by at most an eighth of the largest step beside it. The second
        // axis interpolates values whose steps the first may have widened by a quarter.
        let overshoot = (block.step[0] + block.step[1]) * (1.25 / 8.0);
        block.surface = [block.samples[0] - overshoot, block.samples[1] + overshoot];
        block
    }
}

/// A pyramid of blocks, each level's twice the side of the one before.
#[derive(Clone, PartialEq)]
pub(super) struct Bounds {
    levels: Vec<Level>,
}

#[derive(Clone, PartialEq)]
struct Level {
    size: [u32; 2],
    blocks: Vec<Block>,
}

impl Level {
    fn union_of(&self, cells: Cells) -> Block {
        cells.iter().fold(Block::EMPTY, |sum, [x, y]| sum.union(self.blocks[(y * self.size[0] + x) as usize]))
    }

    fn fill(&mut self, cells: Cells, block: impl Fn([u32; 2]) -> Block + Sync) {
        let lines = self.blocks.par_chunks_mut(self.size[0] as usize).enumerate();
        lines.skip(cells.min[1] as usize).take(cells.size()[1] as usize).with_min_len(16).for_each(|(y, line)| {
            cells.columns().for_each(|x| line[x as usize] = block([x, y as u32]));
        });
    }
}

impl Bounds {
    pub(super) fn new(grid: &HeightSamples) -> Self {
        let finest = grid.size.map(|samples| (samples - 1).div_ceil(BLOCK_CELLS));
        let sizes = std::iter::successors(Some(finest), |&size| (size != [1, 1]).then(|| size.map(|s| s.div_ceil(2))));
        let levels = sizes.map(|size| Level { size, blocks: vec![Block::EMPTY; (size[0] * size[1]) as usize] });
        let mut bounds = Self { levels: levels.collect() };
        bounds.refresh(grid, Cells::all(grid.size));
        bounds
    }

    pub(super) fn refresh(&mut self, grid: &HeightSamples, samples: Cells) {
        let shrink = |cells: Cells, by: u32, size: [u32; 2]| Cells {
            min: [0, 1].map(|axis| (cells.min[axis] / by).min(size[axis])),
            max: [0, 1].map(|axis| cells.max[axis].div_ceil(by).min(size[axis])),
        };
        let mut cells = shrink(samples.grown(2, grid.size), BLOCK_CELLS, self.levels[0].size);
        self.levels[0].fill(cells, |at| Block::measure(grid, at));
        for index in 1..self.levels.len() {
            let (finer, coarser) = self.levels.split_at_mut(index);
            let (finer, level) = (&finer[index - 1], &mut coarser[0]);
            cells = shrink(cells, 2, level.size);
            let children = |at: [u32; 2]| Cells { min: at.map(|c| c * 2), max: at.map(|c| c * 2 + 2) };
            level.fill(cells, |at| finer.union_of(children(at).grown(0, finer.size)));
        }
    }

    pub(super) fn top_level(&self) -> usize {
        self.levels.len() - 1
    }

    pub(super) fn whole(&self) -> Block {
        self.levels[self.top_level()].blocks[0]
    }

    pub(super) fn block(&self, level: usize, [x, y]: [u32; 2]) -> Option<Block> {
        let Level { size, blocks } = &self.levels[level];
        (x < size[0] && y < size[1]).then(|| blocks[(y * size[0] + x) as usize])
    }

    /// The union of at most nine blocks that cover the fractional columns and rows from `low` to `high`.
    pub(super) fn around(&self, low: [f64; 2], high: [f64; 2]) -> Block {
        let last = self.levels[0].size.map(|blocks| blocks - 1);
        let min = [0, 1].map(|i| (low[i] as u32 / BLOCK_CELLS).min(last[i]));
        let max = [0, 1].map(|i| ((high[i].ceil() - 1.0) as u32 / BLOCK_CELLS).clamp(min[i], last[i]));
        let fits = |level: &usize| (0..2).all(|i| (max[i] >> level) - (min[i] >> level) < 3);
        let level = (0..self.top_level()).find(fits).unwrap_or(self.top_level());
        self.levels[level].union_of(Cells { min: min.map(|c| c >> level), max: max.map(|c| (c >> level) + 1) })
    }
}

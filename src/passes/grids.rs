use std::ops::Range;
use std::sync::Arc;

use ash::vk::BufferUsageFlags as Usage;

use crate::error::Result;
use crate::gpu::{Access, Buffer, Commands, Gpu, Location, Recording};
use crate::layout::{CAP_COLUMNS, CAP_RINGS, PAGE_VERTICES, PATCH_VERTICES};

/// A grid of vertices, which the vertex shader places from their numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Grid {
    Patch,
    /// Every other vertex of a patch, which is plenty for a prepass at reduced size.
    CoarsePatch,
    Page,
    /// The visible part of a globe, with every vertex, every second and every fourth.
    Cap,
    CoarseCap,
    CoarsestCap,
}

impl Grid {
    const ALL: [Self; 6] = [Self::Patch, Self::CoarsePatch, Self::Page, Self::Cap, Self::CoarseCap, Self::CoarsestCap];

    /// Counter-clockwise from above. Every diagonal runs the way that an odd vertex slides when it morphs.
    fn indices(self) -> impl Iterator<Item = u16> {
        let (side, rows, step) = match self {
            Self::Patch => (PATCH_VERTICES, PATCH_VERTICES, 1),
            Self::CoarsePatch => (PATCH_VERTICES, PATCH_VERTICES, 2),
            Self::Page => (PAGE_VERTICES, PAGE_VERTICES, 1),
            Self::Cap => (CAP_COLUMNS, CAP_RINGS, 1),
            Self::CoarseCap => (CAP_COLUMNS, CAP_RINGS, 2),
            Self::CoarsestCap => (CAP_COLUMNS, CAP_RINGS, 4),
        };
        let starts = move |count: i32| (0..count - 1).step_by(step as usize);
        let quads = starts(rows).flat_map(move |row| starts(side).map(move |column| row * side + column));
        quads.flat_map(move |first| [0, side, side + 1, 0, side + 1, 1].map(|corner| (first + corner * step) as u16))
    }
}

/// The one index buffer.
pub(crate) struct Grids {
    buffer: Buffer,
    ranges: Vec<Range<u32>>,
    to_upload: Vec<u16>,
}

impl Grids {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let (mut indices, mut ranges) = (Vec::new(), Vec::new());
        for grid in Grid::ALL {
            let start = indices.len() as u32;
            indices.extend(grid.indices());
            ranges.push(start..indices.len() as u32);
        }
        let (size, usage) = (size_of_val(&indices[..]) as u64, Usage::INDEX_BUFFER | Usage::TRANSFER_DST);
        Ok(Self {
            buffer: Buffer::new(gpu, "grid indices", size, usage, Location::Device)?,
            ranges,
            to_upload: indices,
        })
    }

    pub(crate) fn upload_once(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        if !self.to_upload.is_empty() {
            let staged = recording.upload(&std::mem::take(&mut self.to_upload))?;
            recording.commands.prepare(&[], &[(&self.buffer, Access::CopyTo)]);
            recording.commands.copy_buffer(staged, &self.buffer, 0);
            recording.commands.prepare(&[], &[(&self.buffer, Access::Indices)]);
        }
        Ok(())
    }

    pub(crate) fn draw(&self, commands: Commands<'_>, grid: Grid, instances: Range<usize>) {
        commands.draw_indexed(
            &self.buffer,
            self.ranges[grid as usize].clone(),
            instances.start as u32..instances.end as u32,
        );
    }
}

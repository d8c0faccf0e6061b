use std::ops::Range;

use ash::vk::BufferUsageFlags as Usage;

use super::{Access, Buffer, Commands, Recording};
use crate::error::Result;

/// The triangles of a grid of vertices, which the vertex shader places from their numbers.
pub(crate) struct GridMesh {
    /// Columns and rows.
    vertices: [i32; 2],
    step: i32,
    indices: Option<Buffer>,
}

impl GridMesh {
    /// One that joins every `step`th vertex.
    pub(crate) fn new(vertices: [i32; 2], step: i32) -> Self {
        Self { vertices, step, indices: None }
    }

    /// Counter-clockwise from above. Every diagonal runs the way that an odd vertex slides when it morphs.
    pub(crate) fn upload_once(&mut self, recording: &mut Recording<'_>) -> Result<()> {
        let Self { vertices: [side, rows], step, indices: None } = *self else { return Ok(()) };
        let starts = move |count: i32| (0..count - 1).step_by(step as usize);
        let quads = starts(rows).flat_map(|row| starts(side).map(move |column| row * side + column));
        let corners = |first: i32| [0, side, side + 1, 0, side + 1, 1].map(|corner| (first + corner * step) as u16);
        let indices: Vec<u16> = quads.flat_map(corners).collect();
        self.indices =
            Some(recording.constant_buffer("grid indices", &indices, Usage::INDEX_BUFFER, Access::Indices)?);
        Ok(())
    }

    pub(crate) fn indices(&self) -> &Buffer {
        self.indices.as_ref().expect("a grid is uploaded before it is drawn")
    }

    pub(crate) fn draw(&self, commands: Commands<'_>, instances: Range<usize>) {
        commands.draw_indexed(self.indices(), instances);
    }
}

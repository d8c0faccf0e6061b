use ash::vk::BufferUsageFlags as Usage;
use bytemuck::Pod;
use farfield_world::World;
use glam::{DVec2, Vec3Swizzles};

use super::stamp_grid::{GridShape, StampBindings, StampLists};
use crate::error::{Result, Warnings};
use crate::gpu::{Access, Binding, Buffer, Location, Recording};
use crate::shader_interface::{STAMP_CLIPMAP_METRES, STAMP_GRIDS, StampGrid};
use crate::view::View;

const LEVELS: usize = STAMP_GRIDS as usize;
/// Cells along a side of a level. A cell is then a few dozen pixels wide, as it is in texels on a page.
const SIDE: u32 = 128;

/// The stamps that shading with no cache can see from one view: grids around the camera, each twice the size of the last and
/// holding only what is large enough to show that far away. One is rebuilt and uploaded only when the camera has left
/// its middle.
#[derive(Default)]
pub(crate) struct StampClipmap {
    shapes: [Option<GridShape>; LEVELS],
    built: [StampLists; LEVELS],
    lists: LevelBuffer,
    stamps: LevelBuffer,
}

/// A device buffer with a place for each level's items, and room for each to grow.
#[derive(Default)]
struct LevelBuffer {
    buffer: Option<Buffer>,
    /// In items. The last is the buffer's end.
    starts: [usize; LEVELS + 1],
}

impl LevelBuffer {
    fn update<T: Pod>(
        &mut self,
        recording: &mut Recording<'_>,
        contents: [&[T]; LEVELS],
        mut changed: [bool; LEVELS],
    ) -> Result<Binding> {
        let fits = (0..LEVELS).all(|index| self.starts[index] + contents[index].len() <= self.starts[index + 1]);
        let buffer = match &mut self.buffer {
            Some(buffer) if fits => buffer,
            slot => {
                for (index, items) in contents.iter().enumerate() {
                    self.starts[index + 1] = self.starts[index] + items.len() + items.len() / 4 + 256;
                }
                changed = [true; LEVELS];
                let (bytes, usage) =
                    (self.starts[LEVELS] * size_of::<T>(), Usage::STORAGE_BUFFER | Usage::TRANSFER_DST);
                recording.frame.retire(slot.take());
                slot.insert(Buffer::new(recording.gpu(), "decal clipmap", bytes as u64, usage, Location::Device)?)
            }
        };
        if changed.contains(&true) {
            recording.commands.prepare(&[], &[(buffer, Access::CopyTo)]);
            for index in (0..LEVELS).filter(|&index| changed[index] && !contents[index].is_empty()) {
                let staged = recording.upload(contents[index])?.range(size_of_val(contents[index]) as u64);
                recording.commands.copy_buffer(staged, buffer, (self.starts[index] * size_of::<T>()) as u64);
            }
            recording.commands.prepare(&[], &[(buffer, Access::ShaderRead)]);
        }
        Ok(Binding::Buffer(buffer.whole()))
    }
}

impl StampClipmap {
    pub(crate) fn forget(&mut self) {
        self.shapes = [None; LEVELS];
        self.built.iter_mut().for_each(|built| built.search.forget());
    }

    /// The grids, lists and stamps, for points that are measured from `anchor`.
    pub(crate) fn update(
        &mut self,
        recording: &mut Recording<'_>,
        world: &World,
        view: &View,
        anchor: DVec2,
        warnings: &mut Warnings,
    ) -> Result<StampBindings> {
        // Rounded down, so that a camera that only turns gives the same shapes.
        let pixel_angle = ((view.least_pixel_angle().log2() * 4.0).floor() / 4.0).exp2();
        let half_world = DVec2::from_array(world.heights().world_size()) / 2.0;
        let shapes: [GridShape; LEVELS] = std::array::from_fn(|index| {
            let reach = f64::from(STAMP_CLIPMAP_METRES) * f64::from(1 << index);
            let slack = reach / 4.0;
            let centre = (view.viewpoint().eye.xz() / slack).round() * slack;
            // A level is read from half its reach outwards, so one that starts beyond the world can stay empty.
            if index > 0 && reach / 2.0 > (centre.abs() + half_world).max_element() + slack {
                return GridShape { centre, radius: 1.0, side: 1, finest_texel: reach, coarsest_texel: 0.0 };
            }
            GridShape {
                centre,
                radius: reach + slack / 2.0,
                side: SIDE,
                finest_texel: if index == 0 { 0.0 } else { reach / 2.0 * pixel_angle },
                coarsest_texel: reach / 16.0,
            }
        });
        let changed = std::array::from_fn(|index| self.shapes[index].replace(shapes[index]) != Some(shapes[index]));
        for index in (0..LEVELS).filter(|&index| changed[index]) {
            self.built[index].clear();
            // A quarter of the buffer is left for the levels to grow into.
            let limit = recording.gpu().support.limits.max_storage_buffer_range as usize / 4 * 3;
            let room = limit.saturating_sub(self.built.iter().map(StampLists::bytes).sum());
            self.built[index].add_grid(world, shapes[index], DVec2::ZERO, room, warnings);
        }
        let stamp_lists = self.lists.update(recording, self.built.each_ref().map(|built| &built.lists[..]), changed)?;
        let stamps = self.stamps.update(recording, self.built.each_ref().map(|built| &built.stamps[..]), changed)?;
        let grids: [StampGrid; LEVELS] = std::array::from_fn(|index| StampGrid {
            centre: (shapes[index].centre - anchor).as_vec2().to_array(),
            first_list: self.lists.starts[index] as u32,
            first_stamp: self.stamps.starts[index] as u32,
            ..self.built[index].grids[0]
        });
        Ok(StampBindings { stamp_grids: recording.binding(&grids)?, stamp_lists, stamps })
    }
}

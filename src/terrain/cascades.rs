use farfield_world::World;
use glam::{DVec2, Vec3Swizzles};

use super::{GridShape, StampLists};
use crate::layout::{STAMP_CASCADE_METRES, STAMP_GRIDS};
use crate::view::View;

/// Cells along a side of a cascade. A cell is then a few dozen pixels wide, as it is in texels on a page.
const SIDE: u32 = 96;

/// The stamps that `direct` shading can see from one view: grids around the camera, each twice the size of the last and
/// holding only what is large enough to show that far away. Each is rebuilt only when the camera has left its middle.
#[derive(Default)]
pub(crate) struct Cascades {
    built: [(Option<GridShape>, StampLists); STAMP_GRIDS as usize],
    joined: StampLists,
    joined_for: Option<DVec2>,
}

impl Cascades {
    pub(crate) fn forget(&mut self) {
        self.built.iter_mut().for_each(|(shape, _)| *shape = None);
    }

    /// The lists for points that are measured from `anchor`.
    pub(crate) fn update(&mut self, world: &World, view: &View, anchor: DVec2) -> &StampLists {
        // Rounded down, so that a camera that only turns gives the same shapes.
        let pixel_angle = ((view.least_pixel_angle().log2() * 4.0).floor() / 4.0).exp2();
        for (index, (built_for, lists)) in self.built.iter_mut().enumerate() {
            let reach = f64::from(STAMP_CASCADE_METRES) * f64::from(1 << index);
            let slack = reach / 4.0;
            let shape = GridShape {
                centre: (view.eye.xz() / slack).round() * slack,
                radius: reach + slack / 2.0,
                side: SIDE,
                finest_texel: if index == 0 { 0.0 } else { reach / 2.0 * pixel_angle },
                coarsest_texel: reach / 16.0,
            };
            if built_for.replace(shape) != Some(shape) {
                lists.clear();
                lists.add_grid(world, shape, shape.centre);
                self.joined_for = None;
            }
        }
        if self.joined_for.replace(anchor) != Some(anchor) {
            self.joined.clear();
            for (shape, lists) in &self.built {
                self.joined.append(lists, shape.map_or(anchor, |shape| shape.centre) - anchor);
            }
        }
        &self.joined
    }
}

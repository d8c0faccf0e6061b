//! The pages that relief and cover read. They follow from distance alone, so the CPU knows them with no delay, and also
//! where no pixel wants that level or the ground is hidden.

use farfield_paging::{PageId, Request, TerrainLayout};
use farfield_world::{Area, Heightfield};
use glam::{DVec2, DVec3, DVec4};

use crate::view::{View, box_is_inside};

/// Each counts as this many pixels, which is about what a page of its own level has at a slant.
const PIXELS: u32 = 2048;

pub(crate) struct Nearby<'a> {
    pub(crate) ground: &'a Heightfield,
    pub(crate) layout: &'a TerrainLayout,
    pub(crate) view: &'a View,
    /// The texel to ask for a metre away, in finest texels. It follows `ff_geometry_level` in terrain/ground.glsl.
    pub(crate) scale: f64,
    pub(crate) reach: f64,
    pub(crate) is_ahead: bool,
}

impl Nearby<'_> {
    pub(crate) fn request(&self, requests: &mut Vec<Request>) {
        self.visit(self.layout.root(), &self.view.side_planes(), requests);
    }

    fn visit(&self, page: PageId, planes: &[DVec4; 4], requests: &mut Vec<Request>) {
        let (corner, side) = (DVec2::from_array(self.layout.corner(page)), page.level.page_metres());
        let area = Area::new(corner.to_array(), (corner + side).to_array());
        let [bottom, top] = self.heights_in(area, side).map(f64::from);
        let low = DVec3::new(corner.x, bottom, corner.y) - self.view.eye;
        let high = DVec3::new(corner.x + side, top, corner.y + side) - self.view.eye;
        let distance = DVec3::ZERO.clamp(low, high).length();
        // Shadows are cast into the view from a little way outside it, and what stands below it reaches up.
        let margin = DVec3::splat(0.15 * side) + DVec3::Y * 0.25;
        if distance > self.reach
            || !area.touches(&self.ground.area())
            || !box_is_inside(planes, low - margin, high + margin)
        {
            return;
        }
        let before = requests.len();
        if page.level.0 > 0 && distance * self.scale < page.level.span() {
            (0..4).for_each(|quadrant| self.visit(page.child(quadrant), planes, requests));
        }
        if requests.len() == before {
            requests.push(Request { page, pixels: PIXELS, is_ahead: self.is_ahead });
        }
    }

    /// The heightfield's own bounds are those of a block of cells, which is far too much for a small page.
    fn heights_in(&self, area: Area, side: f64) -> [f32; 2] {
        let ([across, down], [west, north], [east, south]) = (self.ground.cell_size(), area.min(), area.max());
        if side > 2.0 * across.min(down) {
            return self.ground.bounds_in(area).0;
        }
        let places =
            [[west, north], [east, north], [west, south], [east, south], [west + side / 2.0, north + side / 2.0]];
        let heights = places.map(|place| self.ground.height_at(place));
        [heights.into_iter().fold(f32::MAX, f32::min), heights.into_iter().fold(f32::MIN, f32::max)]
    }
}

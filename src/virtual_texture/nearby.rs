//! The pages that relief and cover read. They follow from distance alone, so the CPU knows them with no delay, and also
//! where no pixel wants that level or the ground is hidden.

use farfield_paging::{PageId, Request, TerrainLayout};
use farfield_world::{Area, Heightfield};
use glam::{DVec2, DVec3, DVec4, FloatExt};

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
        self.visit(self.layout.root(), None, &self.view.side_planes(), requests);
    }

    fn visit(&self, page: PageId, parent: Option<[f32; 4]>, planes: &[DVec4; 4], requests: &mut Vec<Request>) {
        let (corner, side) = (DVec2::from_array(self.layout.corner(page)), page.level.page_metres());
        let area = Area::new(corner.to_array(), (corner + side).to_array());
        let corners = self.corners_of(page, area, parent);
        let span = |heights: [f32; 4]| [f32::min, f32::max].map(|pick| heights.into_iter().fold(heights[0], pick));
        let [bottom, top] = corners.map_or_else(|| self.ground.bounds_in(area).0, span).map(f64::from);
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
            (0..4).for_each(|quadrant| self.visit(page.child(quadrant), corners, planes, requests));
        }
        if requests.len() == before {
            requests.push(Request { page, pixels: PIXELS, is_ahead: self.is_ahead });
        }
    }

    /// The heights at a page's corners, if it is so small that the heightfield's own bounds would be far too much. In a
    /// very small one the ground is as good as flat, so its parent's tell.
    fn corners_of(&self, page: PageId, area: Area, parent: Option<[f32; 4]>) -> Option<[f32; 4]> {
        let cells = page.level.page_metres() / self.ground.cell_size().into_iter().fold(f64::MAX, f64::min);
        let corner = |index: usize| match parent.filter(|_| cells <= 0.25) {
            Some(parent) => {
                let [across, down] = [(page.x & 1) as usize + (index & 1), (page.y & 1) as usize + (index >> 1)]
                    .map(|halves| halves as f32 / 2.0);
                parent[0].lerp(parent[1], across).lerp(parent[2].lerp(parent[3], across), down)
            }
            None => {
                self.ground.height_at([[area.min(), area.max()][index & 1][0], [area.min(), area.max()][index >> 1][1]])
            }
        };
        (cells <= 2.0).then(|| std::array::from_fn(corner))
    }
}

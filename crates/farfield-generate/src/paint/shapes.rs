//! The two ways to put a thing on a canvas: as a patch, or as a line.

use farfield_noise::split;
use glam::Vec2;

use super::{Canvas, Paint};

/// A cut across a stroke.
pub(crate) struct Section {
    pub(crate) half_width: f32,
    pub(crate) paint: Paint,
    /// The slope at the edges: positive for a rod, negative for a trough.
    pub(crate) camber: f32,
}

impl Canvas {
    /// Paints an ellipse whose first radius lies along `axis`. `shade` is given a point of the unit disc.
    #[inline]
    pub(crate) fn patch(
        &mut self,
        centre: Vec2,
        axis: Vec2,
        radii: Vec2,
        mut shade: impl FnMut(Vec2) -> Option<Paint>,
    ) {
        let (centre, radii) = (centre / self.pixel() - 0.5, radii / self.pixel());
        let reach = Vec2::new((axis * radii).length(), (axis.perp() * radii).length());
        let (along, across) = (axis / radii.x, axis.perp() / radii.y);
        let pixels = |centre: f32, reach: f32| split(centre - reach).0 + 1..split(centre + reach).0 + 1;
        for row in pixels(centre.y, reach.y) {
            for column in pixels(centre.x, reach.x) {
                let offset = Vec2::new(column as f32, row as f32) - centre;
                let local = Vec2::new(offset.dot(along), offset.dot(across));
                if local.length_squared() < 1.0
                    && let Some(paint) = shade(local)
                {
                    self.put(self.index(column, row), &paint);
                }
            }
        }
    }

    /// Paints a gently bent line, which `section` describes from 0 at its start to 1 at its end.
    ///
    /// `bend` is how far the middle lies to the side, as a share of the length.
    #[inline]
    pub(crate) fn stroke(&mut self, from: Vec2, to: Vec2, bend: f32, section: impl Fn(f32) -> Section) {
        let scale = 1.0 / self.pixel();
        // Step along the longer axis, here called x, and fill a short span across it.
        let upright = (to - from).y.abs() > (to - from).x.abs();
        let swap = |v: Vec2| if upright { Vec2::new(v.y, v.x) } else { v };
        let (start, run) = (swap(from * scale - 0.5), swap((to - from) * scale));
        let bulge = 4.0 * bend * run.length_squared() / run.x;
        for x in split(start.x.min(start.x + run.x)).0 + 1..split(start.x.max(start.x + run.x)).0 + 1 {
            let t = ((x as f32 - start.x) / run.x).clamp(0.0, 1.0);
            let middle = start.y + (run.y + bulge * (1.0 - t)) * t;
            let lean = (run.y + bulge * (1.0 - 2.0 * t)) / run.x;
            let stretch = (1.0 + lean * lean).sqrt();
            let Section { half_width, paint, camber } = section(t);
            let half = half_width * scale * stretch;
            let (sideways, per_pixel) = (swap(Vec2::new(-lean, 1.0)) * (camber / stretch), 1.0 / (half + 0.5));
            for y in split(middle - half + 0.5).0..split(middle + half + 0.5).0 + 1 {
                let index = if upright { self.index(y, x) } else { self.index(x, y) };
                if paint.height > self.heights[index] {
                    let offset = y as f32 - middle;
                    let slope = Some(paint.slope.unwrap_or_default() - sideways * (offset * per_pixel));
                    let coverage = (half + 0.5 - offset.abs()).min(2.0 * half);
                    self.put(index, &Paint { slope, ..paint }.covering(coverage));
                }
            }
        }
    }
}

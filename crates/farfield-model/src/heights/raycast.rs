use std::cell::Cell;

use glam::DVec3;

use super::Heightfield;
use super::bounds::BLOCK_CELLS;

/// Where a ray meets the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The point.
    pub position: [f64; 3],
    /// The ground's unit normal there.
    pub normal: [f32; 3],
    /// Metres from the ray's origin.
    pub distance: f64,
}

/// Steps through a smallest block; a graze shorter than a step can be missed.
const STEPS: u32 = 8 * BLOCK_CELLS;

struct Ray {
    origin: DVec3,
    direction: DVec3,
    /// Whether it has gone under the ground through a hole.
    is_below: Cell<bool>,
    ignores_holes: bool,
    /// Through a smallest block, and then the halvings of one.
    steps: [u32; 2],
}

impl Heightfield {
    /// The first point of a ray that is on or under the ground, within the world. `direction` may have any length.
    ///
    /// A ray that goes down a hole meets nothing until it has come up again.
    pub fn cast_ray(&self, origin: [f64; 3], direction: [f64; 3]) -> Option<Hit> {
        self.cast(origin, direction, false, [STEPS, 32])
    }

    /// The same, as if there were no holes. An editor aims its brushes with this.
    pub fn cast_ray_ignoring_holes(&self, origin: [f64; 3], direction: [f64; 3]) -> Option<Hit> {
        self.cast(origin, direction, true, [STEPS, 32])
    }

    /// The same to within a hundredth of a cell, and several times quicker. It can miss a graze as long as a cell.
    #[doc(hidden)]
    pub fn cast_rough_ray(&self, origin: [f64; 3], direction: [f64; 3]) -> Option<Hit> {
        self.cast(origin, direction, false, [BLOCK_CELLS, 8])
    }

    fn cast(&self, origin: [f64; 3], direction: [f64; 3], ignores_holes: bool, steps: [u32; 2]) -> Option<Hit> {
        let direction = DVec3::from_array(direction).try_normalize()?;
        let ray =
            Ray { origin: DVec3::from_array(origin), direction, is_below: Cell::new(false), ignores_holes, steps };
        if !ray.origin.is_finite() {
            return None;
        }
        let distance = self.first_hit(&ray, self.bounds.top_level(), [0, 0])?;
        let point = ray.origin + ray.direction * distance;
        Some(Hit { position: point.to_array(), normal: self.normal_at([point.x, point.z]), distance })
    }

    fn first_hit(&self, ray: &Ray, level: usize, at: [u32; 2]) -> Option<f64> {
        let [lowest, highest] = self.bounds.block(level, at)?.surface.map(f64::from);
        let corner =
            |offset: u32| self.to_world(self.grid.clamp(at.map(|c| f64::from(((c + offset) * BLOCK_CELLS) << level))));
        let (low, high) = (corner(0), corner(1));
        let bottom = if ray.is_below.get() { lowest - 0.01 } else { f64::NEG_INFINITY };
        let [enter, leave] =
            ray.span(DVec3::new(low[0], bottom, low[1]), DVec3::new(high[0], highest + 0.01, high[1]))?;
        if level == 0 {
            let floor = if ray.direction.y < 0.0 { (lowest - 0.01 - ray.origin.y) / ray.direction.y } else { leave };
            return self.march(ray, enter, leave.min(floor).max(enter));
        }
        let nearest = [u32::from(ray.direction.x < 0.0), u32::from(ray.direction.z < 0.0)];
        let child = |index: u32| [at[0] * 2 + ((index & 1) ^ nearest[0]), at[1] * 2 + ((index >> 1) ^ nearest[1])];
        (0..4).find_map(|index| self.first_hit(ray, level - 1, child(index)))
    }

    fn march(&self, ray: &Ray, enter: f64, leave: f64) -> Option<f64> {
        let is_under = |distance: f64| {
            let point = ray.origin + ray.direction * distance;
            point.y <= f64::from(self.height_at([point.x, point.z]))
        };
        let (step, mut was_under) = ((leave - enter) / f64::from(ray.steps[0]), ray.is_below.get());
        for mut under in (0..=ray.steps[0]).map(|index| enter + step * f64::from(index)) {
            let is_under_now = is_under(under);
            if std::mem::replace(&mut was_under, is_under_now) || !is_under_now {
                continue;
            }
            let mut above = (under - step).max(enter);
            for _ in 0..ray.steps[1] {
                let middle = (above + under) / 2.0;
                *(if is_under(middle) { &mut under } else { &mut above }) = middle;
            }
            let point = ray.origin + ray.direction * under;
            if ray.ignores_holes || !self.is_hole([point.x, point.z]) {
                return Some(under);
            }
            ray.is_below.set(true);
        }
        None
    }
}

impl Ray {
    /// The distances between which the ray is inside a box.
    fn span(&self, low: DVec3, high: DVec3) -> Option<[f64; 2]> {
        let [mut enter, mut leave] = [0.0, f64::INFINITY];
        for axis in 0..3 {
            let (origin, direction) = (self.origin[axis], self.direction[axis]);
            if direction != 0.0 {
                let (a, b) = ((low[axis] - origin) / direction, (high[axis] - origin) / direction);
                [enter, leave] = [a.min(b).max(enter), a.max(b).min(leave)];
            } else if origin < low[axis] || origin > high[axis] {
                return None;
            }
        }
        (enter <= leave).then_some([enter, leave])
    }
}

//! Voronoi cells that tile: the blocks of jointed rock and the plates of dried mud.

use farfield_noise::{Random, split};
use glam::Vec2;

pub(crate) struct Voronoi {
    counts: [i32; 2],
    /// With one more row and column on every side, repeated from the opposite side.
    sites: Vec<Site>,
}

#[derive(Clone, Copy)]
struct Site {
    position: Vec2,
    traits: [f32; 4],
}

/// The cell around a point. Lengths are in cells.
pub(crate) struct Cell {
    /// From the cell's site to the point.
    pub(crate) offset: Vec2,
    /// Zero on the cell's border, and growing inwards.
    pub(crate) inset: f32,
    /// Random numbers from -1 to 1 that belong to the cell.
    pub(crate) traits: [f32; 4],
}

impl Voronoi {
    /// So many columns and rows of cells over the unit square.
    pub(crate) fn new(counts: [i32; 2], seed: u64) -> Self {
        let site = |x: i32, y: i32| {
            let mut random = Random::of_cell(seed, x.rem_euclid(counts[0]), y.rem_euclid(counts[1]));
            let position = Vec2::new(x as f32, y as f32) + random.point();
            Site { position, traits: [(); 4].map(|()| random.between(-1.0, 1.0)) }
        };
        Self { counts, sites: (-1..=counts[1]).flat_map(|y| (-1..=counts[0]).map(move |x| site(x, y))).collect() }
    }

    #[inline(always)]
    pub(crate) fn at(&self, point: Vec2) -> Cell {
        let wrap = |value: f32, count: i32| split(value).1.min(0.999_99) * count as f32;
        let at = Vec2::new(wrap(point.x, self.counts[0]), wrap(point.y, self.counts[1]));
        let stride = self.counts[0] as usize + 2;
        let corner = at.y as i32 as usize * stride + at.x as i32 as usize;
        let (mut nearest, mut first, mut second) = (0, f32::MAX, f32::MAX);
        for row in [corner, corner + stride, corner + 2 * stride] {
            for (column, site) in self.sites[row..row + 3].iter().enumerate() {
                let distance = site.position.distance_squared(at);
                if distance < first {
                    (nearest, first, second) = (row + column, distance, first);
                } else if distance < second {
                    second = distance;
                }
            }
        }
        let site = self.sites[nearest];
        Cell { offset: at - site.position, inset: second.sqrt() - first.sqrt(), traits: site.traits }
    }
}

//! The cells of the world that a view sees cover in, and how many places each has. The work follows the number of
//! cells, and not that of plants.

use farfield_noise::unit_of as random;
use farfield_world::{Area, Cover, CoverKind, World};
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};

use super::interface::*;
use super::thinning::Thinning;
use crate::terrain::{GridKey, HeightGrid, Terrain};
use crate::view::{View, Viewpoint, box_is_inside};

const CELL: f64 = COVER_CELL_METRES as f64;
/// The list of plants then fits the least buffer, and their workgroups the least dispatch, that a device may allow.
const MOST_PLACES: u32 = 4_000_000;
/// The last quarter of the kept plants are still growing, so a third more are kept than were asked for.
const GROWING: f64 = 4.0 / 3.0;

/// What `cover/place.comp` is given for one view.
#[derive(Default)]
pub(super) struct Jobs {
    pub(super) covers: [CoverData; MAX_COVERS as usize],
    /// Cover by cover, and front to back.
    pub(super) jobs: Vec<CoverJob>,
    pub(super) heights: Vec<HeightGrid>,
    pub(super) places: u32,
}

struct Seen {
    cell: IVec2,
    distance: f64,
    heights: i32,
}

impl Jobs {
    /// `radii` are those of the covers' meshes, and `amount` is the setting of that name.
    pub(super) fn select(&mut self, terrain: &Terrain, radii: &[f32], amount: f64, view: &View) {
        let (world, features) = (&terrain.world, &terrain.features);
        let (focal, covers) = (view.viewpoint().focal, world.cover());
        let thinnings: Vec<Thinning> = covers.iter().map(|cover| Thinning::of(cover, amount, focal)).collect();
        let reach = thinnings.iter().map(|thinning| thinning.reach).fold(0.0, f64::max);
        let size = covers.iter().zip(radii).map(|(cover, radius)| cover.height() * radius).fold(0.0, f32::max);
        self.heights.clear();
        let seen = self.cells_in_view(terrain, view, reach, [size, size + features.relief_bound()]);

        self.jobs.clear();
        self.places = 0;
        for (index, (cover, thinning)) in covers.iter().zip(thinnings).enumerate() {
            let mut data = describe(world, cover, thinning, focal);
            (data.first_plant, data.radius) = (self.places, radii[index]);
            data.cover_slot = features.cover_slots[data.material as usize].into();
            // Removing or adding another cover must not move these plants.
            let alike = covers[..index]
                .iter()
                .filter(|other| other.material() == cover.material() && kind_of(other) == data.kind);
            let seed = cover.material().bytes().fold(4 * alike.count() as u32 + data.kind as u32, |seed, byte| {
                seed.wrapping_mul(131) ^ u32::from(byte)
            });
            for &Seen { cell, distance, heights } in seen.iter().take_while(|seen| seen.distance < thinning.reach) {
                let kept = f64::from(data.kept) * (thinning.full_distance / distance).powi(2).min(1.0);
                let places =
                    ((f64::from(data.plants_a_cell) * kept.min(1.0)).ceil() as u32).min(MOST_PLACES - self.places);
                let corner = (cell.as_dvec2() * CELL - view.eye.xz()).as_vec2().to_array();
                let seed = random([cell.x as u32, cell.y as u32, seed]).to_bits().wrapping_mul(0x9e37_79b1);
                let job = CoverJob { corner, first: self.places, cover: index as i32, heights, seed, totals: [0; 2] };
                self.jobs.extend((places > 0).then_some(job));
                self.places += places;
            }
            self.covers[index] = CoverData { last_plant: self.places.max(1) - 1, ..data };
        }
        let totals = [self.jobs.len() as u32, self.places];
        self.jobs.iter_mut().take(1).for_each(|first| first.totals = totals);
    }

    /// The nearest first. Plants reach past a cell's ground by `margin`, sideways and upwards.
    fn cells_in_view(&mut self, terrain: &Terrain, view: &View, reach: f64, margin: [f32; 2]) -> Vec<Seen> {
        let (ground, mut cache) = (terrain.world.heights(), terrain.geometry.heights.borrow_mut());
        let (Viewpoint { eye: viewpoint, .. }, planes) = (view.viewpoint(), view.side_planes());
        let margin = DVec3::new(margin[0].into(), margin[1].into(), margin[0].into());
        let distance_if_seen = |cell: IVec2, [bottom, top]: [f32; 2]| {
            let corner = cell.as_dvec2() * CELL;
            let [low, high] = [(corner, bottom), (corner + CELL, top)].map(|(at, y)| DVec3::new(at.x, y.into(), at.y));
            let distance = viewpoint.distance(viewpoint.clamp(low, high));
            (distance < reach && box_is_inside(&planes, low - margin - view.eye, high + margin - view.eye))
                .then_some(distance)
        };
        let half = DVec2::from_array(ground.world_size()) / 2.0;
        let [first, last] =
            [-reach, reach].map(|side| ((viewpoint.xz() + side).clamp(-half, half) / CELL).floor().as_ivec2());
        let around = ground.bounds_in(Area::around(viewpoint.xz().to_array(), reach + CELL)).0;
        let (mut seen, quads) = (Vec::new(), f64::from(CELL_VERTICES - 1));
        for cell in (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| IVec2::new(x, z))) {
            if distance_if_seen(cell, around).is_none() {
                continue;
            }
            let corner = |vertex: [i32; 2]| (cell.as_dvec2() + IVec2::from_array(vertex).as_dvec2() / quads) * CELL;
            let area = Area::new(corner([0; 2]).into(), corner([CELL_VERTICES - 1; 2]).into());
            let grid = cache.get(GridKey::Cell(cell.into()), area, |vertex| ground.height_at(corner(vertex).into()));
            if let Some(distance) = distance_if_seen(cell, grid.bounds) {
                seen.push(Seen { cell, distance, heights: self.heights.len() as i32 });
                self.heights.push(grid.heights);
            }
        }
        seen.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        seen
    }
}

pub(super) fn kind_of(cover: &Cover) -> i32 {
    match cover.kind() {
        CoverKind::Grass => COVER_GRASS,
        CoverKind::Flowers => COVER_FLOWERS,
        CoverKind::Mesh(_) => COVER_MESH,
        _ => COVER_STONES,
    }
}

fn describe(world: &World, cover: &Cover, thinning: Thinning, focal: f64) -> CoverData {
    let (kind, height) = (kind_of(cover), cover.height());
    // Fewer blades are wider, to hide as much of the ground. A plant keeps its finer mesh while it is so many pixels high.
    let (width, detail_pixels) = match kind {
        COVER_GRASS => (0.0072 * height.sqrt() / thinning.kept.sqrt() as f32, 22.0 / thinning.kept.sqrt()),
        COVER_FLOWERS => (0.03 * height.sqrt(), 45.0),
        _ => (height, 9.0 / thinning.kept.sqrt()),
    };
    CoverData {
        kind,
        material: world.materials().iter().position(|material| material.name() == cover.material()).unwrap_or(0) as i32,
        height,
        width,
        sway: cover.sway(),
        plants_a_cell: cover.density() * COVER_CELL_METRES.powi(2),
        kept: (thinning.kept * GROWING) as f32,
        full_distance: thinning.full_distance as f32,
        reach: thinning.reach as f32,
        detail_distance: (f64::from(height) * focal / detail_pixels).min(3.0 * thinning.full_distance) as f32,
        ..CoverData::default()
    }
}

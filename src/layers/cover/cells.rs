//! The cells of the world that a view sees cover in, and how many places each has. The work follows the number of
//! cells, and not that of plants.

use farfield_world::{Area, Cover, CoverKind, Heightfield, World};
use glam::{DVec2, DVec3, IVec2, Vec3Swizzles};
use rustc_hash::FxHashMap;

use crate::dressing::{Dressing, Thinning};
use crate::layout::*;
use crate::terrain::noise::random;
use crate::view::{View, Viewpoint, box_is_inside};

const CELL: f64 = COVER_CELL_METRES as f64;
/// The list of plants then fits the least buffer, and their workgroups the least dispatch, that a device may allow.
const MOST_PLACES: u32 = 4_000_000;
/// The last quarter of the kept plants are still growing, so a third more are kept than were asked for.
const GROWING: f64 = 4.0 / 3.0;

type CellHeights = [f32; (PATCH_VERTICES * PATCH_VERTICES) as usize];

/// The heights of the cells that were lately in view.
#[derive(Default)]
pub(super) struct Cells(FxHashMap<IVec2, (CellHeights, [f32; 2])>);

/// What `cover/place.comp` is given for one view.
#[derive(Default)]
pub(super) struct Jobs {
    pub(super) covers: [CoverData; MAX_COVERS as usize],
    /// Cover by cover, and front to back.
    pub(super) jobs: Vec<CoverJob>,
    pub(super) heights: Vec<CellHeights>,
    pub(super) places: u32,
}

struct Seen {
    cell: IVec2,
    distance: f64,
    heights: i32,
}

impl Cells {
    pub(super) fn forget(&mut self) {
        self.0.clear();
    }

    /// `radii` are those of the covers' meshes.
    pub(super) fn select(&mut self, world: &World, dressing: &Dressing, radii: &[f32], view: &View, jobs: &mut Jobs) {
        const MOST_KEPT: usize = 1 << 14;
        if self.0.len() > MOST_KEPT {
            self.forget();
        }
        let (focal, covers) = (view.viewpoint().focal, world.cover());
        let thinnings: Vec<Thinning> = covers.iter().map(|cover| dressing.thinning(cover, focal)).collect();
        let reach = thinnings.iter().map(|thinning| thinning.reach).fold(0.0, f64::max);
        let size = covers.iter().zip(radii).map(|(cover, radius)| cover.height() * radius).fold(0.0, f32::max);
        jobs.heights.clear();
        let seen =
            self.in_view(world.heights(), view, reach, [size, size + dressing.relief_bound()], &mut jobs.heights);

        jobs.jobs.clear();
        jobs.places = 0;
        for (index, (cover, thinning)) in covers.iter().zip(thinnings).enumerate() {
            let mut data = describe(world, cover, thinning, focal);
            (data.first_plant, data.radius) = (jobs.places, radii[index]);
            data.soil = dressing.soils[data.material as usize].into();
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
                    ((f64::from(data.plants_a_cell) * kept.min(1.0)).ceil() as u32).min(MOST_PLACES - jobs.places);
                let corner = (cell.as_dvec2() * CELL - view.eye.xz()).as_vec2().to_array();
                let seed = random([cell.x as u32, cell.y as u32, seed]).to_bits().wrapping_mul(0x9e37_79b1);
                let job = CoverJob { corner, first: jobs.places, cover: index as i32, heights, seed, totals: [0; 2] };
                jobs.jobs.extend((places > 0).then_some(job));
                jobs.places += places;
            }
            jobs.covers[index] = CoverData { last_plant: jobs.places.max(1) - 1, ..data };
        }
        let totals = [jobs.jobs.len() as u32, jobs.places];
        jobs.jobs.iter_mut().take(1).for_each(|first| first.totals = totals);
    }

    /// The nearest first. Plants reach past a cell's ground by `margin`, sideways and upwards.
    fn in_view(
        &mut self,
        ground: &Heightfield,
        view: &View,
        reach: f64,
        margin: [f32; 2],
        all_heights: &mut Vec<CellHeights>,
    ) -> Vec<Seen> {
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
        let mut seen = Vec::new();
        for cell in (first.y..=last.y).flat_map(|z| (first.x..=last.x).map(move |x| IVec2::new(x, z))) {
            if distance_if_seen(cell, around).is_none() {
                continue;
            }
            let (heights, bounds) = self.0.entry(cell).or_insert_with(|| measure(ground, cell));
            if let Some(distance) = distance_if_seen(cell, *bounds) {
                seen.push(Seen { cell, distance, heights: all_heights.len() as i32 });
                all_heights.push(*heights);
            }
        }
        seen.sort_by(|a, b| a.distance.total_cmp(&b.distance));
        seen
    }
}

fn measure(ground: &Heightfield, cell: IVec2) -> (CellHeights, [f32; 2]) {
    let heights: CellHeights = std::array::from_fn(|index| {
        let vertex = IVec2::new(index as i32 % PATCH_VERTICES, index as i32 / PATCH_VERTICES).as_dvec2();
        ground.height_at(((cell.as_dvec2() + vertex / f64::from(PATCH_VERTICES - 1)) * CELL).to_array())
    });
    (heights, heights.iter().fold([f32::MAX, f32::MIN], |[low, high], &height| [low.min(height), high.max(height)]))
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

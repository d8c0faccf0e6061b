//! The cells of the world that a view sees cover in, and how many places each has. The work follows the number of
//! cells, and not that of plants.

use farfield_noise::unit_of as random;
use farfield_world::{Area, Cover, CoverKind, World};
use glam::{DVec2, DVec3, DVec4, IVec2, Vec3Swizzles};

use super::interface::*;
use super::thinning::Thinning;
use crate::error::Result;
use crate::gpu::Recording;
use crate::terrain::{HeightTiles, TILE_QUADS, Terrain, TileId};
use crate::view::{View, box_is_inside};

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
    pub(super) totals: PlaceTotals,
    /// The places of each cover.
    pub(super) places_of: [u32; MAX_COVERS as usize],
    /// The height tiles that they read.
    tiles: Vec<TileId>,
    seen: Vec<Seen>,
}

#[derive(Clone, Copy)]
struct Seen {
    cell: IVec2,
    distance: f32,
    job: CoverJob,
}

/// Where a view may see plants.
struct Sight {
    viewpoint: DVec3,
    eye: DVec3,
    planes: [DVec4; 4],
    reach: f64,
    /// Plants reach this far past their ground.
    margin: DVec3,
}

impl Sight {
    fn distance_if_seen(&self, [low, high]: [DVec2; 2], [bottom, top]: [f32; 2]) -> Option<f64> {
        let [low, high] = [(low, bottom), (high, top)].map(|(at, y)| DVec3::new(at.x, y.into(), at.y));
        let distance = self.viewpoint.distance(self.viewpoint.clamp(low, high));
        (distance < self.reach
            && box_is_inside(&self.planes, low - self.margin - self.eye, high + self.margin - self.eye))
        .then_some(distance)
    }
}

/// The cells whose north-west corner lies in one height tile. They reach into three more at most.
struct Block {
    tile: TileId,
    cells: [IVec2; 2],
    /// The tile that the last cell ends in.
    last_tile: IVec2,
}

impl Block {
    fn tiles(&self) -> [TileId; 4] {
        [[0, 0], [1, 0], [0, 1], [1, 1]]
            .map(|by| TileId { at: (self.tile.at + IVec2::from(by)).min(self.last_tile), ..self.tile })
    }
}

impl Jobs {
    pub(super) fn places(&self) -> u32 {
        self.places_of.iter().sum()
    }

    /// `radii` are those of the covers' meshes, and `amount` is the setting of that name.
    pub(super) fn select(
        &mut self,
        recording: &mut Recording<'_>,
        terrain: &Terrain,
        radii: &[f32],
        amount: f64,
        view: &View,
    ) -> Result<()> {
        let (world, features) = (&terrain.world, &terrain.features);
        let (focal, texel, covers) = (view.viewpoint().focal, view.shadow_texel(), world.cover());
        let thinnings: Vec<Thinning> =
            covers.iter().map(|cover| Thinning::of(cover, amount, focal).in_texels(cover, texel, focal)).collect();
        let size =
            f64::from(covers.iter().zip(radii).map(|(cover, radius)| cover.height() * radius).fold(0.0, f32::max));
        let sight = Sight {
            viewpoint: view.viewpoint().eye,
            eye: view.eye,
            planes: view.side_planes(),
            reach: thinnings.iter().map(|thinning| thinning.reach).fold(0.0, f64::max),
            margin: DVec3::new(size, size + f64::from(features.relief_bound()), size),
        };
        let blocks = blocks_in_view(terrain, &sight);
        self.tiles.clear();
        self.tiles.extend(blocks.iter().flat_map(Block::tiles));
        self.keep_heights(recording, terrain)?;
        let heights = terrain.heights.borrow();
        self.seen.clear();
        blocks.iter().for_each(|block| self.add_cells(&heights, block, &sight));
        // A distance is never negative, so its bits sort as it does.
        self.seen.sort_unstable_by_key(|seen| seen.distance.to_bits());

        self.jobs.clear();
        self.places_of.fill(0);
        let mut all = 0;
        for (index, (cover, thinning)) in covers.iter().zip(thinnings).enumerate() {
            let mut data = describe(world, cover, thinning, focal);
            (data.first_plant, data.radius) = (all, radii[index]);
            data.cover_slot = features.cover_slots[data.material as usize].into();
            data.least_distances = [thinning.least_distance, 2.0 * texel * focal].map(|metres| metres as f32);
            // Removing or adding another cover must not move these plants.
            let alike = covers[..index]
                .iter()
                .filter(|other| other.material() == cover.material() && kind_of(other) == data.kind);
            let seed = cover.material().bytes().fold(4 * alike.count() as u32 + data.kind as u32, |seed, byte| {
                seed.wrapping_mul(131) ^ u32::from(byte)
            });
            for &Seen { cell, distance, job } in self.seen.iter().take_while(|seen| seen.distance < data.reach) {
                let kept = data.kept * (data.full_distance / distance.max(data.least_distances[0])).powi(2).min(1.0);
                let places = ((data.plants_a_cell * kept.min(1.0)) as u32 + 1).min(MOST_PLACES - all);
                let seed = random([cell.x as u32, cell.y as u32, seed]).to_bits().wrapping_mul(0x9e37_79b1);
                self.jobs.extend((places > 0).then_some(CoverJob { first: all, seed, ..job }));
                all += places;
            }
            self.places_of[index] = all - data.first_plant;
            self.covers[index] = CoverData { last_plant: all.max(1) - 1, ..data };
        }
        let lattice = &heights.recipe.lattice;
        let quads_a_metre = (lattice.step * f64::from(1 << lattice.standing_level())).recip().as_vec2().into();
        self.totals = PlaceTotals { jobs: self.jobs.len() as i32, quads_a_metre, most_relief: features.relief_bound() };
        Ok(())
    }

    /// Every frame that runs the jobs must, or their tiles could be evicted.
    pub(super) fn keep_heights(&self, recording: &mut Recording<'_>, terrain: &Terrain) -> Result<()> {
        terrain.heights.borrow_mut().fetch(recording, &terrain.world, &terrain.features, self.tiles.iter().copied())
    }

    fn add_cells(&mut self, heights: &HeightTiles, block: &Block, sight: &Sight) {
        let (lattice, level, tiles) =
            (&heights.recipe.lattice, block.tile.level, block.tiles().map(|id| heights.get(id)));
        let slots = [0, 2].map(|west| tiles[west].0.0 | tiles[west + 1].0.0 << 16);
        let (origin, last) = (block.tile.at * TILE_QUADS, ((lattice.last - 1) >> level) - block.tile.at * TILE_QUADS);
        let in_tile = |position: DVec2| lattice.point_at(position) / f64::from(1 << level) - origin.as_dvec2();
        let [first_cell, last_cell] = block.cells;
        for cell in
            (first_cell.y..=last_cell.y).flat_map(|z| (first_cell.x..=last_cell.x).map(move |x| IVec2::new(x, z)))
        {
            let corners = [cell, cell + 1].map(|corner| corner.as_dvec2() * CELL);
            let quads @ [_, end] = corners.map(|corner| in_tile(corner).as_ivec2().min(last));
            let mut bounds = tiles[0].1.bounds_in(quads);
            for (index, by) in [[1, 0], [0, 1], [1, 1]].map(|by| IVec2::from(by) * TILE_QUADS).into_iter().enumerate() {
                if end.cmpge(by).all() {
                    let more = tiles[index + 1].1.bounds_in(quads.map(|quad| quad - by));
                    bounds = [bounds[0].min(more[0]), bounds[1].max(more[1])];
                }
            }
            if let Some(distance) = sight.distance_if_seen(corners, bounds) {
                let [corner, in_tile] =
                    [corners[0] - sight.eye.xz(), in_tile(corners[0])].map(|at| at.as_vec2().into());
                let job = CoverJob { corner, in_tile, tiles: slots, first: 0, seed: 0 };
                self.seen.push(Seen { cell, distance: distance as f32, job });
            }
        }
    }
}

fn blocks_in_view(terrain: &Terrain, sight: &Sight) -> Vec<Block> {
    let (ground, lattice) = (terrain.world.heights(), terrain.heights.borrow().recipe.lattice);
    let (level, half) = (lattice.standing_level(), DVec2::from_array(ground.world_size()) / 2.0);
    let side = f64::from(TILE_QUADS << level);
    let tile_at = |position: DVec2| {
        (lattice.point_at(position) / side).as_ivec2().clamp(IVec2::ZERO, ((lattice.last - 1) >> level) / TILE_QUADS)
    };
    let [first, last] = [-sight.reach, sight.reach]
        .map(|way| ((sight.viewpoint.xz() + way).clamp(-half, half) / CELL).floor().as_ivec2());
    // Along each axis, the runs of cells that start in one tile.
    let [columns, rows] = [0, 1].map(|axis| {
        let cells: Vec<_> = (first[axis]..=last[axis])
            .map(|cell| (cell, tile_at(DVec2::splat(f64::from(cell) * CELL))[axis]))
            .collect();
        cells.chunk_by(|a, b| a.1 == b.1).map(|run| (run[0].1, [run[0].0, run[run.len() - 1].0])).collect::<Vec<_>>()
    });
    let block = |(column, across): (i32, [i32; 2]), (row, down): (i32, [i32; 2])| {
        let cells = [0, 1].map(|end| IVec2::new(across[end], down[end]));
        let corners @ [low, high] = [cells[0], cells[1] + 1].map(|corner| corner.as_dvec2() * CELL);
        sight.distance_if_seen(corners, ground.bounds_in(Area::new(low.into(), high.into())).0)?;
        // A cell that ends on a tile's border reads nothing past it.
        let last_tile = tile_at(high - 1e-6).max(IVec2::new(column, row));
        Some(Block { tile: TileId { level, at: IVec2::new(column, row) }, cells, last_tile })
    };
    rows.iter().flat_map(|&row| columns.iter().filter_map(move |&column| block(column, row))).collect()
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

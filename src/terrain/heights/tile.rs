//! One height tile: the heights of 8 x 8 patches at one level, and what choosing and drawing each patch needs to know.

use std::ops::Range;

use farfield_world::internal::{Stamp, StampKey};
use farfield_world::{Area, Heightfield, World};
use glam::{DVec2, IVec2};

use super::horizon::{Horizon, mirrored};
use super::lattice::Lattice;
use crate::shader_interface::{FEATURE_HORIZON, FEATURE_RELIEF, FEATURE_RIVERS};
use crate::terrain::features::{Features, PILED_STAMPS};
use crate::terrain::interface::*;

const SIDE: usize = TILE_PATCHES as usize;
const PITCH: usize = TILE_VERTICES as usize;
const QUADS: usize = PATCH_QUADS as usize;

/// A square of `TILE_QUADS` quads of one level, by its column and row.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct TileId {
    pub(crate) level: u32,
    pub(crate) at: IVec2,
}

impl TileId {
    /// The lattice point of a vertex.
    pub(crate) fn point(self, vertex: IVec2) -> IVec2 {
        (self.at * TILE_QUADS + vertex) << self.level
    }
}

/// Some of a tile's patches, a bit each, row by row.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Patches(u64);

impl Patches {
    pub(super) const NONE: Self = Self(0);
    pub(super) const ALL: Self = Self(!0);

    /// Those whose column and row both pass, given the axis and the index.
    fn crossing(passes: impl Fn(usize, i32) -> bool) -> Self {
        let columns: u64 = (0..TILE_PATCHES).map(|column| u64::from(passes(0, column)) << column).sum();
        Self(
            (0..TILE_PATCHES)
                .filter(|&row| columns != 0 && passes(1, row))
                .map(|row| columns << (row * TILE_PATCHES))
                .sum(),
        )
    }

    pub(super) fn add(&mut self, more: Self) {
        self.0 |= more.0;
    }

    fn has(self, patch: usize) -> bool {
        self.0 >> patch & 1 != 0
    }

    fn iter(self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.0), |left| Some(left & left.wrapping_sub(1)))
            .take_while(|&left| left != 0)
            .map(|left| left.trailing_zeros() as usize)
    }

    /// The columns and the rows that hold them all.
    fn span(self) -> [Range<usize>; 2] {
        let columns = self.0.to_le_bytes().into_iter().fold(0, |all, row| all | row);
        [
            columns.trailing_zeros() as usize..SIDE - columns.leading_zeros() as usize,
            self.0.trailing_zeros() as usize / SIDE..SIDE - self.0.leading_zeros() as usize / SIDE,
        ]
    }
}

/// A tile's vertices where some of its columns cross some of its rows, a bit each.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Vertices([u128; 2]);

impl Vertices {
    pub(super) const NONE: Self = Self([0; 2]);
    pub(super) const ALL: Self = Self([!0; 2]);

    pub(super) fn add(&mut self, more: Self) {
        self.0 = [0, 1].map(|axis| self.0[axis] | more.0[axis]);
    }

    fn has(self, vertex: IVec2) -> bool {
        self.0[0] >> vertex.x & self.0[1] >> vertex.y & 1 != 0
    }

    fn patches(self) -> Patches {
        Patches::crossing(|axis, index| self.0[axis] >> (index * PATCH_QUADS) & ((1 << PATCH_VERTICES) - 1) != 0)
    }
}

fn first_vertex(patch: usize) -> IVec2 {
    IVec2::new((patch % SIDE) as i32, (patch / SIDE) as i32) * PATCH_QUADS
}

/// All that heights are made from, but for the world's own. A vertex has the very same height in every tile that has it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Recipe {
    pub(crate) lattice: Lattice,
    pub(crate) horizon: Option<Horizon>,
}

impl Recipe {
    pub(super) fn new(ground: &Heightfield, features: &Features) -> Self {
        let horizon = || Horizon::new(ground, features.horizon_reach, features.sea_level);
        Self {
            lattice: Lattice::new(ground, features.has(FEATURE_RELIEF)),
            horizon: features.has(FEATURE_HORIZON).then(horizon),
        }
    }

    /// Vertices past this one are drawn at it.
    pub(crate) fn last_point(&self) -> IVec2 {
        if self.horizon.is_some() { IVec2::MAX } else { self.lattice.last }
    }

    /// X and Z of two corners of a square of `quads` from a vertex.
    pub(crate) fn corners(&self, id: TileId, vertex: IVec2, quads: i32) -> [DVec2; 2] {
        [vertex, vertex + quads].map(|vertex| self.lattice.position(id.point(vertex).min(self.last_point())))
    }

    /// Whether there is ground between two corners, along one axis.
    pub(crate) fn has_ground(&self, [low, high]: [DVec2; 2], axis: usize) -> bool {
        let end = self.lattice.position(self.lattice.last)[axis] + self.horizon.map_or(0.0, |horizon| horizon.reach);
        low[axis] < high[axis] && low[axis] <= end && high[axis] >= -end
    }

    /// Whether any of such a square lies past the world's edge.
    pub(crate) fn is_outside(&self, id: TileId, vertex: IVec2, quads: i32) -> bool {
        self.horizon.is_some()
            && ![vertex, vertex + quads].iter().all(|&vertex| self.lattice.contains(id.point(vertex)))
    }

    fn patches_with_ground(&self, id: TileId) -> Patches {
        Patches::crossing(|axis, index| {
            self.has_ground(self.corners(id, IVec2::splat(index * PATCH_QUADS), PATCH_QUADS), axis)
        })
    }

    pub(super) fn patches_touching(&self, id: TileId, area: Area) -> Patches {
        let in_patches = |corner: [f64; 2]| {
            self.lattice.point_at(corner.into()) / f64::from(PATCH_QUADS << id.level)
                - (id.at * TILE_PATCHES).as_dvec2()
        };
        let [low, high] = [area.min(), area.max()].map(in_patches);
        Patches::crossing(|axis, index| f64::from(index) <= high[axis] && f64::from(index + 1) >= low[axis])
    }

    /// The vertices whose height comes from within `area`, which a coarse tile's may all miss.
    pub(super) fn vertices_reading(&self, id: TileId, area: Area) -> Vertices {
        let (half, is_outside) =
            (self.lattice.position(self.lattice.last), self.is_outside(id, IVec2::ZERO, TILE_QUADS));
        let has_sea = self.horizon.is_some_and(|horizon| horizon.sea_level.is_some());
        // How much sea there is far out depends on the world's whole edge.
        if is_outside && has_sea && (half.cmple(area.max().into()).any() || (-half).cmpge(area.min().into()).any()) {
            return Vertices::ALL;
        }
        let [low, high] = self.corners(id, IVec2::ZERO, TILE_QUADS);
        if !is_outside && !area.touches(&Area::new(low.into(), high.into())) {
            return Vertices::NONE;
        }
        let reads = |axis: usize, vertex: i32| {
            let position = self.lattice.position(id.point(IVec2::splat(vertex)).min(self.last_point()));
            (area.min()[axis]..=area.max()[axis]).contains(&mirrored(position, 2.0 * half)[axis])
        };
        let along = |axis: usize| (0..TILE_VERTICES).map(|vertex| u128::from(reads(axis, vertex)) << vertex).sum();
        Some([along(0), along(1)]).filter(|bits| !bits.contains(&0)).map_or(Vertices::NONE, Vertices)
    }
}

pub(crate) struct Tile {
    /// As the GPU has them: these, and then the heights.
    pub(super) patches: [TilePatch; SIDE * SIDE],
    pub(super) heights: [f32; PITCH * PITCH],
    pub(super) stale_heights: Vertices,
    /// Those whose stamps and holes are to be looked for again.
    pub(super) stale_traits: Patches,
    /// Of all its patches: the flags of any, and the lowest that relief may take one.
    pub(crate) flags: u32,
    pub(crate) lowest: f32,
}

impl Tile {
    pub(super) fn new() -> Box<Self> {
        let (patches, heights) = ([TilePatch::default(); _], [0.0; _]);
        Box::new(Self {
            patches,
            heights,
            stale_heights: Vertices::ALL,
            stale_traits: Patches::ALL,
            flags: 0,
            lowest: 0.0,
        })
    }

    /// Heights that the ground stays between, over the quads from one vertex to another. They may be any tile's vertices.
    pub(crate) fn bounds_in(&self, [first, last]: [IVec2; 2]) -> [f32; 2] {
        let [first, last] =
            [first, last].map(|vertex| vertex.clamp(IVec2::ZERO, IVec2::splat(TILE_QUADS - 1)) / PATCH_QUADS);
        let mut bounds = [f32::MAX, f32::MIN];
        for row in first.y..=last.y {
            for patch in &self.patches[(row * TILE_PATCHES) as usize..][first.x as usize..=last.x as usize] {
                bounds = [bounds[0].min(patch.bounds[0]), bounds[1].max(patch.bounds[1])];
            }
        }
        bounds
    }

    /// Brings the heights up to date. Any thread can.
    pub(super) fn fill(&mut self, id: TileId, recipe: &Recipe, ground: &Heightfield) {
        let (lattice, edited) = (&recipe.lattice, std::mem::replace(&mut self.stale_heights, Vertices::NONE));
        let stale = Patches(edited.patches().0 & recipe.patches_with_ground(id).0);
        if stale == Patches::NONE {
            return;
        }
        let _span = tracing::debug_span!("fill height tile", level = id.level).entered();
        let vertices = stale.span().map(|patches| patches.start * QUADS..patches.end * QUADS + 1);
        let along = |axis: usize| -> Vec<f64> {
            vertices[axis]
                .clone()
                .map(|vertex| lattice.in_samples(id.point(IVec2::splat(vertex as i32)))[axis])
                .collect()
        };
        let first = vertices[1].start * PITCH + vertices[0].start;
        match recipe.horizon.filter(|_| recipe.is_outside(id, IVec2::ZERO, TILE_QUADS)) {
            None => ground.resample(&along(0), &along(1), &mut self.heights[first..], PITCH),
            Some(horizon) => self.fill_with_horizon(id, lattice, horizon, ground, (stale, edited)),
        }
        for patch in stale.iter() {
            let first = first_vertex(patch).as_usizevec2();
            let (mut low, mut high) = ([f32::MAX; QUADS + 1], [f32::MIN; QUADS + 1]);
            for row in self.heights[first.y * PITCH + first.x..].chunks(PITCH).take(QUADS + 1) {
                for ((low, high), &height) in low.iter_mut().zip(&mut high).zip(&row[..=QUADS]) {
                    // Unlike `min` and `max`, these are one instruction for four heights.
                    (*low, *high) =
                        (if height < *low { height } else { *low }, if height > *high { height } else { *high });
                }
            }
            self.patches[patch].bounds =
                [low.into_iter().fold(f32::MAX, f32::min), high.into_iter().fold(f32::MIN, f32::max)];
        }
    }

    /// The horizon is slow to work out, and an edit shows in each of its copies of the world, so only `edited` ones are.
    fn fill_with_horizon(
        &mut self,
        id: TileId,
        lattice: &Lattice,
        horizon: Horizon,
        ground: &Heightfield,
        (stale, edited): (Patches, Vertices),
    ) {
        const ROW: usize = QUADS + 1;
        for patch in stale.iter() {
            let (first, mut inside) = (first_vertex(patch), [0.0; ROW * ROW]);
            if id.point(first).cmple(lattice.last).all() && id.point(first + PATCH_QUADS).cmpge(IVec2::ZERO).all() {
                let along = |axis: usize| -> [f64; ROW] {
                    std::array::from_fn(|vertex| lattice.in_samples(id.point(first + vertex as i32))[axis])
                };
                ground.resample(&along(0), &along(1), &mut inside, ROW);
            }
            // The patches before it have done its first column and its first row.
            let is_done = [patch % SIDE > 0 && stale.has(patch - 1), patch >= SIDE && stale.has(patch - SIDE)];
            for index in (0..ROW * ROW).filter(|index| !(is_done[0] && index % ROW == 0 || is_done[1] && *index < ROW))
            {
                let vertex = first + IVec2::new((index % ROW) as i32, (index / ROW) as i32);
                if edited.has(vertex) {
                    let point = id.point(vertex);
                    self.heights[vertex.y as usize * PITCH + vertex.x as usize] = if lattice.contains(point) {
                        inside[index]
                    } else {
                        horizon.height(ground, lattice.position(point))
                    };
                }
            }
        }
    }

    /// Brings all else up to date, after the heights.
    pub(super) fn find_traits(
        &mut self,
        id: TileId,
        recipe: &Recipe,
        world: &World,
        features: &Features,
        found: &mut Vec<StampKey>,
    ) {
        let stale = std::mem::replace(&mut self.stale_traits, Patches::NONE);
        if stale != Patches::NONE {
            let [columns, rows] = stale.span();
            let corner = |column: usize, row: usize| {
                recipe.corners(id, IVec2::new(column as i32, row as i32) * PATCH_QUADS, 0)[0].into()
            };
            let area = Area::new(corner(columns.start, rows.start), corner(columns.end, rows.end));
            let (has_rivers, is_small) = (features.has(FEATURE_RIVERS), id.level == recipe.lattice.sample_level);
            let (mut highest, mut rivers) = ([[0.0f32; PILED_STAMPS]; SIDE * SIDE], Patches::NONE);
            world
                .river_pieces_in(area)
                .take_while(|_| has_rivers)
                .for_each(|piece| rivers.add(recipe.patches_touching(id, piece)));
            // Only a small patch is worth a search of its stamps.
            found.clear();
            if is_small && features.stamp_relief > 0.0 {
                world.find_stamps(area, 0.0, found);
            }
            for &key in found.iter() {
                let (relief, area) = match world.stamp(key) {
                    Stamp::Decal(decal) if decal.relief() == 0.0 => continue,
                    Stamp::Decal(decal) => (decal.relief().abs(), decal.area()),
                    Stamp::Road(road, piece) => {
                        (road.relief().abs() + 1.5 * road.water_depth(), piece.area(road.reach()))
                    }
                };
                for patch in recipe.patches_touching(id, area).iter() {
                    highest[patch]
                        .iter_mut()
                        .fold(relief, |relief, kept| std::mem::replace(kept, kept.max(relief)).min(relief));
                }
            }
            let (present, has_holes) = (recipe.patches_with_ground(id), world.heights().may_have_holes_in(area));
            for patch in stale.iter() {
                let first = first_vertex(patch);
                let is_outside = recipe.is_outside(id, first, PATCH_QUADS);
                let is_holed = has_holes && {
                    let [low, high] = recipe.corners(id, first, PATCH_QUADS);
                    world.heights().may_have_holes_in(Area::new(low.into(), high.into()))
                };
                let flags = [
                    (if is_outside { PATCH_OUTSIDE } else { PATCH_INSIDE }, true),
                    // The horizon mirrors rivers too.
                    (PATCH_RIVER, rivers.has(patch) || is_outside && has_rivers),
                    (PATCH_HOLED, is_holed),
                ];
                self.patches[patch].flags = flags
                    .iter()
                    .filter(|(_, is_set)| *is_set && present.has(patch))
                    .map(|(flag, _)| *flag as f32)
                    .sum();
                self.patches[patch].relief = match is_small {
                    true => features.material_relief + highest[patch].iter().sum::<f32>(),
                    false => features.relief_bound(),
                };
            }
        }
        let present = self.patches.iter().filter(|patch| patch.flags != 0.0);
        self.flags = present.clone().fold(0, |all, patch| all | patch.flags as u32);
        self.lowest = present.map(|patch| patch.bounds[0] - patch.relief).fold(f32::MAX, f32::min);
    }
}

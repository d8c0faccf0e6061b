//! The CPU's share of choosing patches: the squares of 8 x 8 of them that a view may see. It errs on the side of more.

use farfield_world::{Area, Heightfield};
use glam::{DVec2, DVec3, DVec4, IVec2, Vec3Swizzles};

use super::lod::Range;
use crate::terrain::heights::{Recipe, TileId};
use crate::terrain::interface::TILE_QUADS;
use crate::view::box_is_inside;

/// It is named as a height tile of its level would be.
#[derive(Debug, Clone, Copy)]
pub(super) struct Node {
    pub(super) id: TileId,
    /// From the viewpoint, of its nearest and its farthest point.
    pub(super) distances: [f64; 2],
}

/// One cut through the quadtree.
pub(super) struct Cut<'a> {
    pub(super) recipe: &'a Recipe,
    pub(super) ranges: &'a [Range],
    /// X and Z of the viewpoint.
    pub(super) centre: DVec2,
    pub(super) clearance: f64,
}

/// What a view sees.
pub(super) struct Frustum<'a> {
    pub(super) ground: &'a Heightfield,
    pub(super) eye: DVec3,
    pub(super) planes: [DVec4; 4],
    /// The most that relief moves the ground by.
    pub(super) relief: f32,
    /// The heights that the horizon stays between.
    pub(super) beyond: [f32; 2],
    /// In metres, for the rounding of the GPU's offsets.
    pub(super) slack: f64,
}

impl Frustum<'_> {
    fn sees(&self, [low, high]: [DVec2; 2], [bottom, top]: [f32; 2]) -> bool {
        let low = DVec3::new(low.x, (bottom - self.relief).into(), low.y) - self.eye;
        box_is_inside(&self.planes, low, DVec3::new(high.x, (top + self.relief).into(), high.y) - self.eye)
    }
}

impl Cut<'_> {
    /// Fills `nodes` front to back: the finest level first, and each from the eye outwards. Fails if there are over `most`.
    pub(super) fn seen(&self, frustum: &Frustum<'_>, most: usize, nodes: &mut Vec<Node>) -> bool {
        nodes.clear();
        self.roots(frustum.eye.xz()).for_each(|root| self.visit(frustum, root, frustum.beyond, most, nodes));
        nodes.sort_by_key(|node| node.id.level);
        nodes.len() <= most
    }

    fn visit(&self, frustum: &Frustum<'_>, id: TileId, mut bounds: [f32; 2], most: usize, nodes: &mut Vec<Node>) {
        let Some((corners @ [low, high], distances @ [nearest, farthest])) = self.place(id) else { return };
        let slack = |metres: f64| frustum.slack + 1e-5 * metres;
        let end = self.ranges[id.level as usize].end;
        if nearest >= end + slack(end) || nodes.len() > most {
            return;
        }
        if id.level >= self.recipe.lattice.sample_level && !self.recipe.is_outside(id, IVec2::ZERO, TILE_QUADS) {
            bounds = frustum.ground.bounds_in(Area::new(low.into(), high.into())).0;
        }
        if !frustum.sees(corners, bounds) {
            return;
        }
        let finer_end = id.level.checked_sub(1).map_or(0.0, |finer| self.ranges[finer as usize].end);
        if farthest >= finer_end - slack(finer_end) {
            nodes.push(Node { id, distances });
        }
        if id.level > 0 && nearest < finer_end + slack(finer_end) {
            self.children(id, frustum.eye.xz()).for_each(|child| self.visit(frustum, child, bounds, most, nodes));
        }
    }

    /// The height tiles that a camera here would need if it turned or moved a little. Those of `level` reach at least
    /// `reach` metres.
    pub(super) fn around(&self, level: u32, reach: f64) -> Vec<TileId> {
        /// In quads of a tile's own level.
        const MARGIN: f64 = 20.0;
        const MOST: usize = 400;
        let (mut tiles, mut left) = (Vec::new(), self.roots(self.centre).collect::<Vec<_>>());
        while let Some(id) = left.pop().filter(|_| tiles.len() < MOST) {
            let end = self.ranges[id.level as usize].end.max(if id.level >= level { reach } else { 0.0 });
            let margin = MARGIN * self.recipe.lattice.step.max_element() * f64::from(1 << id.level);
            if self.place(id).is_some_and(|(_, [nearest, _])| nearest < end + margin) {
                tiles.push(id);
                left.extend(
                    self.children(id, self.centre).rev().filter(|_| id.level > self.recipe.lattice.sample_level),
                );
            }
        }
        tiles
    }

    /// Its corners and its distances, if there is ground in it.
    fn place(&self, id: TileId) -> Option<([DVec2; 2], [f64; 2])> {
        let corners @ [low, high] = self.recipe.corners(id, IVec2::ZERO, TILE_QUADS);
        let ways = [self.centre.clamp(low, high) - self.centre, (self.centre - low).max(high - self.centre)];
        let has_ground = (0..2).all(|axis| self.recipe.has_ground(corners, axis));
        has_ground.then(|| (corners, ways.map(|way| way.length().max(self.clearance))))
    }

    /// The four that meet at the world's north-west corner. They reach further than any horizon.
    fn roots(&self, eye: DVec2) -> impl Iterator<Item = TileId> {
        self.quarters(self.recipe.lattice.root_level, IVec2::NEG_ONE, eye)
            .filter(|id| self.recipe.horizon.is_some() || id.at == IVec2::ZERO)
    }

    fn children(&self, id: TileId, eye: DVec2) -> impl DoubleEndedIterator<Item = TileId> + use<> {
        self.quarters(id.level.saturating_sub(1), 2 * id.at, eye)
    }

    /// From the nearest to the farthest.
    fn quarters(&self, level: u32, first: IVec2, eye: DVec2) -> impl DoubleEndedIterator<Item = TileId> + use<> {
        let middle = self.recipe.lattice.position(TileId { level, at: first + 1 }.point(IVec2::ZERO));
        let nearest = eye.cmpgt(middle).bitmask() as i32;
        (0..4).map(move |index| TileId { level, at: first + IVec2::new((index ^ nearest) & 1, (index ^ nearest) >> 1) })
    }
}

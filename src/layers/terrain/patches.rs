use farfield_world::internal::Cells;
use farfield_world::{Area, Heightfield};
use glam::{DVec2, DVec3, DVec4, Vec3Swizzles};
use rustc_hash::FxHashMap;

use super::detail::{self, Lattice, PATCH_QUADS, Range};
use crate::layout::{LatticeData, PATCH_VERTICES, PatchData};
use crate::view::View;

type VertexHeights = [f32; (PATCH_VERTICES * PATCH_VERTICES) as usize];

/// A square of `PATCH_QUADS` quads a side, named by its level and its north-west lattice point.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: usize,
    origin: [i32; 2],
}

impl Node {
    fn step(self) -> i32 {
        1 << self.level
    }

    fn corners(self, lattice: &Lattice) -> [DVec2; 2] {
        [0, PATCH_QUADS].map(|quads| lattice.position(self.origin.map(|c| c + quads * self.step())))
    }
}

/// The terrain's patches for one view, front to back.
#[derive(Default)]
pub(super) struct Patches {
    pub(super) instances: Vec<PatchData>,
    pub(super) heights: Vec<VertexHeights>,
    pub(super) lattice: LatticeData,
}

/// Chooses patches from a quadtree, and works out the heights of their vertices. The vertex shader only reads them, so
/// it stays cheap, and the drawn ground is the very surface that height queries and rays see.
pub(super) struct Geometry {
    lattice: Lattice,
    tolerance: f64,
    /// Empty when they have to be measured again.
    errors: Vec<f64>,
    ranges: Vec<Range>,
    known: FxHashMap<Node, Known>,
    selections: u64,
    purge_above: usize,
}

struct Known {
    heights: VertexHeights,
    /// The number of the selection that last used them.
    used: u64,
}

/// What one selection looks from.
struct Selection<'a> {
    ground: &'a Heightfield,
    eye: DVec3,
    planes: [DVec4; 4],
    centre: DVec2,
    clearance: f64,
}

impl Geometry {
    pub(super) fn new(ground: &Heightfield, tolerance: f32) -> Self {
        let (lattice, (errors, ranges, known)) = (Lattice::new(ground), Default::default());
        Self { lattice, tolerance: tolerance.into(), errors, ranges, known, selections: 0, purge_above: 2048 }
    }

    pub(super) fn note_heights(&mut self, ground: &Heightfield, samples: Cells) {
        let reach = samples.grown(2, ground.size());
        let edited = Area::new(ground.to_world(reach.min.map(f64::from)), ground.to_world(reach.max.map(f64::from)));
        self.known.retain(|node, _| {
            let [low, high] = node.corners(&self.lattice);
            !Area::new(low.to_array(), high.to_array()).touches(&edited)
        });
        self.errors.clear();
    }

    pub(super) fn select(&mut self, ground: &Heightfield, view: &View, coarseness: f64, patches: &mut Patches) {
        if self.errors.is_empty() {
            self.errors = self.lattice.measure_errors(ground);
        }
        let viewpoint = view.viewpoint();
        detail::ranges(&self.lattice, &self.errors, viewpoint.focal, self.tolerance * coarseness, &mut self.ranges);
        let clearance = detail::clearance(ground, viewpoint.eye);
        let selection =
            Selection { ground, eye: view.eye, planes: view.side_planes(), centre: viewpoint.eye.xz(), clearance };
        patches.instances.clear();
        patches.heights.clear();
        let (eye, eye_fraction) = self.lattice.locate(view.eye.xz());
        let [step, detail_centre] =
            [self.lattice.step, (viewpoint.eye - view.eye).xz()].map(|v| v.as_vec2().to_array());
        let (last, clearance) = (self.lattice.last, clearance as f32);
        patches.lattice = LatticeData { eye, eye_fraction, step, last, detail_centre, clearance, unused: 0 };
        self.selections += 1;
        self.visit(&selection, Node { level: self.lattice.root_level, origin: [0, 0] }, patches);

        if self.known.len() > self.purge_above {
            const RECENT_SELECTIONS: u64 = 16;
            self.known.retain(|_, known| known.used + RECENT_SELECTIONS > self.selections);
            self.purge_above = self.purge_above.max(2 * self.known.len());
        }
    }

    fn visit(&mut self, selection: &Selection<'_>, node: Node, patches: &mut Patches) {
        /// Far more than any real view has. It bounds the work for a shadow view that follows an extreme zoom.
        const MAX_PATCHES: usize = 1 << 16;
        let [low, high] = node.corners(&self.lattice);
        if low.cmpge(high).any() || !selection.sees(low, high) {
            return;
        }
        let distance = selection.centre.distance(selection.centre.clamp(low, high)).max(selection.clearance);
        if node.level == 0 || distance >= self.ranges[node.level - 1].end || patches.instances.len() >= MAX_PATCHES {
            return self.emit(selection.ground, node, patches);
        }
        let half = PATCH_QUADS << (node.level - 1);
        let nearest = selection.eye.xz().cmpgt(self.lattice.position(node.origin.map(|c| c + half))).bitmask() as i32;
        for quadrant in (0..4).map(|index| index ^ nearest) {
            let origin = [node.origin[0] + (quadrant & 1) * half, node.origin[1] + (quadrant >> 1) * half];
            self.visit(selection, Node { level: node.level - 1, origin }, patches);
        }
    }

    fn emit(&mut self, ground: &Heightfield, node: Node, patches: &mut Patches) {
        let vertex = |index: usize| {
            let at = [index as i32 % PATCH_VERTICES, index as i32 / PATCH_VERTICES];
            self.lattice.height(ground, [0, 1].map(|axis| node.origin[axis] + at[axis] * node.step()))
        };
        let known = self.known.entry(node).or_insert_with(|| Known { heights: std::array::from_fn(vertex), used: 0 });
        known.used = self.selections;
        patches.heights.push(known.heights);
        let Range { start, end } = self.ranges[node.level];
        // Ending a little early leaves no doubt, in the shader's rounding, that a vertex on a boundary has arrived.
        let end = end - 0.01 * (end - start);
        let (morph_end, morph_rate) = (end as f32, (1.0 / (end - start)) as f32);
        let (origin, step) = (node.origin, node.step());
        patches.instances.push(PatchData { origin, step, morph_end, morph_rate, ..PatchData::default() });
    }
}

impl Selection<'_> {
    fn sees(&self, low: DVec2, high: DVec2) -> bool {
        let ([bottom, top], _) = self.ground.bounds_in(Area::new(low.to_array(), high.to_array()));
        let low = DVec3::new(low.x, bottom.into(), low.y) - self.eye;
        let high = DVec3::new(high.x, top.into(), high.y) - self.eye;
        self.planes
            .iter()
            .all(|plane| plane.dot(DVec3::select(plane.truncate().cmpgt(DVec3::ZERO), high, low).extend(1.0)) >= 0.0)
    }
}

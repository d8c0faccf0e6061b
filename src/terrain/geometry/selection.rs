//! Chooses the patches that a view sees.

use farfield_world::internal::StampKey;
use farfield_world::{Area, Heightfield, World};
use glam::{DVec2, DVec3, DVec4, Vec3Swizzles};

use super::cache::{GridKey, HeightCache, HeightGrid, Stamps};
use super::class::{Class, Surface};
use super::horizon::Horizon;
use super::lod::{self, Lattice, LodParams, PATCH_QUADS, Range};
use crate::shader_interface::{FEATURE_COVER, FEATURE_HORIZON, FEATURE_RELIEF, FEATURE_RIVERS};
use crate::terrain::interface::{LatticeData, PATCH_VERTICES, PatchData};
use crate::terrain::{Edits, Features};
use crate::view::{ViewState, Viewpoint, box_is_inside};

/// Far more than any real view has. It bounds the work for a shadow view that follows an extreme zoom.
const MAX_PATCHES: usize = 1 << 16;
/// Ground is wet up to this far above the sea.
const WET_METRES: f32 = 0.5;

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

    fn point(self, vertex: [i32; 2]) -> [i32; 2] {
        [0, 1].map(|axis| self.origin[axis] + vertex[axis] * self.step())
    }

    fn corners(self) -> [[i32; 2]; 2] {
        [self.origin, self.point([PATCH_QUADS; 2])]
    }

    /// From the nearest to the farthest.
    fn children(self, lattice: &Lattice, eye: DVec3) -> [Self; 4] {
        let half = PATCH_QUADS / 2;
        let nearest = eye.xz().cmpgt(lattice.position(self.point([half; 2]))).bitmask() as i32;
        let child = |quadrant: i32| Self {
            level: self.level - 1,
            origin: self.point([quadrant & 1, quadrant >> 1].map(|c| c * half)),
        };
        [0, 1, 2, 3].map(|index| child(index ^ nearest))
    }
}

/// The terrain's patches for one view: class by class, and each front to back.
#[derive(Default)]
pub(super) struct Patches {
    pub(super) instances: Vec<PatchData>,
    pub(super) heights: Vec<HeightGrid>,
    pub(super) lattice: LatticeData,
    classes: [Vec<PatchData>; Class::COUNT],
}

impl Patches {
    pub(super) fn of_class(&self, index: usize) -> std::ops::Range<usize> {
        let first = self.classes[..index].iter().map(Vec::len).sum();
        first..first + self.classes[index].len()
    }

    fn is_full(&self) -> bool {
        self.classes.iter().map(Vec::len).sum::<usize>() >= MAX_PATCHES
    }
}

/// Chooses patches from a quadtree, and works out the heights of their vertices. The vertex shader only reads them, so
/// it stays cheap, and the drawn ground is the very surface that height queries and rays see.
pub(super) struct Quadtree {
    lattice: Lattice,
    horizon: Option<Horizon>,
    /// Empty when they have to be measured again.
    errors: Vec<f64>,
    ranges: Vec<Range>,
    found: Vec<StampKey>,
}

/// What one selection looks from.
struct Selection<'a> {
    world: &'a World,
    features: &'a Features,
    eye: DVec3,
    planes: [DVec4; 4],
    centre: DVec2,
    clearance: f64,
    /// Where the near classes end.
    near: f64,
    is_submerged: bool,
    /// The heights that the horizon stays between.
    beyond: [f32; 2],
}

/// The patch whose heights were added last, which finer ones subdivide.
struct Sampled {
    node: Node,
    surface: Surface,
    /// The most that relief moves it by.
    relief: f32,
}

fn horizon_of(features: &Features) -> Option<Horizon> {
    features.has(FEATURE_HORIZON).then_some(Horizon { reach: features.horizon_reach, sea_level: features.sea_level })
}

impl Quadtree {
    pub(super) fn new(ground: &Heightfield, features: &Features) -> Self {
        let (lattice, horizon) = (Lattice::new(ground, features.has(FEATURE_RELIEF)), horizon_of(features));
        Self { lattice, horizon, errors: Vec::new(), ranges: Vec::new(), found: Vec::new() }
    }

    pub(super) fn suits(&self, ground: &Heightfield, features: &Features) -> bool {
        self.lattice == Lattice::new(ground, features.has(FEATURE_RELIEF)) && self.horizon == horizon_of(features)
    }

    pub(super) fn note_edits(&mut self, edits: &Edits) {
        if !edits.heights.is_empty() {
            self.errors.clear();
        }
    }

    pub(super) fn select(
        &mut self,
        world: &World,
        features: &Features,
        state: &ViewState,
        cache: &mut HeightCache,
        patches: &mut Patches,
    ) {
        // A prediction is only ever drawn small, and half the detail costs the CPU far less than skipping vertices.
        let coarseness: f64 = if state.is_prediction() { 2.0 } else { 1.0 };
        let (ground, view) = (world.heights(), &state.view);
        if self.errors.is_empty() {
            self.errors = self.lattice.measure_errors(ground);
        }
        let Viewpoint { eye: viewpoint, focal } = view.viewpoint();
        let (relief_angle, relief_reach) =
            (features.relief_angle(focal) * coarseness.powi(2), features.relief_reach(focal));
        let params = LodParams { focal, tolerance: features.geometry_error * coarseness, relief_angle, relief_reach };
        lod::ranges(&self.lattice, &self.errors, params, &mut self.ranges);
        let (clearance, planes) = (lod::clearance(ground, viewpoint), view.side_planes());
        let near = if features.has(FEATURE_COVER) { relief_reach.max(state.reach.grass) } else { relief_reach };
        let beyond = self.horizon.map_or([0.0; 2], |horizon| horizon.bounds(ground));
        let selection = Selection {
            world,
            features,
            eye: view.eye,
            planes,
            centre: viewpoint.xz(),
            clearance,
            near,
            is_submerged: state.is_submerged,
            beyond,
        };

        let (eye, eye_fraction) = self.lattice.locate(view.eye.xz());
        let (step, sample_step) = (self.lattice.step.as_vec2().to_array(), 1 << self.lattice.sample_level);
        let (last, clearance) = (self.last_point(), clearance as f32);
        patches.lattice = LatticeData { eye, eye_fraction, step, last, clearance, sample_step, unused: [0; 2] };
        patches.classes.iter_mut().for_each(Vec::clear);
        patches.heights.clear();
        self.roots(view.eye).into_iter().for_each(|root| self.visit(&selection, root, cache, patches));
        patches.instances.clear();
        patches.instances.extend(patches.classes.iter().flatten());
    }

    /// Vertices past this one are drawn at it.
    fn last_point(&self) -> [i32; 2] {
        if self.horizon.is_some() { [i32::MAX; 2] } else { self.lattice.last }
    }

    fn corners(&self, node: Node) -> [DVec2; 2] {
        let last = self.last_point();
        node.corners().map(|[x, z]| self.lattice.position([x.min(last[0]), z.min(last[1])]))
    }

    /// The patch that covers the world, and as many of its size around it as the horizon needs, the nearest first.
    fn roots(&self, eye: DVec3) -> Vec<Node> {
        let (level, side) = (self.lattice.root_level, PATCH_QUADS << self.lattice.root_level);
        let reach = self.horizon.map_or(0.0, |horizon| horizon.reach);
        let [across, down] = (reach / f64::from(side) / self.lattice.step).ceil().as_ivec2().to_array();
        let row = |z: i32| (-across..=across).map(move |x| Node { level, origin: [x * side, z * side] });
        let mut roots: Vec<Node> = (-down..=down).flat_map(row).collect();
        roots.sort_by_key(|root| self.lattice.position(root.point([PATCH_QUADS / 2; 2])).distance(eye.xz()) as u64);
        roots
    }

    fn is_outside(&self, node: Node) -> bool {
        self.horizon.is_some() && !node.corners().iter().all(|&corner| self.lattice.contains(corner))
    }

    fn is_fine_enough(&self, selection: &Selection<'_>, node: Node, corners: [DVec2; 2]) -> bool {
        node.level == 0 || selection.distance_to(corners) >= self.ranges[node.level - 1].end
    }

    fn visit(&mut self, selection: &Selection<'_>, node: Node, cache: &mut HeightCache, patches: &mut Patches) {
        let (ground, corners @ [low, high]) = (selection.world.heights(), self.corners(node));
        let area = Area::new(low.to_array(), high.to_array());
        let is_past_horizon = self.horizon.is_some_and(|horizon| !area.touches(&ground.area().grown(horizon.reach)));
        let bounds = || if self.is_outside(node) { selection.beyond } else { ground.bounds_in(area).0 };
        if low.cmpge(high).any()
            || is_past_horizon
            || !selection.sees(corners, bounds(), selection.features.relief_bound())
        {
            return;
        }
        if node.level == self.lattice.sample_level || self.is_fine_enough(selection, node, corners) || patches.is_full()
        {
            let sampled = self.sample(selection, node, area, cache, patches);
            return self.subdivide(selection, &sampled, node, patches);
        }
        node.children(&self.lattice, selection.eye)
            .into_iter()
            .for_each(|child| self.visit(selection, child, cache, patches));
    }

    /// Adds a patch's heights.
    fn sample(
        &mut self,
        selection: &Selection<'_>,
        node: Node,
        area: Area,
        cache: &mut HeightCache,
        patches: &mut Patches,
    ) -> Sampled {
        let (world, features, is_outside) = (selection.world, selection.features, self.is_outside(node));
        let vertex = |vertex: [i32; 2]| {
            let point = node.point(vertex);
            match self.horizon.filter(|_| !self.lattice.contains(point)) {
                Some(horizon) => horizon.height(world.heights(), self.lattice.position(point)),
                None => self.lattice.height(world.heights(), point),
            }
        };
        let grid = cache.get(GridKey::Patch { level: node.level, origin: node.origin }, area, vertex);
        patches.heights.push(grid.heights);

        let is_small = node.level == self.lattice.sample_level;
        let stamps =
            *grid.stamps.get_or_insert_with(|| Stamps::within(world, features, area, is_small, &mut self.found));
        let relief = if is_small { features.material_relief + stamps.relief } else { features.relief_bound() };
        let is_wet = |level: f32| grid.bounds[0] - relief < level + WET_METRES || selection.is_submerged;
        // The horizon mirrors rivers too.
        let has_river = stamps.has_river || is_outside && features.has(FEATURE_RIVERS);
        let dry = if is_outside { Surface::Horizon } else { Surface::Dry };
        let surface = if has_river || features.sea_level.is_some_and(is_wet) { Surface::Wet } else { dry };
        Sampled { node, surface, relief }
    }

    /// Adds `node`, which lies within `sampled`, or finer patches in its place.
    fn subdivide(&self, selection: &Selection<'_>, sampled: &Sampled, node: Node, patches: &mut Patches) {
        let (corners, inset) = (self.corners(node), [0, 1].map(|axis| node.origin[axis] - sampled.node.origin[axis]));
        if node != sampled.node {
            // The heights of the quads that it touches bound it.
            let [first, last] = [0, (PATCH_QUADS << node.level) + sampled.node.step() - 1]
                .map(|more| inset.map(|points| ((points + more) >> sampled.node.level) as usize));
            let rows = patches.heights[patches.heights.len() - 1].chunks(PATCH_VERTICES as usize);
            let heights = rows.take(last[1] + 1).skip(first[1]).flat_map(|row| &row[first[0]..=last[0]]);
            let bounds = heights.fold([f32::MAX, f32::MIN], |[low, high], &height| [low.min(height), high.max(height)]);
            if corners[0].cmpge(corners[1]).any() || !selection.sees(corners, bounds, sampled.relief) {
                return;
            }
        }
        if !self.is_fine_enough(selection, node, corners) && !patches.is_full() {
            let children = node.children(&self.lattice, selection.eye);
            return children.into_iter().for_each(|child| self.subdivide(selection, sampled, child, patches));
        }
        let Range { start, end } = self.ranges[node.level];
        // Ending a little early leaves no doubt, in the shader's rounding, that a vertex on a boundary has arrived.
        let end = end - 0.01 * (end - start);
        let (morph_end, morph_rate) = (end as f32, (1.0 / (end - start)) as f32);
        let (origin, step, heights) = (node.origin, node.step(), patches.heights.len() as i32 - 1);
        // A subdivided patch always needs the near shader, to find its heights.
        let is_near = node != sampled.node || selection.distance_to(corners) < selection.near;
        let is_holed = selection.world.heights().may_have_holes_in(Area::new(corners[0].into(), corners[1].into()));
        patches.classes[Class { surface: sampled.surface, is_holed, is_near }.index()].push(PatchData {
            origin,
            step,
            morph_end,
            morph_rate,
            heights,
            inset,
        });
    }
}

impl Selection<'_> {
    fn distance_to(&self, [low, high]: [DVec2; 2]) -> f64 {
        self.centre.distance(self.centre.clamp(low, high)).max(self.clearance)
    }

    fn sees(&self, [low, high]: [DVec2; 2], [bottom, top]: [f32; 2], relief: f32) -> bool {
        let low = DVec3::new(low.x, (bottom - relief).into(), low.y) - self.eye;
        box_is_inside(&self.planes, low, DVec3::new(high.x, (top + relief).into(), high.y) - self.eye)
    }
}

//! The ground's shape, as instanced patches. The CPU finds the height tiles that each view sees, and the GPU their patches.

mod batches;
mod class;
mod lod;
mod nodes;
mod selection;

use ash::vk;
use farfield_world::Heightfield;
use glam::{DVec3, IVec2, Vec3Swizzles};

pub(crate) use self::batches::{DryGround, PatchShaders, draw_patches, has_patches, patch_batches};
use self::class::Classes;
pub(crate) use self::class::Surface;
use self::lod::{Errors, LodParams, Range};
use self::nodes::{Cut, Frustum, Node};
pub(crate) use self::selection::selection_pipelines;
use self::selection::{Selection, list_of};
use super::heights::{HeightTiles, Lattice, Recipe, TileId};
use super::interface::{LatticeData, NodeData, PATCH_VERTICES, PatchSet};
use super::{Edits, Features, Terrain};
use crate::error::Result;
use crate::gpu::{Binding, GridMesh, Recording};
use crate::shader_interface::FEATURE_COVER;
use crate::view::{ViewState, Viewpoint};

/// Far more than any real view has, and than all real views have. An extreme zoom gets coarser ground.
const MOST_NODES: [usize; 2] = [2048, 16_384];
/// A camera lists the tiles round it again after moving this far.
const PREFETCH_METRES: f64 = 2.0;
/// Ground is wet up to this far above the sea.
const WET_METRES: f32 = 0.5;

#[derive(Default)]
struct InView {
    ranges: Vec<Range>,
    nodes: Vec<Node>,
    lattice: LatticeData,
    /// The height tiles round it that have yet to be asked for, and where it stood when they were listed.
    near: Vec<TileId>,
    listed_at: Option<DVec3>,
    classes: Classes,
    set: vk::DescriptorSet,
}

pub(crate) struct Geometry {
    /// With every vertex, and with every other one, which is plenty for a prepass at reduced size.
    grids: [GridMesh; 2],
    errors: Option<(Lattice, Errors)>,
    views: Vec<InView>,
    nodes: Vec<NodeData>,
    selection: Selection,
}

impl Geometry {
    pub(super) fn new() -> Self {
        let (errors, views, nodes, selection) = Default::default();
        Self { grids: [1, 2].map(|step| GridMesh::new([PATCH_VERTICES; 2], step)), errors, views, nodes, selection }
    }
}

/// The height tile that a node lies on.
fn tile_of(Node { id, .. }: &Node, lattice: &Lattice) -> TileId {
    let level = id.level.max(lattice.sample_level);
    TileId { level, at: id.at >> (level - id.level) }
}

impl InView {
    fn cut(
        &mut self,
        state: &ViewState,
        (ground, recipe, errors): (&Heightfield, &Recipe, &Errors),
        features: &Features,
        most: usize,
    ) {
        /// A shadow map's ground is right to this many of its texels, and its relief has vertices so many apart.
        const SHADOW_TEXELS: [f64; 2] = [0.5, 6.0];
        let _span = tracing::trace_span!("find nodes").entered();
        let (view, lattice, Viewpoint { eye: viewpoint, focal }) =
            (&state.view, &recipe.lattice, state.view.viewpoint());
        let eye_point = lattice.point_at(view.eye.xz());
        let eye = eye_point.as_ivec2().clamp(IVec2::ZERO, lattice.last);
        let frustum = Frustum {
            ground,
            eye: view.eye,
            planes: view.side_planes(),
            relief: features.relief_bound(),
            beyond: recipe.horizon.map_or_else(|| ground.bounds_in(ground.area()).0, |horizon| horizon.bounds(ground)),
            slack: 1e-5 * (viewpoint.distance(view.eye) + view.eye.xz().distance(lattice.position(eye))),
        };
        let (texel, relief_reach) = (view.shadow_texel(), features.relief_reach(focal));
        let mut clearance =
            lod::clearance(ground, viewpoint).max(SHADOW_TEXELS[0] * texel * focal / features.geometry_error);
        // A prediction is only ever drawn small.
        let mut coarseness: f64 = if state.is_prediction() { 2.0 } else { 1.0 };
        for level in 0..=lattice.root_level as usize {
            let params = LodParams {
                focal,
                tolerance: features.geometry_error * coarseness,
                relief_angle: features.relief_angle(focal) * coarseness.powi(2),
                relief_reach,
                relief_spacing: SHADOW_TEXELS[1] * texel,
            };
            lod::ranges(lattice, errors, params, &mut self.ranges);
            let cut = Cut { recipe, ranges: &self.ranges, centre: viewpoint.xz(), clearance };
            if cut.seen(&frustum, most, &mut self.nodes) {
                if state.is_camera() && self.listed_at.is_none_or(|then| then.distance(viewpoint) > PREFETCH_METRES) {
                    (self.near, self.listed_at) =
                        (cut.around(lattice.standing_level(), state.reach.cover), Some(viewpoint));
                }
                break;
            }
            (coarseness, clearance) = (2.0 * coarseness, clearance.max(1.01 * self.ranges[level].end));
        }
        let wet_height = features.sea_level.map_or(f32::MIN, |level| level + WET_METRES);
        self.lattice = LatticeData {
            planes: frustum.planes.map(|plane| plane.as_vec4().to_array()),
            eye: eye.into(),
            eye_fraction: (eye_point - eye.as_dvec2()).as_vec2().into(),
            step: lattice.step.as_vec2().into(),
            last: recipe.last_point().into(),
            centre: (viewpoint - view.eye).xz().as_vec2().into(),
            clearance: clearance as f32,
            sample_step: 1 << lattice.sample_level,
            eye_height: view.eye.y as f32,
            near: relief_reach.max(if features.has(FEATURE_COVER) { state.reach.grass } else { 0.0 }) as f32,
            river_end: (features.river_texel * focal) as f32,
            wet_height: if state.is_submerged { f32::MAX } else { wet_height },
            ..LatticeData::default()
        };
    }

    /// Adds its nodes to those of all views.
    fn describe(&mut self, view: usize, heights: &HeightTiles, all: &mut Vec<NodeData>) {
        (self.lattice.nodes, self.classes) =
            ([all.len(), all.len() + self.nodes.len()].map(|node| node as i32), Classes::default());
        for node @ &Node { id, distances } in &self.nodes {
            let (tile_id, origin) = (tile_of(node, &heights.recipe.lattice), id.point(IVec2::ZERO));
            let ((slot, tile), Range { start, end }) = (heights.get(tile_id), self.ranges[id.level as usize]);
            self.classes.add(tile, &self.lattice, (id == tile_id).then_some(distances));
            // Ending a little early leaves no doubt, in the shader's rounding, that a vertex on a boundary has arrived.
            let morph_end = end - 0.01 * (end - start);
            all.push(NodeData {
                origin: origin.into(),
                inset: (origin - tile_id.point(IVec2::ZERO)).into(),
                step: 1 << id.level,
                tile: slot.start(),
                view: view as i32,
                finer_end: id.level.checked_sub(1).map_or(0.0, |finer| self.ranges[finer as usize].end as f32),
                end: end as f32,
                morph_end: morph_end as f32,
                morph_rate: (1.0 / (morph_end - start)) as f32,
                unused: 0,
            });
        }
    }
}

impl Terrain {
    /// Has the patches that each view sees chosen.
    pub(crate) fn select_patches(
        &mut self,
        recording: &mut Recording<'_>,
        views: &[ViewState],
        edits: &Edits,
    ) -> Result<()> {
        let _span = tracing::debug_span!("select patches").entered();
        let (world, features, heights) = (&self.world, &self.features, self.heights.get_mut());
        let Geometry { grids, errors, views: in_views, nodes, selection } = &mut self.geometry;
        let is_changed = views.len() != in_views.len() || views.iter().any(|state| state.is_changed);
        in_views.resize_with(views.len(), InView::default);
        if !self.is_present {
            return Ok(());
        }
        heights.begin_frame(world, features, edits);
        if views.iter().all(|state| state.is_changed) {
            heights.shrink(recording);
        }
        selection.begin_frame(recording, views.len())?;
        grids.iter_mut().try_for_each(|grid| grid.upload_once(recording))?;
        let (ground, recipe) = (world.heights(), heights.recipe);
        if errors.take_if(|(lattice, _)| edits.is_replaced || *lattice != recipe.lattice).is_some() {
            in_views.fill_with(InView::default);
        }
        let (_, errors) = errors.get_or_insert_with(|| (recipe.lattice, Errors::new(&recipe.lattice, ground)));
        // Each search takes about as long, however small the edit.
        for some in edits.heights.chunks(edits.heights.len().div_ceil(4).max(1)) {
            errors.measure(&recipe.lattice, ground, some.iter().fold(some[0], |all, cells| all.union(cells)));
        }

        // Predictions come and go, and must not change what the host's views get.
        let counted = views.iter().filter(|state| !state.is_prediction()).count();
        let most = (MOST_NODES[1] / counted.max(1)).clamp(4, MOST_NODES[0]);
        for (in_view, state) in in_views.iter_mut().zip(views).filter(|_| is_changed) {
            in_view.cut(state, (ground, &recipe, errors), features, most);
        }
        heights.fetch(
            recording,
            world,
            features,
            in_views.iter().flat_map(|view| &view.nodes).map(|node| tile_of(node, &recipe.lattice)),
        )?;
        in_views.iter_mut().for_each(|view| heights.prefetch(world, &mut view.near));
        if is_changed {
            nodes.clear();
            in_views.iter_mut().enumerate().for_each(|(view, in_view)| in_view.describe(view, heights, nodes));
        }
        if nodes.is_empty() {
            selection.patches = 0;
            return Ok(());
        }
        if is_changed {
            let lattices: Vec<LatticeData> = in_views.iter().map(|view| view.lattice).collect();
            recording.pass(c"select", |recording| {
                selection.run(recording, (&lattices, counted), nodes, heights.binding())
            })?;
        }
        for (view, InView { lattice, set, .. }) in in_views.iter_mut().enumerate() {
            let lists = Binding::Buffer(selection.slice(list_of(view, lattice)));
            let lattice = recording.binding(&[*lattice])?;
            *set = recording.set(&PatchSet { lattice, lists, height_tiles: heights.binding() })?;
        }
        Ok(())
    }
}

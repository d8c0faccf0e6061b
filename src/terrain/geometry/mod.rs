//! The ground's shape, as instanced patches.

mod batches;
mod cache;
mod class;
mod horizon;
mod lod;
mod selection;

use std::cell::RefCell;

use ash::vk;

pub(crate) use self::batches::{DryGround, PatchShaders, draw_patches, has_patches, patch_batches};
use self::cache::HeightCache;
pub(crate) use self::cache::{GridKey, HeightGrid};
pub(crate) use self::class::Surface;
use self::selection::{Patches, Quadtree};
use super::interface::{PATCH_VERTICES, PatchSet};
use super::{Edits, Terrain};
use crate::error::Result;
use crate::gpu::{GridMesh, Recording};
use crate::view::ViewState;

#[derive(Default)]
struct InView {
    patches: Patches,
    set: vk::DescriptorSet,
    is_prediction: bool,
}

pub(crate) struct Geometry {
    pub(crate) heights: RefCell<HeightCache>,
    /// With every vertex, and with every other one, which is plenty for a prepass at reduced size.
    grids: [GridMesh; 2],
    quadtree: Option<Quadtree>,
    views: Vec<InView>,
}

impl Geometry {
    pub(super) fn new() -> Self {
        let grids = [1, 2].map(|step| GridMesh::new([PATCH_VERTICES; 2], step));
        Self { heights: RefCell::default(), grids, quadtree: None, views: Vec::new() }
    }
}

impl Terrain {
    /// Chooses and uploads the patches that each view sees.
    pub(crate) fn select_patches(
        &mut self,
        recording: &mut Recording<'_>,
        views: &[ViewState],
        edits: &Edits,
    ) -> Result<()> {
        let (world, features, geometry) = (&self.world, &self.features, &mut self.geometry);
        let cache = geometry.heights.get_mut();
        geometry.grids.iter_mut().try_for_each(|grid| grid.upload_once(recording))?;
        if geometry.quadtree.take_if(|tree| edits.is_replaced || !tree.suits(world.heights(), features)).is_some() {
            *cache = HeightCache::default();
        }
        let quadtree = geometry.quadtree.get_or_insert_with(|| Quadtree::new(world.heights(), features));
        quadtree.note_edits(edits);
        cache.begin_frame(world.heights(), edits);
        geometry.views.resize_with(views.len(), InView::default);

        for (InView { patches, set, is_prediction }, state) in geometry.views.iter_mut().zip(views) {
            *is_prediction = state.is_prediction();
            if state.is_changed && self.is_present {
                quadtree.select(world, features, state, cache, patches);
            }
            let (lattice, vertex_heights) =
                (recording.binding(&[patches.lattice])?, recording.binding(&patches.heights)?);
            let patches = recording.binding(&patches.instances)?;
            *set = recording.set(&PatchSet { lattice, patches, vertex_heights })?;
        }
        Ok(())
    }
}

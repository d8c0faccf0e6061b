use std::sync::Arc;

use crate::feed::Revision;
use crate::heights::Heightfield;
use crate::material::Material;
use crate::rivers::Rivers;
use crate::splat::SplatMap;
use crate::surface::{Ground, Surface};
use crate::water::Water;

/// A world's ground as it was at one moment, for other threads to query while the world is edited.
///
/// Taking or cloning one copies no map. An edit to a map that a snapshot holds goes to another copy of it: one that
/// earlier snapshots have let go of, or else a new one. So drop each when you take the next.
#[derive(Debug, Clone)]
pub struct Snapshot {
    pub(crate) heights: Arc<Heightfield>,
    pub(crate) materials: Arc<[Material]>,
    pub(crate) splat: Option<Arc<SplatMap>>,
    pub(crate) water: Option<Water>,
    pub(crate) rivers: Rivers,
    pub(crate) revision: Revision,
}

impl Snapshot {
    /// The ground's shape: ask it for a height, or cast a ray at it.
    pub fn heights(&self) -> &Heightfield {
        &self.heights
    }

    /// The materials, from the bottom one to the top.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// The material weights, if any were set or painted.
    pub fn splat(&self) -> Option<&SplatMap> {
        self.splat.as_deref()
    }

    /// The sea or lake, if there is one.
    pub fn water(&self) -> Option<Water> {
        self.water
    }

    /// What the ground was at X and Z. Outside the world it is that of the nearest edge.
    pub fn surface_at(&self, position: [f64; 2]) -> Surface {
        let Self { heights, materials, water, rivers, .. } = self;
        Ground { heights, materials, splat: self.splat(), water: *water, rivers }.surface_at(position)
    }

    /// When it was taken, for [`World::changes_since`](crate::World::changes_since).
    pub fn revision(&self) -> Revision {
        self.revision
    }
}

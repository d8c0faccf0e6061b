//! The ground for rapier: tiles near the ball, which are made again where the world changes.

use std::collections::BTreeMap;

use farfield_wgpu::farfield::world::{Area, ChangeKind, Heightfield, Revision, World};
use rapier3d::glamx::{DVec3, Vec3};
use rapier3d::prelude::{ColliderBuilder, ColliderHandle, PhysicsWorld, TriMeshFlags};

use crate::Result;
use crate::props::Prop;
use crate::shapes::Mesh;

const TILE: f64 = 8.0;
/// Half a cell of the heights, since the ground is curved between them.
const SPACING: f64 = 0.5;
/// Further than the ball goes in a step.
const REACH: f64 = 3.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Part {
    Tile([i32; 2]),
    Prop(usize),
}

pub(crate) struct Colliders {
    /// Each with the ground that it was made from.
    parts: BTreeMap<Part, (Area, ColliderHandle)>,
    seen: Revision,
}

impl Colliders {
    pub(crate) fn new(world: &World) -> Self {
        Self { parts: BTreeMap::new(), seen: world.revision() }
    }

    /// Brings the colliders around `ball` up to date.
    pub(crate) fn follow(
        &mut self,
        physics: &mut PhysicsWorld,
        world: &World,
        props: &[Prop],
        ball: [f64; 2],
    ) -> Result<()> {
        // Holes count as heights. The tracks, which change all the time, do not.
        let mut changes = world.changes_since(std::mem::replace(&mut self.seen, world.revision()));
        changes.retain(|change| change.kind == ChangeKind::Heights);
        let near = Area::around(ball, REACH);
        self.parts.retain(|_, (area, handle)| {
            let is_good = area.touches(&near.grown(TILE)) && !changes.iter().any(|change| change.area.touches(area));
            if !is_good {
                physics.remove_collider(*handle);
            }
            is_good
        });

        let [first, last] = [near.min(), near.max()].map(|corner| corner.map(|metres| (metres / TILE).floor() as i32));
        let tiles = (first[0]..=last[0]).flat_map(|x| (first[1]..=last[1]).map(move |z| [x, z]));
        let tiles = tiles.map(|tile| (Part::Tile(tile), tile_area(tile)));
        for (part, area) in tiles.chain(props.iter().enumerate().map(|(index, prop)| (Part::Prop(index), prop.area())))
        {
            if self.parts.contains_key(&part) || !area.touches(&near) || !area.touches(&world.heights().area()) {
                continue;
            }
            let collider = match part {
                Part::Tile(_) => tile_collider(world.heights(), area)?,
                Part::Prop(index) => Some(prop_collider(world.heights(), props[index])?),
            };
            if let Some(collider) = collider {
                self.parts.insert(part, (area, physics.insert_collider(collider.friction(1.0), None)));
            }
        }
        Ok(())
    }
}

fn tile_area(tile: [i32; 2]) -> Area {
    Area::around(tile.map(|index| (f64::from(index) + 0.5) * TILE), TILE / 2.0)
}

/// A mesh follows the round edge of a hole, where a heightfield could only leave out whole cells.
fn tile_collider(ground: &Heightfield, area: Area) -> Result<Option<ColliderBuilder>> {
    let mesh = ground.grid(area, [SPACING; 2])?.to_mesh();
    if mesh.triangles.is_empty() {
        return Ok(None);
    }
    let vertices = mesh.vertices.into_iter().map(Vec3::from).collect();
    // Without the flag the ball would bump into the edges between triangles.
    let collider = ColliderBuilder::trimesh_with_flags(vertices, mesh.triangles, TriMeshFlags::FIX_INTERNAL_EDGES)?;
    Ok(Some(collider.translation(DVec3::from(mesh.origin).as_vec3())))
}

fn prop_collider(ground: &Heightfield, prop: Prop) -> Result<ColliderBuilder> {
    let mut mesh = Mesh::default();
    prop.add_to(&mut mesh, ground);
    Ok(ColliderBuilder::trimesh(mesh.vertices.iter().map(|vertex| vertex.position.into()).collect(), mesh.triangles)?)
}

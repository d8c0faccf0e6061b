//! Takes holes out of a mesh. Parts of a triangle stay in its plane, so no crack opens beside them.

use glam::{Vec3, Vec3Swizzles};

use super::TriangleMesh;
use crate::area::Area;
use crate::holes::Holes;
use crate::limits;

/// A triangle is divided until it is this many metres wide, or has been halved this often.
const FINEST: f32 = 0.125;
const MOST_HALVINGS: u32 = 6;
/// From here on triangles are kept or dropped whole, so that a mask of noise cannot take all memory.
const MOST_VERTICES: usize = 2 * limits::GRID_SAMPLES as usize;

pub(super) struct Cutter<'a> {
    mesh: &'a mut TriangleMesh,
    holes: &'a Holes,
    world_size: [f64; 2],
}

/// What is left of a triangle.
#[derive(Clone, Copy, PartialEq)]
enum Left {
    All,
    Part,
    Nothing,
}

impl<'a> Cutter<'a> {
    pub(super) fn cut(mesh: &'a mut TriangleMesh, holes: &'a Holes, world_size: [f64; 2]) {
        let triangles = std::mem::take(&mut mesh.triangles);
        let mut cutter = Self { mesh, holes, world_size };
        for triangle in triangles {
            cutter.add(triangle, MOST_HALVINGS);
        }
    }

    fn add(&mut self, triangle: [u32; 3], halvings: u32) -> Left {
        let [a, b, c] = triangle.map(|vertex| Vec3::from(self.mesh.vertices[vertex as usize]));
        let [x, _, z] = self.mesh.origin;
        let in_world = |point: Vec3| [x + f64::from(point.x), z + f64::from(point.z)];
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let is_finest =
            halvings == 0 || (high - low).xz().max_element() <= FINEST || self.mesh.vertices.len() > MOST_VERTICES;
        let (vertices, triangles) = (self.mesh.vertices.len(), self.mesh.triangles.len());

        let left = if is_finest {
            if self.holes.contain(in_world((a + b + c) / 3.0), self.world_size) { Left::Nothing } else { Left::All }
        } else if self.holes.may_touch(Area::new(in_world(low), in_world(high)), self.world_size) {
            self.mesh.vertices.extend([a.midpoint(b), b.midpoint(c), c.midpoint(a)].map(<[f32; 3]>::from));
            let ([a, b, c], [ab, bc, ca]) = (triangle, [0, 1, 2].map(|index| vertices as u32 + index));
            let parts = [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]].map(|part| self.add(part, halvings - 1));
            if parts == [parts[0]; 4] { parts[0] } else { Left::Part }
        } else {
            Left::All
        };
        if left != Left::Part {
            self.mesh.vertices.truncate(vertices);
            self.mesh.triangles.truncate(triangles);
            self.mesh.triangles.extend((left == Left::All).then_some(triangle));
        }
        left
    }
}

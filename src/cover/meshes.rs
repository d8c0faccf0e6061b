//! The meshes of the covers, each near and far, with indices for a batch of copies.

use std::f32::consts::TAU;

use farfield_world::internal::srgb_to_linear;
use farfield_world::{Cover, CoverKind, CoverMesh};
use glam::{Vec2, Vec3};

use super::interface::{BATCH_VERTICES, BLADE_SEGMENTS, CoverDraw, MESH_COLORED, MESH_GROUND, MESH_PETAL, MeshVertex};

#[derive(Default)]
struct Mesh {
    vertices: Vec<MeshVertex>,
    triangles: Vec<[u32; 3]>,
}

/// All meshes, in the buffers' order.
#[derive(Default)]
pub(super) struct Meshes {
    pub(super) vertices: Vec<MeshVertex>,
    pub(super) indices: Vec<u16>,
    /// Two for each cover, with no plants yet.
    pub(super) draws: Vec<CoverDraw>,
    /// How far each cover's plants reach from their roots, in their own size.
    pub(super) radii: Vec<f32>,
}

impl Meshes {
    pub(super) fn of(covers: &[Cover]) -> Self {
        let mut all = Self::default();
        for cover in covers {
            let near_and_far = match cover.kind() {
                CoverKind::Grass => [blade(BLADE_SEGMENTS), blade(1)],
                CoverKind::Flowers => [flower(7), flower(3)],
                CoverKind::Mesh(mesh) => [smooth(mesh), smooth(mesh)],
                _ => [ball(8), ball(3)],
            };
            let reach = |vertex: &MeshVertex| Vec3::from_slice(&vertex.position).length();
            let radius = near_and_far[0].vertices.iter().map(reach).fold(1.0, f32::max);
            all.radii.push(radius * (1.0 + radius.min(2.0) / 2.0));
            near_and_far.into_iter().for_each(|mesh| all.add(mesh));
        }
        all
    }

    fn add(&mut self, mesh: Mesh) {
        let (vertices, batch) = (mesh.vertices.len() as u32, (BATCH_VERTICES / mesh.vertices.len() as u32).max(1));
        let (first_index, first_vertex) = (self.indices.len() as u32, self.vertices.len() as u32);
        let copy = |copy: u32| mesh.triangles.as_flattened().iter().map(move |index| (copy * vertices + index) as u16);
        self.indices.extend((0..batch).flat_map(copy));
        self.vertices.extend(&mesh.vertices);
        let indices = self.indices.len() as u32 - first_index;
        self.draws.push(CoverDraw { indices, first_index, batch, vertices, first_vertex, ..CoverDraw::default() });
    }
}

impl Mesh {
    fn vertex(&mut self, position: Vec3, normal: Vec3, color: [f32; 4]) -> u32 {
        let [position, normal] = [position, normal.normalize_or(Vec3::Y)].map(|vector| vector.extend(0.0).to_array());
        self.vertices.push(MeshVertex { position, normal, color });
        self.vertices.len() as u32 - 1
    }

    /// A strip of the ground's colour from the origin up to a point at `top`.
    fn strip(&mut self, segments: u32, half_width: f32, top: f32) {
        let first = self.vertices.len() as u32;
        for index in 0..=2 * segments {
            // The joints crowd towards the tip, where it bends most.
            let along = 1.0 - (1.0 - (index / 2) as f32 / segments as f32).powf(1.3);
            let side = if index == 2 * segments { 0.0 } else { (index % 2) as f32 * 2.0 - 1.0 };
            self.vertex(Vec3::new(side * half_width, along * top, 0.0), Vec3::Z, [0.0, 0.0, 0.0, MESH_GROUND]);
        }
        self.triangles.extend((first..first + 2 * segments - 1).map(|index| [index, index + 1, index + 2]));
    }
}

/// Only its triangles count: `blade_vertex` in cover/plant.glsl works out the vertices, which is quicker than reading them.
fn blade(segments: u32) -> Mesh {
    let mut mesh = Mesh::default();
    mesh.strip(segments, 1.0, 1.0);
    mesh
}

/// A stem, and a cup of petals of radius 1 round a yellow heart. Sizes sideways and upwards have their own scales.
fn flower(petals: u32) -> Mesh {
    const RISE: f32 = 0.025;
    let (mut mesh, petal, heart) = (Mesh::default(), [0.0, 0.0, 0.0, MESH_PETAL], [0.75, 0.5, 0.02, MESH_COLORED]);
    let base = 1.0 - RISE;
    mesh.strip(3, 0.08, base);
    let [middle, top] =
        [(base, petal), (base + 0.7 * RISE, heart)].map(|(y, color)| mesh.vertex(Vec3::Y * y, Vec3::Y, color));
    for index in 0..petals {
        let mut at = |turn: f32, radius: f32, rise: f32, color: [f32; 4]| {
            let Vec2 { x, y: z } = Vec2::from_angle((index as f32 + turn) * TAU / petals as f32);
            // The head nods a little, so that it shows from the side.
            let position = Vec3::new(x * radius, base + RISE * (rise + 0.6 * x * radius), z * radius);
            mesh.vertex(position, Vec3::new(-0.4 * x - 0.3, 1.0, -0.4 * z), color)
        };
        let [left, tip, right] =
            [(-0.42, 0.75), (0.0, 1.0), (0.42, 0.75)].map(|(turn, radius)| at(turn, radius, 0.6 * radius, petal));
        let [from, to] = [-0.5, 0.5].map(|turn| at(turn, 0.3, 0.25, heart));
        mesh.triangles.extend([[middle, left, right], [left, tip, right], [top, from, to]]);
    }
    mesh
}

/// The upper five faces of a cube, each cut into `cuts` squared quads and pushed out to the unit sphere. The vertex
/// shader makes a stone of it.
fn ball(cuts: u32) -> Mesh {
    let mut mesh = Mesh::default();
    let faces = [[Vec3::Y, Vec3::X], [Vec3::X, Vec3::Z], [-Vec3::X, Vec3::Z], [Vec3::Z, Vec3::X], [-Vec3::Z, Vec3::X]];
    for [out, right] in faces {
        let (first, side) = (mesh.vertices.len() as u32, cuts + 1);
        for index in 0..side * side {
            let [across, down] = [index % side, index / side].map(|step| (2 * step as i32 - cuts as i32) as f32);
            let direction = (out * cuts as f32 + right * across + out.cross(right) * down).normalize();
            mesh.vertex(direction, direction, [0.0, 0.0, 0.0, MESH_GROUND]);
        }
        let corners = (0..cuts * cuts).map(|quad| first + quad / cuts * side + quad % cuts);
        mesh.triangles.extend(corners.flat_map(|at| [[at, at + 1, at + side + 1], [at, at + side + 1, at + side]]));
    }
    mesh
}

fn smooth(given: &CoverMesh) -> Mesh {
    let position = |index: u32| Vec3::from_array(given.positions()[index as usize]);
    let mut normals = vec![Vec3::ZERO; given.positions().len()];
    for &[a, b, c] in given.triangles() {
        let normal = (position(b) - position(a)).cross(position(c) - position(a));
        [a, b, c].into_iter().for_each(|index| normals[index as usize] += normal);
    }
    let mut mesh = Mesh { vertices: Vec::new(), triangles: given.triangles().to_vec() };
    for (index, normal) in normals.into_iter().enumerate() {
        let color = given.colors().map(|colors| colors[index].map(srgb_to_linear));
        let color = color.map_or([0.0, 0.0, 0.0, MESH_GROUND], |[r, g, b]| [r, g, b, MESH_COLORED]);
        mesh.vertex(position(index as u32), normal, color);
    }
    mesh
}

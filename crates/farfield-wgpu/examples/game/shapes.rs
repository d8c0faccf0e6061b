//! Round meshes, for both drawing and colliding.

use std::f32::consts::{PI, TAU};

use rapier3d::glamx::{Vec2, Vec3};

const SEGMENTS: u32 = 32;

/// Which pattern `meshes.wgsl` paints.
#[derive(Clone, Copy)]
pub(crate) enum Finish {
    Ball,
    Iron,
    Glass,
    Stone,
}

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Vertex {
    pub(crate) position: [f32; 3],
    normal: [f32; 3],
    /// Turns around the axis, and metres along the outline.
    place: [f32; 2],
    finish: u32,
    /// How much of the sun the hills leave it.
    pub(crate) sunlight: f32,
}

#[derive(Default)]
pub(crate) struct Mesh {
    pub(crate) vertices: Vec<Vertex>,
    pub(crate) triangles: Vec<[u32; 3]>,
}

impl Mesh {
    /// Turns an outline of radii and heights about the Y axis, and has `place` move each point. It rises on the
    /// outside of a solid, and falls on the inside of a hollow.
    pub(crate) fn add_turned(&mut self, outline: &[[f32; 2]], finish: Finish, place: impl Fn(Vec3) -> Vec3) {
        let mut along = 0.0;
        for pair in outline.windows(2) {
            let [from, to] = [pair[0], pair[1]].map(Vec2::from);
            let (first, facing) = (self.vertices.len() as u32, -(to - from).normalize().perp());
            for segment in 0..=SEGMENTS {
                let turns = segment as f32 / SEGMENTS as f32;
                let (sin, cos) = (turns * TAU).sin_cos();
                let turned = |point: Vec2| Vec3::new(point.x * cos, point.y, point.x * sin);
                self.vertices.extend([from, to].map(|point| Vertex {
                    position: place(turned(point)).into(),
                    normal: turned(facing).into(),
                    place: [turns, along + from.distance(point)],
                    finish: finish as u32,
                    sunlight: 1.0,
                }));
            }
            let corners = (0..SEGMENTS).map(|segment| first + 2 * segment);
            self.triangles.extend(corners.flat_map(|at| [[at, at + 1, at + 3], [at, at + 3, at + 2]]));
            along += from.distance(to);
        }
    }

    /// A ball about the origin.
    pub(crate) fn ball(radius: f32) -> Self {
        let ring = |index: u32| (Vec2::from_angle((index as f32 / 24.0 - 0.5) * PI) * radius).to_array();
        let mut mesh = Self::default();
        mesh.add_turned(&(0..=24).map(ring).collect::<Vec<_>>(), Finish::Ball, |point| point);
        mesh
    }
}

//! The game's own things on the ground.

use farfield_wgpu::farfield::Sun;
use farfield_wgpu::farfield::world::{Area, Heightfield};
use rapier3d::glamx::Vec3;

use crate::shapes::{Finish, Mesh};

/// The hole in the terrain is a little wider than the shaft, so that its edge lies under the stone rim.
pub(crate) const HOLE_RADIUS: f64 = 1.55;
pub(crate) const RIM_RADIUS: f64 = 1.9;
pub(crate) const SHAFT_DEPTH: f32 = 9.0;
const LAMP_HEIGHT: f32 = 1.75;

/// Radii and heights above the ground. The rim starts well below it, since relief moves what is drawn.
const SHAFT: [[f32; 2]; 7] =
    [[1.9, -0.3], [1.9, 0.02], [1.8, 0.07], [1.45, 0.07], [1.4, 0.02], [1.4, -SHAFT_DEPTH], [0.0, -SHAFT_DEPTH]];
const POST: [[f32; 2]; 7] =
    [[0.1, -0.3], [0.09, 0.35], [0.04, 0.45], [0.03, 1.5], [0.11, 1.58], [0.11, 1.61], [0.0, 1.61]];
const GLASS: [[f32; 2]; 2] = [[0.09, 1.61], [0.14, 1.9]];
const CAP: [[f32; 2]; 5] = [[0.0, 1.9], [0.2, 1.9], [0.19, 1.93], [0.03, 2.04], [0.0, 2.12]];

/// Each stands at an X and Z, at whatever height the ground has.
#[derive(Clone, Copy)]
pub(crate) enum Prop {
    Lamp([f64; 2]),
    /// It lines a hole, through which the sky would otherwise show.
    Shaft([f64; 2]),
}

impl Prop {
    pub(crate) fn position(self) -> [f64; 2] {
        let (Self::Lamp(at) | Self::Shaft(at)) = self;
        at
    }

    /// The ground that its shape depends on.
    pub(crate) fn area(self) -> Area {
        Area::around(self.position(), RIM_RADIUS)
    }

    /// Where it shines from, if it does.
    pub(crate) fn light(self, ground: &Heightfield) -> Option<Vec3> {
        matches!(self, Self::Lamp(_)).then(|| on_ground(ground, self.position()) + Vec3::Y * LAMP_HEIGHT)
    }

    pub(crate) fn add_to(self, mesh: &mut Mesh, ground: &Heightfield) {
        match self {
            Self::Lamp(at) => {
                let foot = on_ground(ground, at);
                for (outline, finish) in [(&POST[..], Finish::Iron), (&GLASS, Finish::Glass), (&CAP, Finish::Iron)] {
                    mesh.add_turned(outline, finish, |point| foot + point);
                }
            }
            Self::Shaft([x, z]) => mesh.add_turned(&SHAFT, Finish::Stone, |point| {
                on_ground(ground, [x + f64::from(point.x), z + f64::from(point.z)]) + Vec3::Y * point.y
            }),
        }
    }
}

/// The game keeps positions in `f32`, as rapier does, which is enough for a few kilometres.
pub(crate) fn on_ground(ground: &Heightfield, [x, z]: [f64; 2]) -> Vec3 {
    Vec3::new(x as f32, ground.height_at([x, z]), z as f32)
}

/// The share of the sun that the hills leave to the metre above a point.
pub(crate) fn sunlight(ground: &Heightfield, point: Vec3, sun: Sun) -> f32 {
    let sees_sun = |step: &u8| {
        let from = point + Vec3::Y * f32::from(*step) / 8.0;
        ground.cast_ray(from.as_dvec3().into(), sun.direction().map(f64::from)).is_none()
    };
    (1..=8).filter(sees_sun).count() as f32 / 8.0
}

pub(crate) fn on_map(point: Vec3) -> [f64; 2] {
    [point.x.into(), point.z.into()]
}

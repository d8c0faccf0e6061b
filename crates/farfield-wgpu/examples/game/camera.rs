//! A camera that trails the ball.

use farfield_wgpu::farfield::View;
use farfield_wgpu::farfield::world::Heightfield;
use rapier3d::glamx::Vec3;

use crate::props::{on_ground, on_map};

#[derive(Clone, Copy)]
pub(crate) struct Camera {
    pub(crate) eye: Vec3,
    pub(crate) look: Vec3,
}

impl Camera {
    /// It stays above the ground, even when the ball does not.
    pub(crate) fn behind(ball: Vec3, forward: Vec3, ground: &Heightfield) -> Self {
        let above_ground = |point: Vec3, metres: f32| point.max(on_ground(ground, on_map(point)) + Vec3::Y * metres);
        let ball = above_ground(ball, 0.0);
        Self { eye: above_ground(ball - forward * 5.5 + Vec3::Y * 1.9, 1.2), look: ball + Vec3::Y * 1.05 }
    }

    pub(crate) fn move_towards(&mut self, goal: Self, seconds: f32, ground: &Heightfield) {
        self.eye = goal.eye.lerp(self.eye, (-5.0 * seconds).exp());
        self.eye.y = self.eye.y.max(ground.height_at(on_map(self.eye)) + 0.6);
        self.look = goal.look.lerp(self.look, (-14.0 * seconds).exp());
    }

    pub(crate) fn view(&self, size: [u32; 2]) -> View {
        View::look_at(self.eye.as_dvec3().into(), self.look.as_dvec3().into(), 55.0, size)
    }
}

//! What `meshes.wgsl` needs to light the meshes as the terrain is lit. Positions count from the camera's eye.

use farfield_wgpu::Renderer;
use farfield_wgpu::farfield::View;
use rapier3d::glamx::{DVec3, Mat4, Vec3};
use rapier3d::prelude::RigidBody;

use crate::Result;
use crate::game::RADIUS;
use crate::props::sunlight;

pub(crate) const LAMP_COLOR: [f32; 3] = [5.0, 2.4, 0.7];
pub(crate) const LAMP_RANGE: f32 = 9.0;
const MOST_LAMPS: usize = 8;

#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
pub(crate) struct Uniforms {
    clip_from_offset: [[f32; 4]; 4],
    shadow_from_offset: [[[f32; 4]; 4]; 2],
    offset_from_ball: [[f32; 4]; 4],
    eye_and_exposure: [f32; 4],
    /// W is how much of it the hills leave to the ball.
    to_sun: [f32; 4],
    sun: [f32; 4],
    ambient_above: [f32; 4],
    ambient_sideways: [f32; 4],
    horizon: [f32; 4],
    lamp_color_and_range: [f32; 4],
    /// W is 1 for those that exist.
    lamps: [[f32; 4]; MOST_LAMPS],
}

impl Uniforms {
    /// `terrain` has been updated with `view`.
    pub(crate) fn new(
        terrain: &Renderer,
        view: &View,
        cascades: &[View; 2],
        ball: &RigidBody,
        lamps: &[Vec3],
    ) -> Result<Self> {
        let (lighting, world) = terrain.lighting().zip(terrain.world()).ok_or("the terrain has had no update")?;
        let (eye, to_sun) = (DVec3::from(view.eye()), Vec3::from(terrain.sun().direction()));
        let offset = |point: Vec3| (point.as_dvec3() - eye).as_vec3();
        let with = |vector: [f32; 3], w: f32| Vec3::from(vector).extend(w).to_array();
        let shadow_from_offset = cascades.map(|cascade| {
            let shift = Mat4::from_translation((eye - DVec3::from(cascade.eye())).as_vec3());
            (Mat4::from_cols_array_2d(&farfield_wgpu::clip_from_offset(&cascade)) * shift).to_cols_array_2d()
        });
        let sun_on_ball = sunlight(world.heights(), ball.translation() - Vec3::Y * RADIUS, terrain.sun());
        Ok(Self {
            clip_from_offset: farfield_wgpu::clip_from_offset(view),
            shadow_from_offset,
            offset_from_ball: Mat4::from_rotation_translation(*ball.rotation(), offset(ball.translation()))
                .to_cols_array_2d(),
            eye_and_exposure: with(eye.as_vec3().into(), lighting.exposure),
            to_sun: with(to_sun.into(), sun_on_ball),
            sun: with(lighting.sun, 0.0),
            ambient_above: with(lighting.ambient_above, 0.0),
            ambient_sideways: with(lighting.ambient_sideways, 0.0),
            horizon: with(lighting.horizon, 0.0),
            lamp_color_and_range: with(LAMP_COLOR, LAMP_RANGE),
            lamps: std::array::from_fn(|index| lamps.get(index).map_or([0.0; 4], |&at| with(offset(at).into(), 1.0))),
        })
    }
}

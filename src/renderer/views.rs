//! What is kept for each view from frame to frame.

use ash::vk;
use farfield_paging::{FINEST_PAGE_METRES, Level, Pager, SUBTEXTURE_METRES};
use glam::{DVec2, Vec3Swizzles};

use super::paging::Pose;
use super::scene::Scene;
use crate::layout::{CameraData, pack_region};
use crate::megatextures::VisibleProps;
use crate::terrain::{Cascades, Patches};
use crate::view::View;

pub(super) struct ViewState {
    pub(super) view: View,
    pub(super) patches: Patches,
    pub(super) props: VisibleProps,
    /// The steps and turns of the last two frames, the newer first.
    motion: [(DVec2, f64); 2],
    pub(super) cascades: Cascades,
    /// The SubTextures around the camera.
    pub(super) table: Vec<u32>,
    pub(super) sampling_set: vk::DescriptorSet,
    pub(super) draw_set: vk::DescriptorSet,
    /// In the place of `draw_set`, if any prop is in sight.
    pub(super) props_set: vk::DescriptorSet,
}

impl ViewState {
    pub(super) fn new(view: View) -> Self {
        let (patches, motion, cascades, table, sampling_set, draw_set, props, props_set) = Default::default();
        Self { view, patches, motion, cascades, table, sampling_set, draw_set, props, props_set }
    }

    /// Moves to this frame's camera, and says whether it sees anything new.
    pub(super) fn advance(&mut self, view: &View) -> bool {
        self.motion = [Pose::of(view).since(Pose::of(&self.view)), self.motion[0]];
        !std::mem::replace(&mut self.view, *view).sees_the_same_as(view)
    }

    /// The step and turn a frame, unless the camera is still or has just jumped.
    pub(super) fn steady_motion(&self) -> Option<(DVec2, f64)> {
        let [(step, turn), (last_step, last_turn)] = self.motion;
        let step = if step.distance(last_step) <= step.length().min(last_step.length()) { step } else { DVec2::ZERO };
        let turn = if (turn - last_turn).abs() <= turn.abs().min(last_turn.abs()) { turn } else { 0.0 };
        (step != DVec2::ZERO || turn != 0.0).then_some((step, turn))
    }

    /// The corner of the SubTexture under the eye, or of the nearest one. Shaders measure positions from it.
    pub(super) fn anchor(&self, scene: &Scene) -> DVec2 {
        let half = DVec2::from_array(scene.world.heights().world_size()) / 2.0;
        (self.view.eye.xz().clamp(-half, half) / SUBTEXTURE_METRES).floor() * SUBTEXTURE_METRES
    }

    pub(super) fn eye_from(&self, anchor: DVec2) -> [f32; 4] {
        [self.view.eye.x - anchor.x, self.view.eye.y, self.view.eye.z - anchor.y, 0.0].map(|c| c as f32)
    }

    pub(super) fn camera_data(&self, scene: &Scene, anchor: DVec2) -> CameraData {
        let (view, lattice) = (&self.view, &scene.terrain.geometry.lattice);
        let (shadow_origin, shadow_axes) = scene.shadows.projection(view.eye);
        let (lattice_eye, lattice_eye_fraction) = lattice.locate(view.eye.xz());
        let rays = if view.is_perspective() { view.rays() } else { glam::DMat3::IDENTITY };
        let [ray_right, ray_down, ray_centre] = [0, 1, 2].map(|axis| rays.col(axis).as_vec3().extend(0.0).to_array());
        CameraData {
            clip_from_offset: view.clip_from_offset(),
            eye: self.eye_from(anchor),
            ray_centre,
            ray_right,
            ray_down,
            shadow_axes,
            shadow_origin,
            anchor: (anchor / FINEST_PAGE_METRES).as_ivec2().to_array(),
            lattice_eye,
            lattice_eye_fraction,
            lattice_step: lattice.step.as_vec2().to_array(),
            lattice_last: lattice.last,
            detail_centre: (view.viewpoint().eye - view.eye).xz().as_vec2().to_array(),
            clearance: self.patches.clearance,
            unused: 0,
        }
    }

    /// Fills the table with a window of `side` SubTextures from `origin`. Its last row and column stay unbound.
    pub(super) fn fill_table(&mut self, pager: &Pager, origin: [i32; 2], side: u32, far_level: Level) {
        self.table.clear();
        self.table.resize((side * side) as usize, pack_region([0, 0], far_level));
        for image in pager.subtextures() {
            let [x, y] = [image.top.x.wrapping_sub(origin[0] as u32), image.top.y.wrapping_sub(origin[1] as u32)];
            if x < side - 1 && y < side - 1 {
                self.table[(y * side + x) as usize] = pack_region(image.region.origin, image.finest());
            }
        }
    }
}

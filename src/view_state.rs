//! What is kept of each view from frame to frame.

use ash::vk;
use farfield_paging::SUBTEXTURE_METRES;
use glam::{DVec2, Vec3Swizzles};

use crate::view::View;

/// A camera on the map.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pose {
    pub(crate) position: DVec2,
    bearing: DVec2,
}

/// How far a camera has gone and turned.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Step {
    pub(crate) travel: DVec2,
    pub(crate) turn: f64,
}

impl Pose {
    pub(crate) fn of(view: &View) -> Self {
        Self { position: view.eye.xz(), bearing: view.bearing() }
    }

    pub(crate) fn since(self, earlier: Self) -> Step {
        let turn = earlier.bearing.perp_dot(self.bearing).atan2(earlier.bearing.dot(self.bearing));
        Step { travel: self.position - earlier.position, turn }
    }
}

pub(crate) struct ViewState {
    pub(crate) view: View,
    /// Whether it may see anything that it did not in the last frame.
    pub(crate) is_changed: bool,
    /// The corner of the SubTexture under the eye, or of the nearest one. Shaders measure positions from it.
    pub(crate) anchor: DVec2,
    /// This frame's `SamplingSet`.
    pub(crate) sampling_set: vk::DescriptorSet,
    /// Of the last two frames, the newer first.
    steps: [Step; 2],
}

impl ViewState {
    /// The state after `last`, in a world of `world_size`.
    pub(crate) fn new(view: View, last: Option<&Self>, world_size: [f64; 2], things_moved: bool) -> Self {
        let half = DVec2::from_array(world_size) / 2.0;
        let steps = |last: &Self| [Pose::of(&view).since(Pose::of(&last.view)), last.steps[0]];
        Self {
            view,
            is_changed: things_moved || last.is_none_or(|last| !last.view.sees_the_same_as(&view)),
            anchor: (view.eye.xz().clamp(-half, half) / SUBTEXTURE_METRES).floor() * SUBTEXTURE_METRES,
            sampling_set: vk::DescriptorSet::null(),
            steps: last.map(steps).unwrap_or_default(),
        }
    }

    /// Whether it is a camera that asks for pages, and not a shadow map.
    pub(crate) fn requests(&self) -> bool {
        self.view.follows.is_none()
    }

    /// The step a frame, unless the camera is still or has just jumped.
    pub(crate) fn steady_step(&self) -> Option<Step> {
        let [Step { travel, turn }, last] = self.steps;
        let is_steady = travel.distance(last.travel) <= travel.length().min(last.travel.length());
        let turn = if (turn - last.turn).abs() <= turn.abs().min(last.turn.abs()) { turn } else { 0.0 };
        Some(Step { travel: if is_steady { travel } else { DVec2::ZERO }, turn })
            .filter(|&step| step != Step::default())
    }

    /// X and Z from the anchor, and the height.
    pub(crate) fn eye(&self) -> [f32; 4] {
        [self.view.eye.x - self.anchor.x, self.view.eye.y, self.view.eye.z - self.anchor.y, 0.0].map(|c| c as f32)
    }
}

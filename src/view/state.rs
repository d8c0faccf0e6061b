//! What is kept of each view from frame to frame.

use ash::vk;
use farfield_paging::SUBTEXTURE_METRES;
use farfield_world::Heightfield;
use glam::{DVec2, DVec3, Vec3Swizzles};

use super::camera::View;

/// A sudden step of this many times the camera's altitude is a cut, and so is a sudden turn of this many radians.
const CUT_TRAVEL: f64 = 2.0;
const CUT_TURN: f64 = 0.35;
/// From rest, a step or a turn up to these is taken for the start of a motion.
const START_TRAVEL: f64 = 0.25;
const START_TURN: f64 = 0.05;

/// How far a camera went and turned in a frame.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Step {
    travel: DVec3,
    /// An axis, as long as the angle.
    turn: DVec3,
}

/// What a view is for. The prepass takes them in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    /// The host's, with another view's geometry and no requests.
    Shadow,
    /// The host's camera, for which two predictions make the requests.
    Predicted,
    /// The host's camera, making its own requests.
    Camera,
    /// Where a camera will be when its requests are read.
    Due,
    /// Where it will be some frames after that. It adds only the pages that no other view wants.
    Ahead,
}

/// How far from a viewpoint geometry reads the caches, in metres, and how finely.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Reach {
    /// The texel that it reads a metre away, in finest texels.
    pub(crate) texel_scale: f64,
    pub(crate) relief: f64,
    pub(crate) cover: f64,
    pub(crate) grass: f64,
}

pub(crate) struct ViewState {
    pub(crate) view: View,
    /// The one that the last update had in its place, or else the same.
    pub(crate) last_view: View,
    pub(crate) role: Role,
    /// Whether it may see anything that it did not in the last frame.
    pub(crate) is_changed: bool,
    /// Whether no requests for what it sees are on their way: it is new, has jumped, or has just set off.
    pub(crate) is_cut: bool,
    /// The corner of the SubTexture under the viewpoint, or of the nearest one. Shaders measure positions from it.
    pub(crate) anchor: DVec2,
    pub(crate) reach: Reach,
    /// Whether its viewpoint is under the sea.
    pub(crate) is_submerged: bool,
    /// This frame's `SamplingSet`, `WorldSet` and `CameraSet`.
    pub(crate) sets: [vk::DescriptorSet; 3],
    last_step: Step,
    /// The parts of that step which were like the one before, and so will probably go on.
    steady: Step,
    steady_frames: u32,
}

impl ViewState {
    /// The state after `last`.
    pub(crate) fn new(view: View, last: Option<&Self>, ground: &Heightfield, things_moved: bool) -> Self {
        let since = |last: &Self| Step { travel: view.eye - last.view.eye, turn: view.turn_since(&last.view) };
        let (step, before) = last.map(|last| (since(last), last.last_step)).unwrap_or_default();
        let altitude = (view.eye.y - f64::from(ground.height_at(view.eye.xz().to_array()))).max(1.0);
        let if_steady = |now: DVec3, before: DVec3, gentle: f64| {
            let is_start = before == DVec3::ZERO && now.length() <= gentle;
            now * f64::from(is_start || now.distance(before) <= now.length().min(before.length()))
        };
        let travel = if_steady(step.travel, before.travel, START_TRAVEL * altitude);
        let steady = Step { travel, turn: if_steady(step.turn, before.turn, START_TURN) };
        let half = DVec2::from_array(ground.world_size()) / 2.0;
        Self {
            view,
            last_view: last.map_or(view, |last| last.view),
            role: if view.follows.is_some() { Role::Shadow } else { Role::Camera },
            is_changed: things_moved
                || last.is_none_or(|last| !last.view.sees_the_same_as(&view) || last.role == Role::Predicted),
            is_cut: last.is_none()
                || step.travel.distance(steady.travel) > CUT_TRAVEL * altitude
                || step.turn.distance(steady.turn) > CUT_TURN,
            anchor: (view.viewpoint().eye.xz().clamp(-half, half) / SUBTEXTURE_METRES).floor() * SUBTEXTURE_METRES,
            reach: Reach::default(),
            is_submerged: false,
            sets: Default::default(),
            last_step: step,
            steady,
            steady_frames: last
                .filter(|_| steady != Step::default())
                .map_or(0, |last| last.steady_frames.saturating_add(1)),
        }
    }

    /// Whether it is a camera of the host's.
    pub(crate) fn is_camera(&self) -> bool {
        matches!(self.role, Role::Camera | Role::Predicted)
    }

    pub(crate) fn is_prediction(&self) -> bool {
        matches!(self.role, Role::Due | Role::Ahead)
    }

    /// If the camera moves steadily, has its requests made from where it will be when they are read, in `latency`
    /// frames, and `lead` frames after that.
    pub(crate) fn predict(&mut self, latency: u32, lead: u32, ground: &Heightfield) -> Option<[Self; 2]> {
        (self.is_camera() && self.steady_frames > 0).then_some(())?;
        let predictions = [(Role::Due, latency), (Role::Ahead, latency + lead)].map(|(role, frames)| {
            let view = self.view.moved(self.steady.travel * f64::from(frames), self.steady.turn * f64::from(frames));
            Self {
                role,
                is_cut: role == Role::Due && self.steady_frames <= latency,
                ..Self::new(view, None, ground, true)
            }
        });
        predictions.iter().try_for_each(|state| state.view.check()).ok()?;
        self.role = Role::Predicted;
        Some(predictions)
    }

    /// X and Z from the anchor, and the height.
    pub(crate) fn eye(&self) -> [f32; 4] {
        [self.view.eye.x - self.anchor.x, self.view.eye.y, self.view.eye.z - self.anchor.y, 0.0].map(|c| c as f32)
    }
}

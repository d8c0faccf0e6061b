//! Camera paths: where the camera is at each moment, on any terrain.

mod body;
mod file;
mod gallery;
mod site;
mod tour;
mod track;

use std::sync::LazyLock;

use anyhow::Result;
use farfield::world::generate::Waypoint;
use farfield::world::{Heightfield, World};
use farfield::{Sun, View};
use glam::{DVec2, DVec3, Vec3Swizzles};

pub use self::body::{Body, Hover, Shape};
pub use self::file::{PathFile, save};
use self::gallery::Flight;
pub use self::gallery::Gallery;
use self::site::Site;
pub use self::track::{Key, Track};
use crate::error::bad_input;

/// The names that `--path` takes besides a file's.
pub const NAMES: [&str; 8] = ["tour", "still", "walk", "drive", "glide", "spin", "teleport", "overview"];

/// The height of a standing person's eyes.
pub const EYE_HEIGHT: f64 = 1.7;
/// No path comes closer to the ground, so the near plane stays clear of it.
pub const CLEARANCE: f64 = 0.2;

/// Where a camera is and what it faces.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pose {
    /// Its position.
    pub eye: DVec3,
    /// A point in the middle of the view.
    pub look: DVec3,
}

impl Pose {
    /// At `eye`, turned `heading` radians clockwise from north and `pitch` radians upwards.
    pub fn facing(eye: DVec3, heading: f64, pitch: f64) -> Self {
        let along = direction(heading) * pitch.cos();
        Self { eye, look: eye + DVec3::new(along.x, pitch.sin(), along.y) }
    }

    /// The unit direction of view.
    pub fn forward(&self) -> DVec3 {
        (self.look - self.eye).normalize_or(DVec3::NEG_Z)
    }

    /// The view from here.
    pub fn view(&self, fov_y_degrees: f32, size: [u32; 2]) -> View {
        View::look_at(self.eye.to_array(), self.look.to_array(), fov_y_degrees, size)
    }

    /// A sun over the camera's left shoulder, to the nearest degree, since each change remakes the sky.
    pub fn sun_behind(&self) -> Sun {
        let forward = self.forward();
        let right = forward.cross(DVec3::Y).normalize_or(DVec3::X);
        let towards = (0.4 * (right.cross(forward) - right) - forward).normalize();
        let [azimuth, elevation] = [towards.x.atan2(-towards.z), towards.y.asin()];
        Sun::new(azimuth.to_degrees().round() as f32, elevation.to_degrees().round() as f32)
    }

    fn lifted_above(self, ground: &Heightfield) -> Self {
        let lift = DVec3::Y * (height(ground, self.eye.xz()) + CLEARANCE - self.eye.y).max(0.0);
        Self { eye: self.eye + lift, look: self.look + lift }
    }
}

/// What `--path` named, read before any terrain is.
#[derive(Debug, Clone)]
pub enum Choice {
    /// One of [`NAMES`].
    Named(&'static str),
    /// A recorded file.
    Recorded(PathFile),
    /// `--eye` and `--look`.
    Fixed(Pose),
}

impl Choice {
    /// Looks a name up, or reads a file.
    pub fn open(path: &std::path::Path) -> Result<Self> {
        match NAMES.into_iter().find(|name| path.as_os_str() == *name) {
            Some(name) => Ok(Self::Named(name)),
            None if path.exists() => Ok(Self::Recorded(PathFile::open(path)?)),
            None => Err(bad_input(format!(
                "--path {}: there is no such file. Name a recorded path, or one of: {}",
                path.display(),
                NAMES.join(", ")
            ))),
        }
    }

    /// Lays the path over `ground`. `tour` is the scene's own, if it has one.
    pub fn lay_out(&self, ground: &Heightfield, tour: &[Waypoint]) -> CameraPath {
        let travel = |speed, height| Motion::Travel { site: Site::central(ground), speed, height };
        CameraPath(match self {
            Self::Fixed(pose) => Motion::Fixed(*pose),
            Self::Recorded(file) => Motion::Once(file.track_over(ground)),
            Self::Named("still") => Motion::Fixed(Site::central(ground).standing(ground)),
            Self::Named("walk") => travel(2.0, EYE_HEIGHT),
            Self::Named("drive") => travel(20.0, 2.0),
            Self::Named("glide") => travel(100.0, 50.0),
            Self::Named("spin") => Motion::Spin(Site::central(ground)),
            Self::Named("teleport") => {
                let from = Site::central(ground);
                Motion::Jump { from: from.standing(ground), to: from.unseen(ground).standing(ground) }
            }
            Self::Named("overview") => Motion::Fixed(overview(ground)),
            Self::Named(_) => Motion::Loop(tour::given(tour).unwrap_or_else(|| tour::plan(ground))),
        })
    }

    /// Lays the path through a scene that has no terrain.
    pub fn lay_out_among(&self, gallery: &Gallery) -> CameraPath {
        CameraPath(match self {
            Self::Fixed(pose) => Motion::Fixed(*pose),
            Self::Recorded(file) => Motion::Adrift(file.track_over(ground_of(None))),
            Self::Named(name) => Motion::Among(gallery.flight(name)),
        })
    }
}

/// A camera's way over one terrain.
#[derive(Debug, Clone)]
pub struct CameraPath(Motion);

#[derive(Debug, Clone)]
enum Motion {
    Fixed(Pose),
    Jump {
        from: Pose,
        to: Pose,
    },
    Spin(Site),
    Travel {
        site: Site,
        speed: f64,
        height: f64,
    },
    Once(Track),
    Loop(Track),
    /// With no ground to stay above.
    Adrift(Track),
    Among(Flight),
}

impl CameraPath {
    /// The view that is converged before a run that starts at `seconds`. Only a teleport's differs from the first.
    pub fn pose_before(&self, seconds: f64, ground: &Heightfield) -> Pose {
        match self.0 {
            Motion::Jump { from, .. } | Motion::Among(Flight::Jump([from, _])) => from,
            _ => self.pose(seconds, ground),
        }
    }

    /// The pose `seconds` after the start, over the ground as it is now.
    pub fn pose(&self, seconds: f64, ground: &Heightfield) -> Pose {
        match &self.0 {
            Motion::Fixed(pose) | Motion::Jump { to: pose, .. } => *pose,
            Motion::Spin(site) => {
                let heading = site.heading() + (90.0 * seconds).to_radians();
                Pose::facing(site.standing(ground).eye, heading, (-12.0f64).to_radians())
            }
            Motion::Travel { site, speed, height } => site.travelling(ground, speed * seconds, *height),
            Motion::Adrift(track) => track.pose(seconds),
            Motion::Among(flight) => flight.pose(seconds),
            Motion::Once(track) => track.pose(seconds).lifted_above(ground),
            Motion::Loop(track) => track.pose(seconds % track.duration().max(1e-9)).lifted_above(ground),
        }
    }
}

/// The ground that cameras move over: a level plain where a scene has no terrain.
pub fn ground_of(world: Option<&World>) -> &Heightfield {
    static PLAIN: LazyLock<Heightfield> =
        LazyLock::new(|| Heightfield::new(2, 2, [1024.0; 2], vec![0.0; 4]).expect("a plain is within all limits"));
    world.map_or_else(|| &*PLAIN, World::heights)
}

/// The ground's height at X and Z.
pub fn height(ground: &Heightfield, at: DVec2) -> f64 {
    ground.height_at(at.to_array()).into()
}

/// X and Z of the unit vector `heading` radians clockwise from north.
pub fn direction(heading: f64) -> DVec2 {
    DVec2::new(heading.sin(), -heading.cos())
}

/// From high over the south edge, with most of the world in view.
fn overview(ground: &Heightfield) -> Pose {
    let (size, [low, high]) = (DVec2::from_array(ground.world_size()), ground.range().map(f64::from));
    let eye = DVec3::new(0.0, high + 0.25 * size.max_element(), 0.49 * size.y);
    Pose { eye, look: DVec3::new(0.0, low.midpoint(high), 0.05 * size.y) }.lifted_above(ground)
}

//! Camera paths: where the camera is at each moment, on any terrain.

mod bodies;
mod body;
mod file;
mod pose;
mod site;
mod tour;
mod track;

use anyhow::Result;
use farfield::world::generate::Waypoint;
use farfield::world::{Heightfield, World};
use farfield_host::bad_input;
use glam::{DVec2, DVec3};

pub use self::bodies::Bodies;
use self::bodies::Flight;
pub use self::body::{Body, Hover, Shape};
pub use self::file::{PathFile, save};
pub use self::pose::{CLEARANCE, EYE_HEIGHT, Pose, direction, ground_of, height};
use self::site::Site;
pub use self::track::{Key, Track};

/// The names that `--path` takes besides a file's.
pub const NAMES: [&str; 8] = ["tour", "still", "walk", "drive", "glide", "spin", "teleport", "overview"];

/// What `--path` named, read before any terrain is.
#[derive(Debug, Clone)]
pub enum PathChoice {
    /// One of [`NAMES`].
    Named(&'static str),
    /// A recorded file.
    Recorded(PathFile),
    /// `--eye` and `--look`.
    Fixed(Pose),
}

impl PathChoice {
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
        CameraPath::new(match self {
            Self::Fixed(pose) => Motion::Flown(Flight::Fixed(*pose)),
            Self::Recorded(file) => Motion::Once(file.track_over(ground)),
            Self::Named("still") => Motion::Flown(Flight::Fixed(Site::central(ground).standing(ground))),
            Self::Named("walk") => travel(2.0, EYE_HEIGHT),
            Self::Named("drive") => travel(20.0, 2.0),
            Self::Named("glide") => travel(100.0, 50.0),
            Self::Named("spin") => Motion::Spin(Site::central(ground)),
            Self::Named("teleport") => {
                let from = Site::central(ground);
                Motion::Flown(Flight::Jump { from: from.standing(ground), to: from.unseen(ground).standing(ground) })
            }
            Self::Named("overview") => Motion::Flown(Flight::Fixed(overview(ground))),
            Self::Named(_) => Motion::Loop(tour::given(tour).unwrap_or_else(|| tour::plan(ground))),
        })
    }

    /// The same over a world, where a built-in path also keeps above the water.
    pub fn lay_out_in(&self, world: Option<&World>, tour: &[Waypoint]) -> CameraPath {
        let water = world.and_then(World::water).filter(|_| matches!(self, Self::Named(_)));
        let floor = water.map_or(f64::NEG_INFINITY, |water| f64::from(water.level()) + EYE_HEIGHT);
        CameraPath { floor, ..self.lay_out(ground_of(world), tour) }
    }

    /// Lays the path through a scene that has no terrain.
    pub fn lay_out_among(&self, bodies: &Bodies) -> CameraPath {
        CameraPath::new(match self {
            Self::Fixed(pose) => Motion::Flown(Flight::Fixed(*pose)),
            Self::Recorded(file) => Motion::Free(file.track_over(ground_of(None))),
            Self::Named(name) => Motion::Flown(bodies.flight(name)),
        })
    }
}

/// A camera's way over one terrain.
pub struct CameraPath {
    motion: Motion,
    /// The height below which the eye does not go.
    floor: f64,
}

enum Motion {
    Spin(Site),
    Travel {
        site: Site,
        speed: f64,
        height: f64,
    },
    Once(Track),
    Loop(Track),
    /// With no ground to stay above.
    Free(Track),
    Flown(Flight),
}

impl CameraPath {
    fn new(motion: Motion) -> Self {
        Self { motion, floor: f64::NEG_INFINITY }
    }

    fn afloat(&self, pose: Pose) -> Pose {
        let lift = DVec3::Y * (self.floor - pose.eye.y).max(0.0);
        Pose { eye: pose.eye + lift, look: pose.look + lift }
    }

    /// The view that is converged before a run that starts at `seconds`. Only a teleport's differs from the first.
    pub fn pose_before(&self, seconds: f64, ground: &Heightfield) -> Pose {
        match self.motion {
            Motion::Flown(Flight::Jump { from, .. }) => self.afloat(from),
            _ => self.pose(seconds, ground),
        }
    }

    /// The pose `seconds` after the start, over the ground as it is now.
    pub fn pose(&self, seconds: f64, ground: &Heightfield) -> Pose {
        self.afloat(match &self.motion {
            Motion::Spin(site) => {
                let heading = site.heading() + (90.0 * seconds).to_radians();
                Pose::facing(site.standing(ground).eye, heading, (-12.0f64).to_radians())
            }
            Motion::Travel { site, speed, height } => site.travelling(ground, speed * seconds, *height),
            Motion::Free(track) => track.pose(seconds),
            Motion::Flown(flight) => flight.pose(seconds),
            Motion::Once(track) => track.pose(seconds).lifted_above(ground),
            Motion::Loop(track) => track.pose(seconds % track.duration().max(1e-9)).lifted_above(ground),
        })
    }
}

/// From high over the south edge, with most of the world in view.
fn overview(ground: &Heightfield) -> Pose {
    let (size, [low, high]) = (DVec2::from_array(ground.world_size()), ground.range().map(f64::from));
    let eye = DVec3::new(0.0, high + 0.25 * size.max_element(), 0.49 * size.y);
    Pose { eye, look: DVec3::new(0.0, low.midpoint(high), 0.05 * size.y) }.lifted_above(ground)
}

//! The named paths, in a scene that has globes or panels and no terrain.

use std::f64::consts::PI;

use glam::{DVec2, DVec3, FloatExt};

use super::body::{Body, Hover, MARGIN, Shape};
use super::pose::Pose;

/// The tour visits no more bodies than this.
const MOST_STOPS: usize = 8;
/// The seconds that the tour takes to reach a body, to dive, to drift at the bottom, and to rise.
const APPROACH: f64 = 3.0;
const DIVE: f64 = 12.0;
const DRIFT: f64 = 2.0;
const RISE: f64 = 6.0;
/// Altitudes in texels. At 720 rows and 60°, a texel is a pixel wide from the first, and 6 pixels from the second.
const CRUISING: f64 = 620.0;
const BOTTOM: f64 = 100.0;

/// At least one body, and the lens that they are seen through.
#[derive(Clone)]
pub struct Bodies {
    bodies: Vec<Body>,
    /// The tangents of half the view's width and height.
    lens: DVec2,
}

/// A camera's way that needs no ground, such as one among [`Bodies`].
#[derive(Clone)]
pub(super) enum Flight {
    Fixed(Pose),
    Jump {
        from: Pose,
        to: Pose,
    },
    /// Eastwards round a globe, or in a circle over a panel, in metres a second.
    Pan {
        body: Body,
        start: Hover,
        speed: f64,
    },
    /// Each body with its landmark. With several, the camera returns to `overview` between them.
    Tour {
        stops: Vec<(Body, DVec2)>,
        lens: DVec2,
        overview: Option<Pose>,
    },
}

impl Bodies {
    /// `None` if there are no bodies.
    pub fn new(bodies: Vec<Body>, fov_y_degrees: f64, size: [u32; 2]) -> Option<Self> {
        let lens = DVec2::new(f64::from(size[0]) / f64::from(size[1]), 1.0) * (fov_y_degrees.to_radians() / 2.0).tan();
        (!bodies.is_empty()).then_some(Self { bodies, lens })
    }

    /// The globes and panels.
    pub fn all(&self) -> &[Body] {
        &self.bodies
    }

    /// The tangents of half the view's width and height.
    pub fn lens(&self) -> DVec2 {
        self.lens
    }

    /// Facing north, with everything in view.
    pub fn overview(&self) -> Pose {
        let low = self.bodies.iter().fold(DVec3::MAX, |low, body| low.min(body.centre - body.extent()));
        let high = self.bodies.iter().fold(DVec3::MIN, |high, body| high.max(body.centre + body.extent()));
        let look = low.midpoint(high);
        let nearest_z = |body: &Body| {
            let aside = (body.centre - look).truncate().abs() * MARGIN / self.lens;
            body.centre.z + body.extent().z + body.framing(self.lens) + aside.max_element()
        };
        Pose { eye: look.with_z(self.bodies.iter().map(nearest_z).fold(f64::MIN, f64::max)), look }
    }

    /// The path of this name. All but the tour and the fixed views stay with the first body.
    pub(super) fn flight(&self, name: &str) -> Flight {
        let body = &self.bodies[0];
        let whole = body.framing(self.lens);
        let low = |texels: f64| Hover { over: body.landmark(), altitude: altitude(body, texels, whole) };
        let pan = |start: Hover, speed: f64| Flight::Pan { body: body.clone(), start, speed: speed * start.altitude };
        match (name, body.shape) {
            ("still" | "overview", _) => Flight::Fixed(self.overview()),
            ("walk", _) => pan(low(CRUISING), 0.1),
            ("drive", _) | ("spin", Shape::Panel { .. }) => pan(low(CRUISING), 1.0),
            ("glide", _) => pan(low(8.0 * CRUISING), 0.5),
            ("spin", Shape::Globe { radius }) => {
                pan(Hover { over: DVec2::ZERO, altitude: whole }, PI / 2.0 * radius / whole)
            }
            ("teleport", _) => {
                let to = low(CRUISING);
                let from = Hover { over: body.moved(to.over, -body.extent().truncate() * 0.7), ..to };
                Flight::Jump { from: body.pose(from), to: body.pose(to) }
            }
            _ => {
                let stops = self.bodies.iter().take(MOST_STOPS).map(|body| (body.clone(), body.landmark())).collect();
                Flight::Tour { stops, lens: self.lens, overview: (self.bodies.len() > 1).then(|| self.overview()) }
            }
        }
    }
}

/// So many texels up, but well inside the view of the `whole`.
fn altitude(body: &Body, texels: f64, whole: f64) -> f64 {
    (texels * body.texel).min(whole / 4.0).max(body.lowest())
}

impl Flight {
    pub(super) fn pose(&self, seconds: f64) -> Pose {
        match self {
            Self::Fixed(pose) | Self::Jump { to: pose, .. } => *pose,
            Self::Pan { body, start, speed } => {
                let over = match body.shape {
                    Shape::Globe { radius } => start.over + DVec2::X * speed * seconds / (radius * start.over.y.cos()),
                    Shape::Panel { size } => {
                        let radius = size.min_element() / 3.0;
                        DVec2::from_angle(speed * seconds / radius) * radius
                    }
                };
                body.pose(Hover { over, ..*start })
            }
            Self::Tour { stops, lens, overview } => {
                let approach = if overview.is_some() { APPROACH } else { 0.0 };
                let leg = 2.0 * approach + DIVE + DRIFT + RISE;
                let ((body, landmark), time) = (&stops[(seconds / leg) as usize % stops.len()], seconds % leg);
                let close = body.pose(visit(body, *landmark, body.framing(*lens), time - approach));
                let Some(far) = overview else { return close };
                let share = time.min(leg - time).smoothstep(0.0, approach);
                Pose { eye: far.eye.lerp(close.eye, share), look: far.look.lerp(close.look, share) }
            }
        }
    }
}

/// From a view of the `whole` body down to its landmark and up again. Altitude changes by a steady factor, and the
/// camera gets over the landmark while still high, so that the ground never races by.
fn visit(body: &Body, landmark: DVec2, whole: f64, seconds: f64) -> Hover {
    let total = DIVE + DRIFT + RISE;
    let depth = (seconds / DIVE).min((total - seconds) / RISE).smoothstep(0.0, 1.0);
    let bottom = altitude(body, BOTTOM, whole);
    let altitude = whole * (bottom / whole).powf(depth);
    let arrival = 1.0 - (1.0 - depth) * altitude / whole;
    let drift = DVec2::X * bottom * depth * (seconds - DIVE) * 0.1;
    Hover { over: body.moved(landmark * arrival, drift), altitude }
}

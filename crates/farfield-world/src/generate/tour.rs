use crate::Heightfield;

/// Where the camera is, and what it looks at, at one moment of the tour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Waypoint {
    seconds: f64,
    eye: [f64; 3],
    look: [f64; 3],
}

impl Waypoint {
    /// The camera at `eye`, facing the point `look`, so many `seconds` after the start.
    pub fn new(seconds: f64, eye: [f64; 3], look: [f64; 3]) -> Self {
        Self { seconds, eye, look }
    }

    /// The time since the start.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The camera's position.
    pub fn eye(&self) -> [f64; 3] {
        self.eye
    }

    /// A point in the middle of the view.
    pub fn look(&self) -> [f64; 3] {
        self.look
    }
}

pub(super) fn plan(heights: &Heightfield) -> Vec<Waypoint> {
    let radius = heights.world_size()[0].min(heights.world_size()[1]) / 16.0;
    let waypoint = |step: u32| {
        let turn = f64::from(step % 180) / 180.0 * std::f64::consts::TAU;
        let angle = turn - turn.sin();
        let [x, z] = [radius * angle.sin(), radius * (angle.cos() - 1.0)];
        let y = f64::from(heights.height_at([x, z])) + 0.3 + radius * 0.1 * (1.0 - angle.cos());
        Waypoint::new(f64::from(step) / 2.0, [x, y, z], [x + angle.cos(), y - 0.3, z - angle.sin()])
    };
    (0..=180).map(waypoint).collect()
}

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

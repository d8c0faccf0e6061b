//! A smooth way through timed poses.

use glam::DVec3;

use super::pose::Pose;

/// A pose at a moment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Key {
    /// The time since the start.
    pub seconds: f64,
    /// The camera then.
    pub pose: Pose,
}

/// At least one key, in order of time.
#[derive(Debug, Clone, PartialEq)]
pub struct Track(Vec<Key>);

impl Track {
    /// `None` if there are no keys, or their times do not rise.
    pub fn new(keys: Vec<Key>) -> Option<Self> {
        (!keys.is_empty() && keys.is_sorted_by(|a, b| a.seconds < b.seconds)).then_some(Self(keys))
    }

    /// The keys.
    pub fn keys(&self) -> &[Key] {
        &self.0
    }

    /// The time of the last key.
    pub fn duration(&self) -> f64 {
        self.0[self.0.len() - 1].seconds
    }

    /// The pose at `seconds`. Before the first key and after the last, the camera stands still.
    pub fn pose(&self, seconds: f64) -> Pose {
        let next = self.0.partition_point(|key| key.seconds <= seconds);
        if next == 0 || next == self.0.len() {
            return self.0[next.saturating_sub(1)].pose;
        }
        let eye = self.interpolate(next - 1, seconds, |pose| pose.eye);
        // Directions, not points: a look from a pebble to a peak would otherwise swing all at once.
        let forward = self.interpolate(next - 1, seconds, Pose::forward);
        Pose { eye, look: eye + forward.normalize_or(self.0[next].pose.forward()) }
    }

    /// A cubic from key `index` to the next.
    fn interpolate(&self, index: usize, seconds: f64, value: impl Fn(&Pose) -> DVec3) -> DVec3 {
        let keys = &self.0;
        let span = |from: usize| keys[from + 1].seconds - keys[from].seconds;
        let slope = |from: usize| (value(&keys[from + 1].pose) - value(&keys[from].pose)) / span(from);
        let velocity = |at: usize| {
            let (before, after) = (slope(at.max(1) - 1), slope(at.min(keys.len() - 2)));
            // The harmonic mean never overshoots a key: a camera that stops stays put, and none leaves the world.
            DVec3::select((before * after).cmpgt(DVec3::ZERO), 2.0 * before * after / (before + after), DVec3::ZERO)
        };
        let (from, to) = (value(&keys[index].pose), value(&keys[index + 1].pose));
        let (leaving, arriving) = (velocity(index) * span(index), velocity(index + 1) * span(index));
        let t = (seconds - keys[index].seconds) / span(index);
        from + (to - from) * (t * t * (3.0 - 2.0 * t)) + (leaving * (1.0 - t) - arriving * t) * (t * (1.0 - t))
    }
}

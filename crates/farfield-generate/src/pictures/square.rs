//! The square that pictures are drawn in.

use farfield_noise::BROAD;
use glam::Vec2;

/// Pixels a side of every picture.
pub(super) const SIDE: usize = 512;

/// About 1 in the middle of the unit square and 0 along a ragged ring inside its edge.
pub(super) fn blob(at: Vec2, shift: Vec2) -> f32 {
    1.0 - (at - 0.5).length() * 2.75 * (1.0 + 0.13 * BROAD.at(at * 0.6 + shift).clamp(-1.7, 3.0))
}

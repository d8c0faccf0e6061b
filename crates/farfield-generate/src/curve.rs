//! Lines through points.

use std::ops::{Add, Mul};

use glam::Vec2;

/// Points along the same line, from its first to its last, at equal distances of about `spacing`.
pub(super) fn respace(points: &[Vec2], spacing: f32) -> Vec<Vec2> {
    let step = length(points) / (length(points) / spacing).round().max(1.0);
    let (mut spaced, mut ahead) = (vec![points[0]], step);
    for pair in points.windows(2) {
        let span = pair[0].distance(pair[1]);
        while ahead < span {
            spaced.push(pair[0].lerp(pair[1], ahead / span));
            ahead += step;
        }
        ahead -= span;
    }
    // Rounding decides whether the loop reached the end.
    if ahead > step / 2.0 && spaced.len() > 1 {
        spaced.pop();
    }
    spaced.push(points[points.len() - 1]);
    spaced
}

pub(super) fn length(points: &[Vec2]) -> f32 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}

/// Averages each value with its neighbours `passes` times over. The ends stay.
pub(super) fn smooth<T: Copy + Add<Output = T> + Mul<f32, Output = T>>(values: &mut [T], passes: usize) {
    for _ in 0..passes {
        let mut before = values[0];
        for index in 1..values.len() - 1 {
            let mean = (before + values[index + 1]) * 0.25 + values[index] * 0.5;
            before = std::mem::replace(&mut values[index], mean);
        }
    }
}

/// The position and the direction at a fractional index.
pub(super) fn along(points: &[Vec2], at: f32) -> (Vec2, Vec2) {
    let index = (at as usize).min(points.len() - 2);
    let (from, to) = (points[index], points[index + 1]);
    (from.lerp(to, at - index as f32), (to - from).normalize_or(Vec2::X))
}

/// The index of the point nearest to `position`.
pub(super) fn nearest(points: &[Vec2], position: Vec2) -> usize {
    let distance = |index: &usize| points[*index].distance_squared(position);
    (0..points.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
}

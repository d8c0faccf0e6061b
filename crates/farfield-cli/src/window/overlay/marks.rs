//! Draws the tool in hand on the ground.

use std::f64::consts::TAU;

use egui::{Color32, Pos2, Stroke, Ui};
use glam::{DVec2, DVec3, Vec3Swizzles};

use crate::paths::{direction, height};
use crate::window::state::State;

const RING_POINTS: u32 = 64;

pub(super) fn show(ui: &Ui, state: &State) {
    let Some(world) = state.renderer.world() else { return };
    let (painter, screen) = (ui.painter(), ui.ctx().content_rect());
    let (eye, forward) = (state.camera.pose().eye, state.camera.pose().forward());
    let right = direction(state.camera.heading()).perp();
    let right = DVec3::new(right.x, 0.0, right.y);
    let focal = f64::from(screen.height()) / 2.0 / (f64::from(state.fov).to_radians() / 2.0).tan();
    // Where the ground at X and Z shows, unless it is behind the camera.
    let project = |at: DVec2| -> Option<Pos2> {
        let offset = DVec3::new(at.x, height(world.heights(), at), at.y) - eye;
        let (depth, across) = (offset.dot(forward), DVec2::new(offset.dot(right), offset.dot(forward.cross(right))));
        (depth > 0.05).then(|| screen.center() + egui::Vec2::from((across * focal / depth).as_vec2().to_array()))
    };
    // Light on dark, so that it shows on snow and in shadow.
    let line = |points: &[DVec2]| {
        for stroke in [Stroke::new(3.0, Color32::from_black_alpha(140)), Stroke::new(1.2, Color32::WHITE)] {
            for (from, to) in points.windows(2).filter_map(|pair| project(pair[0]).zip(project(pair[1]))) {
                painter.line_segment([from, to], stroke);
            }
        }
    };

    let road = state.editor.road_points();
    for point in road.iter().filter_map(|&point| project(point.into())) {
        painter.circle(point, 3.5, Color32::WHITE, Stroke::new(1.0, Color32::BLACK));
    }
    let Some(aim) = state.aim.map(Vec3Swizzles::xz) else { return };
    if let Some(&last) = road.last() {
        line(&[last.into(), aim]);
    }
    if let Some(width) = state.editor.width(world) {
        let around = |step| aim + direction(TAU * f64::from(step) / f64::from(RING_POINTS)) * width / 2.0;
        line(&(0..=RING_POINTS).map(around).collect::<Vec<_>>());
    }
}

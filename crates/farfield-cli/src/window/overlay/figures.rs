//! The panel's graphs and counters.

use std::collections::BTreeMap;

use egui::{Align2, Color32, FontId, Rect, Sense, Ui, pos2, vec2};

use super::widgets::row;
use crate::figures::Spread;
use crate::setup::bias_advice;
use crate::window::state::{HISTORY, PastFrame, State};

const GRAPH_HEIGHT: f32 = 44.0;
/// The captions are means over this many frames, so that they can be read.
const RECENT: usize = 30;
/// A pass that has not run for this long leaves the list.
const IDLE_SECONDS: f64 = 4.0;

pub(super) fn graphs(ui: &mut Ui, state: &State) {
    let column = |value: fn(&PastFrame) -> f32| state.history.iter().map(value).collect::<Vec<_>>();
    let recent = |values: &[f32]| values.iter().rev().take(RECENT).sum::<f32>() / values.len().clamp(1, RECENT) as f32;
    let (times, pages) = (column(|frame| frame.milliseconds), column(|frame| frame.pages));
    let caption = format!("{:.1} ms, {:.1} frames a second", recent(&times), 1e3 / recent(&times).max(0.01));
    // One stall must not flatten all the other frames.
    let tallest = 4.0 * Spread::of(times.iter().copied().map(f64::from).collect()).p50 as f32;
    graph(ui, &times, tallest, &caption, Color32::from_rgb(56, 116, 176));
    graph(ui, &pages, f32::INFINITY, &format!("{:.1} pages a frame", recent(&pages)), Color32::from_rgb(176, 106, 40));
}

/// A bar for each frame, the newest on the right, cut off at `tallest`.
fn graph(ui: &mut Ui, values: &[f32], tallest: f32, caption: &str, color: Color32) {
    let (response, painter) = ui.allocate_painter(vec2(ui.available_width(), GRAPH_HEIGHT), Sense::hover());
    let (rect, largest) = (response.rect, values.iter().copied().fold(0.0, f32::max));
    painter.rect_filled(rect, 2.0, Color32::from_gray(8));
    // One mesh, because egui would soften the edges of separate rectangles into stripes.
    let (mut bars, width) = (egui::Mesh::default(), rect.width() / HISTORY as f32);
    for (age, value) in values.iter().rev().enumerate() {
        let (right, height) = (
            rect.right() - age as f32 * width,
            (GRAPH_HEIGHT - 16.0) * value.min(tallest) / largest.min(tallest).max(1.0),
        );
        bars.add_colored_rect(
            Rect::from_min_max(pos2(right - width, rect.bottom() - height), pos2(right, rect.bottom())),
            color,
        );
    }
    painter.add(bars);
    let (font, inside) = (FontId::proportional(12.0), rect.shrink2(vec2(4.0, 1.0)));
    painter.text(inside.left_top(), Align2::LEFT_TOP, caption, font.clone(), Color32::WHITE);
    painter.text(inside.right_top(), Align2::RIGHT_TOP, format!("peak {largest:.0}"), font, Color32::GRAY);
}

pub(super) fn passes(ui: &mut Ui, state: &State) {
    // A pass that did not run keeps its row for a while, or the panel would jump from frame to frame.
    let (id, now) = (ui.id().with("passes last run"), ui.input(|input| input.time));
    let mut last_run: BTreeMap<&'static str, f64> = ui.data(|data| data.get_temp(id)).unwrap_or_default();
    let passes = state.renderer.pass_times();
    last_run.extend(passes.iter().map(|pass| (pass.name(), now)));
    last_run.retain(|_, time| now - *time < IDLE_SECONDS);
    for &name in last_run.keys() {
        let time = passes.iter().find(|pass| pass.name() == name).map(|pass| format!("{:.2} ms", pass.milliseconds()));
        row(ui, name, time.unwrap_or("idle".into()));
    }
    if last_run.is_empty() {
        ui.weak("This device has given no timestamps.");
    }
    ui.data_mut(|data| data.insert_temp(id, last_run));
}

pub(super) fn paging(ui: &mut Ui, state: &State) {
    let stats = state.renderer.stats();
    let megabytes = |bytes: u64| format!("{:.0} MB", bytes as f64 / 1e6);
    row(ui, "Pages resident", format!("{} of {}", stats.pages_resident, stats.cache_tiles.pow(2)));
    row(ui, "Wanted, missing", format!("{}, {}", stats.pages_wanted, stats.pages_missing));
    row(ui, "Rendered, evicted", format!("{}, {}", stats.pages_rendered, stats.pages_evicted));
    row(ui, "SubTexture resizes", stats.subtexture_resizes.to_string());
    row(ui, "Request overflows", stats.request_overflows.to_string());
    row(ui, "Level bias", stats.level_bias.to_string());
    if let Some(advice) = bias_advice(&state.renderer) {
        ui.colored_label(Color32::from_rgb(240, 180, 70), format!("Soft: {advice}."));
    }
    row(ui, "Patches drawn", stats.patches.to_string());
    row(ui, "Plants drawn", stats.plants.to_string());
    row(ui, "Triangles", stats.triangles.to_string());
    row(ui, "Decals", state.renderer.world().map_or(0, |world| world.decal_count()).to_string());
    row(ui, "Texturing memory", megabytes(stats.texturing_bytes));
    row(ui, "All GPU memory", megabytes(stats.gpu_bytes));
}

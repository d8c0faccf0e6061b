//! Key help, notices, and the question about unsaved edits.

use egui::{Align2, Id};

use super::widgets::{MARGIN, button};
use crate::window::actions::Action;
use crate::window::keys::HELP;
use crate::window::state::{Leaving, State};

pub(super) fn show(context: &egui::Context, state: &mut State, actions: &mut Vec<Action>) {
    let help = egui::Window::new("Keys").anchor(Align2::CENTER_CENTER, [0.0; 2]).resizable(false).collapsible(false);
    help.open(&mut state.shown.help).show(context, |ui| {
        egui::Grid::new("keys").striped(true).show(ui, |ui| {
            for (keys, meaning) in HELP {
                ui.strong(*keys);
                ui.label(*meaning);
                ui.end_row();
            }
        });
    });

    if !state.notices.is_empty() || state.progress.is_some() {
        let area = egui::Area::new(Id::new("notices")).anchor(Align2::RIGHT_BOTTOM, [-MARGIN; 2]).interactable(false);
        area.order(egui::Order::Tooltip).show(context, |ui| {
            ui.set_max_width(context.content_rect().width() * 0.6);
            egui::Frame::window(ui.style()).show(ui, |ui| {
                for text in state.notices.iter().map(|notice| &notice.text).chain(&state.progress) {
                    ui.label(text);
                }
            });
        });
    }

    if state.leaving == Leaving::AskingAboutEdits {
        egui::Modal::new(Id::new("unsaved edits")).show(context, |ui| {
            ui.heading("Save your edits before quitting?");
            ui.add_space(8.0);
            ui.horizontal(|ui| {
                button(ui, actions, "Save (Enter)", true, Action::SaveAndQuit);
                button(ui, actions, "Discard (Delete)", false, Action::DiscardAndQuit);
                button(ui, actions, "Keep editing (Esc)", false, Action::Stay);
            });
        });
    }
}

/// It stays until the shaders compile again, even while the rest of the overlay is hidden.
pub(super) fn show_shader_error(context: &egui::Context, state: &State) {
    // Later lines mostly follow from the first, and the terminal has them all.
    const LINES: usize = 8;
    let Some(report) = &state.shader_error else { return };
    let window = egui::Window::new("Shader error: the old shaders stay").collapsible(false).resizable(false);
    let width = (context.content_rect().width() * 0.55).min(720.0);
    window.anchor(Align2::RIGHT_TOP, [-MARGIN, MARGIN]).default_width(width).show(context, |ui| {
        ui.set_max_width(width);
        for line in report.lines().take(LINES) {
            ui.label(egui::RichText::new(line).monospace().color(egui::Color32::LIGHT_RED));
        }
    });
}

//! The main panel: figures, switches and tools.

use egui::{Align2, CollapsingHeader, ComboBox, Ui};
use farfield::Sun;

use super::figures;
use super::widgets::{MARGIN, button, choice, row, slider};
use crate::args::values::{FILTERS, SHADINGS, VIEWS};
use crate::window::actions::Action;
use crate::window::camera::SPEEDS;
use crate::window::editor::Tool;
use crate::window::state::State;

const WIDTH: f32 = 264.0;

pub(super) fn show(context: &egui::Context, state: &mut State, device: &str, actions: &mut Vec<Action>) {
    if !state.shown.overlay {
        return;
    }
    let height = (context.content_rect().height() - 2.0 * MARGIN - 50.0).max(50.0);
    egui::Window::new("Farfield").anchor(Align2::LEFT_TOP, [MARGIN; 2]).auto_sized().show(context, |ui| {
        ui.set_width(WIDTH);
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
            ui.add(egui::Label::new(egui::RichText::new(device).weak()).truncate());
            figures::graphs(ui, state);
            ui.horizontal(|ui| {
                ui.toggle_value(&mut state.shown.inspector, "Inspector (O)");
                ui.toggle_value(&mut state.shown.help, "Keys (F1)");
            });
            section(ui, "Picture", true, |ui| picture(ui, state, actions));
            section(ui, "Camera", false, |ui| camera(ui, state, actions));
            // Taking up a tool by its key opens the section that sets it.
            let open = (state.editor.tool() != Tool::Look).then_some(true);
            CollapsingHeader::new("Edit").open(open).show_unindented(ui, |ui| edit(ui, state, actions));
            section(ui, "Passes", true, |ui| figures::passes(ui, state));
            section(ui, "Paging and memory", true, |ui| figures::paging(ui, state));
        });
    });
}

fn section(ui: &mut Ui, name: &str, is_open: bool, contents: impl FnOnce(&mut Ui)) {
    CollapsingHeader::new(name).default_open(is_open).show_unindented(ui, contents);
}

fn picture(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let renderer = &mut state.renderer;
    ui.horizontal(|ui| {
        if let Some(view) = choice(ui, "View (V)", VIEWS, renderer.debug_view()) {
            renderer.set_debug_view(view);
        }
        if let Some(shading) = choice(ui, "Shading (M)", SHADINGS, renderer.shading()) {
            renderer.set_shading(shading);
        }
        if let Some(filter) = choice(ui, "Filter (F)", FILTERS, renderer.filter()) {
            renderer.set_filter(filter);
        }
    });
    let (mut azimuth, mut elevation) = (renderer.sun().azimuth(), renderer.sun().elevation());
    let texts = [format!("Sun from {azimuth:.0}°"), format!("{elevation:.0}° high")];
    let turned = ui.add(slider(&mut azimuth, 0.0..=360.0, &texts[0])).changed();
    if ui.add(slider(&mut elevation, -10.0..=90.0, &texts[1])).changed() || turned {
        renderer.set_sun(Sun::new(azimuth, elevation));
    }
    ui.horizontal(|ui| {
        button(ui, actions, "Freeze paging", state.is_frozen, Action::Freeze);
        button(ui, actions, "Flush the cache", false, Action::Flush);
    });
    ui.horizontal(|ui| {
        button(ui, actions, "Screenshot", false, Action::Screenshot);
        button(ui, actions, "RenderDoc capture", false, Action::Capture);
    });
}

fn camera(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let eye = state.camera.pose().eye;
    row(ui, "Position", format!("{:.1}, {:.1}, {:.1}", eye.x, eye.y, eye.z));
    row(ui, "Above the ground", format!("{:.1} m", state.camera.altitude(state.ground())));
    let mut speed = state.camera.speed(state.ground());
    let text = format!("{speed:.1} m/s");
    if ui.add(slider(&mut speed, SPEEDS, &text).logarithmic(true)).changed() {
        state.camera.set_speed(speed);
    }
    let text = format!("{:.0}° field of view", state.fov);
    ui.add(slider(&mut state.fov, 2.0..=120.0, &text).logarithmic(true));
    ui.horizontal(|ui| {
        button(ui, actions, "Tour", state.camera.is_on_path(), Action::Tour);
        button(ui, actions, "Follow ground", state.camera.follows_ground, Action::FollowGround);
        let text =
            state.recorder.as_ref().map_or("Record a path".into(), |it| format!("Stop at {:.0} s", it.seconds()));
        button(ui, actions, &text, state.recorder.is_some(), Action::Record);
    });
}

fn edit(ui: &mut Ui, state: &mut State, actions: &mut Vec<Action>) {
    let (editor, Some(world)) = (&mut state.editor, state.renderer.world()) else {
        ui.weak("This scene has no terrain.");
        return;
    };
    let tool = editor.tool();
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing.x = 3.0;
        for each in Tool::ALL {
            button(ui, actions, &format!("{each:?}"), each == tool, Action::Choose(each));
        }
    });
    ui.weak(tool.hint());
    let options = tool.options(world);
    if !options.is_empty() {
        let current = editor.option().and_then(|index| options.get(index).copied()).unwrap_or("a copied decal");
        ComboBox::new("tool option", "(Tab)").selected_text(current).show_ui(ui, |ui| {
            for (index, name) in options.iter().enumerate() {
                if ui.selectable_label(editor.option() == Some(index), *name).clicked() {
                    editor.set_option(index);
                }
            }
        });
    }
    if tool == Tool::Road {
        button(ui, actions, "Grade: cut and fill (B)", editor.grades(), Action::Grade);
    }
    if let Some((mut width, range)) = editor.width(world).zip(tool.widths(world)) {
        let text = format!("{width:.2} m wide");
        if ui.add(slider(&mut width, range, &text).logarithmic(true)).changed() {
            editor.set_width(width);
        }
    }
    ui.horizontal(|ui| {
        button(ui, actions, "Undo", false, Action::Undo);
        button(ui, actions, "Save", false, Action::Save);
        if editor.has_unsaved_edits {
            ui.colored_label(ui.visuals().warn_fg_color, "Unsaved edits");
        }
    });
}

//! The small parts that the overlay's windows share.

use egui::{Button, ComboBox, Slider, Ui};

use crate::args::values::{Names, name_of};
use crate::window::actions::Action;

/// The gap between the overlay and the window's edge, in points.
pub(super) const MARGIN: f32 = 10.0;

/// Its value is in `text`, since nothing can be typed; and it leaves a value from outside its range alone.
pub(super) fn slider<'a, T: egui::emath::Numeric>(
    value: &'a mut T,
    range: std::ops::RangeInclusive<T>,
    text: &str,
) -> Slider<'a> {
    Slider::new(value, range).clamping(egui::SliderClamping::Edits).show_value(false).text(text)
}

pub(super) fn button(ui: &mut Ui, actions: &mut Vec<Action>, text: &str, is_on: bool, action: Action) {
    if ui.add(Button::new(text).selected(is_on)).clicked() {
        actions.push(action);
    }
}

/// A drop-down list under its name. Returns a value when it is newly chosen.
pub(super) fn choice<T: Copy + PartialEq>(ui: &mut Ui, label: &str, names: Names<T>, current: T) -> Option<T> {
    let mut chosen = current;
    ui.vertical(|ui| {
        ui.weak(label);
        ComboBox::from_id_salt(label).width(78.0).selected_text(name_of(names, current)).show_ui(ui, |ui| {
            for &(name, value) in names {
                ui.selectable_value(&mut chosen, value, name);
            }
        });
    });
    (chosen != current).then_some(chosen)
}

pub(super) fn row(ui: &mut Ui, name: &str, value: String) {
    egui::Sides::new().height(14.0).show(ui, |ui| ui.label(name), |ui| ui.strong(value));
}

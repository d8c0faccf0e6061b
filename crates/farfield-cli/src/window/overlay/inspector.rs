//! Shows the caches, the indirection texture and the SubTextures' sizes.

use egui::{Align2, Color32, FontId, Painter, Rect, Sense, Stroke, StrokeKind, TextureId, Ui, Vec2, pos2, vec2};
use farfield::Inspection;
use glam::Vec3Swizzles;

use super::widgets::MARGIN;
use crate::paths::direction;
use crate::window::state::State;

const SIDE: f32 = 384.0;
/// Texels along the indirection texture's finest mip.
const INDIRECTION_SIDE: f32 = 2048.0;
/// A SubTexture has 1 to 256 pages a side.
const LEVELS: u32 = 9;
const SUBTEXTURE_METRES: f32 = 64.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Tab {
    Cache(Inspection),
    Indirection,
    SubTextures,
}

const TABS: [(&str, Tab); 7] = [
    ("Albedo", Tab::Cache(Inspection::AlbedoCache)),
    ("Normal", Tab::Cache(Inspection::NormalCache)),
    ("Material", Tab::Cache(Inspection::MaterialCache)),
    ("Relief", Tab::Cache(Inspection::ReliefCache)),
    ("Cover", Tab::Cache(Inspection::CoverCache)),
    ("Indirection", Tab::Indirection),
    ("SubTextures", Tab::SubTextures),
];

pub(super) struct Inspector {
    texture: TextureId,
    tab: Tab,
    mip: u32,
    /// The map shows this many SubTextures on each side of the camera.
    map_reach: f32,
    /// What has to be drawn into the texture for this frame.
    pub(super) wanted: Option<Inspection>,
}

impl Inspector {
    pub(super) fn new(texture: TextureId) -> Self {
        Self { texture, tab: TABS[0].1, mip: 0, map_reach: 7.0, wanted: None }
    }

    pub(super) fn show(&mut self, context: &egui::Context, state: &mut State) {
        self.wanted = None;
        let mut is_open = state.shown.inspector;
        let window = egui::Window::new("Inspector").anchor(Align2::RIGHT_TOP, [-MARGIN, MARGIN]).resizable(false);
        window.open(&mut is_open).show(context, |ui| {
            ui.set_width(SIDE);
            ui.horizontal_wrapped(|ui| {
                for (name, tab) in TABS {
                    ui.selectable_value(&mut self.tab, tab, name);
                }
            });
            let (response, painter) = ui.allocate_painter(Vec2::splat(SIDE), Sense::hover());
            let rect = response.rect;
            match self.tab {
                Tab::Cache(what) => self.cache(ui, &painter, rect, state, what),
                Tab::Indirection => self.indirection(ui, &painter, rect, state),
                Tab::SubTextures => self.map(ui, &painter, rect, state),
            }
        });
        state.shown.inspector = is_open;
    }

    /// Shows `share` of each side, from the top-left corner.
    fn picture(&mut self, painter: &Painter, rect: Rect, what: Inspection, share: f32) {
        self.wanted = Some(what);
        painter.image(self.texture, rect, Rect::from_min_max(pos2(0.0, 0.0), pos2(share, share)), Color32::WHITE);
    }

    fn cache(&mut self, ui: &mut Ui, painter: &Painter, rect: Rect, state: &State, what: Inspection) {
        self.picture(painter, rect, what, 1.0);
        ui.label(format!("{} tiles hold a page.", state.renderer.stats().pages_resident));
    }

    fn indirection(&mut self, ui: &mut Ui, painter: &Painter, rect: Rect, state: &State) {
        // Regions gather in one corner, and the rest would be black.
        let ends = state.renderer.regions().flat_map(|region| region.origin().map(|start| start + region.side()));
        let shown = ends.fold(512, u32::max).next_power_of_two();
        self.picture(painter, rect, Inspection::Indirection { mip: self.mip }, shown as f32 / INDIRECTION_SIDE);
        let (scale, mut count) = (SIDE / shown as f32, 0);
        for region in state.renderer.regions().filter(|region| region.side() >> self.mip > 0) {
            let [x, y] = region.origin().map(|texels| texels as f32 * scale);
            let outline = Rect::from_min_size(rect.min + vec2(x, y), Vec2::splat(region.side() as f32 * scale));
            let color = region.subtexture().map_or(Color32::WHITE, |_| size_color(region.side()));
            painter.rect_stroke(outline, 0.0, Stroke::new(1.0, color), StrokeKind::Inside);
            count += 1;
        }
        let text = format!("mip {}: {count} regions, within {}² texels", self.mip, shown >> self.mip);
        ui.add(egui::Slider::new(&mut self.mip, 0..=shown.ilog2()).show_value(false).text(text));
        legend(ui);
        ui.weak("Outlines show size, and the far image's is white. Fills show level.");
    }

    /// From above, with north up and the camera in the middle.
    fn map(&mut self, ui: &mut Ui, painter: &Painter, rect: Rect, state: &State) {
        painter.rect_filled(rect, 0.0, Color32::from_gray(8));
        let (eye, cell) = (state.camera.pose().eye.xz().as_vec2() / SUBTEXTURE_METRES, SIDE / 2.0 / self.map_reach);
        for region in state.renderer.regions() {
            let Some([x, z]) = region.subtexture() else { continue };
            let corner = rect.center() + vec2(x as f32 - eye.x, z as f32 - eye.y) * cell;
            let square = Rect::from_min_size(corner, Vec2::splat(cell));
            if square.intersects(rect) {
                painter.rect_filled(square.shrink(0.5), 0.0, size_color(region.side()));
                if cell >= 20.0 {
                    let font = FontId::proportional(11.0);
                    painter.text(square.center(), Align2::CENTER_CENTER, region.side(), font, Color32::BLACK);
                }
            }
        }
        let aspect = f64::from(state.size[0]) / f64::from(state.size[1]);
        let half_field = ((f64::from(state.fov).to_radians() / 2.0).tan() * aspect).atan();
        for side in [-half_field, half_field] {
            let edge = direction(state.camera.heading() + side).as_vec2() * SIDE;
            painter
                .line_segment([rect.center(), rect.center() + vec2(edge.x, edge.y)], Stroke::new(1.5, Color32::WHITE));
        }
        painter.circle_filled(rect.center(), 3.0, Color32::WHITE);
        let text = format!("{:.0} m across; north is up", self.map_reach * 2.0 * SUBTEXTURE_METRES);
        ui.add(egui::Slider::new(&mut self.map_reach, 2.0..=64.0).logarithmic(true).show_value(false).text(text));
        legend(ui);
    }
}

fn legend(ui: &mut Ui) {
    ui.horizontal(|ui| {
        ui.label("Pages a side:");
        for side in (0..LEVELS).map(|level| 1u32 << level) {
            ui.colored_label(size_color(side), side.to_string());
        }
    });
}

/// From blue for one page a side to red for 256.
fn size_color(side: u32) -> Color32 {
    let share = (side.max(1).ilog2() as f32 / (LEVELS - 1) as f32).min(1.0);
    egui::ecolor::Hsva::new(0.66 * (1.0 - share), 0.85, 0.85, 1.0).into()
}

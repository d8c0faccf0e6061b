//! The overlay: egui's input, its layout each frame, and its drawing.

mod dialogs;
mod figures;
mod inspector;
mod marks;
mod panel;
mod preview;
mod textures;
mod widgets;

use anyhow::Result;
use ash::vk;
use egui::{ClippedPrimitive, TextureId};
use egui_ash_renderer::allocator::GpuAllocator;
use egui_ash_renderer::{DynamicRendering, Options, RenderMode};
use farfield::Renderer;
use farfield_host::{Commands, Gpu, extent};
use glam::DVec2;
use winit::event::WindowEvent;
use winit::window::Window;

use self::inspector::Inspector;
use self::preview::Preview;
use self::textures::Textures;
use super::actions::Action;
use super::state::State;

pub(super) struct Overlay {
    painter: egui_ash_renderer::Renderer<GpuAllocator>,
    context: egui::Context,
    input: egui_winit::State,
    shapes: Vec<ClippedPrimitive>,
    textures: Textures,
    /// Textures that only the frames so far use.
    retired: Vec<TextureId>,
    inspector: Inspector,
    preview: Preview,
    uploads: Commands,
    gpu: Gpu,
}

impl Overlay {
    /// It must be dropped while the device is idle.
    pub(super) fn new(gpu: &Gpu, window: &Window, format: vk::Format, frames_in_flight: u32) -> Result<Self> {
        let context = egui::Context::default();
        context.set_theme(egui::Theme::Dark);
        context.global_style_mut(|style| {
            style.visuals.window_fill = egui::Color32::from_rgba_unmultiplied(20, 22, 26, 240);
            style.visuals.window_shadow = egui::Shadow::NONE;
            style.visuals.widgets.noninteractive.fg_stroke.color = egui::Color32::from_gray(200);
            style.interaction.selectable_labels = false;
        });
        let largest_texture = gpu.adapter().properties.limits.max_image_dimension2_d.min(2048) as usize;
        let scale = Some(window.scale_factor() as f32);
        let input =
            egui_winit::State::new(context.clone(), egui::ViewportId::ROOT, window, scale, None, Some(largest_texture));

        let mode = RenderMode::DynamicRendering(DynamicRendering {
            color_attachment_format: format,
            depth_attachment_format: None,
            stencil_attachment_format: None,
        });
        let srgb_framebuffer = matches!(format, vk::Format::B8G8R8A8_SRGB | vk::Format::R8G8B8A8_SRGB);
        let options = Options { in_flight_frames: frames_in_flight as usize, srgb_framebuffer, ..Default::default() };
        let (allocator, device) = (gpu.allocator().clone(), gpu.device().clone());
        let mut painter = egui_ash_renderer::Renderer::with_gpu_allocator(allocator, device, mode, options)?;
        let preview = Preview::new(gpu)?;
        Ok(Self {
            inspector: Inspector::new(painter.add_user_texture(preview.descriptor_set())),
            uploads: Commands::new(gpu, c"overlay uploads")?,
            painter,
            context,
            input,
            shapes: Vec::new(),
            textures: Textures::default(),
            retired: Vec::new(),
            preview,
            gpu: gpu.clone(),
        })
    }

    pub(super) fn handle(&mut self, window: &Window, event: &WindowEvent) {
        // The overlay has nothing to type into, and every key already means something.
        if !matches!(event, WindowEvent::KeyboardInput { .. }) {
            let _ = self.input.on_window_event(window, event);
        }
    }

    /// Whether a pixel is under one of the overlay's windows.
    pub(super) fn covers(&self, pixel: DVec2) -> bool {
        let point = egui::pos2(pixel.x as f32, pixel.y as f32) / self.context.pixels_per_point();
        self.context.layer_id_at(point).is_some_and(|layer| layer.order != egui::Order::Background)
    }

    /// Works out this frame's overlay. Its switches change `state`, and its buttons add to `actions`.
    pub(super) fn lay_out(&mut self, window: &Window, state: &mut State, actions: &mut Vec<Action>) -> Result<()> {
        let mut output = self.context.run_ui(self.input.take_egui_input(window), |ui| {
            marks::show(ui, state);
            panel::show(ui.ctx(), state, &self.gpu.adapter().name, actions);
            self.inspector.show(ui.ctx(), state);
            dialogs::show_shader_error(ui.ctx(), state);
            dialogs::show(ui.ctx(), state, actions);
        });
        self.input.handle_platform_output(window, output.platform_output);
        self.shapes = self.context.tessellate(output.shapes, output.pixels_per_point);

        let changed = std::mem::take(&mut output.textures_delta.set);
        let retired = std::mem::replace(&mut self.retired, output.textures_delta.free.drain().collect());
        if !changed.is_empty() || !retired.is_empty() {
            // The painter destroys the texture that it replaces. That is rare: only when a new letter is first shown.
            self.gpu.wait_idle();
        }
        for id in retired {
            self.textures.free(id);
            self.painter.free_texture(id)?;
        }
        for (id, changes) in changed {
            self.painter.set_texture(self.gpu.queue(), self.uploads.pool(), id, self.textures.change(id, &changes)?)?;
        }
        Ok(())
    }

    /// Records the picture that the inspector shows.
    ///
    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, after the renderer's update, and will be submitted.
    pub(super) unsafe fn prepare(&mut self, cmd: vk::CommandBuffer, renderer: &mut Renderer) -> Result<()> {
        // SAFETY: the caller's promise.
        self.inspector.wanted.map_or(Ok(()), |inspection| unsafe { self.preview.draw(cmd, renderer, inspection) })
    }

    /// Records the overlay.
    ///
    /// # Safety
    ///
    /// `cmd` is rendering to a window image of `size` and nothing else, after [`Self::prepare`], and the frame
    /// `frames_in_flight` before has finished.
    pub(super) unsafe fn draw(&mut self, cmd: vk::CommandBuffer, size: [u32; 2]) -> Result<()> {
        let paint = || self.painter.cmd_draw(cmd, extent(size), self.context.pixels_per_point(), &self.shapes);
        // SAFETY: the caller's promise.
        Ok(unsafe { self.gpu.labelled(cmd, c"overlay", paint) }?)
    }
}

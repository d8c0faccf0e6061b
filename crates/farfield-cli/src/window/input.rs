//! Turns window events into held keys and buttons, and actions.

use std::collections::HashSet;

use glam::{DVec2, DVec3};
use winit::event::{KeyEvent, MouseButton, MouseScrollDelta, WindowEvent};
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use super::actions::Action;
use super::keys;

const SHIFT_BOOST: f64 = 5.0;
/// A touchpad scrolls in pixels.
const PIXELS_A_NOTCH: f64 = 40.0;

/// Who else may want an event.
#[derive(Debug, Clone, Copy)]
pub(super) struct Focus {
    pub(super) pointer_on_overlay: bool,
    pub(super) has_tool: bool,
    pub(super) is_asking: bool,
}

#[derive(Default)]
pub(super) struct Input {
    held: HashSet<KeyCode>,
    /// Pressed since the last frame, so that a tap shorter than a frame still counts.
    tapped: HashSet<KeyCode>,
    modifiers: ModifiersState,
    /// The button that is being dragged to look around.
    looking: Option<MouseButton>,
    /// In pixels; `None` outside the window.
    pub(super) pointer: Option<DVec2>,
    pub(super) is_using_tool: bool,
    /// Pixels dragged since the last frame.
    pub(super) dragged: DVec2,
    pub(super) actions: Vec<Action>,
}

impl Input {
    pub(super) fn handle(&mut self, event: &WindowEvent, focus: Focus) {
        match *event {
            WindowEvent::KeyboardInput { ref event, is_synthetic: false, .. } => self.key(event, focus),
            WindowEvent::CloseRequested => self.actions.push(Action::Quit),
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::CursorMoved { position, .. } => {
                let now = DVec2::new(position.x, position.y);
                if let Some(before) = self.pointer.replace(now).filter(|_| self.looking.is_some()) {
                    self.dragged += now - before;
                }
            }
            WindowEvent::CursorLeft { .. } => self.pointer = None,
            WindowEvent::MouseInput { state, button, .. } if !state.is_pressed() => {
                self.looking.take_if(|held| *held == button);
                self.is_using_tool &= button != MouseButton::Left;
            }
            WindowEvent::MouseInput { .. } | WindowEvent::MouseWheel { .. }
                if focus.pointer_on_overlay || focus.is_asking => {}
            WindowEvent::MouseInput { button: MouseButton::Left, .. } if focus.has_tool => {
                self.is_using_tool = true;
                self.actions
                    .extend(self.pointer.map(|pixel| Action::Click { pixel, shift: self.modifiers.shift_key() }));
            }
            WindowEvent::MouseInput { button, .. } => self.looking = Some(button),
            WindowEvent::MouseWheel { delta, .. } => {
                let notches = match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines.into(),
                    MouseScrollDelta::PixelDelta(pixels) => pixels.y / PIXELS_A_NOTCH,
                };
                self.actions.push(if self.control() { Action::Resize(notches) } else { Action::Speed(notches) });
            }
            // The releases will go to another window.
            WindowEvent::Focused(false) => {
                self.held.clear();
                (self.looking, self.is_using_tool) = (None, false);
            }
            _ => {}
        }
    }

    fn key(&mut self, event: &KeyEvent, focus: Focus) {
        let PhysicalKey::Code(key) = event.physical_key else { return };
        if !event.state.is_pressed() {
            self.held.remove(&key);
        } else if event.repeat || self.modifiers.alt_key() {
            // Holding a switch must not flicker it, and Alt belongs to the desktop.
        } else if focus.is_asking {
            self.actions.extend(keys::answer(key));
        } else if self.control() {
            let key = match event.logical_key.to_text() {
                Some(letter) if letter.is_ascii() => keys::by_letter(letter),
                _ => Some(key),
            };
            self.actions.extend(key.and_then(|key| keys::action(key, true)));
        } else {
            self.held.insert(key);
            self.tapped.insert(key);
            self.actions.extend(keys::action(key, false));
        }
    }

    /// Ctrl, or Command on a Mac.
    fn control(&self) -> bool {
        self.modifiers.control_key() || (cfg!(target_os = "macos") && self.modifiers.super_key())
    }

    pub(super) fn shift(&self) -> bool {
        self.modifiers.shift_key()
    }

    /// Rightwards, upwards and forwards, in multiples of the speed.
    pub(super) fn thrust(&self) -> DVec3 {
        use KeyCode::*;
        let along = DVec3::new(
            self.axis(&[KeyA, ArrowLeft], &[KeyD, ArrowRight]),
            self.axis(&[KeyQ, PageDown], &[KeyE, PageUp]),
            self.axis(&[KeyS, ArrowDown], &[KeyW, ArrowUp]),
        );
        along.normalize_or_zero() * if self.shift() { SHIFT_BOOST } else { 1.0 }
    }

    /// Which way the sun's azimuth and elevation are being moved.
    pub(super) fn sun_motion(&self) -> DVec2 {
        DVec2::new(self.axis(&[KeyCode::KeyJ], &[KeyCode::KeyL]), self.axis(&[KeyCode::KeyK], &[KeyCode::KeyI]))
    }

    pub(super) fn end_frame(&mut self) {
        self.tapped.clear();
        self.dragged = DVec2::ZERO;
    }

    fn axis(&self, less: &[KeyCode], more: &[KeyCode]) -> f64 {
        let any = |keys: &[KeyCode]| keys.iter().any(|key| self.held.contains(key) || self.tapped.contains(key));
        f64::from(i8::from(any(more)) - i8::from(any(less)))
    }
}

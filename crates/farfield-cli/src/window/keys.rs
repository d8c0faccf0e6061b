//! What each key does, and the help that says so.

use winit::keyboard::KeyCode;

use super::actions::Action;
use super::editor::Tool;

/// Keys are named by their place on a US keyboard.
pub(super) const HELP: &[(&str, &str)] = &[
    ("W A S D, arrows", "Move; Shift is faster"),
    ("Q, E", "Down, up"),
    ("Right drag", "Look (left drag too, with no tool)"),
    ("Wheel", "Speed"),
    ("With no terrain", "Drag orbits, the wheel zooms, Tab is the next globe"),
    ("G", "Follow the ground"),
    ("T", "Start or stop the tour"),
    ("J, L, I, K", "Move the sun"),
    ("1 to 7", "Look, stamp, erase, road, paint, sculpt, hole"),
    ("Tab", "Next picture or material"),
    ("[, ], Ctrl+wheel", "Tool size"),
    ("Enter, B", "End the road, grade roads"),
    ("Ctrl+Z, Ctrl+S", "Undo, save"),
    ("V, M, F", "Next view, shading, filter"),
    ("P, X", "Freeze paging, flush the cache"),
    ("R", "Record a camera path"),
    ("C", "Print the camera's options"),
    ("F2, F12", "Screenshot, RenderDoc capture"),
    ("H, O, F1", "Overlay, inspector, this help"),
    ("F11", "Full screen"),
    ("Esc", "Put the tool down"),
    ("Ctrl+Q", "Quit"),
];

pub(super) fn action(key: KeyCode, control: bool) -> Option<Action> {
    use KeyCode::*;
    Some(match (control, key) {
        (true, KeyS) => Action::Save,
        (true, KeyZ) => Action::Undo,
        (true, KeyQ) => Action::Quit,
        (true, _) => return None,
        (_, KeyG) => Action::FollowGround,
        (_, KeyT) => Action::Tour,
        (_, Digit1 | Escape) => Action::Choose(Tool::Look),
        (_, Digit2) => Action::Choose(Tool::Stamp),
        (_, Digit3) => Action::Choose(Tool::Erase),
        (_, Digit4) => Action::Choose(Tool::Road),
        (_, Digit5) => Action::Choose(Tool::Paint),
        (_, Digit6) => Action::Choose(Tool::Sculpt),
        (_, Digit7) => Action::Choose(Tool::Hole),
        (_, Tab) => Action::NextOption,
        (_, BracketLeft) => Action::Resize(-1.0),
        (_, BracketRight) => Action::Resize(1.0),
        (_, Enter | NumpadEnter) => Action::EndRoad,
        (_, KeyB) => Action::Grade,
        (_, KeyV) => Action::NextView,
        (_, KeyM) => Action::NextShading,
        (_, KeyF) => Action::NextFilter,
        (_, KeyP) => Action::Freeze,
        (_, KeyX) => Action::Flush,
        (_, KeyR) => Action::Record,
        (_, KeyC) => Action::PrintCamera,
        (_, F2) => Action::Screenshot,
        (_, F12) => Action::Capture,
        (_, KeyH) => Action::Overlay,
        (_, KeyO) => Action::Inspector,
        (_, F1) => Action::Help,
        (_, F11) => Action::FullScreen,
        _ => return None,
    })
}

/// The keys of the question about unsaved edits.
pub(super) fn answer(key: KeyCode) -> Option<Action> {
    match key {
        KeyCode::Enter | KeyCode::NumpadEnter => Some(Action::SaveAndQuit),
        KeyCode::Delete | KeyCode::Backspace => Some(Action::DiscardAndQuit),
        KeyCode::Escape => Some(Action::Stay),
        _ => None,
    }
}

/// The key that types this letter on a US keyboard, so that Ctrl+Z is the Z of the user's own layout.
pub(super) fn by_letter(letter: &str) -> Option<KeyCode> {
    [("s", KeyCode::KeyS), ("z", KeyCode::KeyZ), ("q", KeyCode::KeyQ)]
        .into_iter()
        .find_map(|(known, key)| letter.eq_ignore_ascii_case(known).then_some(key))
}

//! What keys and buttons ask for.

use glam::DVec2;

use super::editor::Tool;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Action {
    /// By so many notches.
    Speed(f64),
    FollowGround,
    Tour,
    Record,
    PrintCamera,

    Choose(Tool),
    NextOption,
    /// By so many notches.
    Resize(f64),
    Click {
        pixel: DVec2,
        shift: bool,
    },
    EndRoad,
    Grade,
    Undo,
    Save,

    NextView,
    NextShading,
    NextFilter,
    Freeze,
    Flush,
    Overlay,
    Inspector,
    Help,

    Quit,
    SaveAndQuit,
    DiscardAndQuit,
    Stay,

    // These need the window or the device, so the session does them.
    Screenshot,
    Capture,
    FullScreen,
}

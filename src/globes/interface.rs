//! What Rust shares with the shaders in `shaders/globes`.

use crate::shader_interface::{sets, shared};

shared! {
    in "globes/interface";
    const PANEL_VERTICES: i32 = 9;
    const PROP_GLOBE: i32 = 0;
    const PROP_PANEL: i32 = 1;
    const CAP_COLUMNS: i32 = 129;
    const CAP_RINGS: i32 = 9;

    /// A globe or a panel, placed from a view's eye.
    struct PropData {
        /// a globe's nearest point and its radius; a panel's top-left corner and its texels a metre
        origin: [f32; 4],
        /// towards a globe's centre; the tangent of half the angle to its horizon
        axis: [f32; 4],
        /// at right angles to that axis; a panel's sides
        right: [f32; 4],
        down: [f32; 4],
        form: i32,
        source: u32,
        /// where a globe's atmosphere ends, in radii from its centre; 0 if it has none
        air_top: f32,
        unused: u32,
    }
}

sets! {
    /// The globes and panels that one view sees.
    PropSet, set "3" in "globes/prop_set" {
        BOTH STORAGE props: "readonly PropData[]",
    }
}

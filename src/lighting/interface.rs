//! What Rust shares with the shaders in `shaders/lighting`.

use crate::shader_interface::{sets, shared};

shared! {
    in "lighting/interface";

    /// How the lines of the shadow sweep run.
    struct ShadowSweep {
        /// how far the shadows of the sun's lower and upper edge sink in a step
        drop: [f32; 2],
        /// texels across for each texel along
        shear: f32,
        softness: f32,
        /// whether they run along Z
        transposed: i32,
        backwards: i32,
        /// the first line to sweep, and their number. They wrap round
        lines: [i32; 2],
        /// the first step along them, and the one after the last
        steps: [i32; 2],
        /// what a height texel's 0 and 1 stand for
        height_range: [f32; 2],
    }
}

sets! {
    /// The shadow map, and what it is made from.
    ShadowSet, set "0" in "lighting/shadow_set" {
        COMPUTE IMAGE heights: "texture2D",
        COMPUTE STORAGE_IMAGE shadows: "layout(r8) writeonly image2D",
        COMPUTE STORAGE carried: "vec2[]",
        COMPUTE STORAGE ff_holes: "readonly uint[]",
    }
}

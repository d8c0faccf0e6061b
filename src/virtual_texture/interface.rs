//! What Rust shares with the shaders in `shaders/virtual_texture`.

use crate::shader_interface::{CHANNELS, Encoder, sets, shared};

shared! {
    in "virtual_texture/interface";
    const INSPECT_INDIRECTION: i32 = CHANNELS.len() as i32;
    const ENCODER_BC1: i32 = Encoder::Bc1 as i32;

    /// A square of the indirection texture to set.
    struct FillData {
        origin: [i32; 2],
        side: u32,
        entry: u32,
    }
}

sets! {
    /// One channel of a batch, and where its blocks go.
    CompressSet, set "0" in "virtual_texture/compress_set" {
        COMPUTE IMAGE scratch: "texture2D",
        COMPUTE NEAREST nearest: "sampler",
        COMPUTE STORAGE blocks: "writeonly uvec2[]",
    }
    /// Changes to one mip of the indirection texture.
    FillSet, set "0" in "virtual_texture/fill_set" {
        COMPUTE STORAGE fills: "readonly FillData[]",
        COMPUTE STORAGE_IMAGE indirection: "layout(r32ui) writeonly uimage2D",
    }
}

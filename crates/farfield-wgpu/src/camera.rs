//! Between wgpu's clip space, where Y is up, and Vulkan's, where it is down.

use farfield::{DepthDirection, View};

/// A camera from the matrix that your wgpu shaders use. It is [`View::new`], but for wgpu's clip space.
pub fn view(eye: [f64; 3], clip_from_offset: [[f32; 4]; 4], depth: DepthDirection, size: [u32; 2]) -> View {
    View::new(eye, flipped(clip_from_offset), depth, size)
}

/// The column-major matrix from a world position less the view's eye to wgpu's clip space, for drawing meshes.
pub fn clip_from_offset(view: &View) -> [[f32; 4]; 4] {
    flipped(view.clip_from_offset())
}

fn flipped(columns: [[f32; 4]; 4]) -> [[f32; 4]; 4] {
    columns.map(|[x, y, z, w]| [x, -y, z, w])
}

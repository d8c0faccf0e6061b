//! The sun's shadow maps round a camera, as a game has them. They are drawn and never read.

use anyhow::Result;
use ash::vk;
use farfield::{Error, Sun, Target, View};

use crate::device::Gpu;
use crate::memory::Image;
use crate::rendering::DEPTH_FORMAT;
use crate::samples::Samples;

const SIDE: u32 = 2048;
/// In metres, of the first. Each is four times as wide as the last.
const RADIUS: f64 = 12.0;

/// The views of so many cascades of 2048 texels a side, the smallest first.
pub fn cascades(camera: &View, sun: Sun, count: u32) -> impl Iterator<Item = View> {
    (0..count as i32)
        .map(move |index| View::from_sun(sun, camera.eye(), RADIUS * 4f64.powi(index), SIDE).with_geometry_of(camera))
}

/// What they are all drawn to, in turn.
pub(crate) struct ShadowCanvas {
    gpu: Gpu,
    depth: Image,
}

impl ShadowCanvas {
    pub(crate) fn new(gpu: &Gpu) -> Result<Self> {
        Ok(Self {
            gpu: gpu.clone(),
            depth: Image::transient(gpu, c"host shadow map", DEPTH_FORMAT, [SIDE; 2], Samples::ONE)?,
        })
    }

    /// # Safety
    /// `cmd` is being recorded, outside any rendering.
    pub(crate) unsafe fn draw(
        &self,
        cmd: vk::CommandBuffer,
        draw: impl FnOnce(&Target) -> Result<(), Error>,
    ) -> Result<(), Error> {
        // SAFETY: the caller's promise; the image waits for the device when it is dropped.
        unsafe { self.gpu.render_depth(cmd, self.depth.attachment(), || draw(&Target::depth_only(DEPTH_FORMAT))) }
    }
}

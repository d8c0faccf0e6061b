//! A frame that is drawn with no window, and read back.

use std::path::Path;

use rapier3d::glamx::{Mat4, Vec3};

use crate::Result;
use crate::camera::Camera;
use crate::game::Game;
use crate::gpu::Gpu;
use crate::graphics::Graphics;

pub(crate) const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8UnormSrgb;
/// A row is a multiple of 256 bytes, as copying needs.
pub(crate) const SIZE: [u32; 2] = [1280, 720];
const MOST_FRAMES: u32 = 1000;

pub(crate) struct Picture {
    pixels: Vec<[u8; 4]>,
    camera: Camera,
}

impl Picture {
    /// Waits until all of the terrain is sharp, and draws it.
    pub(crate) fn take(gpu: &Gpu, graphics: &mut Graphics, game: &Game, camera: Camera) -> Result<Self> {
        for frame in 0.. {
            graphics.update(game, camera, SIZE)?;
            if graphics.terrain.is_settled() {
                break;
            } else if frame == MOST_FRAMES {
                return Err(format!("the terrain is not sharp after {MOST_FRAMES} frames").into());
            }
        }
        let texture = gpu.texture([SIZE[0], SIZE[1], 1], FORMAT, 1, wgpu::TextureUsages::COPY_SRC);
        graphics.draw(&texture)?;

        let buffer = &gpu.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size: u64::from(4 * SIZE[0] * SIZE[1]),
            usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
            mapped_at_creation: false,
        });
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE[0]), ..Default::default() };
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
        // If mapping fails, so does `get_mapped_range`.
        encoder.map_buffer_on_submit(buffer, wgpu::MapMode::Read, .., |_| {});
        gpu.queue.submit([encoder.finish()]);
        gpu.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(Self { pixels: buffer.get_mapped_range(..)?.as_chunks().0.to_vec(), camera })
    }

    /// The mean colour, from 0 to 255, of the pixels around a point of the world.
    pub(crate) fn color_at(&self, point: Vec3) -> Result<Vec3> {
        const REACH: u32 = 4;
        let clip = Mat4::from_cols_array_2d(&self.camera.view(SIZE).clip_from_offset())
            * (point - self.camera.eye).extend(1.0);
        if clip.x.abs().max(clip.y.abs()) > 0.98 * clip.w {
            return Err(format!("{point} is not in the picture").into());
        }
        let [x, y] = [0, 1].map(|axis| ((0.5 + 0.5 * clip[axis] / clip.w) * SIZE[axis] as f32) as u32);
        let around = (y - REACH..=y + REACH).flat_map(|y| (x - REACH..=x + REACH).map(move |x| y * SIZE[0] + x));
        let sum: Vec3 = around.map(|index| Vec3::from_slice(&self.pixels[index as usize].map(f32::from))).sum();
        Ok(sum / (2 * REACH + 1).pow(2) as f32)
    }

    pub(crate) fn save(&self, path: &Path) -> Result<()> {
        let file = std::fs::File::create(path).map_err(|error| format!("cannot write {}: {error}", path.display()))?;
        let mut png = png::Encoder::new(file, SIZE[0], SIZE[1]);
        png.set_color(png::ColorType::Rgba);
        let mut png = png.write_header()?;
        png.write_image_data(self.pixels.as_flattened())?;
        Ok(png.finish()?)
    }
}

//! Four independent fields of tiling fractal noise, for the surface's variation and the clouds.

use std::f32::consts::TAU;
use std::sync::Arc;

use ash::vk;
pub(crate) use farfield_noise::unit_of as random;
use glam::Vec2;

use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc};
use crate::layout::NOISE_SIDE;
use crate::pipelines::Recording;

pub(super) fn create(gpu: &Arc<Gpu>) -> Result<Image> {
    Image::new(
        gpu,
        ImageDesc::new("noise", vk::Format::R8G8B8A8_UNORM, [NOISE_SIDE; 2], vk::ImageUsageFlags::SAMPLED).mipped(),
    )
}

pub(super) fn upload(recording: &mut Recording<'_>, image: &Image) -> Result<()> {
    let fields = [0, 1, 2, 3].map(field);
    let texels: Vec<[u8; 4]> = (0..fields[0].len()).map(|index| fields.each_ref().map(|field| field[index])).collect();
    recording.pass(c"upload materials", |recording| {
        let staged = recording.upload(&texels)?;
        recording.commands.prepare(&[(image, Access::CopyTo)], &[]);
        recording.commands.copy_to_image(staged, image, 0, [0, 0], image.desc.size);
        recording.commands.generate_mips(image, 0..1);
        Ok(())
    })
}

/// Gradient noise with a mean of 0.5 and a standard deviation near 0.14. The cell counts share few factors, so the
/// octaves' lattices do not line up.
fn field(seed: u32) -> Vec<u8> {
    let mut sum = vec![0.5; (NOISE_SIDE * NOISE_SIDE) as usize];
    for (cells, amplitude) in [(5, 0.36), (11, 0.30), (23, 0.24), (47, 0.18), (97, 0.14)] {
        let gradients: Vec<Vec2> =
            (0..cells * cells).map(|index| Vec2::from_angle(random([seed, cells, index]) * TAU)).collect();
        farfield_noise::add_octave(&mut sum, &gradients, 0.0, amplitude, glam::FloatExt::lerp_monotonic);
    }
    sum.into_iter().map(|value| (value * 255.0 + 0.5) as u8).collect()
}

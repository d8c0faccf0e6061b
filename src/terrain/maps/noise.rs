//! Four independent fields of tiling fractal noise, for the surface's variation and the clouds.

use std::sync::Arc;

use ash::vk;
use farfield_world::internal::noise_map;

use crate::error::Result;
use crate::gpu::{Access, Gpu, Image, ImageDesc, Recording};
use crate::shader_interface::NOISE_SIDE;

pub(super) fn create(gpu: &Arc<Gpu>) -> Result<Image> {
    Image::new(
        gpu,
        ImageDesc::new("noise", vk::Format::R8G8B8A8_UNORM, [NOISE_SIDE; 2], vk::ImageUsageFlags::SAMPLED).mipped(),
    )
}

pub(super) fn upload(recording: &mut Recording<'_>, image: &Image) -> Result<()> {
    recording.pass(c"upload materials", |recording| {
        let staged = recording.upload(noise_map())?;
        recording.commands.prepare(&[(image, Access::CopyTo)], &[]);
        recording.commands.copy_to_image(staged, image, 0, [0, 0], image.desc.size);
        recording.commands.generate_mips(image, 0..1);
        Ok(())
    })
}

//! A small image that the renderer draws its caches into, and that egui can show.

use anyhow::Result;
use ash::vk;
use egui_ash_renderer::vulkan::{
    create_vulkan_descriptor_pool, create_vulkan_descriptor_set, create_vulkan_descriptor_set_layout,
};
use farfield::{Inspection, Renderer, Target};

use crate::gpu::{DEPTH_FORMAT, Gpu, Image, Use, whole};

const SIZE: [u32; 2] = [1024; 2];
/// egui's shader wants linear light from a texture.
const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

pub(super) struct Preview {
    color: Image,
    depth: Image,
    sampler: vk::Sampler,
    layout: vk::DescriptorSetLayout,
    pool: vk::DescriptorPool,
    set: vk::DescriptorSet,
    gpu: Gpu,
}

impl Preview {
    pub(super) fn new(gpu: &Gpu) -> Result<Self> {
        let color = Image::new(gpu, c"overlay inspector", FORMAT, SIZE)?;
        let depth = Image::new(gpu, c"overlay inspector depth", DEPTH_FORMAT, SIZE)?;
        let (sampler, layout, pool, set) = Default::default();
        let mut this = Self { color, depth, sampler, layout, pool, set, gpu: gpu.clone() };
        let (device, clamp) = (gpu.device(), vk::SamplerAddressMode::CLAMP_TO_EDGE);
        let sampler = vk::SamplerCreateInfo::default()
            .min_filter(vk::Filter::LINEAR)
            .mag_filter(vk::Filter::LINEAR)
            .address_mode_u(clamp)
            .address_mode_v(clamp);
        // SAFETY: the description is complete, and `this` frees whatever was made if a later step fails.
        this.sampler = unsafe { device.create_sampler(&sampler, None) }?;
        this.layout = create_vulkan_descriptor_set_layout(device)?;
        this.pool = create_vulkan_descriptor_pool(device, 1)?;
        this.set =
            create_vulkan_descriptor_set(device, this.layout, this.pool, this.color.attachment().view, this.sampler)?;
        Ok(this)
    }

    /// It may be used only in frames that have called [`Self::draw`].
    pub(super) fn descriptor_set(&self) -> vk::DescriptorSet {
        self.set
    }

    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, after the renderer's update.
    pub(super) unsafe fn draw(&self, cmd: vk::CommandBuffer, renderer: &mut Renderer, what: Inspection) -> Result<()> {
        let (gpu, target) = (&self.gpu, Target::new(FORMAT, DEPTH_FORMAT));
        let (color, depth) = (self.color.attachment(), self.depth.attachment());
        // SAFETY: the caller's promise; the target describes this rendering.
        unsafe {
            let draw = || renderer.draw_inspection(cmd, what, whole(SIZE), &target);
            Ok(gpu.labelled(cmd, c"overlay inspector", || gpu.render(cmd, color, depth, Use::SAMPLE, draw))?)
        }
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        let device = self.gpu.device();
        // SAFETY: nothing that is running uses them, and null handles are ignored.
        unsafe {
            device.destroy_descriptor_pool(self.pool, None);
            device.destroy_descriptor_set_layout(self.layout, None);
            device.destroy_sampler(self.sampler, None);
        }
    }
}

//! A small image that the renderer draws its caches into, and that egui can show.

use anyhow::Result;
use ash::{Device, vk};
use egui_ash_renderer::vulkan::{
    create_vulkan_descriptor_pool, create_vulkan_descriptor_set, create_vulkan_descriptor_set_layout,
};
use farfield::{Inspection, Renderer, Target};
use farfield_host::{DEPTH_FORMAT, Gpu, Image, Owned, Usage, whole};

const SIZE: [u32; 2] = [1024; 2];
/// egui's shader wants linear light from a texture.
const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

pub(super) struct Preview {
    color: Image,
    depth: Image,
    set: vk::DescriptorSet,
    _owners: (Owned<vk::DescriptorPool>, Owned<vk::DescriptorSetLayout>, Owned<vk::Sampler>),
    gpu: Gpu,
}

impl Preview {
    pub(super) fn new(gpu: &Gpu) -> Result<Self> {
        let (device, name, clamp) = (gpu.device(), c"overlay inspector", vk::SamplerAddressMode::CLAMP_TO_EDGE);
        let color = Image::new(gpu, name, FORMAT, SIZE)?;
        let depth = Image::new(gpu, c"overlay inspector depth", DEPTH_FORMAT, SIZE)?;
        let sampler = vk::SamplerCreateInfo::default()
            .min_filter(vk::Filter::LINEAR)
            .mag_filter(vk::Filter::LINEAR)
            .address_mode_u(clamp)
            .address_mode_v(clamp);
        // SAFETY: the description is complete, and the objects are new.
        let (pool, layout, sampler) = unsafe {
            (
                gpu.own(name, create_vulkan_descriptor_pool(device, 1)?, Device::destroy_descriptor_pool),
                gpu.own(name, create_vulkan_descriptor_set_layout(device)?, Device::destroy_descriptor_set_layout),
                gpu.own(name, device.create_sampler(&sampler, None)?, Device::destroy_sampler),
            )
        };
        let view = color.attachment().view();
        let set = create_vulkan_descriptor_set(device, layout.raw(), pool.raw(), view, sampler.raw())?;
        Ok(Self { color, depth, set, _owners: (pool, layout, sampler), gpu: gpu.clone() })
    }

    /// It may be used only in frames that have called [`Self::draw`].
    pub(super) fn descriptor_set(&self) -> vk::DescriptorSet {
        self.set
    }

    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, after the renderer's update, and will be submitted.
    pub(super) unsafe fn draw(&self, cmd: vk::CommandBuffer, renderer: &mut Renderer, what: Inspection) -> Result<()> {
        let (gpu, target) = (&self.gpu, Target::new(FORMAT, DEPTH_FORMAT));
        let (color, depth) = (self.color.attachment(), self.depth.attachment());
        // SAFETY: the caller's promise; the target describes this rendering.
        unsafe {
            let draw = || renderer.draw_inspection(cmd, what, whole(SIZE), &target);
            Ok(gpu.labelled(cmd, c"overlay inspector", || gpu.render(cmd, color, depth, Usage::SAMPLE, draw))?)
        }
    }
}

//! A small image that the renderer draws its caches into, and that egui can show.

use anyhow::Result;
use ash::{Device, vk};
use egui_ash_renderer::vulkan::{
    create_vulkan_descriptor_pool, create_vulkan_descriptor_set, create_vulkan_descriptor_set_layout,
};
use farfield::{Inspection, Renderer};
use farfield_host::{Gpu, Image, Owned, RenderBuffers, Samples, Usage, whole};

const SIZE: [u32; 2] = [1024; 2];
/// egui's shader wants linear light from a texture.
const FORMAT: vk::Format = vk::Format::R8G8B8A8_SRGB;

pub(super) struct Preview {
    color: Image,
    buffers: RenderBuffers,
    set: vk::DescriptorSet,
    _owners: (Owned<vk::DescriptorPool>, Owned<vk::DescriptorSetLayout>, Owned<vk::Sampler>),
    gpu: Gpu,
}

impl Preview {
    pub(super) fn new(gpu: &Gpu) -> Result<Self> {
        let (device, name, clamp) = (gpu.device(), c"overlay inspector", vk::SamplerAddressMode::CLAMP_TO_EDGE);
        let color = Image::new(gpu, name, FORMAT, SIZE)?;
        let buffers = RenderBuffers::new(gpu, FORMAT, SIZE, Samples::ONE)?;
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
        Ok(Self { color, buffers, set, _owners: (pool, layout, sampler), gpu: gpu.clone() })
    }

    /// It may be used only in frames that have called [`Self::draw`].
    pub(super) fn descriptor_set(&self) -> vk::DescriptorSet {
        self.set
    }

    /// # Safety
    ///
    /// `cmd` is being recorded, outside any rendering, after the renderer's update, and will be submitted.
    pub(super) unsafe fn draw(&self, cmd: vk::CommandBuffer, renderer: &mut Renderer, what: Inspection) -> Result<()> {
        let (gpu, target) = (&self.gpu, self.buffers.target());
        let (color, buffers) = (self.color.attachment(), &self.buffers);
        // SAFETY: the caller's promise; the target describes this rendering.
        unsafe {
            let draw = || renderer.draw_inspection(cmd, what, whole(SIZE), &target);
            Ok(gpu.labelled(cmd, c"overlay inspector", || gpu.render(cmd, color, buffers, Usage::SAMPLE, draw))?)
        }
    }
}

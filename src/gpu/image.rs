use std::cell::Cell;
use std::sync::Arc;

use ash::vk;

use super::memory::Memory;
use super::{Access, Gpu, Location, Owned};
use crate::error::{Error, Result};

#[derive(Debug, Clone)]
pub(crate) struct ImageDesc {
    pub(crate) name: String,
    pub(crate) format: vk::Format,
    pub(crate) size: [u32; 2],
    pub(crate) usage: vk::ImageUsageFlags,
    pub(crate) mips: u32,
    /// `Some` for an array, even of one layer.
    pub(crate) layers: Option<u32>,
}

impl ImageDesc {
    pub(crate) fn new(name: impl Into<String>, format: vk::Format, size: [u32; 2], usage: vk::ImageUsageFlags) -> Self {
        Self { name: name.into(), format, size, usage, mips: 1, layers: None }
    }

    /// With every mip, and the usage that filling them needs.
    pub(crate) fn mipped(self) -> Self {
        let usage = self.usage | vk::ImageUsageFlags::TRANSFER_SRC | vk::ImageUsageFlags::TRANSFER_DST;
        Self { mips: self.size[0].max(self.size[1]).ilog2() + 1, usage, ..self }
    }

    pub(crate) fn array(self, layers: usize) -> Self {
        Self { layers: Some(layers as u32), ..self }
    }

    pub(super) fn whole(&self) -> vk::ImageSubresourceRange {
        let is_depth = self.usage.contains(vk::ImageUsageFlags::DEPTH_STENCIL_ATTACHMENT);
        vk::ImageSubresourceRange::default()
            .aspect_mask(if is_depth { vk::ImageAspectFlags::DEPTH } else { vk::ImageAspectFlags::COLOR })
            .level_count(self.mips)
            .layer_count(self.layers.unwrap_or(1))
    }
}

pub(crate) fn color_layers(mip: u32, layers: std::ops::Range<u32>) -> vk::ImageSubresourceLayers {
    let aspect_mask = vk::ImageAspectFlags::COLOR;
    vk::ImageSubresourceLayers {
        aspect_mask,
        mip_level: mip,
        base_array_layer: layers.start,
        layer_count: layers.len() as u32,
    }
}

pub(crate) struct Image {
    view: Owned<vk::ImageView>,
    /// One for each mip of a storage image, since a shader writes to one mip at a time.
    mip_views: Vec<Owned<vk::ImageView>>,
    handle: Owned<vk::Image>,
    memory: Memory,
    pub(crate) desc: ImageDesc,
    pub(super) access: Cell<Access>,
}

impl Image {
    pub(crate) fn new(gpu: &Arc<Gpu>, desc: ImageDesc) -> Result<Self> {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(desc.format)
            .extent(vk::Extent3D { width: desc.size[0], height: desc.size[1], depth: 1 })
            .mip_levels(desc.mips)
            .array_layers(desc.layers.unwrap_or(1))
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(desc.usage);
        // SAFETY: callers keep sizes within the device's limits, and `DeviceSupport` covers the formats.
        let handle = gpu.own(&desc.name, unsafe { gpu.device.create_image(&info, None) })?;
        // SAFETY: the image was just made on this device.
        let requirements = unsafe { gpu.device.get_image_memory_requirements(handle.raw()) };
        let memory = Memory::new(gpu, &desc.name, requirements, Location::Device, false)?;
        let (block, offset) = memory.place();
        // SAFETY: the allocator met the image's requirements, and it is not yet bound.
        unsafe { gpu.device.bind_image_memory(handle.raw(), block, offset) }
            .map_err(Error::trying_to("bind memory"))?;

        let view_of = |name: &str, range: vk::ImageSubresourceRange| {
            let kind =
                if desc.layers.is_some() { vk::ImageViewType::TYPE_2D_ARRAY } else { vk::ImageViewType::TYPE_2D };
            let info = vk::ImageViewCreateInfo::default().image(handle.raw()).view_type(kind).format(desc.format);
            // SAFETY: the image is bound, and the range lies within it.
            gpu.own(name, unsafe { gpu.device.create_image_view(&info.subresource_range(range), None) })
        };
        let written_mips = if desc.usage.contains(vk::ImageUsageFlags::STORAGE) { desc.mips } else { 0 };
        let mip_view =
            |mip| view_of(&format!("{} mip {mip}", desc.name), desc.whole().base_mip_level(mip).level_count(1));
        let (view, mip_views) =
            (view_of(&desc.name, desc.whole())?, (0..written_mips).map(mip_view).collect::<Result<_>>()?);
        Ok(Self { view, mip_views, handle, memory, desc, access: Cell::new(Access::Unused) })
    }

    pub(crate) fn raw(&self) -> vk::Image {
        self.handle.raw()
    }

    pub(crate) fn bytes(&self) -> u64 {
        self.memory.bytes
    }

    pub(crate) fn view(&self) -> vk::ImageView {
        self.view.raw()
    }

    pub(crate) fn mip_view(&self, mip: usize) -> vk::ImageView {
        self.mip_views[mip].raw()
    }
}

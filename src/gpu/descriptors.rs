use std::sync::Arc;

use ash::vk::{self, DescriptorType as Type};

use super::{Gpu, Owned, Slice};
use crate::error::{Error, Result};

const MAX_BINDINGS: usize = 16;
const SETS_A_POOL: u32 = 64;

/// What to put in one binding of a set.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Binding {
    Buffer(Slice),
    Sampled(vk::ImageView, vk::Sampler),
    Written(vk::ImageView),
}

/// Bindings numbered from 0, one descriptor each.
pub(crate) struct SetLayout {
    handle: Owned<vk::DescriptorSetLayout>,
    name: &'static str,
    types: Vec<Type>,
}

impl SetLayout {
    pub(crate) const UNIFORM: Type = Type::UNIFORM_BUFFER;
    pub(crate) const STORAGE: Type = Type::STORAGE_BUFFER;
    pub(crate) const SAMPLED: Type = Type::COMBINED_IMAGE_SAMPLER;
    pub(crate) const WRITTEN: Type = Type::STORAGE_IMAGE;

    pub(crate) fn new(gpu: &Arc<Gpu>, name: &'static str, bindings: &[(Type, vk::ShaderStageFlags)]) -> Result<Self> {
        let describe = |(&(kind, stages), index): (&(Type, vk::ShaderStageFlags), u32)| {
            vk::DescriptorSetLayoutBinding::default()
                .binding(index)
                .descriptor_type(kind)
                .descriptor_count(1)
                .stage_flags(stages)
        };
        let described: Vec<_> = bindings.iter().zip(0..).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&described);
        // SAFETY: the bindings are distinct, and `DeviceSupport` has checked the one limit that they could pass.
        let handle = gpu.own(name, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })?;
        Ok(Self { handle, name, types: bindings.iter().map(|binding| binding.0).collect() })
    }

    pub(crate) fn raw(&self) -> vk::DescriptorSetLayout {
        self.handle.raw()
    }
}

/// Descriptor sets that last one frame. Writing them anew costs microseconds, and lets any resource be replaced at will.
#[derive(Default)]
pub(super) struct Descriptors {
    pools: Vec<Owned<vk::DescriptorPool>>,
    sets_taken: u32,
}

impl Descriptors {
    pub(super) fn reset(&mut self, gpu: &Gpu) -> Result<()> {
        for pool in &self.pools[..std::mem::take(&mut self.sets_taken).div_ceil(SETS_A_POOL) as usize] {
            // SAFETY: the frame that used these sets has finished.
            unsafe { gpu.device.reset_descriptor_pool(pool.raw(), vk::DescriptorPoolResetFlags::empty()) }
                .map_err(Error::trying_to("reset a descriptor pool"))?;
        }
        Ok(())
    }

    pub(super) fn write(
        &mut self,
        gpu: &Arc<Gpu>,
        layout: &SetLayout,
        bindings: &[Binding],
    ) -> Result<vk::DescriptorSet> {
        assert_eq!(bindings.len(), layout.types.len(), "the bindings of {}", layout.name);
        let set = self.allocate(gpu, layout)?;
        let mut images = [vk::DescriptorImageInfo::default(); MAX_BINDINGS];
        let mut writes = [vk::WriteDescriptorSet::default(); MAX_BINDINGS];
        for (index, ((binding, image), write)) in bindings.iter().zip(&mut images).zip(&mut writes).enumerate() {
            *write = write.dst_set(set).dst_binding(index as u32).descriptor_type(layout.types[index]);
            let (image_view, sampler, image_layout) = match binding {
                Binding::Buffer(slice) => {
                    *write = write.buffer_info(std::slice::from_ref(slice));
                    continue;
                }
                Binding::Sampled(view, sampler) => (*view, *sampler, vk::ImageLayout::SHADER_READ_ONLY_OPTIMAL),
                Binding::Written(view) => (*view, vk::Sampler::null(), vk::ImageLayout::GENERAL),
            };
            *image = vk::DescriptorImageInfo { sampler, image_view, image_layout };
            *write = write.image_info(std::slice::from_ref(image));
        }
        // SAFETY: the set is new, so nothing uses it, and each write has its binding's type.
        unsafe { gpu.device.update_descriptor_sets(&writes[..bindings.len()], &[]) };
        Ok(set)
    }

    fn allocate(&mut self, gpu: &Arc<Gpu>, layout: &SetLayout) -> Result<vk::DescriptorSet> {
        let pool = (self.sets_taken / SETS_A_POOL) as usize;
        if pool == self.pools.len() {
            let sizes = [SetLayout::UNIFORM, SetLayout::STORAGE, SetLayout::SAMPLED, SetLayout::WRITTEN]
                .map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: SETS_A_POOL * MAX_BINDINGS as u32 });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_A_POOL).pool_sizes(&sizes);
            // SAFETY: the description is complete.
            self.pools.push(gpu.own("frame descriptors", unsafe { gpu.device.create_descriptor_pool(&info, None) })?);
        }
        self.sets_taken += 1;
        let layouts = [layout.raw()];
        let info =
            vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pools[pool].raw()).set_layouts(&layouts);
        // SAFETY: the pool is ours alone, and has room for this many sets of any layout.
        let sets =
            unsafe { gpu.device.allocate_descriptor_sets(&info) }.map_err(Error::trying_to("allocate descriptors"))?;
        gpu.name(sets[0], layout.name);
        Ok(sets[0])
    }
}

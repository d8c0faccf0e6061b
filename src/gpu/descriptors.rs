use std::marker::PhantomData;
use std::sync::Arc;

use ash::vk::{self, DescriptorImageInfo as Info, DescriptorType as Type, ImageLayout as Layout};

use super::{Gpu, Image, Owned, Slice};
use crate::error::{Error, Result};

/// Of one type, in one set.
const MAX_DESCRIPTORS: u32 = 16;
const SETS_A_POOL: u32 = 64;

/// What to put in one binding of a set.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Binding {
    Buffer(Slice),
    Image(Info),
}

impl Binding {
    pub(crate) fn sampled(image: &Image, sampler: vk::Sampler) -> Self {
        Self::Image(Info { sampler, image_view: image.view(), image_layout: Layout::SHADER_READ_ONLY_OPTIMAL })
    }

    pub(crate) fn fetched(image: &Image) -> Self {
        Self::sampled(image, vk::Sampler::null())
    }

    /// One mip of a storage image, while another is written.
    pub(crate) fn sampled_mip(image: &Image, mip: usize, sampler: vk::Sampler) -> Self {
        Self::Image(Info { sampler, image_view: image.mip_view(mip), image_layout: Layout::GENERAL })
    }

    pub(crate) fn written(image: &Image, mip: usize) -> Self {
        Self::Image(Info::default().image_view(image.mip_view(mip)).image_layout(Layout::GENERAL))
    }
}

impl AsRef<[Self]> for Binding {
    fn as_ref(&self) -> &[Self] {
        std::slice::from_ref(self)
    }
}

/// One binding of a set's layout.
pub(crate) struct Slot {
    pub(crate) kind: Type,
    pub(crate) stages: vk::ShaderStageFlags,
    pub(crate) count: usize,
}

/// A struct with a field for each binding of a descriptor set.
pub(crate) trait Set {
    const NAME: &str;
    const SLOTS: &[Slot];

    fn bindings(&self) -> impl Iterator<Item = &[Binding]>;
}

pub(crate) struct SetLayout<S> {
    handle: Owned<vk::DescriptorSetLayout>,
    set: PhantomData<fn(S)>,
}

impl<S: Set> SetLayout<S> {
    pub(crate) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let describe = |(slot, index): (&Slot, u32)| {
            let binding = vk::DescriptorSetLayoutBinding::default().binding(index).stage_flags(slot.stages);
            binding.descriptor_type(slot.kind).descriptor_count(slot.count as u32)
        };
        let described: Vec<_> = S::SLOTS.iter().zip(0..).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&described);
        // SAFETY: the bindings are distinct, and `DeviceSupport` has checked the limits that they could pass.
        let handle = gpu.own(S::NAME, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })?;
        Ok(Self { handle, set: PhantomData })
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

    pub(super) fn write<S: Set>(
        &mut self,
        gpu: &Arc<Gpu>,
        layout: &SetLayout<S>,
        contents: &S,
    ) -> Result<vk::DescriptorSet> {
        let set = self.allocate(gpu, layout)?;
        for ((bindings, slot), index) in contents.bindings().zip(S::SLOTS).zip(0..) {
            for (binding, element) in bindings.iter().zip(0..) {
                let write =
                    vk::WriteDescriptorSet::default().dst_set(set).dst_binding(index).dst_array_element(element);
                let write = match binding {
                    Binding::Buffer(slice) => write.buffer_info(std::slice::from_ref(slice)),
                    Binding::Image(image) => write.image_info(std::slice::from_ref(image)),
                };
                // SAFETY: the set is new, so nothing uses it, and the write has its binding's type.
                unsafe { gpu.device.update_descriptor_sets(&[write.descriptor_type(slot.kind)], &[]) };
            }
        }
        Ok(set)
    }

    fn allocate<S: Set>(&mut self, gpu: &Arc<Gpu>, layout: &SetLayout<S>) -> Result<vk::DescriptorSet> {
        let pool = (self.sets_taken / SETS_A_POOL) as usize;
        if pool == self.pools.len() {
            let sizes = [
                Type::UNIFORM_BUFFER,
                Type::STORAGE_BUFFER,
                Type::COMBINED_IMAGE_SAMPLER,
                Type::SAMPLED_IMAGE,
                Type::STORAGE_IMAGE,
            ]
            .map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: SETS_A_POOL * MAX_DESCRIPTORS });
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
        gpu.name(sets[0], S::NAME);
        Ok(sets[0])
    }
}

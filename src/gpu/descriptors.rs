use std::hash::{Hash, Hasher};
use std::sync::Arc;

use ash::vk::ShaderStageFlags as Stages;
use ash::vk::{self, DescriptorImageInfo as Info, DescriptorType as Type, ImageLayout as Layout};

use super::{Gpu, Image, Owned, Sampler, Samplers, Slice};
use crate::error::{Error, Result};

/// Of one type, in one set.
const MAX_DESCRIPTORS: u32 = 16;
/// More than any set has in all.
const MAX_WRITES: usize = 20;
const SETS_A_POOL: u32 = 64;

/// What to put in one binding of a set.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Binding {
    Buffer(Slice),
    Image(Info),
    /// For a sampler that is part of the layout.
    Fixed,
}

impl Binding {
    pub(crate) fn sampled(image: &Image) -> Self {
        Self::Image(Info::default().image_view(image.view()).image_layout(Layout::SHADER_READ_ONLY_OPTIMAL))
    }

    /// One mip of a storage image, to load, to store, or to sample while another is written.
    pub(crate) fn mip(image: &Image, mip: usize) -> Self {
        Self::Image(Info::default().image_view(image.mip_view(mip)).image_layout(Layout::GENERAL))
    }
}

impl AsRef<[Self]> for Binding {
    fn as_ref(&self) -> &[Self] {
        std::slice::from_ref(self)
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct SlotKind {
    pub(crate) descriptor: Type,
    /// An immutable sampler. The portability subset lets no other kind compare.
    fixed: Option<Sampler>,
}

impl SlotKind {
    pub(crate) const UNIFORM: Self = Self::of(Type::UNIFORM_BUFFER, None);
    pub(crate) const STORAGE: Self = Self::of(Type::STORAGE_BUFFER, None);
    pub(crate) const IMAGE: Self = Self::of(Type::SAMPLED_IMAGE, None);
    pub(crate) const STORAGE_IMAGE: Self = Self::of(Type::STORAGE_IMAGE, None);
    pub(crate) const SAMPLER: Self = Self::of(Type::SAMPLER, None);
    pub(crate) const NEAREST: Self = Self::of(Type::SAMPLER, Some(Sampler::Nearest));
    pub(crate) const COMPARING: Self = Self::of(Type::SAMPLER, Some(Sampler::Comparing));
    pub(crate) const CLAMPED: Self = Self::of(Type::SAMPLER, Some(Sampler::Clamped { anisotropic: false }));
    pub(crate) const REPEATING: Self = Self::of(Type::SAMPLER, Some(Sampler::Repeating { anisotropic: false }));

    const fn of(descriptor: Type, fixed: Option<Sampler>) -> Self {
        Self { descriptor, fixed }
    }
}

/// One binding of a set's layout.
#[derive(Debug)]
pub(crate) struct Slot {
    pub(crate) kind: SlotKind,
    pub(crate) stages: Stages,
    pub(crate) count: usize,
}

impl Slot {
    pub(crate) const VERTEX: Stages = Stages::VERTEX;
    pub(crate) const FRAGMENT: Stages = Stages::FRAGMENT;
    pub(crate) const BOTH: Stages = Stages::from_raw(Self::VERTEX.as_raw() | Self::FRAGMENT.as_raw());
    pub(crate) const COMPUTE: Stages = Stages::COMPUTE;
    pub(crate) const ALL: Stages = Stages::from_raw(Self::BOTH.as_raw() | Self::COMPUTE.as_raw());
}

/// A set's layout, which is known by its name.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SetDesc {
    pub(crate) name: &'static str,
    pub(crate) slots: &'static [Slot],
}

impl PartialEq for SetDesc {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for SetDesc {}

impl Hash for SetDesc {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.name.hash(state);
    }
}

impl SetDesc {
    pub(super) fn create(self, gpu: &Arc<Gpu>, samplers: &Samplers) -> Result<Owned<vk::DescriptorSetLayout>> {
        let fixed: Vec<_> =
            self.slots.iter().map(|slot| slot.kind.fixed.map(|sampler| samplers.raw(sampler))).collect();
        let describe = |(slot, index): (&Slot, u32)| {
            let binding = vk::DescriptorSetLayoutBinding::default().binding(index).stage_flags(slot.stages);
            let binding = binding.descriptor_type(slot.kind.descriptor).descriptor_count(slot.count as u32);
            let sampler = fixed[index as usize].as_ref().map(std::slice::from_ref);
            sampler.map_or(binding, |sampler| binding.immutable_samplers(sampler))
        };
        let described: Vec<_> = self.slots.iter().zip(0..).map(describe).collect();
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&described);
        // SAFETY: the bindings are distinct, and `DeviceSupport` has checked the limits that they could pass.
        gpu.own(self.name, unsafe { gpu.device.create_descriptor_set_layout(&info, None) })
    }
}

/// A struct with a field for each binding of a descriptor set.
pub(crate) trait Set {
    const DESC: SetDesc;

    fn bindings(&self) -> impl Iterator<Item = &[Binding]>;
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
        layout: vk::DescriptorSetLayout,
        contents: &S,
    ) -> Result<vk::DescriptorSet> {
        let set = self.allocate(gpu, layout)?;
        gpu.name(set, S::DESC.name);
        let (mut writes, mut count) = ([vk::WriteDescriptorSet::default(); MAX_WRITES], 0);
        for ((bindings, slot), index) in contents.bindings().zip(S::DESC.slots).zip(0..) {
            for (binding, element) in bindings.iter().zip(0..) {
                let write = writes[count].dst_set(set).dst_binding(index).dst_array_element(element);
                let write = match binding {
                    Binding::Buffer(slice) => write.buffer_info(std::slice::from_ref(slice)),
                    Binding::Image(image) => write.image_info(std::slice::from_ref(image)),
                    Binding::Fixed => continue,
                };
                (writes[count], count) = (write.descriptor_type(slot.kind.descriptor), count + 1);
            }
        }
        // SAFETY: the set is new, so nothing uses it, and each write has its binding's type.
        unsafe { gpu.device.update_descriptor_sets(&writes[..count], &[]) };
        Ok(set)
    }

    fn allocate(&mut self, gpu: &Arc<Gpu>, layout: vk::DescriptorSetLayout) -> Result<vk::DescriptorSet> {
        let pool = (self.sets_taken / SETS_A_POOL) as usize;
        if pool == self.pools.len() {
            let sizes =
                [Type::UNIFORM_BUFFER, Type::STORAGE_BUFFER, Type::SAMPLER, Type::SAMPLED_IMAGE, Type::STORAGE_IMAGE]
                    .map(|ty| vk::DescriptorPoolSize { ty, descriptor_count: SETS_A_POOL * MAX_DESCRIPTORS });
            let info = vk::DescriptorPoolCreateInfo::default().max_sets(SETS_A_POOL).pool_sizes(&sizes);
            // SAFETY: the description is complete.
            self.pools.push(gpu.own("frame descriptors", unsafe { gpu.device.create_descriptor_pool(&info, None) })?);
        }
        self.sets_taken += 1;
        let layouts = [layout];
        let info =
            vk::DescriptorSetAllocateInfo::default().descriptor_pool(self.pools[pool].raw()).set_layouts(&layouts);
        // SAFETY: the pool is ours alone, and has room for this many sets of any layout.
        let sets =
            unsafe { gpu.device.allocate_descriptor_sets(&info) }.map_err(Error::trying_to("allocate descriptors"))?;
        Ok(sets[0])
    }
}

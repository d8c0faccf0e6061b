//! A host's allocator that keeps accounts, and can refuse.

use std::collections::BTreeMap;
use std::ptr::NonNull;
use std::sync::{Arc, Mutex, MutexGuard};

use ash::vk;
use farfield::{Allocation, Allocator, MemoryRequest};
use farfield_host::Gpu;

#[derive(Clone)]
pub(crate) struct Ledger {
    device: ash::Device,
    types: Vec<vk::MemoryType>,
    accounts: Arc<Mutex<Accounts>>,
}

#[derive(Default)]
pub(crate) struct Accounts {
    /// The name of every request so far.
    pub(crate) asked: Vec<String>,
    /// The size of each allocation that is out, by its key.
    pub(crate) live: BTreeMap<u64, u64>,
    /// The number of the request to refuse, from 0.
    pub(crate) refuse: Option<usize>,
}

impl Ledger {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        // SAFETY: the handle is of this instance.
        let memory = unsafe { gpu.instance().get_physical_device_memory_properties(gpu.physical_device()) };
        Self { device: gpu.device().clone(), types: memory.memory_types_as_slice().into(), accounts: Arc::default() }
    }

    pub(crate) fn accounts(&self) -> MutexGuard<'_, Accounts> {
        self.accounts.lock().unwrap()
    }

    /// No range starts at 0, and the CPU's start full of rubbish, as they would in an engine's heap.
    pub(crate) fn take(&self, needs: vk::MemoryRequirements, flags: vk::MemoryPropertyFlags) -> (Allocation, *mut u8) {
        let suits = |index: &u32| {
            needs.memory_type_bits >> index & 1 == 1 && self.types[*index as usize].property_flags.contains(flags)
        };
        let kind = (0..self.types.len() as u32).find(suits).unwrap();
        let info =
            vk::MemoryAllocateInfo::default().allocation_size(needs.alignment + needs.size).memory_type_index(kind);
        // SAFETY: the type exists, and only the range that was allocated is mapped and written.
        let (memory, mapped) = unsafe {
            let memory = self.device.allocate_memory(&info, None).unwrap();
            let mut mapped = std::ptr::null_mut::<u8>();
            if flags.contains(vk::MemoryPropertyFlags::HOST_VISIBLE) {
                mapped =
                    self.device.map_memory(memory, needs.alignment, needs.size, Default::default()).unwrap().cast();
                mapped.write_bytes(0xa5, needs.size as usize);
            }
            (memory, mapped)
        };
        let key = vk::Handle::as_raw(memory);
        self.accounts().live.insert(key, needs.size);
        (Allocation::new(memory, needs.alignment).with_mapping(NonNull::new(mapped.cast())).with_key(key), mapped)
    }
}

// SAFETY: each allocation has a memory object of its own, of a type with the required flags.
unsafe impl Allocator for Ledger {
    fn allocate(&mut self, request: &MemoryRequest<'_>) -> Result<Allocation, String> {
        let mut accounts = self.accounts();
        accounts.asked.push(request.name.to_owned());
        if accounts.refuse == Some(accounts.asked.len() - 1) {
            return Err("over budget".to_owned());
        }
        drop(accounts);
        Ok(self.take(request.requirements, request.required).0)
    }

    fn free(&mut self, allocation: Allocation) {
        self.accounts().live.remove(&allocation.key()).expect("it was not allocated here, or was freed twice");
        // SAFETY: the object that was bound to it has been destroyed.
        unsafe { self.device.free_memory(allocation.memory(), None) };
    }
}

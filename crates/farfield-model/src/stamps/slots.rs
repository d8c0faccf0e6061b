use super::owner::Owner;

/// A slot, and which of its successive occupants is meant. Serials also give the order of insertion.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Handle {
    pub(crate) slot: u32,
    pub(crate) serial: u64,
    owner: Owner,
}

impl Handle {
    fn is(self, other: Self) -> bool {
        self == other && self.owner.is(other.owner)
    }
}

/// Values that keep their place, with slots reused so that memory follows the live count.
#[derive(Debug, Clone)]
pub(crate) struct Slots<T> {
    slots: Vec<Option<(Handle, T)>>,
    free: Vec<u32>,
    next_serial: u64,
}

impl<T> Default for Slots<T> {
    fn default() -> Self {
        Self { slots: Vec::new(), free: Vec::new(), next_serial: 0 }
    }
}

impl<T> Slots<T> {
    pub(crate) fn len(&self) -> usize {
        self.slots.len() - self.free.len()
    }

    pub(crate) fn insert(&mut self, value: T, owner: Owner) -> Handle {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        let handle = Handle { slot, serial: self.next_serial, owner };
        self.next_serial += 1;
        self.slots[slot as usize] = Some((handle, value));
        handle
    }

    pub(crate) fn get(&self, handle: Handle) -> Option<&T> {
        let (own, value) = self.slots.get(handle.slot as usize)?.as_ref()?;
        own.is(handle).then_some(value)
    }

    /// The value that was added at the same point as that of `handle`, in whichever world.
    pub(crate) fn counterpart(&self, handle: Handle) -> Option<&T> {
        let (own, value) = self.slots.get(handle.slot as usize)?.as_ref()?;
        (*own == handle).then_some(value)
    }

    pub(crate) fn get_mut(&mut self, handle: Handle) -> Option<&mut T> {
        let (own, value) = self.slots.get_mut(handle.slot as usize)?.as_mut()?;
        own.is(handle).then_some(value)
    }

    pub(crate) fn remove(&mut self, handle: Handle) -> Option<T> {
        self.get(handle)?;
        self.free.push(handle.slot);
        self.slots[handle.slot as usize].take().map(|(_, value)| value)
    }

    /// The occupant of a slot that the spatial index named.
    pub(crate) fn at(&self, slot: u32) -> (Handle, &T) {
        let (handle, value) = self.slots[slot as usize].as_ref().expect("the index names only occupied slots");
        (*handle, value)
    }

    pub(crate) fn values(&self) -> impl Iterator<Item = &T> {
        self.slots.iter().flatten().map(|(_, value)| value)
    }

    pub(crate) fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.iter_mut().flatten().map(|(_, value)| value)
    }

    /// Every value, oldest first.
    pub(crate) fn in_order(&self) -> impl Iterator<Item = (Handle, &T)> {
        let mut all: Vec<_> = self.slots.iter().flatten().map(|(handle, value)| (*handle, value)).collect();
        all.sort_unstable_by_key(|(handle, _)| handle.serial);
        all.into_iter()
    }
}

/// A slot, and which of its successive occupants is meant. Serials also give the order of insertion.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Handle {
    pub(crate) slot: u32,
    pub(crate) serial: u64,
}

/// Values that keep their place, with slots reused so that memory follows the live count.
#[derive(Debug, Clone)]
pub(crate) struct Slots<T> {
    slots: Vec<Option<(u64, T)>>,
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

    pub(crate) fn insert(&mut self, value: T) -> Handle {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.slots.push(None);
            self.slots.len() as u32 - 1
        });
        let serial = self.next_serial;
        self.next_serial += 1;
        self.slots[slot as usize] = Some((serial, value));
        Handle { slot, serial }
    }

    pub(crate) fn get(&self, handle: Handle) -> Option<&T> {
        let (serial, value) = self.slots.get(handle.slot as usize)?.as_ref()?;
        (*serial == handle.serial).then_some(value)
    }

    pub(crate) fn get_mut(&mut self, handle: Handle) -> Option<&mut T> {
        let (serial, value) = self.slots.get_mut(handle.slot as usize)?.as_mut()?;
        (*serial == handle.serial).then_some(value)
    }

    pub(crate) fn remove(&mut self, handle: Handle) -> Option<T> {
        self.get(handle)?;
        self.free.push(handle.slot);
        self.slots[handle.slot as usize].take().map(|(_, value)| value)
    }

    /// The occupant of a slot that the spatial index named.
    pub(crate) fn at(&self, slot: u32) -> (Handle, &T) {
        let (serial, value) = self.slots[slot as usize].as_ref().expect("the index names only occupied slots");
        (Handle { slot, serial: *serial }, value)
    }

    /// Every value, oldest first.
    pub(crate) fn in_order(&self) -> impl Iterator<Item = (Handle, &T)> {
        let occupied = (0..self.slots.len() as u32).filter(|&slot| self.slots[slot as usize].is_some());
        let mut all: Vec<_> = occupied.map(|slot| self.at(slot)).collect();
        all.sort_unstable_by_key(|(handle, _)| handle.serial);
        all.into_iter()
    }
}

use std::hash::{Hash, Hasher};

/// The world in which a decal, road or image was added. A clone's copies keep it, so earlier handles work in both.
///
/// `==` and hashing pass over it, so that worlds which were made alike have equal decals and roads.
#[derive(Debug, Clone, Copy, Eq)]
pub(crate) struct Owner(u32);

impl Owner {
    /// The low bits of a world's identity fit in a handle's padding, and repeat only after four billion worlds.
    pub(crate) fn new(identity: u64) -> Self {
        Self(identity as u32)
    }

    pub(crate) fn is(self, other: Self) -> bool {
        self.0 == other.0
    }
}

impl PartialEq for Owner {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Owner {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

//! Decals and roads: everything that is stamped on top of the materials.

mod decal;
mod finish;
mod images;
mod index;
mod owner;
mod reliefs;
mod road;
mod slots;

pub use self::decal::Decal;
pub use self::finish::DecalImageId;
pub(crate) use self::images::Images;
pub(crate) use self::index::{Index, Item};
pub(crate) use self::owner::Owner;
pub(crate) use self::reliefs::Reliefs;
pub(crate) use self::road::LaidRoad;
pub use self::road::{Road, RoadEnd, RoadSegment};
pub(crate) use self::slots::{Handle, Slots};

/// Names a decal for as long as it is in its world. Any other world refuses it, but for a clone made since.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DecalId(pub(crate) Handle);

/// Names a road for as long as it is in its world. Any other world refuses it, but for a clone made since.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoadId(pub(crate) Handle);

/// A decal, or one straight piece of a road.
#[derive(Debug, Clone, Copy)]
pub enum Stamp<'a> {
    /// A decal.
    Decal(&'a Decal),
    /// A piece of a road.
    Road(&'a Road, RoadSegment),
}

/// A stamp that a query found, valid until the next edit. Keys sort from the bottom layer to the top.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct StampKey {
    pub(crate) order: i32,
    pub(crate) is_decal: bool,
    pub(crate) serial: u64,
    pub(crate) item: Item,
}

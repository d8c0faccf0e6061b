//! Decals and roads: everything that is stamped on top of the materials.

mod decal;
mod index;
mod road;
mod slots;

pub use self::decal::Decal;
use self::index::{Entry, Index, Item};
pub use self::road::{Road, RoadEnd, RoadSegment};
use self::slots::{Handle, Slots};
use crate::area::Area;
use crate::changes::{Change, Journal};
use crate::error::{WorldError, check_range};
use crate::limits;

/// Names a decal for as long as it is in its world.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DecalId(Handle);

/// Names a road for as long as it is in its world.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct RoadId(Handle);

/// Names an image that decals and roads of one world can share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct DecalImageId(pub(crate) u16);

impl DecalImageId {
    /// Its place among the world's images, in the order in which they were added.
    pub fn index(self) -> usize {
        self.0.into()
    }
}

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
    order: i32,
    is_decal: bool,
    serial: u64,
    item: Item,
}

#[derive(Debug, Clone)]
struct LaidRoad {
    road: Road,
    ends: Vec<RoadEnd>,
}

impl LaidRoad {
    fn new(road: Road) -> Result<Self, WorldError> {
        Ok(Self { ends: road.lay_out()?, road })
    }

    fn segment(&self, index: usize) -> RoadSegment {
        let road_length = self.ends[self.ends.len() - 1].distance;
        RoadSegment { from: self.ends[index], to: self.ends[index + 1], road_length }
    }

    fn entries(&self, slot: u32) -> impl Iterator<Item = Entry> {
        (0..self.ends.len() - 1).map(move |index| {
            let area = self.segment(index).area(self.road.reach());
            Entry { item: Item::Road { slot, segment: index as u32 }, area, texel: self.road.vanishing_texel() }
        })
    }
}

fn decal_entry(decal: &Decal, slot: u32) -> Entry {
    Entry { item: Item::Decal { slot }, area: decal.area(), texel: decal.vanishing_texel() }
}

#[cfg(feature = "files")]
pub(crate) type AddDecal<'a> = dyn FnMut(Decal) -> Result<DecalId, WorldError> + 'a;

/// All decals and roads of a world, and the spatial index over them.
#[derive(Debug, Clone, Default)]
pub(crate) struct Stamps {
    decals: Slots<Decal>,
    roads: Slots<LaidRoad>,
    index: Index,
}

impl Stamps {
    pub(crate) fn decal(&self, id: DecalId) -> Option<&Decal> {
        self.decals.get(id.0)
    }

    pub(crate) fn decal_count(&self) -> usize {
        self.decals.len()
    }

    pub(crate) fn decals(&self) -> impl Iterator<Item = (DecalId, &Decal)> {
        self.decals.in_order().map(|(handle, decal)| (DecalId(handle), decal))
    }

    /// Keeps a decal, and returns what has yet to be filed in the index.
    fn store(&mut self, decal: Decal) -> Result<(DecalId, Entry), WorldError> {
        decal.check()?;
        check_range("the number of decals", (self.decals.len() + 1) as f64, 0.0, limits::DECALS as f64)?;
        let handle = self.decals.insert(decal);
        Ok((DecalId(handle), decal_entry(&decal, handle.slot)))
    }

    pub(crate) fn add_decal(&mut self, decal: Decal, journal: &mut Journal) -> Result<DecalId, WorldError> {
        let (id, entry) = self.store(decal)?;
        self.index.insert(entry, journal);
        Ok(id)
    }

    /// Gives `fill` a function that adds a decal, and files them all when it returns.
    #[cfg(feature = "files")]
    pub(crate) fn add_decals<T>(&mut self, journal: &mut Journal, fill: impl FnOnce(&mut AddDecal<'_>) -> T) -> T {
        let mut entries = Vec::new();
        let result = fill(&mut |decal| {
            let (id, entry) = self.store(decal)?;
            entries.push(entry);
            Ok(id)
        });
        self.index.insert_all(entries, journal);
        result
    }

    pub(crate) fn set_decal(&mut self, id: DecalId, decal: Decal, journal: &mut Journal) -> Result<(), WorldError> {
        decal.check()?;
        let old = std::mem::replace(self.decals.get_mut(id.0).ok_or(WorldError::UnknownHandle("decal"))?, decal);
        self.index.remove(decal_entry(&old, id.0.slot), journal);
        self.index.insert(decal_entry(&decal, id.0.slot), journal);
        Ok(())
    }

    pub(crate) fn remove_decal(&mut self, id: DecalId, journal: &mut Journal) -> Result<Decal, WorldError> {
        let old = self.decals.remove(id.0).ok_or(WorldError::UnknownHandle("decal"))?;
        self.index.remove(decal_entry(&old, id.0.slot), journal);
        Ok(old)
    }

    pub(crate) fn road(&self, id: RoadId) -> Option<&Road> {
        self.roads.get(id.0).map(|laid| &laid.road)
    }

    pub(crate) fn roads(&self) -> impl Iterator<Item = (RoadId, &Road)> {
        self.roads.in_order().map(|(handle, laid)| (RoadId(handle), &laid.road))
    }

    pub(crate) fn add_road(&mut self, road: Road, journal: &mut Journal) -> Result<RoadId, WorldError> {
        let handle = self.roads.insert(LaidRoad::new(road)?);
        self.roads.at(handle.slot).1.entries(handle.slot).for_each(|entry| self.index.insert(entry, journal));
        Ok(RoadId(handle))
    }

    pub(crate) fn set_road(&mut self, id: RoadId, road: Road, journal: &mut Journal) -> Result<(), WorldError> {
        let new = LaidRoad::new(road)?;
        let laid = self.roads.get_mut(id.0).ok_or(WorldError::UnknownHandle("road"))?;
        laid.entries(id.0.slot).for_each(|entry| self.index.remove(entry, journal));
        new.entries(id.0.slot).for_each(|entry| self.index.insert(entry, journal));
        *laid = new;
        Ok(())
    }

    pub(crate) fn remove_road(&mut self, id: RoadId, journal: &mut Journal) -> Result<Road, WorldError> {
        let laid = self.roads.remove(id.0).ok_or(WorldError::UnknownHandle("road"))?;
        laid.entries(id.0.slot).for_each(|entry| self.index.remove(entry, journal));
        Ok(laid.road)
    }

    pub(crate) fn find(&self, area: Area, texel: f64, found: &mut Vec<StampKey>) {
        found.clear();
        self.index.visit(area, texel, |item| {
            found.push(match item {
                Item::Decal { slot } => {
                    let (handle, decal) = self.decals.at(slot);
                    StampKey { order: decal.order(), is_decal: true, serial: handle.serial, item }
                }
                Item::Road { slot, .. } => {
                    let (handle, laid) = self.roads.at(slot);
                    StampKey { order: laid.road.order(), is_decal: false, serial: handle.serial, item }
                }
            });
        });
        found.sort_unstable();
    }

    pub(crate) fn stamp(&self, key: StampKey) -> Stamp<'_> {
        match key.item {
            Item::Decal { slot } => Stamp::Decal(self.decals.at(slot).1),
            Item::Road { slot, segment } => {
                let laid = self.roads.at(slot).1;
                Stamp::Road(&laid.road, laid.segment(segment as usize))
            }
        }
    }

    pub(crate) fn decal_id(&self, key: StampKey) -> Option<DecalId> {
        match key.item {
            Item::Decal { slot } => Some(DecalId(self.decals.at(slot).0)),
            Item::Road { .. } => None,
        }
    }
}

impl Entry {
    fn change(&self) -> Change {
        Change::Surface { area: self.area, texel: self.texel }
    }
}

/// How a decal or road is laid over what is under it.
#[derive(Debug, Clone, Copy, PartialEq)]
struct Finish {
    image: DecalImageId,
    tint: [u8; 3],
    opacity: f32,
    height_blend: f32,
    order: i32,
}

impl Finish {
    fn new(image: DecalImageId) -> Self {
        Self { image, tint: [255; 3], opacity: 1.0, height_blend: 0.0, order: 0 }
    }

    fn check(&self) -> Result<(), WorldError> {
        check_range("opacity", self.opacity, 0.0, 1.0)?;
        check_range("height_blend", self.height_blend, 0.0, 1.0)
    }
}

/// The builders and getters of a type with a `finish` field.
macro_rules! finish_methods {
    () => {
        /// Sets an sRGB colour that multiplies the albedo.
        pub fn with_tint(mut self, tint: [u8; 3]) -> Self {
            self.finish.tint = tint;
            self
        }

        /// Scales the coverage, from 0 to 1.
        pub fn with_opacity(mut self, opacity: f32) -> Self {
            self.finish.opacity = opacity;
            self
        }

        /// How far the ground's height map decides the edge, from 0 to 1. At 1, partial coverage fills the ground's
        /// hollows and leaves its stones standing out, as water or sand would.
        pub fn with_height_blend(mut self, amount: f32) -> Self {
            self.finish.height_blend = amount;
            self
        }

        /// Sets the layer: a higher one lies on top. Within a layer decals lie on roads, and later on earlier.
        pub fn with_order(mut self, order: i32) -> Self {
            self.finish.order = order;
            self
        }

        /// Its image.
        pub fn image(&self) -> $crate::DecalImageId {
            self.finish.image
        }

        /// The sRGB colour that multiplies its albedo.
        pub fn tint(&self) -> [u8; 3] {
            self.finish.tint
        }

        /// The factor on its coverage.
        pub fn opacity(&self) -> f32 {
            self.finish.opacity
        }

        /// How far the ground's height map decides its edge.
        pub fn height_blend(&self) -> f32 {
            self.finish.height_blend
        }

        /// Its layer.
        pub fn order(&self) -> i32 {
            self.finish.order
        }
    };
}
use finish_methods;

//! A world's decals and roads, and their images.

use super::World;
use crate::area::Area;
use crate::changes::Change;
use crate::error::{WorldError, check_range};
use crate::grading::Course;
use crate::limits;
use crate::maps::Maps;
use crate::stamps::{Decal, DecalId, DecalImageId, Item, LaidRoad, Owner, Road, RoadId, Stamp, StampKey};

impl World {
    /// Adds an image for decals and roads to use. The alpha of its albedo is coverage.
    pub fn add_decal_image(&mut self, maps: Maps) -> Result<DecalImageId, WorldError> {
        let places = self.decal_images.places().len();
        let id = self.decal_images.add(maps, self.owner())?;
        self.journal.record(if id.index() < places { Change::DecalImageReplaced } else { Change::DecalImages });
        Ok(id)
    }

    /// Removes an image, with every decal and road that uses it, and returns it.
    pub fn remove_decal_image(&mut self, id: DecalImageId) -> Result<Maps, WorldError> {
        self.decal_images.check(id)?;
        let decals: Vec<_> = self.decals().filter_map(|(decal, it)| (it.image() == id).then_some(decal)).collect();
        let roads: Vec<_> = self.roads().filter_map(|(road, it)| (it.image() == id).then_some(road)).collect();
        decals.into_iter().try_for_each(|decal| self.remove_decal(decal).map(drop))?;
        roads.into_iter().try_for_each(|road| self.remove_road(road).map(drop))?;
        self.journal.record(Change::DecalImageReplaced);
        Ok(self.decal_images.remove(id))
    }

    /// The images for decals and roads, by [index](DecalImageId::index).
    pub fn decal_images(&self) -> impl ExactSizeIterator<Item = (DecalImageId, &Maps)> {
        self.decal_images.iter()
    }

    /// The image at each index, with a black pixel where one was removed.
    #[doc(hidden)]
    pub fn decal_image_places(&self) -> impl ExactSizeIterator<Item = &Maps> {
        self.decal_images.places()
    }

    /// Whether the first image that had this index has been removed.
    #[doc(hidden)]
    pub fn was_decal_image_removed(&self, index: usize) -> bool {
        self.decal_images.was_vacated(index)
    }

    /// Adds a decal on top of those of its order.
    pub fn add_decal(&mut self, decal: Decal) -> Result<DecalId, WorldError> {
        let id = self.store_decal(decal)?;
        self.index.insert(decal.entry(id.0.slot), &mut self.journal);
        Ok(id)
    }

    /// A faster way to add very many: `fill` gets a function that adds one, and all are filed when it returns.
    #[doc(hidden)]
    pub fn add_decals<T>(&mut self, fill: impl FnOnce(&mut dyn FnMut(Decal) -> Result<DecalId, WorldError>) -> T) -> T {
        let mut entries = Vec::new();
        let result = fill(&mut |decal| {
            let id = self.store_decal(decal)?;
            entries.push(decal.entry(id.0.slot));
            Ok(id)
        });
        self.index.insert_all(entries, &mut self.journal);
        result
    }

    /// Moves or changes a decal. It keeps its place among those of its order.
    pub fn set_decal(&mut self, id: DecalId, decal: Decal) -> Result<(), WorldError> {
        self.decal_images.check(decal.image())?;
        decal.check()?;
        let old = std::mem::replace(self.decals.get_mut(id.0).ok_or(WorldError::UnknownHandle("decal"))?, decal);
        self.reliefs.replace(old.relief(), decal.relief());
        self.index.remove(old.entry(id.0.slot), &mut self.journal);
        self.index.insert(decal.entry(id.0.slot), &mut self.journal);
        Ok(())
    }

    /// Removes a decal and returns it.
    pub fn remove_decal(&mut self, id: DecalId) -> Result<Decal, WorldError> {
        let old = self.decals.remove(id.0).ok_or(WorldError::UnknownHandle("decal"))?;
        self.reliefs.replace(old.relief(), 0.0);
        self.index.remove(old.entry(id.0.slot), &mut self.journal);
        Ok(old)
    }

    /// The decal with this handle, unless it was removed.
    pub fn decal(&self, id: DecalId) -> Option<&Decal> {
        self.decals.get(id.0)
    }

    /// The number of decals.
    pub fn decal_count(&self) -> usize {
        self.decals.len()
    }

    /// Every decal, oldest first.
    pub fn decals(&self) -> impl Iterator<Item = (DecalId, &Decal)> {
        self.decals.in_order().map(|(handle, decal)| (DecalId(handle), decal))
    }

    /// The topmost decal whose rectangle covers X and Z.
    pub fn decal_at(&self, position: [f64; 2]) -> Option<DecalId> {
        let mut found = Vec::new();
        self.find_stamps(Area::around(position, 0.0), 0.0, &mut found);
        found.into_iter().rev().find_map(|key| match key.item {
            Item::Decal { slot } if self.decals.at(slot).1.covers(position) => Some(DecalId(self.decals.at(slot).0)),
            _ => None,
        })
    }

    /// Adds a road on top of those of its order.
    pub fn add_road(&mut self, road: Road) -> Result<RoadId, WorldError> {
        self.decal_images.check(road.image())?;
        let new = LaidRoad::new(road)?;
        let course = Course::of(&new, self.heights.cell_size())?;
        let handle = self.roads.insert(new, self.owner());
        self.grade(handle.slot, course);
        self.reliefs.replace(0.0, self.roads.at(handle.slot).1.road.relief());
        self.rivers.set(handle.slot, Some(self.roads.at(handle.slot).1), &mut self.journal.feed);
        self.roads.at(handle.slot).1.entries(handle.slot).for_each(|entry| self.index.insert(entry, &mut self.journal));
        Ok(RoadId(handle))
    }

    /// Moves or changes a road. It keeps its place among those of its order.
    pub fn set_road(&mut self, id: RoadId, road: Road) -> Result<(), WorldError> {
        self.decal_images.check(road.image())?;
        let new = LaidRoad::new(road)?;
        let course = Course::of(&new, self.heights.cell_size())?;
        let laid = self.roads.get_mut(id.0).ok_or(WorldError::UnknownHandle("road"))?;
        laid.entries(id.0.slot).for_each(|entry| self.index.remove(entry, &mut self.journal));
        new.entries(id.0.slot).for_each(|entry| self.index.insert(entry, &mut self.journal));
        self.reliefs.replace(laid.road.relief(), new.road.relief());
        self.rivers.set(id.0.slot, Some(&new), &mut self.journal.feed);
        *laid = new;
        self.grade(id.0.slot, course);
        Ok(())
    }

    /// Removes a road and returns it.
    pub fn remove_road(&mut self, id: RoadId) -> Result<Road, WorldError> {
        let laid = self.roads.remove(id.0).ok_or(WorldError::UnknownHandle("road"))?;
        laid.entries(id.0.slot).for_each(|entry| self.index.remove(entry, &mut self.journal));
        self.reliefs.replace(laid.road.relief(), 0.0);
        self.rivers.set(id.0.slot, None, &mut self.journal.feed);
        self.grade(id.0.slot, None);
        Ok(laid.road)
    }

    /// The road with this handle, unless it was removed.
    pub fn road(&self, id: RoadId) -> Option<&Road> {
        self.roads.get(id.0).map(|laid| &laid.road)
    }

    /// Every road, oldest first.
    pub fn roads(&self) -> impl Iterator<Item = (RoadId, &Road)> {
        self.roads.in_order().map(|(handle, laid)| (RoadId(handle), &laid.road))
    }

    /// Fills `found`, bottom first, with the stamps that touch `area` and show in texels of `texel` metres.
    #[doc(hidden)]
    pub fn find_stamps(&self, area: Area, texel: f64, found: &mut Vec<StampKey>) {
        found.clear();
        self.index.visit(area, texel, |item| {
            let (order, is_decal, handle) = match item {
                Item::Decal { slot } => (self.decals.at(slot).1.order(), true, self.decals.at(slot).0),
                Item::Road { slot, .. } => (self.roads.at(slot).1.road.order(), false, self.roads.at(slot).0),
            };
            found.push(StampKey { order, is_decal, serial: handle.serial, item });
        });
        found.sort_unstable();
    }

    /// A stamp that [`Self::find_stamps`] found.
    #[doc(hidden)]
    pub fn stamp(&self, key: StampKey) -> Stamp<'_> {
        match key.item {
            Item::Decal { slot } => Stamp::Decal(self.decals.at(slot).1),
            Item::Road { slot, segment } => {
                let laid = self.roads.at(slot).1;
                Stamp::Road(&laid.road, laid.segment(segment as usize))
            }
        }
    }

    /// A little more than the most that one decal or road moves the ground by, up or down, river beds aside.
    #[doc(hidden)]
    pub fn largest_stamp_relief(&self) -> f32 {
        self.reliefs.largest()
    }

    /// The bounds of the pieces of rivers that touch `area`.
    #[doc(hidden)]
    pub fn river_pieces_in(&self, area: Area) -> impl Iterator<Item = Area> {
        self.rivers.pieces_in(area)
    }

    /// The roads that are rivers, in no order.
    #[doc(hidden)]
    pub fn rivers(&self) -> impl Iterator<Item = &Road> {
        self.roads.values().map(|laid| &laid.road).filter(|road| road.water_depth() > 0.0)
    }

    /// Gives every decal the relief that `relief` says, far faster than setting each.
    #[doc(hidden)]
    pub fn set_decal_reliefs(&mut self, relief: impl Fn(&Decal) -> f32) {
        for decal in self.decals.values_mut() {
            let new = relief(decal).clamp(-limits::RELIEF, limits::RELIEF);
            self.reliefs.replace(decal.relief(), new);
            *decal = decal.with_relief(new);
        }
        self.invalidate(self.heights.area());
    }

    /// Like [`Self::decal`], but also with the handle from another world that was made alike.
    #[doc(hidden)]
    pub fn counterpart_decal(&self, id: DecalId) -> Option<&Decal> {
        self.decals.counterpart(id.0)
    }

    /// The same for a road.
    #[doc(hidden)]
    pub fn counterpart_road(&self, id: RoadId) -> Option<&Road> {
        self.roads.counterpart(id.0).map(|laid| &laid.road)
    }

    fn owner(&self) -> Owner {
        Owner::new(self.journal.identity)
    }

    /// Keeps a decal, which has yet to be filed in the index.
    fn store_decal(&mut self, decal: Decal) -> Result<DecalId, WorldError> {
        self.decal_images.check(decal.image())?;
        decal.check()?;
        check_range("the number of decals", (self.decals.len() + 1) as f64, 0.0, limits::DECALS as f64)?;
        self.reliefs.replace(0.0, decal.relief());
        Ok(DecalId(self.decals.insert(decal, self.owner())))
    }
}

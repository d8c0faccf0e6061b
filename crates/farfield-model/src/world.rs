use crate::area::{Area, Cells};
use crate::brush::Brush;
use crate::changes::{Change, Journal};
use crate::cover::Cover;
use crate::error::{WorldError, check_range};
use crate::feed::{ChangeKind, ChangedArea, Feed, Revision};
use crate::heights::Heightfield;
use crate::holes::Holes;
use crate::limits;
use crate::maps::Maps;
use crate::material::{Material, successors};
use crate::rivers::Rivers;
use crate::shared::Shared;
use crate::snapshot::Snapshot;
use crate::splat::SplatMap;
use crate::stamps::{
    Decal, DecalId, DecalImageId, Images, Index, Item, LaidRoad, Owner, Reliefs, Road, RoadId, Slots, Stamp, StampKey,
};
use crate::surface::{Ground, Surface};
use crate::water::Water;

/// A terrain and everything that lies on it.
///
/// It can be edited at any time. A renderer that owns it renders the touched pages again, and shows their old content
/// until the new is ready.
#[derive(Debug, Clone)]
pub struct World {
    heights: Shared<Heightfield>,
    materials: Vec<Material>,
    splat: Option<Shared<SplatMap>>,
    decal_images: Images,
    decals: Slots<Decal>,
    roads: Slots<LaidRoad>,
    index: Index,
    reliefs: Reliefs,
    cover: Vec<Cover>,
    water: Option<Water>,
    rivers: Rivers,
    has_horizon: bool,
    journal: Journal,
}

impl World {
    /// Ground of 1 to 64 materials, which place themselves by height and slope until a splat map is set.
    pub fn new(heights: Heightfield, materials: Vec<Material>) -> Result<Self, WorldError> {
        check_materials(&materials)?;
        let (splat, decal_images, decals, roads, index, reliefs, cover, water, journal) = Default::default();
        Ok(Self {
            heights: Shared::new(heights),
            materials,
            splat,
            decal_images,
            decals,
            roads,
            index,
            reliefs,
            cover,
            water,
            rivers: Rivers::default(),
            has_horizon: false,
            journal,
        })
    }

    /// The ground's shape: ask it for a height, or cast a ray at it.
    pub fn heights(&self) -> &Heightfield {
        &self.heights
    }

    /// Replaces each height sample in `area` by `height(position, old_height)`.
    pub fn edit_heights(&mut self, area: Area, height: impl FnMut([f64; 2], f32) -> f32) -> Result<(), WorldError> {
        let (samples, edited) = self.heights.edited(area, height)?;
        if !samples.is_empty() {
            self.heights.edit(samples, |heights| heights.set(samples, edited));
            self.journal.feed.record(ChangeKind::Heights, self.heights.area_of(samples));
            self.journal.record(Change::Heights(samples));
        }
        Ok(())
    }

    /// Raises the ground under a brush by up to `metres`, or lowers it if they are negative.
    pub fn sculpt(&mut self, brush: Brush, metres: f32) -> Result<(), WorldError> {
        self.edit_heights(brush.area()?, |position, old| old + metres * brush.effect_at(position))
    }

    /// Replaces the holes: by a [`HoleMask`](crate::HoleMask), by none, or by those that it had earlier.
    pub fn set_holes(&mut self, holes: impl Into<Holes>) {
        let holes = holes.into();
        let Some(area) = holes.difference(self.heights.holes(), self.heights.area()) else { return };
        self.heights.edit(Cells::all([0, 0]), |heights| heights.set_holes(holes));
        self.journal.feed.record(ChangeKind::Heights, area);
        self.journal.record(Change::Holes(area));
    }

    /// Takes away the ground within a brush's radius, which is from 0.25 to 512 m.
    pub fn cut_hole(&mut self, brush: Brush) -> Result<(), WorldError> {
        self.heights.holes().brushed(brush, true, self.heights.area()).map(|holes| self.set_holes(holes))
    }

    /// Brings it back, whether a mask or a brush took it away.
    pub fn fill_hole(&mut self, brush: Brush) -> Result<(), WorldError> {
        self.heights.holes().brushed(brush, false, self.heights.area()).map(|holes| self.set_holes(holes))
    }

    /// The materials, from the bottom one to the top.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// Replaces the materials. What was painted stays with its material.
    ///
    /// A material is the same one if it is equal, or else if it alone has that name. Any other takes over the weights
    /// of the one that it replaces at its index. The weights of a material that is removed are cleared. A material
    /// that has [cover](Self::set_cover) cannot be renamed, and only
    /// [`Self::remove_material`] removes it.
    pub fn set_materials(&mut self, materials: Vec<Material>) -> Result<(), WorldError> {
        check_materials(&materials)?;
        self.cover.iter().try_for_each(|cover| cover.check(&materials))?;
        self.rearrange_materials(&successors(&self.materials, &materials), materials);
        Ok(())
    }

    /// Removes the material at `index`, with its weights and its cover, and returns it. Those after it move down by one,
    /// and what was painted with them stays.
    pub fn remove_material(&mut self, index: usize) -> Result<Material, WorldError> {
        let mut materials = self.materials.clone();
        check_range("the index of the material to remove", index as f64, 0.0, (materials.len() - 1) as f64)?;
        let removed = materials.remove(index);
        check_materials(&materials)?;
        self.set_cover(self.cover.iter().filter(|cover| cover.check(&materials).is_ok()).cloned().collect())?;
        let moves: Vec<_> =
            (0..=materials.len()).map(|old| (old != index).then(|| old - usize::from(old > index))).collect();
        self.rearrange_materials(&moves, materials);
        Ok(removed)
    }

    /// `moves` has the new index of each old material.
    fn rearrange_materials(&mut self, moves: &[Option<usize>], materials: Vec<Material>) {
        if moves.iter().enumerate().any(|(old, &new)| new != Some(old))
            && let Some(splat) = self.splat.take()
        {
            self.set_splat(Some(splat.into_inner().rearranged(moves)));
        }
        self.materials = materials;
        self.journal.record(Change::Materials);
        self.changed_everywhere(ChangeKind::Materials);
    }

    /// The plants and stones that stand on its materials.
    pub fn cover(&self) -> &[Cover] {
        &self.cover
    }

    /// Replaces the cover: up to 16 kinds, of which a material can have several.
    pub fn set_cover(&mut self, cover: Vec<Cover>) -> Result<(), WorldError> {
        check_range("the number of covers", cover.len() as f64, 0.0, limits::COVERS as f64)?;
        cover.iter().try_for_each(|cover| cover.check(&self.materials))?;
        self.cover = cover;
        self.changed_everywhere(ChangeKind::Appearance);
        self.journal.record(Change::Dressing);
        Ok(())
    }

    /// Its sea or lake, if it has one.
    pub fn water(&self) -> Option<Water> {
        self.water
    }

    /// Sets or removes the sea or lake.
    pub fn set_water(&mut self, water: Option<Water>) -> Result<(), WorldError> {
        water.iter().try_for_each(Water::check)?;
        self.water = water;
        self.changed_everywhere(ChangeKind::Water);
        self.journal.record(Change::Dressing);
        Ok(())
    }

    /// Whether land or sea is drawn past its edges.
    pub fn has_horizon(&self) -> bool {
        self.has_horizon
    }

    /// Has land or sea drawn past its edges, out into the haze. That is for the eye alone: no query finds it.
    pub fn set_horizon(&mut self, has_horizon: bool) {
        self.has_horizon = has_horizon;
        self.journal.record(Change::Dressing);
    }

    /// The material weights, if any were set or painted.
    pub fn splat(&self) -> Option<&SplatMap> {
        self.splat.as_deref()
    }

    /// Replaces the material weights. Weights of materials that the world lacks are ignored.
    pub fn set_splat(&mut self, splat: Option<SplatMap>) {
        self.splat = splat.map(Shared::new);
        self.changed_everywhere(ChangeKind::Materials);
        self.journal.record(Change::SplatLayout);
        self.invalidate(self.heights.area());
    }

    /// Moves the weights under a brush towards the material at index `material`, by `strength` from 0 to 1.
    ///
    /// A world without a splat map gets one of up to 2048² pixels, laid over the placement rules.
    pub fn paint(&mut self, brush: Brush, material: usize, strength: f32) -> Result<(), WorldError> {
        let area = brush.area()?;
        check_range("the index of the material to paint", material as f64, 0.0, (self.materials.len() - 1) as f64)?;
        check_range("a brush's strength", strength, 0.0, 1.0)?;
        let world_size = self.heights.world_size();
        let splat = match self.splat.take() {
            Some(splat) if splat.has_room_for(material) => splat,
            smaller => {
                let mut splat = smaller.map_or_else(|| SplatMap::blank(world_size), Shared::into_inner);
                splat.extend_to(material);
                self.journal.record(Change::SplatLayout);
                Shared::new(splat)
            }
        };
        let splat = self.splat.insert(splat);
        let pixels = splat.pixels_in(area, world_size);
        if !pixels.is_empty() {
            splat.edit(pixels, |splat| splat.paint(world_size, brush, pixels, material, strength));
            self.journal.feed.record(ChangeKind::Materials, splat.area_of(pixels.grown(1, splat.size()), world_size));
            self.journal.record(Change::Splat(pixels));
        }
        Ok(())
    }

    /// Has the pages over `area` rendered again, for a surface function whose own inputs changed.
    pub fn invalidate(&mut self, area: Area) {
        self.journal.record(Change::Surface { area, texel: f64::INFINITY });
    }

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
        let handle = self.roads.insert(LaidRoad::new(road)?, self.owner());
        self.reliefs.replace(0.0, self.roads.at(handle.slot).1.road.relief());
        self.rivers.set(handle.slot, Some(self.roads.at(handle.slot).1), &mut self.journal.feed);
        self.roads.at(handle.slot).1.entries(handle.slot).for_each(|entry| self.index.insert(entry, &mut self.journal));
        Ok(RoadId(handle))
    }

    /// Moves or changes a road. It keeps its place among those of its order.
    pub fn set_road(&mut self, id: RoadId, road: Road) -> Result<(), WorldError> {
        self.decal_images.check(road.image())?;
        let new = LaidRoad::new(road)?;
        let laid = self.roads.get_mut(id.0).ok_or(WorldError::UnknownHandle("road"))?;
        laid.entries(id.0.slot).for_each(|entry| self.index.remove(entry, &mut self.journal));
        new.entries(id.0.slot).for_each(|entry| self.index.insert(entry, &mut self.journal));
        self.reliefs.replace(laid.road.relief(), new.road.relief());
        self.rivers.set(id.0.slot, Some(&new), &mut self.journal.feed);
        *laid = new;
        Ok(())
    }

    /// Removes a road and returns it.
    pub fn remove_road(&mut self, id: RoadId) -> Result<Road, WorldError> {
        let laid = self.roads.remove(id.0).ok_or(WorldError::UnknownHandle("road"))?;
        laid.entries(id.0.slot).for_each(|entry| self.index.remove(entry, &mut self.journal));
        self.reliefs.replace(laid.road.relief(), 0.0);
        self.rivers.set(id.0.slot, None, &mut self.journal.feed);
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

    /// What the ground is at X and Z. Outside the world it is that of the nearest edge.
    pub fn surface_at(&self, position: [f64; 2]) -> Surface {
        let Self { heights, materials, water, rivers, .. } = self;
        Ground { heights, materials, splat: self.splat(), water: *water, rivers }.surface_at(position)
    }

    /// The ground as it is now, to query from any thread while the world is edited. It copies no map.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            heights: self.heights.share(),
            materials: self.materials.as_slice().into(),
            splat: self.splat.as_ref().map(Shared::share),
            water: self.water,
            rivers: self.rivers.clone(),
            revision: self.revision(),
        }
    }

    /// The present moment, for [`Self::changes_since`].
    pub fn revision(&self) -> Revision {
        Revision { world: self.journal.identity, edits: self.journal.feed.edits }
    }

    /// Where the world has changed since `revision`, by kind. The areas may overlap, and there are at most 1,024 of a
    /// kind: older ones are merged. Since a revision of another world, a clone included, everything has changed.
    pub fn changes_since(&self, revision: Revision) -> Vec<ChangedArea> {
        match revision.world == self.journal.identity {
            true => self.journal.feed.since(revision.edits),
            false => Feed::everything(self.heights.area()),
        }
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

    /// The changes since the last call. The first call starts the record.
    #[doc(hidden)]
    pub fn take_changes(&mut self) -> Vec<Change> {
        self.journal.take()
    }

    /// A number that no other world has, not even a clone.
    #[doc(hidden)]
    pub fn identity(&self) -> u64 {
        self.journal.identity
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

    fn changed_everywhere(&mut self, kind: ChangeKind) {
        self.journal.feed.record(kind, self.heights.area());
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

fn check_materials(materials: &[Material]) -> Result<(), WorldError> {
    check_range("the number of materials", materials.len() as f64, 1.0, limits::MATERIALS as f64)?;
    materials.iter().try_for_each(Material::check)
}

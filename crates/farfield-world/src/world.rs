use crate::area::Area;
use crate::brush::Brush;
use crate::changes::{Change, Journal};
use crate::error::{WorldError, check_range};
use crate::heights::Heightfield;
use crate::limits;
use crate::maps::Maps;
use crate::material::Material;
use crate::splat::SplatMap;
use crate::stamps::{Decal, DecalId, DecalImageId, Road, RoadId, Stamp, StampKey, Stamps};

/// A terrain and everything that lies on it.
///
/// It can be edited at any time. A renderer that owns it renders the touched pages again, and shows their old content
/// until the new is ready.
#[derive(Debug, Clone)]
pub struct World {
    heights: Heightfield,
    materials: Vec<Material>,
    splat: Option<SplatMap>,
    decal_images: Vec<Maps>,
    stamps: Stamps,
    journal: Journal,
}

impl World {
    /// Ground of 1 to 16 materials, which place themselves by height and slope until a splat map is set.
    pub fn new(heights: Heightfield, materials: Vec<Material>) -> Result<Self, WorldError> {
        check_materials(&materials)?;
        let (stamps, journal) = Default::default();
        Ok(Self { heights, materials, splat: None, decal_images: Vec::new(), stamps, journal })
    }

    /// The ground's shape: ask it for a height, or cast a ray at it.
    pub fn heights(&self) -> &Heightfield {
        &self.heights
    }

    /// Replaces each height sample in `area` by `height(position, old_height)`.
    pub fn edit_heights(&mut self, area: Area, height: impl FnMut([f64; 2], f32) -> f32) -> Result<(), WorldError> {
        let samples = self.heights.edit(area, height)?;
        if !samples.is_empty() {
            self.journal.record(Change::Heights(samples));
        }
        Ok(())
    }

    /// Raises the ground under a brush by up to `metres`, or lowers it if they are negative.
    pub fn sculpt(&mut self, brush: Brush, metres: f32) -> Result<(), WorldError> {
        self.edit_heights(brush.area()?, |position, old| old + metres * brush.effect_at(position))
    }

    /// The materials, from the bottom one to the top.
    pub fn materials(&self) -> &[Material] {
        &self.materials
    }

    /// Replaces the materials.
    pub fn set_materials(&mut self, materials: Vec<Material>) -> Result<(), WorldError> {
        check_materials(&materials)?;
        self.materials = materials;
        self.journal.record(Change::Materials);
        Ok(())
    }

    /// The material weights, if any were set or painted.
    pub fn splat(&self) -> Option<&SplatMap> {
        self.splat.as_ref()
    }

    /// Replaces the material weights. Weights of materials that the world lacks are ignored.
    pub fn set_splat(&mut self, splat: Option<SplatMap>) {
        self.splat = splat;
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
        let (world_size, is_new) = (self.heights.world_size(), self.splat.is_none());
        let splat = self.splat.get_or_insert_with(|| SplatMap::blank(world_size));
        if splat.extend_to(material) || is_new {
            self.journal.record(Change::SplatLayout);
        }
        let pixels = splat.paint(world_size, brush, area, material, strength);
        if !pixels.is_empty() {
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
        let count = self.decal_images.len();
        check_range("the number of decal images", (count + 1) as f64, 0.0, limits::DECAL_IMAGES as f64)?;
        self.decal_images.push(maps);
        self.journal.record(Change::DecalImages);
        Ok(DecalImageId(count as u16))
    }

    /// The images for decals and roads, in the order in which they were added.
    pub fn decal_images(&self) -> impl ExactSizeIterator<Item = (DecalImageId, &Maps)> {
        self.decal_images.iter().enumerate().map(|(index, maps)| (DecalImageId(index as u16), maps))
    }

    /// Adds a decal on top of those of its order.
    pub fn add_decal(&mut self, decal: Decal) -> Result<DecalId, WorldError> {
        self.check_image(decal.image())?;
        self.stamps.add_decal(decal, &mut self.journal)
    }

    /// A faster way to add very many. Their images must be this world's.
    #[cfg(feature = "files")]
    pub(crate) fn add_decals<T>(&mut self, fill: impl FnOnce(&mut crate::stamps::AddDecal<'_>) -> T) -> T {
        self.stamps.add_decals(&mut self.journal, fill)
    }

    /// Moves or changes a decal. It keeps its place among those of its order.
    pub fn set_decal(&mut self, id: DecalId, decal: Decal) -> Result<(), WorldError> {
        self.check_image(decal.image())?;
        self.stamps.set_decal(id, decal, &mut self.journal)
    }

    /// Removes a decal and returns it.
    pub fn remove_decal(&mut self, id: DecalId) -> Result<Decal, WorldError> {
        self.stamps.remove_decal(id, &mut self.journal)
    }

    /// The decal with this handle, unless it was removed.
    pub fn decal(&self, id: DecalId) -> Option<&Decal> {
        self.stamps.decal(id)
    }

    /// The number of decals.
    pub fn decal_count(&self) -> usize {
        self.stamps.decal_count()
    }

    /// Every decal, oldest first.
    pub fn decals(&self) -> impl Iterator<Item = (DecalId, &Decal)> {
        self.stamps.decals()
    }

    /// The topmost decal whose rectangle covers X and Z.
    pub fn decal_at(&self, position: [f64; 2]) -> Option<DecalId> {
        let mut found = Vec::new();
        self.stamps.find(Area::around(position, 0.0), 0.0, &mut found);
        let mut from_the_top = found.into_iter().rev().filter_map(|key| self.stamps.decal_id(key));
        from_the_top.find(|&id| self.decal(id).is_some_and(|decal| decal.covers(position)))
    }

    /// Adds a road on top of those of its order.
    pub fn add_road(&mut self, road: Road) -> Result<RoadId, WorldError> {
        self.check_image(road.image())?;
        self.stamps.add_road(road, &mut self.journal)
    }

    /// Moves or changes a road. It keeps its place among those of its order.
    pub fn set_road(&mut self, id: RoadId, road: Road) -> Result<(), WorldError> {
        self.check_image(road.image())?;
        self.stamps.set_road(id, road, &mut self.journal)
    }

    /// Removes a road and returns it.
    pub fn remove_road(&mut self, id: RoadId) -> Result<Road, WorldError> {
        self.stamps.remove_road(id, &mut self.journal)
    }

    /// The road with this handle, unless it was removed.
    pub fn road(&self, id: RoadId) -> Option<&Road> {
        self.stamps.road(id)
    }

    /// Every road, oldest first.
    pub fn roads(&self) -> impl Iterator<Item = (RoadId, &Road)> {
        self.stamps.roads()
    }

    /// Fills `found`, bottom first, with the stamps that touch `area` and show in texels of `texel` metres.
    #[doc(hidden)]
    pub fn find_stamps(&self, area: Area, texel: f64, found: &mut Vec<StampKey>) {
        self.stamps.find(area, texel, found);
    }

    /// A stamp that [`Self::find_stamps`] found.
    #[doc(hidden)]
    pub fn stamp(&self, key: StampKey) -> Stamp<'_> {
        self.stamps.stamp(key)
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

    fn check_image(&self, image: DecalImageId) -> Result<(), WorldError> {
        if image.index() < self.decal_images.len() { Ok(()) } else { Err(WorldError::UnknownHandle("decal image")) }
    }
}

fn check_materials(materials: &[Material]) -> Result<(), WorldError> {
    check_range("the number of materials", materials.len() as f64, 1.0, limits::MATERIALS as f64)?;
    materials.iter().try_for_each(Material::check)
}

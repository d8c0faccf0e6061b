mod shape;
mod stamps;

use crate::area::Area;
use crate::brush::Brush;
use crate::changes::{Change, Journal};
use crate::copy_on_write::CopyOnWrite;
use crate::cover::Cover;
use crate::error::{WorldError, check_range};
use crate::feed::{ChangeKind, ChangedArea, Feed, Revision};
use crate::grading::Grading;
use crate::heights::Heightfield;
use crate::limits;
use crate::material::{Material, successors};
use crate::rivers::Rivers;
use crate::snapshot::Snapshot;
use crate::splat::SplatMap;
use crate::stamps::{Decal, Images, Index, LaidRoad, Reliefs, Slots};
use crate::surface::{Ground, Surface};
use crate::water::Water;

/// A terrain and everything that lies on it.
///
/// It can be edited at any time. A renderer that owns it renders the touched pages again, and shows their old content
/// until the new is ready.
#[derive(Debug, Clone)]
pub struct World {
    heights: CopyOnWrite<Heightfield>,
    grading: Grading,
    materials: Vec<Material>,
    splat: Option<CopyOnWrite<SplatMap>>,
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
            heights: CopyOnWrite::new(heights),
            grading: Grading::default(),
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
        self.journal.record(Change::Features);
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
        self.journal.record(Change::Features);
        Ok(())
    }

    /// Whether land or sea is drawn past its edges.
    pub fn has_horizon(&self) -> bool {
        self.has_horizon
    }

    /// Has land or sea drawn past its edges, out into the haze. That is for the eye alone: no query finds it.
    pub fn set_horizon(&mut self, has_horizon: bool) {
        self.has_horizon = has_horizon;
        self.journal.record(Change::Features);
    }

    /// The material weights, if any were set or painted.
    pub fn splat(&self) -> Option<&SplatMap> {
        self.splat.as_deref()
    }

    /// Replaces the material weights. Weights of materials that the world lacks are ignored.
    pub fn set_splat(&mut self, splat: Option<SplatMap>) {
        self.splat = splat.map(CopyOnWrite::new);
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
                let mut splat = smaller.map_or_else(|| SplatMap::blank(world_size), CopyOnWrite::into_inner);
                splat.extend_to(material);
                self.journal.record(Change::SplatLayout);
                CopyOnWrite::new(splat)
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
            splat: self.splat.as_ref().map(CopyOnWrite::share),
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

    fn changed_everywhere(&mut self, kind: ChangeKind) {
        self.journal.feed.record(kind, self.heights.area());
    }
}

fn check_materials(materials: &[Material]) -> Result<(), WorldError> {
    check_range("the number of materials", materials.len() as f64, 1.0, limits::MATERIALS as f64)?;
    materials.iter().try_for_each(Material::check)
}

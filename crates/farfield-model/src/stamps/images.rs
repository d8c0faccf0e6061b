use super::finish::DecalImageId;
use super::owner::Owner;
use crate::error::{WorldError, check_range};
use crate::limits;
use crate::maps::Maps;

/// The images of decals and roads. Each keeps its place, which is its layer on the GPU, and a free place is taken again.
#[derive(Debug, Clone, Default)]
pub(crate) struct Images(Vec<Place>);

#[derive(Debug, Clone)]
struct Place {
    /// Of its image, or of the last that it had.
    id: DecalImageId,
    maps: Maps,
    is_free: bool,
}

impl Images {
    pub(crate) fn add(&mut self, maps: Maps, owner: Owner) -> Result<DecalImageId, WorldError> {
        if let Some(place) = self.0.iter_mut().find(|place| place.is_free) {
            let id = DecalImageId { generation: place.id.generation.wrapping_add(1), owner, ..place.id };
            *place = Place { id, maps, is_free: false };
            return Ok(id);
        }
        check_range("the number of decal images", (self.0.len() + 1) as f64, 0.0, limits::DECAL_IMAGES as f64)?;
        let id = DecalImageId { index: self.0.len() as u16, generation: 0, owner };
        self.0.push(Place { id, maps, is_free: false });
        Ok(id)
    }

    /// `id` must have passed [`Self::check`].
    pub(crate) fn remove(&mut self, id: DecalImageId) -> Maps {
        let place = &mut self.0[id.index()];
        place.is_free = true;
        std::mem::replace(&mut place.maps, Maps::color([0; 3]))
    }

    pub(crate) fn check(&self, id: DecalImageId) -> Result<(), WorldError> {
        let is_it = |place: &Place| !place.is_free && place.id == id && place.id.owner.is(id.owner);
        self.0.get(id.index()).is_some_and(is_it).then_some(()).ok_or(WorldError::UnknownHandle("decal image"))
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (DecalImageId, &Maps)> {
        let taken = self.0.iter().filter(|place| !place.is_free);
        taken.map(|place| (place.id, &place.maps)).collect::<Vec<_>>().into_iter()
    }

    pub(crate) fn places(&self) -> impl ExactSizeIterator<Item = &Maps> {
        self.0.iter().map(|place| &place.maps)
    }

    /// Whether the first image that was put at `index` has been removed.
    pub(crate) fn was_vacated(&self, index: usize) -> bool {
        self.0.get(index).is_some_and(|place| place.is_free || place.id.generation > 0)
    }
}

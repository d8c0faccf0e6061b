use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::page::{Level, PageId};
use crate::quadtree::{Quadtree, Region};

/// Whatever owns a region: a SubTexture, the far image or a megatexture.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct VirtualImage {
    /// The page that covers all of it.
    pub top: PageId,
    /// Its part of the indirection texture.
    pub region: Region,
    pub(crate) written: Written,
}

/// What a region's entries say at present.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Written {
    /// Whatever its last owner left.
    Nothing,
    /// All this one entry, because not even its top page is resident.
    Uniform(u32),
    /// Its resident pages.
    Pages,
}

impl VirtualImage {
    /// The level of the pages in mip 0 of its region.
    pub fn finest(&self) -> Level {
        Level(self.top.level.0 - self.region.order)
    }
}

/// A virtual image that should exist, with the order of the region that it would like.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Claim {
    pub(crate) top: PageId,
    pub(crate) order: u8,
}

/// Shares the indirection texture out among virtual images.
pub(crate) struct Regions {
    quadtree: Quadtree,
    images: FxHashMap<PageId, VirtualImage>,
    granted: Vec<Claim>,
}

impl Regions {
    pub(crate) fn new(order: u8) -> Self {
        Self { quadtree: Quadtree::new(order), images: FxHashMap::default(), granted: Vec::new() }
    }

    pub(crate) fn get(&self, top: PageId) -> Option<&VirtualImage> {
        self.images.get(&top)
    }

    pub(crate) fn images(&self) -> impl Iterator<Item = &VirtualImage> {
        self.images.values()
    }

    pub(crate) fn images_mut(&mut self) -> impl Iterator<Item = &mut VirtualImage> {
        self.images.values_mut()
    }

    /// Makes the images match `claims`, the most important first; when room runs out the last ones get less. Calls
    /// `resized` for each image that appears, changes size or goes.
    pub(crate) fn assign(&mut self, claims: &[Claim], mut resized: impl FnMut(PageId)) {
        self.grant(claims);
        self.granted.sort_unstable_by_key(|claim| claim.top);
        let Self { quadtree, images, granted } = self;
        images.retain(|top, image| {
            let order = granted.binary_search_by_key(top, |claim| claim.top).ok().map(|index| granted[index].order);
            let keep = order == Some(image.region.order);
            if !keep {
                quadtree.free(image.region);
            }
            if order.is_none() {
                resized(*top);
            }
            keep
        });
        granted.iter().filter(|claim| !images.contains_key(&claim.top)).for_each(|claim| resized(claim.top));

        granted.sort_unstable_by_key(|claim| (Reverse(claim.order), claim.top));
        if self.place_granted().is_none() {
            // Fragmented. Largest first into an empty quadtree always fits, and moving a region renders no page.
            self.images.drain().for_each(|(_, image)| self.quadtree.free(image.region));
            self.place_granted().expect("the granted area fits the quadtree");
        }
    }

    fn grant(&mut self, claims: &[Claim]) {
        let mut room = 1u64 << (2 * self.quadtree.order());
        self.granted.clear();
        for (index, claim) in claims.iter().enumerate() {
            // Keeping a texel for each later claim leaves every source at least its root.
            let spare = room.saturating_sub((claims.len() - index - 1) as u64).max(room.min(1));
            let Some(fitting) = spare.checked_ilog(4) else { break };
            let order = claim.order.min(fitting as u8);
            room -= 1 << (2 * order);
            self.granted.push(Claim { order, ..*claim });
        }
    }

    fn place_granted(&mut self) -> Option<()> {
        for &Claim { top, order } in &self.granted {
            if !self.images.contains_key(&top) {
                let region = self.quadtree.allocate(order)?;
                self.images.insert(top, VirtualImage { top, region, written: Written::Nothing });
            }
        }
        Some(())
    }
}

use crate::demand::{Demand, LEVELS};
use crate::page::{Level, PageId, SourceId};
use crate::page_table::Need;
use crate::source::{PageRect, Source};
use crate::{BORDER_TEXELS, PAGE_TEXELS};

/// A streamed image that is stretched over the whole terrain, and that terrain pages are rendered from.
///
/// The prepass never sees it. Its pages are wanted for as long as the terrain pages over them are, and when one arrives
/// those are rendered again. Until then they show its ancestor, so a slow server holds nothing else up.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Underlay {
    pub(crate) image: Source,
    pub(crate) terrain: Source,
}

impl Underlay {
    /// The terrain level whose texels are nearest in size to the image's finest.
    pub(crate) fn level_offset(&self) -> i32 {
        let ratio = |axis: usize| side(&self.terrain.extent, axis) / side(&self.image.extent, axis);
        ratio(0).min(ratio(1)).log2().round() as i32
    }

    /// Adds the image's pages under each terrain page that a view needs.
    pub(crate) fn extend(&self, demand: &mut Demand) {
        let (offset, root) = (self.level_offset(), self.image.root.level);
        for index in 0..demand.pages.len() {
            let wanted = demand.pages[index];
            let Some(headroom) = wanted.headroom(Need::Now).filter(|_| wanted.page.source == SourceId::TERRAIN) else {
                continue;
            };
            let level = Level((i32::from(wanted.page.level.0) - offset).clamp(0, root.0.into()) as u8);
            let tile = PageRect::of(wanted.page, f64::from(BORDER_TEXELS) / f64::from(PAGE_TEXELS));
            for page in self.image.pages_in(stretch(tile, &self.terrain.extent, &self.image.extent), level) {
                // Unlike the pinned pages over them, these give way to the greatest bias.
                let index = demand.add(root, page, Need::Now, headroom.min(LEVELS as u8 - 2));
                demand.pages[index].requested = Some(level);
                demand.change_upwards(index, |image| image.benefit = image.benefit.max(wanted.benefit));
            }
        }
    }

    /// The terrain that a page of the image can show in, and the coarsest level at which it does.
    pub(crate) fn shown_in(&self, page: PageId) -> Option<(PageRect, Level)> {
        let coarsest =
            if page == self.image.root { LEVELS as i32 } else { i32::from(page.level.0) + self.level_offset() };
        let rect = stretch(PageRect::of(page, 0.0), &self.image.extent, &self.terrain.extent);
        Some((rect, Level(coarsest.try_into().ok()?))).filter(|_| page.source == self.image.root.source)
    }
}

fn side(rect: &PageRect, axis: usize) -> f64 {
    rect.max[axis] - rect.min[axis]
}

fn stretch(rect: PageRect, from: &PageRect, to: &PageRect) -> PageRect {
    let carry = |at: [f64; 2]| {
        [0, 1].map(|axis| to.min[axis] + (at[axis] - from.min[axis]) * side(to, axis) / side(from, axis))
    };
    PageRect { min: carry(rect.min), max: carry(rect.max) }
}

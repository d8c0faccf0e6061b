//! Where there is no ground. `farfield/holes.glsl` reads the same data in the same way.

mod block;
mod mask;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

pub use self::block::HoleBlock;
use self::block::Stroke;
pub use self::mask::HoleMask;
use crate::area::Area;
use crate::brush::Brush;
use crate::error::{WorldError, check_range};
use crate::limits;

/// A world's holes: a mask, and what brushes have cut and filled on top of it.
///
/// Cloning copies no map, so keep a clone to undo a stroke with [`World::set_holes`](crate::World::set_holes).
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Holes {
    mask: Option<Arc<HoleMask>>,
    /// By row and column.
    blocks: Arc<BTreeMap<[i32; 2], Arc<HoleBlock>>>,
}

impl From<HoleMask> for Holes {
    fn from(mask: HoleMask) -> Self {
        Self { mask: Some(Arc::new(mask)), blocks: Arc::default() }
    }
}

impl Holes {
    /// The mask, if there is one.
    pub fn mask(&self) -> Option<&HoleMask> {
        self.mask.as_deref()
    }

    /// Whether the mask has no hole, and no brush has left a mark.
    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty() && !self.mask().is_some_and(HoleMask::has_holes)
    }

    /// The mask, to tell by its address whether it is still the same one.
    #[doc(hidden)]
    pub fn shared_mask(&self) -> Option<&Arc<HoleMask>> {
        self.mask.as_ref()
    }

    /// What brushes have done, by row and column. A block that changes gets another address.
    #[doc(hidden)]
    pub fn blocks(&self) -> &BTreeMap<[i32; 2], Arc<HoleBlock>> {
        &self.blocks
    }

    /// The same mask under other blocks.
    #[doc(hidden)]
    pub fn with_blocks(self, blocks: BTreeMap<[i32; 2], Arc<HoleBlock>>) -> Result<Self, WorldError> {
        check_blocks(blocks.len() as f64)?;
        Ok(Self { blocks: Arc::new(blocks), ..self })
    }

    /// `position` lies in the world.
    pub(crate) fn contain(&self, position: [f64; 2], world_size: [f64; 2]) -> bool {
        let [cut, filled] = self.blocks.get(&HoleBlock::key_at(position)).map_or([false; 2], |it| it.at(position));
        cut || !filled && self.mask().is_some_and(|mask| mask.is_hole(mask.pixel_at(position, world_size)))
    }

    /// False only if no hole lies in `area`.
    pub(crate) fn may_touch(&self, area: Area, world_size: [f64; 2]) -> bool {
        let [mut next, last] = [area.min(), area.max()].map(HoleBlock::key_at);
        let first_column = next[1];
        // Each turn skips to the next row that has a block.
        while let Some((&[row, column], _)) = self.blocks.range(next..).next().filter(|(key, _)| key[0] <= last[0]) {
            if (first_column..=last[1]).contains(&column) {
                return true;
            }
            next = [row + i32::from(column > last[1]), first_column];
        }
        self.mask().is_some_and(|mask| mask.may_touch(area, world_size))
    }

    /// These holes after a brush has cut or filled its disc, as far as that lies in `world`.
    pub(crate) fn brushed(&self, brush: Brush, cuts: bool, world: Area) -> Result<Self, WorldError> {
        let (reach, (centre, radius)) = (brush.area()?.grown(HoleBlock::REACH), brush.disc());
        check_range("a hole brush's radius", radius, HoleBlock::SPACING, limits::HOLE_BRUSH_RADIUS)?;
        let first = HoleBlock::key_at([0, 1].map(|axis| reach.min()[axis].max(world.min()[axis])));
        let last = HoleBlock::key_at([0, 1].map(|axis| reach.max()[axis].min(world.max()[axis])));
        let world_size = [0, 1].map(|axis| world.max()[axis] - world.min()[axis]);
        let mut blocks = BTreeMap::clone(&self.blocks);
        for key in (first[0]..=last[0]).flat_map(|row| (first[1]..=last[1]).map(move |column| [row, column])) {
            let over_mask = self.mask().is_some_and(|mask| mask.may_touch(HoleBlock::area(key), world_size));
            let old = blocks.remove(&key);
            let mut block = old.as_deref().cloned().unwrap_or(HoleBlock::UNTOUCHED);
            block.stamp(key, centre, radius, if cuts { Stroke::Cut } else { Stroke::Fill { over_mask } });
            if block.matters() {
                blocks.insert(key, old.filter(|old| **old == block).unwrap_or_else(|| Arc::new(block)));
                check_blocks(blocks.len() as f64)?;
            }
        }
        self.clone().with_blocks(blocks)
    }

    /// A rectangle that holds all of `world` where the two differ.
    pub(crate) fn difference(&self, other: &Self, world: Area) -> Option<Area> {
        if self.mask != other.mask {
            return Some(world);
        }
        let keys = self.blocks.keys().chain(other.blocks.keys());
        let changed = keys.filter(|&key| self.blocks.get(key) != other.blocks.get(key));
        changed.map(|&key| HoleBlock::area(key)).reduce(|sum, area| sum.union(&area))
    }
}

fn check_blocks(count: f64) -> Result<(), WorldError> {
    check_range("the number of 8 m squares with brushed holes", count, 0.0, limits::HOLE_BLOCKS as f64)
}

impl fmt::Debug for Holes {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Holes({:?}, {} brushed squares)", self.mask, self.blocks.len())
    }
}

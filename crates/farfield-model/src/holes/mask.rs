use std::fmt;

use crate::area::{Area, Cells};
use crate::error::{WorldError, check_length, check_range};
use crate::limits;

/// A picture of holes that covers the world with whole pixels.
#[derive(Clone, PartialEq, Eq)]
pub struct HoleMask {
    /// The pixels, and then ever coarser levels that say whether any pixel beneath is a hole.
    levels: Vec<Bits>,
}

#[derive(Clone, PartialEq, Eq)]
struct Bits {
    size: [u32; 2],
    /// Row by row with no padding, from the lowest bit up.
    words: Vec<u32>,
}

impl Bits {
    fn new(size: [u32; 2], is_set: impl Fn([u32; 2]) -> bool) -> Self {
        let mut words = vec![0; (size[0] * size[1]).div_ceil(32) as usize];
        for (index, at) in Cells::all(size).iter().enumerate() {
            words[index / 32] |= u32::from(is_set(at)) << (index % 32);
        }
        Self { size, words }
    }

    fn get(&self, [x, y]: [u32; 2]) -> bool {
        let index = y * self.size[0] + x;
        self.words[index as usize / 32] >> (index % 32) & 1 != 0
    }

    fn halved(&self) -> Option<Self> {
        let children = |at: [u32; 2]| Cells { min: at.map(|c| 2 * c), max: at.map(|c| 2 * c + 2) }.grown(0, self.size);
        let any = |at: [u32; 2]| children(at).iter().any(|child| self.get(child));
        (self.size != [1, 1]).then(|| Self::new(self.size.map(|side| side.div_ceil(2)), any))
    }
}

impl HoleMask {
    /// One value a pixel, north row first. From 128 up it is a hole.
    pub fn new(width: u32, height: u32, pixels: &[u8]) -> Result<Self, WorldError> {
        for side in [width, height] {
            check_range("a hole mask's side in pixels", side, 1.0, limits::HOLE_MASK_SIDE.into())?;
        }
        check_length("a hole mask's length in pixels", pixels.len(), width as usize * height as usize)?;
        let finest = Bits::new([width, height], |[x, y]| pixels[(y * width + x) as usize] >= 128);
        Ok(Self { levels: std::iter::successors(Some(finest), Bits::halved).collect() })
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        self.levels[0].size
    }

    /// Whether the pixel at this column and row is a hole. One outside the mask is not.
    pub fn is_hole(&self, pixel: [u32; 2]) -> bool {
        (0..2).all(|axis| pixel[axis] < self.size()[axis]) && self.levels[0].get(pixel)
    }

    /// A bit for each pixel, row by row with no padding, from the lowest bit up.
    #[doc(hidden)]
    pub fn words(&self) -> &[u32] {
        &self.levels[0].words
    }

    pub(super) fn has_holes(&self) -> bool {
        self.levels[self.levels.len() - 1].get([0, 0])
    }

    /// The pixel at X and Z, or the nearest one.
    pub(super) fn pixel_at(&self, position: [f64; 2], world_size: [f64; 2]) -> [u32; 2] {
        let size = self.size();
        [0, 1].map(|i| (((position[i] / world_size[i] + 0.5) * f64::from(size[i])) as u32).min(size[i] - 1))
    }

    /// Whether a hole lies in `area`, or within half its size of it.
    pub(super) fn may_touch(&self, area: Area, world_size: [f64; 2]) -> bool {
        const SPAN: u32 = 4;
        let [low, high] = [area.min(), area.max()].map(|corner| self.pixel_at(corner, world_size));
        let fits = |level: &usize| (0..2).all(|axis| (high[axis] >> level) - (low[axis] >> level) <= SPAN);
        let level = (0..self.levels.len()).find(fits).unwrap_or(self.levels.len() - 1);
        let cells = Cells { min: low.map(|c| c >> level), max: high.map(|c| (c >> level) + 1) };
        cells.iter().any(|at| self.levels[level].get(at))
    }
}

impl fmt::Debug for HoleMask {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "HoleMask({} x {})", self.size()[0], self.size()[1])
    }
}

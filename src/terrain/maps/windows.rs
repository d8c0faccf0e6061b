//! How a map that is too large for the GPU is paged.
//!
//! Only pages read it finely, and only in the frame in which they are rendered. So the GPU keeps a small overview, and a
//! finer page gets a window: just the texels that it reads, at its own level, in an atlas that is emptied when it is full.

use farfield_world::Area;
use farfield_world::internal::Cells;
use glam::{DVec2, IVec2, UVec2};

use crate::terrain::interface::WindowRegion;

/// The most texels along a side of an overview.
const OVERVIEW_SIDE: u32 = 513;
/// It holds a tile's 264 texels and their margin when those are half a level coarser than the map's.
pub(super) const ATLAS_SIDE: u32 = 416;
/// Windows start and end on multiples of this, so that small pages share them.
const SNAP: i32 = 8;

/// A rectangle of one level of a map. Each level is filtered from the last as a mip is, and the map's edge goes on for ever.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Window {
    level: u32,
    pub(super) first: IVec2,
    pub(super) size: UVec2,
}

fn level_size(map_size: UVec2, level: u32) -> UVec2 {
    (map_size >> level).max(UVec2::ONE)
}

impl Window {
    /// The texels of level 0 that it is made of. Where a side is odd, a texel reaches into the next one's.
    pub(super) fn source(&self, map_size: [u32; 2]) -> Cells {
        let last = level_size(map_size.into(), self.level).as_ivec2() - 1;
        let [first, last] =
            [self.first, self.first + self.size.as_ivec2() - 1].map(|texel| texel.clamp(IVec2::ZERO, last).as_uvec2());
        Cells { min: (first << self.level).into(), max: (((last + 2) << self.level) - 1).min(map_size.into()).into() }
    }

    /// What `terrain/window.glsl` needs to make it from the texels of `source`, at `corner` of an image.
    pub(super) fn region(&self, map_size: [u32; 2], source: Cells, corner: UVec2) -> WindowRegion {
        WindowRegion {
            first: self.first.into(),
            size: self.size.as_ivec2().into(),
            corner: corner.as_ivec2().into(),
            first_given: source.min.map(|c| c as i32),
            map_size: map_size.map(|side| side as i32),
            pitch: source.size()[0] as i32,
            level: self.level as i32,
            ..WindowRegion::default()
        }
    }

    pub(super) fn workgroups(&self) -> [u32; 3] {
        [self.size.x.div_ceil(8), self.size.y.div_ceil(8), 1]
    }

    fn holds(&self, other: &Self) -> bool {
        let end = |window: &Self| window.first + window.size.as_ivec2();
        self.level == other.level && self.first.cmple(other.first).all() && end(self).cmpge(end(other)).all()
    }
}

/// Where a page finds a map.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Placement {
    /// From X and Z to texture coordinates: a scale, and then an offset.
    pub(crate) uv: [f32; 4],
    pub(crate) is_window: bool,
}

/// A map whose middle is the world's.
pub(crate) struct Windows {
    map_size: UVec2,
    /// Of level 0.
    texels_a_metre: DVec2,
    /// The overview's level. At 0 it is the whole map.
    pub(super) order: u32,
    /// Each with its corner in the atlas. Those from `filled` on have nothing in them yet.
    placed: Vec<(Window, UVec2)>,
    filled: usize,
    /// The next free corner on the last shelf, and where that shelf ends.
    next: UVec2,
    shelf_end: u32,
}

impl Windows {
    pub(super) fn new(map_size: [u32; 2], texels_a_metre: DVec2, is_whole: bool) -> Self {
        let map_size = UVec2::from(map_size);
        let fits = |order: &u32| is_whole || map_size.max_element() >> order <= OVERVIEW_SIDE;
        let (order, placed, filled, next, shelf_end) = ((0..).find(fits).unwrap_or(0), Vec::new(), 0, UVec2::ZERO, 0);
        Self { map_size, texels_a_metre, order, placed, filled, next, shelf_end }
    }

    pub(super) fn overview_size(&self) -> [u32; 2] {
        level_size(self.map_size, self.order).into()
    }

    /// The overview's texels a metre.
    pub(super) fn density(&self) -> f32 {
        (self.texels_a_metre.max_element() / f64::from(1 << self.order)) as f32
    }

    /// The texels of the overview that read `cells`.
    pub(super) fn in_overview(&self, cells: &Cells) -> Cells {
        let (size, spread) = (level_size(self.map_size, self.order), (1 << self.order) - 1);
        let min = (UVec2::from(cells.min).saturating_sub(UVec2::splat(spread)) >> self.order).min(size - 1);
        Cells { min: min.into(), max: ((UVec2::from(cells.max) + spread) >> self.order).min(size).into() }
    }

    /// Those texels, in pieces whose sources are a few megabytes.
    pub(super) fn pieces_of(&self, texels: Cells) -> impl Iterator<Item = Window> + use<> {
        const SOURCE_TEXELS: u32 = 1 << 20;
        let (level, first, end) = (self.order, UVec2::from(texels.min), UVec2::from(texels.max));
        let rows = ((SOURCE_TEXELS >> (2 * level)) / (end.x - first.x)).max(1);
        (first.y..end.y).step_by(rows as usize).map(move |row| Window {
            level,
            first: first.with_y(row).as_ivec2(),
            size: UVec2::new(end.x - first.x, rows.min(end.y - row)),
        })
    }

    pub(super) fn overview(&self) -> Placement {
        Placement { uv: self.uv(self.order, DVec2::ZERO, self.overview_size().into()), is_window: false }
    }

    /// Where X and Z are among the texels of a level.
    fn texel_at(&self, position: DVec2, level: u32) -> DVec2 {
        (position * self.texels_a_metre / self.map_size.as_dvec2() + 0.5) * level_size(self.map_size, level).as_dvec2()
    }

    /// For an image of `size` in which texel 0 of `level` would be at `shift`.
    fn uv(&self, level: u32, shift: DVec2, size: UVec2) -> [f32; 4] {
        let (middle, size) = (self.texel_at(DVec2::ZERO, level), size.as_dvec2());
        let [scale, offset] =
            [self.texel_at(DVec2::ONE, level) - middle, middle + shift].map(|uv| (uv / size).as_vec2());
        [scale.x, scale.y, offset.x, offset.y]
    }

    /// Where a page over `area` with texels of `texel` metres will find the map, unless the atlas is full.
    pub(crate) fn place(&mut self, area: Area, texel: f64) -> Option<Placement> {
        let level = (texel * self.texels_a_metre.max_element()).log2().round().max(0.0) as u32;
        if level >= self.order {
            return Some(self.overview());
        }
        // Filtering reads half a texel further, and rounding a little more.
        let snapped = |position: [f64; 2], margin: f64| {
            (self.texel_at(position.into(), level) + margin).floor().as_ivec2() & -SNAP
        };
        let first = snapped(area.min(), -0.6);
        let wanted = Window { level, first, size: (snapped(area.max(), 0.6) + SNAP - first).as_uvec2() };
        // The short side of a very thin map stops halving at one texel.
        if wanted.size.max_element() > ATLAS_SIDE {
            return Some(self.overview());
        }
        let (window, corner) = match self.placed.iter().rfind(|(window, _)| window.holds(&wanted)) {
            Some(&found) => found,
            None => self.add(wanted)?,
        };
        let shift = corner.as_dvec2() - window.first.as_dvec2();
        Some(Placement { uv: self.uv(level, shift, UVec2::splat(ATLAS_SIDE)), is_window: true })
    }

    fn add(&mut self, window: Window) -> Option<(Window, UVec2)> {
        let fits = |corner: &UVec2| (corner + window.size).max_element() <= ATLAS_SIDE;
        let corner = [self.next, UVec2::new(0, self.shelf_end)].into_iter().find(fits)?;
        (self.next, self.shelf_end) = (corner + window.size.with_y(0), self.shelf_end.max(corner.y + window.size.y));
        self.placed.push((window, corner));
        Some((window, corner))
    }

    /// After this any one page fits.
    pub(crate) fn clear(&mut self) {
        self.placed.clear();
        (self.filled, self.next, self.shelf_end) = (0, UVec2::ZERO, 0);
    }

    /// The windows that were placed since the last call, and their corners in the atlas.
    pub(super) fn take_unfilled(&mut self) -> Vec<(Window, UVec2)> {
        self.placed[std::mem::replace(&mut self.filled, self.placed.len())..].to_vec()
    }
}

#[cfg(test)]
mod tests {
    use farfield_noise::unit_of as random;
    use farfield_paging::TILE_TEXELS;

    use super::*;

    #[test]
    fn every_page_finds_the_texels_under_it_in_a_window_that_no_other_overlaps() {
        let mut windowed = 0;
        for seed in 0..100 {
            let unit =
                |kind: u32, index: u32| DVec2::from([0, 1].map(|axis| f64::from(random([seed, kind + axis, index]))));
            let (size, density) = ((unit(0, 0) * 5000.0).as_uvec2() + 2, unit(2, 0) * 2.0 + 0.02);
            let size = if seed % 5 == 0 { size.with_y(2) } else { size };
            let mut windows = Windows::new(size.into(), density, false);
            assert!(windows.overview_size().iter().all(|&side| side <= OVERVIEW_SIDE));
            for page in 0..50 {
                let (centre, texel) =
                    ((unit(4, page) - 0.5) * size.as_dvec2() / density, (14.0 * unit(6, page).x - 9.0).exp2());
                let area = Area::around(centre.into(), texel * f64::from(TILE_TEXELS) / 2.0);
                let placed =
                    windows.place(area, texel).or_else(|| (windows.clear(), windows.place(area, texel)).1).unwrap();
                for corner in [area.min(), area.max()].map(DVec2::from).into_iter().filter(|_| placed.is_window) {
                    let [x, y, u, v] = placed.uv.map(f64::from);
                    let at = (corner * DVec2::new(x, y) + DVec2::new(u, v)) * f64::from(ATLAS_SIDE);
                    let has = |(window, corner): &&(Window, UVec2)| {
                        (at - 0.5).cmpge(corner.as_dvec2()).all()
                            && (at + 0.5).cmple((corner + window.size).as_dvec2()).all()
                    };
                    let [(window, in_atlas)] = windows.placed.iter().filter(has).collect::<Vec<_>>()[..] else {
                        panic!("seed {seed}")
                    };
                    let in_map = (at - in_atlas.as_dvec2() + window.first.as_dvec2()) * size.as_dvec2()
                        / level_size(size, window.level).as_dvec2();
                    assert!(in_map.distance(corner * density + size.as_dvec2() / 2.0) < 0.01, "seed {seed}");
                    windowed += 1;
                }
            }
        }
        assert!(windowed > 5000, "{windowed}");
    }
}

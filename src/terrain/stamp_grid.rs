use farfield_world::internal::{Cells, RoadEnd, Stamp as WorldStamp, StampKey, srgb_to_linear};
use farfield_world::{Area, World};
use glam::DVec2;
use rayon::prelude::*;

use super::stamp_search::StampSearch;
use crate::error::{Result, Warnings};
use crate::gpu::{Binding, Recording};
use crate::shader_interface::{STAMP_GRIDS, Stamp, StampGrid};

/// So many are worth describing on all cores.
const MANY_STAMPS: usize = 2048;

/// A square of ground to list the stamps of.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct GridShape {
    pub(crate) centre: DVec2,
    pub(crate) radius: f64,
    /// Cells along a side: a power of two.
    pub(crate) side: u32,
    /// The finest texel that will read it. Stamps that have faded out by then are left out.
    pub(crate) finest_texel: f64,
    /// The coarsest texel that will read it, whose filter reaches furthest past a stamp's edge.
    pub(crate) coarsest_texel: f64,
}

/// The decals and roads of up to `STAMP_GRIDS` grids, as `apply_stamps` reads them: for each cell, those that touch it.
#[derive(Default)]
pub(crate) struct StampLists {
    pub(crate) grids: Vec<StampGrid>,
    /// For each grid, where each cell's list starts and the last one ends, and then the lists.
    pub(crate) lists: Vec<u32>,
    pub(crate) stamps: Vec<Stamp>,
    pub(super) search: StampSearch,
    found: Vec<StampKey>,
    touched: Vec<Cells>,
}

pub(crate) struct StampBindings {
    pub(crate) stamp_grids: Binding,
    pub(crate) stamp_lists: Binding,
    pub(crate) stamps: Binding,
}

impl StampLists {
    pub(crate) fn clear(&mut self) {
        self.grids.clear();
        self.lists.clear();
        self.stamps.clear();
    }

    pub(crate) fn bytes(&self) -> usize {
        size_of_val(&self.stamps[..]).max(size_of_val(&self.lists[..]))
    }

    /// Adds a grid, for points that are measured from `anchor`, whose stamps and whose lists each take at most `room`
    /// bytes. It gets coarser if it has to. If that is not enough, the lowest stamps are left out.
    pub(crate) fn add_grid(
        &mut self,
        world: &World,
        shape: GridShape,
        anchor: DVec2,
        room: usize,
        warnings: &mut Warnings,
    ) {
        let _span = tracing::trace_span!("list stamps").entered();
        let (first_list, first_stamp) = (self.lists.len(), self.stamps.len());
        let reach = shape.radius + shape.coarsest_texel / 2.0;
        self.search.find(world, (shape.centre.into(), reach), shape.finest_texel, &mut self.found);
        let dropped = self.found.len().saturating_sub(room / size_of::<Stamp>());
        let mut side = if self.found.is_empty() { 1 } else { shape.side };
        let (corner, cells_a_metre, last) =
            (shape.centre - shape.radius, f64::from(side) / (2.0 * shape.radius), side - 1);
        let cell_of = |at: [f64; 2]| {
            ((DVec2::from_array(at) - corner) * cells_a_metre).to_array().map(|cell| (cell as u32).min(last))
        };
        let place = |&key: &StampKey| {
            let (stamp, area) = describe(world.stamp(key), shape.centre);
            let area = area.grown(shape.coarsest_texel.min(stamp.vanishing.into()) / 2.0);
            (stamp, Cells { min: cell_of(area.min()), max: cell_of(area.max()).map(|cell| cell + 1) })
        };
        self.touched.clear();
        let mut both = (std::mem::take(&mut self.stamps), std::mem::take(&mut self.touched));
        match &self.found[dropped..] {
            few if few.len() < MANY_STAMPS => both.extend(few.iter().map(place)),
            many => both.par_extend(many.par_iter().with_min_len(MANY_STAMPS / 4).map(place)),
        }
        (self.stamps, self.touched) = both;
        let entries = |cells: &Cells| (cells.size()[0] * cells.size()[1]) as usize;
        while side > 1 && 4 * (side.pow(2) as usize + 1 + self.touched.iter().map(entries).sum::<usize>()) > room {
            side /= 2;
            self.touched.iter_mut().for_each(|cells| {
                *cells = Cells { min: cells.min.map(|c| c / 2), max: cells.max.map(|c| c.div_ceil(2)) }
            });
        }
        let cells_a_metre = f64::from(side) / (2.0 * shape.radius);
        self.sort_into_cells(side);
        self.grids.push(StampGrid {
            centre: (shape.centre - anchor).as_vec2().to_array(),
            cells_a_metre: cells_a_metre as f32,
            side: side as i32,
            first_list: first_list as u32,
            first_stamp: first_stamp as u32,
            unused: [0; 2],
        });
        if dropped > 0 {
            warnings.add("more decals lie in one place than this device's buffers hold, so the lowest are left out");
        }
    }

    /// A counting sort. Filling each list from its end with the topmost stamp first leaves it in drawing order.
    fn sort_into_cells(&mut self, side: u32) {
        let (first, headers) = (self.lists.len(), (side * side) as usize + 1);
        let header = |[x, y]: [u32; 2]| first + (y * side + x) as usize;
        self.lists.resize(first + headers, 0);
        self.touched.iter().flat_map(|cells| cells.iter()).for_each(|cell| self.lists[header(cell)] += 1);
        let mut end = headers as u32;
        for count in &mut self.lists[first..] {
            end += *count;
            *count = end;
        }
        self.lists.resize(first + end as usize, 0);
        for (index, cells) in self.touched.iter().enumerate().rev() {
            for cell in cells.iter() {
                self.lists[header(cell)] -= 1;
                let slot = first + self.lists[header(cell)] as usize;
                self.lists[slot] = index as u32;
            }
        }
    }

    pub(crate) fn upload(&self, recording: &mut Recording<'_>) -> Result<StampBindings> {
        let grids: [StampGrid; STAMP_GRIDS as usize] =
            std::array::from_fn(|index| self.grids.get(index).copied().unwrap_or_default());
        let (stamp_lists, stamps) = (recording.binding(&self.lists)?, recording.binding(&self.stamps)?);
        Ok(StampBindings { stamp_grids: recording.binding(&grids)?, stamp_lists, stamps })
    }
}

/// A stamp as a strip that is placed from `centre`, and its bounds in the world.
fn describe(stamp: WorldStamp<'_>, centre: DVec2) -> (Stamp, Area) {
    let cut = |position: DVec2, forward: DVec2| {
        let at = position - centre;
        [at.x, at.y, forward.x, forward.y].map(|value| value as f32)
    };
    let tint = |[r, g, b]: [u8; 3], opacity: f32| [srgb_to_linear(r), srgb_to_linear(g), srgb_to_linear(b), opacity];
    match stamp {
        WorldStamp::Decal(decal) => {
            let (position, forward) = (DVec2::from_array(decal.position()), DVec2::from_array(decal.right()).perp());
            let [width, length] = decal.size();
            let half = forward * f64::from(length) / 2.0;
            let strip = Stamp {
                from: cut(position - half, forward),
                to: cut(position + half, forward),
                half_width: width / 2.0,
                vanishing: decal.vanishing_texel() as f32,
                is_end: [1.0; 2],
                v: [0.0, 1.0],
                chain: [0.0, length],
                tint: tint(decal.tint(), decal.opacity()),
                density: [1.0 / width, 1.0 / length],
                height_blend: decal.height_blend(),
                relief: decal.relief(),
                image: decal.image().index() as f32,
                ..Stamp::default()
            };
            let reach = half.abs() + forward.perp().abs() * f64::from(width) / 2.0;
            (strip, Area::new((position - reach).into(), (position + reach).into()))
        }
        WorldStamp::Road(road, piece) => {
            let end = |end: RoadEnd| cut(DVec2::from_array(end.position), DVec2::from_array(end.tangent));
            let (start, repeat, reach) = (piece.from.distance, f64::from(road.repeat()), road.reach() as f32);
            let first_v = (start / repeat).fract();
            let strip = Stamp {
                from: end(piece.from),
                to: end(piece.to),
                half_width: reach,
                vanishing: road.vanishing_texel() as f32,
                is_end: [start == 0.0, piece.to.distance == piece.road_length].map(f32::from),
                v: [first_v, first_v + (piece.to.distance - start) / repeat].map(|v| v as f32),
                chain: [start, piece.road_length - start].map(|metres| metres as f32),
                tint: tint(road.tint(), road.opacity()),
                density: [0.5 / reach, 1.0 / road.repeat()],
                verge: road.verge(),
                height_blend: road.height_blend(),
                image: road.image().index() as f32,
                repeats: 1,
                relief: road.relief(),
                water_depth: road.water_depth(),
            };
            (strip, piece.area(road.reach()))
        }
    }
}

#[cfg(test)]
mod tests {
    use farfield_world::{Decal, Heightfield, Maps, Material};

    use super::*;

    #[test]
    fn a_crowded_grid_gets_coarser_and_only_then_loses_its_lowest_stamps() {
        let ground = Heightfield::new(2, 2, [64.0; 2], vec![0.0; 4]).unwrap();
        let mut world = World::new(ground, vec![Material::new("", Maps::color([0; 3]))]).unwrap();
        let image = world.add_decal_image(Maps::color([9; 3])).unwrap();
        (1..=100u8).for_each(|width| _ = world.add_decal(Decal::new(image, [0.0; 2], [width.into(), 30.0])).unwrap());
        let shape = GridShape { centre: DVec2::ZERO, radius: 8.0, side: 16, finest_texel: 0.1, coarsest_texel: 0.1 };
        for (room, kept, side) in [(1 << 20, 100, 16), (100 * size_of::<Stamp>(), 100, 4), (size_of::<Stamp>(), 1, 2)] {
            let (mut lists, mut warnings) = (StampLists::default(), Warnings::default());
            lists.add_grid(&world, shape, DVec2::ZERO, room, &mut warnings);
            assert_eq!(warnings.0.is_empty(), kept == 100);
            assert_eq!((lists.stamps.len(), lists.grids[0].side), (kept, side));
            assert!(lists.bytes() <= room && lists.stamps[kept - 1].half_width == 50.0);
        }
    }
}

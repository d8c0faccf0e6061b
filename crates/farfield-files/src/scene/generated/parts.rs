//! Generated maps and worlds as lists of bytes, without loss. The model's own checks stand between those and a world.
//!
//! Heights are `f32`s and weights are bytes. All else is `f64`s, which hold each of the model's numbers exactly.

use std::io;

use farfield_generate::Waypoint;
use farfield_model::{Bitmap, Decal, DecalImageId, Heightfield, Maps, Material, Road, SplatMap, World};

use crate::io::Sink;

fn bytes_of(numbers: impl IntoIterator<Item = f64>) -> Vec<u8> {
    numbers.into_iter().map(f64::to_le_bytes).collect::<Vec<_>>().into_flattened()
}

/// The numbers in a part, `N` at a time.
fn records<const N: usize>(part: &[u8]) -> impl Iterator<Item = [f64; N]> {
    part.as_chunks().0.as_chunks().0.iter().map(|record: &[_; N]| record.map(f64::from_le_bytes))
}

/// Generated maps are square, and come in fives.
pub(super) fn write_maps(all: &[Maps], out: Sink<'_>) -> io::Result<()> {
    let bitmaps = all.iter().flat_map(|maps| [maps.albedo()].into_iter().chain(maps.others().map(|(_, map)| map)));
    bitmaps.map(Bitmap::bytes).try_for_each(out)
}

pub(super) fn read_maps(parts: Vec<Vec<u8>>) -> Option<Vec<Maps>> {
    let (count, mut parts) = (parts.len() / 5, parts.into_iter());
    let mut next = |channels: usize| {
        let bytes = parts.next()?;
        let side = (bytes.len() / channels).isqrt() as u32;
        if channels == 4 { Bitmap::rgba(side, side, bytes) } else { Bitmap::grey(side, side, bytes) }.ok()
    };
    let maps = |_| {
        let colors = Maps::new(next(4)?).with_normal(next(4)?);
        Some(colors.with_roughness(next(1)?).with_occlusion(next(1)?).with_height(next(1)?))
    };
    (0..count).map(maps).collect()
}

pub(super) fn of_heights(heights: &Heightfield) -> Vec<Vec<u8>> {
    let samples: Vec<_> = heights.samples().iter().map(|sample| sample.to_le_bytes()).collect();
    vec![bytes_of(heights.size().map(f64::from).into_iter().chain(heights.world_size())), samples.into_flattened()]
}

pub(super) fn read_heights(parts: &[Vec<u8>]) -> Option<Heightfield> {
    let [columns, rows, width, depth] = records(parts.first()?).next()?;
    let samples = parts.get(1)?.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect();
    Heightfield::new(columns as u32, rows as u32, [width, depth], samples).ok()
}

/// The numbers that decals and roads have in common.
macro_rules! finish_of {
    ($stamp:expr) => {{
        let ([red, green, blue], image) = ($stamp.tint().map(f64::from), $stamp.image().index() as f64);
        [image, red, green, blue, $stamp.opacity().into(), $stamp.height_blend().into(), $stamp.order().into()]
    }};
}

macro_rules! with_finish {
    ($stamp:expr, $finish:expr) => {{
        let [_, red, green, blue, opacity, blend, order] = $finish;
        let tinted = $stamp.with_tint([red, green, blue].map(|channel| channel as u8));
        tinted.with_opacity(opacity as f32).with_height_blend(blend as f32).with_order(order as i32)
    }};
}

/// All of a generated world but its maps: heights, weights, the tour, decals, and then two parts for each road.
pub(super) fn of_world(world: &World, tour: &[Waypoint]) -> Vec<Vec<u8>> {
    let mut parts = of_heights(world.heights());
    let layers = world.splat().into_iter().flat_map(SplatMap::layers);
    parts.push(layers.map(<[_]>::as_flattened).collect::<Vec<_>>().concat());
    parts.push(bytes_of(tour.iter().flat_map(|at| [at.seconds()].into_iter().chain(at.eye()).chain(at.look()))));
    parts.push(bytes_of(world.decals().flat_map(|(_, decal)| {
        let ([x, z], [width, length]) = (decal.position(), decal.size().map(f64::from));
        [x, z, width, length, decal.rotation().into()].into_iter().chain(finish_of!(decal))
    })));
    for (_, road) in world.roads() {
        let lengths = [road.width(), road.verge(), road.repeat()].map(f64::from);
        parts.push(bytes_of(lengths.into_iter().chain(finish_of!(road))));
        parts.push(bytes_of(road.points().iter().flatten().copied()));
    }
    parts
}

/// What [`of_world`] gave, on its way back.
pub(super) struct Land {
    pub(super) heights: Heightfield,
    parts: Vec<Vec<u8>>,
}

impl Land {
    pub(super) fn read(mut parts: Vec<Vec<u8>>) -> Option<Self> {
        Some(Self { heights: read_heights(&parts)?, parts: parts.split_off(2) })
    }

    pub(super) fn into_world(self, materials: Vec<Material>, pictures: Vec<Maps>) -> Option<(World, Vec<Waypoint>)> {
        let ([weights, tour, decals], roads) = self.parts.split_first_chunk()?;
        let (weights, layers) = (weights.as_chunks().0, materials.len().div_ceil(4));
        let side = (weights.len() / layers).isqrt().max(1);
        let layers = weights.chunks(side * side).map(<[_]>::to_vec).collect();
        let mut world = World::new(self.heights, materials).ok()?;
        world.set_splat(Some(SplatMap::new(side as u32, side as u32, layers).ok()?.with_over_rules(true)));

        let images = pictures.into_iter().map(|maps| world.add_decal_image(maps).ok());
        let images: Vec<DecalImageId> = images.collect::<Option<_>>()?;
        for [numbers, points] in roads.as_chunks().0 {
            let [width, verge, repeat, finish @ ..] = records::<10>(numbers).next()?;
            let road = Road::new(*images.get(finish[0] as usize)?, records(points).collect(), width as f32);
            world.add_road(with_finish!(road.with_verge(verge as f32).with_repeat(repeat as f32), finish)).ok()?;
        }
        world.add_decals(|add| {
            records::<12>(decals).try_for_each(|[x, z, width, length, rotation, finish @ ..]| {
                let decal = Decal::new(*images.get(finish[0] as usize)?, [x, z], [width as f32, length as f32]);
                add(with_finish!(decal.with_rotation(rotation as f32), finish)).ok().map(drop)
            })
        })?;
        let tour = records(tour).map(|[seconds, a, b, c, look @ ..]: [f64; 7]| Waypoint::new(seconds, [a, b, c], look));
        Some((world, tour.collect()))
    }
}

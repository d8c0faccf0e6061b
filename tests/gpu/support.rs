//! Small worlds, and pictures worked out on the CPU from ray geometry alone.

use std::f64::consts::TAU;

use farfield::world::{Bitmap, Heightfield, Maps, Material, World};
use farfield::{Compression, DebugView, Filter, Settings, View};
use farfield_host::{Gpu, Headless, Picture};
use glam::{DVec2, DVec3};

pub(crate) const SIZE: [u32; 2] = [320, 180];

/// The same on every device, so that the bounds mean the same.
pub(crate) fn settings() -> Settings {
    Settings::default()
        .with_filter(Filter::Trilinear)
        .with_compression(Compression::None)
        .with_cache_tiles(16)
        .with_geometry_error(4.0)
}

/// A host that shows albedo.
pub(crate) fn host(gpu: &Gpu, world: impl Into<Option<World>>, settings: Settings) -> Headless {
    let mut host = Headless::new(gpu, world, settings, SIZE).unwrap();
    host.renderer_mut().set_debug_view(DebugView::Albedo);
    host
}

pub(crate) fn edit(host: &mut Headless) -> &mut World {
    host.renderer_mut().world_mut().unwrap()
}

pub(crate) fn shoot(host: &mut Headless, shot: Shot) -> Picture {
    host.converge(shot.view(host.size())).unwrap();
    host.picture().unwrap()
}

pub(crate) fn bitmap(side: u32, pixel: impl Fn(DVec2) -> [u8; 4]) -> Bitmap {
    let uv = |index: u32| (DVec2::new((index % side).into(), (index / side).into()) + 0.5) / f64::from(side);
    Bitmap::rgba(side, side, (0..side * side).flat_map(|index| pixel(uv(index))).collect()).unwrap()
}

pub(crate) fn encode(linear: DVec3) -> [u8; 4] {
    let curve = |v: f64| if v <= 0.0031308 { 12.92 * v } else { 1.055 * v.powf(1.0 / 2.4) - 0.055 };
    let [r, g, b] = linear.to_array().map(|channel| (curve(channel) * 255.0).round() as u8);
    [r, g, b, 255]
}

pub(crate) fn decode(pixel: [u8; 4]) -> DVec3 {
    let curve = |v: f64| if v <= 0.04045 { v / 12.92 } else { ((v + 0.055) / 1.055).powf(2.4) };
    DVec3::from_array([0, 1, 2].map(|channel| curve(f64::from(pixel[channel]) / 255.0)))
}

/// A material that shows `color(uv)` as it is.
pub(crate) fn plain(tile_size: f64, side: u32, color: impl Fn(DVec2) -> DVec3) -> Material {
    Material::new("test", Maps::new(bitmap(side, |uv| encode(color(uv))))).with_tile_size(tile_size).with_detile(false)
}

/// From 0 to 1: two trains of waves, of the whole tile and of less than half of it.
pub(crate) fn bumps(uv: DVec2) -> f64 {
    0.5 + 0.35 * (uv.x * TAU).sin() * (uv.y * TAU).cos() + 0.15 * ((2.0 * uv.x + uv.y) * TAU).sin()
}

/// Ground of `color(uv)` whose `bumps` are 20 cm high and repeat every 2 m.
pub(crate) fn bumpy(color: impl Fn(DVec2) -> DVec3) -> Material {
    let heights = bitmap(256, |uv| [(bumps(uv) * 255.0).round() as u8; 4]);
    let maps = Maps::new(bitmap(256, |uv| encode(color(uv)))).with_height(heights);
    Material::new("bumpy", maps).with_detile(false).with_relief(0.2)
}

pub(crate) fn solid(color: [u8; 3]) -> Material {
    Material::new("solid", Maps::color(color)).with_detile(false)
}

/// Smooth, and different along X and Z, so that any shift or flip shows and filtering hardly does.
pub(crate) fn waves(uv: DVec2) -> DVec3 {
    DVec3::new((uv.x * TAU).sin(), (uv.y * TAU + 1.0).sin(), 0.0) * 0.3 + 0.5
}

pub(crate) fn checker(uv: DVec2) -> DVec3 {
    DVec3::splat(if ((uv.x * 2.0).floor() + (uv.y * 2.0).floor()).rem_euclid(2.0) == 0.0 { 0.8 } else { 0.05 })
}

pub(crate) fn flat_world(size: f64, material: Material) -> World {
    World::new(Heightfield::from_fn(17, 17, [size; 2], |_| 0.0).unwrap(), vec![material]).unwrap()
}

pub(crate) fn hills(size: f64) -> Heightfield {
    let height = |[x, z]: [f64; 2]| 30.0 * (x / 90.0).sin() * (z / 70.0).cos() + 4.0 * (x / 9.0 + z / 13.0).sin();
    Heightfield::from_fn(257, 201, [size, size * 0.9], |at| height(at) as f32).unwrap()
}

/// A small, seeded generator.
pub(crate) struct Random(pub(crate) u64);

impl Random {
    pub(crate) fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        low + (high - low) * (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn below(&mut self, count: usize) -> usize {
        self.between(0.0, count as f64) as usize
    }

    pub(crate) fn near(&mut self, centre: [f64; 2], radius: f64) -> [f64; 2] {
        centre.map(|c| c + self.between(-radius, radius))
    }
}

/// A camera with a 60 degree field of view, whose rays owe nothing to the library.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shot {
    pub(crate) eye: DVec3,
    pub(crate) forward: DVec3,
}

impl Shot {
    pub(crate) fn new(eye: [f64; 3], forward: [f64; 3]) -> Self {
        Self { eye: DVec3::from_array(eye), forward: DVec3::from_array(forward).normalize() }
    }

    /// Looks steeply down at a point of the plane Y = 0 from `height`, turned so that no page edge follows the pixels.
    pub(crate) fn above([x, z]: [f64; 2], height: f64) -> Self {
        Self::new([x - 0.1 * height, height, z + 0.25 * height], [0.1, -1.0, -0.25])
    }

    pub(crate) fn view(self, size: [u32; 2]) -> View {
        View::look_at(self.eye.to_array(), (self.eye + self.forward).to_array(), 60.0, size)
    }

    pub(crate) fn ray(self, pixel: DVec2, size: [u32; 2]) -> DVec3 {
        let right = self.forward.cross(DVec3::Y).normalize();
        let from_centre = (pixel - DVec2::from_array(size.map(f64::from)) / 2.0) / f64::from(size[1])
            * 2.0
            * 30f64.to_radians().tan();
        self.forward + right * from_centre.x - right.cross(self.forward) * from_centre.y
    }

    /// Where a pixel's ray meets the plane Y = 0, if it goes down.
    pub(crate) fn ground(self, pixel: DVec2) -> Option<DVec2> {
        let ray = self.ray(pixel, SIZE);
        (ray.y < 0.0).then(|| DVec2::new(self.eye.x, self.eye.z) - DVec2::new(ray.x, ray.z) * self.eye.y / ray.y)
    }

    /// The picture of the plane Y = 0 in `color(X and Z)`, from `samples` squared rays a pixel.
    pub(crate) fn trace(self, samples: u32, color: impl Fn(DVec2) -> DVec3) -> Picture {
        let pixel = |corner: DVec2| {
            let within = |index: u32| {
                (DVec2::new((index % samples).into(), (index / samples).into()) + 0.5) / f64::from(samples)
            };
            let seen = (0..samples * samples).filter_map(|index| self.ground(corner + within(index))).map(&color);
            encode(seen.sum::<DVec3>() / f64::from(samples * samples))
        };
        Picture { size: SIZE, pixels: pixel_centres(SIZE).map(|centre| pixel(centre - 0.5)).collect() }
    }
}

pub(crate) fn pixel_centres([width, height]: [u32; 2]) -> impl Iterator<Item = DVec2> + Clone {
    (0..width * height).map(move |index| DVec2::new((index % width).into(), (index / width).into()) + 0.5)
}

pub(crate) fn difference(a: [u8; 4], b: [u8; 4]) -> u8 {
    (0..3).map(|channel| a[channel].abs_diff(b[channel])).max().unwrap()
}

pub(crate) fn psnr(a: &Picture, b: &Picture) -> f64 {
    assert_eq!(a.size, b.size);
    let squares =
        a.pixels.iter().zip(&b.pixels).flat_map(|(a, b)| (0..3).map(|c| f64::from(a[c].abs_diff(b[c])).powi(2)));
    10.0 * (255.0 * 255.0 * 3.0 * a.pixels.len() as f64 / squares.sum::<f64>()).log10()
}

/// No pixel differs by more than `bound`, so that a seam of one pixel fails. A failure saves both pictures.
#[track_caller]
pub(crate) fn assert_alike(found: &Picture, expected: &Picture, bound: u8, what: &str) {
    assert_eq!(found.size, expected.size);
    let (worst, index) =
        found.pixels.iter().zip(&expected.pixels).map(|(&a, &b)| difference(a, b)).zip(0u32..).max().unwrap();
    if worst > bound {
        let stem = format!("{}/{}", env!("CARGO_TARGET_TMPDIR"), what.replace(|c: char| !c.is_alphanumeric(), "-"));
        std::fs::write(format!("{stem}-found.png"), found.to_png().unwrap()).unwrap();
        std::fs::write(format!("{stem}-expected.png"), expected.to_png().unwrap()).unwrap();
        panic!("{what}: off by {worst} at ({}, {}); see {stem}-*.png", index % found.size[0], index / found.size[0]);
    }
}

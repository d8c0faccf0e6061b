//! Generated maps of whole planets.
//!
//! All is a function of the direction from the planet's centre, so there is no seam and no pinch at the poles. The
//! `fields` sum octaves of noise and `craters`, and a `palette` turns them into colour, which is shaded by the relief.

mod craters;
mod fields;
mod kind;
mod palette;

use std::f64::consts::{PI, TAU};
use std::fmt;

use farfield_noise::ease;
use glam::Vec2;

use crate::srgb::Srgb;
use crate::streaming::page_layout;
use crate::{Layout, PageSource, TileError, TileId, TileImage};
use fields::{Fields, Graticule};
pub use kind::PlanetKind;
use palette::Spot;

/// An equirectangular map of a generated world, made a tile at a time. Nothing is stored, whatever its size.
///
/// A seed gives the same continents at every size. Later releases may draw them differently.
#[derive(Clone)]
pub struct Planet {
    kind: PlanetKind,
    seed: u64,
    width: u32,
    fields: Fields,
}

impl Planet {
    /// The default width, that of NASA's Blue Marble.
    pub const DEFAULT_WIDTH: u32 = 86_400;

    /// A planet of 86,400 × 43,200 pixels.
    pub fn new(kind: PlanetKind, seed: u64) -> Self {
        Self { kind, seed, width: Self::DEFAULT_WIDTH, fields: Fields::new(kind, seed) }
    }

    /// Sets the pixels around the equator, up to [`Layout::MAX_SIZE`]. The height is half of it.
    #[must_use]
    pub fn with_width(self, width: u32) -> Self {
        Self { width, ..self }
    }
}

impl PageSource for Planet {
    fn layout(&self) -> Layout {
        page_layout([self.width, self.width.div_ceil(2)])
    }

    fn load(&self, tile: TileId) -> Result<TileImage, TileError> {
        let layout = self.layout();
        if layout.check().is_err() || !layout.contains(tile) {
            return Err(TileError::permanent(format!("the {} has no {tile}", self.name())));
        }
        let (rect, [width, height]) = (layout.tile_rect(tile), layout.size().map(f64::from));
        let step = [TAU / width, PI / height].map(|angle| angle * libm::exp2(tile.level.into()));
        // One more pixel on each side, for slopes.
        let centres = |first: u32, count: u32, step: f64| {
            (0..count + 2).map(|index| (f64::from(first + index) - 0.5) * step).collect()
        };
        let grid = Graticule {
            longitudes: centres(rect.x, rect.width, step[0]),
            colatitudes: centres(rect.y, rect.height, step[1]),
        };
        let samples = self.fields.sample(&grid, step[0]);
        let ground: Vec<_> = samples.iter().map(|sample| palette::ground(self.kind, sample)).collect();

        let sin_cos =
            |angles: &[f64]| angles.iter().map(|&a| (libm::sin(a) as f32, libm::cos(a) as f32)).collect::<Vec<_>>();
        let (meridians, parallels) = (sin_cos(&grid.longitudes), sin_cos(&grid.colatitudes));
        let (srgb, stride, step) = (Srgb::tables(), meridians.len(), Vec2::new(step[0] as f32, step[1] as f32));
        Ok(TileImage::from_fn([rect.width, rect.height], |x, y| {
            let (x, y) = (x as usize + 1, y as usize + 1);
            let (at, (from_axis, up)) = (y * stride + x, parallels[y]);
            let [west, east, north, south] = [at - 1, at + 1, at - stride, at + stride].map(|index| &ground[index]);
            let per_radian = 0.5 / (step * Vec2::new(from_axis.max(1e-4), 1.0));
            // So near a pole, neighbouring pixels are too close for their difference to mean anything.
            let trust = ease(0.0, 0.004, from_axis);
            let slope = Vec2::new(east.relief - west.relief, south.relief - north.relief) * per_radian * trust;
            let rise = Vec2::new(east.height - west.height, south.height - north.height) * per_radian * trust;
            let spot = Spot {
                sample: &samples[at],
                ground: &ground[at],
                polar: up.abs(),
                light: -slope.dot(towards_light(meridians[x], parallels[y])),
                height_per_pixel: rise.length() * step.y,
            };
            let color = (palette::color(self.kind, &spot) * 65535.0).to_array();
            let [red, green, blue] = color.map(|light| srgb.encode(light as u16));
            [red, green, blue, 255]
        }))
    }

    fn name(&self) -> String {
        format!("{} planet of seed {}", self.kind.name(), self.seed)
    }
}

/// East and south parts of the direction that relief is lit from. As on a map it is the north-west, except towards
/// the poles, where compass directions whirl and a direction fixed in space takes over.
fn towards_light((sin_longitude, cos_longitude): (f32, f32), (from_axis, up): (f32, f32)) -> Vec2 {
    Vec2::splat(-0.7) * from_axis + Vec2::new(-sin_longitude, up * cos_longitude) * (up * up * up * up)
}

impl fmt::Debug for Planet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { kind, seed, width, .. } = self;
        f.debug_struct("Planet").field("kind", kind).field("seed", seed).field("width", width).finish()
    }
}

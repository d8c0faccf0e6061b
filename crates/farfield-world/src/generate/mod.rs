//! The built-in world: eroded mountains, materials, roads, decals and a tour, all made from a seed.

mod tour;

use noise::{Fbm, MultiFractal, NoiseFn, Perlin};

pub use self::tour::Waypoint;
use crate::error::check_range;
use crate::{Heightfield, Maps, Material, Placement, World, WorldError, limits};

/// The seed of the world that Farfield shows when it is given no scene.
pub const DEFAULT_SEED: u64 = 1;

/// Height samples a side.
const SAMPLES: u32 = 2049;

/// Makes worlds. The same settings always give the same world, on any number of threads.
#[derive(Debug, Clone, PartialEq)]
pub struct Generator {
    seed: u64,
    size: [f64; 2],
    height_range: Option<[f32; 2]>,
}

/// A generated world and a flight through it.
#[derive(Debug, Clone)]
pub struct Generated {
    world: World,
    tour: Vec<Waypoint>,
}

impl Generated {
    /// The world, and the tour, whose last waypoint repeats its first so that it loops.
    pub fn into_parts(self) -> (World, Vec<Waypoint>) {
        (self.world, self.tour)
    }
}

impl Generator {
    /// A generator of worlds 8,192 m a side.
    pub fn new(seed: u64) -> Self {
        Self { seed, size: [8192.0; 2], height_range: None }
    }

    /// Sets the world's extent along X and Z.
    pub fn with_size(self, metres: [f64; 2]) -> Self {
        Self { size: metres, ..self }
    }

    /// Sets the lowest and the highest ground. Left alone, the relief suits the size.
    pub fn with_height_range(self, metres: [f32; 2]) -> Self {
        Self { height_range: Some(metres), ..self }
    }

    /// Makes the ground's shape alone. `progress` is told the stage and the share of all the work that is done.
    pub fn heights(&self, progress: &(dyn Fn(&str, f32) + Sync)) -> Result<Heightfield, WorldError> {
        let [low, high] = self.height_range.unwrap_or([0.0, self.size[0].min(self.size[1]) as f32 / 8.0]);
        check_range("the lowest height", low, (-limits::HEIGHT).into(), limits::HEIGHT.into())?;
        check_range("the greatest height", high, low.into(), limits::HEIGHT.into())?;
        progress("Raising mountains", 0.0);
        let noise = Fbm::<Perlin>::new(self.seed as u32 >> 1).set_octaves(5).set_frequency(5.0);
        let heights = Heightfield::from_fn(SAMPLES / 2 + 1, SAMPLES / 2 + 1, self.size, |[x, z]| {
            let [u, v] = [x / self.size[0], z / self.size[1]];
            let share = (0.5 + 0.5 * noise.get([u, v])) * (u.hypot(v) * 3.0).min(1.0).powi(2);
            low + (high - low) * share.clamp(0.0, 1.0) as f32
        });
        progress("Raising mountains", 1.0);
        heights
    }

    /// Makes the whole world, with roads and decals if `scenery` is set. The heights and the tour do not depend on it.
    pub fn world(&self, scenery: bool, progress: &(dyn Fn(&str, f32) + Sync)) -> Result<Generated, WorldError> {
        let heights = self.heights(progress)?;
        let (tour, materials) = (tour::plan(&heights), materials(&heights));
        let mut world = World::new(heights, materials)?;
        if scenery {
            let image = world.add_decal_image(Picture::GravelRoad.maps())?;
            world.add_road(crate::Road::new(image, vec![[-200.0, 30.0], [0.0, 6.0], [200.0, 40.0]], 5.0))?;
        }
        Ok(Generated { world, tour })
    }
}

/// The built-in materials, with placement rules that suit `heights`.
pub fn materials(heights: &Heightfield) -> Vec<Material> {
    let [low, high] = heights.range();
    let snow_line = low + ((high - low) * 0.75).max(600.0);
    let anywhere = Placement::everywhere();
    vec![
        Material::new("grass", Maps::color([84, 108, 48])),
        Material::new("rock", Maps::color([120, 115, 108])).with_placement(anywhere.with_slopes(35.0, 90.0, 6.0)),
        Material::new("snow", Maps::color([230, 235, 240])).with_placement(anywhere.with_heights(
            snow_line,
            f32::INFINITY,
            40.0,
        )),
    ]
}

/// A built-in image for decals or roads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Picture {
    /// A road of packed gravel.
    GravelRoad,
    /// A rounded stone.
    Stone,
}

impl Picture {
    /// Every picture.
    pub const ALL: &'static [Self] = &[Self::GravelRoad, Self::Stone];

    /// Its name in scene files.
    pub fn name(self) -> &'static str {
        match self {
            Self::GravelRoad => "gravel-road",
            Self::Stone => "stone",
        }
    }

    /// The picture of this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|picture| picture.name() == name)
    }

    /// Draws it.
    pub fn maps(self) -> Maps {
        Maps::color([150, 138, 120])
    }

    /// The width and length, in metres, that it was drawn for.
    pub fn size(self) -> [f32; 2] {
        if self == Self::Stone { [0.3; 2] } else { [7.0; 2] }
    }
}

//! The built-in world: eroded mountains, materials, roads, decals and a tour, all made from a seed.
//!
//! ```no_run
//! # use farfield_generate::{DEFAULT_SEED, Generator};
//! let report = |stage: &str, done: f32| eprintln!("{:3.0}% {stage}", done * 100.0);
//! let (world, tour) = Generator::new(DEFAULT_SEED).world(true, &report)?.into_parts();
//! # Ok::<(), farfield_model::WorldError>(())
//! ```
#![forbid(unsafe_code)]
#![warn(clippy::disallowed_methods)]

mod climate;
mod cover;
mod curve;
#[doc(hidden)]
pub mod dressing;
mod field;
mod frame;
mod land;
mod materials;
mod paint;
mod pictures;
mod progress;
mod routes;
mod scenery;
mod tour;
mod waypoint;
mod ways;

use farfield_model::internal::check_range;
use farfield_model::{Heightfield, Maps, Material, World, WorldError, limits};
use farfield_noise::Random;
use farfield_noise::math::Arithmetic;

#[doc(hidden)]
pub use self::climate::Climate;
use self::cover::Cover;
use self::frame::Frame;
use self::land::Land;
use self::materials::Zones;
pub use self::materials::{MATERIAL_NAMES, draw_materials, materials};
pub use self::pictures::{Picture, draw_pictures};
use self::progress::Progress;
use self::scenery::Scenery;
use self::tour::Tour;
pub use self::waypoint::Waypoint;
use self::ways::Ways;

/// The seed of the world that Farfield shows when it is given no scene.
pub const DEFAULT_SEED: u64 = 1;

/// Raise it with any change to what is generated or drawn, so that no cache gives the old result.
#[doc(hidden)]
pub const REVISION: u32 = 1;

/// The stages that [`Generator::shape`] reports.
const SHAPING_STAGES: u32 = land::STAGES + 1;

/// Makes worlds. The same settings always give the same world, on any number of threads.
#[derive(Debug, Clone, PartialEq)]
pub struct Generator {
    seed: u64,
    size: [f64; 2],
    height_range: Option<[f32; 2]>,
    arithmetic: Arithmetic,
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
        Self { seed, size: [8192.0; 2], height_range: None, arithmetic: Arithmetic::Platform }
    }

    /// Sets the world's extent along X and Z.
    pub fn with_size(self, metres: [f64; 2]) -> Self {
        Self { size: metres, ..self }
    }

    /// Sets the lowest and the highest ground. Left alone, the relief suits the size.
    pub fn with_height_range(self, metres: [f32; 2]) -> Self {
        Self { height_range: Some(metres), ..self }
    }

    /// Whether the world is the same to the last bit on every platform, as in a scene of version 2.
    ///
    /// Left alone it is that of version 1: the heights and roads are the same everywhere, but a few last bits of the
    /// platform's arithmetic go into the scenery, which for a rare seed puts it elsewhere.
    pub fn with_portable(self, is_portable: bool) -> Self {
        Self { arithmetic: if is_portable { Arithmetic::Portable } else { Arithmetic::Platform }, ..self }
    }

    /// The built-in [`materials`] with the maps from [`draw_materials`], placed with this generator's arithmetic.
    #[doc(hidden)]
    pub fn materials(&self, heights: &Heightfield, maps: Vec<Maps>) -> Vec<Material> {
        Zones::of(heights, self.arithmetic).place(maps)
    }

    /// Makes the ground's shape alone: 2049² samples, the same as those of [`Self::world`].
    ///
    /// `progress` is told the current stage, and the share of all the work that is done, which only ever rises.
    pub fn heights(&self, progress: &(dyn Fn(&str, f32) + Sync)) -> Result<Heightfield, WorldError> {
        self.check()?;
        let progress = Progress::new(progress, SHAPING_STAGES);
        let (land, _, frame) = self.shape(&mut Random::new(self.seed), &progress);
        let heights = frame.heightfield(&land.heights)?;
        progress.finish();
        Ok(heights)
    }

    /// Makes the whole world, with roads and decals if `scenery` is set. Nothing else depends on that.
    ///
    /// `progress` is used as in [`Self::heights`].
    pub fn world(&self, scenery: bool, progress: &(dyn Fn(&str, f32) + Sync)) -> Result<Generated, WorldError> {
        self.world_with(progress, || (draw_materials(), scenery.then(draw_pictures)))
    }

    /// The same, where `draw` gives the maps of the materials and, for a world with scenery, of the pictures.
    #[doc(hidden)]
    pub fn world_with(
        &self,
        progress: &(dyn Fn(&str, f32) + Sync),
        draw: impl FnOnce() -> (Vec<Maps>, Option<Vec<Maps>>) + Send,
    ) -> Result<Generated, WorldError> {
        self.check()?;
        let progress = Progress::new(progress, SHAPING_STAGES + 2);
        let mut random = Random::new(self.seed);
        // Parts of the shaping use one core, and drawing fills the others.
        let ((land, ways, frame), (materials, pictures)) = rayon::join(|| self.shape(&mut random, &progress), draw);

        progress.begin("Growing grass");
        let heights = frame.heightfield(&land.heights)?;
        let tour = Tour::plan(&heights, &land.valley, &ways, frame, self.arithmetic);
        let zones = Zones::of(&heights, self.arithmetic);
        let cover = Cover::new(&land, &ways, zones, frame, &mut random);
        let mut world = World::new(heights, zones.place(materials))?;
        world.set_splat(Some(cover.splat()?));
        if let Some(pictures) = pictures {
            progress.begin("Scattering stones");
            let images = pictures.into_iter().map(|maps| world.add_decal_image(maps)).collect::<Result<_, _>>()?;
            let (taken, arithmetic) = (Default::default(), self.arithmetic);
            Scenery { world: &mut world, images, ways: &ways, cover: &cover, frame, random, arithmetic, taken }
                .add(&tour)?;
        }
        progress.finish();
        Ok(Generated { world, tour: tour.waypoints })
    }

    fn check(&self) -> Result<(), WorldError> {
        Heightfield::check_shape([land::SAMPLES as u32; 2], self.size)?;
        let [low, high] = self.height_range.unwrap_or_default();
        check_range("the lowest height", low, (-limits::HEIGHT).into(), limits::HEIGHT.into())?;
        check_range("the greatest height", high, low.into(), limits::HEIGHT.into())
    }

    fn shape(&self, random: &mut Random, progress: &Progress) -> (Land, Ways, Frame) {
        let mut land = Land::new(random, progress);
        progress.begin("Building roads");
        let ways = Ways::build(&mut land, random);
        let frame = Frame::new(&land.heights, self.size, self.height_range);
        (land, ways, frame)
    }
}

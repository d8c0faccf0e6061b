//! What a command that draws starts from: a loaded scene and a camera path over it.

use std::path::Path;

use anyhow::Result;
use farfield::world::{Scene, World};
use farfield::{Renderer, Stats, View};
use farfield_host::{Gpu, Headless, Options, bad_input};
use glam::DVec3;

use crate::args::{ImportArgs, ViewerArgs};
use crate::megatextures::{Megatextures, is_pyramid, print_reports};
use crate::output::warn;
use crate::paths::{Bodies, CameraPath, PathChoice, Pose, ground_of};
use crate::progress::Progress;
use crate::shaders::CustomShaders;

/// Along a side of the largest caches.
const MOST_TILES: u32 = 64;
/// The time between frames of a path.
pub const STEP: f64 = 1.0 / 60.0;

/// A scene that has been read, with no GPU involved yet.
pub struct Setup {
    /// What is left of the scene once its world is taken out. A bare pyramid has none.
    pub scene: Option<Scene>,
    /// Its terrain.
    pub world: Option<World>,
    /// Its streamed images.
    pub megatextures: Megatextures,
    /// Its globes and panels, if it has no terrain.
    pub bodies: Option<Bodies>,
    /// The camera that was asked for.
    pub choice: PathChoice,
    /// That camera's way over this terrain.
    pub path: CameraPath,
    /// The shaders that were asked for in place of the built-in ones.
    pub shaders: Option<CustomShaders>,
}

impl Setup {
    /// Reads the camera path and the scene, showing progress and warnings.
    pub fn load(args: &ViewerArgs, default_path: &'static str) -> Result<Self> {
        let choice = args.camera.choice(default_path)?;
        let shaders = CustomShaders::compile(&args.shaders)?;
        let (scene, megatextures) = match args.scene.as_deref().filter(|path| is_pyramid(path)) {
            Some(pyramid) => (None, Megatextures::bare(pyramid)?),
            None => {
                let scene = open_scene(args.scene.as_deref(), &args.import)?;
                let progress = Progress::default();
                let report = |stage: &str, share| progress.report(stage, share);
                let megatextures = Megatextures::open(scene.imagery(), scene.globes(), scene.panels(), &report);
                progress.finish();
                (Some(scene), megatextures?)
            }
        };
        Ok(Self::of(scene, megatextures, choice, shaders, args))
    }

    /// Lays the camera's way over what has been read.
    pub fn of(
        mut scene: Option<Scene>,
        megatextures: Megatextures,
        choice: PathChoice,
        shaders: Option<CustomShaders>,
        args: &ViewerArgs,
    ) -> Self {
        let world = scene.as_mut().and_then(Scene::take_world);
        let bodies = Bodies::new(megatextures.bodies(), args.camera.fov, args.camera.size).filter(|_| world.is_none());
        let path = match &bodies {
            Some(bodies) => choice.lay_out_among(bodies),
            None => choice.lay_out_in(world.as_ref(), scene.as_ref().map_or(&[], Scene::tour)),
        };
        Self { scene, world, megatextures, bodies, choice, path, shaders }
    }

    /// Gives a renderer that has the world all else that it shows.
    pub fn configure(&self, args: &ViewerArgs, renderer: &mut Renderer) -> Result<()> {
        args.look.apply(renderer, self.scene.as_ref().and_then(Scene::sun));
        if self.sun_follows_camera(args) {
            renderer.set_sun(self.path.pose(args.camera.start, ground_of(None)).sun_behind());
        }
        if let Some(custom) = &self.shaders {
            // SAFETY: these are the user's own shaders, which they asked us to run.
            unsafe { renderer.set_shaders(custom.shaders.clone()) };
        }
        self.megatextures.install(renderer)
    }

    /// With no terrain and no sun asked for, whichever side of a globe is seen should be the lit one.
    pub fn sun_follows_camera(&self, args: &ViewerArgs) -> bool {
        self.bodies.is_some() && args.look.sun.or(self.scene.as_ref().and_then(Scene::sun)).is_none()
    }

    /// Has `work` use a headless host of this scene. Fails if validation says anything, teardown included.
    pub fn run_headless<T>(
        mut self,
        args: &ViewerArgs,
        options: &Options,
        work: impl FnOnce(&mut Run) -> Result<T>,
    ) -> Result<T> {
        let gpu = Gpu::new(options)?;
        let (validation, samples) = (gpu.validation(), args.paging.samples(gpu.adapter())?);
        let mut host = Headless::new(
            &gpu,
            self.world.take(),
            args.paging.settings(&gpu.adapter().support, false),
            args.camera.size,
        )?;
        host.set_samples(samples)?;
        self.configure(args, host.renderer_mut())?;
        let mut run = Run { host, path: self.path, fov: args.camera.fov as f32, start: args.camera.start };
        let result = work(&mut run);
        print_reports(run.host.renderer_mut());
        warn(run.host.renderer().warnings());
        warn(bias_advice(run.host.renderer()).as_slice());
        drop((run, gpu));
        result.and_then(|result| validation.check().map(|()| result))
    }
}

/// Why the picture is soft and what to do about it, if the views do not fit the caches.
pub fn bias_advice(renderer: &Renderer) -> Option<String> {
    let Stats { level_bias, cache_tiles, .. } = renderer.stats();
    let remedy = match cache_tiles {
        ..MOST_TILES => {
            format!("Try --cache-tiles {}, with --compression bc if memory is short", (2 * cache_tiles).min(MOST_TILES))
        }
        _ => "Try a smaller --size, or --filter trilinear".to_owned(),
    };
    let cause = format!("the view does not fit {cache_tiles} x {cache_tiles} tiles (level bias {level_bias})");
    (level_bias > 0).then(|| format!("{cause}, so its texels are {} times too wide. {remedy}", 1u32 << level_bias))
}

/// Reads a scene, or else generates the built-in one, showing progress and warnings.
pub fn open_scene(path: Option<&Path>, import: &ImportArgs) -> Result<Scene> {
    let progress = Progress::default();
    let options = import.open_options(&progress)?;
    let scene = path.map_or_else(|| Scene::builtin(&options), |path| Scene::open(path, &options));
    progress.finish();
    let scene = scene.map_err(bad_input)?;
    warn(scene.warnings());
    Ok(scene)
}

/// A headless host and the camera that moves through its world.
pub struct Run {
    /// The host.
    pub host: Headless,
    path: CameraPath,
    fov: f32,
    start: f64,
}

impl Run {
    /// The view to converge before a run.
    pub fn view_before(&self) -> View {
        self.path.pose_before(self.start, ground_of(self.host.renderer().world())).view(self.fov, self.host.size())
    }

    /// Sets the wind's clock to so many seconds into the run, and gives the view then.
    pub fn view_at(&mut self, seconds: f64) -> View {
        self.host.renderer_mut().set_time(self.start + seconds);
        self.path.pose(self.start + seconds, ground_of(self.host.renderer().world())).view(self.fov, self.host.size())
    }

    /// The view a millimetre above the run's first.
    pub fn view_beside_start(&self) -> View {
        let Pose { eye, look } = self.path.pose(self.start, ground_of(self.host.renderer().world()));
        Pose { eye: eye + DVec3::Y * 0.001, look: look + DVec3::Y * 0.001 }.view(self.fov, self.host.size())
    }
}

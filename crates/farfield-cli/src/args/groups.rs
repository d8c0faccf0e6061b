//! The options that several commands share.

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use etcetera::base_strategy::{BaseStrategy, choose_native_strategy};
use farfield::world::OpenOptions;
use farfield::{Compression, DebugView, DeviceSupport, Filter, Profile, Renderer, Settings, Shading, Sun};
use farfield_host::{Adapter, Options, Samples, bad_input};

use super::values::{self, COMPRESSIONS, FILTERS, PROFILES, SHADINGS, VIEWS, named, within};
use crate::paths::{PathChoice, Pose};
use crate::progress::Progress;

// What every command that draws takes.
#[derive(Debug, Args)]
pub struct ViewerArgs {
    /// A scene file, a heightmap, a folder of tiles or a .dzi (path or URL) [default: the built-in world]
    pub scene: Option<PathBuf>,
    #[command(flatten)]
    pub camera: CameraArgs,
    #[command(flatten)]
    pub look: LookArgs,
    #[command(flatten)]
    pub paging: PagingArgs,
    #[command(flatten)]
    pub import: ImportArgs,
    #[command(flatten)]
    pub device: DeviceArgs,
    #[command(flatten)]
    pub shaders: ShaderArgs,
}

impl ViewerArgs {
    /// The files named on the command line, which no output may replace.
    pub fn inputs(&self) -> Vec<&Path> {
        let options = [&self.scene, &self.camera.path, &self.shaders.surface, &self.import.imagery];
        options.into_iter().flatten().map(PathBuf::as_path).collect()
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Camera")]
pub struct CameraArgs {
    /// The picture's size
    #[arg(long, value_name = "WxH", default_value = "1280x720", value_parser = values::size)]
    pub size: [u32; 2],
    /// The camera's position in metres: X is east, Y up and Z south
    #[arg(long, value_name = "X,Y,Z", requires = "look", allow_hyphen_values = true, value_parser = values::point)]
    pub eye: Option<[f64; 3]>,
    /// The point that it faces
    #[arg(long, value_name = "X,Y,Z", requires = "eye", allow_hyphen_values = true, value_parser = values::point)]
    pub look: Option<[f64; 3]>,
    /// The vertical field of view
    #[arg(long, value_name = "DEG", default_value_t = 60.0, value_parser = within(0.01..=179.0))]
    pub fov: f64,
    /// tour, still, walk, drive, glide, spin, teleport, overview, or a recorded file
    /// [default: tour; for one picture, still]
    #[arg(long, value_name = "P", conflicts_with_all = ["eye", "look"])]
    pub path: Option<PathBuf>,
    /// Start so far along the path
    #[arg(long, value_name = "SECONDS", default_value_t = 0.0, value_parser = within(0.0..=1e6))]
    pub start: f64,
}

impl CameraArgs {
    /// The camera that was asked for, or the path named `default`.
    pub fn choice(&self, default: &'static str) -> Result<PathChoice> {
        match (self.eye.zip(self.look), &self.path) {
            (Some((eye, look)), _) if eye == look => {
                Err(bad_input("--look is the same point as --eye; give a point to look at"))
            }
            (Some((eye, look)), _) => Ok(PathChoice::Fixed(Pose { eye: eye.into(), look: look.into() })),
            (None, Some(path)) => PathChoice::open(path),
            (None, None) => Ok(PathChoice::Named(default)),
        }
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Picture")]
pub struct LookArgs {
    /// Sample the cache, run the surface function for every pixel, or use one constant material
    #[arg(long, default_value = "virtual", value_parser = named(SHADINGS))]
    pub shading: Shading,
    /// What to show
    #[arg(long, default_value = "lit", value_parser = named(VIEWS))]
    pub view: DebugView,
    /// Degrees clockwise from north, and above the horizon [default: the scene's]
    #[arg(long, value_name = "AZ,EL", allow_hyphen_values = true, value_parser = values::sun)]
    pub sun: Option<[f32; 2]>,
}

impl LookArgs {
    /// Sets the renderer's switches.
    pub fn apply(&self, renderer: &mut Renderer, scene_sun: Option<[f32; 2]>) {
        renderer.set_shading(self.shading);
        renderer.set_debug_view(self.view);
        if let Some([azimuth, elevation]) = self.sun.or(scene_sun) {
            renderer.set_sun(Sun::new(azimuth, elevation));
        }
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Renderer (defaults depend on the type of device)")]
pub struct PagingArgs {
    /// Take the defaults of this kind of device, whatever the device is
    #[arg(long, value_parser = named(PROFILES))]
    profile: Option<Profile>,
    /// How the caches are sampled
    #[arg(long, value_parser = named(FILTERS))]
    filter: Option<Filter>,
    /// Samples a pixel, which smooth the edges of geometry [default: 4 on a GPU, 1 on a CPU driver]
    #[arg(long, value_name = "N")]
    msaa: Option<u32>,
    /// How tiles are stored
    #[arg(long, value_parser = named(COMPRESSIONS))]
    compression: Option<Compression>,
    /// Tiles along each side of the caches [default: from the picture's size]
    #[arg(long, value_name = "N")]
    cache_tiles: Option<u32>,
    /// The most pages to render in a frame, whatever they cost [default: 64 on a GPU, 16 on a CPU driver]
    #[arg(long, value_name = "N")]
    page_budget: Option<u32>,
    /// Render pages for about this much GPU time a frame, and at least one [default: 3 in a window on a GPU]
    #[arg(long, value_name = "MS")]
    page_time: Option<f64>,
    /// How many frames the GPU may lag behind [default: 2]
    #[arg(long, value_name = "N")]
    frames_in_flight: Option<u32>,
    /// How many times smaller the prepass is along each side while the camera moves [default: 8]
    #[arg(long, value_name = "N")]
    prepass_divisor: Option<u32>,
    /// How many frames ahead of a moving camera to render pages; 0 for none [default: 4]
    #[arg(long, value_name = "N")]
    prefetch_frames: Option<u32>,
    /// How far the mesh may stray from the true ground, on screen
    #[arg(long, value_name = "PIXELS")]
    geometry_error: Option<f32>,
    /// Leave these out, whatever the scene says
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = ["relief", "cover", "water", "horizon"])]
    without: Vec<String>,
    /// Scale the number of plants and stones in view [default: 1 on a GPU, 0.05 on a CPU driver]
    #[arg(long, value_name = "FACTOR")]
    cover_amount: Option<f64>,
    /// The distance up to which a SubTexture has all 256 pages a side [default: from the size and field of view]
    #[arg(long, value_name = "M")]
    subtexture_scale: Option<f64>,
    /// Unbind SubTextures beyond this distance [default: where the far image is fine enough]
    #[arg(long, value_name = "M")]
    subtexture_reach: Option<f64>,
}

impl PagingArgs {
    /// The samples a pixel that were asked for, or the profile's.
    pub fn samples(&self, device: &Adapter) -> Result<Samples> {
        let default = device.default_samples(self.profile.unwrap_or(device.support.profile()));
        self.msaa.map_or(Ok(default), |count| device.samples(count))
    }

    /// The profile's defaults, with what was asked for. The renderer checks the values. Only a window goes by time
    /// unasked, so that other commands render the same pages in every run.
    pub fn settings(&self, device: &DeviceSupport, is_window: bool) -> Settings {
        /// A software driver takes this long over two or three pages.
        const CPU_PAGE_TIME: f64 = 60.0;
        /// So many that the time which was asked for decides.
        const PAGES_BY_TIME: u32 = 256;
        let profile = self.profile.unwrap_or(device.profile());
        // No shader of the program's asks for heights.
        let defaults = device.settings_for(profile).with_shader_heights(false);
        let usual_time = defaults.page_time().or((profile == Profile::Cpu).then_some(CPU_PAGE_TIME));
        let page_time = self.page_time.or(usual_time.filter(|_| is_window && self.page_budget.is_none()));
        let page_budget = self.page_budget.or(self.page_time.map(|_| PAGES_BY_TIME));

        fn set<T>(settings: Settings, value: Option<T>, with: fn(Settings, T) -> Settings) -> Settings {
            value.into_iter().fold(settings, with)
        }
        let mut settings = set(defaults, self.filter, Settings::with_filter);
        settings = set(settings, self.compression, Settings::with_compression);
        settings = set(settings, self.cache_tiles, Settings::with_cache_tiles);
        settings = set(settings, page_budget, Settings::with_page_budget).with_page_time(page_time);
        settings = set(settings, self.frames_in_flight, Settings::with_frames_in_flight);
        settings = set(settings, self.prepass_divisor, Settings::with_prepass_divisor);
        settings = set(settings, self.prefetch_frames, Settings::with_prefetch_frames);
        settings = set(settings, self.geometry_error, Settings::with_geometry_error);
        settings = set(settings, self.cover_amount, Settings::with_cover_amount);
        let has = |part: &str| self.without.iter().all(|left_out| left_out != part);
        settings = settings.with_relief(has("relief")).with_cover(has("cover"));
        settings = settings.with_water(has("water")).with_horizon(has("horizon"));
        settings = set(settings, self.subtexture_scale.map(Some), Settings::with_subtexture_scale);
        set(settings, self.subtexture_reach.map(Some), Settings::with_subtexture_reach)
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Reading the terrain")]
pub struct ImportArgs {
    /// The world's extent in metres, for a heightmap that does not say
    #[arg(long, value_name = "M[,M]", allow_hyphen_values = true, value_parser = values::world_size)]
    world_size: Option<[f64; 2]>,
    /// The heights that the lowest and highest possible sample stand for
    #[arg(long, value_name = "LO,HI", allow_hyphen_values = true, value_parser = values::height_range)]
    height_range: Option<[f32; 2]>,
    /// The kind of country, which chooses the materials of a bare heightmap [default: guessed]
    #[arg(long, value_parser = ["temperate", "alpine", "arid", "polar", "lunar"])]
    climate: Option<String>,
    /// Drape a photograph, a map or a .dzi on the terrain, by its georeference if it has one
    #[arg(long, value_name = "FILE")]
    imagery: Option<PathBuf>,
    /// Reduce the heights to at most so many samples a side, as they are read
    #[arg(long, value_name = "N")]
    max_samples: Option<u64>,
    /// Read only these samples of the heightmap, counted from 0 at its north-west corner
    #[arg(long, value_name = "COLUMN,ROW,WIDTH,HEIGHT", allow_hyphen_values = true)]
    crop: Option<String>,
    /// Set a key of the scene's [terrain] table; may be repeated
    #[arg(long, value_name = "KEY=VALUE", value_parser = values::setting)]
    set: Vec<(String, String)>,
}

/// Where generated worlds, cut pictures and compiled pipelines are kept: in `FARFIELD_CACHE`, nowhere if that is `off`, or else in the user's cache folder.
pub fn cache_folder() -> Option<PathBuf> {
    match std::env::var_os("FARFIELD_CACHE").filter(|value| !value.is_empty()) {
        Some(value) => (value != "off").then(|| value.into()),
        None => Some(choose_native_strategy().ok()?.cache_dir().join("farfield").join("generated")),
    }
}

/// The loader's options where none is asked for.
pub fn usual_options() -> OpenOptions {
    cache_folder().into_iter().fold(OpenOptions::default().with_dressing(true), OpenOptions::with_cache)
}

impl ImportArgs {
    /// The options for the loader, which reports to `progress`.
    pub fn open_options(&self, progress: &Progress) -> Result<OpenOptions> {
        let progress = progress.clone();
        let mut options = usual_options().with_progress(move |stage: &str, share| progress.report(stage, share));
        options = self.imagery.iter().try_fold(options, OpenOptions::with_imagery).map_err(bad_input)?;
        options = self.world_size.into_iter().fold(options, OpenOptions::with_world_size);
        options = self.height_range.into_iter().fold(options, OpenOptions::with_height_range);
        let max_samples = self.max_samples.map(|most| most.to_string());
        let named = [("climate", &self.climate), ("max_samples", &max_samples), ("crop", &self.crop)];
        let named = named.into_iter().filter_map(|(key, value)| Some((key, value.as_ref()?)));
        let mut settings = self.set.iter().map(|(key, value)| (key.as_str(), value)).chain(named);
        settings.try_fold(options, |options, (key, value)| options.with_setting(key, value).map_err(bad_input))
    }
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Vulkan")]
pub struct DeviceArgs {
    /// A part of the device's name, or its number in `farfield devices`
    #[arg(long, value_name = "NAME", env = "FARFIELD_DEVICE")]
    device: Option<String>,
    /// Run Vulkan validation with synchronisation checks; any message fails the run
    #[arg(long)]
    validate: bool,
}

impl DeviceArgs {
    /// How to set Vulkan up.
    pub fn options(&self) -> Options {
        let pipeline_folder = cache_folder().map(|folder| folder.join("pipelines"));
        Options { device: self.device.clone(), validate: self.validate, pipeline_folder, ..Default::default() }
    }
}

#[derive(Debug, Clone, Args)]
#[command(next_help_heading = "Shaders (in a build with the shader-compiler feature)")]
pub struct ShaderArgs {
    /// Compile the shaders from this copy of Farfield's shaders folder; the window reloads them as they are saved
    #[arg(long = "shaders", value_name = "DIR")]
    pub folder: Option<PathBuf>,
    /// A GLSL file that defines farfield_custom_surface; the window reloads it as it is saved
    #[arg(long, value_name = "FILE")]
    pub surface: Option<PathBuf>,
    /// Compile the shaders unoptimised and with their source, for RenderDoc's debugger
    #[arg(long = "shader-debug-info")]
    pub debug_info: bool,
}

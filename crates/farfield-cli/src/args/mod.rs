//! The command line. The comments on fields are the text of `--help`.

mod groups;
pub mod values;

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, value_parser};
use farfield::pyramid::TileFormat;

pub use self::groups::{ImportArgs, ShaderArgs, ViewerArgs, cache_folder, usual_options};

/// Bounds the memory of per-frame figures: over four hours of path.
const MOST_FRAMES: i64 = 1_000_000;

/// Fly over, render and measure adaptively virtual-textured terrain. With no command, `fly` is meant.
#[derive(Debug, Parser)]
#[command(
    name = "farfield",
    version,
    args_conflicts_with_subcommands = true,
    args_override_self = true,
    max_term_width = 120
)]
pub struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    fly: FlyArgs,
}

impl Cli {
    /// The command to run.
    pub fn into_command(self) -> Command {
        self.command.unwrap_or(Command::Fly(self.fly))
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Open the window and start the tour; any movement key takes over
    Fly(FlyArgs),
    /// Save a picture, or the frames of a path, with no window
    Render(RenderArgs),
    /// Measure frames along a path, with no window
    Bench(BenchArgs),
    /// Save a RenderDoc capture of a frame in which pages are rendered
    Capture(CaptureArgs),
    /// Say how a heightmap, scene or pyramid is understood; needs no GPU
    Info(InfoArgs),
    /// Say what the ground is at some places: height, normal, materials and water; needs no GPU
    Probe(ProbeArgs),
    /// Cut an image, or a grid of them, into a Deep Zoom pyramid; needs no GPU
    Tile(TileArgs),
    /// List the Vulkan devices and what each one lacks
    Devices,
}

#[derive(Debug, Args)]
pub struct FlyArgs {
    /// Exit after so many frames
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    pub frames: Option<u64>,
    /// Start with the overlay hidden
    #[arg(long)]
    pub no_overlay: bool,
    /// Do not wait for the display's refresh
    #[arg(long)]
    pub no_vsync: bool,
    /// Load RenderDoc, so that F12 saves a capture
    #[arg(long)]
    pub renderdoc: bool,
    #[command(flatten)]
    pub viewer: ViewerArgs,
}

#[derive(Debug, Args)]
pub struct RenderArgs {
    /// The picture to write; with --frames, a folder for frame-00000.png and so on
    #[arg(long, short, value_name = "F.png")]
    pub out: PathBuf,
    /// Save so many frames of the path
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..=MOST_FRAMES))]
    pub frames: Option<u32>,
    /// The time between frames [default: 1/60]
    #[arg(long, value_name = "SECONDS", requires = "frames", value_parser = values::within(0.0..=1e6))]
    pub step: Option<f64>,
    /// Show each frame as a player would see it, instead of waiting for its pages
    #[arg(long, requires = "frames")]
    pub live: bool,
    /// Save the picture even if streamed tiles fail, with coarser ones in their place
    #[arg(long)]
    pub allow_missing: bool,
    /// Write the run's figures as JSON
    #[arg(long, value_name = "F.json")]
    pub stats: Option<PathBuf>,
    #[command(flatten)]
    pub viewer: ViewerArgs,
}

#[derive(Debug, Args)]
pub struct BenchArgs {
    /// The number of frames to measure, 1/60 s apart
    #[arg(long, value_name = "N", default_value_t = 300, value_parser = value_parser!(u32).range(1..=MOST_FRAMES))]
    pub frames: u32,
    /// Also update and draw so many depth-only cascades of the sun's shadows, as a game would
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = value_parser!(u32).range(0..=8))]
    pub shadow_views: u32,
    /// Write the figures as JSON
    #[arg(long, value_name = "F.json")]
    pub json: Option<PathBuf>,
    /// Write a chart of frame time, pages and sharpness along the path
    #[arg(long, value_name = "F.svg")]
    pub chart: Option<PathBuf>,
    #[command(flatten)]
    pub viewer: ViewerArgs,
}

#[derive(Debug, Args)]
pub struct CaptureArgs {
    /// The capture to write
    #[arg(long, short, value_name = "F.rdc")]
    pub out: PathBuf,
    #[command(flatten)]
    pub viewer: ViewerArgs,
}

#[derive(Debug, Args)]
pub struct TileArgs {
    /// A PNG, TIFF or JPEG file. Several are joined: by names such as A1, B1, A2, or as --columns says
    #[arg(value_name = "IMAGE", required = true)]
    pub images: Vec<PathBuf>,
    /// The descriptor to write; the tiles go into OUT_files beside it
    #[arg(value_name = "OUT.dzi")]
    pub out: PathBuf,
    /// How tiles are stored
    #[arg(long, default_value = "jpg", value_parser = values::named(&[("jpg", TileFormat::Jpeg), ("png", TileFormat::Png)]))]
    pub format: TileFormat,
    /// JPEG quality, 1 to 100 [default: 85]
    #[arg(long, value_name = "N", value_parser = value_parser!(u8).range(1..=100))]
    pub quality: Option<u8>,
    /// The images are listed row by row from the top left, so many to a row
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(1..))]
    pub columns: Option<u32>,
    /// Pixels a side of a tile [default: 256]
    #[arg(long, value_name = "N", value_parser = value_parser!(u32).range(16..=8192))]
    pub tile_size: Option<u32>,
    /// Pixels that a tile repeats of each neighbour [default: 4]
    #[arg(long, value_name = "N")]
    pub overlap: Option<u32>,
    /// The bands of red, green and blue in a single image, counted from 1 [default: the file's, or 1,2,3]
    #[arg(long, value_name = "R,G,B", value_parser = values::bands)]
    pub bands: Option<[usize; 3]>,
    /// Its numbers of black and white [default: guessed, for more than 8 bits]
    #[arg(long, value_name = "LO,HI", allow_hyphen_values = true, value_parser = values::black_and_white)]
    pub range: Option<[f64; 2]>,
}

#[derive(Debug, Args)]
pub struct ProbeArgs {
    /// A scene file or a heightmap [default: the built-in world]
    pub scene: Option<PathBuf>,
    /// A place in metres: X is east and Z south; may be repeated
    #[arg(long, value_name = "X,Z", required = true, allow_hyphen_values = true, value_parser = values::place)]
    pub at: Vec<[f64; 2]>,
    /// Print JSON instead of words
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub import: ImportArgs,
}

#[derive(Debug, Args)]
pub struct InfoArgs {
    /// A heightmap, a folder of tiles, a scene file or a pyramid
    pub file: PathBuf,
    /// Print JSON instead of words
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub import: ImportArgs,
}

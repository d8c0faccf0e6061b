//! `farfield info`.

use anyhow::Result;
use farfield::world::Info;
use farfield_host::bad_input;
use serde::Serialize;

use super::info_streamed::{self, Streamed, lines};
use crate::args::InfoArgs;
use crate::megatextures::is_pyramid;
use crate::output::{print, warn};
use crate::progress::Progress;

/// The field names are the keys of the JSON, which scripts depend on.
#[derive(Serialize)]
struct TerrainReport<'a> {
    kind: &'a str,
    format: &'a str,
    width: u32,
    height: u32,
    world_size: [f64; 2],
    height_min: f32,
    height_max: f32,
    voids: u64,
    materials: usize,
    decals: usize,
    roads: usize,
    scenery: bool,
    channels: &'a [String],
    assumed: &'a [String],
    warnings: &'a [String],
    #[serde(flatten)]
    streamed: Streamed,
}

pub(super) fn run(args: &InfoArgs) -> Result<()> {
    if is_pyramid(&args.file) {
        return info_streamed::pyramid(args);
    }
    let progress = Progress::default();
    let info = Info::of(&args.file, &args.import.open_options(&progress)?);
    progress.finish();
    let info = info.map_err(bad_input)?;
    warn(info.warnings());
    let streamed = Streamed::of(&info)?;
    if !info.has_terrain() {
        return streamed.print_alone(args, info.warnings());
    }
    let terrain = TerrainReport {
        kind: if info.is_scene() { "scene" } else { "heightmap" },
        format: info.format(),
        width: info.width(),
        height: info.height(),
        world_size: info.world_size(),
        height_min: info.height_min(),
        height_max: info.height_max(),
        voids: info.voids(),
        materials: info.materials(),
        decals: info.decals(),
        roads: info.roads(),
        scenery: info.has_scenery(),
        channels: info.channels(),
        assumed: info.assumed(),
        warnings: info.warnings(),
        streamed,
    };
    if args.json {
        print(&serde_json::to_string_pretty(&terrain)?)
    } else {
        print(&format!("{}: a {}\n{}", args.file.display(), terrain.kind, terrain.in_words()))
    }
}

impl TerrainReport<'_> {
    fn in_words(&self) -> String {
        let Self { format, width, height, world_size: [x, z], height_min, height_max, voids, decals, roads, .. } =
            *self;
        let (cell_x, cell_z) = (x / f64::from(width.max(2) - 1), z / f64::from(height.max(2) - 1));
        let materials = if self.materials == 0 { "the built-in set".into() } else { self.materials.to_string() };
        let scenery = if self.scenery { ", and the built-in scenery" } else { "" };
        let mut rows = vec![
            ("Format", format.to_owned()),
            ("Samples", format!("{width} x {height}")),
            ("World", format!("{x:.1} x {z:.1} m, in cells of {cell_x:.3} x {cell_z:.3} m")),
            ("Heights", format!("{height_min:.2} to {height_max:.2} m")),
            ("Voids filled", voids.to_string()),
            ("Materials", materials),
            ("On the ground", format!("{decals} decals, {roads} roads{scenery}")),
        ];
        rows.extend(self.streamed.rows());
        rows.extend(self.channels.iter().map(|channels| ("Packed", channels.clone())));
        rows.extend(self.assumed.iter().map(|guess| ("Assumed", guess.clone())));
        let mut text = lines(&rows);
        if !self.assumed.is_empty() {
            text += "Override a guess with --set KEY=VALUE, or in a scene file's [terrain] table.";
        }
        text
    }
}

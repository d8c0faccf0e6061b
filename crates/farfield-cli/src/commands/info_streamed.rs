//! What `farfield info` says of pyramids, and of what a scene streams.

use anyhow::Result;
use farfield::pyramid::{DeepZoom, PageSource};
use farfield::world::{Globe, Imagery, Info, Panel};
use serde::Serialize;

use crate::args::InfoArgs;
use crate::megatextures::{self, is_equirectangular, pyramid_error};
use crate::output::print;

/// The field names are the keys of the JSON, which scripts depend on.
#[derive(Serialize)]
struct Pyramid {
    kind: &'static str,
    format: &'static str,
    width: u32,
    height: u32,
    levels: u32,
    tile_size: u32,
    overlap: u32,
    shown_as: &'static str,
}

pub(super) fn pyramid(args: &InfoArgs) -> Result<()> {
    let source = DeepZoom::open(&args.file).map_err(pyramid_error)?;
    let (layout, format) = (source.layout(), source.format().extension());
    let ([width, height], levels) = (layout.size(), layout.levels());
    let (tile_size, overlap) = (layout.tile_size(), layout.overlap());
    let shown_as = if is_equirectangular(layout.size()) { "globe" } else { "panel" };
    if args.json {
        let pyramid = Pyramid { kind: "pyramid", format, width, height, levels, tile_size, overlap, shown_as };
        return print(&serde_json::to_string_pretty(&pyramid)?);
    }
    let rows = [
        ("Pixels", format!("{width} x {height}")),
        ("Levels", levels.to_string()),
        ("Tiles", format!("{format}, {tile_size} pixels a side with an overlap of {overlap}")),
        ("Shown as", format!("a {shown_as}")),
    ];
    print(&format!("{}: a Deep Zoom pyramid\n{}", args.file.display(), lines(&rows)))
}

/// More keys of a scene's JSON.
#[derive(Serialize)]
pub(super) struct Streamed {
    terrain: bool,
    imagery: Option<String>,
    /// Of a picture as it is draped.
    #[serde(skip_serializing_if = "Option::is_none")]
    imagery_size: Option<[u32; 2]>,
    globes: usize,
    panels: usize,
}

impl Streamed {
    /// Checks that the scene's pyramids open.
    pub(super) fn of(info: &Info) -> Result<Self> {
        let on_props = info.globes().iter().map(Globe::imagery).chain(info.panels().iter().map(Panel::imagery));
        megatextures::check(info.imagery().into_iter().chain(on_props))?;
        let imagery = info.imagery().and_then(|imagery| match imagery {
            Imagery::File(path) => Some(path.display().to_string()),
            Imagery::Url(url) => Some(url.clone()),
            Imagery::Picture(drape) => Some(drape.path().display().to_string()),
            _ => None,
        });
        let imagery_size = if let Some(Imagery::Picture(drape)) = info.imagery() { Some(drape.size()) } else { None };
        Ok(Self {
            terrain: info.has_terrain(),
            imagery,
            imagery_size,
            globes: info.globes().len(),
            panels: info.panels().len(),
        })
    }

    pub(super) fn rows(&self) -> Vec<(&'static str, String)> {
        let count = |name, count: usize| (count > 0).then(|| (name, count.to_string()));
        let size =
            self.imagery_size.map_or(String::new(), |[width, height]| format!(", draped in {width} x {height} pixels"));
        let imagery = self.imagery.clone().map(|place| ("Imagery", place + &size));
        [imagery, count("Globes", self.globes), count("Panels", self.panels)].into_iter().flatten().collect()
    }

    /// Prints all there is to say of a scene without terrain.
    pub(super) fn print_alone(&self, args: &InfoArgs, warnings: &[String]) -> Result<()> {
        if !args.json {
            return print(&format!("{}: a scene with no terrain\n{}", args.file.display(), lines(&self.rows())));
        }
        let mut json = serde_json::to_value(self)?;
        (json["kind"], json["warnings"]) = ("scene".into(), warnings.into());
        print(&serde_json::to_string_pretty(&json)?)
    }
}

pub(super) fn lines(rows: &[(&str, String)]) -> String {
    rows.iter().map(|(name, value)| format!("  {name:<15}{value}\n")).collect()
}

//! A scene's streamed images, opened: its globes, its panels and the imagery of its terrain.

use std::collections::{HashMap, HashSet};
use std::panic::resume_unwind;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result};
use farfield::pyramid::{DeepZoom, ErrorKind, PageSource, Planet, PlanetKind, PyramidError};
use farfield::world::{Globe, Imagery, Panel};
use farfield::{Edges, Prop, Renderer};
use farfield_host::bad_input;
use glam::{DVec2, DVec3};

use crate::drapes::{self, Report};
use crate::output::say;
use crate::paths::{Body, Shape};

/// The radius or width of a bare pyramid, in metres.
const BARE_SIZE: f64 = 100.0;
/// Opening a pyramid waits for its server, so several are opened at once.
const OPENED_AT_ONCE: usize = 16;
/// A dead server can fail thousands of tiles.
const REPORTS_AT_ONCE: usize = 8;

/// Whether a SCENE or FILE argument names a pyramid.
pub fn is_pyramid(path: &Path) -> bool {
    let extension = path.extension().unwrap_or_default();
    path.to_string_lossy().contains("://") || ["dzi", "xml"].iter().any(|known| extension.eq_ignore_ascii_case(known))
}

/// Whether an image is twice as wide as it is high, to the pixel.
pub fn is_equirectangular([width, height]: [u32; 2]) -> bool {
    width.abs_diff(2 * height) <= 1 && height > 1
}

/// Gives the error its exit status.
pub fn pyramid_error(error: PyramidError) -> anyhow::Error {
    if error.kind() == ErrorKind::Input { bad_input(error) } else { error.into() }
}

/// Prints what went wrong with tiles since the last call.
pub fn print_reports(renderer: &mut Renderer) {
    reports(renderer).into_iter().for_each(say);
}

/// The same, as lines.
pub fn reports(renderer: &mut Renderer) -> Vec<String> {
    let reports = renderer.take_stream_reports();
    let lines = reports.iter().take(REPORTS_AT_ONCE).map(|report| format!("warning: {report}"));
    let more = reports.len().checked_sub(REPORTS_AT_ONCE).filter(|&more| more > 0);
    lines.chain(more.map(|more| format!("warning: {more} more tiles failed"))).collect()
}

/// What shows the same image in the same way shares a megatexture.
pub struct Megatextures {
    sources: Vec<Source>,
    shown: Vec<Shown>,
    terrain: Option<usize>,
}

/// A globe or a panel.
struct Shown {
    /// Its index in `sources`.
    source: usize,
    body: Body,
    atmosphere: bool,
}

struct Source {
    pages: Arc<dyn PageSource>,
    edges: Edges,
}

impl Megatextures {
    /// A pyramid by itself: a globe if it is 2:1, and otherwise a panel.
    pub fn bare(location: &Path) -> Result<Self> {
        let source: Arc<dyn PageSource> = Arc::new(DeepZoom::open(location).map_err(pyramid_error)?);
        let (shape, edges) = if is_equirectangular(source.layout().size()) {
            (Shape::Globe { radius: BARE_SIZE }, Edges::WrapHorizontally)
        } else {
            (panel_shape(&*source, BARE_SIZE), Edges::Clamp)
        };
        let body = Body::new(DVec3::ZERO, shape, source.layout().size()[0]);
        let shown = vec![Shown { source: 0, body, atmosphere: false }];
        Ok(Self { sources: vec![Source { pages: source, edges }], shown, terrain: None })
    }

    /// Opens all that a scene names.
    pub fn open(terrain: Option<&Imagery>, globes: &[Globe], panels: &[Panel], report: Report<'_>) -> Result<Self> {
        let (mut distinct, mut indices) = (Vec::new(), HashMap::new());
        let mut index_of = |imagery: &Imagery, edges| {
            *indices.entry((imagery.clone(), edges)).or_insert_with_key(|key| {
                distinct.push(key.clone());
                distinct.len() - 1
            })
        };
        let terrain = terrain.map(|imagery| index_of(imagery, Edges::Clamp));
        let globes: Vec<_> = globes.iter().map(|it| (index_of(it.imagery(), Edges::WrapHorizontally), it)).collect();
        let panels: Vec<_> = panels.iter().map(|it| (index_of(it.imagery(), Edges::Clamp), it)).collect();

        let opened = open_all(distinct.iter().map(|(imagery, _)| imagery), report)?;
        let sources: Vec<_> =
            opened.into_iter().zip(distinct).map(|(pages, (_, edges))| Source { pages, edges }).collect();

        let mut shown = Vec::new();
        for (index, globe) in globes {
            let source = &sources[index].pages;
            let body =
                Body::new(globe.center().into(), Shape::Globe { radius: globe.radius() }, source.layout().size()[0]);
            let is_generated = matches!(globe.imagery(), Imagery::Planet { .. });
            let body = if is_generated { body.with_map(source.clone()) } else { body };
            shown.push(Shown { source: index, body, atmosphere: globe.has_atmosphere() });
        }
        for (index, panel) in panels {
            let source = &*sources[index].pages;
            let shape = panel_shape(source, panel.width());
            let body = Body::new(panel.center().into(), shape, source.layout().size()[0]);
            shown.push(Shown { source: index, body, atmosphere: false });
        }
        Ok(Self { sources, shown, terrain })
    }

    /// The globes and panels.
    pub fn bodies(&self) -> Vec<Body> {
        self.shown.iter().map(|shown| shown.body.clone()).collect()
    }

    /// Has `renderer` stream and draw them.
    pub fn install(&self, renderer: &mut Renderer) -> Result<()> {
        let added = self.sources.iter().map(|source| renderer.add_megatexture(source.pages.clone(), source.edges));
        let ids = added.collect::<Result<Vec<_>, _>>()?;
        let prop = |Shown { source, body, atmosphere }: &Shown| match body.shape {
            Shape::Globe { radius } => {
                Prop::globe(ids[*source], body.centre.to_array(), radius).with_atmosphere(*atmosphere)
            }
            Shape::Panel { size } => Prop::panel(ids[*source], body.centre.to_array(), size.x),
        };
        renderer.set_props(self.shown.iter().map(prop).collect())?;
        Ok(renderer.set_imagery(self.terrain.map(|index| ids[index]))?)
    }
}

/// Checks that the pyramids among these open. Pictures have been checked by their scene.
pub fn check<'a>(images: impl Iterator<Item = &'a Imagery>) -> Result<()> {
    let mut seen = HashSet::new();
    open_all(images.filter(|&imagery| !matches!(imagery, Imagery::Picture(_)) && seen.insert(imagery)), &|_, _| {})
        .map(drop)
}

fn open_all<'a>(images: impl Iterator<Item = &'a Imagery>, report: Report<'_>) -> Result<Vec<Arc<dyn PageSource>>> {
    let mut sources = Vec::new();
    for batch in images.collect::<Vec<_>>().chunks(OPENED_AT_ONCE) {
        std::thread::scope(|scope| -> Result<()> {
            // A picture takes all cores by itself.
            let start = |&imagery| {
                (!matches!(imagery, &Imagery::Picture(_))).then(|| scope.spawn(move || open(imagery, report)))
            };
            for (thread, imagery) in batch.iter().map(start).collect::<Vec<_>>().into_iter().zip(batch) {
                sources.push(match thread {
                    Some(thread) => thread.join().unwrap_or_else(|panic| resume_unwind(panic))?,
                    None => open(imagery, report)?,
                });
            }
            Ok(())
        })?;
    }
    Ok(sources)
}

/// The tiles of one image. A large picture is cut first, unless the cache has it.
pub fn open(imagery: &Imagery, report: Report<'_>) -> Result<Arc<dyn PageSource>> {
    Ok(match imagery {
        Imagery::File(path) => Arc::new(DeepZoom::open(path).map_err(pyramid_error)?),
        Imagery::Url(url) => Arc::new(DeepZoom::open(url).map_err(pyramid_error)?),
        Imagery::Picture(drape) => drapes::open(drape, report)?,
        Imagery::Planet { kind, seed, resolution, .. } => {
            let kind = PlanetKind::from_name(kind).with_context(|| format!("there is no planet of the kind {kind}"))?;
            Arc::new(Planet::new(kind, *seed).with_width(*resolution))
        }
        other => anyhow::bail!("this program cannot show {other:?}; update it"),
    })
}

fn panel_shape(source: &dyn PageSource, width: f64) -> Shape {
    let pixels = DVec2::from_array(source.layout().size().map(f64::from));
    Shape::Panel { size: pixels * (width / pixels.x) }
}

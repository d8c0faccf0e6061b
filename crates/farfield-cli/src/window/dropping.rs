//! Files that are dropped on the window. They are read on a thread of their own, while the old terrain stays in view.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::JoinHandle;

use anyhow::{Context, Result, anyhow, ensure};
use farfield::pyramid::PageSource;
use farfield::world::internal::{is_picture, is_side_file};
use farfield::world::{Imagery, OpenOptions, Scene};

use crate::args::usual_options;
use crate::megatextures::{self, Megatextures, is_pyramid};

/// What a drop asks for.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Dropped {
    /// A scene, a pyramid or a heightmap, or several tiles.
    pub(super) ground: Vec<PathBuf>,
    pub(super) picture: Option<PathBuf>,
}

impl Dropped {
    /// A pyramid is draped if there is a terrain for it.
    pub(super) fn sort(mut paths: Vec<PathBuf>, has_terrain: bool) -> Result<Self> {
        if !paths.iter().all(is_side_file) {
            paths.retain(|path| !is_side_file(path));
        }
        paths.sort();
        let has_terrain = has_terrain || paths.len() > 1;
        let (mut pictures, ground): (Vec<_>, Vec<_>) =
            paths.into_iter().partition(|path| if is_pyramid(path) { has_terrain } else { is_picture(path) });
        ensure!(pictures.len() < 2, "{} of these files are pictures; drop one", pictures.len());
        ensure!(has_terrain || pictures.is_empty(), "there is no terrain to drape it on; drop a heightmap first");
        Ok(Self { ground, picture: pictures.pop() })
    }
}

pub(super) enum Opened {
    Scene { path: PathBuf, scene: Option<Box<Scene>>, megatextures: Megatextures },
    Picture { path: PathBuf, pages: Arc<dyn PageSource> },
}

/// The reading of one drop.
pub(super) struct Opening {
    thread: JoinHandle<Result<Opened>>,
    progress: Arc<Mutex<String>>,
}

impl Opening {
    pub(super) fn of_ground(Dropped { ground, picture }: Dropped) -> Result<Self> {
        Self::start(move |report| {
            let path = ground[0].clone();
            if is_pyramid(&path) {
                return Ok(Opened::Scene { megatextures: Megatextures::bare(&path)?, path, scene: None });
            }
            let listener = report.clone();
            let options = usual_options().with_progress(move |stage: &str, share| listener(stage, share));
            let options = picture.into_iter().try_fold(options, OpenOptions::with_imagery)?;
            let scene = Scene::open_tiles(&ground, &options)?;
            let megatextures = Megatextures::open(scene.imagery(), scene.globes(), scene.panels(), &*report)?;
            Ok(Opened::Scene { path, scene: Some(Box::new(scene)), megatextures })
        })
    }

    pub(super) fn of_picture(path: &Path, imagery: Imagery) -> Result<Self> {
        let path = path.to_owned();
        Self::start(move |report| Ok(Opened::Picture { path, pages: megatextures::open(&imagery, &*report)? }))
    }

    fn start(
        work: impl FnOnce(Arc<dyn Fn(&str, f32) + Send + Sync>) -> Result<Opened> + Send + 'static,
    ) -> Result<Self> {
        let progress = Arc::new(Mutex::new("Opening".to_owned()));
        let shared = progress.clone();
        let report = move |stage: &str, share: f32| {
            *shared.lock().unwrap_or_else(PoisonError::into_inner) = format!("{stage}: {:.0}%", share * 100.0);
        };
        let thread = std::thread::Builder::new().name("farfield-drop".to_owned()).spawn(move || work(Arc::new(report)));
        Ok(Self { thread: thread.context("cannot start to read the dropped file")?, progress })
    }

    pub(super) fn progress(&self) -> String {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(super) fn is_done(&self) -> bool {
        self.thread.is_finished()
    }

    pub(super) fn finish(self) -> Result<Opened> {
        self.thread.join().unwrap_or_else(|_| Err(anyhow!("reading the dropped file failed")))
    }
}

//! Shaders that are compiled when the program starts, and again when their files change.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use farfield::Shaders;

use crate::args::ShaderArgs;
use crate::error::bad_input;

/// Looking at a few dozen files is cheap, and unlike notifications it works on every file system and with every editor.
const POLL: Duration = Duration::from_millis(100);
/// How deep below `--shaders` sources are looked for. It also ends a loop of links.
const DEPTH: u32 = 2;

/// When each source was last written, and its length.
type Stamps = BTreeMap<PathBuf, (Option<SystemTime>, u64)>;

/// A compiled set, and what it was made from.
pub struct CustomShaders {
    /// The set.
    pub shaders: Shaders,
    args: ShaderArgs,
    stamps: Stamps,
}

impl CustomShaders {
    /// `None` if the built-in shaders will do.
    pub fn compile(args: &ShaderArgs) -> Result<Option<Self>> {
        if args.folder.is_none() && args.surface.is_none() && !args.debug_info {
            return Ok(None);
        }
        Ok(Some(Self { stamps: stamps(args), shaders: compile(args)?, args: args.clone() }))
    }

    /// Compiles them again in the background whenever a source is saved.
    pub fn watch(self) -> Watcher {
        let Self { args, stamps: mut compiled, .. } = self;
        let ((stop, stopped), (send, results)) = (mpsc::channel(), mpsc::channel());
        let thread = thread::spawn(move || {
            let mut seen = compiled.clone();
            while stopped.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                // Only once two looks agree, so that a file is not read while it is half written.
                if std::mem::replace(&mut seen, stamps(&args)) == seen && seen != compiled {
                    compiled.clone_from(&seen);
                    let _ = send.send(compile(&args));
                }
            }
        });
        Watcher { results, stop, thread: Some(thread) }
    }
}

/// The thread that follows the sources.
pub struct Watcher {
    results: Receiver<Result<Shaders>>,
    stop: Sender<()>,
    thread: Option<JoinHandle<()>>,
}

impl Watcher {
    /// The outcome of the oldest compilation that has not been taken.
    pub fn take(&self) -> Option<Result<Shaders>> {
        self.results.try_recv().ok()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        // The process must not destroy shaderc's globals under a compilation.
        let _ = self.stop.send(());
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

fn stamps(args: &ShaderArgs) -> Stamps {
    let mut files: Vec<PathBuf> = args.surface.iter().cloned().collect();
    args.folder.iter().for_each(|folder| find_sources(folder, DEPTH, &mut files));
    // What the surface function may include.
    if let Some(folder) = args.surface.as_deref().and_then(Path::parent) {
        find_sources(&Path::new(".").join(folder), 0, &mut files);
    }
    let stamp = |file: PathBuf| fs::metadata(&file).ok().map(|found| (file, (found.modified().ok(), found.len())));
    files.into_iter().filter_map(stamp).collect()
}

fn find_sources(folder: &Path, depth: u32, files: &mut Vec<PathBuf>) {
    for path in fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()) {
        if path.extension().is_some_and(|kind| ["glsl", "vert", "frag", "comp"].iter().any(|source| kind == *source)) {
            files.push(path);
        } else if depth > 0 && path.is_dir() {
            find_sources(&path, depth - 1, files);
        }
    }
}

#[cfg(feature = "shader-compiler")]
fn compile(args: &ShaderArgs) -> Result<Shaders> {
    use farfield::ShaderCompiler;
    let mut compiler = ShaderCompiler::new().with_debug_info(args.debug_info);
    compiler = args.folder.iter().fold(compiler, ShaderCompiler::with_folder);
    compiler = args.surface.iter().fold(compiler, ShaderCompiler::with_surface_file);
    compiler.compile().map_err(bad_input)
}

#[cfg(not(feature = "shader-compiler"))]
fn compile(_: &ShaderArgs) -> Result<Shaders> {
    Err(bad_input(
        "--shaders, --surface and --shader-debug-info need a shader compiler, and this build has none. Build \
         farfield-cli with `--features shader-compiler` if the Vulkan SDK is installed, or else with \
         `--features shader-compiler-from-source`, which needs CMake, Python and about ten minutes",
    ))
}

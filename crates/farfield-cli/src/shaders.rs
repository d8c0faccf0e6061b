//! Shaders that are compiled when the program starts, and again when their files change.

use std::collections::BTreeMap;
use std::fs;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, SystemTime};

use anyhow::Result;
use farfield::Shaders;
use farfield_host::bad_input;
use walkdir::{DirEntry, WalkDir};

use crate::args::ShaderArgs;
use crate::output::folder_of;

/// Looking at a few dozen files is cheap, and unlike notifications it works on every file system and with every editor.
const POLL: Duration = Duration::from_millis(100);
/// How deep below `--shaders` sources are looked for.
const DEPTH: usize = 3;
const EXTENSIONS: [&str; 4] = ["glsl", "vert", "frag", "comp"];

/// When each source was last written, and its length.
type Versions = BTreeMap<PathBuf, (Option<SystemTime>, u64)>;

/// A compiled set, and what it was made from.
pub struct CustomShaders {
    /// The set.
    pub shaders: Shaders,
    args: ShaderArgs,
    versions: Versions,
}

impl CustomShaders {
    /// `None` if the built-in shaders will do.
    pub fn compile(args: &ShaderArgs) -> Result<Option<Self>> {
        if args.folder.is_none() && args.surface.is_none() && !args.debug_info {
            return Ok(None);
        }
        Ok(Some(Self { versions: versions(args), shaders: compile(args)?, args: args.clone() }))
    }

    /// Compiles them again in the background whenever a source is saved.
    pub fn watch(self) -> Watcher {
        let Self { args, versions: mut compiled, .. } = self;
        let ((stop, stopped), (send, results)) = (mpsc::channel(), mpsc::channel());
        let thread = thread::spawn(move || {
            let mut seen = compiled.clone();
            while stopped.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                // Only once two looks agree, so that a file is not read while it is half written.
                if std::mem::replace(&mut seen, versions(&args)) == seen && seen != compiled {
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

fn versions(args: &ShaderArgs) -> Versions {
    // What the surface function may include lies beside it.
    let beside = args.surface.iter().map(|file| WalkDir::new(folder_of(file)).max_depth(1));
    let folders = args.folder.iter().map(|folder| WalkDir::new(folder).max_depth(DEPTH)).chain(beside);
    let found = folders.flat_map(|walk| walk.follow_links(true)).flatten().map(DirEntry::into_path);
    let sources = found.filter(|path| path.extension().is_some_and(|kind| EXTENSIONS.iter().any(|it| kind == *it)));
    let version = |file: PathBuf| fs::metadata(&file).ok().map(|found| (file, (found.modified().ok(), found.len())));
    sources.chain(args.surface.clone()).filter_map(version).collect()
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

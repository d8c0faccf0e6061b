//! Compiles the shaders at run time.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::glsl_to_spirv;
use crate::error::Error;
use crate::gpu::Shaders;

/// Every source under `shaders/`, by its path there.
const EMBEDDED: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/sources.rs"));
/// The file that a host's surface function replaces.
const SURFACE: &str = "surface/custom.glsl";
const MAX_SOURCE_BYTES: u64 = 16 << 20;

/// The built-in set is edition 0.
static NEXT_EDITION: AtomicU64 = AtomicU64::new(1);

/// Compiles Farfield's GLSL into [`Shaders`], for [`Renderer::set_shaders`](crate::Renderer::set_shaders).
///
/// ```no_run
/// let snow = "void farfield_custom_surface(inout FarfieldSurface surface, vec3 position, float texel) {
///     surface.albedo = mix(surface.albedo, vec3(0.8), smoothstep(0.8, 0.9, surface.normal.y));
/// }";
/// let shaders = farfield::ShaderCompiler::new().with_surface("snow.glsl", snow).compile()?;
/// # Ok::<(), farfield::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct ShaderCompiler {
    folder: Option<PathBuf>,
    surface: Option<Source>,
    debug_info: bool,
}

#[derive(Debug, Clone)]
enum Source {
    File(PathBuf),
    Text { name: String, glsl: String },
}

impl ShaderCompiler {
    /// A compiler of the GLSL that is embedded in the library, which gives the built-in set again.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes each source from `folder`, laid out like Farfield's `shaders/`, if it is there.
    ///
    /// This is for working on Farfield's own shaders, which may change in any release. Their bindings, blocks and
    /// constants must stay as this release has them: nothing checks that, and recording with any others is unsound.
    pub fn with_folder(self, folder: impl Into<PathBuf>) -> Self {
        Self { folder: Some(folder.into()), ..self }
    }

    /// Gives the last word on the terrain's surface to `glsl`, which errors will call `name`. It declares no resources,
    /// and defines `void farfield_custom_surface(inout FarfieldSurface surface, vec3 position, float texel)`.
    pub fn with_surface(self, name: impl Into<String>, glsl: impl Into<String>) -> Self {
        Self { surface: Some(Source::Text { name: name.into(), glsl: glsl.into() }), ..self }
    }

    /// Like [`with_surface`](Self::with_surface), from a file that each compilation reads anew. It can include files
    /// from its own folder.
    pub fn with_surface_file(self, path: impl Into<PathBuf>) -> Self {
        Self { surface: Some(Source::File(path.into())), ..self }
    }

    /// Whether the SPIR-V is left unoptimised and carries its source, so that RenderDoc can step through it.
    pub fn with_debug_info(self, debug_info: bool) -> Self {
        Self { debug_info, ..self }
    }

    /// Compiles the whole set, on all cores. It needs no device, and takes too long for a thread that draws frames.
    ///
    /// # Errors
    /// [`Error::Shader`], with file and line. Warnings count as errors.
    pub fn compile(&self) -> Result<Shaders, Error> {
        let _span = tracing::info_span!("compile shaders").entered();
        self.check().map_err(|message| Error::Shader { message })?;
        let read = |path: &str| self.source(path).ok_or_else(|| format!("there is no {path}"))?.read();
        // Collected in order first, so that the same fault always gives the same report.
        let stages = EMBEDDED.par_iter().filter(|(path, _)| !path.ends_with(".glsl"));
        let results: Vec<_> = stages
            .map(|&(path, _)| glsl_to_spirv::compile(path, &read, self.debug_info).map(|words| (path, words)))
            .collect();
        let compiled = results.into_iter().collect::<Result<_, _>>();
        let compiled = compiled.map_err(|report| Error::Shader { message: self.with_real_names(&report) })?;
        Ok(Shaders { compiled, edition: NEXT_EDITION.fetch_add(1, Ordering::Relaxed) })
    }

    fn check(&self) -> Result<(), String> {
        if let Some(folder) = &self.folder
            && !EMBEDDED.iter().any(|(path, _)| folder.join(path).is_file())
        {
            return Err(format!(
                "{} holds none of Farfield's shaders; give a copy of its `shaders` folder, which has {SURFACE} in it",
                folder.display()
            ));
        }
        match &self.surface {
            Some(surface) if !surface.read()?.contains("farfield_custom_surface") => Err(format!(
                "{}:1: error: it must define \
                 `void farfield_custom_surface(inout FarfieldSurface surface, vec3 position, float texel)`",
                surface.name()
            )),
            _ => Ok(()),
        }
    }

    fn source(&self, path: &str) -> Option<Source> {
        let file_in = |folder: &Path| Some(folder.join(path)).filter(|file| file.is_file()).map(Source::File);
        let embedded = || {
            let (name, glsl) = EMBEDDED.iter().find(|(name, _)| *name == path)?;
            Some(Source::Text { name: (*name).to_owned(), glsl: (*glsl).to_owned() })
        };
        let beside_surface = || match &self.surface {
            Some(Source::File(surface)) => file_in(surface.parent()?),
            _ => None,
        };
        let surface = self.surface.as_ref().filter(|_| path == SURFACE).cloned();
        surface.or_else(|| file_in(self.folder.as_ref()?)).or_else(embedded).or_else(beside_surface)
    }

    /// Puts in the report the names of the files that the user can open, in place of those that `#include` gave.
    fn with_real_names(&self, report: &str) -> String {
        let renamed = |line: &str| {
            let (path, rest) = line.split_once(':')?;
            Some(format!("{}:{rest}", self.source(path)?.name()))
        };
        report.lines().map(|line| renamed(line).unwrap_or_else(|| line.to_owned())).collect::<Vec<_>>().join("\n")
    }
}

impl Source {
    fn name(&self) -> String {
        match self {
            Self::File(path) => path.display().to_string(),
            Self::Text { name, .. } => name.clone(),
        }
    }

    fn read(&self) -> Result<String, String> {
        let name = self.name();
        let text = match self {
            Self::Text { glsl, .. } => glsl.clone(),
            Self::File(path) => {
                let cannot_read = |error| format!("cannot read {name}: {error}; check the path");
                let metadata = fs::metadata(path).map_err(cannot_read)?;
                if !metadata.is_file() || metadata.len() > MAX_SOURCE_BYTES {
                    return Err(format!("{name} is not a file of up to 16 MiB; give a GLSL source"));
                }
                // Only comments can hold more than ASCII, so their encoding does not matter.
                String::from_utf8_lossy(&fs::read(path).map_err(cannot_read)?).into_owned()
            }
        };
        // shaderc would panic on it.
        if text.contains('\0') {
            return Err(format!("{name} has NUL bytes, so it is binary or UTF-16; save it as UTF-8"));
        }
        Ok(text.trim_start_matches('\u{feff}').to_owned())
    }
}

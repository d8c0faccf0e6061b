//! The one way in which Farfield's GLSL becomes SPIR-V. `xtask` includes this file too.

use shaderc::{CompileOptions, Compiler, EnvVersion, OptimizationLevel, ResolvedInclude, ShaderKind, TargetEnv};

/// shaderc has no limit of its own, and would follow a cycle until memory ran out.
const MAX_INCLUDE_DEPTH: usize = 32;

/// Compiles the shader at `path`. `read` gives the text of any path under `shaders/`.
///
/// With `debug_info` the SPIR-V is not optimised and carries its source, so that RenderDoc can step through it.
pub(crate) fn compile(
    path: &str,
    read: &dyn Fn(&str) -> Result<String, String>,
    debug_info: bool,
) -> Result<Vec<u32>, String> {
    let kind = match path.rsplit('.').next() {
        Some("vert") => ShaderKind::Vertex,
        Some("frag") => ShaderKind::Fragment,
        _ => ShaderKind::Compute,
    };
    let compiler = Compiler::new().map_err(|error| error.to_string())?;
    let mut options = CompileOptions::new().map_err(|error| error.to_string())?;
    // SPIR-V 1.3 is all that the shaders need, and every tool reads it.
    options.set_target_env(TargetEnv::Vulkan, EnvVersion::Vulkan1_1 as u32);
    options.set_warnings_as_errors();
    options.set_include_callback(|name, _, _, depth| {
        if depth > MAX_INCLUDE_DEPTH {
            return Err(format!("{name} is nested more than {MAX_INCLUDE_DEPTH} deep; does it include itself?"));
        }
        Ok(ResolvedInclude { resolved_name: name.to_owned(), content: read(name)? })
    });
    if debug_info {
        options.set_generate_debug_info();
    } else {
        options.set_optimization_level(OptimizationLevel::Performance);
    }
    match compiler.compile_into_spirv(&read(path)?, kind, path, "main", Some(&options)) {
        Ok(artifact) => Ok(artifact.as_binary().to_vec()),
        Err(shaderc::Error::CompilationError(_, report)) => Err(report.trim_end().to_owned()),
        Err(error) => Err(format!("{path}: {error}")),
    }
}

use ash::vk::Format;
use farfield_world::World;

use super::{Pipelines, Program, Variant, pages};
use crate::error::Error;
use crate::gpu::Gpu;
use crate::host::Host;
use crate::layout::FEATURE_TERRAIN;
use crate::settings::{DebugView, Filter, Shading};
use crate::target::Target;
use crate::terrain;

/// Creates the pipelines that frames of `world` use, and no image, calling `announce` before each. It lets
/// `scripts/shader-stats` use a driver that can only compile, and is no part of the public API.
///
/// # Safety
/// As for `Renderer::new`.
#[doc(hidden)]
pub unsafe fn create_each_pipeline(host: Host, world: &World, mut announce: impl FnMut(&str)) -> Result<(), Error> {
    // SAFETY: passed on to the caller.
    let gpu = unsafe { Gpu::new(host) }?;
    let mut pipelines = Pipelines::new(&gpu)?;
    let (material_groups, features) = terrain::surface_variant(world);
    let (window, prepass) =
        (Target::new(Format::B8G8R8A8_SRGB, Format::D32_SFLOAT), Target::depth_only(Format::D32_SFLOAT));
    let listed = [
        ("shade, virtual", Program::Terrain, Shading::Virtual, window),
        ("shade, direct", Program::Terrain, Shading::Direct, window),
        ("shade, flat", Program::Terrain, Shading::Flat, window),
        ("prepass", Program::Prepass, Shading::Virtual, prepass),
        ("pages", Program::Page, Shading::Virtual, pages::scratch_target()),
        ("globes and panels", Program::Props, Shading::Virtual, window),
        ("their prepass", Program::PropsPrepass, Shading::Virtual, prepass),
        ("sky", Program::Sky, Shading::Virtual, window),
    ];
    for (name, program, shading, target) in listed {
        announce(name);
        let (filter, debug_view, features) = (Filter::Anisotropic, DebugView::Lit, features | FEATURE_TERRAIN);
        pipelines.get(&gpu, program, Variant { filter, shading, debug_view, material_groups, features }, &target)?;
    }
    announce("compress");
    pages::compress_pass(&gpu)?.create(&gpu, &pipelines.shaders).map(drop)
}

use ash::vk::Format;
use farfield_world::World;

use crate::dressing::Dressing;
use crate::error::Error;
use crate::gpu::{Gpu, Host, Raster};
use crate::layers::{DrawJob, Layers, Purpose};
use crate::layout::*;
use crate::passes::{PagePass, Store};
use crate::pipelines::{Shared, Variant};
use crate::settings::{Filter, Settings, Shading};
use crate::target::Target;
use crate::terrain;

/// Creates the pipelines that frames of `world` use, and no image, calling `announce` before each. It lets
/// `scripts/shader-stats` use a driver that can only compile, and is no part of the public API.
///
/// # Safety
/// The host's handles are valid until this returns, and its device has the features of `DeviceSupport` enabled.
#[doc(hidden)]
pub unsafe fn create_each_pipeline(host: Host, world: &World, mut announce: impl FnMut(&str)) -> Result<(), Error> {
    // SAFETY: passed on to the caller.
    let gpu = unsafe { Gpu::new(host) }?;
    let (shared, surface) = (Shared::new(&gpu)?, terrain::surface_variant(world));
    let surface =
        Variant { features: surface.features | Dressing::of(world, &Settings::default()).features, ..surface };
    let mut layers = Layers::new(&gpu, &shared)?;
    let (window, lit) = (Target::new(Format::B8G8R8A8_SRGB, Format::D32_SFLOAT), Purpose::Lit { sky: true });
    let motion = Target::motion_vectors(Format::R16G16_SFLOAT, Format::D32_SFLOAT);
    let (prepass, depth) = (Purpose::Prepass { scale: 1.0 }, Target::depth_only(Format::D32_SFLOAT));
    for (name, shading, purpose, target, features) in [
        ("virtual", Shading::Virtual, lit, &window, 0),
        ("direct", Shading::Direct, lit, &window, 0),
        ("flat", Shading::Flat, lit, &window, 0),
        ("prepass", Shading::Virtual, prepass, &depth, 0),
        ("holes", Shading::Virtual, lit, &window, FEATURE_HOLES),
        ("lights", Shading::Virtual, lit, &window, FEATURE_SUN_SHADOWS | FEATURE_LIGHTS),
        ("motion", Shading::Virtual, Purpose::Motion { sky: true }, &motion, 0),
    ] {
        let variant = Variant { filter: Filter::Anisotropic, shading, ..surface.with(FEATURE_TERRAIN | features) };
        let job = DrawJob { view: 0, purpose, variant, target, raster: Raster::covering([0; 2], [1; 2]) };
        layers.create_pipelines(&gpu, &shared, &job, |layer| announce(&format!("{layer}, {name}")))?;
    }
    let mut pages = PagePass::new(&gpu, &shared)?;
    let many = Variant { material_groups: 1, ..surface.with(FEATURE_MANY_MATERIALS) };
    for (name, channel, variant) in [
        ("pages", 0, surface),
        ("pages, relief", RELIEF, surface),
        ("pages, cover", COVER, surface),
        ("pages, many materials", 0, many),
    ] {
        announce(name);
        pages.create_pipeline(&gpu, &shared, variant, channel)?;
    }
    announce("compress");
    Store::compressor(&gpu)?.get(&gpu, &shared.shaders).map(drop)
}

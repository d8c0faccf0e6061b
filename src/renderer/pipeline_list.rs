use ash::vk::Format;
use farfield_world::World;

use crate::dressing::Dressing;
use crate::error::Error;
use crate::gpu::{Gpu, Host, Raster};
use crate::layers::{DrawJob, Layers, Purpose};
use crate::layout::{COVER, FEATURE_TERRAIN, RELIEF};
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
    for (name, shading, purpose, target) in [
        ("virtual", Shading::Virtual, lit, &window),
        ("direct", Shading::Direct, lit, &window),
        ("flat", Shading::Flat, lit, &window),
        ("prepass", Shading::Virtual, Purpose::Prepass { scale: 1.0 }, &Target::depth_only(Format::D32_SFLOAT)),
    ] {
        let variant =
            Variant { filter: Filter::Anisotropic, shading, features: surface.features | FEATURE_TERRAIN, ..surface };
        let job = DrawJob { view: 0, purpose, variant, target, raster: Raster::covering([0; 2], [1; 2]) };
        layers.create_pipelines(&gpu, &shared, &job, |layer| announce(&format!("{layer}, {name}")))?;
    }
    let mut pages = PagePass::new(&gpu, &shared)?;
    for (name, channel) in [("pages", 0), ("pages, relief", RELIEF), ("pages, cover", COVER)] {
        announce(name);
        pages.create_pipeline(&gpu, &shared, surface, channel)?;
    }
    announce("compress");
    Store::compressor(&gpu)?.get(&gpu, &shared.shaders).map(drop)
}

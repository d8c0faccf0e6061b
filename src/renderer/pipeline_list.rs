use ash::vk::Format;
use farfield_world::World;

use super::drawables::Drawables;
use crate::error::Error;
use crate::gpu::{Gpu, Host, PipelineDesc, Pipelines, Shaders};
use crate::settings::{Filter, Settings, Shading};
use crate::shader_interface::*;
use crate::terrain::{self, Features};
use crate::view::{Pass, Target};
use crate::virtual_texture;

/// Creates the pipelines that frames of `world` use, and no image, calling `announce` before each. It lets
/// `scripts/shader-stats` use a driver that can only compile, and is no part of the public API.
///
/// # Safety
/// The host's handles are valid until this returns, and its device has the features of `DeviceSupport` enabled.
#[doc(hidden)]
pub unsafe fn create_each_pipeline(host: Host, world: &World, mut announce: impl FnMut(&str)) -> Result<(), Error> {
    // SAFETY: passed on to the caller.
    let gpu = unsafe { Gpu::new(host) }?;
    let (pipelines, shaders, drawables) = (Pipelines::new(&gpu)?, Shaders::default(), Drawables::new());
    let mut create = |name: &str, desc: PipelineDesc| {
        announce(name);
        pipelines.get(&shaders, &desc, || name.to_owned()).map(drop)
    };
    let surface = terrain::surface_variant(world).with(Features::of(world, &Settings::default()).flags);
    let (window, lit) = (Target::new(Format::B8G8R8A8_SRGB, Format::D32_SFLOAT), Pass::Lit { sky: true });
    let motion = Target::motion_vectors(Format::R16G16_SFLOAT, Format::D32_SFLOAT);
    let (prepass, depth) = (Pass::Prepass { scale: 1.0 }, Target::depth_only(Format::D32_SFLOAT));
    for (name, shading, pass, target, features) in [
        ("virtual", Shading::Virtual, lit, &window, 0),
        ("direct", Shading::Direct, lit, &window, 0),
        ("flat", Shading::Flat, lit, &window, 0),
        ("prepass", Shading::Virtual, prepass, &depth, 0),
        ("holes", Shading::Virtual, lit, &window, FEATURE_HOLES),
        ("lights", Shading::Virtual, lit, &window, FEATURE_SUN_SHADOWS | FEATURE_LIGHTS),
        ("motion", Shading::Virtual, Pass::Motion { sky: true }, &motion, 0),
    ] {
        let variant = Variant { filter: Filter::Anisotropic, shading, ..surface.with(FEATURE_TERRAIN | features) };
        for (_, batch) in drawables.batches(pass, variant) {
            let name = format!("{} {}, {name}", batch.program.label.to_string_lossy(), batch.name);
            create(&name, batch.program.pipeline(&gpu.support, target))?;
        }
        for program in drawables.iter().flat_map(|drawable| drawable.compute_programs(variant)) {
            create(&format!("{}, {name}", program.shader.path), program.pipeline(&gpu.support))?;
        }
    }
    let many = Variant { material_groups: 1, ..surface.with(FEATURE_MANY_MATERIALS) };
    for (name, channel, variant) in [
        ("pages", 0, surface),
        ("pages, relief", RELIEF, surface),
        ("pages, cover", COVER, surface),
        ("pages, many materials", 0, many),
    ] {
        let (program, target, _) = terrain::page_program(variant, channel);
        create(name, program.pipeline(&gpu.support, &target))?;
    }
    for (name, desc) in ["select patches", "gather patches"].into_iter().zip(terrain::selection_pipelines()) {
        create(name, desc)?;
    }
    create("compress", virtual_texture::compress_pipeline())
}

#[cfg(test)]
mod tests {
    use ash::vk::{DescriptorType as Type, ShaderStageFlags as Stages};

    use super::*;
    use crate::gpu::{SAMPLED_IMAGES, SAMPLERS, STORAGE_BUFFERS, SetDesc};

    /// Every pipeline layout that has the shared sets. The others have one small set each.
    fn layouts() -> Vec<&'static [SetDesc]> {
        let (drawables, variant) = (Drawables::new(), Variant::PLAIN.with(!0));
        let drawn =
            drawables.batches(Pass::Lit { sky: true }, variant).into_iter().map(|(_, batch)| batch.program.sets);
        let computed =
            drawables.iter().flat_map(|drawable| drawable.compute_programs(variant)).map(|program| program.sets);
        drawn.chain(computed).chain([terrain::page_program(variant, 0).0.sets]).collect()
    }

    #[test]
    fn the_least_device_is_that_of_the_releases_and_every_stage_leaves_room_on_it() {
        assert_eq!([SAMPLERS, SAMPLED_IMAGES, STORAGE_BUFFERS], [16, 20, 10]);
        // The last two limits are those that Vulkan promises.
        let limits_and_room = [
            (Type::SAMPLER, SAMPLERS, 4),
            (Type::SAMPLED_IMAGE, SAMPLED_IMAGES, 4),
            (Type::STORAGE_BUFFER, STORAGE_BUFFERS, 3),
            (Type::STORAGE_IMAGE, 4, 2),
            (Type::UNIFORM_BUFFER, 12, 4),
        ];
        for sets in layouts() {
            let slots = || sets.iter().flat_map(|set| set.slots);
            assert!(
                sets.len() <= 4 && slots().all(|slot| limits_and_room.iter().any(|row| row.0 == slot.kind.descriptor))
            );
            for stage in [Stages::VERTEX, Stages::FRAGMENT, Stages::COMPUTE] {
                for (kind, limit, room) in limits_and_room {
                    let seen = slots().filter(|slot| slot.kind.descriptor == kind && slot.stages.contains(stage));
                    let used: usize = seen.map(|slot| slot.count).sum();
                    let own = sets[sets.len() - 1].name;
                    assert!(used + room <= limit as usize, "with {own}, the {stage:?} stage has {used} of {kind:?}");
                }
            }
        }
    }
}

//! A small deferred engine with Farfield as its terrain. It has no window, and writes a picture.
//!
//! `cargo run --release --example deferred [deferred.png]`
//!
//! | File | Shows |
//! |---|---|
//! | `engine.rs` | The frame: update, shadow map, G-buffer and lighting, with two frames in flight |
//! | `memory.rs` | The engine's allocator, lent to Farfield |
//! | `rocks.rs`, `shaders/rock.frag` | A mesh that samples and requests the virtual texture, to blend into the ground |
//! | `lighting.rs`, `shaders/light.frag` | The engine's own lighting, from Farfield's sun and sky |
//! | `vulkan.rs`, `pipeline.rs` | Plain Vulkan |

// The unsafe functions here are thin wrappers of Vulkan calls, under Vulkan's own rules. `render` keeps to those.
#![allow(unsafe_op_in_unsafe_fn)]

mod engine;
mod lighting;
mod memory;
mod pipeline;
mod rocks;
mod vulkan;

use std::fs::File;
use std::io::BufWriter;

use ash::vk;
use farfield::View;
use farfield::world::{Heightfield, World, generate};

use self::engine::Engine;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

fn world() -> Result<World> {
    let height = |[x, z]: [f64; 2]| {
        let hills = 1.0 - (x / 130.0).cos() * (z / 170.0).cos();
        (hills * (36.0 + 7.0 * (x / 23.0 + z / 37.0).sin()) + 0.4 * (x / 3.0).sin() * (z / 4.0).sin()) as f32
    };
    let heights = Heightfield::from_fn(513, 513, [1024.0; 2], height)?;
    let materials = generate::materials(&heights);
    Ok(World::new(heights, materials)?)
}

/// Walks up to the rocks, waits until the picture is sharp, and returns its RGBA pixels. `instance` is for Vulkan 1.3.
pub(crate) fn render(instance: &ash::Instance, size: [u32; 2]) -> Result<Vec<u8>> {
    let camera = |distance: f64| View::look_at([0.5, 1.7, distance], [0.0, 0.6, 0.0], 55.0, size);
    // SAFETY: all is made and used on this thread, and the engine waits for a frame before it reuses its resources.
    unsafe {
        let mut engine = Engine::new(instance, world()?, size)?;
        for step in (0..8).rev() {
            engine.frame(camera(4.5 + 0.05 * f64::from(step)))?;
        }
        while !engine.is_settled() {
            engine.frame(camera(4.5))?;
        }
        engine.pixels()
    }
}

/// A Vulkan 1.3 instance, and the loader, which must outlive it.
pub(crate) fn create_instance() -> Result<(ash::Entry, ash::Instance)> {
    // macOS does not search the folders in which the SDK and Homebrew put the loader.
    let prefixes = std::env::var("VULKAN_SDK").into_iter().chain(["/opt/homebrew", "/usr/local"].map(String::from));
    let mut installed = prefixes.map(|prefix| format!("{prefix}/lib/libvulkan.1.dylib"));
    // SAFETY: the loader is trusted, and all that `info` points to is alive.
    unsafe {
        let entry = (ash::Entry::load())
            .or_else(|error| installed.find_map(|file| ash::Entry::load_from(file).ok()).ok_or(error))
            .map_err(|error| format!("install a Vulkan driver: {error}"))?;
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        // Without this, the loader hides MoltenVK.
        let (portability, offered) =
            (ash::khr::portability_enumeration::NAME, entry.enumerate_instance_extension_properties(None)?);
        let extensions = [portability.as_ptr()];
        if offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(portability)) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR).enabled_extension_names(&extensions);
        }
        let instance = entry.create_instance(&info, None)?;
        Ok((entry, instance))
    }
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "deferred.png".into());
    let [width, height] = [960, 540];
    let (_loader, instance) = create_instance()?;
    let pixels = render(&instance, [width, height]);
    // SAFETY: `render` destroys all that it makes from the instance.
    unsafe { instance.destroy_instance(None) };
    let pixels = pixels?;
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(&path)?), width, height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    println!("wrote {}", path.display());
    Ok(())
}

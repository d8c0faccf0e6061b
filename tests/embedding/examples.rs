//! The examples, under validation.

use farfield_host::{Gpu, Picture};

#[allow(dead_code)]
#[path = "../../examples/deferred/main.rs"]
mod deferred;
#[allow(dead_code)]
#[path = "../../examples/minimal.rs"]
mod minimal;

use std::collections::BTreeSet;
use std::ffi::{CStr, c_char};

use ash::khr::portability_subset;
use ash::vk;
const SIZE: [u32; 2] = [160, 90];

/// Blue sky at the top, and detailed ground at the bottom.
fn landscape(rgba: &[u8]) -> Picture {
    let picture = Picture { size: SIZE, pixels: rgba.as_chunks().0.to_vec() };
    let [red, _, blue, _] = picture.at([SIZE[0] / 2, 0]);
    assert!(blue > red && blue > 100, "the sky is {:?}", picture.at([SIZE[0] / 2, 0]));
    let foreground = &picture.pixels[picture.pixels.len() - 4 * SIZE[0] as usize..];
    assert!(foreground.iter().collect::<BTreeSet<_>>().len() > 200, "the ground is blurred or missing");
    assert!(foreground.iter().filter(|pixel| pixel[1] > pixel[2]).count() > foreground.len() * 3 / 4);
    picture
}

#[test]
fn the_minimal_example_draws_a_landscape() {
    landscape(&minimal::render(Gpu::for_test().instance(), SIZE).unwrap());
}

#[test]
fn the_deferred_example_draws_a_rock_in_a_landscape() {
    let picture = landscape(&deferred::render(Gpu::for_test().instance(), SIZE).unwrap());
    let greenness = |x: u32, y: u32| {
        let pixels = (0..36).map(|index| picture.at([x + index % 6, y + index / 6]));
        pixels.map(|[red, green, ..]| f64::from(green) / f64::from(red.max(1))).sum::<f64>() / 36.0
    };
    let (stone, grass) = (greenness(64, 42), greenness(77, 82));
    assert!(stone < 1.0 && grass > stone + 0.03, "stone {stone}, grass {grass}");
}

/// Offers the portability subset and nothing else, as no driver here does.
unsafe extern "system" fn offer_the_subset(
    _: vk::PhysicalDevice,
    _: *const c_char,
    count: *mut u32,
    offered: *mut vk::ExtensionProperties,
) -> vk::Result {
    *count = 1;
    if !offered.is_null() {
        offered.write(vk::ExtensionProperties::default().extension_name(portability_subset::NAME).unwrap());
    }
    vk::Result::SUCCESS
}

/// Makes no device, and tells by its error whether the subset was enabled.
unsafe extern "system" fn look_for_the_subset(
    _: vk::PhysicalDevice,
    info: *const vk::DeviceCreateInfo<'_>,
    _: *const vk::AllocationCallbacks<'_>,
    _: *mut vk::Device,
) -> vk::Result {
    let mut names = (0..(*info).enabled_extension_count as usize).map(|at| *(*info).pp_enabled_extension_names.add(at));
    let is_enabled = names.any(|name| CStr::from_ptr(name) == portability_subset::NAME);
    if is_enabled { vk::Result::ERROR_TOO_MANY_OBJECTS } else { vk::Result::ERROR_EXTENSION_NOT_PRESENT }
}

#[test]
fn the_examples_make_their_own_instances_and_enable_the_portability_subset() {
    let examples = [
        (minimal::create_instance(), minimal::render as fn(&ash::Instance, [u32; 2]) -> _),
        (deferred::create_instance(), deferred::render),
    ];
    for (made, render) in examples {
        let (_loader, real) = made.unwrap();
        let mut table = real.fp_v1_0().clone();
        table.enumerate_device_extension_properties = offer_the_subset;
        table.create_device = look_for_the_subset;
        let instance =
            ash::Instance::from_parts_1_3(real.handle(), table, real.fp_v1_1().clone(), real.fp_v1_3().clone());
        assert_eq!(render(&instance, SIZE).unwrap_err().downcast_ref(), Some(&vk::Result::ERROR_TOO_MANY_OBJECTS));
        // SAFETY: nothing was made from it.
        unsafe { real.destroy_instance(None) };
    }
}

//! The examples, under validation.

use farfield_host::{Gpu, Picture};

#[allow(dead_code)]
#[path = "../../examples/deferred/main.rs"]
mod deferred;
#[allow(dead_code)]
#[path = "../../examples/minimal.rs"]
mod minimal;

use std::collections::BTreeSet;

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

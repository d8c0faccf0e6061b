use farfield_world::{Heightfield, Maps, Material, World};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub(crate) fn config() -> Config {
    Config { cases: 32, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Hills of 64 by 48 m, in cells of 2 by 1 m, with six materials that are named by their numbers.
pub(crate) fn world() -> World {
    let heights = Heightfield::from_fn(33, 49, [64.0, 48.0], |[x, z]| (4.0 * (x / 7.0).sin() * (z / 5.0).cos()) as f32);
    let materials = (0..6).map(|index| Material::new(index.to_string(), Maps::color([index; 3])));
    World::new(heights.unwrap(), materials.collect()).unwrap()
}

/// In that world, or a little outside it.
pub(crate) fn point() -> impl Strategy<Value = [f64; 2]> {
    [-36.0..36.0, -28.0..28.0]
}

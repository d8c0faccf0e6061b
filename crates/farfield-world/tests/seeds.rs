//! What seeds give, to the last bit and on every platform. Saved scenes hold edits to it.
//!
//! The numbers are those of the first release on Linux, but for version 2's scenery and two texels of `pebbles`. Any
//! change needs a new `REVISION` of the generator, for the cache, and all but one to maps a new scene version too.

use farfield_world::internal::Usage;
use farfield_world::{Maps, OpenOptions, Scene, World};

fn fingerprint(words: impl IntoIterator<Item = u64>) -> u32 {
    let hash =
        words.into_iter().fold(1, |hash: u64, word| (hash.rotate_left(23) ^ word).wrapping_mul(0x2545_f491_4f6c_dd1d));
    (hash >> 32) as u32
}

fn of_numbers<T: Into<f64>>(numbers: impl IntoIterator<Item = T>) -> u32 {
    fingerprint(numbers.into_iter().map(|number| number.into().to_bits()))
}

fn of_texels<'a>(texels: impl IntoIterator<Item = &'a [u8; 4]>) -> u32 {
    fingerprint(texels.into_iter().map(|&texel| u32::from_le_bytes(texel).into()))
}

fn of_maps<'a>(all: impl Iterator<Item = &'a Maps>, usage: Usage) -> u32 {
    let packed = all.map(|maps| maps.pack(maps.longest_side(), usage));
    of_numbers(packed.map(|packed| of_texels(packed.color.iter().chain(&packed.detail))))
}

/// The heights and the roads.
fn ground(world: &World) -> [u32; 2] {
    let roads = world.roads().flat_map(|(_, road)| road.points().as_flattened());
    [of_numbers(world.heights().samples().iter().copied()), of_numbers(roads.copied())]
}

/// The rules, the weights and the decals.
fn cover(world: &World) -> [u32; 3] {
    let rules = world.materials().iter().flat_map(|one| [one.placement().heights(), one.placement().slopes()]);
    let decals = world.decals().flat_map(|(_, decal)| {
        let ([x, z], [width, length]) = (decal.position(), decal.size().map(f64::from));
        [x, z, width, length, decal.rotation().into(), decal.tint()[0].into(), decal.image().index() as f64]
    });
    let weights = world.splat().into_iter().flat_map(|splat| splat.layers()).flatten();
    [of_numbers(rules.flatten()), of_texels(weights), of_numbers(decals)]
}

fn open(text: &str) -> World {
    let folder = tempfile::tempdir().unwrap();
    let samples = (0..33 * 33u32).flat_map(|index| ((index * index % 977 + index) as f32 / 9.0).to_le_bytes());
    std::fs::write(folder.path().join("coarse.r32"), samples.collect::<Vec<u8>>()).unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    Scene::open(folder.path().join("scene.toml"), &OpenOptions::default()).unwrap().take_world().unwrap()
}

#[test]
fn the_default_seed_and_the_built_in_maps() {
    let world = Scene::builtin(&OpenOptions::default()).unwrap().take_world().unwrap();
    let materials = of_maps(world.materials().iter().map(|material| material.maps()), Usage::Material);
    let pictures = of_maps(world.decal_images().map(|(_, maps)| maps), Usage::Decal);
    assert_eq!(
        (ground(&world), cover(&world), [materials, pictures]),
        ([142937205, 2475699646], [1391766468, 2986937918, 1433745791], [2540285015, 197930722])
    );
}

#[test]
fn another_seed_and_size_in_both_versions() {
    let terrain = "[terrain]\nseed = 5\nsize = [5000, 7000]\nheight_range = [-20, 800]";
    let [first, second] = ["", "version = 2"].map(|version| open(&format!("{version}\n{terrain}")));
    assert_eq!(
        (ground(&first), ground(&second), cover(&second)),
        ([683779584, 2960060703], [683779584, 2960060703], [928185755, 1024501367, 2611008382])
    );
    // Version 1 takes a few last bits from the C library. This tangent tells Debian 12's from others.
    if cfg!(target_os = "linux") && std::hint::black_box(0.557f32).tan().to_bits() == 0x3f1f_6e64 {
        assert_eq!(cover(&first), [928185755, 1024501367, 1905043045]);
    }
}

#[test]
fn detail_inferred_rules_and_a_scatter_on_a_heightmap() {
    let world = open(
        "version = 2
        [terrain]
        heightmap = 'coarse.r32'
        size = 2400
        detail = true
        [[material]]
        color = [1, 2, 3]
        [[material]]
        color = [4, 5, 6]
        [[scatter]]
        color = [7, 8, 9]
        count = 20000
        scale = [0.5, 2]
        slopes = [10, 30]",
    );
    assert_eq!((ground(&world)[0], cover(&world)), (1793302028, [223641610, 0, 3854540644]));
}

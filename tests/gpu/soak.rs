//! Everything at once, for `FARFIELD_SOAK_STEPS` steps from the seed `FARFIELD_SOAK_SEED`.

use farfield::{DebugView, Edges, Filter, Megatexture, Prop, Shading, Sun};
use farfield_host::{Gpu, Headless, Picture};

use crate::edits::{edit_at_random, editable_world};
use crate::megatextures::image;
use crate::support::*;

fn number(name: &str, otherwise: u64) -> u64 {
    std::env::var(name)
        .map_or(otherwise, |text| text.parse().unwrap_or_else(|_| panic!("{name} must be a whole number")))
}

fn add_globe(host: &mut Headless) -> Megatexture {
    host.renderer_mut().add_megatexture(image([20_000, 10_000], |uv| waves(uv * 9.0)), Edges::WrapHorizontally).unwrap()
}

fn disturb(host: &mut Headless, random: &mut Random, shots: &mut Vec<Shot>, globes: &mut Vec<Megatexture>) {
    let [x, z] = random.near([0.0; 2], 280.0);
    let height = f64::from(edit(host).heights().height_at([x, z])) + random.between(-1.0, 7.0).exp2();
    let elsewhere =
        Shot::new([x, height, z], [random.between(-1.0, 1.0), random.between(-1.0, 0.1), random.between(-1.0, 1.0)]);
    let size = [random.below(400) as u32 + 1, random.below(250) as u32 + 1];
    let renderer = host.renderer_mut();
    match random.below(24) {
        0 | 1 => shots[0] = elsewhere,
        2 if shots.len() < 4 => shots.push(elsewhere),
        2 | 3 => shots.truncate(1.max(shots.len() - 1)),
        4 if random.below(4) == 0 => renderer.flush_cache(),
        5 => renderer.set_sun(Sun::new(random.between(0.0, 360.0) as f32, random.between(-5.0, 90.0) as f32)),
        6 => renderer.set_filter([Filter::Bilinear, Filter::Trilinear][random.below(2)]),
        7 => renderer.set_shading([Shading::Flat, Shading::Virtual, Shading::Virtual][random.below(3)]),
        8 => renderer.set_frozen(random.below(4) == 0),
        9 => renderer.set_imagery(globes.first().copied().filter(|_| random.below(2) == 0)).unwrap(),
        10 if !globes.is_empty() => {
            renderer.remove_megatexture(globes.swap_remove(random.below(globes.len()))).unwrap()
        }
        11 if globes.len() < 5 => {
            globes.push(add_globe(host));
            let centre = (shots[0].eye + shots[0].forward * 9.0).to_array();
            host.renderer_mut()
                .set_props(globes.iter().map(|&id| Prop::globe(id, centre, random.between(1.0, 8.0))).collect())
                .unwrap();
        }
        12 => host.resize(size).unwrap(),
        13..=16 => edit_at_random(edit(host), random),
        _ => {
            let step = shots[0].forward.with_y(0.0);
            shots[0].eye += step;
        }
    }
}

/// The steps alone fill the cache only if the threads that load the globes keep up with them.
fn fill_cache(host: &mut Headless) {
    host.renderer_mut().set_frozen(false);
    host.renderer_mut().set_shading(Shading::Virtual);
    for at in [[-150.0, -150.0], [150.0, -90.0], [30.0, 170.0]] {
        let ground = f64::from(edit(host).heights().height_at(at));
        host.converge(Shot::above(at, ground + 1.0).view(SIZE)).unwrap();
    }
}

/// The converged picture of a fixed view, with a globe in it, and the GPU memory that goes with it.
fn finish(host: &mut Headless) -> (Picture, u64) {
    let globe = add_globe(host);
    host.resize(SIZE).unwrap();
    let renderer = host.renderer_mut();
    renderer.set_props(vec![Prop::globe(globe, [0.0, 40.0, -20.0], 6.0)]).unwrap();
    renderer.set_imagery(None).unwrap();
    renderer.set_frozen(false);
    renderer.set_shading(Shading::Virtual);
    renderer.set_filter(Filter::Trilinear);
    renderer.set_sun(Sun::default());
    renderer.set_debug_view(DebugView::Lit);
    let shot = Shot::new([0.0, 50.0, 10.0], [0.0, -0.7, -1.0]);
    shoot(host, shot);
    // Upload buffers shrink back a few frames after a burst.
    (0..4).for_each(|_| host.update(&[shot.view(SIZE)]).unwrap());
    (shoot(host, shot), host.renderer().stats().gpu_bytes)
}

#[test]
fn a_soak_leaves_the_picture_and_the_memory_of_a_fresh_start() {
    let (gpu, mut random) = (Gpu::for_test(), Random(number("FARFIELD_SOAK_SEED", 1)));
    let settings = settings().with_cache_tiles(6).with_page_budget(6);
    let mut soaked = host(&gpu, editable_world(), settings.clone());
    let (mut shots, mut globes) = (vec![Shot::above([0.0; 2], 20.0)], Vec::new());
    for step in 0..number("FARFIELD_SOAK_STEPS", 250) {
        if step % 100 == 0 {
            fill_cache(&mut soaked);
        }
        disturb(&mut soaked, &mut random, &mut shots, &mut globes);
        soaked.frame(&shots.iter().map(|shot| shot.view(soaked.size())).collect::<Vec<_>>()).unwrap();
    }
    assert!(soaked.renderer().stats().pages_evicted > 100, "the cache was hardly ever full");
    globes.into_iter().for_each(|id| soaked.renderer_mut().remove_megatexture(id).unwrap());

    let (found, bytes) = finish(&mut soaked);
    let (expected, fresh_bytes) = finish(&mut host(&gpu, edit(&mut soaked).clone(), settings));
    assert_alike(&found, &expected, 2, "after a soak");
    assert_eq!(bytes, fresh_bytes);
}

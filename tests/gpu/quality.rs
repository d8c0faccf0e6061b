//! The cache against the reference picture, on the built-in world.

use farfield::world::{OpenOptions, Scene};
use farfield::{Compression, Shading};
use farfield_host::{Gpu, Headless};

use crate::support::*;

#[test]
fn virtual_scores_39_db_against_direct_and_37_with_bc() {
    let world = Scene::builtin(&OpenOptions::default()).unwrap().take_world().unwrap();
    let ground = f64::from(world.heights().height_at([0.0; 2]));
    let shots = [
        Shot::new([0.0, ground + 1.7, 0.0], [0.3, -0.4, -1.0]),
        Shot::new([0.0, ground + 500.0, 0.0], [1.0, -0.6, 0.4]),
    ];
    let gpu = Gpu::for_test();
    let [plain, compressed] = [(Compression::None, 39.5), (Compression::Bc, 37.5)].map(|(compression, least)| {
        let mut host =
            Headless::new(&gpu, world.clone(), settings().with_compression(compression), [640, 360]).unwrap();
        shots.map(|shot| {
            let [cached, direct] = [Shading::Virtual, Shading::Direct].map(|shading| {
                host.renderer_mut().set_shading(shading);
                shoot(&mut host, shot)
            });
            let score = psnr(&cached, &direct);
            println!("{compression:?} from {:.0} m: {score:.1} dB", shot.eye.y - ground);
            assert!(score >= least && host.renderer().stats().level_bias == 0);
            cached
        })
    });
    for (plain, compressed) in plain.iter().zip(&compressed) {
        println!("BC against uncompressed: {:.1} dB", psnr(plain, compressed));
        assert!((40.5..90.0).contains(&psnr(plain, compressed)));
    }
}

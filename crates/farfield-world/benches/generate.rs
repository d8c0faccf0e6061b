//! Times the generation of the built-in world: `cargo bench -p farfield-world --bench generate`.
//!
//! The time on one thread is the CPU time. Each figure is the best of three runs.

use std::hint::black_box;
use std::time::Instant;

use farfield_world::Heightfield;
use farfield_world::generate::{DEFAULT_SEED, Generator, Picture, materials};
use rayon::prelude::*;

fn measure<T>(name: &str, work: impl Fn() -> T + Sync) {
    let seconds = [1, rayon::current_num_threads()].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("threads can be started");
        let run = || {
            let start = Instant::now();
            black_box(work());
            start.elapsed().as_secs_f64()
        };
        (0..3).map(|_| pool.install(run)).fold(f64::INFINITY, f64::min)
    });
    println!("{name:<12}{:>10.2} s{:>10.2} s", seconds[0], seconds[1]);
}

fn main() {
    let generator = Generator::new(DEFAULT_SEED);
    let plain = Heightfield::new(2, 2, [100.0; 2], vec![0.0; 4]).expect("a valid heightfield");
    println!("{:<12}{:>12}{:>4} threads", "", "1 thread", rayon::current_num_threads());
    measure("heights", || generator.heights(&|_, _| {}).expect("valid settings"));
    measure("materials", || materials(&plain));
    measure("pictures", || Picture::ALL.par_iter().map(|picture| picture.maps()).collect::<Vec<_>>());
    measure("whole world", || generator.world(true, &|_, _| {}).expect("valid settings"));
}

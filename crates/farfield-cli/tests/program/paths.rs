use std::path::Path;

use farfield::world::{Heightfield, Maps, Material, Water, World};
use farfield_cli::paths::{self, CLEARANCE, CameraPath, Key, NAMES, PathChoice, Pose, Track, height};
use glam::{DVec2, DVec3, Vec3Swizzles};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::Folder;

fn hills(size: [f64; 2], relief: f64, phase: f64) -> Heightfield {
    let wave = |[x, z]: [f64; 2]| (x / size[0] * 23.0 + phase).sin() * (z / size[1] * 17.0 - phase).cos();
    Heightfield::from_fn(65, 49, size, |at| (500.0 + relief * wave(at)) as f32).unwrap()
}

fn lay_out(name: impl AsRef<Path>, ground: &Heightfield) -> CameraPath {
    PathChoice::open(name.as_ref()).unwrap().lay_out(ground, &[])
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 16, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_path_stays_inside_any_world_and_above_it(
        exponents in [0.0..17.0f64, 0.0..17.0f64],
        steepness in 0.0..0.2f64,
        phase in 0.0..6.0f64,
    ) {
        let size = exponents.map(f64::exp2);
        let ground = hills(size, steepness * size[0].min(size[1]), phase);
        let shipped = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../assets/paths")).unwrap();
        for name in shipped.map(|entry| entry.unwrap().path()).chain(NAMES.map(Into::into)) {
            let path = lay_out(&name, &ground);
            let poses = (0..600).map(|step| path.pose(f64::from(step) * 0.37, &ground));
            for pose in poses.chain([path.pose_before(0.0, &ground)]) {
                prop_assert!(pose.eye.xz().abs().cmple(DVec2::from(size) / 2.0).all(), "{name:?} left at {pose:?}");
                prop_assert!(pose.eye.y >= height(&ground, pose.eye.xz()) + CLEARANCE - 1e-6, "{name:?} sank");
                prop_assert!(pose.look.is_finite() && pose.look != pose.eye);
            }
        }
    }
}

#[test]
fn paths_have_their_stated_speeds_and_heights() {
    let ground = hills([8192.0; 2], 40.0, 1.0);
    for (name, speed, above, slack) in
        [("walk", 2.0, 1.7, 1e-6), ("drive", 20.0, 2.0, 1e-6), ("glide", 100.0, 50.0, 1.0)]
    {
        let path = lay_out(name, &ground);
        assert!(path.pose(0.0, &ground).eye.xz().length() <= 240.001);
        for seconds in [0.0, 7.0, 400.0] {
            let [from, to] = [seconds, seconds + 0.01].map(|seconds| path.pose(seconds, &ground).eye);
            assert!((from.xz().distance(to.xz()) / 0.01 - speed).abs() < 1e-3, "{name}");
            assert!((from.y - height(&ground, from.xz()) - above).abs() < slack, "{name}");
        }
    }
    let spin = lay_out("spin", &ground);
    let [from, to] = [2.0, 3.0].map(|seconds| spin.pose(seconds, &ground));
    assert!(from.eye == to.eye && (from.forward().xz().angle_to(to.forward().xz()).to_degrees() - 90.0).abs() < 1e-6);
}

#[test]
fn a_teleport_jumps_once_to_ground_behind_the_camera() {
    let ground = hills([8192.0; 2], 40.0, 1.0);
    let path = lay_out("teleport", &ground);
    let (before, after) = (path.pose_before(0.0, &ground), path.pose(0.0, &ground));
    assert!((after.eye - before.eye).dot(before.forward()) < -1500.0);
    assert_eq!(after, path.pose(9.0, &ground));
}

#[test]
fn a_walk_turns_its_back_on_a_wall() {
    let ground = Heightfield::from_fn(257, 257, [2048.0; 2], |[_, z]| (-z - 10.0).max(0.0) as f32).unwrap();
    assert!(height(&ground, lay_out("walk", &ground).pose(100.0, &ground).eye.xz()) < 1.0);
}

#[test]
fn the_tour_goes_from_the_ground_to_a_vista_and_loops_without_a_jump() {
    let ground = hills([8192.0; 2], 300.0, 2.0);
    let path = lay_out("tour", &ground);
    let poses: Vec<Pose> = (0..130 * 60).map(|frame| path.pose(f64::from(frame) / 60.0, &ground)).collect();
    let altitude = |pose: &Pose| pose.eye.y - height(&ground, pose.eye.xz());
    assert!(altitude(&poses[0]) < 1.0 && poses.iter().any(|pose| altitude(pose) > 300.0));
    for pair in poses.windows(2) {
        assert!(pair[0].eye.distance(pair[1].eye) < altitude(&pair[0]) / 20.0);
        assert!(pair[0].forward().angle_between(pair[1].forward()) < 0.5f64.to_radians());
    }
}

#[test]
fn a_saved_path_plays_back_and_waits_where_the_camera_waited() {
    let (folder, ground) = (Folder::new(), hills([1000.0; 2], 0.0, 0.0));
    let key = |(seconds, x): (f64, f64)| Key { seconds, pose: Pose::facing(DVec3::new(x, 520.0, 3.0), x / 50.0, -0.3) };
    let keys = [(0.0, 0.0), (1.0, 40.0), (2.0, 40.0), (2.5, 90.0)].map(key);
    paths::save(&Track::new(keys.into()).unwrap(), &ground, &folder.path("path.toml")).unwrap();
    let path = lay_out(folder.path("path.toml"), &ground);
    for wanted in keys.into_iter().chain([(1.4, 40.0), (60.0, 90.0)].map(key)) {
        let pose = path.pose(wanted.seconds, &ground);
        assert!(pose.eye.abs_diff_eq(wanted.pose.eye, 1e-4) && pose.forward().abs_diff_eq(wanted.pose.forward(), 1e-5));
    }
}

#[test]
fn version_1_opens_however_an_editor_saved_it() {
    let (folder, ground) = (Folder::new(), hills([1000.0; 2], 0.0, 0.0));
    let text = "\u{feff}version = 1\r\nworld_size = [500, 500]\r\nabove_ground = true\r\n\
                [[key]] # début\r\nseconds = 0\r\neye = [10, 2, -20]\r\nlook = [11, 2, -20]\r\n";
    for bytes in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        folder.write("mon trajet é.toml", bytes);
        let pose = lay_out(folder.path("mon trajet é.toml"), &ground).pose(0.0, &ground);
        assert_eq!((pose.eye, pose.forward()), (DVec3::new(20.0, 502.0, -40.0), DVec3::X));
    }
}

#[test]
fn built_in_paths_keep_above_the_sea_and_a_given_camera_may_dive() {
    let bed = Heightfield::from_fn(9, 9, [900.0; 2], |_| -20.0).unwrap();
    let mut world = World::new(bed.clone(), vec![Material::new("", Maps::color([9; 3]))]).unwrap();
    world.set_water(Some(Water::new(5.0))).unwrap();
    for name in NAMES {
        let path = PathChoice::Named(name).lay_out_in(Some(&world), &[]);
        assert!(
            (0..90).all(|seconds| path.pose(seconds.into(), &bed).eye.y > 6.0)
                && path.pose_before(0.0, &bed).eye.y > 6.0
        );
    }
    let under = lay_out("still", &bed).pose(0.0, &bed);
    assert!(PathChoice::Fixed(under).lay_out_in(Some(&world), &[]).pose(0.0, &bed).eye.y < -18.0);
}

//! Pyramids, globes and panels.

use farfield::pyramid::PlanetKind;
use farfield_cli::paths::{Bodies, Body, NAMES, PathChoice, Shape, ground_of};
use glam::{DVec2, DVec3};
use image::{Rgb, RgbImage};

use crate::server::{Reply, serve};
use crate::support::{Folder, SCENE, assert_failed, assert_same_but_for_rounding};

const QUARTERS: [[u8; 3]; 4] = [[220, 30, 30], [30, 200, 30], [30, 30, 220], [220, 220, 30]];

/// Cuts `name.dzi`, whose north-west, north-east, south-west and south-east are each one colour.
pub fn with_quarters(name: &str, [width, height]: [u32; 2]) -> Folder {
    let folder = Folder::new();
    let color = |x, y| Rgb(QUARTERS[(2 * x / width + 2 * (2 * y / height)) as usize]);
    RgbImage::from_fn(width, height, color).save(folder.path("source.png")).unwrap();
    folder.run(&format!("tile source.png {name}.dzi --format png"));
    folder
}

#[track_caller]
pub fn assert_quarters(picture: &RgbImage) {
    for ([x, y], expected) in [[65, 30], [95, 30], [65, 60], [95, 60]].into_iter().zip(QUARTERS) {
        let found = picture.get_pixel(x, y).0;
        assert!(found.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= 12), "{found:?} for {expected:?}");
    }
}

#[test]
fn a_bare_pyramid_is_a_globe_if_it_is_two_to_one_and_else_a_panel() {
    for (size, shown_as, levels) in [([1000, 500], "globe", 11), ([300, 300], "panel", 10)] {
        let folder = with_quarters("a", size);
        let info: serde_json::Value = serde_json::from_str(&folder.run("info a.dzi --json")).unwrap();
        assert!(info["width"] == size[0] && info["height"] == size[1] && info["levels"] == levels, "{info}");
        assert_eq!(info["shown_as"], shown_as);
        folder.draw("render a.dzi --view albedo --out a.png");
        let picture = folder.picture("a.png");
        assert_quarters(&picture);
        assert_eq!(picture.get_pixel(80 - 38, 45 - 38).0 == [0; 3], shown_as == "globe");
        assert_eq!(picture.get_pixel(80, 1).0, [0; 3], "all of it is in view");
    }
}

#[test]
fn a_globe_is_lit_on_the_side_that_is_seen_unless_the_sun_is_placed() {
    let folder = with_quarters("a", [512, 256]);
    let [following, placed] = ["", "--sun=180,0"].map(|sun| {
        folder.draw(&format!("render a.dzi --eye=0,0,-200 --look=0,0,0 {sun} --out a.png"));
        folder.picture("a.png").get_pixel(90, 35).0[0]
    });
    assert!(following > 210 && placed < 110, "{following}, {placed}");
}

#[test]
fn imagery_colors_the_terrain_north_up() {
    let folder = with_quarters("ortho", [512, 512]);
    folder.write("scene.toml", SCENE.replace("size = 256", "size = 256\nimagery = 'ortho.dzi'"));
    assert!(folder.run("info scene.toml").contains("ortho.dzi"));
    folder.draw("render scene.toml --eye=0,250,0 --look=0,0,0 --view albedo --out a.png");
    assert_quarters(&folder.picture("a.png"));
}

#[test]
fn a_slow_and_flaky_server_gives_the_same_picture_as_the_disk() {
    let folder = with_quarters("a", [2000, 1000]);
    let faults = [Reply::Status(500), Reply::CutOff, Reply::QuietlyCutOff, Reply::HangUp];
    let url = serve(&folder.path(""), move |target, count| {
        if count == 0 { faults[target.bytes().map(usize::from).sum::<usize>() % faults.len()] } else { Reply::Late }
    });
    folder.draw("render a.dzi --eye=0,0,110 --look=0,0,0 --out disk.png");
    folder.draw(&format!("render {url}/a.dzi --eye=0,0,110 --look=0,0,0 --out served.png"));
    assert_same_but_for_rounding(&folder.picture("disk.png"), &folder.picture("served.png"));
}

#[test]
fn tiles_that_never_come_end_a_render_with_an_error_unless_that_is_allowed() {
    let folder = with_quarters("a", [2000, 1000]);
    for status in [404, 500] {
        let reply =
            move |target: &str, _| if target.contains("/11/3_1") { Reply::Status(status) } else { Reply::Whole };
        let render =
            format!("render {}/a.dzi --eye=0,0,110 --look=0,0,0 --view albedo", serve(&folder.path(""), reply));
        let output = folder.command(&format!("{render} --size 160x90 --out {status}.png")).output().unwrap();
        assert_failed(&output, 1, &["a_files/11/3_1.png", &status.to_string(), "--allow-missing"]);
        assert_eq!(String::from_utf8_lossy(&output.stderr).matches("3_1.png").count(), 1);
        assert!(!folder.path(&format!("{status}.png")).exists());
        folder.draw(&format!("{render} --allow-missing --out allowed.png"));
        assert_quarters(&folder.picture("allowed.png"));
    }
}

#[test]
fn bad_input_is_refused_before_anything_is_written() {
    let folder = Folder::new();
    folder.write("lost.toml", "[[panel]]\nimagery = 'lost.dzi'");
    folder.write("bad.dzi", "<Image/>");
    let before = folder.names("");
    for (arguments, words) in [
        ("tile absent.png a.dzi", "absent.png"),
        ("tile scene.toml a.dzi", "not a PNG"),
        ("tile hills.png a.png", ".dzi"),
        ("tile hills.png no/a.dzi", "does not exist"),
        ("tile hills.png a.dzi --quality 0", "quality"),
        ("tile hills.png a.dzi --format png --quality 50", "JPEG"),
        ("tile hills.png hills.png a.dzi", "columns"),
        ("info bad.dzi", "<Size>"),
        ("info lost.toml", "lost.dzi"),
        ("render lost.toml --out a.png", "lost.dzi"),
    ] {
        assert_failed(&folder.command(arguments).output().unwrap(), 2, &[words]);
    }
    assert_eq!(folder.names(""), before);
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_leaves_the_old_pyramid() {
    let folder = with_quarters("a", [300, 300]);
    let (names, descriptor) = (folder.names(""), folder.read("a.dzi"));
    // Past the limit on a file's size, writes fail as they do on a full disk.
    let script = "trap '' XFSZ; ulimit -f 1; exec \"$0\" tile source.png a.dzi";
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_farfield")]).current_dir(folder.path(""));
    assert_failed(&shell.output().unwrap(), 1, &["a.dzi", "free space"]);
    assert_eq!((folder.names(""), folder.read("a.dzi")), (names, descriptor));
    assert_eq!(folder.names("a_files/9"), ["0_0.png", "0_1.png", "1_0.png", "1_1.png"]);
}

#[test]
fn every_kind_of_planet_and_the_shipped_scene_open() {
    let folder = Folder::new();
    let globes = PlanetKind::ALL.iter().map(|kind| format!("[[globe]]\nplanet = '{}'\n", kind.name()));
    folder.write("kinds.toml", globes.collect::<String>());
    assert!(folder.run("info kinds.toml").contains("no terrain"));
    folder.write("planets.toml", include_str!("../../../../assets/scenes/planets.toml"));
    folder.draw("render planets.toml --out a.png");
    assert!(folder.picture("a.png").pixels().filter(|pixel| pixel.0 != [0; 3]).count() > 1500);
}

#[test]
fn a_huge_planet_is_flown_down_to_its_texels_in_the_memory_of_a_small_one() {
    let folder = Folder::new();
    let [small, huge] = [1024, 86_400].map(|resolution| {
        folder.write("planet.toml", format!("[[globe]]\nplanet = 'earthlike'\nresolution = {resolution}"));
        folder.draw("render planet.toml --frames 4 --step 4 --out frames --stats stats.json");
        folder.json("stats.json")
    });
    assert_eq!(huge["gpu_bytes"], small["gpu_bytes"]);
    assert!(huge["sharp_share"]["last"].as_f64().unwrap() > 0.99 && huge["level_bias"] == 0, "{huge}");
    let last = folder.picture("frames/frame-00003.png");
    assert!(last.pixels().collect::<std::collections::HashSet<_>>().len() > 500, "there is detail at the bottom");
}

#[test]
fn a_scene_of_255_megatextures_opens_with_the_default_cache() {
    let folder = Folder::new();
    let globe = |index: u32| {
        let (x, y) = (index % 17 * 3, index / 17 * 3);
        format!("[[globe]]\nplanet = 'moon'\nseed = {index}\nresolution = 32\nradius = 1\ncenter = [{x}, {y}, 0]\n")
    };
    folder.write("many.toml", (0..255).map(globe).collect::<String>());
    folder.run("render many.toml --size 160x90 --validate --out a.png --stats stats.json");
    assert!(folder.json("stats.json")["pages_resident"].as_u64().unwrap() >= 255);
}

#[test]
fn every_path_faces_a_body_from_outside_and_the_tour_dives_to_its_texels_without_a_jump() {
    let globe = Body::new(DVec3::new(5.0, -3.0, 2.0), Shape::Globe { radius: 100.0 }, 86_400);
    let panel = Body::new(DVec3::X * 400.0, Shape::Panel { size: DVec2::new(30.0, 80.0) }, 20_000);
    for bodies in [vec![globe.clone()], vec![panel.clone()], vec![globe, panel]] {
        let framed = Bodies::new(bodies.clone(), 60.0, [1280, 720]).unwrap();
        let altitude = |body: &Body, eye: DVec3| match body.shape {
            Shape::Globe { radius } => eye.distance(body.centre) - radius,
            Shape::Panel { .. } => eye.distance(body.pose(body.hover_at(eye)).look),
        };
        let clearance = |eye| bodies.iter().map(|body| altitude(body, eye)).fold(f64::MAX, f64::min);
        for name in NAMES {
            let path = PathChoice::Named(name).lay_out_among(&framed);
            let poses: Vec<_> = (0..3600).map(|frame| path.pose(f64::from(frame) / 60.0, ground_of(None))).collect();
            for pair in poses.windows(2) {
                let height = clearance(pair[0].eye);
                assert!(height > 0.05 && pair[0].eye.distance(pair[1].eye) < 0.1 * height, "{name}: {pair:?}");
            }
            for body in bodies.iter().filter(|_| name == "tour") {
                assert!(poses.iter().any(|pose| altitude(body, pose.eye) < 101.0 * body.texel));
            }
        }
    }
}

use farfield::world::{OpenOptions, Scene, World};

use crate::support::{Folder, SCENE, SKYLINE, partly_covered};
use crate::xvfb::Window;

const FROM_ABOVE: &str = "--size 320x240 --eye=0,40,20 --look=0,0,0 --no-overlay";

fn world(folder: &Folder, name: &str) -> World {
    Scene::open(folder.path(name), &OpenOptions::default()).unwrap().take_world().unwrap()
}

#[test]
fn a_counted_run_ends_by_itself_with_any_number_of_frames_in_flight() {
    let folder = Folder::new();
    for frames in 1..=3 {
        Window::start(&folder, &format!("scene.toml --size 200x120 --frames 8 --frames-in-flight {frames}"), 1)
            .finish();
    }
}

#[test]
fn a_multisampled_window_has_its_overlay_and_survives_resizing() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, &format!("scene.toml --size 320x200 --msaa 4 {SKYLINE}"), 1);
    window.send("key o windowsize --sync WINDOW 201 121");
    // A screenshot lets the pages arrive, as each one takes a frame.
    let smooth = (0..100).find(|_| partly_covered(&folder.picture(&window.screenshot())) > 60);
    assert!(smooth.is_some(), "the skyline stayed jagged");
    window.send("key ctrl+q");
    window.finish();
}

#[test]
fn keys_and_mouse_take_over_from_the_tour() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "fly scene.toml --size 320x240 --no-overlay", 1);
    assert_ne!(window.camera(), window.camera());
    window.expect("key r key e", "Recording");
    let [start, look] = window.camera();
    assert_eq!(window.camera(), [start, look]);

    window.expect("mousemove 100 100 click 4", "Speed");
    window.expect("key g key w", "Following the ground");
    let [moved, _] = window.camera();
    let (ahead, ground) = ((look - start).with_y(0.0).normalize(), world(&folder, "scene.toml"));
    let altitude = |eye: glam::DVec3| eye.y - f64::from(ground.heights().height_at([eye.x, eye.z]));
    assert!((moved - start).dot(ahead) > 0.0 && (altitude(moved) - altitude(start)).abs() < 0.01);

    window.send("mousedown 3 mousemove 180 100 mouseup 3");
    let [eye, turned] = window.camera();
    assert!(eye == moved && (turned - eye).dot(ahead.cross(glam::DVec3::Y)) > 10.0, "it did not turn right");

    window.expect("key r", "Saved farfield-path.toml");
    window.send("key ctrl+q");
    window.finish();
    folder.draw("render scene.toml --path farfield-path.toml --out a.png");
}

#[test]
fn it_survives_resizing_hiding_and_every_switch_at_double_scale() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, "scene.toml --size 320x200 --path still", 2);
    assert_eq!(folder.picture(&window.screenshot()).dimensions(), (640, 400));
    window.send("key o key F1");
    for (width, height) in [(401, 303), (1, 1), (1000, 640)] {
        window.send(&format!("windowsize --sync WINDOW {width} {height}"));
        window.screenshot();
        assert_eq!(folder.picture(&window.screenshot()).dimensions(), (width, height));
    }
    window.send("windowunmap --sync WINDOW sleep 0.3 windowmap --sync WINDOW windowsize --sync WINDOW 1000 640");
    window.send("windowfocus --sync WINDOW key F1 key h");
    window.screenshot();
    // The inspector's tabs lie along its top.
    for x in [370, 490, 630, 790] {
        window.send(&format!("mousemove {x} 120 click 1"));
        window.screenshot();
    }
    window.send("key o windowsize --sync WINDOW 320 200");
    for (key, presses) in [("v", 8), ("m", 3), ("f", 3), ("p", 2), ("x", 1), ("l", 1)] {
        for _ in 0..presses {
            window.send(&format!("key {key}"));
            window.screenshot();
        }
    }
    window.expect("key F12", "--renderdoc");
    window.send("key ctrl+q");
    let log = window.finish();
    assert!(["View: residency", "Shading: flat", "Filter: aniso", "frozen"].iter().all(|said| log.contains(said)));
}

#[test]
fn edits_are_made_where_the_pointer_is_and_saved() {
    let folder = Folder::new();
    folder.write("scene.toml", format!("{SCENE}\n[[material]]\nname = \"sand\"\ncolor = [220, 190, 120]\n"));
    let (before, source) = (world(&folder, "scene.toml"), folder.read("hills.png"));
    let mut window = Window::open(&folder, &format!("scene.toml {FROM_ABOVE}"), 1);
    for commands in [
        "key 2",
        "mousemove 160 120 click 1 mousemove 260 120 click 1",
        "key 3",
        "click 1",
        "key 4",
        "mousemove 20 200 click 1 mousemove 160 220 click 1 mousemove 300 200 click 1 key Return",
        "key 5 key Tab",
        "mousemove 260 60 click 1",
        "key 6",
        "mousemove 40 60 click 1",
    ] {
        window.send(commands);
        window.screenshot();
    }
    window.expect("key ctrl+s", "Saved scene.toml");
    window.send("key ctrl+q");
    window.finish();

    let after = world(&folder, "scene.toml");
    let middle = before.heights().cast_ray([0.0, 40.0, 20.0], [0.0, -40.0, -20.0]).unwrap().position;
    let decals: Vec<_> = after.decals().map(|(_, decal)| decal.position()).collect();
    assert!(matches!(decals[..], [[x, z]] if (x - middle[0]).hypot(z - middle[2]) < 0.3), "{decals:?}");
    assert_eq!(after.roads().map(|(_, road)| road.points().len()).collect::<Vec<_>>(), [3]);
    assert!(after.splat().unwrap().layers().next().unwrap().iter().any(|weights| weights[1] > 0));
    let rises = after.heights().samples().iter().zip(before.heights().samples()).map(|(new, old)| new - old);
    assert!(rises.fold(0.0, f32::max) > 0.1);
    assert_eq!(folder.read("hills.png"), source);
}

#[test]
fn holes_are_cut_and_filled_and_roads_graded_and_saved() {
    let folder = Folder::new();
    let mut window = Window::open(&folder, &format!("scene.toml {FROM_ABOVE}"), 1);
    for commands in [
        "key 7",
        "mousemove 160 120 click 1",
        "mousemove 260 120 click 1",
        // Into the hole, where a ray meets no ground.
        "keydown shift click 1",
        "keyup shift key 4 key b",
        "mousemove 20 200 click 1 mousemove 300 200 click 1 key Return",
    ] {
        window.send(commands);
        window.screenshot();
    }
    window.expect("key ctrl+s", "Saved scene.toml");
    window.send("key ctrl+q");
    window.finish();

    let after = world(&folder, "scene.toml");
    let middle = after.heights().cast_ray_ignoring_holes([0.0, 40.0, 20.0], [0.0, -40.0, -20.0]).unwrap().position;
    let holes: Vec<i32> = (-40..40).filter(|&x| after.heights().is_hole([f64::from(x) + 0.5, middle[2]])).collect();
    assert_eq!(holes, [-2, -1, 0, 1]);
    assert_eq!(after.roads().map(|(_, road)| road.is_graded()).collect::<Vec<_>>(), [true]);
}

#[test]
fn unsaved_edits_are_asked_about_or_kept() {
    let folder = Folder::new();
    let source = folder.read("hills.png");
    let edited = |scene: &str| {
        let mut window = Window::open(&folder, &format!("{scene} {FROM_ABOVE}"), 1);
        window.expect("key 2", "Stamp");
        window.send("mousemove 160 120 click 1");
        window.screenshot();
        window
    };

    let mut window = edited("scene.toml");
    window.expect("key ctrl+q", "unsaved edits");
    window.send("key Delete");
    window.finish();
    assert!(!folder.names("").iter().any(|name| name.starts_with("scene-")));

    let mut window = edited("scene.toml");
    window.expect("key ctrl+q", "unsaved edits");
    window.send("key Escape");
    window.interrupt();
    window.finish();
    assert_eq!(world(&folder, "scene-unsaved.toml").decal_count(), 1);
    assert_eq!(folder.read("scene.toml"), SCENE.as_bytes());

    let mut window = edited("hills.png --world-size 256 --height-range 0,12");
    window.expect("key ctrl+q", "unsaved edits");
    window.send("key Return");
    window.finish();
    let saved = world(&folder, "hills-edited.toml");
    assert_eq!((saved.decal_count(), saved.heights().world_size()), (1, [256.0; 2]));
    assert_eq!(folder.read("hills.png"), source);
}

#[test]
fn a_globe_is_orbited_and_zoomed_with_the_mouse() {
    let folder = Folder::new();
    folder.write("globe.toml", "[[globe]]\nplanet = 'moon'\nresolution = 2048");
    let mut window = Window::open(&folder, "globe.toml --size 320x240 --path still --no-overlay", 1);
    let [start, _] = window.camera();
    // A simulated click of the wheel may count both when pressed and when released, so it is only pressed.
    window.send("mousemove 200 120 mousedown 4 mousedown 1 mousemove 150 120 mouseup 1");
    // The camera eases into the orbit.
    let mut eye = start;
    while std::mem::replace(&mut eye, window.camera()[0]) != eye || eye.x == 0.0 {}
    let altitude = |eye: glam::DVec3| eye.length() - 100.0;
    assert!(((altitude(start) / altitude(eye)).log(1.25) - 1.0).abs() < 0.01, "{start} to {eye}");
    assert!(eye.x > 10.0 && eye.y.abs() < 0.01, "dragging left goes east: {eye}");
    window.send("key ctrl+q");
    window.finish();
}

#[test]
fn a_dropped_picture_is_draped_and_saved_and_a_dropped_scene_opens() {
    let folder = Folder::new();
    image::RgbImage::from_pixel(8, 8, [200, 40, 40].into()).save(folder.path("photo.png")).unwrap();
    folder.write("blue.toml", SCENE.replace("60, 140, 50", "40, 40, 200"));
    folder.write("bad.asc", "ncols 3\n1 2 3");
    let mut window = Window::open(&folder, &format!("scene.toml {FROM_ABOVE} --view albedo"), 1);
    let shows = |window: &mut Window, color: [u8; 3]| {
        let is_color = |pixel: [u8; 3]| (0..3).all(|at| pixel[at].abs_diff(color[at]) < 4);
        (0..100).any(|_| is_color(folder.picture(&window.screenshot()).get_pixel(160, 235).0))
    };
    window.drop_files(&[folder.path("photo.png")], "Draped");
    assert!(shows(&mut window, [200, 40, 40]));
    window.expect("key ctrl+s", "Saved scene.toml");
    assert!(String::from_utf8(folder.read("scene.toml")).unwrap().contains("imagery = \"photo.png\""));

    assert!(window.drop_files(&[folder.path("bad.asc")], "error").contains("bad.asc"));
    window.drop_files(&[folder.path("blue.toml")], "Opened");
    assert!(shows(&mut window, [40, 40, 200]));
    window.send("key ctrl+q");
    window.finish();
}

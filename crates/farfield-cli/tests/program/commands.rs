use serde_json::json;

use crate::support::{Folder, SKYLINE, partly_covered};

#[test]
fn render_shows_the_ground_below_and_a_black_sky_above() {
    let folder = Folder::new();
    folder.draw("render scene.toml --out a.png --view albedo --eye=-3,20,5 --look -3,20,-50 --stats a.json");
    let picture = folder.picture("a.png");
    assert_eq!(picture.dimensions(), (160, 90));
    assert_eq!(picture.get_pixel(80, 5).0, [0; 3]);
    let ground = picture.get_pixel(80, 85).0;
    assert!(ground.iter().zip([60, 140, 50]).all(|(&found, wanted)| found.abs_diff(wanted) <= 4), "{ground:?}");

    let stats = folder.json("a.json");
    assert!(stats["pages_rendered"].as_u64().unwrap() > 0);
    assert!(stats["sharp_share"]["last"].as_f64().unwrap() > 0.99, "{stats}");
    assert_eq!(folder.names(""), ["a.json", "a.png", "hills.png", "scene.toml"]);
}

#[test]
fn msaa_smooths_the_skyline_and_leaves_the_sharp_share_alone() {
    let folder = Folder::new();
    let [(one, sharp), (four, sharp_with_four)] = [1, 4].map(|samples| {
        folder.draw(&format!("render scene.toml {SKYLINE} --msaa {samples} --out a.png --stats a.json"));
        (folder.picture("a.png"), folder.json("a.json")["sharp_share"]["last"].as_f64().unwrap())
    });
    assert_eq!(partly_covered(&one), 0);
    assert!((60..400).contains(&partly_covered(&four)), "{}", partly_covered(&four));
    assert_eq!(four.get_pixel(80, 85), one.get_pixel(80, 85));
    assert_eq!((sharp, sharp_with_four), (1.0, 1.0));
}

#[test]
fn frames_of_a_path_are_those_of_single_renders() {
    let folder = Folder::new();
    folder.draw("render scene.toml --path drive --start 1 --step 0.5 --frames 3 --out frames --shading direct");
    folder.draw("render scene.toml --path drive --start 2 --out last.png --shading direct");
    assert_eq!(folder.names("frames"), ["frame-00000.png", "frame-00001.png", "frame-00002.png"]);
    assert!(folder.picture("frames/frame-00002.png") == folder.picture("last.png"));
    assert!(folder.picture("frames/frame-00000.png") != folder.picture("last.png"));
}

#[test]
fn live_frames_do_not_wait_for_their_pages() {
    let folder = Folder::new();
    folder.draw("render scene.toml --path teleport --frames 2 --live --page-budget 1 --out frames --stats a.json");
    let stats = folder.json("a.json");
    assert_eq!((&stats["frames"], &stats["frames_to_sharp"]), (&json!(2), &json!(null)), "{stats}");
}

#[test]
fn the_sun_option_changes_the_light() {
    let folder = Folder::new();
    let brightness = |sun: &str| {
        folder.draw(&format!("render scene.toml --out a.png --eye=0,60,0 --look=0,0,0 --shading flat --sun={sun}"));
        folder.picture("a.png").iter().map(|&channel| u64::from(channel)).sum::<u64>()
    };
    assert!(brightness("90,70") > brightness("90,2"));
}

#[test]
fn a_still_bench_counts_nothing_of_its_first_view() {
    let folder = Folder::new();
    let table = folder.draw("bench scene.toml --path still --frames 5 --json b.json --chart b.svg");
    let figures = folder.json("b.json");
    assert!(table.contains(figures["device"].as_str().unwrap()));
    let counts = ["frames", "pages_rendered", "pages_evicted", "subtexture_resizes", "level_bias", "frames_to_sharp"];
    assert_eq!(counts.map(|key| figures[key].as_u64().unwrap()), [5, 0, 0, 0, 0, 1], "{figures}");
    for key in ["frame_ms", "cpu_ms", "gpu_ms"] {
        let [mean, p50, p99, max] = ["mean", "p50", "p99", "max"].map(|part| figures[key][part].as_f64().unwrap());
        assert!(0.0 < p50 && p50 <= p99 && p99 <= max && mean <= max);
    }
    let passes = figures["pass_ms"].as_object().unwrap();
    assert!(passes.contains_key("shade") && !passes.contains_key("pages") && !passes.contains_key("residency"));
    assert!(figures["pages_resident"].as_u64().unwrap() > 0);
    assert!(figures["gpu_bytes"].as_u64().unwrap() > figures["texturing_bytes"].as_u64().unwrap());
    assert_eq!(String::from_utf8(folder.read("b.svg")).unwrap().matches("<polyline").count(), 3);
}

#[test]
fn a_teleport_starts_blurred_and_sharpens() {
    let folder = Folder::new();
    folder.draw("bench scene.toml --path teleport --frames 40 --json b.json");
    let figures = folder.json("b.json");
    assert!((2..=40).contains(&figures["frames_to_sharp"].as_u64().unwrap()), "{figures}");
    assert!(figures["sharp_share"]["min"].as_f64().unwrap() < 0.9 && figures["pages_rendered"].as_u64().unwrap() > 0);
}

#[test]
fn direct_and_flat_shading_run_no_paging() {
    let folder = Folder::new();
    for shading in ["direct", "flat"] {
        folder.draw(&format!("bench scene.toml --path drive --frames 3 --shading {shading} --json b.json"));
        let figures = folder.json("b.json");
        assert_eq!((&figures["pages_rendered"], &figures["sharp_share"]["min"]), (&json!(0), &json!(1.0)));
    }
}

#[test]
fn info_needs_no_driver_and_reports_what_it_guessed() {
    let folder = Folder::new();
    let info = |options: &str| -> serde_json::Value {
        let mut command = folder.command(&format!("info hills.png --json {options}"));
        serde_json::from_slice(&command.env("VK_ICD_FILENAMES", "absent.json").output().unwrap().stdout).unwrap()
    };
    assert!(!info("")["assumed"].as_array().unwrap().is_empty());

    let told = info("--world-size 640,320 --height-range=-65.535,0");
    assert_eq!((&told["width"], &told["height"], &told["voids"]), (&json!(65), &json!(65), &json!(0)));
    assert_eq!((&told["world_size"], &told["assumed"]), (&json!([640.0, 320.0]), &json!([])));
    let [low, high] = ["height_min", "height_max"].map(|key| told[key].as_f64().unwrap() + 65.535);
    assert!((low - 10.0).abs() < 0.1 && (high - 50.0).abs() < 0.1, "{told}");
    assert_eq!(info("--set size=100")["world_size"], json!([100.0, 100.0]));
    assert!(folder.run("info scene.toml").contains("256.0 x 256.0 m"));
}

#[test]
fn a_device_is_chosen_by_the_name_that_devices_lists() {
    let folder = Folder::new();
    let list = folder.run("devices");
    let line = list.lines().find(|line| line.ends_with("(default)")).unwrap();
    let word = line.split_whitespace().nth(1).unwrap();
    folder.draw(&format!("bench scene.toml --frames 1 --shading flat --json b.json --device {}", word.to_uppercase()));
    assert!(line.contains(folder.json("b.json")["device"].as_str().unwrap()));
}

#[test]
#[cfg(target_os = "linux")]
fn generated_ground_is_kept_where_the_environment_says() {
    let folder = Folder::new();
    folder.write("seed.toml", "[[material]]\ncolor = [1, 2, 3]");
    for (setting, files) in [("off", [0, 0]), ("elsewhere", [0, 1]), ("", [1, 1])] {
        let mut command = folder.command("info seed.toml");
        command.env("XDG_CACHE_HOME", folder.path("home")).env("FARFIELD_CACHE", setting);
        assert!(command.output().unwrap().status.success());
        let count = |name: &str| std::fs::read_dir(folder.path(name)).map_or(0, Iterator::count);
        assert_eq!((["home/farfield/generated", "elsewhere"].map(count), count("off")), (files, 0), "{setting}");
    }
}

#[test]
fn a_profile_gives_its_defaults_and_other_options_override_them() {
    let folder = Folder::new();
    for (options, expected) in [
        ("--profile gpu", json!(["aniso", "bc", 64, null, 4])),
        ("--profile cpu", json!(["trilinear", "none", 16, null, 1])),
        ("--filter bilinear --profile gpu --page-budget 48 --msaa 1", json!(["bilinear", "bc", 48, null, 1])),
        ("--profile cpu --page-time 50 --msaa 4", json!(["trilinear", "none", 256, 50.0, 4])),
    ] {
        folder.draw(&format!("bench scene.toml --path still --frames 1 --shading flat --json b.json {options}"));
        let figures = folder.json("b.json");
        assert_eq!(
            json!(["filter", "compression", "page_budget", "page_time", "msaa"].map(|key| &figures[key])),
            expected
        );
    }
}

#[test]
fn render_says_when_the_view_does_not_fit_the_cache_and_what_to_do() {
    let folder = Folder::new();
    let said = |options: &str| {
        let output =
            folder.command(&format!("render scene.toml --size 160x90 --out a.png {options}")).output().unwrap();
        assert!(output.status.success());
        String::from_utf8(output.stderr).unwrap()
    };
    let cramped = said("--cache-tiles 3");
    assert!(cramped.contains("level bias") && cramped.contains("--cache-tiles 6"), "{cramped}");
    assert!(!said("").contains("bias"));
}

#[test]
fn bench_counts_the_triangles_of_shadow_views_and_the_time_of_all_threads() {
    let folder = Folder::new();
    let [alone, shadowed] = [0, 3].map(|count| {
        folder.draw(&format!("bench scene.toml --path walk --frames 3 --shadow-views {count} --json b.json"));
        folder.json("b.json")
    });
    assert!(shadowed["triangles"].as_u64() > alone["triangles"].as_u64() && shadowed["shadow_views"] == 3);
    assert!(shadowed["pass_ms"]["depth"].is_number() && alone["pass_ms"]["depth"].is_null());
    assert_eq!(alone["all_threads_cpu_ms"].as_f64() >= alone["cpu_ms"]["mean"].as_f64(), cfg!(unix));
}

#[test]
fn compiled_pipelines_are_kept_on_disk_and_a_damaged_file_is_replaced() {
    let folder = Folder::new();
    let render = || {
        let mut command = folder.command("render scene.toml --size 64x36 --validate -o a.png");
        assert!(command.env("FARFIELD_CACHE", folder.path("cache")).output().unwrap().status.success());
        let [name] = &folder.names("cache/pipelines")[..] else { panic!("{:?}", folder.names("cache/pipelines")) };
        format!("cache/pipelines/{name}")
    };
    let file = render();
    let damaged = [folder.read(&file), vec![7; 100]].concat();
    folder.write(&file, &damaged);
    assert!(folder.read(&render()) != damaged && folder.read(&file).len() >= 40);
}

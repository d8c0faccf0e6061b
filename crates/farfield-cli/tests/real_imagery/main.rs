//! Checks on real images, in the folder that FARFIELD_DATA names. They also need the `vips` program.

#[path = "../../../farfield-pyramid/tests/pyramids/server.rs"]
mod server;
#[allow(dead_code, reason = "the other tests use the rest")]
#[path = "../program/support.rs"]
mod support;

use std::path::PathBuf;
use std::process::Command;

use image::RgbImage;
use server::{Reply, serve};
use support::{Folder, assert_failed, assert_same_but_for_rounding};

fn imagery(name: &str) -> String {
    let folder = std::env::var_os("FARFIELD_DATA").expect("FARFIELD_DATA names the folder of real files");
    PathBuf::from(folder).join("imagery").join(name).display().to_string()
}

fn vips(folder: &Folder, arguments: &[&str]) {
    let status = Command::new("vips").args(arguments).current_dir(folder.path("")).status();
    assert!(status.expect("vips is installed (Debian: libvips-tools)").success(), "{arguments:?}");
}

/// Draws a pyramid on a panel with one texel to a pixel, and compares it with `source.png`.
fn panel_psnr(folder: &Folder, pyramid: &str) -> f64 {
    let source = folder.picture("source.png");
    let (width, height) = source.dimensions();
    folder.write("panel.toml", format!("[[panel]]\nimagery = {pyramid:?}\nwidth = {width}"));
    let camera = format!("--size {width}x{height} --fov 90 --eye=0,0,{} --look=0,0,0", f64::from(height) / 2.0);
    folder.run(&format!("render panel.toml {camera} --validate --out drawn.png"));
    let psnr = support::psnr(&folder.picture("drawn.png"), &source);
    println!("{pyramid}: {psnr:.1} dB");
    psnr
}

#[test]
fn the_test_pattern_draws_as_its_tiles_are() {
    let folder = Folder::new();
    let mut source = RgbImage::new(1000, 1000);
    for (column, row) in (0..16).map(|index| (index % 4, index / 4)) {
        vips(&folder, &["copy", &imagery(&format!("testpattern_files/10/{column}_{row}.jpg")), "tile.png"]);
        let [x, y] = [column, row].map(|index: i64| (index * 254 - 1).max(0));
        image::imageops::replace(&mut source, &folder.picture("tile.png"), x, y);
    }
    source.save(folder.path("source.png")).unwrap();
    assert!(panel_psnr(&folder, &imagery("testpattern.dzi")) >= 36.0);
}

#[test]
fn pyramids_from_libvips_draw_as_their_source() {
    let folder = Folder::new();
    vips(&folder, &["crop", &imagery("bmng.jpg"), "source.png", "2500", "400", "1017", "763"]);
    for (name, tile_size, overlap, suffix, depth) in [
        ("usual", "254", "1", ".jpg[Q=95]", "onepixel"),
        ("plain", "256", "0", ".png", "onepixel"),
        ("small", "100", "7", ".png", "onetile"),
        ("large", "512", "2", ".jpeg[Q=95]", "onetile"),
        ("flat", "128", "1", ".png", "one"),
    ] {
        let options = ["--tile-size", tile_size, "--overlap", overlap, "--suffix", suffix, "--depth", depth];
        vips(&folder, &[&["dzsave", "source.png", name], &options[..]].concat());
        assert!(panel_psnr(&folder, &format!("{name}.dzi")) >= 36.0, "{name}");
    }
}

#[test]
fn the_earth_is_the_right_way_round_from_a_disk_and_from_a_bad_server() {
    let folder = Folder::new();
    assert!(folder.command("tile").args([&imagery("shadedrelief.jpg"), "earth.dzi"]).status().unwrap().success());
    let render =
        |scene: &str| format!("render {scene} --size 400x400 --fov 90 --eye=0,0,200 --look=0,0,0 --view albedo");
    folder.run(&format!("{} --validate --out disk.png", render("earth.dzi")));
    let picture = folder.picture("disk.png");
    let is_sea = |longitude: f64, latitude: f64| {
        let (across, up) = (longitude.to_radians(), latitude.to_radians());
        let scale = 200.0 / (2.0 - up.cos() * across.cos());
        let [red, _, blue] =
            picture.get_pixel((200.0 + up.cos() * across.sin() * scale) as u32, (200.0 - up.sin() * scale) as u32).0;
        blue > red.saturating_add(40)
    };
    // The Congo and the Sahara, and their mirror images in the Atlantic.
    assert!(!is_sea(22.0, 0.0) && is_sea(-22.0, 0.0) && !is_sea(0.0, 22.0) && is_sea(0.0, -22.0));

    let faults = [Reply::Status(500), Reply::CutOff, Reply::QuietlyCutOff, Reply::HangUp];
    let flaky = serve(&folder.path(""), move |target, count| {
        if count == 0 { faults[target.bytes().map(usize::from).sum::<usize>() % faults.len()] } else { Reply::Late }
    });
    folder.run(&format!("{} --validate --out served.png", render(&format!("{flaky}/earth.dzi"))));
    assert_same_but_for_rounding(&folder.picture("served.png"), &picture);

    let holed =
        serve(&folder.path(""), |target, _| if target.contains("/10/1_0") { Reply::Status(404) } else { Reply::Whole });
    let output =
        folder.command(&format!("{} --out holed.png", render(&format!("{holed}/earth.dzi")))).output().unwrap();
    assert_failed(&output, 1, &["earth_files/10/1_0.jpg", "404"]);
}

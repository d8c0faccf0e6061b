//! Pictures as imagery, parts of heightmaps, and the files that the program reads itself.

use image::{GrayImage, ImageBuffer, Rgb, RgbImage};

use crate::support::{Folder, assert_failed};

const FROM_ABOVE: &str = "--view albedo --eye=0,200,0.1 --look=0,0,0 --out view.png";

#[test]
fn a_picture_is_draped_north_up() {
    let (folder, colors) = (Folder::new(), [[200, 40, 40], [40, 200, 40], [40, 40, 200], [200, 200, 40]]);
    RgbImage::from_fn(600, 300, |x, y| colors[(x / 300 + y / 150 * 2) as usize].into())
        .save(folder.path("photo.png"))
        .unwrap();
    folder.draw(&format!("render scene.toml --imagery photo.png {FROM_ABOVE}"));
    let view = folder.picture("view.png");
    assert_eq!([(60, 25), (100, 25), (60, 65), (100, 65)].map(|(x, y)| view.get_pixel(x, y).0), colors);
    let info: serde_json::Value =
        serde_json::from_str(&folder.run("info hills.png --imagery photo.png --json")).unwrap();
    assert_eq!((&info["imagery"], &info["imagery_size"]), (&"photo.png".into(), &vec![600, 300].into()));
    assert_failed(
        &folder.command("render scene.toml --imagery photo.png --out photo.png").output().unwrap(),
        2,
        &["photo.png"],
    );
}

#[test]
fn a_large_picture_is_cut_once_and_again_when_it_changes() {
    let folder = Folder::new();
    let save = |grey: u8| GrayImage::from_pixel(4200, 4100, [grey].into()).save(folder.path("photo.png")).unwrap();
    let draw = || {
        let mut command = folder.command(&format!("render scene.toml --imagery photo.png --size 64x64 {FROM_ABOVE}"));
        assert!(command.env("FARFIELD_CACHE", "cache").status().unwrap().success());
        (folder.picture("view.png").get_pixel(32, 32)[0], folder.names("cache/imagery"))
    };
    save(90);
    let (grey, names) = draw();
    assert!(grey.abs_diff(90) <= 1 && names.len() == 2, "{grey}, {names:?}");
    // Cutting it again would replace the folder of tiles.
    let witness = format!("cache/imagery/{}/Thumbs.db", names[1]);
    folder.write(&witness, "");
    assert_eq!((draw(), folder.path(&witness).exists()), ((grey, names), true));
    save(170);
    assert!(draw().0.abs_diff(170) <= 1);
}

#[test]
fn tile_gives_12_bits_in_16_their_right_colours() {
    let folder = Folder::new();
    ImageBuffer::from_pixel(9, 5, Rgb([3212u16, 642, 1606])).save(folder.path("a.tif")).unwrap();
    for (options, color) in [("", [200, 40, 100]), ("--bands 3,2,1", [100, 40, 200]), ("--range 0,65535", [12, 2, 6])] {
        folder.run(&format!("tile a.tif a.dzi --format png {options}"));
        assert_eq!(folder.picture("a_files/4/0_0.png"), RgbImage::from_pixel(9, 5, color.into()), "{options}");
    }
}

#[test]
fn heights_are_cropped_and_reduced() {
    let folder = Folder::new();
    let info: serde_json::Value =
        serde_json::from_str(&folder.run("info hills.png --crop=4,8,41,21 --max-samples 11 --json")).unwrap();
    assert_eq!(
        (&info["width"], &info["height"], &info["world_size"]),
        (&11.into(), &6.into(), &vec![80.0, 40.0].into())
    );
    for (options, words) in [("--crop=1,2,3", "[column, row, width, height]"), ("--max-samples 1", "from 2 to 65537")] {
        assert_failed(&folder.command(&format!("info hills.png {options}")).output().unwrap(), 2, &[words]);
    }
}

#[cfg(unix)]
#[test]
fn without_gdal_the_message_gives_the_command() {
    let folder = Folder::new();
    folder.write("dem.nc", b"CDF\x01\0\0\0\0\0\0\0\x0a");
    let output = folder.command("info dem.nc").env("PATH", folder.path("")).output().unwrap();
    assert_failed(&output, 2, &["dem.nc", "install GDAL", "`gdal_translate \"dem.nc\" converted.tif`"]);
}

#[test]
fn an_error_in_a_camera_path_names_its_line() {
    let folder = Folder::new();
    let key = "[[key]]\nseconds = 1\neye = [0, 9, 0]\nlook = [1, 9, 0]\n";
    for (text, words) in [
        (format!("{key}{}", key.replace("look", "lok")), "line 8: unknown key `lok`; did you mean `look`?"),
        (format!("above_grund = true\n{key}"), "line 1: unknown key `above_grund`; did you mean `above_ground`?"),
        (format!("{key}{key}"), "line 6: [[key]] number 2: `seconds` must be later"),
        (format!("{key}{}", key.replace("eye = [0, 9, 0]\n", "")), "line 5: `eye` is missing"),
        (
            key.replace("= 1\n", "= 'soon'\n"),
            "line 2: `seconds = 'soon'` has the wrong kind of value (it must be a number)",
        ),
        (format!("\nworld_size = [0, 0]\n{key}"), "line 2: each side"),
    ] {
        folder.write("way.toml", text);
        assert_failed(
            &folder.command("render scene.toml --path way.toml --out a.png").output().unwrap(),
            2,
            &["way.toml", words],
        );
    }
}

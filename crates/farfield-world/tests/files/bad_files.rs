//! Empty, cut-off, mislabelled, oversized and randomly damaged files.

use std::fs;

use farfield_world::{Brush, Info, OpenOptions};

use crate::support::{Folder, HILLS, PLAIN, Random, assert_has, grid, hills, refusal};
use crate::writers::{Tag, Tiff, exr, grey16, gzip, raw, rgb, zip};

fn samples() -> Vec<(&'static str, Vec<u8>)> {
    let metres = |x, y| (hills(x, y) * 900.0).round();
    let tile = raw([25, 25], |x, y| (metres(x, y) as i16).to_be_bytes());
    let tiff = Tiff::floats([20, 18])
        .located([10.0, 45.0], [0.001; 2], &[[1024, 2], [4099, 9001]])
        .with(42113, Tag::Text("0"));
    vec![
        ("a.png", grey16([20, 18], |x, y| metres(x, y) as u16)),
        ("b.png", rgb([20, 18], |x, y| [130, x as u8, y as u8])),
        ("a.r16", tile.clone()),
        ("a.raw", raw([20, 20], |x, y| (metres(x, y) as f32).to_le_bytes())),
        ("a.exr", exr([20, 18], &[("Y", grid([20, 18], |x, y| metres(x, y) as f32))], false)),
        ("a.tif", Tiff { compression: 5, predictor: 3, is_tiled: true, ..tiff.clone() }.bytes(metres)),
        (
            "b.tif",
            Tiff { sample: (2, 2), compression: 8, predictor: 2, is_big_tiff: true, ..tiff.clone() }.bytes(metres),
        ),
        ("c.tif", Tiff { sample: (1, 2), compression: 32773, is_big_endian: true, ..tiff.clone() }.bytes(metres)),
        ("d.tif", Tiff { compression: 50000, ..tiff }.bytes(metres)),
        ("N42E001.hgt.gz", gzip(&tile)),
        ("N42E001.zip", zip(&[("N42E001.hgt", &tile)])),
        ("N42E001.hgt", tile),
    ]
}

#[test]
fn empty_and_cut_off_files_are_refused_by_name() {
    for (name, bytes) in samples() {
        assert_has(&refusal(name, [], &[]), "empty");
        for length in [11, bytes.len() / 2 + 1, bytes.len() - 22] {
            assert_has(&refusal(name, &bytes[..length], &[]), "cut off");
        }
    }
}

#[test]
fn mislabelled_files_say_what_they_are() {
    for name in ["a.png", "a.tif", "a.exr", "a.hgt", "a.r16", "a.zip", "a.toml"] {
        assert_has(&refusal(name, "<!DOCTYPE html><title>404</title>", &[]), "web page");
        assert_has(&refusal(name, "version https://git-lfs.github.com/spec/v1\n", &[]), "git lfs pull");
    }
    assert_has(&refusal("a.png", "hello", &[]), "it is text");
    assert_has(&refusal("a.tif", [7, 0, 200, 1], &[]), "not what its name says");
    assert_has(&refusal("a.png", grey16([1, 9], |_, _| 0), &[]), "at least 2 x 2");
    assert_has(&Info::of(Folder::new().path(""), &OpenOptions::default()).unwrap_err().to_string(), "it is a folder");
}

#[test]
fn oversized_files_are_refused_from_their_headers() {
    let mut png = Vec::new();
    drop(png::Encoder::new(&mut png, 20_000, 20_000).write_header().unwrap());
    assert_has(&refusal("a.png", &png, &[]), "the limit is 16385 x 16385");
    let long = |value| Tag::Longs(vec![value]);
    let tiff = Tiff::floats([4, 4]).with(256, long(1 << 30)).with(257, long(1 << 30)).with(278, long(1 << 30));
    assert_has(&refusal("a.tif", tiff.bytes(|_, _| 0.0), &[]), "the limit is 16385 x 16385");
    assert_has(&refusal("a.raw", [0; 8], &[("samples", "4000000000x4000000000")]), "the limit");

    let folder = Folder::new();
    for (name, expected) in [("a.r16", "the limit"), ("a.toml", "a text file may be 256 MiB")] {
        fs::File::create(folder.path(name)).unwrap().set_len(2 * 20_000 * 20_000).unwrap();
        assert_has(&Info::of(folder.path(name), &OpenOptions::default()).unwrap_err().to_string(), expected);
    }
}

/// Rounds of damage for each file. `FARFIELD_MUTATIONS` asks for a longer run.
fn rounds() -> usize {
    std::env::var("FARFIELD_MUTATIONS").map_or(400, |rounds| rounds.parse().unwrap())
}

/// Damages `name` again and again, and opens `opened`. An error must name one of the two.
fn survive_damage(folder: &Folder, name: &str, opened: &str, damage: impl Fn(&mut Vec<u8>, &mut Random)) {
    let (intact, mut random, mut refused) = (fs::read(folder.path(name)).unwrap(), Random(1), 0);
    Info::of(folder.path(opened), &OpenOptions::default()).unwrap();
    for _ in 0..rounds() {
        let mut bytes = intact.clone();
        (0..=random.below(3)).for_each(|_| damage(&mut bytes, &mut random));
        folder.write(name, bytes);
        match Info::of(folder.path(opened), &OpenOptions::default()) {
            Ok(info) => assert!(info.height_min() <= info.height_max() && info.world_size()[0] >= 1.0),
            Err(error) => {
                assert!([name, opened].iter().any(|name| error.to_string().contains(name)), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 0, "no damage to {name} was noticed");
}

fn damage_bytes(bytes: &mut Vec<u8>, random: &mut Random) {
    // Headers and directories lie at the ends.
    let near = random.below(bytes.len().min(300));
    let at = [near, bytes.len() - 1 - near, random.below(bytes.len())][random.below(3)];
    match random.below(12) {
        0 => bytes.truncate(at + 1),
        1 => bytes.insert(at, 0),
        2..=5 => bytes[at] ^= 1 << random.below(8),
        6..=8 => bytes[at] = [0, 1, 127, 128, 255][random.below(5)],
        _ => bytes[at] = random.below(256) as u8,
    }
}

#[test]
fn damaged_heightmaps_never_panic() {
    let folder = Folder::new();
    for (name, bytes) in samples() {
        folder.write(name, bytes);
        survive_damage(&folder, name, name, damage_bytes);
    }
}

#[test]
fn damaged_height_edits_never_panic() {
    let folder = Folder::with_hills();
    let (scene, mut world) = folder.scene(&format!("{HILLS}{PLAIN}"));
    world.sculpt(Brush::new([30.0; 2], 4.0), 1.0).unwrap();
    scene.save(&world, folder.path("scene.toml")).unwrap();
    survive_damage(&folder, &format!("scene.edits/{}", folder.names("scene.edits")[0]), "scene.toml", damage_bytes);
}

#[test]
fn damaged_scenes_never_panic() {
    let tables = "slopes = [1, 2]\n[[material]]\nname = \"a\\tb\"\ncolor = \"#102030\"\nroughness = 1\n[sun]\nazimuth = 1\n\
        [[scatter]]\ncolor = [1, 2, 3]\ncount = 9\nscale = [1, 2]\narea = [[0, 0], [9, 9]]\nremoved = [1, [3, 4]]\n\
        changed = [{ index = 2, image = 'a', position = [1, 1] }]\n[[image]]\nname = 'a'\nalbedo = \".\\hills.png\"\n\
        [[road]]\nimage = 'a'\npoints = [[0, 0], [9, 1]]\nwidth = 2\nverge = 1\nrepeat = 1\n";
    let folder = Folder::with_hills();
    folder.write("scene.toml", format!("{HILLS}{PLAIN}{tables}"));
    let words = [
        "nan",
        "inf",
        "-inf",
        "-1",
        "0",
        "1e300",
        "1e-300",
        "9223372036854775807",
        "[]",
        "\"\"",
        "\\",
        "é",
        "\"",
        "{}",
    ];
    survive_damage(&folder, "scene.toml", "scene.toml", |bytes, random| {
        let digits: Vec<usize> = (0..bytes.len()).filter(|&at| bytes[at].is_ascii_digit()).collect();
        let at = if random.below(4) > 0 { digits[random.below(digits.len())] } else { random.below(bytes.len()) };
        bytes.splice(at..=at, words[random.below(words.len())].bytes());
    });
}

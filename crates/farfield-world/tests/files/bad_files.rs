//! Empty, cut-off, mislabelled, oversized and randomly damaged files.

use std::fs;

use farfield_world::{Brush, Imagery, Info, OpenOptions};

use crate::support::{Folder, HILLS, PLAIN, Random, assert_has, grid, hills, refusal};
use crate::writers::{Tag, Tiff, exr, grey16, gzip, raw, rgb, tar, zip};
use crate::{survey, tracks};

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
        ("a.bt", survey::binary_terrain()),
        ("a.ter", survey::terragen()),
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
            Ok(info) => {
                assert!(info.height_min() <= info.height_max() && info.world_size()[0] >= 1.0);
                if let Some(Imagery::Picture(drape)) = info.imagery() {
                    let mut rows = vec![0; 3 * (drape.size()[0] * drape.size()[1].min(40)) as usize];
                    let read = drape.rows().and_then(|mut reader| reader.read(&mut rows));
                    assert!(read.err().is_none_or(|error| error.path() == Some(drape.path())));
                }
            }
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

/// Puts the words that numbers and markup go wrong with in place of a digit, or of any byte.
fn damage_text(bytes: &mut Vec<u8>, random: &mut Random) {
    let words = "nan inf -1 0 1e300 1e-300 99999999999 4294967296 , . ; \" \n \t é < > [ ] { } / = # 1.234,5 \0";
    let words: Vec<&str> = words.split(' ').collect();
    let near = random.below(bytes.len().min(400));
    let digit = (near..bytes.len()).find(|&at| bytes[at].is_ascii_digit()).unwrap_or(near);
    match random.below(5) {
        0 => damage_bytes(bytes, random),
        kind => {
            let at = if kind == 1 { random.below(bytes.len()) } else { digit };
            bytes.splice(at..=at, words[random.below(words.len())].bytes());
        }
    }
}

#[test]
fn damaged_text_formats_and_side_files_never_panic() {
    let envi =
        "ENVI\nsamples = 33\nlines = 21\nbands = 1\ndata type = 4\nmap info = {UTM, 1, 1, 5, 5, 10, 10, 32, North}\n";
    let table = "id;x;y;z\n".to_owned() + &survey::points(|x, y, z| format!("1;{x};{y};{z}"))[..99].concat();
    for (name, text, opened) in [
        ("a.asc", survey::ascii_grid(), "a.asc"),
        ("a.csv", table, "a.csv"),
        ("a.csv", survey::rows(","), "a.csv"),
        ("a.hdr", format!("{}NBANDS 1\nSKIPBYTES 0\nTOTALROWBYTES 132\n", survey::HDR), "a.bil"),
        ("a.hdr", envi.to_owned(), "a.bil"),
        ("a.vrt", survey::vrt(&[("dem.tif", [0, 0, 33, 21]), ("dem.tif", [9, 9, 5, 5])]), "a.vrt"),
        ("a.wld", "10\n0\n0\n-10\n500000\n5100000\n".to_owned(), "placed.toml"),
        ("a.prj", survey::PRJ.to_owned(), "placed.toml"),
        ("way", tracks::gpx(), "scene.toml"),
        ("way", tracks::geojson(), "scene.toml"),
    ] {
        let folder = Folder::new();
        let scene = tracks::scene(&folder, tracks::gpx());
        folder.write("placed.toml", scene.replace("'dem.tif'", "'a.tif'\nimagery = 'dem.tif'"));
        folder.write("scene.toml", scene);
        folder.write("a.tif", Tiff::floats(survey::SIZE).bytes(survey::ground));
        folder.write("a.wld", "10\n0\n0\n-10\n500000\n5100000\n");
        folder.write("a.prj", survey::PRJ);
        folder.write("a.bil", survey::floats());
        folder.write(name, text);
        survive_damage(&folder, name, opened, damage_text);
    }
}

#[test]
fn damaged_tiles_and_pictures_never_panic() {
    let folder = Folder::new();
    let picture = Tiff { sample: (1, 2), is_tiled: true, compression: 5, ..survey::located([0, 0], survey::SIZE) };
    folder.write("t/a.tif", survey::part([0, 0], [9, 9]));
    folder.write("t/b.tif", survey::part([9, 0], [9, 9]));
    folder.write("a.tar", tar(&[("a.bt", &survey::binary_terrain())]));
    folder.write("photo.tif", picture.bytes(survey::ground));
    folder.write("scene.toml", format!("[terrain]\nheightmap = 't/a.tif'\nimagery = 'photo.tif'\n{PLAIN}"));
    for (name, opened) in [("t/b.tif", "t"), ("a.tar", "a.tar"), ("photo.tif", "scene.toml")] {
        survive_damage(&folder, name, opened, damage_bytes);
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

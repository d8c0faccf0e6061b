//! Photographs and maps as `imagery`.

use farfield_world::internal::is_picture;
use farfield_world::{Drape, Imagery, Info, OpenOptions};
use image::{ImageFormat, RgbImage};

use crate::support::{Folder, HILLS, PLAIN, assert_has};
use crate::survey::{PRJ, SIZE, UTM, part};
use crate::writers::{Tag, Tiff, encode, grey16, rgb, rgba};

/// North-west, north-east, south-west and south-east.
const QUARTERS: [[u8; 3]; 4] = [[200, 40, 40], [40, 200, 40], [40, 40, 200], [200, 200, 40]];
const GREY: [u8; 3] = [128; 3];

/// For 64 x 40 pixels.
fn quarter(x: usize, y: usize) -> [u8; 3] {
    QUARTERS[usize::from(x >= 32) + 2 * usize::from(y >= 20)]
}

fn on_the_ground() -> Tiff {
    Tiff { sample: (1, 1), ..Tiff::floats([64, 40]) }.located([500_000.0, 5_100_000.0], [5.0; 2], UTM)
}

/// A TIFF of `N` bands. Those past the third are of the kind `extra`.
fn banded<const N: usize>(
    tiff: Tiff,
    photometric: u16,
    extra: u16,
    pixel: impl Fn(usize, usize) -> [f64; N],
) -> Vec<u8> {
    let ([width, height], (kind, bytes), colors) = (tiff.size, tiff.sample, if photometric == 2 { 3 } else { 1 });
    let mut wide = Tiff { size: [width * N, height], ..tiff }.with(256, Tag::Longs(vec![width as u32]));
    wide = wide.with(277, Tag::Shorts(vec![N as u16])).with(262, Tag::Shorts(vec![photometric]));
    wide = wide.with(258, Tag::Shorts(vec![8 * bytes as u16; N])).with(339, Tag::Shorts(vec![kind; N]));
    if N > colors {
        wide = wide.with(338, Tag::Shorts(vec![extra; N - colors]));
    }
    wide.bytes(|x, y| pixel(x / N, y)[x % N])
}

fn colors(tiff: Tiff, pixel: impl Fn(usize, usize) -> [u8; 3]) -> Vec<u8> {
    banded(tiff, 2, 0, |x, y| pixel(x, y).map(f64::from))
}

fn pixels(drape: &Drape) -> RgbImage {
    let (mut picture, mut rows) = (RgbImage::new(drape.size()[0], drape.size()[1]), drape.rows().unwrap());
    picture.chunks_mut(7 * 3 * drape.size()[0] as usize).for_each(|band| rows.read(band).unwrap());
    picture
}

fn scene(folder: &Folder, name: &str, keys: &str) -> String {
    folder.write("dem.tif", part([0, 0], SIZE));
    format!("[terrain]\nheightmap = 'dem.tif'\nimagery = '{name}'\n{keys}\n{PLAIN}")
}

#[track_caller]
fn draped(folder: &Folder, name: &str, keys: &str) -> (Info, RgbImage) {
    let info = Info::of(folder.write("scene.toml", scene(folder, name, keys)), &OpenOptions::default());
    let info = info.unwrap_or_else(|error| panic!("{error}"));
    let Some(Imagery::Picture(drape)) = info.imagery() else { panic!("{info:?}") };
    let picture = pixels(drape);
    (info, picture)
}

/// Checks near the world's corners, and two pixels from its middle.
#[track_caller]
fn assert_quarters(picture: &RgbImage, expected: [[u8; 3]; 4], tolerance: u8) {
    for (index, color) in expected.into_iter().enumerate() {
        let places = |side: u32, is_far: bool| if is_far { [side / 2 + 2, side - 2] } else { [side / 2 - 3, 1] };
        for (x, y) in places(picture.width(), index % 2 == 1).into_iter().zip(places(picture.height(), index > 1)) {
            let found = picture.get_pixel(x, y).0;
            assert!(
                (0..3).all(|at| found[at].abs_diff(color[at]) <= tolerance),
                "{found:?} at {x}, {y}, not {color:?}"
            );
        }
    }
}

#[test]
fn a_picture_with_no_georeference_covers_the_world_pixel_for_pixel() {
    let (folder, source) = (Folder::new(), RgbImage::from_fn(64, 40, |x, y| quarter(x as usize, y as usize).into()));
    for format in [ImageFormat::Png, ImageFormat::WebP, ImageFormat::Bmp, ImageFormat::Tga, ImageFormat::Tiff] {
        let name = format!("a.{}", format.extensions_str()[0]);
        folder.write(&name, encode(source.clone(), format));
        assert!(draped(&folder, &name, "").1 == source, "{name}");
    }
    folder.write("a.jpg", encode(source.clone(), ImageFormat::Jpeg));
    assert_quarters(&draped(&folder, "a.jpg", "").1, QUARTERS, 30);
    assert_quarters(&draped(&folder, "a.png", "crop = [16, 0, 17, 21]").1, [1, 1, 3, 3].map(|at| QUARTERS[at]), 0);
}

#[test]
fn a_georeference_places_it_whatever_its_extent_and_projection() {
    let folder = Folder::new();
    let wider = Tiff { size: [200, 300], ..on_the_ground() }.located([499_500.0, 5_101_000.0], [5.0; 2], UTM);
    let inside = |x: usize, y: usize| (100..164).contains(&x) && (200..240).contains(&y);
    folder.write("wider.tif", colors(wider, |x, y| if inside(x, y) { quarter(x - 100, y - 200) } else { [255; 3] }));
    // The ground's middle is at 9.0020684° east, 46.0526744° north. Longitudes may be counted round once more.
    for (name, turn) in [("degrees.tif", 0.0), ("round.tif", 360.0)] {
        let corner = [turn + 9.002_068_4 - 32.0 * 8e-5, 46.052_674_4 + 20.0 * 6e-5];
        folder.write(name, colors(on_the_ground().located(corner, [8e-5, 6e-5], &[[1024, 2], [2048, 4326]]), quarter));
    }
    folder.write("turned.png", rgb([40, 64], |x, y| quarter(y, 39 - x)));
    folder.write("turned.pgw", "0\n5\n5\n0\n500002.5\n5099802.5\n");
    folder.write("turned.prj", PRJ);
    for name in ["wider.tif", "degrees.tif", "round.tif", "turned.png"] {
        let (info, picture) = draped(&folder, name, "");
        assert_quarters(&picture, QUARTERS, 0);
        assert!(info.warnings().is_empty(), "{info:?}");
    }
    assert_eq!(draped(&folder, "wider.tif", "size = 9000").1.dimensions(), (64, 40));
    assert_quarters(&draped(&folder, "wider.tif", "crop = [0, 10, 17, 11]").1, [QUARTERS[2]; 4], 0);
}

#[test]
fn what_it_does_not_show_is_grey_and_another_place_is_refused() {
    let folder = Folder::new();
    folder.write("half.tif", colors(Tiff { size: [32, 40], ..on_the_ground() }, quarter));
    let (info, picture) = draped(&folder, "half.tif", "");
    assert_quarters(&picture, [QUARTERS[0], GREY, QUARTERS[2], GREY], 0);
    assert_has(&info.warnings()[0], "half.tif: it covers 52% of the terrain");
    folder.write(
        "holed.tif",
        colors(on_the_ground().with(42113, Tag::Text("200")), |x, y| if x < 32 { [200; 3] } else { quarter(x, y) }),
    );
    folder.write("holed.png", rgba([64, 40], |x, y| [quarter(x, y)[0], 200, 40, if x < 32 { 0 } else { 255 }]));
    for name in ["holed.tif", "holed.png"] {
        assert_quarters(&draped(&folder, name, "").1, [GREY, QUARTERS[1], GREY, QUARTERS[3]], 0);
    }

    folder.write("far.tif", colors(on_the_ground().located([400_000.0, 5e6], [5.0; 2], UTM), quarter));
    assert_has(&folder.refusal(scene(&folder, "far.tif", "")), "line 3: far.tif: it shows another place");
    folder.write(
        "odd.tif",
        colors(on_the_ground().located([0.0; 2], [5.0; 2], &[[1024, 1], [3072, 32767], [3075, 25]]), quarter),
    );
    assert_has(&folder.refusal(scene(&folder, "odd.tif", "")), "gdalwarp -t_srs EPSG:32632 \"odd.tif\"");
    assert_has(&folder.refusal(scene(&folder, "fra.tif", "")), "did you mean `far.tif`?");
}

#[test]
fn infrared_is_not_alpha_and_bands_can_be_chosen() {
    let folder = Folder::new();
    for (extra, warnings) in [(0, 0), (2, 1)] {
        let pixel = |x, y| [quarter(x, y)[0], quarter(x, y)[1], quarter(x, y)[2], x as u8].map(f64::from);
        folder.write("a.tif", banded(on_the_ground(), 2, extra, pixel));
        let (info, picture) = draped(&folder, "a.tif", "");
        assert_quarters(&picture, QUARTERS, 0);
        assert_eq!(info.warnings().len(), warnings);
    }
    let six = |x, y| [quarter(x, y)[2], quarter(x, y)[1], quarter(x, y)[0], 1, 2, 3].map(f64::from);
    folder.write("six.tif", banded(on_the_ground(), 1, 0, six));
    assert_has(&draped(&folder, "six.tif", "").0.assumed().concat(), "imagery_bands = [1, 2, 3]");
    assert_quarters(&draped(&folder, "six.tif", "imagery_bands = [3, 2, 1]").1, QUARTERS, 0);
    assert_has(&folder.refusal(scene(&folder, "six.tif", "imagery_bands = [7, 2, 1]")), "bands 1 to 6");
    assert_has(&folder.refusal(scene(&folder, "six.tif", "imagery_bands = [0, 1, 2]")), "counted from 1");
}

#[test]
fn deep_samples_and_colour_tables_give_the_same_colours() {
    let folder = Folder::new();
    for (sample, white) in [((1, 2), 1023.0), ((1, 2), 4095.0), ((2, 2), 16383.0), ((1, 2), 65535.0), ((3, 4), 1.0)] {
        let tiff = Tiff { sample, compression: 50000, ..on_the_ground() };
        folder.write("a.tif", banded(tiff, 2, 0, |x, y| quarter(x, y).map(|byte| f64::from(byte) / 255.0 * white)));
        assert_quarters(&draped(&folder, "a.tif", "").1, QUARTERS, 1);
    }
    assert_quarters(
        &draped(&folder, "a.tif", "imagery_range = [0, 2]").1,
        QUARTERS.map(|it| it.map(|byte| byte / 2)),
        1,
    );
    let table = (0..768).map(|index| 257 * u16::from(QUARTERS[index % 4][index / 256])).collect();
    let map = on_the_ground().with(262, Tag::Shorts(vec![3])).with(320, Tag::Shorts(table));
    folder
        .write("map.tif", Tiff { is_tiled: true, compression: 5, ..map }.bytes(|x, y| (x / 32 + 2 * (y / 20)) as f64));
    assert_quarters(&draped(&folder, "map.tif", "").1, QUARTERS, 0);
}

#[test]
fn a_picture_that_is_draped_later_is_saved_without_the_old_ones_keys() {
    let folder = Folder::with_hills();
    folder.write("old.tif", colors(on_the_ground(), quarter));
    folder.write("new.png", rgb([64, 40], quarter));
    let (mut scene, world) = folder.scene(&format!("{HILLS}imagery = 'old.tif'\nimagery_bands = [3, 2, 1]\n{PLAIN}"));
    assert_has(&scene.warnings().concat(), "the terrain has no georeference");
    scene.set_imagery(folder.path("new.png")).unwrap();
    scene.save(&world, folder.path("scene.toml")).unwrap();
    let (saved, _) = folder.open("scene.toml");
    let Some(Imagery::Picture(drape)) = saved.imagery() else { panic!("{saved:?}") };
    assert_quarters(&pixels(drape), QUARTERS, 0);
    assert_eq!(saved.imagery(), scene.imagery());
}

#[test]
fn pictures_are_told_from_heightmaps() {
    let folder = Folder::new();
    let terrarium = rgb([64, 64], |x, y| [132, x as u8 + y as u8, 0]);
    for (name, bytes, expected) in [
        ("photo.png", rgb([64, 40], quarter), true),
        ("ortho.tif", colors(on_the_ground(), quarter), true),
        ("terrarium.png", terrarium, false),
        ("grey.png", rgb([9, 9], |x, _| [x as u8; 3]), false),
        ("deep.png", grey16([9, 9], |x, _| x as u16), false),
        ("dem.tif", part([0, 0], SIZE), false),
        ("scene.toml", HILLS.into(), false),
    ] {
        assert_eq!(is_picture(folder.write(name, bytes)), expected, "{name}");
    }
}

//! Hole masks, and the saving of holes.

use std::fs;
use std::io::Write;

use farfield_world::{Brush, HoleMask, Holes, Scene, World};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use image::{ImageBuffer, ImageFormat, Luma, LumaA};
use png::{BitDepth, ColorType};

use crate::support::{Folder, HILLS, PLAIN, assert_has, grid, options};
use crate::writers::{encode, exr, grey8, grey16, rgb, rgba};

const MASKED: &str = "holes = 'mask.png'\n";
const SIZE: [u32; 2] = [8, 4];

fn is_white(x: usize, y: usize) -> bool {
    (3 * x + y * y) % 5 < 2
}

fn pick<T: Copy>(white: T, black: T) -> impl Fn(usize, usize) -> T {
    move |x, y| if is_white(x, y) { white } else { black }
}

fn one_bit(size: [u32; 2], palette: Option<&[u8]>, rows: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size[0], size[1]);
    encoder.set_depth(BitDepth::One);
    if let Some(palette) = palette {
        encoder.set_color(ColorType::Indexed);
        encoder.set_palette(palette);
    }
    encoder.write_header().unwrap().write_image_data(rows).unwrap();
    bytes
}

/// Whether the middle of each of so many equal parts of the world is a hole.
fn holes_of(world: &World, size: [usize; 2]) -> Vec<bool> {
    let middle = |at: usize, i: usize| ((at as f64 + 0.5) / size[i] as f64 - 0.5) * world.heights().world_size()[i];
    grid(size, |x, y| world.heights().is_hole([middle(x, 0), middle(y, 1)]))
}

fn masked_scene() -> (Folder, Scene, World) {
    let folder = Folder::with_hills();
    folder.write("mask.png", grey8(SIZE, pick(255, 0)));
    let (scene, world) = folder.scene(&format!("{HILLS}{MASKED}{PLAIN}"));
    (folder, scene, world)
}

#[test]
fn white_is_a_hole_in_any_kind_of_picture() {
    let rows: Vec<u8> = (0..4).map(|y| (0..8).fold(0, |row, x| row << 1 | u8::from(is_white(x, y)))).collect();
    let inverted: Vec<u8> = rows.iter().map(|row| !row).collect();
    let grey = || ImageBuffer::from_vec(8, 4, grid([8, 4], pick(255u8, 0))).unwrap() as ImageBuffer<Luma<u8>, _>;
    let with_alpha = ImageBuffer::<LumaA<u8>, _>::from_vec(8, 4, grid([8, 4], pick([255, 255], [255, 0])).concat());
    let pictures = [
        ("a.png", one_bit(SIZE, None, &rows)),
        ("b.png", one_bit(SIZE, Some(&[255, 255, 255, 0, 0, 0]), &inverted)),
        ("c.png", grey8(SIZE, pick(128, 127))),
        ("d.png", grey16(SIZE, pick(40_000, 255))),
        ("e.png", rgb(SIZE, pick([250, 255, 240], [255, 0, 0]))),
        ("f.png", rgba(SIZE, pick([255; 4], [0, 0, 0, 255]))),
        ("g.png", rgba(SIZE, pick([255; 4], [255, 255, 255, 0]))),
        ("h.png", encode(with_alpha.unwrap(), ImageFormat::Png)),
        ("i.tif", encode(grey(), ImageFormat::Tiff)),
        ("j.bmp", encode(grey(), ImageFormat::Bmp)),
        ("k.exr", exr([8, 4], &[("Y", grid([8, 4], pick(1.0, 0.0)))], false)),
    ];
    let folder = Folder::with_hills();
    for (name, bytes) in pictures {
        folder.write(name, bytes);
        let (scene, world) = folder.scene(&format!("{HILLS}holes = '{name}'\n{PLAIN}"));
        assert_eq!((holes_of(&world, [8, 4]), scene.warnings()), (grid([8, 4], is_white), &[][..]), "{name}");
    }
}

#[test]
fn a_mask_that_is_missing_too_large_or_too_dark_is_named() {
    let (folder, text) = (Folder::with_hills(), format!("{HILLS}{MASKED}{PLAIN}"));
    assert_has(&folder.refusal(&text), "line 5: mask.png: there is no such file");
    folder.write("mask.png", one_bit([16_392, 1], None, &[0; 2049]));
    assert_has(&folder.refusal(&text), "mask.png: it is 16392 x 1 pixels, but a picture may have 1 to 16384");
    folder.write("mask.png", grey8(SIZE, pick(1, 0)));
    assert_has(&folder.scene(&text).0.warnings().concat(), "mask.png makes no hole");
}

#[test]
fn a_mask_of_the_heightmaps_size_is_cropped_with_it_and_any_other_covers_what_is_left() {
    let (folder, text) = (Folder::with_hills(), format!("{HILLS}{MASKED}crop = [11, 20, 31, 17]\n{PLAIN}"));
    for (side, kept, [left, top]) in [(65, [31, 17], [11, 20]), (64, [30, 16], [11, 20]), (9, [9, 9], [0, 0])] {
        folder.write("mask.png", grey8([side; 2], pick(255, 0)));
        assert_eq!(holes_of(&folder.scene(&text).1, kept), grid(kept, |x, y| is_white(x + left, y + top)), "{side}");
    }
}

#[test]
fn generated_ground_has_its_holes_and_the_cache_keeps_none() {
    let folder = masked_scene().0;
    let options = options(&[("size", "256")]).with_cache(folder.path("cache"));
    for (holes, expected) in [(MASKED, true), ("", false), (MASKED, true)] {
        let path = folder.write("scene.toml", format!("[terrain]\n{holes}{PLAIN}"));
        let world = Scene::open(path, &options).unwrap().take_world().unwrap();
        assert_eq!(holes_of(&world, [8, 4]), grid([8, 4], |x, y| expected && is_white(x, y)));
        assert!(!folder.names("cache").is_empty());
    }
}

#[test]
fn brushed_holes_and_a_mask_that_is_kept_replaced_or_removed_are_saved() {
    let (folder, scene, mut world) = masked_scene();
    fs::create_dir(folder.path("other")).unwrap();
    let saved = |world: &World| {
        scene.save(world, folder.path("other/saved.toml")).unwrap();
        let (scene, reopened) = folder.open("other/saved.toml");
        scene.save(&reopened, folder.path("again.toml")).unwrap();
        assert!(reopened.heights() == world.heights() && folder.open("again.toml").1.heights() == world.heights());
        let text = folder.text("other/saved.toml");
        [text.contains("../mask.png"), text.contains("hole_edits")]
    };
    assert_eq!(saved(&world), [true, false]);
    world.cut_hole(Brush::new([32.0, -32.0], 5.0)).unwrap();
    world.fill_hole(Brush::new([-28.0, -24.0], 2.0)).unwrap();
    assert_eq!(saved(&world), [true, true]);

    world.set_holes(HoleMask::new(7, 5, &grid([7, 5], pick(0, 255))).unwrap());
    world.fill_hole(Brush::new([0.0, 0.0], 9.0)).unwrap();
    assert_eq!(saved(&world), [false, true]);
    let both = folder.text("again.toml").replace("[terrain]\n", &format!("[terrain]\n{MASKED}"));
    assert_has(&folder.scene(&both).0.warnings().concat(), "`holes` is ignored");

    world.set_holes(Holes::default());
    assert_eq!((saved(&world), folder.names("other/saved.edits").len()), ([false, false], 0));
}

/// A file of these numbers, and then the samples of a block that is cut all over.
fn first_version(numbers: &[i32]) -> Vec<u8> {
    let mut stream = ZlibEncoder::new(b"FFHO\x01\0\0\0".to_vec(), Compression::fast());
    numbers.iter().for_each(|number| stream.write_all(&number.to_le_bytes()).unwrap());
    stream.write_all(&[255, 0].repeat(33 * 33)).unwrap();
    stream.finish().unwrap()
}

#[test]
fn the_first_version_of_the_hole_edits_file_opens_and_no_damage_to_it_is_misread() {
    let (folder, whole) = (Folder::with_hills(), first_version(&[2, 1, 1, 0b10, 1, -3]));
    let text = format!("{HILLS}hole_edits = 'edits.bin'\n{PLAIN}");
    folder.write("edits.bin", &whole);
    let world = folder.scene(&text).1;
    assert_eq!(holes_of(&world, [8, 8]), grid([8, 8], |x, y| x >= 4 || [x, y] == [1, 5]));

    let cut = (0..whole.len()).map(|length| whole[..length].to_vec());
    let flipped = (0..whole.len()).map(|at| [&whole[..at], &[whole[at] ^ 0x14], &whole[at + 1..]].concat());
    for damaged in cut.chain(flipped) {
        folder.write("edits.bin", damaged);
        match Scene::open(folder.path("scene.toml"), &options(&[])) {
            Ok(mut scene) => assert!(scene.take_world().unwrap().heights() == world.heights()),
            Err(error) => assert_has(&error.to_string(), "edits.bin: "),
        }
    }
    for (bytes, cause) in [
        (first_version(&[1 << 20, 1 << 20, 1]), "more holes than a world can have"),
        (first_version(&[0, 0, 0]), "goes on after its last block"),
        (first_version(&[0, 0, 2, 1, -3]), "damaged or cut off"),
        (b"FFHO\x02\0\0\0".to_vec(), "update Farfield"),
        (b"FFHE\x01\0\0\0".to_vec(), "remove that key"),
    ] {
        folder.write("edits.bin", bytes);
        assert_has(&folder.refusal(&text), cause);
    }
}

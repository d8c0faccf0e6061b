//! What a build without the importers reads, and what it refuses. `scripts/check-lean` runs it.
#![cfg(not(feature = "importers"))]

use std::fs;

use farfield_files::{Imagery, OpenOptions, Scene};
use farfield_model::{Brush, Heightfield, Maps, Material, World};
use image::{DynamicImage, GrayImage, ImageBuffer, Luma, RgbImage};
use tempfile::TempDir;

const HILLS: &str = "[terrain]\nheightmap = 'hills.png'\nsize = 64\nheight_range = [0, 65535]\n";
const PLAIN: &str = "[[material]]\ncolor = [90, 120, 60]\n";

struct Folder(TempDir);

fn hill(x: u32, y: u32) -> u16 {
    (1000 + 7 * x + 3 * y) as u16
}

fn hills() -> Vec<f32> {
    (0..33 * 33).map(|index| hill(index % 33, index / 33).into()).collect()
}

impl Folder {
    fn new() -> Self {
        let this = Self(TempDir::new().unwrap());
        this.png("hills.png", ImageBuffer::from_fn(33, 33, |x, y| Luma([hill(x, y)])));
        this
    }

    fn png(&self, name: &str, picture: impl Into<DynamicImage>) {
        self.write(name, "");
        picture.into().save(self.0.path().join(name)).unwrap();
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn open(&self, name: &str) -> (Scene, World) {
        let mut scene = Scene::open(self.0.path().join(name), &OpenOptions::default()).unwrap();
        let world = scene.take_world().unwrap();
        (scene, world)
    }

    /// Checks that the scene `text` is refused, with the feature's name and `what` needs it.
    #[track_caller]
    fn refuses(&self, text: &str, what: &str) {
        self.write("scene.toml", text);
        let error = Scene::open(self.0.path().join("scene.toml"), &OpenOptions::default()).expect_err(text).to_string();
        assert!(error.contains("`files` feature") && error.contains(what), "{text}: {error}");
    }
}

#[test]
fn png_and_raw_heights_are_read() {
    let folder = Folder::new();
    folder.write("hills.r16", hills().iter().flat_map(|&it| (it as u16).to_le_bytes()).collect::<Vec<_>>());
    for name in ["hills.png", "hills.r16"] {
        folder.write("scene.toml", HILLS.replace("hills.png", name) + PLAIN);
        assert_eq!(folder.open("scene.toml").1.heights().samples(), hills(), "{name}");
    }
}

#[test]
fn png_pictures_and_saved_edits_are_read() {
    let folder = Folder::new();
    folder.png("mask.png", GrayImage::from_fn(8, 8, |x, _| [if x < 2 { 255 } else { 0 }].into()));
    folder.png("rock/rock_color.png", RgbImage::from_pixel(4, 4, [10, 20, 30].into()));
    let pictures = "splat = 'mask.png'\nholes = 'mask.png'\nimagery = 'rock/rock_color.png'\n";
    folder.write("scene.toml", format!("{HILLS}{pictures}{PLAIN}[[material]]\nfolder = 'rock'\n"));
    let (scene, mut world) = folder.open("scene.toml");
    assert_eq!(world.materials()[1].maps().albedo().pixel(0, 0), [10, 20, 30, 255]);
    assert_eq!(world.splat().unwrap().layer_at(0, 0), [0, 255, 0, 0]);
    assert!(world.heights().is_hole([-30.0, 0.0]) && !world.heights().is_hole([20.0, 0.0]));
    let (Some(Imagery::Picture(drape)), mut row) = (scene.imagery(), [0; 12]) else { panic!("it is draped") };
    drape.rows().unwrap().read(&mut row).unwrap();
    assert_eq!(row[..3], [10, 20, 30]);

    let brush = Brush::new([20.0, 0.0], 5.0);
    world.sculpt(brush, 3.0).and(world.paint(brush, 1, 1.0)).and(world.cut_hole(brush)).unwrap();
    scene.save(&world, folder.0.path().join("edited.toml")).unwrap();
    let again = folder.open("edited.toml").1;
    assert_eq!((again.heights(), again.splat()), (world.heights(), world.splat()));
    assert!(again.heights().is_hole([20.0, 0.0]) && again.heights().samples() != hills());
}

#[test]
fn a_world_built_in_code_is_saved_in_a_form_that_this_build_reads() {
    let folder = Folder::new();
    // Not square, with a plain at 0, and nothing like a smooth terrain.
    let height = |[x, z]: [f64; 2]| if x < 0.0 { 0.0 } else { (x * z * 7.3 % 0.9) as f32 };
    let heights = Heightfield::from_fn(40, 17, [78.0, 32.0], height).unwrap();
    let world = World::new(heights, vec![Material::new("plain", Maps::color([1, 2, 3]))]).unwrap();
    Scene::empty().save(&world, folder.0.path().join("whole.toml")).unwrap();
    assert_eq!(folder.open("whole.toml").1.heights(), world.heights());
}

#[test]
fn other_formats_name_the_feature_by_signature_and_by_extension() {
    let tar = [vec![1; 257], b"ustar".to_vec()].concat();
    let signed: [(&[u8], &str); 12] = [
        (b"II*\0\x08\0\0\0", "TIFF"),
        (b"\x76\x2f\x31\x01\x02", "OpenEXR"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "JPEG"),
        (b"RIFF\0\0\0\0WEBP", "WebP"),
        (b"BM\0\0\0\0\0\0\x01", "BMP"),
        (b"PK\x03\x04\0", "zip"),
        (b"\x1f\x8b\x08\0\0", "gzip"),
        (&tar, "tar"),
        (b"<VRTDataset rasterXSize=\"2\">", "VRT"),
        (b"ncols 2\nnrows 2\n1 2 3 4\n", "ASCII grid"),
        (b"TERRAGENTERRAIN \x01", "Terragen"),
        (b"CDF\x01\x02\x03", "GDAL"),
    ];
    let folder = Folder::new();
    for (index, (bytes, what)) in signed.into_iter().enumerate() {
        folder.write("bare", bytes);
        folder.refuses("terrain.heightmap = 'bare'", what);
        if index < 5 {
            folder.write("misnamed.png", bytes);
            folder.refuses("terrain.heightmap = 'misnamed.png'", what);
            for key in ["splat", "holes", "imagery"] {
                folder.refuses(&format!("{HILLS}{key} = 'misnamed.png'\n{PLAIN}"), what);
            }
            folder.refuses(&format!("{HILLS}[[material]]\nalbedo = 'misnamed.png'"), what);
        }
    }
    for (name, what) in [("N42E001.hgt", "SRTM"), ("a.tga", "TGA"), ("a.bil", "header"), ("a.nc", "GDAL")] {
        folder.write(name, [1, 2, 3, 4]);
        folder.refuses(&format!("terrain.heightmap = '{name}'"), what);
    }
    folder.write("rock.zip", b"PK\x03\x04\0");
    folder.refuses(&format!("{HILLS}[[material]]\nfolder = 'rock.zip'"), "zip");
    folder.write("way.gpx", "<gpx/>");
    folder.refuses(&format!("{HILLS}{PLAIN}[[road]]\ncolor = [1, 1, 1]\ntrack = 'way.gpx'"), "track");
}

#[test]
fn a_georeference_is_refused_and_not_misread() {
    let folder = Folder::new();
    for system in ["EPSG:25832", "degrees", "+proj=utm +zone=32"] {
        folder.refuses(&format!("{HILLS}crs = '{system}'"), "`crs`");
    }
    for name in ["hills.pgw", "hills.png.aux.xml"] {
        let folder = Folder::new();
        folder.write(name, "1 0 0 -1 0 0");
        folder.refuses(HILLS, name);
    }
    for column in 0..2 {
        let terrarium = |x: u32, y: u32| [128, (16 * column + x + y) as u8, 0].into();
        folder.png(&format!("tiles/9/{}/100.png", 200 + column), RgbImage::from_fn(16, 16, terrarium));
    }
    folder.refuses("terrain.heightmap = 'tiles'\nterrain.encoding = 'terrarium'", "web map tiles");
}

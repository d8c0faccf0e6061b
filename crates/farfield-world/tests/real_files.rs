//! Real terrain files, in the folder that `FARFIELD_DATA` names.

use std::path::PathBuf;

use farfield_world::internal::Usage;
use farfield_world::{Imagery, Info, OpenOptions, Scene};

fn data(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("FARFIELD_DATA").expect("set FARFIELD_DATA to the folder of real files")).join(name)
}

#[track_caller]
fn check(name: &str, range: Option<[f32; 2]>, size: [u32; 2], heights: [f32; 2], tolerance: f32) -> Info {
    let options = range.into_iter().fold(OpenOptions::default(), OpenOptions::with_height_range);
    let info = Info::of(data(name), &options).unwrap();
    assert_eq!([info.width(), info.height()], size);
    let errors = [info.height_min() - heights[0], info.height_max() - heights[1]];
    assert!(errors.iter().all(|error| error.abs() <= tolerance), "{info:?}");
    info
}

#[test]
fn srtm_pyrenees() {
    let info = check("heights/N42E001.hgt", None, [1201; 2], [349.0, 3100.0], 0.0);
    assert_eq!((info.voids(), info.world_size().map(|side| (side / 1000.0).round())), (7652, [82.0, 111.0]));
    check("heights/N42E001_filled_16bit.png", Some([349.0, 3100.0]), [1201; 2], [349.0, 3100.0], 0.0);
}

#[test]
fn geotiff_colorado() {
    let info = check("heights/co_elevation_roi.tif", None, [1007, 633], [2543.02, 3946.14], 0.005);
    assert_eq!(info.world_size().map(|side| (side / 100.0).round()), [81.0, 65.0]);
}

#[test]
fn exr_lunar_pole() {
    check("heights/dem_shackzoom_40m_256x256.exr", Some([0.0, 1000.0]), [256; 2], [482.546, 589.486], 0.001);
}

#[test]
fn headerless_16_bit() {
    let info = check("heights/heightmap.r16", Some([0.0, 65535.0]), [256; 2], [4500.0, 48308.0], 0.0);
    assert_eq!(info.format(), "RAW, 16-bit, little-endian");
}

#[test]
fn terrarium_grand_canyon() {
    assert!(check("heights/terrarium.png", None, [256; 2], [715.17, 2488.95], 0.005).warnings().is_empty());
}

#[test]
fn grey_8_bit() {
    let info = check("heights/urho3d_HeightMap.png", Some([0.0, 255.0]), [1025; 2], [0.0, 253.0], 0.0);
    assert!(info.warnings()[0].contains("terraces"));
}

#[test]
fn a_photograph_of_the_earth_is_no_heightmap() {
    let info = Info::of(data("imagery/bmng.jpg"), &OpenOptions::default()).unwrap();
    assert!(info.warnings().concat().contains("colour picture"));
}

#[test]
fn a_painted_terrain_with_downloaded_materials() {
    let (heights, splat) = (data("splat/Heightmap.png"), data("splat/Splatmap.png"));
    let mut text =
        format!("[terrain]\nheightmap = {heights:?}\nsize = 512\nheight_range = [0, 65535]\nsplat = [{splat:?}]\n");
    for name in ["Grass008", "Ground048", "Ground079L", "Rock029", "Rocks011", "Snow008A"] {
        text += &format!("[[material]]\nfolder = {:?}\n", data("materials").join(name));
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("scene.toml"), text).unwrap();
    let mut scene = Scene::open(folder.path().join("scene.toml"), &OpenOptions::default()).unwrap();
    let world = scene.take_world().unwrap();
    assert_eq!((world.heights().range(), scene.warnings()), ([26982.0, 61279.0], &[][..]));

    let weights = world.splat().unwrap().layers().next().unwrap();
    let sums = || weights.iter().map(|pixel| pixel.iter().copied().map(u32::from).sum::<u32>());
    assert_eq!((weights.len(), sums().min(), sums().max()), (1024 * 1024, Some(69), Some(255)));
    for material in world.materials() {
        let packed = material.maps().pack(64, Usage::Material);
        let varies = |layer: &[[u8; 4]], channel: usize| layer.iter().any(|texel| texel[channel] != layer[0][channel]);
        assert!(varies(&packed.color, 0) && varies(&packed.color, 3), "{}", material.name());
        assert!(varies(&packed.detail, 1) && varies(&packed.detail, 2), "{}", material.name());
    }
}

#[test]
fn the_shore_in_a_satellite_picture_lies_on_that_of_the_heights() {
    let (heights, picture) = (data("coast/olinda_dem_utm25s.tif"), data("coast/L7_ETMs.tif"));
    let folder = tempfile::tempdir().unwrap();
    // Water is black in the short-wave infrared.
    let keys = format!("heightmap = {heights:?}\nimagery = {picture:?}\nimagery_bands = [5, 5, 5]");
    std::fs::write(folder.path().join("a.toml"), format!("[terrain]\n{keys}\n[[material]]\ncolor = [1, 1, 1]"))
        .unwrap();
    let mut scene = Scene::open(folder.path().join("a.toml"), &OpenOptions::default()).unwrap();
    let (world, Some(Imagery::Picture(drape))) = (scene.take_world().unwrap(), scene.imagery()) else { panic!() };
    assert_eq!((drape.size(), world.heights().range()), ([347; 2], [-1.0, 88.0]));
    let mut rgb = vec![0; 347 * 347 * 3];
    drape.rows().unwrap().read(&mut rgb).unwrap();
    let agreement = |shift: f64| {
        let agrees = |index: &usize| {
            let [x, z] = [index % 347, index / 347]
                .map(|at| ((at as f64 + 0.5) / 347.0 - 0.5) * world.heights().world_size()[0]);
            (world.heights().height_at([x + shift, z]) < 0.5) == (rgb[3 * index] < 30)
        };
        (0..347 * 347).filter(agrees).count() as f64 / (347.0 * 347.0)
    };
    let [west, placed, east] = [-180.0, 0.0, 180.0].map(agreement);
    assert!(placed > 0.97 && placed > west.max(east), "{west}, {placed}, {east}");
}

//! Binary grids, side files, archives, scales and collars.

use image::{ImageFormat, RgbImage};

use crate::support::{Folder, assert_has, assert_heights, hills, read, refusal};
use crate::survey::{HDR, PRJ, SIZE, ascii_grid, binary_terrain, floats, ground, located, part, terragen};
use crate::writers::{Tag, Tiff, encode, grey16, gzip, raw, rgb, tar, zip};

#[test]
fn binary_terrain_and_terragen() {
    let folder = Folder::new();
    for (name, bytes) in [("a.bt", binary_terrain()), ("a.ter", terragen())] {
        folder.write(name, bytes);
        assert!(folder.assert_ground(name).assumed().is_empty());
    }
}

#[test]
fn samples_with_a_header_in_any_layout() {
    let flt =
        "ncols 33\r\nnrows 21\r\nxllcorner 499995,0\r\nyllcorner 5099795\r\ncellsize 10\r\nbyteorder MSBFIRST\r\n";
    let envi = "ENVI\ndescription = {\nlines = 1}\nsamples = 33\nlines = 21\nbands = 2\nheader offset = 3\ndata type = 5\n\
                interleave = bip\nmap info = {UTM, 1, 1, 499995, 5100005, 10, 10, 32, North,WGS-84}\n";
    let pixels = raw([66, 21], |x, y| if x % 2 == 0 { ground(x / 2, y) } else { 0.0 }.to_le_bytes());
    let lines = raw([66, 21], |x, y| if x < 33 { ground(x, y) as f32 } else { 0.0 }.to_le_bytes());
    for (name, bytes, header, text) in [
        ("a.bil", floats(), "a.hdr", HDR.to_owned()),
        ("A.BIL", lines, "A.HDR", format!("{HDR}NBANDS 2\n")),
        ("a.flt", raw(SIZE, |x, y| (ground(x, y) as f32).to_be_bytes()), "a.hdr", flt.to_owned()),
        ("a.dem", floats(), "a.hdr", HDR.to_lowercase()),
        ("a.dat", [vec![9; 3], pixels].concat(), "a.dat.hdr", envi.to_owned()),
    ] {
        let folder = Folder::new();
        folder.write(name, bytes);
        folder.write(header, text);
        folder.assert_ground(name);
        assert_has(&folder.why_not(header, &[]), "side file");
    }
    let folder = Folder::new();
    folder.write("a.bil", &floats()[4..]);
    assert_has(&folder.why_not("a.bil", &[]), "put a.hdr beside it");
    folder.write("a.hdr", HDR);
    assert_has(&folder.why_not("a.bil", &[]), "take 2772 bytes, but it has 2768");
}

#[test]
fn side_files_give_the_size_and_the_unit() {
    let folder = Folder::new();
    folder.write("a.tif", Tiff::floats(SIZE).bytes(ground));
    folder.write("a.TFW", "10,0\r\n0\r\n0\r\n-10,0\r\n500000\r\n5100000\r\n");
    assert_has(&folder.assert_ground("a.tif").assumed()[0], "crs = \"metres\"");
    assert_eq!(folder.heights("a.tif", &[("crs", "km"), ("crop", "0,0,3,2")]).0.world_size(), [20_000.0, 10_000.0]);
    folder.write("a.prj", PRJ);
    assert!(!folder.assert_ground("a.tif").assumed().concat().contains("crs"));

    let feet =
        PRJ.replace("\"Meter\",1.0", "\"Foot\",0.3048") + r#",VERTCS["NAVD_1988",VDATUM["x"],UNIT["Foot",0.3048]]"#;
    folder.write("a.prj", feet);
    let (info, heights) = folder.heights("a.tif", &[]);
    assert_eq!(info.world_size().map(|side| (side / 0.3048).round()), [320.0, 200.0]);
    assert_heights(&heights, 0.001, |x, y| ground(x, y) * 0.3048);
    folder.write("a.TFW", "10\n0\n");
    assert_has(&folder.why_not("a.tif", &[]), "a world file holds six numbers");

    folder.write("b.png", grey16([101, 101], |x, _| x as u16 + 1));
    folder.write("b.pgw", "0.001\n0\n0\n-0.001\n10\n60.05\n");
    folder.write("b.prj", "Projection GEOGRAPHIC\nDatum WGS84\nZunits METERS\n");
    let (info, _) = folder.heights("b.png", &[]);
    assert_eq!(
        (info.world_size().map(f64::round), info.height_max(), info.assumed()),
        ([5580.0, 11141.0], 101.0, &[][..])
    );
}

#[test]
fn archives_hold_any_format_with_its_side_files() {
    let (folder, grid, samples) = (Folder::new(), ascii_grid(), floats());
    let files: &[(&str, &[u8])] = &[
        ("d/README.txt", b"Heights"),
        ("d/a.bil", &samples),
        ("d/a.HDR", HDR.as_bytes()),
        ("d/a.prj", PRJ.as_bytes()),
    ];
    folder.write("a.prj", PRJ);
    for (name, bytes) in [
        ("a.asc.gz", gzip(grid.as_bytes())),
        ("a.zip", zip(files)),
        ("a.tar", tar(files)),
        ("a.tar.gz", gzip(&tar(files))),
        ("a.tgz", gzip(&tar(&[("a_dem.tif", &part([0, 0], SIZE)), ("a_num.tif", &part([0, 0], [9, 9]))]))),
    ] {
        folder.write(name, bytes);
        assert!(!folder.assert_ground(name).assumed().concat().contains("crs"), "{name}");
    }
    let nested = (0..5).fold(grid.into_bytes(), |inner, _| zip(&[("a.zip", &inner)]));
    assert_has(&refusal("a.zip", nested, &[]), "3 deep");
    assert_has(&refusal("a.zip", zip(&[("a.txt", b"notes")]), &[]), "holds no heightmap");
    let mut boastful = gzip(&vec![7; 1 << 16]);
    boastful.extend((0..300_000).map(|_| 0).chain((280u32 << 20).to_le_bytes()));
    assert_has(&refusal("a.asc.gz", boastful, &[]), "more than 256 MiB");
}

#[test]
fn a_scale_and_an_offset_make_metres_without_loss() {
    let as_tiff =
        |sample, value: &dyn Fn(f64) -> f64| Tiff { sample, ..located([0, 0], SIZE) }.bytes(|x, y| value(ground(x, y)));
    let stated = r#"<Item sample="0" role="scale">0.25</Item><Item sample="0" role="offset">1737400</Item>"#;
    let lunar = Tiff { sample: (2, 2), ..located([0, 0], SIZE) }.with(42112, Tag::Text(stated));
    for (name, bytes, settings) in [
        ("a.tif", as_tiff((2, 4), &|metres| metres * 100.0), &[("height_scale", "0.01")][..]),
        ("a.tif", as_tiff((3, 8), &|metres| metres + 6_371_000.1), &[("height_offset", "-6371000.1")]),
        (
            "a.tif",
            as_tiff((3, 8), &|metres| metres / 1e3 + 3396.19),
            &[("height_scale", "1000"), ("height_offset", "-3396190")],
        ),
        ("a.tif", as_tiff((3, 4), &|metres| -metres), &[("height_scale", "-1")]),
        ("a.tif", lunar.bytes(|x, y| ground(x, y) * 4.0), &[("height_offset", "-1737400")]),
        (
            "a.png",
            grey16([33, 21], |x, y| (ground(x, y) * 4.0 - 4000.0) as u16),
            &[("height_scale", "0.25"), ("height_offset", "1000")],
        ),
    ] {
        let (info, heights) = read(name, bytes, settings);
        assert_heights(&heights, 0.001, ground);
        assert!(info.warnings().is_empty() && !info.assumed().concat().contains("encoding"), "{info:?}");
    }
    assert_has(&refusal("a.tif", as_tiff((2, 4), &|metres| metres * 100.0), &[]), "`height_scale`");
}

#[test]
fn half_floats_rgb_raw_gsi_and_webp() {
    let half = raw([32, 32], |x, y| exr::prelude::f16::from_f64(hills(x, y)).to_be_bytes());
    let heights = read("a.raw", half, &[("sample_type", "f16"), ("height_range", "0,100")]).1;
    assert_heights(&heights, 0.03, |x, y| hills(x, y) * 100.0);
    let byte = |x, y| (hills(x, y) * 255.0) as u8;
    let heights = read("a.raw", raw([33, 33], |x, y| [byte(x, y); 3]), &[("height_range", "0,255")]).1;
    assert_heights(&heights, 0.0, |x, y| byte(x, y).into());

    let code = |number: f64| <[u8; 3]>::try_from(&(number.round() as i32).to_be_bytes()[1..]).unwrap();
    let packed = raw([33, 33], |x, y| code(ground(x, y) * 1000.0));
    assert_heights(&read("a.raw", packed, &[("sample_type", "rgb"), ("height_scale", "0.001")]).1, 0.001, ground);

    let shore = |x, y| (hills(x, y) * 30_000.0).round() / 100.0 - 20.0;
    let coast = rgb([64, 64], |x, y| if (x, y) == (0, 0) { [128, 0, 0] } else { code(shore(x, y) * 100.0) });
    let (info, heights) = read("a.png", coast, &[]);
    assert_heights(&heights, 0.001, |x, y| if (x, y) == (0, 0) { heights.samples()[0].into() } else { shore(x, y) });
    assert_eq!((info.format(), info.voids()), ("PNG, GSI", 1));
    assert_heights(
        &read("a.png", rgb([33, 21], |x, y| code(ground(x, y) * 100.0)), &[("encoding", "gsi")]).1,
        0.001,
        ground,
    );

    let terrarium = RgbImage::from_fn(64, 64, |x, y| code((ground(x as usize, y as usize) + 32768.0) * 256.0).into());
    assert_heights(&read("a.webp", encode(terrarium, ImageFormat::WebP), &[]).1, 0.0, ground);
}

#[test]
fn a_collar_that_is_not_declared_becomes_voids() {
    for (fill, sample) in [(0.0, (2, 2)), (0.0, (1, 2)), (-999.0, (3, 4)), (65535.0, (1, 2)), (9999.0, (2, 2))] {
        for low in [80.0, 1200.0] {
            let height = |x: usize, y: usize| if x + y < 10 { fill } else { (low + hills(x, y) * 100.0).round() };
            let bytes = Tiff { sample, ..located([0, 0], SIZE) }.bytes(height);
            let (info, _) = read("a.tif", &bytes, &[]);
            assert!(
                info.voids() == 55 && info.height_min() >= low as f32 && info.height_max() <= low as f32 + 100.0,
                "{info:?}"
            );
            assert_has(&info.assumed().concat(), &format!("nodata = {fill} ("));
            assert_eq!(read("a.tif", &bytes, &[("nodata", "none"), ("encoding", "metres")]).0.voids(), 0);
        }
    }
}

#[test]
fn a_sea_at_0_and_a_painted_mesa_stay() {
    // A beach in the north, which rises to cliffs of 200 m in the south.
    let coast = |x: usize, y: usize| if x < 10 { 0.0 } else { (x - 9 + y * 10) as f64 };
    let (info, heights) = read("a.tif", located([0, 0], SIZE).bytes(coast), &[]);
    assert_heights(&heights, 0.0, coast);
    assert!(info.warnings().is_empty());
    let low_step =
        read("a.tif", located([0, 0], SIZE).bytes(|x, _| if x < 10 { 0.0 } else { 20.0 + x as f64 / 9.0 }), &[]).0;
    assert_eq!(low_step.voids(), 0);
    assert_has(&low_step.warnings()[0], "set `nodata = 0`");
    let mesa = grey16([33, 21], |x, y| if x < 10 { 0 } else { 40_000 + (x + y) as u16 });
    assert_eq!(read("a.png", mesa, &[("height_range", "0,600")]).0.voids(), 0);
}

//! Folders, lists and VRTs of tiles, and parts of large files.

use farfield_world::{OpenOptions, Scene};

use crate::support::{Folder, PLAIN, Random, assert_has, assert_heights, grid, hills, read, refusal};
use crate::survey::{HDR, SIZE, ascii_grid, binary_terrain, floats, ground, located, part, points, terragen, vrt};
use crate::writers::{Tag, Tiff, exr, grey16, raw, rgb, zip};

const QUARTERS: [(&str, [usize; 4]); 4] = [
    ("t/d.tif", [0, 0, 16, 10]),
    ("t/c.tif", [16, 0, 17, 10]),
    ("t/b.tif", [0, 10, 16, 11]),
    ("t/a.tif", [16, 10, 17, 11]),
];

fn quarters() -> Folder {
    let folder = Folder::new();
    QUARTERS
        .iter()
        .for_each(|(name, [x, y, width, height])| drop(folder.write(name, part([*x, *y], [*width, *height]))));
    folder
}

#[test]
fn a_folder_a_list_a_vrt_and_a_zip_of_tiles_are_one_terrain() {
    let folder = quarters();
    folder.write("t/preview.png", grey16([4, 4], |_, _| 0));
    folder.write("t/all.vrt", vrt(&QUARTERS).replace(">t/", ">"));
    folder.write("a.vrt", vrt(&QUARTERS).replace("t/a.tif", "T\\A.TIF"));
    folder.write("outer.vrt", vrt(&[("a.vrt", [0, 0, 33, 21])]));
    let files = QUARTERS.map(|(name, _)| (name, std::fs::read(folder.path(name)).unwrap()));
    folder.write("a.zip", zip(&files.each_ref().map(|(name, bytes)| (*name, &bytes[..]))));
    for name in ["t", "a.vrt", "outer.vrt", "a.zip"] {
        assert!(folder.assert_ground(name).warnings().is_empty());
    }
    let (scene, world) = folder.scene(&format!("[terrain]\nheightmap = {:?}\n{PLAIN}", QUARTERS.map(|it| it.0)));
    assert_heights(world.heights(), 0.0, ground);
    scene.save(&world, folder.path("t/saved.toml")).unwrap();
    assert_heights(folder.open("t/saved.toml").1.heights(), 0.0, ground);
    assert_has(&folder.refusal("[terrain]\nheightmap = ['t/a.tif', 't/e.tif']"), "e.tif: there is no such file");
}

#[test]
fn tiles_may_overlap_leave_gaps_and_differ() {
    let folder = Folder::new();
    folder.write("t/a.tif", part([0, 0], [20, 21]));
    // Its collar lies over the first tile's ground, and its rows run from the south.
    let mut matrix = vec![0.0; 16];
    (matrix[0], matrix[3], matrix[5], matrix[7]) = (10.0, 500_145.0, 10.0, 5_099_795.0);
    let turned = Tiff { sample: (3, 8), ..Tiff::floats([18, 21]) }.with(34264, Tag::Doubles(matrix));
    folder.write("t/b.tif", turned.bytes(|x, y| if x < 2 { 0.0 } else { ground(15 + x, 20 - y) }));
    folder.assert_ground("t");

    let folder = quarters();
    std::fs::remove_file(folder.path("t/a.tif")).unwrap();
    assert_eq!(folder.heights("t", &[]).0.voids(), 17 * 11);
    let coarse = Tiff::floats([9, 6]).located([500_145.0, 5_099_915.0], [20.0; 2], crate::survey::UTM);
    folder
        .write("t/a.tif", coarse.bytes(|x, y| (ground(15 + 2 * x, 9 + 2 * y) + ground(16 + 2 * x, 10 + 2 * y)) / 2.0));
    assert_heights(&folder.heights("t", &[]).1, 7.0, ground);
    folder.write(
        "t/a.tif",
        Tiff::floats([9, 6]).located([500_155.0, 5_099_905.0], [10.0; 2], &[[1024, 1], [3072, 32633]]).bytes(ground),
    );
    assert_has(&folder.why_not("t", &[]), "gdalwarp -t_srs EPSG:326");
}

#[test]
fn srtm_tiles_share_their_edges() {
    let folder = Folder::new();
    for (name, left) in [("t/N80W001.hgt", 0), ("t/N80E000.hgt", 24)] {
        folder.write(name, raw([25, 25], |x, y| (ground(left + x, y) as i16).to_be_bytes()));
    }
    let heights = folder.heights("t", &[]).1;
    assert_eq!(heights.size(), [49, 25]);
    folder.write("t/other.tif", part([0, 0], SIZE));
    assert_has(&folder.heights("t", &[]).0.warnings().concat(), "other.tif is left out");
    assert_heights(&heights, 0.0, |x, y| ground(x, y).floor());
}

#[test]
fn tile_numbers_place_tiles_however_they_are_counted() {
    let level = |x, y| (hills(x, y) * 60_000.0) as u16;
    let names: [fn(usize, usize) -> String; 6] = [
        |column, row| format!("map_x{column}_y{row}.png"),
        |column, row| format!("Map 2_Y{}_X{column}.png", 1 - row),
        |column, row| format!("dem_{}_{}.png", row * 16, column * 16),
        |column, row| format!("tile_{}_{}.r16", column as i32 - 1, 10 - row),
        |column, row| format!("r{row:02}c{column:02}.raw"),
        |column, row| format!("{}/{}.png", column + 9, row + 99),
    ];
    for (name, overlap) in names.iter().flat_map(|name| [(name, 0), (name, 1)]) {
        let folder = Folder::new();
        for [column, row] in grid([3, 2], |column, row| [column, row]) {
            let (name, sample) = (name(column, row), |x, y| level(16 * column + x, 16 * row + y));
            let is_png = name.ends_with("png");
            let bytes = if is_png {
                grey16([16 + overlap as u32; 2], sample)
            } else {
                raw([16 + overlap; 2], |x, y| sample(x, y).to_be_bytes())
            };
            folder.write(&format!("t/{name}"), bytes);
        }
        let (info, heights) = folder.heights("t", &[("height_range", "0,65535")]);
        assert_eq!(
            (heights.size(), info.warnings()),
            ([48, 32].map(|side| side + overlap as u32), &[][..]),
            "{}",
            name(0, 0)
        );
        assert_heights(&heights, 0.0, |x, y| level(x, y).into());
        assert_has(&info.assumed().concat(), &format!("tile_overlap = {overlap}"));
        let other = if info.assumed().concat().contains("east-south") { "east-north" } else { "east-south" };
        assert_has(&folder.heights("t", &[("tile_order", other)]).0.warnings().concat(), "edges do not meet");
    }
}

#[test]
fn web_map_tiles_have_their_true_size() {
    let folder = Folder::new();
    for [column, row] in grid([2, 2], |column, row| [column, row]) {
        let code = |x, y| (((ground(32 * column + x, 32 * row + y) + 32768.0) * 256.0) as u32).to_be_bytes();
        folder.write(
            &format!("12/{}/{}.png", 2100 + column, 1189 + row),
            rgb([32, 32], |x, y| code(x, y)[1..].try_into().unwrap()),
        );
    }
    let (info, heights) = folder.heights("12", &[]);
    assert_heights(&heights, 0.0, ground);
    // The tiles meet at 59.98° north, where one is 4,895 m wide.
    assert!((info.world_size()[0] / (4895.0 * 63.0 / 32.0) - 1.0).abs() < 0.002, "{info:?}");
}

#[test]
fn a_vrt_reaches_neither_itself_nor_a_server() {
    let (folder, whole) = (quarters(), [0, 0, 33, 21]);
    folder.write("a.vrt", vrt(&[("b.vrt", whole)]));
    folder.write("b.vrt", vrt(&[("t/../a.vrt", whole)]));
    assert_has(&folder.why_not("a.vrt", &[]), "refers to itself");
    for level in 0..7 {
        let next = if level == 6 { "t/d.tif".to_owned() } else { format!("{}.vrt", level + 1) };
        folder.write(&format!("{level}.vrt"), vrt(&[(next.as_str(), whole); 20]));
    }
    assert_has(&folder.why_not("0.vrt", &[]), "1000 in all");

    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let url = format!("http://{}/a.tif", listener.local_addr().unwrap());
    for name in [url.clone(), format!("/vsicurl/{url}")] {
        assert_has(&refusal("a.vrt", vrt(&[(&name, whole)]), &[]), "only plain local files");
    }
    listener.set_nonblocking(true).unwrap();
    assert!(listener.accept().is_err());
    let warped = vrt(&QUARTERS).replace("<VRTDataset", "<VRTDataset subClass=\"VRTWarpedDataset\"");
    assert_has(&refusal("a.vrt", warped, &[]), "gdal_translate \"a.vrt\"");
    assert_has(&refusal("a.vrt", format!("<VRTDataset>{}", "<a>".repeat(100_000)), &[]), "nests");
}

#[test]
fn any_format_is_cropped_and_reduced_alike() {
    let folder = quarters();
    let tiled = Tiff { is_tiled: true, compression: 8, predictor: 3, ..located([0, 0], SIZE) };
    let files = [
        ("a.tif", tiled.bytes(ground)),
        ("b.tif", part([0, 0], SIZE)),
        ("a.asc", ascii_grid().into()),
        ("a.xyz", points(|x, y, z| format!("{x} {y} {z}")).concat().into()),
        ("c.hdr", HDR.into()),
        ("c.bil", floats()),
        ("a.bt", binary_terrain()),
        ("a.ter", terragen()),
        ("a.vrt", vrt(&[("b.tif", [0, 0, 33, 21])]).into()),
        ("a.exr", exr(SIZE, &[("Y", grid(SIZE, |x, y| ground(x, y) as f32))], false)),
        (
            "a.png",
            rgb([33, 21], |x, y| (((ground(x, y) + 32768.0) * 256.0) as u32).to_be_bytes()[1..].try_into().unwrap()),
        ),
    ];
    files.iter().for_each(|(name, bytes)| drop(folder.write(name, bytes)));
    let mut random = Random(9);
    for round in 0..12 {
        let (left, top) = (random.below(20), random.below(12));
        let (width, height) = (2 + random.below(32 - left), 2 + random.below(20 - top));
        let (crop, most) =
            (format!("{left},{top},{width},{height}"), if round < 4 { 99 } else { 2 + random.below(12) });
        for name in files.iter().map(|file| file.0).filter(|name| *name != "c.hdr").chain(["t"]) {
            let most_text = most.to_string();
            let mut settings = vec![("crop", crop.as_str()), ("max_samples", &most_text)];
            settings.extend((name == "a.png").then_some(("encoding", "terrarium")));
            let (info, heights) = folder.heights(name, &settings);
            let size = heights.size().map(|side| side as usize);
            assert_eq!(size[0].max(size[1]), width.max(height).min(most), "{name} {crop}");
            let is_located = !["a.exr", "a.png"].contains(&name);
            assert!(!is_located || info.world_size() == [width, height].map(|side| 10.0 * (side - 1) as f64));
            // Between two tiles, the nearer one's slope goes on.
            assert_heights(&heights, if name == "t" && most < 99 { 1.0 } else { 0.02 }, |x, y| {
                let at = |first: usize, side: usize, index: usize, count: usize| {
                    first as f64 + ((side - 1) * index) as f64 / (count - 1) as f64
                };
                let (x, y) = (at(left, width, x, size[0]), at(top, height, y, size[1]));
                let row = |y| ground(x as usize, y) * (1.0 - x.fract()) + ground(x as usize + 1, y) * x.fract();
                row(y as usize) * (1.0 - y.fract()) + row(y as usize + 1) * y.fract()
            });
        }
    }
    assert_has(&folder.why_not("a.tif", &[("crop", "30,0,4,4")]), "`crop` reaches column 34");
}

#[test]
fn what_is_past_the_limits_opens_in_part_and_the_refusal_says_how() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("a.r16")).unwrap().set_len(2 * 20_000 * 20_000).unwrap();
    assert_has(&folder.why_not("a.r16", &[]), "`--max-samples 4097`, or read a part with `--crop=7951,7951,4097,4097`");
    assert_eq!(folder.heights("a.r16", &[("max_samples", "65")]).0.world_size(), [39_998.0; 2]);

    let wide = Tiff::floats([200, 20]).located([0.0; 2], [1000.0; 2], crate::survey::UTM).bytes(ground);
    let message = refusal("a.tif", &wide, &[]);
    assert!(message.contains("`--crop=38,0,124,20`") && message.contains("`--max-samples`"), "{message}");
    assert_heights(&read("a.tif", &wide, &[("crop", "38,0,124,20")]).1, 0.0, |x, y| ground(38 + x, y));
}

#[test]
fn a_crop_reads_only_its_own_tiles_and_is_saved() {
    let folder = quarters();
    let mut bytes = Tiff { is_tiled: true, compression: 8, ..located([0, 0], SIZE) }.bytes(ground);
    bytes[8..40].fill(0xff);
    folder.write("a.tif", bytes);
    assert_has(&folder.why_not("a.tif", &[]), "damaged");
    folder.write("a.vrt", vrt(&QUARTERS).replace("t/d.tif", "gone.tif"));
    for name in ["a.tif", "a.vrt"] {
        let text = format!("[terrain]\nheightmap = '{name}'\n{PLAIN}");
        let options = OpenOptions::default().with_setting("crop", "17,2,9,9").unwrap();
        let mut scene = Scene::open(folder.write("scene.toml", text), &options).unwrap();
        let world = scene.take_world().unwrap();
        scene.save(&world, folder.path("saved.toml")).unwrap();
        assert_heights(folder.open("saved.toml").1.heights(), 0.0, |x, y| ground(17 + x, 2 + y));
    }
}

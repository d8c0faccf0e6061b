//! Files that GDAL writes, against what GDAL reads from them. It needs GDAL's programs.

use std::fs;
use std::process::Command;

use farfield_world::{Imagery, Info, OpenOptions, Scene};
use tempfile::TempDir;

/// A folder with `dem.asc`: 300 x 200 cells of 10 m, 100 to 2100 m high, with a hole.
struct Workshop(TempDir);

const HOLE: u64 = 12;

impl Workshop {
    fn new() -> Self {
        let mut text =
            "ncols 300\nnrows 200\nxllcorner 500000\nyllcorner 4300000\ncellsize 10\nNODATA_value 0\n".to_owned();
        for index in 0..300 * 200 {
            let (x, y) = (f64::from(index % 300), f64::from(index / 300));
            let is_hole = (50.0..54.0).contains(&x) && (70.0..73.0).contains(&y);
            let height = 1100.0 + 700.0 * (x * 0.011).sin() * (y * 0.017).cos() + 300.0 * (x * 0.02 - y * 0.013).sin();
            text += &format!("{:.2} ", if is_hole { 0.0 } else { height });
        }
        let this = Self(TempDir::new().unwrap());
        fs::write(this.0.path().join("dem.asc"), text).unwrap();
        this.run("gdal_translate -a_srs EPSG:32613 dem.asc dem.tif");
        this
    }

    fn run(&self, line: &str) -> String {
        let mut words = line.split_whitespace();
        let output = Command::new(words.next().unwrap()).args(words).current_dir(self.0.path()).output();
        let output = output.expect("install GDAL's programs (gdal-bin on Debian)");
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    /// Opens a scene of one plain material, given its `[terrain]` table and what follows it.
    fn open(&self, terrain: &str) -> Scene {
        let path = self.0.path().join("scene.toml");
        fs::write(&path, format!("[[material]]\ncolor = [1, 1, 1]\n[terrain]\n{terrain}")).unwrap();
        Scene::open(path, &OpenOptions::default()).unwrap_or_else(|error| panic!("{terrain}: {error}"))
    }

    fn heights(&self, terrain: &str) -> Vec<f32> {
        self.open(terrain).take_world().unwrap().heights().samples().to_vec()
    }

    /// Runs a command that ends with its output file, and compares each sample with GDAL's, times `unit`.
    fn check(&self, line: &str, unit: f64, tolerance: f64) -> Info {
        self.run(line);
        let name = line.split_whitespace().find(|word| word.starts_with("out")).unwrap();
        self.run(&format!("gdal_translate -of ENVI -ot Float64 -b 1 -unscale {name} values.bin"));
        self.run(&format!("gdal_translate -of ENVI -ot Byte -b mask {name} mask.bin"));
        let [values, mask] = ["values.bin", "mask.bin"].map(|name| fs::read(self.0.path().join(name)).unwrap());

        let path = self.0.path().join("scene.toml");
        fs::write(&path, format!("terrain.heightmap = '{name}'\n[[material]]\ncolor = [1, 1, 1]")).unwrap();
        let info = Info::of(&path, &OpenOptions::default()).unwrap_or_else(|error| panic!("{line}: {error}"));
        let world = Scene::open(&path, &OpenOptions::default()).unwrap().take_world().unwrap();
        assert_eq!(world.heights().samples().len(), mask.len(), "{line}");
        assert_eq!(info.voids() as usize, mask.iter().filter(|&&valid| valid == 0).count(), "{line}");
        for ((&found, &value), &valid) in world.heights().samples().iter().zip(values.as_chunks().0).zip(&mask) {
            let expected = f64::from_ne_bytes(value) * unit;
            assert!(valid == 0 || (f64::from(found) - expected).abs() <= tolerance, "{line}: {found}, not {expected}");
        }
        fs::remove_file(self.0.path().join(name)).unwrap();
        info
    }

    fn translate(&self, arguments: &str) -> Info {
        self.check(&format!("gdal_translate dem.tif out.tif {arguments}"), 1.0, 0.001)
    }
}

#[test]
fn sample_types_and_compressions() {
    let workshop = Workshop::new();
    let layouts = ["", "-co TILED=YES -co ENDIANNESS=BIG", "-co BIGTIFF=YES -co BLOCKYSIZE=200"];
    let mut layouts = layouts.iter().cycle();
    for kind in ["Byte -scale 0 2200", "Int16", "UInt16", "Int32", "UInt32", "Float32", "Float64"] {
        let predicted = if kind.starts_with("Float") { "ZSTD -co PREDICTOR=3" } else { "ZSTD -co PREDICTOR=2" };
        for codec in ["NONE", "PACKBITS", "LZW -co PREDICTOR=2", "DEFLATE", "LZMA", predicted, "LERC", "LERC_ZSTD"] {
            // Big-endian LERC is refused.
            let layout = layouts.find(|layout| !(codec.starts_with("LERC") && layout.contains("=BIG"))).unwrap();
            let info = workshop.translate(&format!("-ot {kind} -co COMPRESS={codec} {layout}"));
            assert_eq!((info.world_size(), info.voids()), ([2990.0, 1990.0], HOLE));
        }
    }
}

#[test]
fn rarer_encodings() {
    let workshop = Workshop::new();
    for arguments in [
        "-ot Int64",
        "-ot UInt16 -co NBITS=12",
        "-ot UInt32 -co NBITS=20 -co TILED=YES",
        "-co NBITS=16",
        "-co COMPRESS=LERC_DEFLATE -co MAX_Z_ERROR=0.1",
        "-co COMPRESS=LZW -co PREDICTOR=3 -b 1 -b 1",
        "-ot Int16 -co COMPRESS=DEFLATE -co PREDICTOR=2 -b 1 -b 1 -b 1 -co INTERLEAVE=BAND",
        "-of COG -co BLOCKSIZE=64",
        "-ot Int16 -scale 0 2200 0 22000 -a_scale 0.1 -a_offset 5",
        "-a_nodata none -mask mask --config GDAL_TIFF_INTERNAL_MASK YES",
    ] {
        assert_eq!(workshop.translate(arguments).voids(), HOLE, "{arguments}");
    }
    let jpeg = "-ot Byte -scale 0 2200 -a_nodata none -co COMPRESS=JPEG";
    workshop.check(&format!("gdal_translate dem.tif out.tif {jpeg}"), 1.0, 2.0);
    workshop.translate("-srcwin -300 0 600 200 -co SPARSE_OK=YES -co TILED=YES");
    workshop.run("gdal_translate dem.tif out.tif");
    workshop.check("gdaladdo out.tif 2 4", 1.0, 0.001);
}

#[test]
fn every_coordinate_system_gives_the_same_size_on_the_ground() {
    let workshop = Workshop::new();
    for arguments in [
        "-t_srs EPSG:4326",
        "-t_srs EPSG:4326 -dstnodata nan -co COMPRESS=LERC",
        "-t_srs EPSG:3857 -dstnodata -9999",
        "-t_srs EPSG:2232",
        "-t_srs EPSG:2232 -co GEOTIFF_VERSION=1.1",
        "-t_srs EPSG:26913 -co GEOTIFF_VERSION=1.1 -ot UInt16 -dstalpha",
    ] {
        let size = workshop.check(&format!("gdalwarp dem.tif out.tif {arguments}"), 1.0, 0.001).world_size();
        assert!(
            (size[0] / 2990.0 - 1.0).abs() < 0.015 && (size[1] / 1990.0 - 1.0).abs() < 0.015,
            "{arguments}: {size:?}"
        );
    }
    for (system, unit) in [("EPSG:2232+6360", 1200.0 / 3937.0), ("EPSG:26913+8228", 0.3048), ("EPSG:2232+5703", 1.0)] {
        workshop.check(&format!("gdal_translate dem.tif out.tif -a_srs {system}"), unit, 0.001);
    }
}

#[test]
fn other_formats_whether_read_here_or_converted() {
    let workshop = Workshop::new();
    for arguments in [
        "out.asc -of AAIGrid",
        "out.bil -of EHdr -ot Int16",
        "out.flt -of EHdr",
        "out.bin -of ENVI -co INTERLEAVE=BIP -b 1 -b 1",
        "out.bt -of BT -srcwin 60 0 240 200",
        "out.vrt -of VRT",
        "out.img -of HFA",
        "out.nc -of netCDF",
        "out.grd -of GSAG",
        "out.jp2 -of JP2OpenJPEG -ot Int16 -co REVERSIBLE=YES -co QUALITY=100",
    ] {
        let info = workshop.check(&format!("gdal_translate dem.tif {arguments}"), 1.0, 0.001);
        assert_eq!(info.world_size()[1], 1990.0, "{arguments}");
        workshop
            .0
            .path()
            .read_dir()
            .unwrap()
            .flatten()
            .filter(|it| it.file_name().to_string_lossy().starts_with("out"))
            .for_each(|it| drop(fs::remove_file(it.path())));
    }
    workshop.run("gdal_translate dem.tif whole.tif -srcwin 60 0 240 200 -a_nodata none");
    workshop.check("gdal_translate whole.tif out.xyz -of XYZ", 1.0, 0.001);
    workshop.run("gdal_translate whole.tif plain.tif -a_ullr 0 2000 2400 0");
    let terragen = "out.ter -of Terragen -co MINUSERPIXELVALUE=0 -co MAXUSERPIXELVALUE=2200";
    assert_eq!(
        workshop.check(&format!("gdal_translate plain.tif {terragen}"), 1.0, 0.001).world_size(),
        [2390.0, 1990.0]
    );
    workshop.check("gdal_translate whole.tif out.dt0 -of DTED -ot Int16 -outsize 121 121 -a_srs EPSG:4326 -a_ullr 8.99583333 47.00416667 10.00416667 45.99583333", 1.0, 0.0);
}

#[test]
fn parts_come_from_overviews_and_through_gdal() {
    let workshop = Workshop::new();
    workshop.run("gdal_translate dem.tif dem.img -of HFA");
    workshop.run("gdal_translate dem.tif cog.tif -of COG -co BLOCKSIZE=64 -co OVERVIEW_RESAMPLING=AVERAGE");
    for (keys, tolerance) in [("crop = [60, 9, 99, 120]", 0.0), ("max_samples = 30", 25.0)] {
        let [plain, others @ ..] =
            ["dem.tif", "dem.img", "cog.tif"].map(|name| workshop.heights(&format!("heightmap = '{name}'\n{keys}")));
        for other in others {
            let worst = plain.iter().zip(&other).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
            assert!(plain.len() == other.len() && worst <= tolerance, "{keys}: {worst}");
        }
    }
    // The full samples lie last in such a file, and are not needed.
    let (path, reduced) = (workshop.0.path().join("cog.tif"), "heightmap = 'cog.tif'\nmax_samples = 30");
    let (before, mut bytes) = (workshop.heights(reduced), fs::read(&path).unwrap());
    let half = bytes.len() / 2;
    bytes[half..].fill(0xff);
    fs::write(path, bytes).unwrap();
    assert_eq!(workshop.heights(reduced), before);
}

#[test]
fn a_track_lies_where_proj_puts_it_in_any_system() {
    let workshop = Workshop::new();
    // Datums that PROJ shifts by a grid or by other parameters differ by a few metres.
    for (system, [x, y], tolerance) in [
        ("EPSG:25832", [500_000, 5_600_000], 0.01),
        ("EPSG:2154", [700_000, 6_600_000], 0.01),
        ("EPSG:3857", [1_000_000, 6_000_000], 0.01),
        ("EPSG:3031", [100_000, 900_000], 0.01),
        ("EPSG:3035", [4_300_000, 2_800_000], 0.01),
        ("EPSG:2232", [3_100_000, 1_700_000], 3.0),
        ("EPSG:5070", [-800_000, 1_900_000], 3.0),
        ("EPSG:2056", [2_650_000, 1_180_000], 1.0),
        ("EPSG:28992", [150_000, 450_000], 1.0),
        ("EPSG:27700", [320_000, 510_000], 5.0),
        ("EPSG:26713", [450_000, 4_300_000], 15.0),
    ] {
        let line = format!("[[{}, {}], [{}, {}]]", x + 1500, y - 1000, x + 2000, y - 1000);
        fs::write(workshop.0.path().join("line.json"), format!(r#"{{"type": "LineString", "coordinates": {line}}}"#))
            .unwrap();
        let _ = fs::remove_file(workshop.0.path().join("way.json"));
        workshop.run(&format!("ogr2ogr -f GeoJSON -s_srs {system} -t_srs EPSG:4326 way.json line.json"));
        let place = format!("-a_ullr {x} {y} {} {}", x + 3000, y - 2000);
        workshop.run(&format!("gdal_translate dem.tif coded.tif -a_srs {system} {place}"));
        workshop.run("gdal_translate coded.tif esri.bil -of EHdr --config GDAL_PAM_ENABLED NO");
        // With no code, the keys spell the projection out.
        let unnamed = workshop.run(&format!("gdalsrsinfo -o proj4 {system}"));
        let shift = match system {
            "EPSG:28992" => " +towgs84=565.417,50.3319,465.552,-0.398957,0.343988,-1.8774,4.0725",
            "EPSG:27700" => " +towgs84=446.448,-125.157,542.06,0.15,0.247,0.842,-20.489",
            _ => "",
        };
        fs::write(workshop.0.path().join("system.txt"), unnamed.trim().to_owned() + shift).unwrap();
        workshop.run(&format!("gdal_translate dem.tif spelt.tif -a_srs system.txt {place}"));
        let has_known_method = system != "EPSG:2056";
        for name in ["coded.tif", "esri.bil"].into_iter().chain(has_known_method.then_some("spelt.tif")) {
            let keys =
                format!("heightmap = '{name}'\nsize = [2990, 1990]\n[[road]]\ncolor = [1, 1, 1]\ntrack = 'way.json'");
            let world = workshop.open(&keys).take_world().unwrap();
            let &[[x0, z0], [x1, z1]] = world.roads().next().unwrap().1.points() else { panic!("{system}") };
            assert!(
                [x0, z0, x1 - 500.0, z1].iter().all(|error| error.abs() <= tolerance),
                "{system} in {name}: {x0}, {z0}"
            );
        }
    }
}

#[test]
fn a_draped_picture_is_what_gdalwarp_makes_of_it() {
    let workshop = Workshop::new();
    workshop.run("gdal_translate dem.tif ground.tif -srcwin 80 40 160 120");
    let bands = "-b 1 -b 1 -b 1 -scale_1 0 2200 0 255 -scale_2 0 2200 255 0 -scale_3 500 1500 0 255";
    workshop
        .run(&format!("gdal_translate dem.tif rgb.tif -ot Byte -a_nodata none -colorinterp red,green,blue {bands}"));
    workshop.run("gdalwarp rgb.tif far.tif -t_srs EPSG:5070 -r bilinear -dstalpha");
    for (name, options, tolerance) in [
        ("a.tif", "-co INTERLEAVE=BAND -co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=32 -co COMPRESS=LZW", 1),
        ("b.tif", "-of COG -co COMPRESS=JPEG -co QUALITY=95", 6),
        ("c.tif", "-co COMPRESS=WEBP -co WEBP_LOSSLESS=YES", 1),
        ("d.jp2", "-of JP2OpenJPEG -co REVERSIBLE=YES -co QUALITY=100", 1),
        ("e.png", "-of PNG", 1),
    ] {
        workshop.run(&format!("gdal_translate far.tif {name} {options}"));
        let scene = workshop.open(&format!("heightmap = 'ground.tif'\nimagery = '{name}'"));
        let Some(Imagery::Picture(drape)) = scene.imagery() else { panic!("{name}") };
        let [width, height] = drape.size();
        let mut found = vec![0; (3 * width * height) as usize];
        drape.rows().unwrap().read(&mut found).unwrap();
        let extent = format!("-te 500805 4300405 502395 4301595 -ts {width} {height}");
        workshop.run(&format!("gdalwarp -overwrite far.tif wanted.tif -t_srs EPSG:32613 -r bilinear -et 0 {extent}"));
        workshop.run("gdal_translate wanted.tif wanted.bin -of ENVI -co INTERLEAVE=BIP -b 1 -b 2 -b 3");
        let wanted = fs::read(workshop.0.path().join("wanted.bin")).unwrap();
        let worst = found.iter().zip(&wanted).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
        assert!(found.len() == wanted.len() && worst <= tolerance, "{name}: {worst}");
    }
}

#[test]
fn a_tiff_picture_is_what_the_image_crate_makes_of_it() {
    let workshop = Workshop::new();
    let noise = |x: u32, y: u32| [3 * x + y, x ^ y, 200 - 2 * y, 255 - x].map(|value| value as u8).into();
    image::RgbaImage::from_fn(70, 45, noise).save(workshop.0.path().join("photo.png")).unwrap();
    let (rgb, wide) = ("-b 1 -b 2 -b 3", "-ot UInt16 -scale 0 255 0 65001");
    let (tiles, bit) = ("-co TILED=YES -co BLOCKXSIZE=32 -co BLOCKYSIZE=16", "-b 2 -scale 0 64 0 1 -co NBITS=1");
    for kind in [
        "-co INTERLEAVE=BAND -co COMPRESS=DEFLATE".to_owned(),
        "-co COMPRESS=LZW".to_owned(),
        format!("{rgb} {wide} -co PHOTOMETRIC=RGB -co ENDIANNESS=BIG -co COMPRESS=DEFLATE -co PREDICTOR=2"),
        format!("{rgb} {tiles} -co COMPRESS=JPEG"),
        format!("{rgb} -b 1 -b 2 -colorinterp red,green,blue,undefined,undefined -co COMPRESS=PACKBITS"),
        "-co PHOTOMETRIC=CMYK -colorinterp cyan,magenta,yellow,black".to_owned(),
        format!("{wide} -co PHOTOMETRIC=CMYK -colorinterp cyan,magenta,yellow,black"),
        format!("-b 1 {wide} {tiles} -co PHOTOMETRIC=MINISWHITE"),
        format!("{bit} -co COMPRESS=CCITTFAX4 -co PHOTOMETRIC=MINISWHITE"),
        format!("{bit} {tiles} -co COMPRESS=CCITTFAX4 -co PHOTOMETRIC=MINISBLACK"),
    ] {
        workshop.run(&format!("gdal_translate {kind} photo.png photo.tif"));
        let mut scene = workshop.open("heightmap = 'dem.tif'\n[[material]]\nalbedo = 'photo.tif'");
        let (world, expected) = (scene.take_world().unwrap(), image::open(workshop.0.path().join("photo.tif")));
        for (x, y, pixel) in expected.expect(&kind).into_rgba8().enumerate_pixels() {
            assert_eq!(world.materials()[1].maps().albedo().pixel(x, y), pixel.0, "{kind}, at {x}, {y}");
        }
    }
}

#[test]
fn gdal_is_kept_from_the_network() {
    let (workshop, listener) = (Workshop::new(), std::net::TcpListener::bind("127.0.0.1:0").unwrap());
    listener.set_nonblocking(true).unwrap();
    workshop.run("gdal_translate dem.tif remote.vrt -of VRT -outsize 50% 50%");
    workshop.run("gdal_translate dem.tif dem.img -of HFA");
    let url = format!("\"0\">/vsicurl/http://{}/dem.tif", listener.local_addr().unwrap());
    let remote = fs::read_to_string(workshop.0.path().join("remote.vrt")).unwrap().replace("\"1\">dem.tif", &url);
    assert!(remote.contains("vsicurl"));
    // GDAL looks for overviews in this side file, whatever it holds.
    fs::write(workshop.0.path().join("dem.img.ovr"), remote).unwrap();
    let opening = std::thread::spawn(move || {
        let options = OpenOptions::default().with_setting("max_samples", "9").unwrap();
        drop(Info::of(workshop.0.path().join("dem.img"), &options));
    });
    while !opening.is_finished() {
        assert!(listener.accept().is_err(), "GDAL connected");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    assert!(listener.accept().is_err(), "GDAL connected");
}

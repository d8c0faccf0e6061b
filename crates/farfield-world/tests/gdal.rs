//! GeoTIFFs that GDAL writes, against what GDAL reads from them. It needs `gdal_translate`, `gdalwarp` and `gdaladdo`.

use std::fs;
use std::process::Command;

use farfield_world::{Info, OpenOptions, Scene};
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

    fn run(&self, line: &str) {
        let mut words = line.split_whitespace();
        let output = Command::new(words.next().unwrap()).args(words).current_dir(self.0.path()).output();
        let output = output.expect("install GDAL's programs (gdal-bin on Debian)");
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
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

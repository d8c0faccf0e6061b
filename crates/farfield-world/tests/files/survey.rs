//! One piece of georeferenced ground, written in each format that can hold it.

use std::path::Path;

use farfield_world::{Heightfield, Info, Scene};

use crate::support::{Folder, PLAIN, assert_heights, grid, hills, options};
use crate::writers::{Tiff, raw};

pub(crate) const SIZE: [usize; 2] = [33, 21];
/// The middle of its north-west cell, in UTM zone 32N. Cells are 10 m.
pub(crate) const FIRST: [f64; 2] = [500_000.0, 5_100_000.0];
pub(crate) const UTM: &[[u16; 2]] = &[[1024, 1], [3072, 32632], [3076, 9001]];
pub(crate) const PRJ: &str = r#"PROJCS["WGS_1984_UTM_Zone_32N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]"#;
pub(crate) const HDR: &str =
    "BYTEORDER I\nNROWS 21\nNCOLS 33\nNBITS 32\nPIXELTYPE FLOAT\nULXMAP 500000\nULYMAP 5100000\nXDIM 10\nYDIM 10\n";

/// In quarters of a metre, which every format holds exactly.
pub(crate) fn ground(x: usize, y: usize) -> f64 {
    1200.0 + (hills(x, y) * 1200.0).round() / 4.0
}

/// A GeoTIFF of `size` samples, from a column and row of the ground on.
pub(crate) fn located([left, top]: [usize; 2], size: [usize; 2]) -> Tiff {
    let corner = [FIRST[0] - 5.0 + 10.0 * left as f64, FIRST[1] + 5.0 - 10.0 * top as f64];
    Tiff::floats(size).located(corner, [10.0; 2], UTM)
}

pub(crate) fn part(first: [usize; 2], size: [usize; 2]) -> Vec<u8> {
    located(first, size).bytes(|x, y| ground(first[0] + x, first[1] + y))
}

pub(crate) fn rows(separator: &str) -> String {
    let row = |y| (0..SIZE[0]).map(|x| ground(x, y).to_string()).collect::<Vec<_>>().join(separator) + "\n";
    (0..SIZE[1]).map(row).collect()
}

pub(crate) fn ascii_grid() -> String {
    format!("ncols 33\nnrows 21\nxllcorner 499995\nyllcorner 5099795\ncellsize 10.0\nNODATA_value -1\n{}", rows(" "))
}

/// A line for each point, from its easting, northing and height.
pub(crate) fn points(line: impl Fn(f64, f64, f64) -> String) -> Vec<String> {
    grid(SIZE, |x, y| line(FIRST[0] + 10.0 * x as f64, FIRST[1] - 10.0 * y as f64, ground(x, y)) + "\n")
}

pub(crate) fn floats() -> Vec<u8> {
    raw(SIZE, |x, y| (ground(x, y) as f32).to_le_bytes())
}

pub(crate) fn binary_terrain() -> Vec<u8> {
    let mut bytes = b"binterr1.3".to_vec();
    bytes.extend([33i32, 21].map(i32::to_le_bytes).concat());
    bytes.extend([2i16, 0, 1, 32, 6326].map(i16::to_le_bytes).concat());
    bytes.extend([499_995.0, 500_325.0, 5_099_795.0, 5_100_005.0].map(f64::to_le_bytes).concat());
    bytes.extend([&[0, 0][..], &0.25f32.to_le_bytes()].concat());
    bytes.resize(256, 0);
    [bytes, raw([21, 33], |up, x| ((ground(x, 20 - up) * 4.0) as i16).to_le_bytes())].concat()
}

pub(crate) fn terragen() -> Vec<u8> {
    let chunk = |name: &[u8], numbers: [i16; 2]| [name, &numbers.map(i16::to_le_bytes).concat()].concat();
    let scale = [&b"SCAL"[..], &[10f32, 10.0, 8.0].map(f32::to_le_bytes).concat()].concat();
    let sizes = [chunk(b"SIZE", [20, 0]), chunk(b"XPTS", [33, 0]), chunk(b"YPTS", [21, 0])].concat();
    // 8 m a unit, from 150 units up in steps of 2048 / 65536.
    let heights = raw(SIZE, |x, up| (((ground(x, 20 - up) - 1200.0) * 4.0) as i16).to_le_bytes());
    [b"TERRAGENTERRAIN ".to_vec(), sizes, scale, chunk(b"ALTW", [2048, 150]), heights, b"\0\0EOF ".to_vec()].concat()
}

/// A VRT of the whole ground. Each source is a name, and its column, row, width and height.
pub(crate) fn vrt(sources: &[(&str, [usize; 4])]) -> String {
    let source = |(name, [x, y, width, height]): &(&str, [usize; 4])| {
        format!(
            "<SimpleSource><SourceFilename relativeToVRT=\"1\">{name}</SourceFilename><SourceBand>1</SourceBand>\n\
             <SrcRect xOff=\"0\" yOff=\"0\" xSize=\"{width}\" ySize=\"{height}\"/>\n\
             <DstRect xOff=\"{x}\" yOff=\"{y}\" xSize=\"{width}\" ySize=\"{height}\"/></SimpleSource>\n"
        )
    };
    format!(
        "<VRTDataset rasterXSize=\"33\" rasterYSize=\"21\"><SRS>EPSG:32632</SRS>\n\
         <GeoTransform>499995, 10, 0, 5100005, 0, -10</GeoTransform>\n\
         <VRTRasterBand dataType=\"Float32\" band=\"1\">{}</VRTRasterBand></VRTDataset>",
        sources.iter().map(source).collect::<String>()
    )
}

impl Folder {
    /// How a file or folder in it is understood, and its heights.
    #[track_caller]
    pub(crate) fn heights(&self, name: &str, settings: &[(&str, &str)]) -> (Info, Heightfield) {
        let options = options(settings);
        let info = Info::of(self.path(name), &options).unwrap_or_else(|error| panic!("{error}"));
        let outside = Folder::new();
        let scene =
            outside.write("scene.toml", format!("[terrain]\nheightmap = '{}'\n{PLAIN}", self.path(name).display()));
        (info, Scene::open(scene, &options).unwrap().take_world().unwrap().heights().clone())
    }

    /// Checks that a file or folder in it is the whole ground, at its true size.
    #[track_caller]
    pub(crate) fn assert_ground(&self, name: &str) -> Info {
        let (info, heights) = self.heights(name, &[]);
        assert_eq!((heights.size(), info.world_size(), info.voids()), ([33, 21], [320.0, 200.0], 0), "{name}");
        assert_heights(&heights, 0.0, ground);
        info
    }

    /// Why a file or folder in it is refused.
    #[track_caller]
    pub(crate) fn why_not(&self, name: &str, settings: &[(&str, &str)]) -> String {
        let message = Info::of(self.path(name), &options(settings)).expect_err(name).to_string();
        assert!(message.contains(Path::new(name).file_name().unwrap().to_str().unwrap()), "{message}");
        message
    }
}

//! The formats that hold heights. Detection, messages and reading all follow from this table.

use image::ImageFormat::{self, Bmp, Jpeg, OpenExr, Png, Tga, Tiff, WebP};

use super::heights::{ascii_grid, bt, eight_bit, headed, png, raw, srtm, table, terragen};
use super::{LazyRaster, Reading};
use crate::io::{Fault, Input};

type Signature = fn(&[u8]) -> bool;
type Opener = fn(Input, &mut Reading<'_>) -> Result<LazyRaster, Fault>;

/// A reader that only a build with the importers has.
macro_rules! importer {
    ($open:expr) => {
        cfg_select! { feature = "importers" => Some($open), _ => None }
    };
}

/// A kind of file that holds heights.
#[derive(Debug)]
pub(crate) struct HeightFormat {
    /// A phrase to follow "it is".
    pub(crate) description: &'static str,
    /// Its name among the formats that messages recommend, if it is one.
    pub(crate) recommended_as: Option<&'static str>,
    pub(crate) extensions: &'static [&'static str],
    /// Recognises its first bytes, whatever the file is called. With neither signature, only its name tells.
    pub(crate) signature: Option<Signature>,
    /// The same, by so few bytes that bare samples might begin with them.
    pub(crate) short_signature: Option<Signature>,
    /// For a text format, recognises its first lines, in lower case.
    pub(crate) text_signature: Option<fn(&str) -> bool>,
    /// Of the files in an archive or folder, those of the lowest rank are read. With none, it is passed over.
    pub(crate) rank: Option<u8>,
    /// Whether it has no header, so that `samples`, `sample_type` and `byte_order` apply.
    pub(crate) is_bare: bool,
    /// There is none if this build lacks it, or for a VRT, which only names other files for `mosaic` to join.
    pub(crate) open: Option<Opener>,
    /// For a format that can also hold a material's map.
    pub(crate) picture: Option<ImageFormat>,
}

impl HeightFormat {
    /// A format that is known by the file's name alone.
    const fn new(description: &'static str, extensions: &'static [&'static str], open: Option<Opener>) -> Self {
        Self {
            description,
            recommended_as: None,
            extensions,
            signature: None,
            short_signature: None,
            text_signature: None,
            rank: Some(1),
            is_bare: false,
            open,
            picture: None,
        }
    }
}

impl PartialEq for HeightFormat {
    fn eq(&self, other: &Self) -> bool {
        self.description == other.description
    }
}

pub(crate) const ALL: &[HeightFormat] =
    &[PNG, TIFF, EXR, RAW, SRTM, JPEG, BMP, TGA, WEBP, ASCII_GRID, TABLE, HEADED, BT, TERRAGEN, VRT, CONVERTED];

/// Its rank is low, since pictures beside elevation data are previews.
const PNG: HeightFormat = HeightFormat {
    recommended_as: Some("PNG"),
    signature: Some(|head| head.starts_with(b"\x89PNG")),
    rank: Some(2),
    picture: Some(Png),
    ..HeightFormat::new("a PNG picture", &["png"], Some(png::open))
};

pub(crate) const TIFF: HeightFormat = HeightFormat {
    recommended_as: Some("GeoTIFF"),
    signature: Some(|head| matches!(head, [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..])),
    picture: Some(Tiff),
    ..HeightFormat::new("a TIFF picture", &["tif", "tiff", "gtiff"], importer!(super::tiff::open))
};

const EXR: HeightFormat = HeightFormat {
    recommended_as: Some("EXR"),
    signature: Some(|head| head.starts_with(&[0x76, 0x2f, 0x31, 0x01])),
    picture: Some(OpenExr),
    ..HeightFormat::new("an OpenEXR picture", &["exr"], importer!(super::heights::exr::open))
};

pub(crate) const RAW: HeightFormat = HeightFormat {
    recommended_as: Some("RAW"),
    is_bare: true,
    ..HeightFormat::new("a RAW file", &["raw", "r8", "r16", "r32", "f32", "f16"], Some(raw::open))
};

const SRTM: HeightFormat = HeightFormat {
    recommended_as: Some("SRTM"),
    rank: Some(0),
    is_bare: true,
    ..HeightFormat::new("an SRTM tile", &["hgt"], importer!(srtm::open))
};

pub(crate) const JPEG: HeightFormat = HeightFormat {
    signature: Some(|head| matches!(head, [0xff, 0xd8, 0xff, 0xe0 | 0xe1, _, _, b'J' | b'E', ..])),
    short_signature: Some(|head| head.starts_with(&[0xff, 0xd8, 0xff])),
    rank: None,
    picture: Some(Jpeg),
    ..HeightFormat::new("a JPEG picture", &["jpg", "jpeg"], importer!(|source, _| eight_bit::open(source, Jpeg)))
};

const BMP: HeightFormat = HeightFormat {
    short_signature: Some(|head| matches!(head, [b'B', b'M', _, _, _, _, 0, 0, ..])),
    rank: None,
    picture: Some(Bmp),
    ..HeightFormat::new("a BMP picture", &["bmp"], importer!(|source, _| eight_bit::open(source, Bmp)))
};

const TGA: HeightFormat = HeightFormat {
    rank: None,
    picture: Some(Tga),
    ..HeightFormat::new("a TGA picture", &["tga"], importer!(|source, _| eight_bit::open(source, Tga)))
};

const WEBP: HeightFormat = HeightFormat {
    signature: Some(|head| head.starts_with(b"RIFF") && head.get(8..12) == Some(b"WEBP")),
    rank: Some(2),
    picture: Some(WebP),
    ..HeightFormat::new("a WebP picture", &["webp"], importer!(|source, _| eight_bit::open(source, WebP)))
};

const ASCII_GRID: HeightFormat = HeightFormat {
    recommended_as: Some("ASCII grid"),
    text_signature: Some(|head| {
        let begins = |line: &str| {
            ["ncols", "nrows"].iter().any(|key| line.trim_start_matches([' ', '\t', '"']).starts_with(key))
        };
        head.split(['\r', '\n']).any(begins)
    }),
    ..HeightFormat::new("an Esri ASCII grid", &["asc"], importer!(ascii_grid::open))
};

pub(crate) const TABLE: HeightFormat = HeightFormat {
    recommended_as: Some("XYZ"),
    text_signature: Some(is_table),
    rank: Some(3),
    ..HeightFormat::new("a table of numbers", &["xyz", "csv", "tsv", "txt"], importer!(table::open))
};

pub(crate) const HEADED: HeightFormat = HeightFormat::new(
    "a file of samples with a header beside it",
    &["bil", "flt", "bip", "bsq"],
    importer!(headed::open),
);

const BT: HeightFormat = HeightFormat {
    signature: Some(|head| head.starts_with(b"binterr1.")),
    ..HeightFormat::new("a Binary Terrain file", &["bt"], importer!(bt::open))
};

const TERRAGEN: HeightFormat = HeightFormat {
    signature: Some(|head| head.starts_with(b"TERRAGEN")),
    ..HeightFormat::new("a Terragen terrain", &["ter"], importer!(terragen::open))
};

pub(crate) const VRT: HeightFormat = HeightFormat {
    text_signature: Some(|head| head.trim_start().starts_with('<') && head.contains("<vrtdataset")),
    // Its tiles may lie beside it.
    rank: Some(2),
    ..HeightFormat::new("a VRT", &["vrt"], None)
};

pub(crate) const CONVERTED: HeightFormat =
    HeightFormat::new("in one of GDAL's formats", GDAL_EXTENSIONS, importer!(super::heights::converted::open));

/// Formats of GDAL's that may hold heights. Any other binary file is offered to it too, but is no tile in a folder.
const GDAL_EXTENSIONS: &[&str] = &[
    "nc", "nc4", "img", "dt0", "dt1", "dt2", "jp2", "j2k", "dem", "grd", "gpkg", "hdf", "h5", "hf2", "hfz", "adf",
    "ers", "sdat", "rst", "cub", "lbl", "bag", "gxf", "grb", "grib2", "kea", "pix", "ecw", "sid", "ntf", "gsb", "gtx",
    "zmap",
];

/// Whether most of a text is lines of numbers. The lists in a scene file have brackets.
fn is_table(head: &str) -> bool {
    let is_numbers = |line: &&str| {
        let is_plain = line.chars().all(|letter| letter.is_ascii_digit() || " \t,;|.+-e\"".contains(letter));
        is_plain && line.split([' ', '\t', ',', ';', '|']).filter(|word| word.contains(char::is_numeric)).count() >= 3
    };
    let numbers: usize = head.split(['\r', '\n']).filter(is_numbers).map(str::len).sum();
    2 * numbers > head.len() && !head.contains("= [")
}

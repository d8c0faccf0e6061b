//! What a user can say about a heightmap.

use std::fmt::{self, Display};

use crate::geo::Crs;

/// The `[terrain]` keys that say how to read a heightmap. Whatever is left out comes from the file, or is guessed.
#[derive(Debug, Clone, Default)]
pub(crate) struct HeightSettings {
    pub(crate) size: Option<[f64; 2]>,
    pub(crate) height_range: Option<[f64; 2]>,
    pub(crate) encoding: Option<Encoding>,
    pub(crate) samples: Option<[usize; 2]>,
    pub(crate) sample_type: Option<SampleType>,
    pub(crate) byte_order: Option<ByteOrder>,
    pub(crate) channel: Option<String>,
    pub(crate) nodata: Option<Nodata>,
    pub(crate) flip: bool,
    pub(crate) height_scale: Option<f64>,
    pub(crate) height_offset: Option<f64>,
    /// Along the longer side. It is at least 2.
    pub(crate) max_samples: Option<usize>,
    /// The first column and row from the north-west, and a width and height of at least 2.
    pub(crate) crop: Option<[usize; 4]>,
    pub(crate) crs: Option<Crs>,
    pub(crate) tile_order: Option<TileOrder>,
    pub(crate) tile_overlap: Option<usize>,
}

impl HeightSettings {
    pub(crate) fn asks_for_range(&self) -> bool {
        self.encoding.map_or(self.height_range.is_some(), |encoding| encoding == Encoding::Range)
    }
}

/// What the two numbers in a tile's name count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TileOrder {
    pub(crate) is_row_first: bool,
    /// Whether rows are counted from the south.
    pub(crate) is_upwards: bool,
}

impl TileOrder {
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("east-south", Self { is_row_first: false, is_upwards: false }),
        ("east-north", Self { is_row_first: false, is_upwards: true }),
        ("south-east", Self { is_row_first: true, is_upwards: false }),
        ("north-east", Self { is_row_first: true, is_upwards: true }),
    ];
}

/// What a sample's number stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// A place within `height_range`.
    Range,
    Metres,
    Feet,
    Terrarium,
    TerrainRgb,
    /// The elevation tiles of Japan's Geospatial Information Authority.
    Gsi,
}

impl Encoding {
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("range", Self::Range),
        ("metres", Self::Metres),
        ("meters", Self::Metres),
        ("feet", Self::Feet),
        ("terrarium", Self::Terrarium),
        ("terrain-rgb", Self::TerrainRgb),
        ("gsi", Self::Gsi),
    ];
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ByteOrder {
    Little,
    Big,
}

impl ByteOrder {
    pub(crate) const NAMES: &[(&str, Self)] = &[("little", Self::Little), ("big", Self::Big)];

    pub(crate) fn name(self) -> &'static str {
        name_of(self, Self::NAMES)
    }
}

/// The number that marks a missing sample.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Nodata {
    /// Every finite number is a height.
    None,
    Value(f64),
}

/// A kind of number, and its bits.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SampleType {
    Unsigned(u8),
    Signed(u8),
    Float(u8),
}

impl SampleType {
    /// A byte each of red, green and blue.
    pub(crate) const RGB: Self = Self::Unsigned(24);

    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("u8", Self::Unsigned(8)),
        ("u16", Self::Unsigned(16)),
        ("i16", Self::Signed(16)),
        ("u32", Self::Unsigned(32)),
        ("i32", Self::Signed(32)),
        ("f16", Self::Float(16)),
        ("f32", Self::Float(32)),
        ("f64", Self::Float(64)),
        ("rgb", Self::RGB),
    ];

    pub(crate) fn name(self) -> &'static str {
        name_of(self, Self::NAMES)
    }

    pub(crate) fn bits(self) -> usize {
        let (Self::Unsigned(bits) | Self::Signed(bits) | Self::Float(bits)) = self;
        bits.into()
    }

    /// The numbers that the ends of `height_range` stand for.
    pub(crate) fn full_range(self) -> [f64; 2] {
        let count = libm::scalbn(1.0, self.bits() as i32);
        match self {
            Self::Unsigned(_) => [0.0, count - 1.0],
            Self::Signed(_) => [-count / 2.0, count / 2.0 - 1.0],
            Self::Float(_) => [0.0, 1.0],
        }
    }
}

fn name_of<T: PartialEq>(value: T, names: &[(&'static str, T)]) -> &'static str {
    names.iter().find(|(_, other)| *other == value).map_or("", |(name, _)| name)
}

impl Display for SampleType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unsigned(bits) => write!(formatter, "{bits}-bit"),
            Self::Signed(bits) => write!(formatter, "signed {bits}-bit"),
            Self::Float(bits) => write!(formatter, "{bits}-bit float"),
        }
    }
}

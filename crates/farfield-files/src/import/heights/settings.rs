//! What a user can say about a heightmap, and what is reported back.

use std::fmt::{self, Display};

use super::geo::Crs;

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
    pub(super) fn asks_for_range(&self) -> bool {
        self.encoding.map_or(self.height_range.is_some(), |encoding| encoding == Encoding::Range)
    }
}

/// What the two numbers in a tile's name count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct TileOrder {
    pub(super) is_row_first: bool,
    /// Whether rows are counted from the south.
    pub(super) is_upwards: bool,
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

    pub(super) fn name(self) -> &'static str {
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
    pub(super) const RGB: Self = Self::Unsigned(24);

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

    pub(super) fn name(self) -> &'static str {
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

/// A setting that had to be guessed, in the form that overrides it.
#[derive(Debug, Clone)]
pub(crate) struct Guess {
    pub(crate) key: &'static str,
    /// A TOML value.
    pub(crate) value: String,
    reason: String,
}

impl Display for Guess {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} = {} ({})", self.key, self.value, self.reason)
    }
}

/// What the user should know about how a file was read.
#[derive(Debug, Clone, Default)]
pub(crate) struct Notes {
    pub(crate) guesses: Vec<Guess>,
    pub(crate) warnings: Vec<String>,
}

impl Notes {
    pub(crate) fn guess(&mut self, key: &'static str, value: impl Display, reason: impl Into<String>) {
        self.guesses.push(Guess { key, value: value.to_string(), reason: reason.into() });
    }

    pub(crate) fn guess_text(&mut self, key: &'static str, text: &str, reason: impl Into<String>) {
        self.guess(key, toml_edit::Value::from(text), reason);
    }

    /// The word that was guessed for `key`.
    pub(super) fn guessed<T: Copy>(&self, key: &str, names: &[(&str, T)]) -> Option<T> {
        let guess = self.guesses.iter().find(|guess| guess.key == key)?;
        names.iter().find(|(name, _)| *name == guess.value.trim_matches('"')).map(|(_, value)| *value)
    }

    /// Adds what a tile's notes say for the first time. Tiles may differ in size, so that guess is not the whole's.
    pub(super) fn absorb(&mut self, other: Self) {
        const MOST_WARNINGS: usize = 8;
        for guess in other.guesses.into_iter().filter(|guess| !matches!(guess.key, "samples" | "size")) {
            if self.guesses.iter().all(|known| known.key != guess.key) {
                self.guesses.push(guess);
            }
        }
        for warning in other.warnings {
            if !self.warnings.contains(&warning) && self.warnings.len() < MOST_WARNINGS {
                self.warnings.push(warning);
            }
        }
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}

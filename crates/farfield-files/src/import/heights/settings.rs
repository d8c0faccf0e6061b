//! What a user can say about a heightmap, and what is reported back.

use std::fmt::{self, Display};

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
}

impl Encoding {
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("range", Self::Range),
        ("metres", Self::Metres),
        ("meters", Self::Metres),
        ("feet", Self::Feet),
        ("terrarium", Self::Terrarium),
        ("terrain-rgb", Self::TerrainRgb),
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
    pub(crate) const NAMES: &[(&str, Self)] = &[
        ("u8", Self::Unsigned(8)),
        ("u16", Self::Unsigned(16)),
        ("i16", Self::Signed(16)),
        ("u32", Self::Unsigned(32)),
        ("i32", Self::Signed(32)),
        ("f32", Self::Float(32)),
        ("f64", Self::Float(64)),
    ];

    pub(super) fn name(self) -> &'static str {
        name_of(self, Self::NAMES)
    }

    pub(super) fn bits(self) -> usize {
        let (Self::Unsigned(bits) | Self::Signed(bits) | Self::Float(bits)) = self;
        bits.into()
    }

    /// The numbers that the ends of `height_range` stand for.
    pub(super) fn full_range(self) -> [f64; 2] {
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

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        self.warnings.push(warning.into());
    }
}

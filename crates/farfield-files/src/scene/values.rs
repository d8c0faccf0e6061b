//! Between TOML values and ours. Whole numbers pass for floats, and floats with no fraction for whole numbers.

use std::ops::RangeInclusive;

use toml_edit::{Array, Value};

use crate::formats::Nodata;

/// The keys that name a surface's files.
pub(super) const MAP_PATH_KEYS: [&str; 7] = ["folder", "albedo", "normal", "roughness", "occlusion", "height", "orm"];

pub(super) fn is_path_key(key: &str) -> bool {
    MAP_PATH_KEYS.contains(&key)
        || ["imagery", "heightmap", "height_edits", "weight_edits", "holes", "hole_edits", "splat", "track"]
            .contains(&key)
}

pub(super) trait FromValue: Sized {
    /// A phrase to follow "must be".
    fn expected() -> String;
    fn from_value(value: &Value) -> Option<Self>;
}

macro_rules! from_value {
    ($type:ty, $expected:expr, |$value:ident| $body:expr) => {
        impl FromValue for $type {
            fn expected() -> String {
                $expected.into()
            }

            fn from_value($value: &Value) -> Option<Self> {
                $body
            }
        }
    };
}

from_value!(bool, "true or false", |value| value.as_bool());
from_value!(String, "text in \"quotes\"", |value| value.as_str().map(str::to_owned));
from_value!(f64, "a number", |value| {
    value.as_float().or(value.as_integer().map(|whole| whole as f64)).filter(|number| !number.is_nan())
});
from_value!(f32, "a number", |value| f64::from_value(value).map(|number| number as f32));
from_value!(i64, "a whole number", |value| {
    value.as_integer().or(value.as_float().filter(|number| number.fract() == 0.0).map(|number| number as i64))
});
from_value!(i32, "a whole number within 2 billion of 0", |value| i64::from_value(value)?.try_into().ok());
from_value!(usize, "a whole number from 0 up", |value| i64::from_value(value)?.try_into().ok());
from_value!([u8; 3], "a colour: [red, green, blue] in whole numbers from 0 to 255, or \"#rrggbb\"", |value| {
    if let Some(text) = value.as_str() {
        let digits = text.strip_prefix('#').filter(|digits| digits.len() == 6)?;
        let [_, r, g, b] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
        return Some([r, g, b]);
    }
    let channels = Vec::<i64>::from_value(value)?.into_iter().map(|channel| channel.try_into().ok());
    channels.collect::<Option<Vec<u8>>>()?.try_into().ok()
});
from_value!(Nodata, "a number, or \"none\"", |value| match value {
    Value::Float(number) => Some(Nodata::Value(*number.value())),
    _ if value.as_str() == Some("none") => Some(Nodata::None),
    _ => f64::from_value(value).map(Nodata::Value),
});
from_value!(RangeInclusive<usize>, "an index or [first, last]", |value| {
    let Pair([first, last]) = Pair::from_value(value)?;
    (first <= last).then_some(first..=last)
});

impl<T: FromValue> FromValue for Vec<T> {
    fn expected() -> String {
        format!("a list in [brackets], each item {}", T::expected())
    }

    fn from_value(value: &Value) -> Option<Self> {
        value.as_array()?.iter().map(T::from_value).collect()
    }
}

impl<T: FromValue, const N: usize> FromValue for [T; N] {
    fn expected() -> String {
        let count = if N == 2 { "a pair".to_owned() } else { format!("a list of {N}") };
        format!("{count} in [brackets], each {}", T::expected())
    }

    fn from_value(value: &Value) -> Option<Self> {
        Vec::from_value(value)?.try_into().ok()
    }
}

/// Two values, or one that stands for both.
pub(super) struct Pair<T>(pub(super) [T; 2]);

impl<T: FromValue + Copy> FromValue for Pair<T> {
    fn expected() -> String {
        format!("{}, or a pair of them in [brackets]", T::expected())
    }

    fn from_value(value: &Value) -> Option<Self> {
        T::from_value(value).map(|one| [one; 2]).or_else(|| FromValue::from_value(value)).map(Self)
    }
}

/// A value that reads back exactly, written as briefly as that allows.
pub(super) trait ToValue {
    fn to_value(&self) -> Value;
}

impl ToValue for f64 {
    fn to_value(&self) -> Value {
        if self.fract() == 0.0 && self.abs() < 1e15 { (*self as i64).into() } else { (*self).into() }
    }
}

impl ToValue for f32 {
    fn to_value(&self) -> Value {
        let brief = self.to_string().parse::<f64>().ok().filter(|&brief| brief as f32 == *self);
        brief.unwrap_or((*self).into()).to_value()
    }
}

impl ToValue for bool {
    fn to_value(&self) -> Value {
        (*self).into()
    }
}

impl ToValue for u8 {
    fn to_value(&self) -> Value {
        i64::from(*self).into()
    }
}

impl<T: ToValue> ToValue for [T] {
    fn to_value(&self) -> Value {
        self.iter().map(T::to_value).collect::<Array>().into()
    }
}

impl<T: ToValue, const N: usize> ToValue for [T; N] {
    fn to_value(&self) -> Value {
        self.as_slice().to_value()
    }
}

/// The value of `key` as typed on a command line, where quotes and brackets are a nuisance.
pub(super) fn from_typed(key: &str, typed: &str) -> Value {
    let is_path = is_path_key(key);
    let is_wanted = |value: &Value| !is_path || value.is_str() || value.is_array();
    let list = || format!("[{}]", typed.replace(['x', 'X'], ",")).parse().ok().filter(|_| !is_path);
    let mut value = typed.parse::<Value>().ok().filter(is_wanted).or_else(list).unwrap_or_else(|| match key {
        "splat" => typed.split(',').collect::<Array>().into(),
        _ => typed.into(),
    });
    value.decor_mut().clear();
    value
}

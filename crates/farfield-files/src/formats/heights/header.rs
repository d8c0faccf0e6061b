//! The lines of keywords that begin an ASCII grid, or fill a `.hdr` file.

use std::collections::BTreeMap;

use crate::formats::check_sides;
use crate::geo::Transform;
use crate::io::{Fault, numerals};

/// Values by their keyword, in lower case.
#[derive(Default)]
pub(crate) struct Header(BTreeMap<String, String>);

impl Header {
    /// Reads `KEY value` lines, and ENVI's `some key = value` lines, whose values may go on within braces.
    pub(crate) fn parse(text: &str) -> Self {
        let (mut this, mut lines) = (Self::default(), text.lines());
        while let Some(line) = lines.next() {
            let Some((key, value)) = line.split_once('=').or(line.trim().split_once(char::is_whitespace)) else {
                continue;
            };
            let mut value = value.trim().to_owned();
            let mut is_open = value.starts_with('{') && !value.contains('}');
            while let Some(more) = is_open.then(|| lines.next()).flatten() {
                value += more;
                is_open = !more.contains('}');
            }
            this.insert(key, value.trim_matches(['{', '}', ' ']));
        }
        this
    }

    pub(crate) fn insert(&mut self, key: &str, value: &str) {
        self.0.insert(key.trim().to_lowercase(), value.to_owned());
    }

    /// The value of the first of `keys` that is there.
    pub(crate) fn text(&self, keys: &[&str]) -> Option<&str> {
        keys.iter().find_map(|key| self.0.get(*key)).map(String::as_str)
    }

    /// Its first word, in lower case. Remarks may follow it.
    pub(crate) fn word(&self, keys: &[&str]) -> Option<String> {
        self.text(keys)?.split_whitespace().next().map(str::to_lowercase)
    }

    pub(crate) fn number(&self, keys: &[&str]) -> Result<Option<f64>, Fault> {
        let Some(word) = self.word(keys) else { return Ok(None) };
        let wrong = || {
            Fault(format!("`{}` is `{}`, which is no number; correct it", keys[0], numerals::shown(word.as_bytes())))
        };
        numerals::parse(word.as_bytes()).map(Some).ok_or_else(wrong)
    }

    pub(crate) fn count(&self, keys: &[&str]) -> Result<Option<usize>, Fault> {
        match self.number(keys)? {
            Some(number) if !(0.0..1e15).contains(&number) || number.fract() != 0.0 => {
                Err(Fault(format!("`{}` is {number}, but must be a whole number from 0 up; correct it", keys[0])))
            }
            number => Ok(number.map(|number| number as usize)),
        }
    }

    pub(crate) fn size(&self) -> Result<[usize; 2], Fault> {
        let side =
            |keys: &[&str]| self.count(keys)?.ok_or_else(|| Fault::damaged(format!("its header has no `{}`", keys[0])));
        let size = [side(&["ncols", "samples"])?, side(&["nrows", "lines"])?];
        check_sides(size).map(|()| size)
    }

    pub(crate) fn nodata(&self) -> Result<Option<f64>, Fault> {
        let keys = ["nodata_value", "nodata", "data ignore value"];
        if self.word(&keys).is_some_and(|word| numerals::is_blank(word.as_bytes())) {
            Ok(None)
        } else {
            self.number(&keys)
        }
    }

    /// Where a grid of so many `rows` lies, in either of Esri's two sets of keywords.
    pub(crate) fn transform(&self, rows: usize) -> Result<Option<Transform>, Fault> {
        let Some(width) = self.number(&["cellsize", "dx", "xdim", "xcellsize"])? else { return Ok(None) };
        let height = self.number(&["dy", "ydim", "ycellsize"])?.unwrap_or(width);
        let (mut left, mut top) = (0.0, rows as f64 * height);
        if let Some(corner) = self.number(&["xllcorner"])? {
            left = corner;
        } else if let Some(middle) = self.number(&["xllcenter", "xllcentre", "ulxmap"])? {
            left = middle - width / 2.0;
        }
        if let Some(corner) = self.number(&["yllcorner"])? {
            top += corner;
        } else if let Some(middle) = self.number(&["yllcenter", "yllcentre"])? {
            top += middle - height / 2.0;
        } else if let Some(middle) = self.number(&["ulymap"])? {
            top = middle + height / 2.0;
        }
        let transform = Transform::north_up([left, top], [width, height]).filter(|_| width > 0.0 && height > 0.0);
        transform
            .map(Some)
            .ok_or_else(|| Fault("its header gives no place or cell size above 0; correct it".to_owned()))
    }
}

//! The coordinate system that GeoTIFF's keys give: by an EPSG code, or parameter by parameter.

use std::collections::BTreeMap;

use super::key;
use crate::geo::{Crs, epsg};

const USER_DEFINED: u16 = 32767;

/// GeoTIFF's codes of methods, and PROJ's names for them.
const METHODS: [(u16, &str); 13] = [
    (1, "tmerc"),
    (7, "merc"),
    (8, "lcc"),
    (9, "lcc"),
    (10, "laea"),
    (11, "aea"),
    (12, "aeqd"),
    (14, "stere"),
    (15, "stere"),
    (16, "sterea"),
    (17, "eqc"),
    (18, "cass"),
    (24, "sinu"),
];

/// Its units are the caller's to find.
pub(super) fn system_of(keys: &BTreeMap<u16, f64>, datum_shift: &[f64], citations: &str) -> Crs {
    let keys = Keys(keys);
    let is_geographic = keys.code(key::MODEL) == Some(2);
    let coded = keys.code(if is_geographic { key::GEOGRAPHIC_SYSTEM } else { key::PROJECTED_SYSTEM }).map(Crs::of_code);
    let spelt_out = || {
        let method = if is_geographic { "+proj=longlat".to_owned() } else { keys.projection()? };
        let (datum, shift) = (keys.datum(), datum_shift.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
        let is_bare = datum.starts_with("+a=") && !shift.is_empty();
        Some(Crs::of_definition(&format!(
            "{method} {datum}{}",
            if is_bare { format!(" +towgs84={shift}") } else { String::new() }
        )))
    };
    let of_esri = || Crs::parse(citations.split_once("ESRI PE String = ")?.1);
    let is_defined = |system: &Crs| system.definition.is_some();
    let defined = coded.clone().filter(is_defined).or_else(spelt_out).or_else(|| of_esri().filter(is_defined));
    // The parameters tell apart two systems of one name.
    let name = || {
        format!(
            "{} {:?}",
            citations.split('|').next().unwrap_or_default(),
            keys.0.range(key::METHOD..4096).map(|it| it.1).collect::<Vec<_>>()
        )
    };
    defined.or(coded).unwrap_or_else(|| Crs { name: name(), ..Crs::default() })
}

struct Keys<'a>(&'a BTreeMap<u16, f64>);

impl Keys<'_> {
    fn code(&self, key: u16) -> Option<u16> {
        self.0.get(&key).map(|&value| value as u16).filter(|code| (1..USER_DEFINED).contains(code))
    }

    /// Writers differ in the keys that they use for one parameter.
    fn first(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|key| self.0.get(key).copied())
    }

    fn datum(&self) -> String {
        // The EPSG code of a datum is 2000 more than that of its geographic system.
        let code =
            self.code(key::GEOGRAPHIC_SYSTEM).or(self.code(key::DATUM).and_then(|datum| datum.checked_sub(2000)));
        let inverse = self.first(&[key::INVERSE_FLATTENING]).filter(|&inverse| inverse > 0.0);
        match (code.and_then(Crs::datum_of), self.first(&[key::SEMI_MAJOR_AXIS]), inverse) {
            (Some(datum), ..) => datum.to_owned(),
            (_, Some(major), Some(inverse)) => format!("+a={major} +rf={inverse}"),
            (_, Some(major), None) => format!("+a={major} +b={}", self.first(&[key::SEMI_MINOR_AXIS]).unwrap_or(major)),
            _ => "+datum=WGS84".to_owned(),
        }
    }

    fn projection(&self) -> Option<String> {
        match self.code(key::PROJECTION) {
            Some(code @ 16001..=16060) => return Some(format!("+proj=utm +zone={}", code - 16000)),
            Some(code @ 16101..=16160) => return Some(format!("+proj=utm +zone={} +south", code - 16100)),
            _ => {}
        }
        let &(method, name) = METHODS.iter().find(|(method, _)| Some(*method) == self.code(key::METHOD))?;
        let metres =
            self.code(key::LINEAR_UNIT).and_then(epsg::unit).or(self.first(&[key::LINEAR_UNIT_SIZE])).unwrap_or(1.0);
        let (latitude, parallel) = (self.first(&[3081, 3085, 3089]).unwrap_or(0.0), self.first(&[3078]));
        let (origin, true_scale, first_parallel) = match method {
            7 | 17 => (latitude, parallel, None),
            9 => (latitude, None, Some(latitude)),
            15 => (90f64.copysign(latitude), Some(latitude), None),
            _ => (latitude, None, parallel),
        };
        let parameters = [
            ("lat_0", Some(origin)),
            ("lat_ts", true_scale),
            ("lat_1", first_parallel),
            ("lat_2", self.first(&[3079])),
            ("lon_0", self.first(&[3095, 3080, 3084, 3088])),
            ("k", self.first(&[3092, 3093])),
            ("x_0", self.first(&[3082, 3086, 3090]).map(|easting| easting * metres)),
            ("y_0", self.first(&[3083, 3087, 3091]).map(|northing| northing * metres)),
        ];
        let words = parameters.iter().filter_map(|(key, value)| Some(format!(" +{key}={}", (*value)?)));
        Some(format!("+proj={name}{}", words.collect::<String>()))
    }
}

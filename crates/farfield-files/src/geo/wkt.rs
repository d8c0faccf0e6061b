//! Coordinate systems in well-known text, as `.prj` files and VRTs hold them.

use super::crs::parameter;
use super::{Crs, Ellipsoid, Units};

/// The parser recurses, and real systems nest less than ten deep.
const DEEPEST: usize = 24;

/// Esri's text gives a datum by its name alone. These lie far from WGS 84: a part of the name, and an EPSG code.
const DATUMS: [(&str, u16); 16] = [
    ("osgb_1936", 4277),
    ("amersfoort", 4289),
    ("ch1903+", 4150),
    ("ch1903", 4149),
    ("deutsches_hauptdreiecksnetz", 4314),
    ("d_mgi\"", 4312),
    ("european_1950", 4230),
    ("north_american_1927", 4267),
    ("tokyo", 4301),
    ("belge_1972", 4313),
    ("new_zealand_1949", 4272),
    ("pulkovo_1942", 4284),
    ("monte_mario", 4265),
    ("d_tm65", 4299),
    ("s_jtsk", 4156),
    ("australian_1966", 4202),
];

pub(super) fn parse(text: &str) -> Option<Crs> {
    let mut depths = text.bytes().scan(0usize, |depth, byte| {
        *depth = (*depth + usize::from(b"[(".contains(&byte))).saturating_sub(b"])".contains(&byte).into());
        Some(*depth)
    });
    if depths.any(|depth| depth > DEEPEST) {
        return None;
    }
    let upper = text.to_ascii_uppercase();
    let find = |words: &[&str]| words.iter().filter_map(|word| upper.find(word)).min();
    let start = find(&["PROJCS[", "PROJCRS[", "GEOGCS[", "GEOGCRS[", "GEODCRS[", "LOCAL_CS[", "ENGCRS["])?;
    let (horizontal, keyword) = (element(&text[start..])?, &upper[start..]);
    let vertical = find(&["VERTCS[", "VERT_CS[", "VERTCRS["]).and_then(|start| element(&text[start..]));

    let unknown = || {
        let is_angular = keyword.starts_with("GEO");
        let units =
            if is_angular { Units::Degrees(1.0, Ellipsoid::EARTH) } else { Units::Metres(last_unit(horizontal)) };
        Crs { name: horizontal.to_owned(), units, ..Crs::default() }
    };
    let coded = code_of(horizontal).map(Crs::of_code).filter(|system| system.definition.is_some());
    let system = coded.or_else(|| Some(Crs::of_definition(&definition_of(horizontal)?))).unwrap_or_else(unknown);
    Some(Crs { height_unit: vertical.and_then(last_unit), ..system })
}

/// From the start of `text` to the bracket that closes its first.
fn element(text: &str) -> Option<&str> {
    let (mut depth, mut is_quoted) = (0, false);
    let end = text.bytes().position(|byte| {
        is_quoted ^= byte == b'"';
        depth += i32::from(!is_quoted && byte == b'[') - i32::from(!is_quoted && byte == b']');
        byte == b']' && !is_quoted && depth == 0
    });
    Some(&text[..=end?])
}

/// The EPSG code that ends an element, and so is its own.
fn code_of(element: &str) -> Option<u16> {
    let (_, last) = element.rsplit_once("[\"EPSG\",")?;
    let (code, rest) = last.split_once(']')?;
    code.trim().trim_matches('"').parse().ok().filter(|_| rest.trim() == "]")
}

fn last_unit(element: &str) -> Option<f64> {
    let metres = element.rsplit_once("UNIT[")?.1.split([',', ']']).nth(1)?.trim().parse().ok();
    metres.filter(|metres: &f64| metres.is_normal() && *metres > 0.0)
}

fn definition_of(element: &str) -> Option<String> {
    let lower = element.to_lowercase();
    if ["mercator_auxiliary_sphere", "pseudo-mercator", "pseudo_mercator"].iter().any(|name| lower.contains(name)) {
        return Crs::of_code(3857).definition;
    }
    let definition = proj4wkt::wkt_to_projstring(element).ok()?;
    let named = DATUMS.iter().find(|(name, _)| lower.contains(name) && !lower.contains("towgs84"));
    let Some(datum) = named.and_then(|&(_, code)| Crs::datum_of(code)) else { return Some(definition) };
    let is_of_datum = |word: &&str| ["a", "b", "rf", "R", "towgs84"].iter().any(|key| parameter(word, key).is_some());
    Some(definition.split_whitespace().filter(|word| !is_of_datum(word)).chain([datum]).collect::<Vec<_>>().join(" "))
}

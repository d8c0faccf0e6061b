//! What GeoTIFF's and GDAL's tags say about scale, orientation and units.

use std::collections::BTreeMap;

use farfield_tiff::Tiff;
use glam::DVec2;

use super::{key, projection};
use crate::geo::{Crs, Ellipsoid, Transform, Units, epsg, unit_named};
use crate::io::{Bytes, Fault, Notes};

const PIXEL_SCALE: u16 = 33550;
const TIE_POINT: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const KEY_DIRECTORY: u16 = 34735;
const DOUBLES: u16 = 34736;
const CITATIONS: u16 = 34737;
const GDAL_METADATA: u16 = 42112;
const GDAL_NODATA: u16 = 42113;

/// The coordinates are those of a pixel's middle, and not of its corner.
const PIXEL_IS_POINT: f64 = 2.0;

/// EPSG codes of Web Mercator, its older aliases, and World Mercator.
const MERCATOR: [u16; 3] = [3857, 3785, 3395];

pub(crate) struct Georeference {
    pub(crate) transform: Option<Transform>,
    keys: BTreeMap<u16, f64>,
    /// The three or seven parameters that lead to WGS 84, or none.
    datum_shift: Vec<f64>,
    /// The names of the coordinate systems.
    citations: String,
    metadata: String,
    pub(crate) nodata: Option<f64>,
}

impl Georeference {
    pub(crate) fn read(file: &mut Tiff<Box<dyn Bytes>>) -> Result<Self, Fault> {
        let (scale, tie) = (file.doubles(PIXEL_SCALE)?, file.doubles(TIE_POINT)?);
        let (matrix, parameters) = (file.doubles(TRANSFORMATION)?, file.doubles(DOUBLES)?);
        let steps = match (&scale[..], &tie[..], &matrix[..]) {
            (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => {
                Some([[dx, 0.0], [0.0, -dy], [x - column * dx, y + row * dy]])
            }
            (_, _, &[a, b, _, x, c, d, _, y, ..]) => Some([[a, c], [b, d], [x, y]]),
            (&[dx, dy, ..], _, _) => Some([[dx, 0.0], [0.0, -dy], [0.0; 2]]),
            _ => None,
        };
        let mut transform = steps.and_then(|[across, down, corner]| Transform::new(corner, across, down));

        let directory: Vec<u16> = file.integers(KEY_DIRECTORY)?;
        let keys = directory.as_chunks().0.iter().skip(1).filter_map(|&[key, location, _, value]| match location {
            0 => Some((key, f64::from(value))),
            DOUBLES => Some((key, *parameters.get(usize::from(value))?)),
            _ => None,
        });
        let keys: BTreeMap<u16, f64> = keys.collect();
        let datum_shift = directory.as_chunks().0.iter().find_map(|entry| match *entry {
            [key::TO_WGS_84, DOUBLES, count @ (3 | 7), first] => parameters.get(first.into()..)?.get(..count.into()),
            _ => None,
        });
        let datum_shift = datum_shift.unwrap_or_default().to_vec();
        if keys.get(&key::RASTER_TYPE) == Some(&PIXEL_IS_POINT) {
            transform = transform.map(|transform| transform.part(DVec2::splat(-0.5), DVec2::ONE));
        }
        let (citations, metadata) = (file.text(CITATIONS), file.text(GDAL_METADATA));
        let nodata = file.text(GDAL_NODATA).trim().replace(',', ".").parse().ok();
        Ok(Self { transform, keys, datum_shift, citations, metadata, nodata })
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.keys.get(&key).map(|&value| value as u16)
    }

    /// The text of GDAL's `<Item sample="0" role="scale">0.1</Item>`.
    pub(crate) fn item(&self, band: usize, role: &str) -> Option<&str> {
        let wanted = [format!("sample=\"{band}\""), format!("role=\"{role}\"")];
        self.metadata.split("<Item").find_map(|item| {
            let (attributes, rest) = item.split_once('>')?;
            let is_wanted = wanted.iter().all(|attribute| attributes.contains(attribute));
            rest.split('<').next().filter(|_| is_wanted).map(str::trim)
        })
    }

    /// The factor and offset that turn a band's numbers into its unit.
    pub(super) fn scaling(&self, band: usize) -> Option<(f64, f64)> {
        let number = |role| self.item(band, role).and_then(|text| text.parse().ok());
        Some((number("scale").unwrap_or(1.0), number("offset").unwrap_or(0.0))).filter(|&scaling| scaling != (1.0, 0.0))
    }

    /// The metres in the unit of a band's heights, if the file says.
    pub(super) fn height_unit(&self, band: usize, notes: &mut Notes) -> Option<f64> {
        let named = self.item(band, "unittype").filter(|name| !name.is_empty()).and_then(|name| {
            if unit_named(name).is_none() {
                notes.warn(format!("its unit is `{}`, which is not a known unit of height", name.escape_debug()));
            }
            unit_named(name)
        });
        let of_system = self.code(key::VERTICAL_SYSTEM).and_then(epsg::unit_of_system);
        named.or(self.code(key::VERTICAL_UNIT).and_then(epsg::unit)).or(of_system)
    }

    pub(crate) fn crs(&self) -> Crs {
        let system = projection::system_of(&self.keys, &self.datum_shift, &self.citations);
        let units = match (self.code(key::MODEL), self.code(key::LINEAR_UNIT)) {
            (Some(2), _) => {
                let degrees = match self.code(key::ANGULAR_UNIT) {
                    Some(9101) => 1f64.to_degrees(),
                    Some(9103) => 1.0 / 60.0,
                    Some(9104) => 1.0 / 3600.0,
                    Some(9105 | 9106) => 0.9,
                    _ => 1.0,
                };
                Units::Degrees(degrees, self.ellipsoid())
            }
            _ if self.is_mercator() => Units::Mercator,
            (Some(1), unit) | (_, unit @ Some(_)) => {
                let of_system =
                    self.code(key::PROJECTED_SYSTEM).and_then(epsg::unit_of_system).filter(|_| unit.is_none());
                let size = self.keys.get(&key::LINEAR_UNIT_SIZE).copied();
                Units::Metres(unit.and_then(epsg::unit).or(size).or(of_system))
            }
            _ if system.definition.is_some() => system.units,
            _ => return Crs::default(),
        };
        // Web Mercator's keys, taken at their word, are those of World Mercator.
        match units == Units::Mercator && !(system.name.starts_with("EPSG:") && system.definition.is_some()) {
            true => Crs::of_code(3857),
            false => Crs { units, ..system },
        }
    }

    fn is_mercator(&self) -> bool {
        let citations = self.citations.to_lowercase();
        let is_named = ["pseudo-mercator", "web_mercator", "google maps"].iter().any(|name| citations.contains(name));
        is_named || self.code(key::PROJECTED_SYSTEM).is_some_and(|system| MERCATOR.contains(&system))
    }

    fn ellipsoid(&self) -> Ellipsoid {
        let Some(&radius) = self.keys.get(&key::SEMI_MAJOR_AXIS) else { return Ellipsoid::EARTH };
        let inverse = self.keys.get(&key::INVERSE_FLATTENING).filter(|&&inverse| inverse > 0.0);
        let of_axes = self.keys.get(&key::SEMI_MINOR_AXIS).map(|minor| 1.0 - minor / radius);
        Ellipsoid { radius, flattening: inverse.map(|inverse| 1.0 / inverse).or(of_axes).unwrap_or(0.0) }
    }
}

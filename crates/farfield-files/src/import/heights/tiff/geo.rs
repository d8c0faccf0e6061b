//! What GeoTIFF's and GDAL's tags say about scale, orientation and units.

use std::collections::BTreeMap;
use std::io::{BufRead, Seek};

use tiff::decoder::Decoder;
use tiff::tags::Tag;

use super::epsg::{self, SURVEY_FOOT};
use crate::import::Fault;
use crate::import::heights::ellipsoid::Ellipsoid;
use crate::import::heights::scale::{FOOT, mean_step};
use crate::import::heights::{Notes, Raster, Reading, Unit, range_of};

const GDAL_METADATA: Tag = Tag::Unknown(42112);

/// Keys of the GeoTIFF directory.
mod key {
    pub(super) const MODEL: u16 = 1024;
    pub(super) const ANGULAR_UNIT: u16 = 2054;
    pub(super) const SEMI_MAJOR_AXIS: u16 = 2057;
    pub(super) const SEMI_MINOR_AXIS: u16 = 2058;
    pub(super) const INVERSE_FLATTENING: u16 = 2059;
    pub(super) const PROJECTED_SYSTEM: u16 = 3072;
    pub(super) const LINEAR_UNIT: u16 = 3076;
    pub(super) const LINEAR_UNIT_SIZE: u16 = 3077;
    pub(super) const VERTICAL_SYSTEM: u16 = 4096;
    pub(super) const VERTICAL_UNIT: u16 = 4099;
}

/// EPSG codes of Web Mercator, its older aliases, and World Mercator.
const MERCATOR: [u16; 3] = [3857, 3785, 3395];

pub(super) struct Georeference {
    /// The map coordinates' change from one column to the next, from one row to the next, and at the centre.
    transform: Option<[[f64; 2]; 3]>,
    keys: BTreeMap<u16, f64>,
    /// The names of the coordinate systems, in lower case.
    citations: String,
    metadata: String,
    pub(super) nodata: Option<f64>,
}

impl Georeference {
    pub(super) fn read(file: &mut Decoder<impl BufRead + Seek>, size: [usize; 2]) -> Result<Self, Fault> {
        let mut doubles =
            |tag| Ok::<_, Fault>(file.find_tag(tag)?.and_then(|v| v.into_f64_vec().ok()).unwrap_or_default());
        let (scale, tie) = (doubles(Tag::ModelPixelScaleTag)?, doubles(Tag::ModelTiepointTag)?);
        let (matrix, parameters) = (doubles(Tag::ModelTransformationTag)?, doubles(Tag::GeoDoubleParamsTag)?);
        let steps = match (&scale[..], &tie[..], &matrix[..]) {
            (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => {
                Some([[dx, 0.0], [0.0, -dy], [x - column * dx, y + row * dy]])
            }
            (_, _, &[a, b, _, x, c, d, _, y, ..]) => Some([[a, c], [b, d], [x, y]]),
            (&[dx, dy, ..], _, _) => Some([[dx, 0.0], [0.0, -dy], [0.0; 2]]),
            _ => None,
        };
        let transform =
            steps.filter(|steps| steps[0] != [0.0; 2] && steps[1] != [0.0; 2]).map(|[across, down, corner]| {
                let centre = [0, 1].map(|i| corner[i] + (across[i] * size[0] as f64 + down[i] * size[1] as f64) / 2.0);
                [across, down, centre]
            });

        let directory: Vec<u16> = file.find_tag_unsigned_vec(Tag::GeoKeyDirectoryTag)?.unwrap_or_default();
        let keys = directory.as_chunks().0.iter().skip(1).filter_map(|&[key, location, _, value]| match location {
            0 => Some((key, f64::from(value))),
            34736 => Some((key, *parameters.get(usize::from(value))?)),
            _ => None,
        });
        // Text in a legacy code page is not worth refusing the file for.
        let mut text = |tag| file.get_tag_ascii_string(tag).unwrap_or_default();
        let (citations, metadata) = (text(Tag::GeoAsciiParamsTag).to_lowercase(), text(GDAL_METADATA));
        let nodata = text(Tag::GdalNodata).trim().replace(',', ".").parse().ok();
        Ok(Self { transform, keys: keys.collect(), citations, metadata, nodata })
    }

    pub(super) fn is_located(&self) -> bool {
        self.transform.is_some()
    }

    fn code(&self, key: u16) -> Option<u16> {
        self.keys.get(&key).map(|&value| value as u16)
    }

    /// The text of GDAL's `<Item sample="0" role="scale">0.1</Item>`.
    fn item(&self, band: usize, role: &str) -> Option<&str> {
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

    /// The unit of a band's heights, if the file says.
    pub(super) fn height_unit(&self, band: usize, notes: &mut Notes) -> Option<Unit> {
        let named = self.item(band, "unittype").map(str::to_lowercase).and_then(|name| match name.as_str() {
            "m" | "metre" | "meter" | "metres" | "meters" => Some(1.0),
            "ft" | "foot" | "feet" | "international foot" => Some(FOOT),
            "us survey foot" | "us survey feet" | "ftus" | "us-ft" | "foot_us" => Some(SURVEY_FOOT),
            "km" => Some(1000.0),
            "dm" => Some(0.1),
            "cm" => Some(0.01),
            "mm" => Some(0.001),
            "" => None,
            _ => {
                notes.warn(format!("its unit is `{}`, which is not a known unit of height", name.escape_debug()));
                None
            }
        });
        let of_system = self.code(key::VERTICAL_SYSTEM).and_then(epsg::unit_of_system);
        let stated = named.or(self.code(key::VERTICAL_UNIT).and_then(epsg::unit)).or(of_system);
        stated.or(self.scaling(band).map(|_| 1.0)).map(Unit::Stated)
    }

    /// Turns the raster so that north is up, and gives it its extent.
    pub(super) fn locate(&self, raster: &mut Raster, reading: &mut Reading<'_>) {
        let Some([across, down, centre]) = self.transform else { return };
        if across[1].abs() > across[0].abs() * 1e-3 {
            reading.notes.warn("its grid is rotated, so the top row is not north; `gdalwarp` would turn it");
        } else {
            if down[1] > 0.0 {
                raster.flip_rows();
            }
            if across[0] < 0.0 {
                raster.flip_columns();
            }
        }
        let (metres, guess) = self.metres_a_unit(across, centre);
        let cell = [across, down].map(|step| libm::hypot(step[0] * metres[0], step[1] * metres[1]));
        let extent = [0, 1].map(|axis| cell[axis] * (raster.size[axis] - 1) as f64);
        raster.extent = Some(extent);
        if let (Some(reason), None) = (guess, reading.settings.size) {
            reading.notes.guess("size", format!("{extent:?}"), reason);
        }

        let is_open = matches!(raster.unit, Unit::Unstated(_)) && reading.settings.encoding.is_none();
        if is_open && reading.settings.height_range.is_none() && (metres[0] - FOOT).abs() < 1e-4 {
            if range_of(&raster.samples)[1] > 9000.0 || mean_step(raster) > 0.8 * cell[0] {
                raster.unit = Unit::Stated(FOOT);
                reading.notes.guess_text("encoding", "feet", "the map is in feet, and too high or steep for metres");
            } else {
                reading.notes.warn("the map is in feet; if its heights are too, set `encoding = \"feet\"`");
            }
        }
    }

    /// The ground distance of one map unit eastwards and northwards, and the reason if it is not the file's word.
    fn metres_a_unit(&self, step: [f64; 2], centre: [f64; 2]) -> ([f64; 2], Option<&'static str>) {
        let looks_angular = step[0].abs() < 0.01 && centre[0].abs() <= 360.0 && centre[1].abs() <= 90.0;
        match (self.code(key::MODEL), self.code(key::LINEAR_UNIT)) {
            (Some(2), _) => {
                let degrees = match self.code(key::ANGULAR_UNIT) {
                    Some(9101) => 1f64.to_degrees(),
                    Some(9103) => 1.0 / 60.0,
                    Some(9104) => 1.0 / 3600.0,
                    Some(9105 | 9106) => 0.9,
                    _ => 1.0,
                };
                (self.ellipsoid().metres_a_degree(centre[1] * degrees).map(|metres| metres * degrees), None)
            }
            _ if self.is_mercator() => {
                let cos_latitude = 1.0 / libm::cosh(centre[1] / Ellipsoid::EARTH.radius);
                ([cos_latitude; 2], Some("Mercator's enlargement at this latitude is taken out"))
            }
            (Some(1), unit) | (_, unit @ Some(_)) => {
                let of_system =
                    self.code(key::PROJECTED_SYSTEM).and_then(epsg::unit_of_system).filter(|_| unit.is_none());
                let size = self.keys.get(&key::LINEAR_UNIT_SIZE).copied();
                match unit.and_then(epsg::unit).or(size).or(of_system) {
                    Some(metres) => ([metres; 2], None),
                    None => ([1.0; 2], Some("the file names no known unit of distance, so metres are taken")),
                }
            }
            _ if looks_angular => {
                let reason = "the file has no coordinate system, and its coordinates look like degrees";
                (Ellipsoid::EARTH.metres_a_degree(centre[1]), Some(reason))
            }
            _ => ([1.0; 2], Some("the file has no coordinate system, so its coordinates are taken as metres")),
        }
    }

    fn is_mercator(&self) -> bool {
        let is_named =
            ["pseudo-mercator", "web_mercator", "google maps"].iter().any(|name| self.citations.contains(name));
        is_named || self.code(key::PROJECTED_SYSTEM).is_some_and(|system| MERCATOR.contains(&system))
    }

    fn ellipsoid(&self) -> Ellipsoid {
        let Some(&radius) = self.keys.get(&key::SEMI_MAJOR_AXIS) else { return Ellipsoid::EARTH };
        let inverse = self.keys.get(&key::INVERSE_FLATTENING).filter(|&&inverse| inverse > 0.0);
        let of_axes = self.keys.get(&key::SEMI_MINOR_AXIS).map(|minor| 1.0 - minor / radius);
        Ellipsoid { radius, flattening: inverse.map(|inverse| 1.0 / inverse).or(of_axes).unwrap_or(0.0) }
    }
}

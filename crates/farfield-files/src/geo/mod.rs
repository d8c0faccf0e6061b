//! Where a file's samples lie on a planet.

mod crs;
mod ellipsoid;
pub(crate) mod epsg;
mod reprojection;
mod side_files;
mod transform;
#[cfg(feature = "importers")]
mod wkt;

pub(crate) use self::crs::{Crs, Units};
pub(crate) use self::ellipsoid::Ellipsoid;
pub(crate) use self::reprojection::Reprojection;
pub(crate) use self::side_files::SideFiles;
pub(crate) use self::transform::Transform;

pub(crate) const FOOT: f64 = 0.3048;
pub(crate) const SURVEY_FOOT: f64 = 1200.0 / 3937.0;

/// Where a terrain lies.
#[derive(Debug, Clone, Default)]
pub(crate) struct Footprint {
    /// False for a globe or panel, which a picture simply covers.
    pub(crate) is_terrain: bool,
    /// From shares of the world's sides, counted from its north-west corner, to map coordinates.
    pub(crate) transform: Option<Transform>,
    pub(crate) crs: Crs,
    /// From the same shares to those of the heightmap, if it was cropped.
    pub(crate) crop: Option<Transform>,
}

impl Footprint {
    /// That of its middle, in degrees, if it is on the Earth.
    pub(crate) fn latitude(&self) -> Option<f64> {
        let middle = self.transform.filter(|_| self.crs.is_stated())?.at(glam::DVec2::splat(0.5));
        let is_earth = self.crs.radius().is_none_or(|radius| (6.3e6..6.4e6).contains(&radius));
        let degrees = Reprojection::new(&self.crs, &Crs::degrees()).ok()?.apply(middle)?;
        Some(degrees.y).filter(|latitude| is_earth && latitude.abs() <= 90.0)
    }
}

/// The metres in a unit of length, by its name.
pub(crate) fn unit_named(name: &str) -> Option<f64> {
    match name.trim().to_lowercase().as_str() {
        "m" | "metre" | "meter" | "metres" | "meters" => Some(1.0),
        "ft" | "foot" | "feet" | "international foot" => Some(FOOT),
        "us survey foot" | "us survey feet" | "ftus" | "us-ft" | "foot_us" => Some(SURVEY_FOOT),
        "km" => Some(1000.0),
        "dm" => Some(0.1),
        "cm" => Some(0.01),
        "mm" => Some(0.001),
        _ => None,
    }
}

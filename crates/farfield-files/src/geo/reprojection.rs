//! From one coordinate system to another.

use glam::DVec2;

use super::crs::parameter;
use super::{Crs, Units};

type Mapping = Box<dyn Fn(DVec2) -> Option<DVec2>>;

/// There is nothing to do between equal systems, or if either is unstated.
pub(crate) struct Reprojection(Option<Mapping>);

impl Reprojection {
    /// The error says which system is not supported.
    pub(crate) fn new(from: &Crs, to: &Crs) -> Result<Self, String> {
        if !from.is_stated() || !to.is_stated() || (from.name == to.name && from.units == to.units) {
            return Ok(Self(None));
        }
        cfg_select! {
            feature = "importers" => mapping(from, to).map(|mapping| Self(Some(mapping))),
            _ => Err("map projections need Farfield's `files` feature".to_owned()),
        }
    }

    /// A warning, if the way between the two leads through a datum that is not known.
    pub(crate) fn doubt(from: &Crs, to: &Crs) -> Option<&'static str> {
        let is_doubtful = from.is_stated() && to.is_stated() && from.lacks_datum() != to.lacks_datum();
        is_doubtful.then_some("a datum is not known, so it may lie 100 m or more off; give both files an EPSG code")
    }

    /// There is no answer for a point that either projection does not reach.
    pub(crate) fn apply(&self, point: DVec2) -> Option<DVec2> {
        self.0.as_ref().map_or(Some(point), |mapping| mapping(point))
    }
}

#[cfg(feature = "importers")]
fn mapping(from: &Crs, to: &Crs) -> Result<Mapping, String> {
    // With what the library counts in one of the file's units.
    let projection_of = |system: &Crs| {
        let parsed =
            system.definition.as_deref().and_then(|it| proj4rs::Proj::from_proj_string(&without_grids(it)).ok());
        let Some(projection) = parsed.filter(|it| it.is_latlong() || (it.has_forward() && it.has_inverse())) else {
            let name: String = system.name.chars().filter(|letter| !letter.is_control()).take(100).collect();
            return Err(format!("the projection `{name}` is not supported"));
        };
        let scale = match system.units {
            Units::Degrees(degrees, _) => degrees.to_radians(),
            Units::Metres(Some(metres)) => metres / projection.to_meter(),
            _ => 1.0,
        };
        Ok((projection, scale))
    };
    let ((from, from_scale), (to, to_scale)) = (projection_of(from)?, projection_of(to)?);
    Ok(Box::new(move |point| {
        let DVec2 { x, y } = Some(point * from_scale).filter(|point| point.is_finite())?;
        let moved = proj4rs::adaptors::transform_xy(&from, &to, x, y).ok()?;
        Some(DVec2::from(moved) / to_scale).filter(|point| point.is_finite())
    }))
}

/// Datum grids are files that users do not have. NAD27 gets its mean shift over the contiguous United States.
fn without_grids(definition: &str) -> String {
    let words = definition.split_whitespace().filter(|word| parameter(word, "nadgrids").is_none_or(|it| it == "@null"));
    words.collect::<Vec<_>>().join(" ").replace("+datum=NAD27", "+ellps=clrk66 +towgs84=-8,160,176")
}

/// The shape of a planet.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Ellipsoid {
    /// At the equator, in metres.
    pub(crate) radius: f64,
    pub(crate) flattening: f64,
}

impl Ellipsoid {
    /// WGS 84.
    pub(crate) const EARTH: Self = Self { radius: 6_378_137.0, flattening: 1.0 / 298.257_223_563 };

    /// The length of a degree of longitude, and of a degree of latitude.
    pub(crate) fn metres_a_degree(self, latitude: f64) -> [f64; 2] {
        let (sin, cos) = libm::sincos(latitude.to_radians());
        let eccentricity_squared = self.flattening * (2.0 - self.flattening);
        let w = (1.0 - eccentricity_squared * sin * sin).sqrt();
        [self.radius / w * cos, self.radius * (1.0 - eccentricity_squared) / (w * w * w)].map(f64::to_radians)
    }
}

//! Keys of the GeoTIFF directory.

pub(super) const MODEL: u16 = 1024;
pub(super) const RASTER_TYPE: u16 = 1025;
pub(super) const GEOGRAPHIC_SYSTEM: u16 = 2048;
pub(super) const DATUM: u16 = 2050;
pub(super) const ANGULAR_UNIT: u16 = 2054;
pub(super) const SEMI_MAJOR_AXIS: u16 = 2057;
pub(super) const SEMI_MINOR_AXIS: u16 = 2058;
pub(super) const INVERSE_FLATTENING: u16 = 2059;
pub(super) const TO_WGS_84: u16 = 2062;
pub(super) const PROJECTED_SYSTEM: u16 = 3072;
pub(super) const PROJECTION: u16 = 3074;
pub(super) const METHOD: u16 = 3075;
pub(super) const LINEAR_UNIT: u16 = 3076;
pub(super) const LINEAR_UNIT_SIZE: u16 = 3077;
pub(super) const VERTICAL_SYSTEM: u16 = 4096;
pub(super) const VERTICAL_UNIT: u16 = 4099;

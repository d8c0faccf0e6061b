//! The numbers that may stand for a missing sample.

/// Numbers that programs use for "no data" without saying so.
pub(crate) const MARKERS: [f32; 6] = [-32768.0, -32767.0, -9999.0, -99999.0, -999_999.0, 32767.0];
/// What fills a margin, besides 0 and the markers, which count wherever they are.
pub(crate) const FILLS: [f32; 13] = [
    -999.0,
    -99.0,
    -1000.0,
    -8888.0,
    -9998.0,
    -32766.0,
    9999.0,
    99999.0,
    32767.0,
    65535.0,
    -2_147_483_648.0,
    2_147_483_648.0,
    4_294_967_296.0,
];

/// Whether a sample is a number that some program uses for "no data".
#[inline]
pub(crate) fn is_marker(sample: f32) -> bool {
    let is_listed = || sample.abs() > 1e30 || MARKERS.contains(&sample) || FILLS.contains(&sample);
    sample == 0.0 || (!(-98.0..9000.0).contains(&sample) && is_listed())
}

//! The portable functions against exact ones, and against those that the first release used.

use farfield_noise::math::{exp, sin_cos};
use farfield_noise::mix;

/// Every `step`th `f32` from 0 up to `limit`, with both signs.
fn floats(limit: f32, step: usize) -> impl Iterator<Item = f32> {
    (1..limit.to_bits()).step_by(step).map(f32::from_bits).flat_map(|value| [value, -value])
}

fn fingerprint(values: impl Iterator<Item = f32>) -> u64 {
    values.fold(0, |hash, value| mix(hash ^ u64::from(value.to_bits())))
}

#[test]
fn they_are_within_one_step_of_the_exact_value() {
    let is_close = |found: f32, exact: f64| found.to_bits().abs_diff((exact as f32).to_bits()) <= 1;
    for x in floats(512.0, 4999) {
        let ((sin, cos), (exact_sin, exact_cos)) = (sin_cos(x), f64::from(x).sin_cos());
        assert!(is_close(sin, exact_sin) && is_close(cos, exact_cos), "at {x}");
        assert!(x.abs() > 80.0 || is_close(exp(x), f64::from(x).exp()), "at {x}");
    }
}

/// The numbers are what `f32::sin_cos` and `f32::exp` give on Debian 12.
#[test]
fn their_last_bits_never_change() {
    assert_eq!(fingerprint(floats(512.0, 499).flat_map(|x| <[f32; 2]>::from(sin_cos(x)))), 0x2362_6bf1_c132_4150);
    assert_eq!(fingerprint(floats(16.0, 499).map(exp)), 0x61ad_6329_7055_e9db);
}

#[test]
#[ignore = "takes a minute, and needs the C library of Debian 12 or one like it"]
fn every_result_is_that_of_linux() {
    assert_eq!(floats(512.0, 1).find(|&x| sin_cos(x) != x.sin_cos()), None);
    assert_eq!(floats(16.0, 1).find(|&x| exp(x) != x.exp()), None);
}

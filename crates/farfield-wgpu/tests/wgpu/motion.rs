//! Motion vectors.

use farfield_wgpu::Target;
use farfield_wgpu::farfield::View;
use wgpu::TextureFormat;

use crate::rig::*;

/// Decodes a finite half-precision number.
fn from_half(bytes: [u8; 2]) -> f64 {
    let bits = u16::from_le_bytes(bytes);
    let (exponent, fraction) = (i32::from(bits >> 10 & 31), f64::from(bits & 1023) / 1024.0);
    let size = if exponent == 0 { 2.0 * fraction } else { 1.0 + fraction } * 2f64.powi(exponent - 15);
    if bits >> 15 == 0 { size } else { -size }
}

#[test]
fn motion_vectors_lead_to_where_the_ground_was() {
    let rig = Rig::new();
    // The camera comes from half a metre to the west, and a quarter of a metre higher.
    let mut terrain = rig.terrain(rig.settings(), View::look_at([-0.5, 2.25, 0.0], [-0.5, 2.25, -1.0], 60.0, SIZE));
    terrain.update(&[level_view()]).unwrap();
    let (motion, depth) = (rig.texture(TextureFormat::Rg16Float), rig.texture(DEPTH));
    let target = Target::motion_vectors(&motion, &depth).with_clear(wgpu::Color::WHITE, 0.0);
    terrain.draw(&mut rig.encoder(), 0, &target).unwrap();

    let (motion, depth) = (rig.read(rig.encoder(), &motion, 0), rig.read(rig.encoder(), &depth, 0));
    let vector = |point: [f64; 3]| [0, 1].map(|axis| from_half(motion.towards(point).as_chunks().0[axis]));
    for point in [[0.0, 0.0, -4.0], [3.0, 0.0, -9.0]] {
        let distance = 0.05 / f64::from(f32::from_le_bytes(depth.towards(point)));
        assert!((distance + point[2]).abs() < 0.5, "{distance} at {point:?}");
        // The view is twice as wide as this.
        let height = 2.0 * distance * 30f64.to_radians().tan();
        let ([x, y], wanted) = (vector(point), [0.5 / (2.0 * height), 0.25 / height]);
        assert!((x - wanted[0]).abs() < 1e-4 && (y - wanted[1]).abs() < 1e-4, "{x}, {y} in place of {wanted:?}");
    }
    assert!(vector([0.0, 5.0, -10.0]).iter().all(|part| part.abs() < 1e-4), "the sky has not turned");
}

//! Gradient noise in space, four independent values at a time.

use glam::{DMat3, DQuat, DVec3, Vec3A, Vec4};

use crate::random::Random;

const GRADIENTS: usize = 256;
const FRACTION_BITS: u32 = 24;
/// Odd multipliers that spread a cell's coordinates over all bits.
const STRIDES: [u32; 3] = [0x8da6_b343, 0xd816_3841, 0xcb1a_b31f];

/// A point of the cube from -1 to 1.
fn vector(random: &mut Random) -> DVec3 {
    DVec3::from_array([(); 3].map(|()| random.bits() as i64 as f64 / i64::MAX as f64))
}

/// Cubic cells in space, turned and shifted at random so that those of different octaves never line up.
#[derive(Clone)]
pub struct Lattice {
    transform: DMat3,
    offset: DVec3,
}

impl Lattice {
    /// Cells of this side.
    pub fn new(cell_size: f64, random: &mut Random) -> Self {
        let turn = vector(random) * 3.0;
        let (sin, cos) = libm::sincos(turn.length() * 0.5);
        let rotation = DQuat::from_vec4((turn / turn.length() * sin).extend(cos));
        let transform = DMat3::from_quat(rotation) * (1.0 / cell_size);
        // Every coordinate stays between 2^28 and 2^29, where an f64 has `FRACTION_BITS` bits after the point.
        Self { transform, offset: vector(random) * 1e6 + 4e8 }
    }

    /// A number for the cell that `direction` lies in, and the place within that cell, from 0 to 1.
    #[inline]
    pub fn locate(&self, direction: DVec3) -> (u32, Vec3A) {
        let position = self.transform * direction + self.offset;
        let (x, y, z) = (position.x.to_bits(), position.y.to_bits(), position.z.to_bits());
        let whole = |bits: u64, axis: usize| ((bits >> FRACTION_BITS) as u32).wrapping_mul(STRIDES[axis]);
        let fraction = |bits: u64| (bits & ((1 << FRACTION_BITS) - 1)) as i32 as f32;
        let within = Vec3A::new(fraction(x), fraction(y), fraction(z)) * (1.0 / (1 << FRACTION_BITS) as f32);
        (whole(x, 0).wrapping_add(whole(y, 1)).wrapping_add(whole(z, 2)), within)
    }
}

/// The gradients that any [`Lattice`] can use.
#[derive(Clone)]
pub struct SolidNoise {
    /// The x, y and z parts of four gradients.
    gradients: Box<[[Vec4; 3]; GRADIENTS]>,
}

impl SolidNoise {
    /// Draws the gradients.
    pub fn new(random: &mut Random) -> Self {
        let gradients = std::array::from_fn(|_| {
            let four = [(); 4].map(|()| vector(random).normalize_or_zero().as_vec3() * 2.0);
            [0, 1, 2].map(|axis| Vec4::from_array(four.map(|gradient| gradient[axis])))
        });
        Self { gradients: Box::new(gradients) }
    }

    /// Four values, mostly between -1 and 1, at a place that [`Lattice::locate`] found.
    #[inline]
    pub fn at(&self, (cell, within): (u32, Vec3A)) -> Vec4 {
        let corner = |x: u32, y: u32, z: u32| {
            let id = cell.wrapping_add(x * STRIDES[0]).wrapping_add(y * STRIDES[1]).wrapping_add(z * STRIDES[2]);
            let [along_x, along_y, along_z] =
                self.gradients[((id ^ id >> 15).wrapping_mul(0x2c1b_3c6d) >> 24) as usize];
            along_x * (within.x - x as f32) + along_y * (within.y - y as f32) + along_z * (within.z - z as f32)
        };
        let ease = within * within * (3.0 - 2.0 * within);
        let edge = |y, z| corner(0, y, z).lerp(corner(1, y, z), ease.x);
        let face = |z| edge(0, z).lerp(edge(1, z), ease.y);
        face(0).lerp(face(1), ease.z)
    }
}

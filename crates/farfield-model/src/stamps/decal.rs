use super::finish::{DecalImageId, Finish, finish_methods};
use super::index::{Entry, Item};
use crate::area::Area;
use crate::error::{WorldError, check_position, check_range};
use crate::limits;

/// An image projected straight down on to the ground.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decal {
    position: [f64; 2],
    size: [f32; 2],
    rotation: f32,
    finish: Finish,
}

impl Decal {
    /// A decal centred on X and Z, `size` metres wide and long, with the image's top pointing north.
    pub fn new(image: DecalImageId, position: [f64; 2], size: [f32; 2]) -> Self {
        Self { position, size, rotation: 0.0, finish: Finish::new(image) }
    }

    /// Moves its centre.
    pub fn with_position(self, position: [f64; 2]) -> Self {
        Self { position, ..self }
    }

    /// Sets its width and length.
    pub fn with_size(self, size: [f32; 2]) -> Self {
        Self { size, ..self }
    }

    /// Turns it clockwise, seen from above.
    pub fn with_rotation(self, degrees: f32) -> Self {
        Self { rotation: degrees, ..self }
    }

    /// X and Z of its centre.
    pub fn position(&self) -> [f64; 2] {
        self.position
    }

    /// Its width and length.
    pub fn size(&self) -> [f32; 2] {
        self.size
    }

    /// Degrees clockwise, seen from above.
    pub fn rotation(&self) -> f32 {
        self.rotation
    }

    finish_methods!();

    /// The smallest axis-aligned rectangle around it.
    pub fn area(&self) -> Area {
        let [cos, sin] = self.right().map(f64::abs);
        let [width, length] = self.size.map(f64::from);
        let half = [(cos * width + sin * length) / 2.0, (sin * width + cos * length) / 2.0];
        Area::new([0, 1].map(|i| self.position[i] - half[i]), [0, 1].map(|i| self.position[i] + half[i]))
    }

    /// The direction of the image's rows, along X and Z.
    #[doc(hidden)]
    pub fn right(&self) -> [f64; 2] {
        let (sin, cos) = libm::sincos(f64::from(self.rotation).to_radians());
        [cos, sin]
    }

    /// The texel size at which it has faded out.
    #[doc(hidden)]
    pub fn vanishing_texel(&self) -> f64 {
        f64::from(self.size[0].min(self.size[1])) * 1.4
    }

    pub(crate) fn covers(&self, point: [f64; 2]) -> bool {
        let ([cos, sin], [x, z]) = (self.right(), [0, 1].map(|axis| point[axis] - self.position[axis]));
        let inside = |offset: f64, side: f32| offset.abs() <= f64::from(side) / 2.0;
        inside(x * cos + z * sin, self.size[0]) && inside(z * cos - x * sin, self.size[1])
    }

    pub(crate) fn entry(&self, slot: u32) -> Entry {
        Entry { item: Item::Decal { slot }, area: self.area(), texel: self.vanishing_texel() }
    }

    pub(crate) fn check(&self) -> Result<(), WorldError> {
        check_position("a decal's position", self.position)?;
        self.size.iter().try_for_each(|&side| check_range("a decal's size", side, 0.001, limits::WORLD_SIZE))?;
        check_range("a decal's rotation", self.rotation, -1e6, 1e6)?;
        self.finish.check()
    }
}

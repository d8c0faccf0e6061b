use glam::DVec3;

use crate::error::{Result, check_range};
use crate::virtual_texture::Megatexture;

/// A shape that shows a megatexture. For any other shape, sample it in your own shader through [`GLSL`](crate::GLSL).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Prop {
    megatexture: Megatexture,
    pub(crate) centre: DVec3,
    pub(crate) form: Form,
    atmosphere: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Globe { radius: f64 },
    Panel { width: f64 },
}

impl Prop {
    /// A sphere in an equirectangular image, lit by the sun. North is +Y, and the image's centre faces +Z with east
    /// towards +X. Add its megatexture with [`Edges::WrapHorizontally`](crate::Edges::WrapHorizontally).
    pub fn globe(megatexture: Megatexture, center: [f64; 3], radius: f64) -> Self {
        Self { megatexture, centre: DVec3::from_array(center), form: Form::Globe { radius }, atmosphere: false }
    }

    /// An upright rectangle that faces +Z and shows the image unlit. Its height follows from the image's.
    pub fn panel(megatexture: Megatexture, center: [f64; 3], width: f64) -> Self {
        Self { megatexture, centre: DVec3::from_array(center), form: Form::Panel { width }, atmosphere: false }
    }

    /// Gives a globe air like the Earth's, 4.5% of its radius deep: a lit rim, haze towards its edge, a warm terminator
    /// and a dark night. It shows in lit targets alone, and is blended over what they hold. A panel has none.
    pub fn with_atmosphere(self, atmosphere: bool) -> Self {
        Self { atmosphere: atmosphere && matches!(self.form, Form::Globe { .. }), ..self }
    }

    /// Whether it is a globe with air.
    pub fn has_atmosphere(&self) -> bool {
        self.atmosphere
    }

    /// The image that it shows.
    pub fn megatexture(&self) -> Megatexture {
        self.megatexture
    }

    pub(crate) fn check(&self) -> Result<()> {
        let (Form::Globe { radius: size } | Form::Panel { width: size }) = self.form;
        self.centre.to_array().iter().try_for_each(|&c| check_range("a globe's or panel's center", c, -1e9, 1e9))?;
        check_range("a globe's radius or panel's width", size, 0.001, 1e9)
    }
}

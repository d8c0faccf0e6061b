use crate::bitmap::Bitmap;

/// The pictures that describe a surface. They may differ in size.
#[derive(Debug, Clone, PartialEq)]
pub struct Maps {
    pub(crate) albedo: Bitmap,
    pub(crate) normal: Option<Bitmap>,
    pub(crate) roughness: Option<Bitmap>,
    pub(crate) occlusion: Option<Bitmap>,
    pub(crate) height: Option<Bitmap>,
}

impl Maps {
    /// A rough, flat surface of this sRGB picture. On a decal or road its alpha is coverage.
    pub fn new(albedo: Bitmap) -> Self {
        Self { albedo, normal: None, roughness: None, occlusion: None, height: None }
    }

    /// A rough, flat surface of one sRGB colour.
    pub fn color([r, g, b]: [u8; 3]) -> Self {
        Self::new(Bitmap::solid([r, g, b, 255]))
    }

    /// Sets the normal map, in the OpenGL convention: red points right and green to the top of the picture.
    pub fn with_normal(self, map: Bitmap) -> Self {
        Self { normal: Some(map), ..self }
    }

    /// Sets perceptual roughness, read from the first channel.
    pub fn with_roughness(self, map: Bitmap) -> Self {
        Self { roughness: Some(map), ..self }
    }

    /// Sets ambient occlusion (white is open), read from the first channel.
    pub fn with_occlusion(self, map: Bitmap) -> Self {
        Self { occlusion: Some(map), ..self }
    }

    /// Sets the relief that decides which material shows where two meet, read from the first channel.
    pub fn with_height(self, map: Bitmap) -> Self {
        Self { height: Some(map), ..self }
    }

    /// The longest side among the maps.
    #[doc(hidden)]
    pub fn longest_side(&self) -> u32 {
        let optional = [&self.normal, &self.roughness, &self.occlusion, &self.height].into_iter().flatten();
        optional.chain([&self.albedo]).flat_map(Bitmap::size).max().unwrap_or(1)
    }
}

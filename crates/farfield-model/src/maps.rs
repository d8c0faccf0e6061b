use crate::bitmap::Bitmap;

/// The pictures that describe a surface. They may differ in size.
#[derive(Debug, Clone, PartialEq, Hash)]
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
        Self { roughness: Some(map.into_grey()), ..self }
    }

    /// Sets ambient occlusion (white is open), read from the first channel.
    pub fn with_occlusion(self, map: Bitmap) -> Self {
        Self { occlusion: Some(map.into_grey()), ..self }
    }

    /// Sets the height map, read from the first channel. It gives relief, and decides which of two materials shows.
    pub fn with_height(self, map: Bitmap) -> Self {
        Self { height: Some(map.into_grey()), ..self }
    }

    /// Replaces the sRGB picture.
    #[doc(hidden)]
    pub fn with_albedo(self, albedo: Bitmap) -> Self {
        Self { albedo, ..self }
    }

    /// The sRGB picture.
    #[doc(hidden)]
    pub fn albedo(&self) -> &Bitmap {
        &self.albedo
    }

    /// The maps that were set besides the albedo, each with its name.
    #[doc(hidden)]
    pub fn others(&self) -> impl Iterator<Item = (&'static str, &Bitmap)> {
        let maps = [&self.normal, &self.roughness, &self.occlusion, &self.height];
        let named = ["normal", "roughness", "occlusion", "height"].into_iter().zip(maps);
        named.filter_map(|(name, map)| Some((name, map.as_ref()?)))
    }

    /// Whether a height map was set.
    #[doc(hidden)]
    pub fn has_height(&self) -> bool {
        self.height.is_some()
    }

    /// The longest side among the maps.
    #[doc(hidden)]
    pub fn longest_side(&self) -> u32 {
        self.others().map(|(_, map)| map).chain([&self.albedo]).flat_map(Bitmap::size).max().unwrap_or(1)
    }
}

//! Pictures of holes, in which white is a hole.

use std::path::Path;

use farfield_model::{HoleMask, WorldError};
use image::{DynamicImage, GrayImage, Pixel};

use super::picture;
use super::picture::Content;
use crate::io::{LoadError, reserve};

/// How white each pixel is. What is transparent counts as black.
pub(crate) struct Whiteness(GrayImage);

impl Whiteness {
    pub(crate) fn read(path: &Path) -> Result<Self, LoadError> {
        let picture = match picture::read(path, Content::Data)? {
            DynamicImage::ImageLuma8(grey) => return Ok(Self(grey)),
            other => other.into_rgba8(),
        };
        let mut bytes = reserve(picture.pixels().len()).map_err(|fault| fault.in_file(path))?;
        bytes.extend(picture.pixels().map(|it| (u16::from(it.to_luma()[0]) * u16::from(it[3]) / 255) as u8));
        Ok(Self(GrayImage::from_raw(picture.width(), picture.height(), bytes).expect("it was sized so")))
    }

    /// If it has a pixel for each sample or each cell of a heightmap of `whole` samples: the part over `crop` of those.
    pub(crate) fn cropped_like(self, whole: [usize; 2], crop: [usize; 4]) -> Self {
        let size = [self.0.width(), self.0.height()].map(|side| side as usize);
        let Some(fewer) = (0..2).find(|fewer| size.map(|side| side + fewer) == whole) else { return self };
        let [left, top, width, height] = [crop[0], crop[1], crop[2] - fewer, crop[3] - fewer].map(|it| it as u32);
        Self(image::imageops::crop_imm(&self.0, left, top, width, height).to_image())
    }

    pub(crate) fn mask(&self) -> Result<HoleMask, WorldError> {
        HoleMask::new(self.0.width(), self.0.height(), self.0.as_raw())
    }

    /// Whether something is drawn on it, but too dark to be a hole.
    pub(crate) fn is_too_dark(&self) -> bool {
        matches!(self.0.as_raw().iter().max(), Some(1..128))
    }
}

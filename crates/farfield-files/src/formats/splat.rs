//! Splat maps: colour pictures of four weights each, and grey masks of one.

use std::path::PathBuf;

use farfield_model::{SplatMap, limits};
use image::imageops::FilterType;
use image::{DynamicImage, GenericImageView, RgbaImage};

use super::picture;
use super::picture::Content;
use crate::io::{LoadError, filled};

/// The pictures that hold a terrain's weights.
#[derive(Debug, Clone, Default)]
pub(crate) struct SplatSources {
    pub(crate) files: Vec<PathBuf>,
    /// Whether alpha is a weight. Left out, it is one unless it is opaque everywhere.
    pub(crate) alpha: Option<bool>,
    pub(crate) over_rules: bool,
}

/// The weights in one file.
struct WeightSheet {
    picture: DynamicImage,
    first_material: usize,
    /// The channels that are weights, which may be fewer than the materials that the file stands for.
    channels: usize,
}

impl SplatSources {
    /// Reads the weights for a world of `materials` materials, if any file is named.
    pub(crate) fn read(&self, materials: usize, warnings: &mut Vec<String>) -> Result<Option<SplatMap>, LoadError> {
        let Some(first_file) = self.files.first() else { return Ok(None) };
        let mut sheets = Vec::new();
        let mut next = 0;
        for path in &self.files {
            let mut picture = picture::read(path, Content::Data)?;
            let (mut channels, mut stands_for) = self.layout(&picture, materials);
            // Weights count relative to their sum, so a lone mask of the first material would change nothing.
            if channels == 1 && self.files.len() == 1 && materials > 1 && !self.over_rules {
                let pair = |x, y| {
                    let mask = picture.get_pixel(x, y)[0];
                    image::Rgba([255 - mask, mask, 0, 0])
                };
                (picture, channels, stands_for) =
                    (RgbaImage::from_fn(picture.width(), picture.height(), pair).into(), 2, 2);
            }
            if next + channels > limits::MATERIALS {
                let cause = format!("its weights come after those of all {} materials", limits::MATERIALS);
                return Err(LoadError::new(path, format!("{cause}; take it out of `splat`")));
            }
            let sheet = WeightSheet { picture, first_material: next, channels };
            if let Some(unmatched) = (materials.max(next)..next + channels).find(|&material| sheet.uses(material)) {
                let (path, number) = (path.display(), unmatched + 1);
                warnings.push(format!("{path}: it has weights for material {number}, but there are only {materials}"));
            }
            sheets.push(sheet);
            next += stands_for;
        }

        let largest =
            |side: fn(&DynamicImage) -> u32| sheets.iter().map(|sheet| side(&sheet.picture)).fold(1, u32::max);
        let largest = [largest(DynamicImage::width), largest(DynamicImage::height)];
        let [width, height] = largest.map(|side| side.min(limits::SPLAT_SIDE));
        if [width, height] != largest {
            warnings.push(format!("{}: the weights were reduced to {width} x {height} pixels", first_file.display()));
        }
        let layer = |_| filled(width as usize * height as usize, [0; 4]).map_err(|fault| fault.in_file(first_file));
        let mut layers = (0..next.min(limits::MATERIALS).div_ceil(4)).map(layer).collect::<Result<Vec<_>, _>>()?;
        for sheet in sheets {
            sheet.copy_into(&mut layers, width, height);
        }
        let is_crowded = |pixel: usize| layers.iter().flat_map(|layer| layer[pixel]).filter(|&it| it > 0).count() > 4;
        if 4 * layers.len() > limits::MIXED_MATERIALS && (0..layers[0].len()).any(is_crowded) {
            let (path, most) = (first_file.display(), limits::MIXED_MATERIALS);
            warnings.push(format!("{path}: past {most} materials, only the four heaviest of each pixel are kept"));
        }
        let splat = SplatMap::new(width, height, layers).map_err(|error| LoadError::new(first_file, error))?;
        Ok(Some(splat.with_over_rules(self.over_rules)))
    }

    /// The channels of a picture that are weights, and the number of materials that it stands for.
    fn layout(&self, picture: &DynamicImage, materials: usize) -> (usize, usize) {
        let Some(color) = picture.as_rgba8() else { return (1, 1) };
        if self.alpha.unwrap_or_else(|| color.pixels().any(|pixel| pixel[3] != 255)) {
            return (4, 4);
        }
        // Paint programs often save a grey mask as RGB. A lone grey picture of three or four materials is an even mix.
        let could_be_mask = self.files.len() > materials.div_ceil(4) || materials == 2;
        let is_grey = || color.pixels().all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]);
        if could_be_mask && is_grey() { (1, 1) } else { (3, 4) }
    }
}

impl WeightSheet {
    fn weights(&self, material: usize) -> impl Iterator<Item = &u8> {
        let stride = self.picture.color().channel_count().into();
        self.picture.as_bytes()[material - self.first_material..].iter().step_by(stride)
    }

    fn uses(&self, material: usize) -> bool {
        self.weights(material).any(|&weight| weight > 0)
    }

    fn copy_into(mut self, layers: &mut [Vec<[u8; 4]>], width: u32, height: u32) {
        if self.picture.width() > width || self.picture.height() > height {
            self.picture =
                self.picture.thumbnail_exact(width.min(self.picture.width()), height.min(self.picture.height()));
        }
        if (self.picture.width(), self.picture.height()) != (width, height) {
            self.picture = self.picture.resize_exact(width, height, FilterType::Triangle);
        }
        for material in self.first_material..self.first_material + self.channels {
            for (pixel, &weight) in layers[material / 4].iter_mut().zip(self.weights(material)) {
                pixel[material % 4] = weight;
            }
        }
    }
}

//! The tables that saving appends: images and materials, with their maps.

use std::sync::LazyLock;

use farfield_generate::Picture;
use farfield_model::{Bitmap, Maps, World};
use image::codecs::png::{CompressionType, FilterType, PngEncoder};
use image::{ExtendedColorType, ImageEncoder};
use toml_edit::Value;

use super::fields::{self, Field};
use super::files::Files;
use crate::formats::MapSources;
use crate::io::SaveError;
use crate::scene::images::ImageRef;
use crate::scene::origin::{Origin, fingerprint};
use crate::scene::values::{MAP_PATH_KEYS, ToValue};

/// A save in progress. `stamps` and the parent module add the later steps.
pub(super) struct Saver<'a> {
    pub(super) origin: &'a Origin,
    pub(super) world: &'a World,
    pub(super) files: Files<'a>,
    /// For each of the world's images, the keys that give it, once they are worked out.
    pub(super) images: Vec<Option<Vec<Field>>>,
    pub(super) image_names: Vec<String>,
    /// The tables that go after the scene's own text.
    pub(super) appended: String,
}

impl Saver<'_> {
    pub(super) fn append(&mut self, kind: &str, fields: &[Field]) {
        self.appended += &format!("\n[[{kind}]]\n");
        for field in fields.iter().filter(|field| !field.is_default) {
            self.appended += &format!("{} = {}\n", field.key, field.value);
        }
    }

    /// The keys with which a decal or road gives the world's image at `index`.
    pub(super) fn image_fields(&mut self, index: usize) -> Result<Vec<Field>, SaveError> {
        if let Some(fields) = &self.images[index] {
            return Ok(fields.clone());
        }
        let all = || self.world.decal_image_places();
        let maps = all().nth(index).expect("the index is that of an image");
        let first_alike = all().position(|other| other == maps).unwrap_or(index);
        let fields = match self.origin.images.get(index).filter(|(first, _)| first == maps) {
            Some((_, Some(ImageRef::Named(name)))) => vec![Field::new("image", name)],
            Some((_, Some(ImageRef::Sources(sources)))) => self.source_fields(sources)?,
            _ if first_alike < index => self.image_fields(first_alike)?,
            _ => self.append_image(maps)?,
        };
        Ok(self.images[index].insert(fields).clone())
    }

    fn append_image(&mut self, maps: &Maps) -> Result<Vec<Field>, SaveError> {
        let picture = builtin_picture(maps);
        let stem = picture.map_or("image", Picture::name);
        let mut names = (1..).map(|number| if number == 1 { stem.to_owned() } else { format!("{stem}-{number}") });
        let name = names.find(|name| !self.image_names.contains(name)).expect("there are names without end");
        let sources = match picture {
            Some(picture) => vec![Field::new("builtin", picture.name())],
            None => self.map_fields(maps)?,
        };
        self.append("image", &[vec![Field::new("name", &name)], sources].concat());
        self.image_names.push(name.clone());
        Ok(vec![Field::new("image", name)])
    }

    pub(super) fn append_materials(&mut self) -> Result<(), SaveError> {
        for material in self.world.materials() {
            let name = vec![Field::new("name", material.name())];
            let fields = [name, self.map_fields(material.maps())?, fields::of_material(material)].concat();
            self.append("material", &fields);
        }
        Ok(())
    }

    /// Keys that name the files which the scene named.
    fn source_fields(&mut self, sources: &MapSources) -> Result<Vec<Field>, SaveError> {
        let values = [
            sources.builtin.as_ref().map(|name| Field::new("builtin", name)),
            sources.color.map(|color| Field::new("color", color.to_value())),
            sources.directx.map(|directx| Field::new("normal_style", if directx { "directx" } else { "opengl" })),
            sources.even_roughness.map(|byte| Field::new("roughness", (f32::from(byte) / 255.0).to_value())),
        ];
        let MapSources { folder, albedo, normal, roughness, occlusion, height, orm, .. } = sources;
        let paths = MAP_PATH_KEYS.into_iter().zip([folder, albedo, normal, roughness, occlusion, height, orm]);
        let paths = paths.filter_map(|(key, path)| Some((key, path.as_ref()?)));
        let paths = paths.map(|(key, path)| Ok(Field::new(key, self.files.refer(path)?)));
        paths.chain(values.into_iter().flatten().map(Ok)).collect()
    }

    /// Keys that name new files of these maps.
    fn map_fields(&mut self, maps: &Maps) -> Result<Vec<Field>, SaveError> {
        let [r, g, b, _] = maps.albedo().pixel(0, 0);
        let color = match *maps.albedo() == Bitmap::solid([r, g, b, 255]) {
            true => Field::new("color", [r, g, b].to_value()),
            false => Field::new("albedo", self.add_bitmap("albedo", maps.albedo())?),
        };
        let others = maps.others().map(|(key, map)| Ok(Field::new(key, self.add_bitmap(key, map)?)));
        [Ok(color)].into_iter().chain(others).collect()
    }

    fn add_bitmap(&mut self, kind: &str, bitmap: &Bitmap) -> Result<Value, SaveError> {
        self.add_png(kind, bitmap.size(), bitmap.bytes())
    }

    /// Adds a side file of grey or RGBA pixels, and gives its path.
    pub(super) fn add_png(&mut self, kind: &str, [width, height]: [u32; 2], pixels: &[u8]) -> Result<Value, SaveError> {
        let is_grey = pixels.len() == width as usize * height as usize;
        let color = if is_grey { ExtendedColorType::L8 } else { ExtendedColorType::Rgba8 };
        let mut bytes = Vec::new();
        let encoder = PngEncoder::new_with_quality(&mut bytes, CompressionType::Level(3), FilterType::Adaptive);
        encoder.write_image(pixels, width, height, color).map_err(|error| self.files.error(error))?;
        Ok(self.files.add(kind, "png", bytes))
    }
}

/// The built-in picture that has exactly these maps.
fn builtin_picture(maps: &Maps) -> Option<Picture> {
    // Drawing a picture takes a while, so only a hash of each is kept.
    static DRAWN: LazyLock<Vec<u64>> =
        LazyLock::new(|| Picture::ALL.iter().map(|picture| fingerprint(picture.maps())).collect());
    let wanted = fingerprint(maps);
    Picture::ALL.iter().zip(DRAWN.iter()).find(|(_, drawn)| **drawn == wanted).map(|(picture, _)| *picture)
}

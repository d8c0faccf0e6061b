//! The keys that give a surface's maps, and the images that decals and roads share.

use farfield_generate::Picture;
use farfield_model::{DecalImageId, Maps, World, limits};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use toml_edit::Value;

use super::keys::Keys;
use super::source::{Place, Source};
use crate::formats::MapSources;
use crate::io::{LoadError, unknown};

pub(super) const MAP_KEYS: &[&str] =
    &["folder", "albedo", "color", "builtin", "normal", "normal_style", "roughness", "occlusion", "height", "orm"];

/// Different descriptions can turn out to be one image, so there may be more of them than the world allows images.
const DESCRIPTIONS: usize = 4 * limits::DECAL_IMAGES;

pub(super) fn parse_maps(keys: &Keys<'_>) -> Result<MapSources, LoadError> {
    if keys.has("albedo") && keys.has("color") {
        return Err(keys.error("color", "`albedo` and `color` both give the colour; remove one"));
    }
    let is_file = keys.value("roughness").is_some_and(Value::is_str);
    let even_roughness = if is_file { None } else { keys.number("roughness", 0.0..=1.0)? };
    Ok(MapSources {
        builtin: keys.get("builtin")?,
        folder: keys.path("folder")?,
        albedo: keys.path("albedo")?,
        color: keys.get("color")?,
        normal: keys.path("normal")?,
        directx: keys.choice("normal_style", &[("opengl", false), ("directx", true)])?,
        roughness: if is_file { keys.path("roughness")? } else { None },
        even_roughness: even_roughness.map(|roughness| (roughness * 255.0).round() as u8),
        occlusion: keys.path("occlusion")?,
        height: keys.path("height")?,
        orm: keys.path("orm")?,
    })
}

/// How a decal or road gives its image.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum ImageRef {
    /// By the name of an `[[image]]` table.
    Named(String),
    Sources(MapSources),
}

/// An index into [`Images`].
#[derive(Debug, Clone, Copy)]
pub(super) struct ImageIndex(u16);

/// Each distinct way in which the scene gives an image.
#[derive(Default)]
pub(super) struct Images {
    used: Vec<(Place, ImageRef)>,
    indices: FxHashMap<ImageRef, ImageIndex>,
    named: Vec<(Place, String, MapSources)>,
}

/// The world's image for each [`ImageIndex`].
pub(super) struct ImageIds {
    ids: Vec<DecalImageId>,
    /// For each of the world's images, a way to give it. The scenery's own have none.
    pub(super) refs: Vec<Option<ImageRef>>,
    pub(super) names: Vec<String>,
}

impl ImageIds {
    pub(super) fn get(&self, index: ImageIndex) -> DecalImageId {
        self.ids[usize::from(index.0)]
    }
}

impl Images {
    /// Reads an `[[image]]` table.
    pub(super) fn define(&mut self, keys: &Keys<'_>) -> Result<(), LoadError> {
        keys.allow(&[&["name"], MAP_KEYS])?;
        let name: String = keys.require("name", "\"leaf\"")?;
        if self.named.iter().any(|(_, other, _)| *other == name) {
            return Err(keys.error("name", format!("two images are called `{name}`; rename one")));
        }
        self.check_room(keys)?;
        self.named.push((keys.place, name, sources_of(keys, None)?));
        Ok(())
    }

    /// Reads the image of a decal, scatter or road.
    pub(super) fn refer(&mut self, keys: &Keys<'_>, default: Option<Picture>) -> Result<ImageIndex, LoadError> {
        let image = match (keys.get("image")?, MAP_KEYS.iter().find(|key| keys.has(key))) {
            (Some(_), Some(key)) => {
                return Err(keys.error(key, format!("`image` leaves no use for `{key}`; remove one")));
            }
            (Some(name), None) => ImageRef::Named(name),
            (None, _) => ImageRef::Sources(sources_of(keys, default)?),
        };
        if let Some(&index) = self.indices.get(&image) {
            return Ok(index);
        }
        self.check_room(keys)?;
        let index = ImageIndex(self.used.len() as u16);
        self.used.push((keys.place, image.clone()));
        self.indices.insert(image, index);
        Ok(index)
    }

    fn check_room(&self, keys: &Keys<'_>) -> Result<(), LoadError> {
        if self.used.len() + self.named.len() < DESCRIPTIONS {
            return Ok(());
        }
        Err(keys.error("", too_many()))
    }

    pub(super) fn check_names(&self, source: &Source) -> Result<(), LoadError> {
        let names: Vec<&str> = self.named.iter().map(|(_, name, _)| name.as_str()).collect();
        self.used.iter().try_for_each(|(place, image)| match image {
            ImageRef::Named(name) if !names.contains(&name.as_str()) => {
                let remedy = "`image` names an [[image]] table, and `albedo` a file";
                Err(source.error(*place, format!("{} ({remedy})", unknown("image", name, &names))))
            }
            _ => Ok(()),
        })
    }

    /// Reads the images' files. Unless it `draws_builtin`, plain stand-ins take the place of built-in pictures.
    pub(super) fn read(&self, source: &Source, draws_builtin: bool) -> Result<Vec<ReadImage>, LoadError> {
        let unnamed = self.used.iter().filter_map(|(place, image)| match image {
            ImageRef::Sources(sources) => Some((*place, image.clone(), sources)),
            ImageRef::Named(_) => None,
        });
        let named = self.named.iter().map(|(place, name, sources)| (*place, ImageRef::Named(name.clone()), sources));
        let read = |(place, image, sources): (Place, ImageRef, &MapSources)| {
            let mut pictures = sources.read().map_err(|error| source.error_in_named_file(place, error))?;
            let builtin = sources.builtin.as_deref().and_then(Picture::from_name).filter(|_| draws_builtin);
            let warning = pictures.warning.take();
            Ok(ReadImage { place, image, maps: sources.surface(pictures, builtin.map(Picture::maps)).maps, warning })
        };
        let read: Vec<_> = unnamed.chain(named).collect::<Vec<_>>().into_par_iter().map(read).collect();
        read.into_iter().collect()
    }

    /// Adds to the world those of the images that it does not have yet.
    pub(super) fn add(
        &self,
        read: Vec<ReadImage>,
        world: &mut World,
        source: &Source,
        warnings: &mut Vec<String>,
    ) -> Result<ImageIds, LoadError> {
        let mut refs = vec![None; world.decal_images().len()];
        let mut ids = FxHashMap::default();
        for ReadImage { place, image, maps, warning } in read {
            warnings.extend(warning);
            let same = world.decal_images().find(|(_, other)| **other == maps).map(|(id, _)| id);
            let id =
                same.map_or_else(|| world.add_decal_image(maps), Ok).map_err(|_| source.error(place, too_many()))?;
            refs.resize(world.decal_images().len(), None);
            refs[id.index()] = Some(image.clone());
            ids.insert(image, id);
        }
        let names = self.named.iter().map(|(_, name, _)| name.clone()).collect();
        Ok(ImageIds { ids: self.used.iter().map(|(_, image)| ids[image]).collect(), refs, names })
    }
}

/// An image that is read, but not yet in a world.
pub(super) struct ReadImage {
    place: Place,
    image: ImageRef,
    maps: Maps,
    warning: Option<String>,
}

fn too_many() -> String {
    format!("decals and roads may use {} different images; share one, and vary it with `tint`", limits::DECAL_IMAGES)
}

fn sources_of(keys: &Keys<'_>, default: Option<Picture>) -> Result<MapSources, LoadError> {
    let mut sources = parse_maps(keys)?;
    if !sources.has_color() {
        let missing = || keys.error("", "this has no image; give `albedo`, `folder`, `color` or `builtin`");
        sources.builtin = Some(default.ok_or_else(missing)?.name().to_owned());
    }
    if let Some(name) = sources.builtin.as_deref().filter(|name| Picture::from_name(name).is_none()) {
        let names: Vec<&str> = Picture::ALL.iter().map(|picture| picture.name()).collect();
        return Err(keys.error("builtin", unknown("built-in picture", name, &names)));
    }
    Ok(sources)
}

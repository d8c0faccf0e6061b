//! A surface's maps, gathered from a folder, single files and plain values.

use std::path::{Path, PathBuf};

use farfield_model::{Bitmap, Maps};
use rayon::prelude::*;

use super::material_folder::{Folder, Role, role_of};
use super::picture::{self, Content};
use super::{LoadError, file_name};

/// Where a surface's maps come from. Single files and values win over the folder, and that over the built-in maps.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct MapSources {
    pub(crate) builtin: Option<String>,
    pub(crate) folder: Option<PathBuf>,
    pub(crate) albedo: Option<PathBuf>,
    pub(crate) color: Option<[u8; 3]>,
    pub(crate) normal: Option<PathBuf>,
    /// Whether the normal map's green points down. Left out, its name decides.
    pub(crate) directx: Option<bool>,
    pub(crate) roughness: Option<PathBuf>,
    pub(crate) even_roughness: Option<u8>,
    pub(crate) occlusion: Option<PathBuf>,
    pub(crate) height: Option<PathBuf>,
    pub(crate) orm: Option<PathBuf>,
}

/// The pictures that a [`MapSources`] names, decoded.
pub(crate) struct Pictures {
    bitmaps: Vec<(Role, Bitmap)>,
    pub(crate) warning: Option<String>,
}

/// A surface as it was read.
pub(crate) struct Surface {
    pub(crate) maps: Maps,
    /// The mean of the metalness map, if there is one.
    pub(crate) metalness: Option<f32>,
}

impl MapSources {
    pub(crate) fn has_color(&self) -> bool {
        self.builtin.is_some() || self.folder.is_some() || self.albedo.is_some() || self.color.is_some()
    }

    /// Whether it is the same all over.
    pub(crate) fn is_plain(&self) -> bool {
        *self == Self { color: self.color, even_roughness: self.even_roughness, ..Self::default() }
    }

    pub(crate) fn read(&self) -> Result<Pictures, LoadError> {
        let folder = self.folder.as_deref().map(Folder::scan).transpose()?;
        let files = self.files(folder.as_ref());
        let read = |&(role, path): &(Role, &Path)| {
            let content = match role {
                Role::Albedo => Content::Color,
                Role::Height => Content::Relief,
                _ => Content::Data,
            };
            picture::read(path, content).map(|picture| (role, picture::bitmap(picture)))
        };
        let bitmaps: Vec<_> = files.par_iter().map(read).collect();

        let has_albedo =
            self.color.is_some() || self.builtin.is_some() || files.iter().any(|file| file.0 == Role::Albedo);
        if let (false, Some(path)) = (has_albedo, &self.folder) {
            let remedy = "name it like `Rock_Color.jpg` or `rock_diff.png`, or give `albedo` or `color`";
            return Err(LoadError::new(path, format!("this folder holds no colour map; {remedy}")));
        }
        let mut warning = None;
        if let (Some(folder), None, None) = (&folder, &self.albedo, self.color)
            && let [first, second, ..] = folder.all(Role::Albedo).collect::<Vec<_>>()[..]
            && first.file_stem() != second.file_stem()
        {
            warning =
                Some(format!("{}: the first of several colour maps is used; `albedo` picks another", first.display()));
        }
        Ok(Pictures { bitmaps: bitmaps.into_iter().collect::<Result<_, _>>()?, warning })
    }

    /// Puts the pictures and plain values over `builtin`, the maps that `self.builtin` names.
    pub(crate) fn surface(&self, pictures: Pictures, builtin: Option<Maps>) -> Surface {
        let mut maps = builtin.unwrap_or(Maps::color([0; 3]));
        if let Some([r, g, b]) = self.color {
            maps = maps.with_albedo(Bitmap::solid([r, g, b, 255]));
        }
        let even = self.even_roughness.map(|roughness| (Role::Roughness, Bitmap::solid([roughness; 4])));
        let layers = pictures.bitmaps.into_iter().chain(even);
        layers.fold(Surface { maps, metalness: None }, |surface, (role, bitmap)| surface.with(role, bitmap))
    }

    /// The files to read. Where two give the same map, the later one wins.
    fn files<'a>(&'a self, folder: Option<&'a Folder>) -> Vec<(Role, &'a Path)> {
        let found = |role: Role| Some((role, folder?.get(role)?));
        let given = |role: Role, path: &'a Option<PathBuf>| Some((role, path.as_deref()?));
        let normal = given(Role::Normal, &self.normal).or(found(Role::Normal)).or(found(Role::DirectXNormal));
        let normal = normal.map(|(_, path)| {
            let by_name = || matches!(role_of(&file_name(path)), Some((Role::DirectXNormal, _)));
            (if self.directx.unwrap_or_else(by_name) { Role::DirectXNormal } else { Role::Normal }, path)
        });
        let unless_packed = |file: Option<(Role, &'a Path)>| file.filter(|_| self.orm.is_none());
        let roughness = unless_packed(found(Role::Roughness).or(found(Role::Gloss)));
        let files = [
            given(Role::Albedo, &self.albedo).or(found(Role::Albedo).filter(|_| self.color.is_none())),
            found(Role::Opacity),
            normal,
            given(Role::Orm, &self.orm).or(found(Role::Orm)),
            given(Role::Roughness, &self.roughness).or(roughness),
            given(Role::Occlusion, &self.occlusion).or(unless_packed(found(Role::Occlusion))),
            given(Role::Height, &self.height).or(found(Role::Height)),
            unless_packed(found(Role::Metalness)),
        ];
        files.into_iter().flatten().collect()
    }
}

impl Surface {
    fn with(self, role: Role, bitmap: Bitmap) -> Self {
        let channel = |index: usize| picture::grey_from(&bitmap, |pixel| pixel[index]);
        let metalness = match role {
            Role::Metalness => Some(mean(&bitmap, 0)),
            Role::Orm => Some(mean(&bitmap, 2)),
            _ => self.metalness,
        };
        let maps = match role {
            Role::Albedo => self.maps.with_albedo(bitmap),
            Role::Normal => self.maps.with_normal(bitmap),
            Role::DirectXNormal => {
                let flip = |[r, g, b, a]: [u8; 4]| [r, 255 - g, b, a];
                self.maps.with_normal(picture::rgba_from(bitmap.size(), |x, y| flip(bitmap.pixel(x, y))))
            }
            Role::Roughness => self.maps.with_roughness(channel(0)),
            Role::Gloss => self.maps.with_roughness(picture::grey_from(&bitmap, |pixel| 255 - pixel[0])),
            Role::Occlusion => self.maps.with_occlusion(channel(0)),
            Role::Height => self.maps.with_height(channel(0)),
            Role::Orm => self.maps.with_occlusion(channel(0)).with_roughness(channel(1)),
            Role::Opacity => {
                let size = [0, 1].map(|axis| bitmap.size()[axis].max(self.maps.albedo().size()[axis]));
                let at = |map: &Bitmap, x, y| map.pixel(x * map.size()[0] / size[0], y * map.size()[1] / size[1]);
                let albedo = picture::rgba_from(size, |x, y| {
                    let [r, g, b, _] = at(self.maps.albedo(), x, y);
                    [r, g, b, at(&bitmap, x, y)[0]]
                });
                self.maps.with_albedo(albedo)
            }
            Role::Metalness | Role::Unused => self.maps,
        };
        Self { maps, metalness }
    }
}

fn mean(bitmap: &Bitmap, channel: usize) -> f32 {
    let [width, height] = bitmap.size();
    let row = |y| (0..width).map(|x| f64::from(bitmap.pixel(x, y)[channel])).sum::<f64>();
    ((0..height).map(row).sum::<f64>() / (255.0 * f64::from(width) * f64::from(height))) as f32
}

//! A surface's maps, gathered from a folder, single files and plain values.

mod folder;
mod names;

use std::path::PathBuf;

use farfield_model::{Bitmap, Maps};
use rayon::prelude::*;

use self::folder::{Folder, Sheet};
use self::names::{METAL_AND_GLOSS, ORM, Packing, Role, packing_of};
use super::picture;
use super::picture::Content;
use crate::io::{Entry, LoadError, file_name};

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

type Bitmaps = Vec<(Role, Bitmap)>;

/// The pictures that a [`MapSources`] names, decoded.
pub(crate) struct Pictures {
    bitmaps: Bitmaps,
    pub(crate) warning: Option<String>,
    /// For each picture that holds several maps, which channel became what.
    pub(crate) channels: Vec<String>,
}

/// In the order in which they are put together.
const MAPS: [Role; 7] =
    [Role::Albedo, Role::Opacity, Role::Normal, Role::Roughness, Role::Occlusion, Role::Height, Role::Metalness];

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
        let mut sheets: Vec<(Sheet, Vec<Role>)> = Vec::new();
        for (map, sheet) in MAPS.into_iter().filter_map(|map| Some((map, self.sheet_for(map, folder.as_ref())?))) {
            let is_same = |other: &Sheet| other.entry.path() == sheet.entry.path() && other.packing == sheet.packing;
            match sheets.iter_mut().find(|(other, _)| is_same(other)) {
                Some((_, maps)) => maps.push(map),
                None => sheets.push((sheet, vec![map])),
            }
        }
        let has = |sheets: &[(Sheet, Vec<Role>)], map| sheets.iter().any(|(_, maps)| maps.contains(&map));
        if !has(&sheets, Role::Roughness) && self.even_roughness.is_none() {
            // Unity keeps smoothness in the alpha of a metalness map, whatever that is called.
            for (sheet, maps) in sheets.iter_mut().filter(|(sheet, _)| sheet.packing == [(Role::Metalness, 0)]) {
                sheet.packing = METAL_AND_GLOSS;
                maps.push(Role::Roughness);
            }
        }
        let unpacked: Vec<_> = sheets.par_iter().map(|(sheet, maps)| self.unpack(sheet, maps)).collect();

        let has_albedo = self.color.is_some() || self.builtin.is_some() || has(&sheets, Role::Albedo);
        if let (false, Some(path)) = (has_albedo, &self.folder) {
            let remedy = "name it like `Rock_Color.jpg` or `rock_diff.png`, or give `albedo` or `color`";
            return Err(LoadError::new(path, format!("this folder holds no colour map; {remedy}")));
        }
        let mut warning = None;
        if let (Some(folder), None, None) = (&folder, &self.albedo, self.color)
            && let [first, second, ..] = folder.all(Role::Albedo).map(|it| it.entry.path()).collect::<Vec<_>>()[..]
            && first.file_stem() != second.file_stem()
        {
            warning =
                Some(format!("{}: the first of several colour maps is used; `albedo` picks another", first.display()));
        }
        let (mut bitmaps, mut channels) = (Vec::new(), Vec::new());
        for unpacked in unpacked {
            let (maps, report) = unpacked?;
            bitmaps.extend(maps);
            channels.extend(report);
        }
        bitmaps.sort_by_key(|(role, _)| MAPS.iter().position(|&map| map == role.map()));
        Ok(Pictures { bitmaps, warning, channels })
    }

    /// Puts the pictures and plain values over `builtin`, the maps that `self.builtin` names.
    pub(crate) fn surface(&self, pictures: Pictures, builtin: Option<Maps>) -> Surface {
        let mut maps = builtin.unwrap_or(Maps::color([0; 3]));
        if let Some([r, g, b]) = self.color {
            maps = maps.with_albedo(Bitmap::solid([r, g, b, 255]));
        }
        let grey = |value: u8| picture::grey_from(&Bitmap::solid([value; 4]), |pixel| pixel[0]);
        let even = self.even_roughness.map(|roughness| (Role::Roughness, grey(roughness)));
        let layers = pictures.bitmaps.into_iter().chain(even);
        layers.fold(Surface { maps, metalness: None }, |surface, (role, bitmap)| surface.with(role, bitmap))
    }

    /// A file that is given for a map wins, then `orm`, then the folder, and then what another given file holds besides.
    fn sheet_for(&self, map: Role, folder: Option<&Folder>) -> Option<Sheet> {
        let given = |path: &Option<PathBuf>, usual: Packing| {
            let path = path.as_deref()?;
            let named = packing_of(&file_name(path)).map(|(packing, _)| packing);
            // Its name may say which channel holds the map, or that its green points down.
            let fits = |named: &Packing| {
                named.iter().any(|(role, _)| role.map() == usual[0].0) && *named != [(Role::Gloss, 0)]
            };
            Some(Sheet { entry: Entry::on_disk(path), packing: named.filter(fits).unwrap_or(usual) })
        };
        let (albedo, normal) = (given(&self.albedo, &[(Role::Albedo, 0)]), given(&self.normal, &[(Role::Normal, 0)]));
        let own = match map {
            Role::Albedo if self.color.is_some() => return None,
            Role::Albedo => albedo.clone(),
            Role::Normal => normal.clone(),
            Role::Roughness => given(&self.roughness, &[(Role::Roughness, 0)]),
            Role::Occlusion => given(&self.occlusion, &[(Role::Occlusion, 0)]),
            Role::Height => given(&self.height, &[(Role::Height, 0)]),
            _ => None,
        };
        let orm = self.orm.as_deref().map(|path| Sheet { entry: Entry::on_disk(path), packing: ORM });
        let found = folder.and_then(|folder| folder.get(map)).cloned();
        [own, orm, found, albedo, normal].into_iter().flatten().find(|sheet| sheet.gives(map).is_some())
    }

    /// Decodes a picture into `maps`, and says how if it is packed.
    fn unpack(&self, sheet: &Sheet, maps: &[Role]) -> Result<(Bitmaps, Option<String>), LoadError> {
        let content = match sheet.packing {
            [(Role::Albedo, _), ..] => Content::Color,
            [(Role::Height, _)] => Content::Relief,
            _ => Content::Data,
        };
        let path = sheet.entry.path();
        let picture = picture::read_entry(&sheet.entry, content).map_err(|fault| fault.in_file(path))?;
        let has_alpha = picture.as_rgba8().is_some_and(|picture| picture.pixels().any(|pixel| pixel[3] < 255));
        let (whole, uses_alpha) = (picture::bitmap(picture), sheet.packing.iter().any(|(_, channel)| *channel == 3));
        let mut parts: Vec<(Role, usize)> = maps.iter().filter_map(|&map| sheet.gives(map)).collect();
        parts.retain(|&(_, channel)| channel < 3 || has_alpha);
        parts.sort_by_key(|(_, channel)| *channel);

        let (mut bitmaps, mut words) = (Vec::new(), Vec::new());
        for (role, channel) in parts {
            let role = match (role.map(), self.directx) {
                (Role::Normal, Some(true)) => Role::DirectXNormal,
                (Role::Normal, Some(false)) => Role::Normal,
                _ => role,
            };
            let opaque = |[r, g, b, _]: [u8; 4]| [r, g, b, 255];
            let (bitmap, place) = match role.map() {
                Role::Albedo | Role::Normal if uses_alpha => {
                    (picture::rgba_from(whole.size(), |x, y| opaque(whole.pixel(x, y))), "RGB")
                }
                Role::Albedo | Role::Normal => (whole.clone(), "RGB"),
                _ => (picture::grey_from(&whole, |pixel| pixel[channel]), ["red", "green", "blue", "alpha"][channel]),
            };
            bitmaps.push((role, bitmap));
            words.push(format!("{place} is {}", role.name()));
        }
        let is_packed = sheet.packing.len() > 1 && (has_alpha || sheet.packing != METAL_AND_GLOSS);
        let is_notable =
            is_packed || sheet.packing[0].1 > 0 || bitmaps.iter().any(|(role, _)| *role == Role::DirectXNormal);
        Ok((bitmaps, (is_notable && !words.is_empty()).then(|| format!("{}: {}", path.display(), words.join(", ")))))
    }
}

impl Surface {
    fn with(self, role: Role, bitmap: Bitmap) -> Self {
        let metalness = if role == Role::Metalness { Some(mean(&bitmap)) } else { self.metalness };
        let maps = match role {
            Role::Albedo => self.maps.with_albedo(bitmap),
            Role::Normal => self.maps.with_normal(bitmap),
            Role::DirectXNormal => {
                let flip = |[r, g, b, a]: [u8; 4]| [r, 255 - g, b, a];
                self.maps.with_normal(picture::rgba_from(bitmap.size(), |x, y| flip(bitmap.pixel(x, y))))
            }
            Role::Roughness => self.maps.with_roughness(bitmap),
            Role::Gloss => self.maps.with_roughness(picture::grey_from(&bitmap, |pixel| 255 - pixel[0])),
            Role::Occlusion => self.maps.with_occlusion(bitmap),
            Role::Height => self.maps.with_height(bitmap),
            Role::Opacity => {
                let size = [0, 1].map(|axis| bitmap.size()[axis].max(self.maps.albedo().size()[axis]));
                let at = |map: &Bitmap, x, y| map.pixel(x * map.size()[0] / size[0], y * map.size()[1] / size[1]);
                let albedo = picture::rgba_from(size, |x, y| {
                    let [r, g, b, _] = at(self.maps.albedo(), x, y);
                    [r, g, b, at(&bitmap, x, y)[0]]
                });
                self.maps.with_albedo(albedo)
            }
            Role::Metalness => self.maps,
        };
        Self { maps, metalness }
    }
}

fn mean(bitmap: &Bitmap) -> f32 {
    let [width, height] = bitmap.size();
    let row = |y| (0..width).map(|x| f64::from(bitmap.pixel(x, y)[0])).sum::<f64>();
    ((0..height).map(row).sum::<f64>() / (255.0 * f64::from(width) * f64::from(height))) as f32
}

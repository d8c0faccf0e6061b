//! The `[[cover]]` tables.

use farfield_model::{Cover, CoverKind, CoverMesh, Material, limits};

use super::keys::Keys;
use super::source::{Place, Source};
use crate::io::LoadError;

pub(super) struct CoverEntry {
    place: Place,
    cover: Cover,
}

impl CoverEntry {
    pub(super) fn parse(keys: &Keys<'_>, earlier: usize) -> Result<Self, LoadError> {
        if earlier == limits::COVERS {
            return Err(keys.error("", format!("a scene may have {} covers; remove some", limits::COVERS)));
        }
        keys.require::<String>("kind", "\"grass\"")?;
        let kinds = ["grass", "flowers", "stones", "mesh"].map(|name| (name, name));
        let name = keys.choice("kind", &kinds)?;
        let mesh_keys: &[&str] = if name == Some("mesh") { &["vertices", "triangles", "colors"] } else { &[] };
        keys.allow(&[&["kind", "material", "height", "density", "sway"], mesh_keys])?;
        let kind = match name {
            Some("flowers") => CoverKind::Flowers,
            Some("stones") => CoverKind::Stones,
            Some("mesh") => CoverKind::Mesh(mesh(keys)?),
            _ => CoverKind::Grass,
        };
        let usual = Cover::new(kind, keys.require::<String>("material", "\"grass\"")?);
        let height = keys.number("height", 0.004..=20.0)?.unwrap_or(usual.height());
        let density = keys.number("density", 0.0..=10_000.0)?.unwrap_or(usual.density());
        let sway = keys.number("sway", 0.0..=4.0)?.unwrap_or(usual.sway());
        let cover = usual.with_height(height).with_density(density).with_sway(sway);
        Ok(Self { place: keys.place_of("material"), cover })
    }

    pub(super) fn cover(&self, materials: &[Material], source: &Source) -> Result<Cover, LoadError> {
        self.cover.check(materials).map_err(|error| source.error(self.place, error))?;
        Ok(self.cover.clone())
    }
}

fn mesh(keys: &Keys<'_>) -> Result<CoverMesh, LoadError> {
    fn triples<T>(keys: &Keys<'_>, key: &str, lists: Vec<Vec<T>>) -> Result<Vec<[T; 3]>, LoadError> {
        lists.into_iter().map(|list| list.try_into().map_err(|_| keys.wrong(key, "a list of [a, b, c]"))).collect()
    }
    let vertices = triples::<f32>(keys, "vertices", keys.require("vertices", "[[0, 0, 0], [1, 0, 0], [0, 1, 0]]")?)?;
    let triangles = triples::<usize>(keys, "triangles", keys.require("triangles", "[[0, 1, 2]]")?)?;
    let triangles = triangles.into_iter().map(|three| three.map(|index| index.try_into().unwrap_or(u32::MAX)));
    let mesh = CoverMesh::new(vertices, triangles.collect()).map_err(|error| keys.error("", error))?;
    match keys.get("colors")? {
        Some(colors) => mesh.with_colors(colors).map_err(|error| keys.error("colors", error)),
        None => Ok(mesh),
    }
}

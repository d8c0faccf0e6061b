//! Saving: the scene's own text, changed only where the world differs from what that text gave.

mod fields;
mod files;
mod ground;
mod stamps;
mod surfaces;

use std::path::Path;
use std::sync::PoisonError;

use farfield_model::World;
use toml_edit::{DocumentMut, Item, Table, TableLike, Value};

use self::fields::set;
use self::files::Files;
use self::stamps::Seen;
use self::surfaces::Saver;
use super::description::Description;
use super::origin::{Origin, fingerprint};
use super::source::FIRST_VERSION;
use super::values::ToValue;
use crate::formats::Format;
use crate::io::{SaveError, file_name};

pub(super) fn save(origin: &Origin, world: &World, path: &Path) -> Result<(), SaveError> {
    // Held throughout, so that one save never clears away the files of another.
    let mut saved = origin.saved.lock().unwrap_or_else(PoisonError::into_inner);
    check(origin, world, path)?;
    let mut saver = Saver {
        origin,
        world,
        files: Files::new(&origin.source, path)?,
        images: vec![None; world.decal_image_places().len()],
        image_names: origin.image_names.clone(),
        appended: String::new(),
    };
    let text = saver.text()?;
    let written = saver.files.source_of(text);
    Description::parse(&written).map_err(|error| SaveError::new(path, format!("it would not open again: {error}")))?;

    let is_known = |text: &str| text == origin.source.text || saved.contains(&fingerprint(text));
    saver.files.commit(&written.text, is_known)?;
    saved.push(fingerprint(written.text.as_str()));
    Ok(())
}

fn check(origin: &Origin, world: &World, path: &Path) -> Result<(), SaveError> {
    let is_opened_file = origin.source.is_scene_file && origin.source.path.as_deref() == Some(path);
    if Format::of_name(&file_name(path)) != Some(Format::Text) && !is_opened_file {
        return Err(SaveError::new(path, "a scene is saved as TOML; choose a name that ends in .toml"));
    }
    // The name may be a link to a picture.
    let real = path.canonicalize().ok().filter(|_| !is_opened_file);
    if real.is_some_and(|real| real.is_dir() || Format::of_file(&real).is_ok_and(|format| format != Format::Text)) {
        return Err(SaveError::new(path, "it exists and is not a scene file; choose another name"));
    }
    let mut images = world.decal_image_places().enumerate();
    let has_images = (origin.images.iter()).all(|(maps, _)| {
        images.next().is_some_and(|(index, other)| other == maps || world.was_decal_image_removed(index))
    });
    let has_heights = origin.heights.as_ref().is_none_or(|(heights, world_size)| {
        heights.can_become(&world.ungraded_heights()) && *world_size == world.heights().world_size()
    });
    if !has_images || !has_heights {
        return Err(SaveError::new(
            path,
            "the world did not come from this scene; save it with the scene that gave it, or with `Scene::empty`",
        ));
    }
    Ok(())
}

impl Saver<'_> {
    fn text(&mut self) -> Result<String, SaveError> {
        let source = &self.origin.source;
        let has_new_materials = self.world.materials() != self.origin.materials;
        if has_new_materials {
            self.append_materials()?;
        }
        // The usual cover follows the materials' names, so with other materials it is listed too.
        let has_new_cover = has_new_materials || self.world.cover() != self.origin.cover;
        for cover in self.world.cover().iter().filter(|_| has_new_cover) {
            self.append("cover", &fields::of_cover(cover));
        }
        let has_new_water = self.world.water() != self.origin.water;
        if has_new_water {
            self.appended +=
                &format!("\n[water]\nlevel = {}\n", level_value(self.world.water().map(|water| water.level())));
        }
        // Also those that nothing uses yet.
        for (id, maps) in self.world.decal_images() {
            if self.origin.images.get(id.index()).is_none_or(|(first, _)| first != maps) {
                self.image_fields(id.index())?;
            }
        }
        let (mut text, mut seen) = (String::new(), Seen::default());
        for (index, piece) in source.pieces().into_iter().enumerate() {
            let mut document: DocumentMut = source.text[piece].parse().map_err(|error| self.files.error(error))?;
            let root = document.as_table_mut();
            expand_inline_lists(root);
            if has_new_materials {
                root.remove("material");
            }
            if has_new_cover {
                root.remove("cover");
            }
            if has_new_water {
                root.remove("water");
            }
            self.files.move_paths(root)?;
            if index == 0 {
                root.entry("version").or_insert(toml_edit::value(FIRST_VERSION));
            }
            if index == self.origin.terrain_piece {
                let item = root.entry("terrain").or_insert_with(|| {
                    let mut table = Table::new();
                    table.set_implicit(true);
                    table.into()
                });
                let table = item.as_table_like_mut().expect("it was a table when opened");
                self.update_terrain(table, has_new_materials)?;
                self.update_dress(table, has_new_materials, has_new_cover);
            }
            self.update_stamps(root, &mut seen)?;
            text += &document.to_string();
        }
        self.append_stamps()?;
        if !text.ends_with('\n') {
            text.push('\n');
        }
        Ok(text + &self.appended)
    }

    fn update_terrain(&mut self, table: &mut dyn TableLike, has_new_materials: bool) -> Result<(), SaveError> {
        let origin = self.origin;
        if origin.has_new_imagery {
            ["imagery_bands", "imagery_range"].into_iter().for_each(|key| set(table, key, None));
        }
        for (key, value) in &origin.source.settings {
            let mut value = value.clone();
            self.files.move_setting(key, &mut value)?;
            set(table, key, Some(value));
        }
        if has_new_materials && origin.has_scenery {
            set(table, "scenery", Some(true.into()));
        }
        self.update_heights(table)?;
        self.update_holes(table)?;
        self.update_weights(table, has_new_materials)?;
        self.update_scenery(table)
    }

    fn update_dress(&self, table: &mut dyn TableLike, has_new_materials: bool, has_new_cover: bool) {
        let (origin, world) = (self.origin, self.world);
        if has_new_materials {
            ["climate", "snow_line"].into_iter().for_each(|key| set(table, key, None));
        }
        if has_new_cover {
            set(table, "cover", None);
        }
        if world.has_horizon() != origin.has_horizon {
            set(table, "horizon", Some(world.has_horizon().into()));
        }
        if world.water() != origin.water && origin.heights.is_some() {
            // The sea bed and the beach must not follow the new level.
            set(table, "sea_level", Some(level_value(origin.sea_level)));
        }
    }
}

fn level_value(level: Option<f32>) -> Value {
    level.map_or("none".into(), |metres| metres.to_value())
}

/// Turns `decal = [{ .. }]` into `[[decal]]` tables, since TOML lets more be added only to those.
fn expand_inline_lists(root: &mut Table) {
    for (mut key, item) in root.iter_mut().filter(|(_, item)| item.is_array()) {
        *item = match std::mem::take(item).into_array_of_tables() {
            Ok(mut tables) => {
                // They were above every table with a header, and their order decides what lies on top.
                tables.iter_mut().for_each(|table| table.set_position(Some(0)));
                key.leaf_decor_mut().clear();
                Item::ArrayOfTables(tables)
            }
            Err(_empty) => Item::None,
        };
    }
}

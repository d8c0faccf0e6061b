//! Decals, roads and materials as keys and values.

use farfield_model::{Decal, Material, Road};
use toml_edit::{Item, TableLike, Value};

use crate::scene::stamps::RoadEntry;
use crate::scene::values::ToValue;

#[derive(Clone)]
pub(super) struct Field {
    pub(super) key: &'static str,
    pub(super) value: Value,
    /// Whether leaving the key out would give the same.
    pub(super) is_default: bool,
}

impl Field {
    pub(super) fn new(key: &'static str, value: impl Into<Value>) -> Self {
        Self { key, value: value.into(), is_default: false }
    }

    fn unless<T: ToValue + PartialEq>(key: &'static str, value: T, default: T) -> Self {
        Self { key, value: value.to_value(), is_default: value == default }
    }
}

macro_rules! style_fields {
    ($stamp:expr) => {
        [
            Field::unless("tint", $stamp.tint(), [255; 3]),
            Field::unless("opacity", $stamp.opacity(), 1.0),
            Field::unless("height_blend", $stamp.height_blend(), 0.0),
            Field::unless("order", f64::from($stamp.order()), 0.0),
        ]
    };
}

pub(super) fn of_decal(decal: &Decal) -> Vec<Field> {
    let own = [
        Field::new("position", decal.position().to_value()),
        Field::new("size", decal.size().to_value()),
        Field::unless("rotation", decal.rotation(), 0.0),
    ];
    own.into_iter().chain(style_fields!(decal)).collect()
}

pub(super) fn of_road(road: &Road) -> Vec<Field> {
    let usual = Road::new(road.image(), Vec::new(), road.width());
    let own = [
        Field::new("points", road.points().to_value()),
        Field::unless("width", road.width(), RoadEntry::USUAL_WIDTH),
        Field::unless("verge", road.verge(), usual.verge()),
        Field::unless("repeat", road.repeat(), usual.repeat()),
    ];
    own.into_iter().chain(style_fields!(road)).collect()
}

/// All but its name and maps.
pub(super) fn of_material(material: &Material) -> Vec<Field> {
    let placement = material.placement();
    let ([lowest, highest, height_fade], [gentlest, steepest, slope_fade]) = (placement.heights(), placement.slopes());
    vec![
        Field::new("tile_size", material.tile_size().to_value()),
        Field::new("detile", material.detile()),
        Field::unless("metalness", material.metalness(), 0.0),
        Field::new("heights", [lowest, highest].to_value()),
        Field::new("height_fade", height_fade.to_value()),
        Field::new("slopes", [gentlest, steepest].to_value()),
        Field::new("slope_fade", slope_fade.to_value()),
        Field::unless("coverage", placement.coverage(), 1.0),
    ]
}

/// Sets or removes a key, and keeps the table's comments.
pub(super) fn set(table: &mut dyn TableLike, key: &str, value: Option<Value>) {
    match (table.get_mut(key), value) {
        (Some(Item::Value(old)), Some(new)) => replace(old, new),
        (_, new) => {
            table.remove(key);
            new.map(|new| table.insert(key, Item::Value(new)));
        }
    }
}

/// Replaces a value, but not the comment after it.
pub(super) fn replace(old: &mut Value, mut new: Value) {
    *new.decor_mut() = old.decor().clone();
    *old = new;
}

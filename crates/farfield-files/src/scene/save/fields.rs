//! Decals, roads, materials and cover as keys and values.

use farfield_model::{Cover, CoverKind, Decal, Material, Road};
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
            Field::unless("relief", $stamp.relief(), 0.0),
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
        Field::unless("water_depth", road.water_depth(), 0.0),
        Field::unless("grade", road.is_graded(), false),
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
        Field::unless("relief", material.relief(), 0.0),
        Field::new("heights", [lowest, highest].to_value()),
        Field::new("height_fade", height_fade.to_value()),
        Field::new("slopes", [gentlest, steepest].to_value()),
        Field::new("slope_fade", slope_fade.to_value()),
        Field::unless("coverage", placement.coverage(), 1.0),
    ]
}

pub(super) fn of_cover(cover: &Cover) -> Vec<Field> {
    let (kind, mesh) = match cover.kind() {
        CoverKind::Flowers => ("flowers", None),
        CoverKind::Stones => ("stones", None),
        CoverKind::Mesh(mesh) => ("mesh", Some(mesh)),
        _ => ("grass", None),
    };
    let mut fields = vec![
        Field::new("kind", kind),
        Field::new("material", cover.material()),
        Field::new("height", cover.height().to_value()),
        Field::new("density", cover.density().to_value()),
        Field::new("sway", cover.sway().to_value()),
    ];
    if let Some(mesh) = mesh {
        let triangles: Vec<[f64; 3]> = mesh.triangles().iter().map(|three| three.map(f64::from)).collect();
        fields.extend([
            Field::new("vertices", mesh.positions().to_value()),
            Field::new("triangles", triangles.to_value()),
        ]);
        fields.extend(mesh.colors().map(|colors| Field::new("colors", colors.to_value())));
    }
    fields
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

//! The relief, cover and river that suit the built-in materials and scenery. A scene has to ask for each.

use farfield_model::{Cover, CoverKind, Material, Road, RoadId, World, WorldError};

use crate::pictures::Picture;

/// The depth of the river as a share of its width.
const RIVER_DEPTH: f32 = 0.05;

/// About the metres between black and white in the height map of the built-in material of this name.
pub fn material_relief(name: &str) -> f32 {
    match name {
        // Far less than their blades: cover gives those, and relief would ripple the roads that lie on them.
        "grass" | "dry grass" => 0.005,
        "heath" => 0.07,
        "soil" | "sand" | "red earth" | "regolith" => 0.025,
        "gravel" => 0.055,
        "scree" => 0.17,
        "snow" => 0.08,
        _ => 0.4,
    }
}

/// What grows or lies on those of `materials` that have the name of a built-in one.
pub fn usual_cover(materials: &[Material]) -> Vec<Cover> {
    use CoverKind::{Flowers, Grass, Stones};
    let all = [
        (Grass, "grass", 0.45, 700.0),
        (Grass, "dry grass", 0.5, 500.0),
        (Grass, "heath", 0.42, 250.0),
        (Flowers, "grass", 0.48, 12.0),
        (Stones, "gravel", 0.1, 2.0),
        (Stones, "scree", 0.3, 0.7),
        (Stones, "soil", 0.08, 2.0),
        (Stones, "red earth", 0.18, 0.6),
        (Stones, "regolith", 0.16, 0.8),
    ];
    let present = all.into_iter().filter(|(_, name, ..)| materials.iter().any(|material| material.name() == *name));
    present
        .map(|(kind, name, height, density)| Cover::new(kind, name).with_height(height).with_density(density))
        .collect()
}

/// Gives relief to the decals and roads of a world that has the built-in scenery and no others.
pub fn raise_scenery(world: &mut World) -> Result<(), WorldError> {
    world.set_decal_reliefs(|decal| Picture::ALL[decal.image().index()].relief(decal.size()[0]));
    change_roads(world, |picture, road| {
        let relief = picture.relief(road.width());
        road.with_relief(relief)
    })
}

/// Fills the river of such a world with water.
pub fn fill_river(world: &mut World) -> Result<(), WorldError> {
    change_roads(world, |picture, road| {
        let depth = if picture == Picture::River { road.width() * RIVER_DEPTH } else { 0.0 };
        road.with_water_depth(depth)
    })
}

fn change_roads(world: &mut World, change: impl Fn(Picture, Road) -> Road) -> Result<(), WorldError> {
    let changed = |(id, road): (RoadId, &Road)| {
        Some((id, change(Picture::ALL[road.image().index()], road.clone()))).filter(|(_, new)| new != road)
    };
    let roads: Vec<_> = world.roads().filter_map(changed).collect();
    roads.into_iter().try_for_each(|(id, road)| world.set_road(id, road))
}

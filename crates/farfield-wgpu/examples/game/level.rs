//! The world: a meadow above a lake, among mountains, with a lamplit road.

use farfield_wgpu::farfield::world::generate::{self, Picture};
use farfield_wgpu::farfield::world::{
    Brush, Cover, CoverKind, Decal, Heightfield, Material, Placement, Road, Water, World,
};
use rapier3d::glamx::{DVec2, FloatExt};

use crate::Result;
use crate::props::Prop;

/// On the road, which leads north.
pub(crate) const START: [f64; 2] = [0.0, 0.0];
pub(crate) const SHAFT: [f64; 2] = [-6.0, -21.8];
pub(crate) const LAKE: [f64; 2] = [-15.0, -170.0];
const SIDE: f64 = 1024.0;
/// A metre apart, which is fine enough to sculpt.
const SAMPLES: u32 = 1025;

pub(crate) fn build() -> Result<(World, Vec<Prop>)> {
    let heights = Heightfield::from_fn(SAMPLES, SAMPLES, [SIDE; 2], |at| height(at.into()) as f32)?;
    let materials = generate::materials(&heights).into_iter().map(dress).collect();
    let mut world = World::new(heights, materials)?;
    world.set_water(Some(Water::new(0.0)))?;
    world.set_horizon(true);
    world.set_cover(vec![
        Cover::new(CoverKind::Grass, "grass").with_height(0.3).with_density(700.0),
        Cover::new(CoverKind::Grass, "dry grass").with_height(0.36).with_density(500.0),
        Cover::new(CoverKind::Grass, "heath").with_height(0.3).with_density(250.0),
        Cover::new(CoverKind::Flowers, "grass").with_height(0.36).with_density(10.0),
        Cover::new(CoverKind::Stones, "gravel").with_height(0.08).with_density(1.5),
        Cover::new(CoverKind::Stones, "scree").with_height(0.3).with_density(0.7),
    ])?;
    lay_road(&mut world)?;
    scatter_boulders(&mut world)?;

    let lamp = |index: i32| {
        let [x, z] = road_at(2.5 - 13.0 * f64::from(index));
        Prop::Lamp([x + 2.6, z])
    };
    Ok((world, (0..6).map(lamp).chain([Prop::Shaft(SHAFT)]).collect()))
}

/// The middle of the road at this Z.
pub(crate) fn road_at(z: f64) -> [f64; 2] {
    [5.0 * (1.0 - (z / 17.0).cos()), z]
}

fn height(at: DVec2) -> f64 {
    let from_valley = (at - DVec2::new(0.0, -90.0)).length() + 90.0 * (noise(at / 170.0 + 3.0) - 0.5);
    let from_lake = (at - DVec2::from(LAKE)).length() + 40.0 * (noise(at / 60.0) - 0.5);
    let meadow = 0.125 * (from_lake.min(210.0) - 88.0) - 1.2 * noise(at / 37.0) + 0.3 * noise(at / 11.0);
    // Each octave of ridges is strongest on the crests of the last.
    let (mut ridges, mut weight, mut point) = (0.0, 1.0, at / 210.0 + 7.3);
    for octave in 0..6 {
        let crest = (1.0 - (2.0 * noise(point) - 1.0).abs()).powi(2);
        ridges += weight * crest * 0.5f64.powi(octave);
        (weight, point) = ((0.35 + crest).min(1.0), DVec2::new(1.6, 1.2).rotate(point));
    }
    // They are lower in the south, to let the evening sun in.
    meadow + ease(110.0, 430.0, from_valley) * (35.0 + 55.0 * ridges) * (1.0 - 0.55 * ease(-200.0, 0.0, at.y))
}

/// Gives a built-in material its relief, and a place that suits these small mountains.
fn dress(material: Material) -> Material {
    let between = |low: f32, high: f32, fade: f32| Placement::everywhere().with_heights(low, high, fade);
    let (placement, relief) = match material.name() {
        "dry grass" => (Placement::everywhere().with_coverage(0.25), 0.005),
        "heath" => (between(18.0, 70.0, 12.0).with_coverage(0.55), 0.07),
        "gravel" => (between(f32::NEG_INFINITY, 0.3, 0.4), 0.04),
        "scree" => (between(72.0, f32::INFINITY, 25.0).with_coverage(0.7), 0.17),
        "rock" => (Placement::everywhere().with_slopes(36.0, 90.0, 5.0), 0.4),
        "snow" => (between(102.0, f32::INFINITY, 14.0).with_slopes(0.0, 44.0, 7.0), 0.08),
        _ => (material.placement(), 0.005),
    };
    material.with_placement(placement).with_relief(relief)
}

/// The road is a picture. The gravel that is painted under it is what `surface_at` finds.
fn lay_road(world: &mut World) -> Result<()> {
    let gravel = world.materials().iter().position(|material| material.name() == "gravel").ok_or("no gravel")?;
    let points: Vec<_> = (-70..=60).map(|z| road_at(z.into())).collect();
    points.iter().try_for_each(|&point| world.paint(Brush::new(point, 2.0), gravel, 0.8))?;
    let image = world.add_decal_image(Picture::GravelRoad.maps())?;
    let road = Road::new(image, points.into_iter().step_by(5).collect(), 3.0).with_verge(0.6);
    world.add_road(road.with_repeat(Picture::GravelRoad.size()[1]))?;
    Ok(())
}

/// They are low, since colliders do not follow relief.
fn scatter_boulders(world: &mut World) -> Result<()> {
    let image = world.add_decal_image(Picture::Boulder.maps())?;
    for index in 0..260 {
        let [x, z, size, turn] = [0, 1, 2, 3].map(|part| random(index, part));
        let (at, size) = ([160.0 * x - 80.0, 40.0 - 140.0 * z], 0.8 + 1.4 * size as f32);
        if (at[0] - road_at(at[1])[0]).abs() > 4.0 {
            let boulder = Decal::new(image, at, [size; 2]).with_rotation(360.0 * turn as f32);
            world.add_decal(boulder.with_relief(Picture::Boulder.relief(size)))?;
        }
    }
    Ok(())
}

/// Smooth noise from 0 to 1.
fn noise(DVec2 { x, y }: DVec2) -> f64 {
    let (column, row) = (x.floor(), y.floor());
    let (across, down) = (ease(0.0, 1.0, x - column), ease(0.0, 1.0, y - row));
    let along = |row: i32| random(column as i32, row).lerp(random(column as i32 + 1, row), across);
    along(row as i32).lerp(along(row as i32 + 1), down)
}

fn random(x: i32, y: i32) -> f64 {
    let bits = (x as u32).wrapping_mul(0x9e37_79b1) ^ (y as u32).wrapping_mul(0x85eb_ca77);
    let bits = (bits ^ bits >> 15).wrapping_mul(0x2c1b_3c6d);
    f64::from((bits ^ bits >> 13).wrapping_mul(0x297a_2d39)) / f64::from(u32::MAX)
}

/// Goes smoothly from 0 to 1 as `value` goes from `from` to `to`.
fn ease(from: f64, to: f64, value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}

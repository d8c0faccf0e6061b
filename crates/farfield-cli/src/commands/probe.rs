//! `farfield probe`.

use anyhow::Result;
use farfield::world::{Area, World};
use farfield_host::bad_input;
use serde::Serialize;

use super::info_streamed::lines;
use crate::args::ProbeArgs;
use crate::megatextures::is_pyramid;
use crate::output::print;
use crate::setup::open_scene;

/// How far past the edge a place may be, in metres, so that a world's size may be rounded when it is typed.
const SLACK: f64 = 0.05;

/// The field names are the keys of the JSON, which scripts depend on.
#[derive(Serialize)]
struct Place<'a> {
    at: [f64; 2],
    height: f32,
    normal: [f32; 3],
    materials: Vec<Share<'a>>,
    hole: bool,
    water_depth: f32,
}

#[derive(Serialize)]
struct Share<'a> {
    name: &'a str,
    weight: f32,
}

pub(super) fn run(args: &ProbeArgs) -> Result<()> {
    let scene = args.scene.as_deref();
    let world = if scene.is_some_and(is_pyramid) { None } else { open_scene(scene, &args.import)?.take_world() };
    let world = world.ok_or_else(|| {
        let name = scene.unwrap_or("the scene".as_ref()).display();
        bad_input(format!("{name} has no terrain to probe; give a heightmap, or a scene with a [terrain] table"))
    })?;
    let places = args.at.iter().map(|&at| Place::of(&world, at)).collect::<Result<Vec<_>>>()?;
    match args.json {
        true => print(&serde_json::to_string_pretty(&places)?),
        false => print(places.iter().map(Place::in_words).collect::<String>().trim_end()),
    }
}

impl<'a> Place<'a> {
    fn of(world: &'a World, at: [f64; 2]) -> Result<Self> {
        let area = world.heights().area();
        if !area.touches(&Area::around(at, SLACK)) {
            let ([x, z], [east, south]) = (at, area.max());
            return Err(bad_input(format!(
                "--at={x},{z} is outside the world; keep X within ±{east} and Z within ±{south}"
            )));
        }
        let surface = world.surface_at(at);
        let share = |(index, weight): (usize, f32)| Share { name: world.materials()[index].name(), weight };
        Ok(Self {
            at,
            height: surface.height(),
            // Adding zero turns -0 into 0.
            normal: surface.normal().map(|part| part + 0.0),
            materials: surface.materials().map(share).collect(),
            hole: surface.is_hole(),
            water_depth: surface.water_depth(),
        })
    }

    fn in_words(&self) -> String {
        let Self { at: [x, z], height, normal: [east, up, south], water_depth, .. } = *self;
        let shares: Vec<_> = self.materials.iter().map(|it| format!("{} {:.1}%", it.name, 100.0 * it.weight)).collect();
        let slope = up.min(1.0).acos().to_degrees();
        let rows = [
            ("Height", format!("{height:.3} m")),
            ("Normal", format!("{east:.3}, {up:.3}, {south:.3} (a slope of {slope:.1}°)")),
            ("Materials", shares.join(", ")),
            ("Water", if water_depth > 0.0 { format!("{water_depth:.3} m deep") } else { "none".into() }),
            ("Hole", if self.hole { "yes" } else { "no" }.into()),
        ];
        format!("At {x}, {z}\n{}", lines(&rows))
    }
}

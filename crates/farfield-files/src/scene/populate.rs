//! Laying a scene's decals and roads on its ground.

use farfield_model::{Decal, DecalId, Road, RoadId, World};
use glam::DVec2;

use super::builder::{Builder, Effort};
use super::images::ImageIds;
use super::origin::{Family, Stamps};
use super::source::Place;
use super::stamps::{DecalEntry, RoadEntry, ScatterEntry};
use crate::io::{LoadError, imported};
use crate::mosaic::is_coarse;

impl Builder<'_> {
    pub(super) fn stamps(&mut self, world: &mut World, images: &ImageIds) -> Result<Stamps, LoadError> {
        let (source, scene) = (self.source, self.scene);
        let mut stamps = Stamps::default();
        self.edit_scenery(world, images, &mut stamps)?;
        for entry in &scene.roads {
            let mut family = Vec::new();
            for points in self.stretches(entry, world)? {
                let road = entry.road(points, images);
                let id = world.add_road(road.clone().with_grade(false));
                let id = id.map_err(|error| source.error(entry.place, error))?;
                self.grade_later(entry.place, id, &road);
                family.push((Some(id), road));
            }
            stamps.roads.push(family);
        }
        // Later ones lie on top, whichever kind of table they come from.
        let mut scatters = scene.scatters.iter().peekable();
        for entry in scene.decals.iter().map(Some).chain([None]) {
            while let Some(scatter) = scatters.next_if(|next| entry.is_none_or(|entry| next.model.place < entry.place))
            {
                stamps.scatters.push(self.scatter(scatter, world, images)?);
            }
            if let Some(entry) = entry {
                let decal = entry.decal(images);
                let id = world.add_decal(decal).map_err(|error| source.error(entry.place, error))?;
                stamps.decals.push((Some(id), decal));
            }
        }
        Ok(stamps)
    }

    /// A road's points, or each stretch of its track that lies on the world.
    fn stretches(&mut self, entry: &RoadEntry, world: &World) -> Result<Vec<Vec<[f64; 2]>>, LoadError> {
        if let Some((place, path)) = &entry.track {
            let (size, warnings) = (world.heights().world_size(), &mut self.info.warnings);
            let read = imported!("a track", crate::formats::track::read(path, &self.footprint, size, warnings));
            return read.map_err(|fault| self.source.error_in_named_file(*place, fault.in_file(path)));
        }
        if looks_like_degrees(&entry.points, entry.width) {
            let cause = "these `points` look like degrees, but are taken as metres from the world's middle";
            self.warn(entry.place, format!("{cause}; for longitudes and latitudes, give a GPX or GeoJSON `track`"));
        }
        Ok(vec![entry.points.clone()])
    }

    fn scatter(
        &mut self,
        entry: &ScatterEntry,
        world: &mut World,
        images: &ImageIds,
    ) -> Result<Family<DecalId, Decal>, LoadError> {
        let (place, wanted) = (entry.model.place, entry.scatter.count);
        let copies = entry.scatter.place(entry.model.decal(images), world.heights(), self.scene.arithmetic());
        if copies.len() < wanted {
            let cause = format!("only {} of {wanted} decals found ground that suits", copies.len());
            self.warn(place, format!("{cause}; widen `slopes` or `heights`, or narrow `area`"));
        }
        if entry.edits.reach_past(copies.len()) {
            self.warn(place, "edits of copies that this scatter does not make are ignored");
        }
        let mut family = Vec::with_capacity(copies.len());
        world.add_decals(|add| {
            for ((index, &copy), is_removed) in copies.iter().enumerate().zip(entry.edits.removals()) {
                if index % (1 << 16) == 0 {
                    (self.progress)("Scattering decals", index as f32 / copies.len() as f32);
                }
                let changed = entry.edits.changed.get(&index);
                let (place, decal) =
                    changed.map_or((place, copy), |entry: &DecalEntry| (entry.place, entry.decal(images)));
                let id = (!is_removed).then(|| add(decal)).transpose();
                family.push((id.map_err(|error| self.source.error(place, error))?, copy));
            }
            Ok::<_, LoadError>(())
        })?;
        (self.progress)("Scattering decals", 1.0);
        Ok(family)
    }

    fn edit_scenery(&mut self, world: &mut World, images: &ImageIds, stamps: &mut Stamps) -> Result<(), LoadError> {
        let (source, terrain) = (self.source, &self.scene.terrain);
        stamps.scenery_decals = world.decals().map(|(id, decal)| (Some(id), *decal)).collect();
        stamps.scenery_roads = world.roads().map(|(id, road)| (Some(id), road.clone())).collect();
        let (decals, roads) = (&terrain.scenery_decals, &terrain.scenery_roads);
        for ((index, (id, _)), is_removed) in stamps.scenery_decals.iter_mut().enumerate().zip(decals.removals()) {
            if let Some(id) = id.take_if(|_| is_removed) {
                world.remove_decal(id).map_err(|error| source.error(terrain.place, error))?;
            } else if let (Some(id), Some(entry)) = (*id, decals.changed.get(&index)) {
                world.set_decal(id, entry.decal(images)).map_err(|error| source.error(entry.place, error))?;
            }
        }
        for ((index, (id, _)), is_removed) in stamps.scenery_roads.iter_mut().enumerate().zip(roads.removals()) {
            if let Some(id) = id.take_if(|_| is_removed) {
                world.remove_road(id).map_err(|error| source.error(terrain.place, error))?;
            } else if let (Some(id), Some(entry)) = (*id, roads.changed.get(&index)) {
                let road = entry.road(entry.points.clone(), images);
                self.grade_later(entry.place, id, &road);
                world.set_road(id, road.with_grade(false)).map_err(|error| source.error(entry.place, error))?;
            }
        }
        let is_stray = decals.reach_past(stamps.scenery_decals.len()) || roads.reach_past(stamps.scenery_roads.len());
        if is_stray && self.effort == Effort::Everything {
            self.warn(terrain.place, "edits of scenery that this world does not have are ignored");
        }
        Ok(())
    }

    fn grade_later(&mut self, place: Place, id: RoadId, road: &Road) {
        self.roads_to_grade.extend(road.is_graded().then(|| (place, id, road.clone())));
    }

    pub(super) fn grade_roads(&mut self, world: &mut World) -> Result<(), LoadError> {
        let (roads, cell_size) = (std::mem::take(&mut self.roads_to_grade), world.heights().cell_size());
        let cell = cell_size[0].max(cell_size[1]);
        // Without its detail, the ground has other cells than it will have.
        let are_cells_final = self.effort == Effort::Everything || !self.has_detail;
        if let Some((place, _, road)) = roads.iter().find(|(.., road)| are_cells_final && cell > road.width().into()) {
            let (width, shelf) = (road.width(), road.shelf_width(cell_size));
            let cause =
                format!("the heights are {cell:.1} m apart, so `grade` levels {shelf:.0} m for this road of {width} m");
            let detail = if !self.has_detail && is_coarse(world.heights()) { ", or set `detail = true`" } else { "" };
            self.warn(*place, format!("{cause}; use finer heights{detail}"));
        }
        for (index, (place, id, road)) in roads.iter().enumerate() {
            world.set_road(*id, road.clone()).map_err(|error| self.source.error(*place, error))?;
            (self.progress)("Grading roads", (index + 1) as f32 / roads.len() as f32);
        }
        Ok(())
    }
}

/// Whether points that were given as metres are more likely longitudes and latitudes.
fn looks_like_degrees(points: &[[f64; 2]], width: f32) -> bool {
    let length: f64 = points.windows(2).map(|pair| DVec2::from(pair[0]).distance(pair[1].into())).sum();
    let is_angles = |&[x, z]: &[f64; 2]| x.abs().max(z.abs()) <= 180.0 && x.abs().min(z.abs()) <= 90.0;
    points.iter().all(is_angles) && length > 0.0 && length < f64::from(width).min(2.0)
}

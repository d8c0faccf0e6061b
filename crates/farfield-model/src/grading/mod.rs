//! Graded roads, which cut and fill the ground.
//!
//! The graded heights are a function of the ungraded ones and of the set of roads, bit for bit, whatever edits led
//! there. Scene files store only those two, so the function is part of their format.

mod banks;
mod course;
mod junctions;
mod profile;
mod ungraded;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use glam::DVec2;
use rayon::prelude::*;

use self::banks::Leg;
pub(crate) use self::course::Course;
use self::profile::{Profile, overlap};
pub use self::ungraded::Ungraded;
use self::ungraded::{Kept, Tile};
use crate::area::{Area, Cells};
use crate::heights::Heightfield;

/// Rectangles of samples with their new heights, which the world must write before it asks anything more.
pub(crate) type Earthworks = Vec<(Cells, Vec<f32>)>;

#[derive(Debug, Clone, Default)]
pub(crate) struct Grading {
    /// By their slots among the roads.
    profiles: BTreeMap<u32, Profile>,
    kept: Kept,
}

/// What an edit has put out of date.
#[derive(Default)]
struct Stale {
    /// Of the road in each slot.
    stations: BTreeMap<u32, Vec<Range<usize>>>,
    tiles: BTreeSet<Tile>,
}

impl Stale {
    fn add_stations(&mut self, slot: u32, stations: Range<usize>) {
        self.stations.entry(slot).or_default().push(stations);
    }

    fn add_leg(&mut self, course: &Course, leg: usize, heights: &Heightfield) {
        let area = course.leg_area(leg).grown(banks::REACH * course.half_width);
        self.tiles.extend(Tile::over(heights.samples_in(area)));
    }
}

impl Grading {
    pub(crate) fn ungraded<'a>(&'a self, graded: &'a Heightfield) -> Ungraded<'a> {
        Ungraded { graded, kept: &self.kept }
    }

    /// Follows the road in `slot`, which may have been added, changed or removed, and need not be graded.
    pub(crate) fn set_road(&mut self, slot: u32, course: Option<Course>, heights: &Heightfield) -> Earthworks {
        let mut stale = Stale::default();
        if let Some(old) = self.profiles.remove(&slot) {
            (0..old.course.leg_count()).for_each(|leg| stale.add_leg(&old.course, leg, heights));
            self.part_from(slot, &old, &mut stale);
        }
        if let Some(course) = course {
            let mut new = Profile::new(course);
            stale.add_stations(slot, new.survey(0..new.graded.len(), self.ungraded(heights)));
            self.join(slot, &mut new, &mut stale);
            self.profiles.insert(slot, new);
        }
        self.regrade(stale, heights)
    }

    /// Follows an edit of the hill, whose new heights have just been written to these `samples` of `heights`.
    pub(crate) fn follow_edit(&mut self, samples: Cells, heights: &Heightfield) -> Earthworks {
        if self.profiles.is_empty() {
            return Vec::new();
        }
        let mut stale = Stale { tiles: Tile::over(samples).collect(), ..Stale::default() };
        for tile in &stale.tiles {
            let (own, all) = (tile.samples(heights.size()), Cells::all(heights.size()));
            if let Some(kept) = self.kept.get_mut(tile) {
                own.within(samples).iter().for_each(|at| kept[own.index_of(at)] = heights.samples()[all.index_of(at)]);
            }
        }
        let (hill, area) = (Ungraded { graded: heights, kept: &self.kept }, heights.area_following(samples));
        let mut surveyed = Vec::new();
        for (&slot, profile) in &mut self.profiles {
            surveyed.extend(profile.stations_near(area).into_iter().map(|run| (slot, profile.survey(run, hill))));
        }
        surveyed.into_iter().for_each(|(slot, stations)| self.spread(slot, stations, &mut stale));
        self.regrade(stale, heights)
    }

    /// Takes a road's junctions from the roads that it met.
    fn part_from(&mut self, slot: u32, old: &Profile, stale: &mut Stale) {
        for met in old.junctions.iter().map(|junction| junction.other.0).collect::<BTreeSet<u32>>() {
            let Some(Profile { junctions, graded, .. }) = self.profiles.get_mut(&met) else { continue };
            let gone = junctions.extract_if(.., |junction| junction.other.0 == slot);
            gone.for_each(|junction| stale.add_stations(met, junction.stations(graded.len())));
        }
    }

    fn join(&mut self, slot: u32, new: &mut Profile, stale: &mut Stale) {
        new.junctions = junctions::between((slot, &new.course), (slot, &new.course)).into_flattened();
        for (&met, other) in &mut self.profiles {
            for [own, theirs] in junctions::between((slot, &new.course), (met, &other.course)) {
                new.junctions.push(own);
                other.junctions.push(theirs);
                stale.add_stations(met, theirs.stations(other.graded.len()));
            }
        }
    }

    /// Marks stations whose smoothed heights are new, and both roads at each junction among them.
    fn spread(&self, slot: u32, stations: Range<usize>, stale: &mut Stale) {
        let profile = &self.profiles[&slot];
        for junction in &profile.junctions {
            let own = junction.stations(profile.graded.len());
            if !overlap(&own, &stations).is_empty() {
                let (met, other) = (junction.other.0, &self.profiles[&junction.other.0]);
                let twins = other.junctions.iter().filter(|twin| twin.other == (slot, junction.at));
                twins.for_each(|twin| stale.add_stations(met, twin.stations(other.graded.len())));
                stale.add_stations(slot, own);
            }
        }
        stale.add_stations(slot, stations);
    }

    fn regrade(&mut self, mut stale: Stale, heights: &Heightfield) -> Earthworks {
        for (slot, runs) in std::mem::take(&mut stale.stations) {
            for stations in merged(runs) {
                let height_of = |(other, at): (u32, f64)| self.profiles[&other].smoothed_at(at);
                let sections = self.profiles[&slot].grade(stations.clone(), height_of);
                let Profile { course, graded, .. } = self.profiles.get_mut(&slot).expect("it was just read");
                for (station, section) in stations.zip(sections) {
                    if std::mem::replace(&mut graded[station], section) != section {
                        let legs = station.saturating_sub(1)..(station + 1).min(course.leg_count());
                        legs.for_each(|leg| stale.add_leg(course, leg, heights));
                    }
                }
            }
        }
        self.regrade_tiles(stale.tiles, heights)
    }

    fn regrade_tiles(&mut self, tiles: BTreeSet<Tile>, heights: &Heightfield) -> Earthworks {
        let area_of = |tile: &Tile| heights.area_of(tile.samples(heights.size()));
        let Some(whole) = tiles.iter().map(area_of).reduce(|a, b| a.union(&b)) else { return Vec::new() };
        let reaching = |profile: &Profile, area: Area| area.grown(banks::REACH * profile.course.half_width);
        let near: Vec<&Profile> =
            self.profiles.values().filter(|it| reaching(it, whole).touches(&it.course.area())).collect();

        let grade = |&tile: &Tile| {
            let mut legs = Vec::new();
            for profile in &near {
                let found = profile.course.legs_in(reaching(profile, area_of(&tile)));
                legs.extend(found.into_iter().map(|leg| Leg::of(profile, leg)));
            }
            legs.sort_by_key(Leg::key);
            let is_affected = !legs.is_empty() || self.kept.contains_key(&tile);
            is_affected.then(|| GradedTile::new(tile, &legs, self.ungraded(heights)))
        };
        let graded: Vec<GradedTile> = tiles.par_iter().filter_map(grade).collect();
        let keep = |GradedTile { tile, hill, earthwork }: GradedTile| {
            match hill {
                Some(hill) => self.kept.insert(tile, hill),
                None => self.kept.remove(&tile),
            };
            earthwork
        };
        graded.into_iter().filter_map(keep).collect()
    }
}

struct GradedTile {
    tile: Tile,
    /// Its ungraded heights, unless the roads leave them as they are.
    hill: Option<Vec<f32>>,
    /// What differs from the world's present heights.
    earthwork: Option<(Cells, Vec<f32>)>,
}

impl GradedTile {
    fn new(tile: Tile, legs: &[Leg], ungraded: Ungraded<'_>) -> Self {
        let (heights, mut scratch) = (ungraded.graded, Vec::new());
        let (own, all) = (tile.samples(heights.size()), Cells::all(heights.size()));
        let hill: Vec<f32> = ungraded.samples(own).collect();
        let grade = |(at, &height): ([u32; 2], &f32)| {
            banks::graded_height(legs, DVec2::from(heights.to_world(at.map(f64::from))), height, &mut scratch)
        };
        let new: Vec<f32> = own.iter().zip(&hill).map(grade).collect();

        let differs =
            |at: &[u32; 2]| new[own.index_of(*at)].to_bits() != heights.samples()[all.index_of(*at)].to_bits();
        let changed = own.iter().filter(differs).map(|at| Cells { min: at, max: at.map(|c| c + 1) });
        let changed = changed.reduce(|a, b| a.union(&b));
        let earthwork = changed.map(|cells| (cells, cells.iter().map(|at| new[own.index_of(at)]).collect()));
        let is_graded = new.iter().zip(&hill).any(|(new, old)| new.to_bits() != old.to_bits());
        Self { tile, hill: is_graded.then_some(hill), earthwork }
    }
}

/// The same stations, each in one run alone.
fn merged(mut runs: Vec<Range<usize>>) -> Vec<Range<usize>> {
    runs.sort_by_key(|run| run.start);
    runs.dedup_by(|next, run| {
        let joins = next.start <= run.end;
        run.end = if joins { run.end.max(next.end) } else { run.end };
        joins
    });
    runs
}

fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

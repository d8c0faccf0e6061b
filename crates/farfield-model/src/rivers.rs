//! The roads that hold water, in a form that snapshots can share. The renderer's tests hold their beds to those drawn.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;

use crate::area::Area;
use crate::feed::{ChangeKind, Feed};
use crate::stamps::{LaidRoad, RoadSegment};
use crate::surface::noise_at;

/// How far the water stands below the ground beside it, and how much further at the outside of a verge.
const FREEBOARD: f32 = 0.07;
const BANK_DROP: f32 = 0.5;
/// Where the banks are on average, and how far they wander, as shares of a river's reach.
const BANK: f32 = 0.74;
const WANDER: f32 = 0.75;
/// The period of that, in reaches.
const WANDER_PERIOD: f64 = 16.0;

#[derive(Debug)]
struct River {
    area: Area,
    /// Runs of its pieces, each with its bounds, so that a query reads few.
    stretches: Vec<(Area, Vec<RoadSegment>)>,
    depth: f32,
    reach: f64,
    verge: f64,
}

/// By their slots among the roads.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rivers(Arc<BTreeMap<u32, Arc<River>>>);

fn bounds(areas: impl Iterator<Item = Area>) -> Option<Area> {
    areas.reduce(|a, b| a.union(&b))
}

impl River {
    fn of(laid: &LaidRoad) -> Option<Self> {
        let (road, segments) = (&laid.road, laid.segments().collect::<Vec<_>>());
        let stretch = |run: &[RoadSegment]| Some((bounds(run.iter().map(|it| it.area(road.reach())))?, run.to_vec()));
        let stretches: Vec<_> = segments.chunks(segments.len().isqrt().max(1)).filter_map(stretch).collect();
        let area = bounds(stretches.iter().map(|(area, _)| *area))?;
        Some(Self { area, stretches, depth: road.water_depth(), reach: road.reach(), verge: road.verge().into() })
    }

    /// If `at` lies between the cuts of `segment`: how deep the bed is, and how far `at` is past the verges, up to 1.
    fn bed_at(&self, segment: &RoadSegment, at: DVec2) -> Option<(f32, f32)> {
        let [(from, first), (to, second)] =
            [segment.from, segment.to].map(|end| (DVec2::from(end.position), DVec2::from(end.tangent)));
        let (past_first, past_second) = ((at - from).dot(first), (at - to).dot(second));
        let along = past_first / (past_first - past_second).max(1e-9);
        let across = (at - from.lerp(to, along)).perp_dot(first.lerp(second, along)).abs();
        if past_first < 0.0 || past_second >= 0.0 || across >= self.reach {
            return None;
        }
        let travelled = segment.from.distance + along * from.distance(to);
        let edge = |inside: f64| (inside / self.verge.max(1e-6)).clamp(0.0, 1.0) as f32;
        let within = edge(self.reach - across) * edge(travelled.min(segment.road_length - travelled));
        let noise = noise_at(at / (WANDER_PERIOD * self.reach));
        let inside = (1.0 - (across / self.reach) as f32 / (BANK + WANDER * noise.x).min(1.0)).clamp(0.0, 1.0);
        Some((self.depth * inside * (2.0 - inside) * (1.0 + noise.y) * within, within))
    }
}

impl Rivers {
    /// Follows the road in `slot`, which may have been added, changed or removed, and need not be a river.
    pub(crate) fn set(&mut self, slot: u32, road: Option<&LaidRoad>, feed: &mut Feed) {
        if let Some(old) = self.0.get(&slot) {
            feed.record(ChangeKind::Water, old.area);
            Arc::make_mut(&mut self.0).remove(&slot);
        }
        if let Some(new) = road.filter(|laid| laid.road.water_depth() > 0.0).and_then(River::of) {
            feed.record(ChangeKind::Water, new.area);
            Arc::make_mut(&mut self.0).insert(slot, Arc::new(new));
        }
    }

    /// The bounds of the pieces that touch `area`.
    pub(crate) fn pieces_in(&self, area: Area) -> impl Iterator<Item = Area> {
        self.0.values().filter(move |river| river.area.touches(&area)).flat_map(move |river| {
            let near = river.stretches.iter().filter(move |(bounds, _)| bounds.touches(&area)).flat_map(|(_, run)| run);
            near.map(|segment| segment.area(river.reach)).filter(move |bounds| bounds.touches(&area))
        })
    }

    /// It is negative on dry ground. Where rivers meet, their beds add up.
    pub(crate) fn depth_at(&self, position: [f64; 2]) -> f32 {
        let (point, mut dug, mut most_within) = (Area::around(position, 0.0), 0.0, 0f32);
        for river in self.0.values().filter(|river| river.area.touches(&point)) {
            let near = river.stretches.iter().filter(|(area, _)| area.touches(&point)).flat_map(|(_, run)| run);
            for (depth, within) in near.filter_map(|segment| river.bed_at(segment, position.into())) {
                (dug, most_within) = (dug + depth, most_within.max(within));
            }
        }
        dug - FREEBOARD - BANK_DROP * (1.0 - most_within)
    }
}

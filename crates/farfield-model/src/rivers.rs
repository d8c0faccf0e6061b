//! The roads that hold water, in a form that snapshots can share.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::area::Area;
use crate::feed::{ChangeKind, Feed};
use crate::stamps::LaidRoad;

#[derive(Debug)]
struct River {
    area: Area,
}

/// By their slots among the roads.
#[derive(Debug, Clone, Default)]
pub(crate) struct Rivers(Arc<BTreeMap<u32, Arc<River>>>);

impl River {
    fn of(laid: &LaidRoad) -> Option<Self> {
        let areas = laid.segments().map(|segment| segment.area(laid.road.reach()));
        Some(Self { area: areas.reduce(|a, b| a.union(&b))? })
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
}

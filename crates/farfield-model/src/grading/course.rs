//! Where a graded road runs, which does not depend on the ground's heights.

use glam::DVec2;

use crate::area::Area;
use crate::error::{WorldError, check_range};
use crate::limits;
use crate::stamps::LaidRoad;

/// Stations in half the width of the shelf.
const STATIONS_A_HALF_WIDTH: f64 = 3.0;
/// How far each way the centre line is smoothed: so many times the road's reach, and at least so many cells.
const SMOOTHED_REACHES: f64 = 6.0;
const SMOOTHED_CELLS: f64 = 4.0;

/// A centre line as evenly spaced stations. Leg `i` joins stations `i` and `i + 1`.
#[derive(Debug, Clone)]
pub(crate) struct Course {
    pub(super) stations: Vec<DVec2>,
    pub(super) spacing: f64,
    /// From the centre line to the edge of the shelf: the level strip that the road lies on.
    pub(super) half_width: f64,
    /// How far each way the heights are smoothed, in metres.
    pub(super) smoothing: f64,
    /// Around each leg, then around each pair of those, and so on up to the whole.
    bounds: Vec<Vec<Area>>,
}

impl Course {
    /// There is none unless the road is graded.
    pub(crate) fn of(laid: &LaidRoad, cell_size: [f64; 2]) -> Result<Option<Self>, WorldError> {
        if !laid.road.is_graded() {
            return Ok(None);
        }
        let (half_width, length) = (laid.road.shelf_width(cell_size) / 2.0, laid.segment(0).road_length);
        let longest = (limits::GRADED_ROAD_WIDTHS * 2.0 * half_width).ceil();
        check_range("a graded road's length in metres", length.round(), 0.0, longest)?;
        let legs = (length / half_width * STATIONS_A_HALF_WIDTH).ceil().max(1.0) as usize;
        let spacing = length / legs as f64;

        let mut stations = Vec::with_capacity(legs + 1);
        let mut last = DVec2::ZERO;
        for segment in laid.segments() {
            let (from, to) = (segment.from, segment.to);
            last = to.position.into();
            while stations.len() < legs && stations.len() as f64 * spacing < to.distance {
                let share = (stations.len() as f64 * spacing - from.distance) / (to.distance - from.distance);
                stations.push(DVec2::from(from.position).lerp(last, share));
            }
        }
        stations.push(last);

        let finest: Vec<Area> = stations.windows(2).map(|leg| Area::new(leg[0].into(), leg[1].into())).collect();
        let coarser = |finer: &Vec<Area>| {
            (finer.len() > 1).then(|| finer.chunks(2).map(|pair| pair[0].union(&pair[pair.len() - 1])).collect())
        };
        let smoothing = (SMOOTHED_REACHES * laid.road.reach()).max(SMOOTHED_CELLS * cell_size[0].max(cell_size[1]));
        let bounds = std::iter::successors(Some(finest), coarser).collect();
        Ok(Some(Self { stations, spacing, half_width, smoothing, bounds }))
    }

    pub(super) fn leg_count(&self) -> usize {
        self.stations.len() - 1
    }

    /// Its start, and the way from there to its end.
    pub(super) fn leg(&self, index: usize) -> (DVec2, DVec2) {
        (self.stations[index], self.stations[index + 1] - self.stations[index])
    }

    pub(super) fn leg_area(&self, index: usize) -> Area {
        self.bounds[0][index]
    }

    pub(super) fn area(&self) -> Area {
        self.bounds[self.bounds.len() - 1][0]
    }

    /// The legs whose rectangles touch `area`, in order.
    pub(super) fn legs_in(&self, area: Area) -> Vec<usize> {
        let mut found = Vec::new();
        self.collect(area, self.bounds.len() - 1, 0, &mut found);
        found
    }

    fn collect(&self, area: Area, level: usize, index: usize, found: &mut Vec<usize>) {
        match self.bounds[level].get(index) {
            Some(bounds) if bounds.touches(&area) && level == 0 => found.push(index),
            Some(bounds) if bounds.touches(&area) => {
                (0..2).for_each(|half| self.collect(area, level - 1, 2 * index + half, found));
            }
            _ => {}
        }
    }
}

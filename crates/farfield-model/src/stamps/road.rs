use glam::DVec2;

use super::finish::{DecalImageId, Finish, finish_methods};
use super::index::{Entry, Item};
use crate::area::Area;
use crate::error::{WorldError, check_position, check_range};
use crate::limits;

/// A textured strip along a smooth curve through some points.
///
/// The image spans the width and both verges, and repeats along the road with its top towards the first point.
#[derive(Debug, Clone, PartialEq)]
pub struct Road {
    points: Vec<[f64; 2]>,
    width: f32,
    verge: f32,
    repeat: f32,
    water_depth: f32,
    is_graded: bool,
    finish: Finish,
}

/// A cut across a road, where one straight piece ends and the next begins.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RoadEnd {
    /// X and Z on the centre line.
    pub position: [f64; 2],
    /// The unit direction of travel.
    pub tangent: [f64; 2],
    /// Metres from the road's start.
    pub distance: f64,
}

/// The piece of a road between two cuts. Neighbours share a cut, so each point of the road belongs to one piece.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct RoadSegment {
    /// The cut nearer the road's start.
    pub from: RoadEnd,
    /// The other cut.
    pub to: RoadEnd,
    /// The length of the whole road.
    pub road_length: f64,
}

impl RoadSegment {
    /// A rectangle around everything within `reach` of the centre line.
    pub fn area(&self, reach: f64) -> Area {
        Area::new(self.from.position, self.to.position).grown(reach)
    }
}

/// A piece turns by at most this much, so that edges look curved from close by.
const TURN_A_SEGMENT: f64 = 4.0 * std::f64::consts::PI / 180.0;

impl Road {
    /// A road through `points` (X and Z), with verges of a fifth of `width`, whose image is as long as it is wide.
    pub fn new(image: DecalImageId, points: Vec<[f64; 2]>, width: f32) -> Self {
        let (verge, repeat) = (width * 0.2, width * 1.4);
        Self { points, width, verge, repeat, water_depth: 0.0, is_graded: false, finish: Finish::new(image) }
    }

    /// Moves it.
    pub fn with_points(self, points: Vec<[f64; 2]>) -> Self {
        Self { points, ..self }
    }

    /// Sets the distance on each side, beyond the width, over which the road fades into the ground.
    pub fn with_verge(self, metres: f32) -> Self {
        Self { verge: metres, ..self }
    }

    /// Sets the distance along the road at which the image repeats.
    pub fn with_repeat(self, metres: f32) -> Self {
        Self { repeat: metres, ..self }
    }

    /// Makes it a river: a bed that is `metres` deep in the middle, filled with water to the height of the ground. It
    /// should lie where the ground is level from side to side, or be [graded](Self::with_grade). Its image shows only
    /// from far away.
    pub fn with_water_depth(self, metres: f32) -> Self {
        Self { water_depth: metres, ..self }
    }

    /// Has it cut and fill the ground: level from side to side at the height of its smoothed centre line, with banks.
    /// Moving or removing it restores the hill exactly.
    ///
    /// The level strip takes in the verges, or one and a half cells of the heights on each side if that is more.
    pub fn with_grade(self, is_graded: bool) -> Self {
        Self { is_graded, ..self }
    }

    /// Whether it cuts and fills the ground.
    pub fn is_graded(&self) -> bool {
        self.is_graded
    }

    /// The depth of water in its middle, which is 0 unless it is a river.
    pub fn water_depth(&self) -> f32 {
        self.water_depth
    }

    /// The points that it runs through.
    pub fn points(&self) -> &[[f64; 2]] {
        &self.points
    }

    /// Its width without the verges.
    pub fn width(&self) -> f32 {
        self.width
    }

    /// The width of each verge.
    pub fn verge(&self) -> f32 {
        self.verge
    }

    /// The distance at which its image repeats.
    pub fn repeat(&self) -> f32 {
        self.repeat
    }

    finish_methods!();

    /// The distance from the centre line to the outside of a verge.
    #[doc(hidden)]
    pub fn reach(&self) -> f64 {
        f64::from(self.width) / 2.0 + f64::from(self.verge)
    }

    /// The width of the strip that grading levels. The surface at the road's edge depends on samples beyond it.
    #[doc(hidden)]
    pub fn shelf_width(&self, cell_size: [f64; 2]) -> f64 {
        f64::from(self.width) + 2.0 * f64::from(self.verge).max(1.5 * cell_size[0].max(cell_size[1]))
    }

    /// The texel size at which it has faded out. A line stays visible for longer than a spot of its width.
    #[doc(hidden)]
    pub fn vanishing_texel(&self) -> f64 {
        f64::from(self.width) * 8.0
    }

    fn check(&self) -> Result<(), WorldError> {
        self.points.iter().try_for_each(|&point| check_position("a road's point", point))?;
        check_range("a road's width", self.width, 0.01, 10_000.0)?;
        check_range("a road's verge", self.verge, 0.0, 10_000.0)?;
        check_range("a road's repeat", self.repeat, 0.01, limits::WORLD_SIZE)?;
        check_range("a road's water_depth", self.water_depth, 0.0, limits::RELIEF.into())?;
        self.finish.check()
    }

    /// Cuts the curve into straight pieces.
    fn lay_out(&self) -> Result<Vec<RoadEnd>, WorldError> {
        self.check()?;
        let mut points: Vec<DVec2> = self.points.iter().copied().map(DVec2::from_array).collect();
        points.dedup_by(|a, b| a.distance(*b) < 0.001);
        if points.len() < 2 {
            return Err(WorldError::invalid("the number of distinct points in a road", points.len(), "at least 2"));
        }
        let spans: Vec<Span> = (0..points.len() - 1).map(|index| Span::new(&points, index, self.reach())).collect();
        let pieces: f64 = spans.iter().map(|span| span.pieces).sum();
        check_range("the number of straight pieces in a road", pieces, 1.0, limits::ROAD_SEGMENTS as f64)?;

        let mut ends = vec![spans[0].end_at(0.0)];
        for span in &spans {
            for piece in 1..=span.pieces as usize {
                let (last, end) = (ends[ends.len() - 1], span.end_at(piece as f64 / span.pieces));
                let length = DVec2::from_array(end.position).distance(DVec2::from_array(last.position));
                ends.push(RoadEnd { distance: last.distance + length, ..end });
            }
        }
        Ok(ends)
    }
}

/// A road, cut into straight pieces.
#[derive(Debug, Clone)]
pub(crate) struct LaidRoad {
    pub(crate) road: Road,
    ends: Vec<RoadEnd>,
}

impl LaidRoad {
    pub(crate) fn new(road: Road) -> Result<Self, WorldError> {
        Ok(Self { ends: road.lay_out()?, road })
    }

    pub(crate) fn segment(&self, index: usize) -> RoadSegment {
        let road_length = self.ends[self.ends.len() - 1].distance;
        RoadSegment { from: self.ends[index], to: self.ends[index + 1], road_length }
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = RoadSegment> {
        (0..self.ends.len() - 1).map(|index| self.segment(index))
    }

    pub(crate) fn entries(&self, slot: u32) -> impl Iterator<Item = Entry> {
        (0..self.ends.len() - 1).map(move |index| {
            let area = self.segment(index).area(self.road.reach());
            Entry { item: Item::Road { slot, segment: index as u32 }, area, texel: self.road.vanishing_texel() }
        })
    }
}

/// The cubic Bézier curve between two of a road's points.
struct Span {
    controls: [DVec2; 4],
    pieces: f64,
}

impl Span {
    fn new(points: &[DVec2], index: usize, reach: f64) -> Self {
        // Handles follow the bisector at each point and scale with this span alone, so uneven spacing makes no loops.
        let heading = |at: usize| {
            let before = (points[at] - points[at.max(1) - 1]).normalize_or_zero();
            let after = (points[(at + 1).min(points.len() - 1)] - points[at]).normalize_or_zero();
            (before + after).normalize_or(before.perp())
        };
        let (from, to) = (points[index], points[index + 1]);
        let handle = from.distance(to) / 3.0;
        let controls = [from, from + heading(index) * handle, to - heading(index + 1) * handle, to];
        let legs = [0, 1, 2].map(|leg| controls[leg + 1] - controls[leg]);
        let angle = |from: DVec2, to: DVec2| libm::atan2(from.perp_dot(to), from.dot(to)).abs();
        let turn = angle(legs[0], legs[1]) + angle(legs[1], legs[2]);
        Self { controls, pieces: (turn / TURN_A_SEGMENT).max(from.distance(to) / (4.0 * reach)).max(1.0).ceil() }
    }

    fn end_at(&self, t: f64) -> RoadEnd {
        let [a, b, c] = [0, 1, 2].map(|leg| self.controls[leg].lerp(self.controls[leg + 1], t));
        let (near, far) = (a.lerp(b, t), b.lerp(c, t));
        let tangent = (far - near).normalize_or(DVec2::X).to_array();
        RoadEnd { position: near.lerp(far, t).to_array(), tangent, distance: 0.0 }
    }
}

//! Globes and panels, as a camera sees them.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use farfield::pyramid::{PageSource, TileId};
use glam::{DVec2, DVec3, UVec2};

use super::pose::Pose;

/// Just clear of the near plane, in metres.
const NEAREST: f64 = 0.06;
/// At the pole itself, "north is up" has no meaning.
const HIGHEST_LATITUDE: f64 = 89.99 * PI / 180.0;
/// How much larger than what it frames a view is.
pub(super) const MARGIN: f64 = 1.08;

/// The form and size of a [`Body`].
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// A sphere.
    Globe {
        /// In metres.
        radius: f64,
    },
    /// A rectangle that faces +Z.
    Panel {
        /// Width and height in metres.
        size: DVec2,
    },
}

/// A globe or a panel.
#[derive(Clone)]
pub struct Body {
    /// Where it is.
    pub centre: DVec3,
    /// What it is.
    pub shape: Shape,
    /// The side of a texel, in metres.
    pub texel: f64,
    /// Its image, if that can be looked through without waiting for a disk or a server.
    map: Option<Arc<dyn PageSource>>,
}

/// A camera that looks straight down at a body.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Hover {
    /// Longitude and latitude in radians, or metres right of and above a panel's centre.
    pub over: DVec2,
    /// Metres from the surface.
    pub altitude: f64,
}

impl Body {
    /// A body whose image is `texels` wide.
    pub fn new(centre: DVec3, shape: Shape, texels: u32) -> Self {
        let width = match shape {
            Shape::Globe { radius } => TAU * radius,
            Shape::Panel { size } => size.x,
        };
        Self { centre, shape, texel: width / f64::from(texels), map: None }
    }

    /// Lets paths look for a place worth visiting in its image.
    pub fn with_map(self, map: Arc<dyn PageSource>) -> Self {
        Self { map: Some(map), ..self }
    }

    /// Half the size of its bounding box.
    pub fn extent(&self) -> DVec3 {
        match self.shape {
            Shape::Globe { radius } => DVec3::splat(radius),
            Shape::Panel { size } => size.extend(0.0) / 2.0,
        }
    }

    /// The lowest that a camera goes: a few texels fill its view.
    pub fn lowest(&self) -> f64 {
        (4.0 * self.texel).max(NEAREST)
    }

    /// The altitude from which all of it is seen. `lens` holds the tangents of half the view's width and height.
    pub fn framing(&self, lens: DVec2) -> f64 {
        let altitude = match self.shape {
            Shape::Globe { radius } => radius * (MARGIN / lens.min_element()).hypot(1.0) - radius,
            Shape::Panel { size } => (size / 2.0 * MARGIN / lens).max_element(),
        };
        altitude.max(self.lowest())
    }

    /// The camera itself.
    pub fn pose(&self, Hover { over, altitude }: Hover) -> Pose {
        let (point, up) = match self.shape {
            Shape::Globe { radius } => {
                let up = DVec3::new(over.y.cos() * over.x.sin(), over.y.sin(), over.y.cos() * over.x.cos());
                (up * radius, up)
            }
            Shape::Panel { .. } => (over.extend(0.0), DVec3::Z),
        };
        Pose { eye: self.centre + point + up * altitude, look: self.centre + point }
    }

    /// The hover that is nearest to `eye`.
    pub fn hover_at(&self, eye: DVec3) -> Hover {
        let offset = eye - self.centre;
        let (over, altitude) = match self.shape {
            Shape::Globe { radius } => {
                let angles = DVec2::new(offset.x.atan2(offset.z), offset.y.atan2(offset.x.hypot(offset.z)));
                (angles, offset.length() - radius)
            }
            Shape::Panel { .. } => (offset.truncate(), offset.z.abs()),
        };
        Hover { over: self.moved(over, DVec2::ZERO), altitude: altitude.max(self.lowest()) }
    }

    /// The place so many metres right of and above `over`, stopping at the poles or the panel's edges.
    pub fn moved(&self, over: DVec2, metres: DVec2) -> DVec2 {
        match self.shape {
            Shape::Globe { radius } => {
                // Close to a pole, a step sideways is a turn, and is kept to a bearable one.
                let parallel = (radius * over.y.cos()).max(2.0 * metres.x.abs()).max(f64::MIN_POSITIVE);
                let latitude = (over.y + metres.y / radius).clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE);
                DVec2::new(over.x + metres.x / parallel, latitude)
            }
            Shape::Panel { size } => (over + metres).clamp(-size / 2.0, size / 2.0),
        }
    }

    /// Where paths come down: somewhere with plenty to see or, on a map of the Earth, the Alps.
    pub fn landmark(&self) -> DVec2 {
        match self.shape {
            Shape::Globe { .. } => match self.map.as_deref().and_then(busiest_place) {
                Some(share) => (share - 0.5) * DVec2::new(TAU, -PI),
                None => DVec2::new(8.0f64.to_radians(), 46.0f64.to_radians()),
            },
            Shape::Panel { .. } => DVec2::ZERO,
        }
    }
}

/// Follows the strongest contrast near the middle of an image down through its levels. The result is from 0 to 1.
fn busiest_place(map: &dyn PageSource) -> Option<DVec2> {
    const BLOCK: u32 = 8;
    let layout = map.layout();
    let root = (0..layout.levels()).find(|&level| layout.tile_count(level) == [1, 1])?;
    let size = UVec2::from(layout.size()).as_dvec2();
    // In pixels of the finest level.
    let (mut centre, mut reach) = (size / 2.0, size.y / 4.0);
    for level in (0..=root).rev().step_by(3) {
        let scale = f64::from(1 << level);
        let at = (centre / scale).as_uvec2() / layout.tile_size();
        let tile = TileId::new(level, at.x, at.y);
        let (image, rect) = (map.load(tile).ok()?, layout.tile_rect(tile));
        let green = |at: UVec2| image.rgba()[(at.y * rect.width + at.x) as usize * 4 + 1];
        let square = |side: UVec2| (0..side.x * side.y).map(move |index| UVec2::new(index % side.x, index / side.x));
        let contrast = |corner: &UVec2| {
            let step = |at| u32::from(green(*corner + at).abs_diff(green(*corner + at + 1)));
            square(UVec2::splat(BLOCK - 1)).map(step).sum::<u32>()
        };
        let middle = |corner: UVec2| (corner + UVec2::new(rect.x, rect.y) + BLOCK / 2).as_dvec2() * scale;
        let corners = square(UVec2::from(image.size()) / BLOCK).map(|block| block * BLOCK);
        let busiest = corners.filter(|&corner| middle(corner).distance(centre) <= reach).max_by_key(contrast)?;
        (centre, reach) = (middle(busiest), f64::from(BLOCK) * scale);
    }
    Some(centre / size)
}

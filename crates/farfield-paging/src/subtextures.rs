use rustc_hash::FxHashMap;

use crate::page::{Level, PageId};
use crate::regions::Claim;
use crate::source::{PageRect, Source, TerrainLayout};
use crate::{MAX_WINDOW_RADIUS, SUBTEXTURE_LEVEL, SUBTEXTURE_METRES};

/// A SubTexture shrinks only this far past the distance at which it grew, so hovering there causes no work.
const HYSTERESIS: f64 = 1.25;

/// A moving camera sizes all SubTextures again after this many metres, and those that are this close in every frame.
const LAG_METRES: f64 = 2.0;
const CLOSE_METRES: f64 = 50.0;

/// What SubTexture sizing needs to know of a view.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    /// Where it is.
    pub eye: [f64; 3],
    /// The distance at which a pixel is as large as the finest texel. Each doubling of it halves a SubTexture.
    pub scale: f64,
    /// No SubTexture is bound beyond this distance.
    pub reach: f64,
}

/// What SubTexture sizing needs to know of a 64 m square.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Ground {
    /// Its lowest and highest point.
    pub heights: [f32; 2],
    /// How much longer a texel is on its steepest slope than on the map. Steep ground needs that much finer pages.
    pub stretch: f32,
}

impl Ground {
    /// The greatest stretch that is made up for.
    pub const MAX_STRETCH: f32 = 4.0;

    fn usable_stretch(self) -> f64 {
        self.stretch.clamp(1.0, Self::MAX_STRETCH).into()
    }
}

impl Camera {
    /// How many SubTextures from its own this camera can bind.
    pub fn window_radius(&self, layout: &TerrainLayout) -> u32 {
        let useful = self.scale * layout.far_level().span() * HYSTERESIS * f64::from(Ground::MAX_STRETCH);
        ((useful.min(self.reach * HYSTERESIS) / SUBTEXTURE_METRES).ceil() as u32).min(MAX_WINDOW_RADIUS)
    }

    fn distance_from(&self, other: &Self) -> f64 {
        (0..3).map(|axis| (self.eye[axis] - other.eye[axis]).powi(2)).sum::<f64>().sqrt()
    }

    fn distance_to(&self, corner: [f64; 2], ground: Ground) -> f64 {
        self.distance_to_block(corner, SUBTEXTURE_METRES, ground)
    }

    fn distance_to_block(&self, corner: [f64; 2], side: f64, ground: Ground) -> f64 {
        let low = [corner[0], ground.heights[0].into(), corner[1]];
        let high = [corner[0] + side, ground.heights[1].into(), corner[1] + side];
        let gap = |axis: usize| (low[axis] - self.eye[axis]).max(self.eye[axis] - high[axis]).max(0.0);
        (0..3).map(|axis| gap(axis).powi(2)).sum::<f64>().sqrt()
    }
}

#[derive(Debug, Clone, Copy)]
struct Sized {
    top: PageId,
    /// Distance in units of the nearest camera's scale.
    remoteness: f64,
    finest: Level,
    /// The squared distance from that camera, in whole SubTextures.
    rank: u64,
}

/// Chooses a size for each SubTexture in a window around each camera. No cost here grows with the world.
#[derive(Default)]
pub(crate) struct Sizer {
    /// The sizes wanted last time. They, not the sizes granted, carry the hysteresis.
    previous: FxHashMap<PageId, Level>,
    /// One for each camera.
    surroundings: Vec<Surroundings>,
    sized: Vec<Sized>,
    /// The cameras that those sizes are for, and those of the last frame.
    sized_for: Vec<Camera>,
    last: Vec<Camera>,
    /// The squares close to a single camera, and the sizes that it gave them.
    close: Vec<(Square, Option<Level>)>,
}

/// The squares that a camera could bind from anywhere near where it once stood: a fraction of its window.
#[derive(Default)]
struct Surroundings {
    listed_for: Option<Camera>,
    squares: Vec<Square>,
}

#[derive(Clone, Copy)]
struct Square {
    top: PageId,
    corner: [f64; 2],
    ground: Ground,
}

impl Surroundings {
    const SLACK_METRES: f64 = 32.0;
    const SLACK_ZOOM: f64 = 1.05;

    fn update(
        &mut self,
        layout: &TerrainLayout,
        terrain: &Source,
        camera: &Camera,
        ground_at: impl Fn([f64; 2], f64) -> Ground,
    ) {
        let still_holds = |then: Camera| {
            camera.distance_from(&then) <= Self::SLACK_METRES
                && camera.reach == then.reach
                && (camera.scale / then.scale).ln().abs() <= Self::SLACK_ZOOM.ln()
        };
        if self.listed_for.is_some_and(still_holds) {
            return;
        }
        self.listed_for = Some(*camera);
        let (radius, centre) =
            (f64::from(camera.window_radius(layout)) * SUBTEXTURE_METRES, [camera.eye[0], camera.eye[2]]);
        let window = layout.rect(centre.map(|c| c - radius), centre.map(|c| c + radius));
        let useful = camera.scale * Self::SLACK_ZOOM * layout.far_level().span() * HYSTERESIS;
        let if_near = |top: PageId| {
            let (corner, side) = (layout.corner(top), top.level.page_metres());
            let ground = ground_at(corner, side);
            let distance = camera.distance_to_block(corner, side, ground) - Self::SLACK_METRES;
            (distance <= useful * ground.usable_stretch()).then_some(Square { top, corner, ground })
        };
        self.squares.clear();
        // Most of the window is too far for its slope, which a block of 4 x 4 squares shows at once.
        for block in terrain.pages_in(window, Level(SUBTEXTURE_LEVEL.0 + 2)).filter_map(if_near) {
            let low = layout.to_pages(block.corner);
            let [min, max] = [low, low.map(|c| c + block.top.level.span())];
            let part = PageRect {
                min: [0, 1].map(|i| min[i].max(window.min[i])),
                max: [0, 1].map(|i| max[i].min(window.max[i])),
            };
            self.squares.extend(terrain.pages_in(part, SUBTEXTURE_LEVEL).filter_map(if_near));
        }
    }
}

impl Sizer {
    pub(crate) fn forget_ground(&mut self) {
        self.surroundings.iter_mut().for_each(|surroundings| surroundings.listed_for = None);
        self.sized_for.clear();
    }

    /// Whether the sizes will do for now. While one camera moves, all but the closest may lag a few hundredths behind.
    fn will_do(&self, layout: &TerrainLayout, cameras: &[Camera]) -> bool {
        let ([camera], [then]) = (cameras, &self.sized_for[..]) else {
            return self.sized_for == cameras && !cameras.is_empty();
        };
        let is_same = |&(Square { top, corner, ground }, finest): &(Square, Option<Level>)| {
            size(layout, camera, top, camera.distance_to(corner, ground), ground, finest).map(|sized| sized.finest)
                == finest
        };
        let is_similar = (camera.scale / then.scale - 1.0).abs() < 1e-3
            && camera.reach == then.reach
            && camera.distance_from(then) < LAG_METRES;
        camera == then || self.last != cameras && is_similar && self.close.iter().all(is_same)
    }

    pub(crate) fn resize(
        &mut self,
        layout: &TerrainLayout,
        terrain: &Source,
        cameras: &[Camera],
        ground_at: impl Fn([f64; 2], f64) -> Ground,
    ) {
        let will_do = self.will_do(layout, cameras);
        cameras.clone_into(&mut self.last);
        if will_do {
            return;
        }
        cameras.clone_into(&mut self.sized_for);
        self.sized.clear();
        self.surroundings.resize_with(cameras.len(), Surroundings::default);
        for (camera, surroundings) in cameras.iter().zip(&mut self.surroundings) {
            surroundings.update(layout, terrain, camera, &ground_at);
            let sized = surroundings.squares.iter().filter_map(|&Square { top, corner, ground }| {
                size(layout, camera, top, camera.distance_to(corner, ground), ground, self.previous.get(&top).copied())
            });
            self.sized.extend(sized);
        }
        if cameras.len() > 1 {
            self.sized.sort_unstable_by(|a, b| a.top.cmp(&b.top).then(a.remoteness.total_cmp(&b.remoteness)));
            self.sized.dedup_by_key(|sized| sized.top);
        }
        // Not by exact distance, or who gets less in a full texture would change with every step.
        self.sized.sort_unstable_by_key(|sized| (sized.finest, sized.rank, sized.top));
        self.previous.clear();
        self.previous.extend(self.sized.iter().map(|sized| (sized.top, sized.finest)));
        self.close.clear();
        if let ([camera], [surroundings]) = (cameras, &self.surroundings[..]) {
            let is_close = |square: &&Square| camera.distance_to(square.corner, square.ground) < CLOSE_METRES;
            self.close.extend(
                surroundings
                    .squares
                    .iter()
                    .filter(is_close)
                    .map(|&square| (square, self.previous.get(&square.top).copied())),
            );
        }
    }

    /// The SubTextures to bind, nearest first.
    pub(crate) fn claims(&self) -> impl Iterator<Item = Claim> {
        self.sized.iter().map(|sized| Claim { top: sized.top, order: SUBTEXTURE_LEVEL.0 - sized.finest.0 })
    }
}

fn size(
    layout: &TerrainLayout,
    camera: &Camera,
    top: PageId,
    distance: f64,
    ground: Ground,
    previous: Option<Level>,
) -> Option<Sized> {
    let remoteness = distance / (camera.scale * ground.usable_stretch());
    let level_at = |slack: f64| {
        let level = Level(((remoteness / slack) as u32).max(1).ilog2() as u8);
        (level < layout.far_level() && distance <= camera.reach * slack).then_some(level)
    };
    let finest_allowed = level_at(HYSTERESIS)?;
    let finest = previous.map(|previous| previous.max(finest_allowed)).into_iter().chain(level_at(1.0)).min()?;
    let [x, y] = layout.to_pages([camera.eye[0], camera.eye[2]]).map(|c| (c / SUBTEXTURE_LEVEL.span()) as u32);
    let rank = u64::from(top.x.abs_diff(x)).pow(2) + u64::from(top.y.abs_diff(y)).pow(2);
    Some(Sized { top, remoteness, finest, rank })
}

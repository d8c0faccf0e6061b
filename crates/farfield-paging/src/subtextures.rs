use rustc_hash::FxHashMap;

use crate::page::{Level, PageId};
use crate::regions::Claim;
use crate::source::{Source, TerrainLayout};
use crate::{MAX_WINDOW_RADIUS, SUBTEXTURE_LEVEL, SUBTEXTURE_METRES};

/// A SubTexture shrinks only this far past the distance at which it grew, so hovering there causes no work.
const HYSTERESIS: f64 = 1.25;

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

    fn distance_to(&self, corner: [f64; 2], ground: Ground) -> f64 {
        let low = [corner[0], ground.heights[0].into(), corner[1]];
        let high = [corner[0] + SUBTEXTURE_METRES, ground.heights[1].into(), corner[1] + SUBTEXTURE_METRES];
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
        ground_at: impl Fn([f64; 2]) -> Ground,
    ) {
        let still_holds = |then: Camera| {
            let moved = (0..3).map(|axis| (camera.eye[axis] - then.eye[axis]).powi(2)).sum::<f64>().sqrt();
            moved <= Self::SLACK_METRES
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
        let described = terrain.pages_in(window, SUBTEXTURE_LEVEL).map(|top| Square {
            top,
            corner: layout.corner(top),
            ground: ground_at(layout.corner(top)),
        });
        self.squares.clear();
        self.squares.extend(described.filter(|&Square { corner, ground, .. }| {
            camera.distance_to(corner, ground) - Self::SLACK_METRES <= useful * ground.usable_stretch()
        }));
    }
}

impl Sizer {
    pub(crate) fn forget_ground(&mut self) {
        self.surroundings.iter_mut().for_each(|surroundings| surroundings.listed_for = None);
    }

    pub(crate) fn resize(
        &mut self,
        layout: &TerrainLayout,
        terrain: &Source,
        cameras: &[Camera],
        ground_at: impl Fn([f64; 2]) -> Ground,
    ) {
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

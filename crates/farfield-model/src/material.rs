use crate::error::{WorldError, check_range};
use crate::limits;
use crate::maps::Maps;

/// A surface that repeats over the ground, with its top-left corner at the origin.
#[derive(Debug, Clone, PartialEq)]
pub struct Material {
    name: String,
    maps: Maps,
    tile_size: f64,
    detile: bool,
    metalness: f32,
    relief: f32,
    placement: Placement,
}

impl Material {
    /// A non-metal that repeats every 2 m, with its repetition hidden, placed everywhere.
    pub fn new(name: impl Into<String>, maps: Maps) -> Self {
        Self {
            name: name.into(),
            maps,
            tile_size: 2.0,
            detile: true,
            metalness: 0.0,
            relief: 0.0,
            placement: Placement::everywhere(),
        }
    }

    /// Sets the distance at which the maps repeat.
    pub fn with_tile_size(self, metres: f64) -> Self {
        Self { tile_size: metres, ..self }
    }

    /// Whether to hide the repetition and vary the colour over large distances. `false` gives the plain texture.
    pub fn with_detile(self, detile: bool) -> Self {
        Self { detile, ..self }
    }

    /// Sets the metalness, from 0 to 1.
    pub fn with_metalness(self, metalness: f32) -> Self {
        Self { metalness, ..self }
    }

    /// Gives the ground the shape of the height map near the camera: its white stands `metres` above its black, and
    /// its middle grey stays where the ground was. Heights and rays on the CPU do not follow it.
    pub fn with_relief(self, metres: f32) -> Self {
        Self { relief: metres, ..self }
    }

    /// Sets where the material lies when no splat map says.
    pub fn with_placement(self, placement: Placement) -> Self {
        Self { placement, ..self }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its pictures.
    pub fn maps(&self) -> &Maps {
        &self.maps
    }

    /// The distance at which the maps repeat.
    pub fn tile_size(&self) -> f64 {
        self.tile_size
    }

    /// Whether the repetition is hidden.
    pub fn detile(&self) -> bool {
        self.detile
    }

    /// Its metalness.
    pub fn metalness(&self) -> f32 {
        self.metalness
    }

    /// The metres between the black and the white of its height map.
    pub fn relief(&self) -> f32 {
        self.relief
    }

    /// Where it lies when no splat map says.
    pub fn placement(&self) -> Placement {
        self.placement
    }

    #[doc(hidden)]
    pub fn check(&self) -> Result<(), WorldError> {
        check_range("a material's tile_size", self.tile_size, 0.01, limits::WORLD_SIZE)?;
        check_range("a material's metalness", self.metalness, 0.0, 1.0)?;
        check_range("a material's relief", self.relief, 0.0, limits::RELIEF.into())?;
        self.placement.check()
    }
}

/// For each of the `old` materials, the index in `new` of the one that takes over its weights.
pub(crate) fn successors(old: &[Material], new: &[Material]) -> Vec<Option<usize>> {
    let is_unique = |all: &[Material], name: &str| all.iter().filter(|other| other.name == name).count() == 1;
    let rules: [&dyn Fn(usize, usize) -> bool; 4] = [
        &|from, to| from == to && old[from] == new[to],
        &|from, to| old[from] == new[to],
        &|from, to| old[from].name == new[to].name && is_unique(old, &new[to].name) && is_unique(new, &new[to].name),
        &|from, to| from == to,
    ];
    let mut successors = vec![None; old.len()];
    for rule in rules {
        for from in 0..old.len() {
            let is_free = |to: usize| !successors.contains(&Some(to));
            successors[from] = successors[from].or_else(|| (0..new.len()).find(|&to| is_free(to) && rule(from, to)));
        }
    }
    successors
}

/// The heights and slopes at which a material lies.
///
/// The first material of a world covers everything. Each later one lies on top of those before it, where its rule
/// holds. The rule's edges wander with noise, so that they do not follow contour lines.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Placement {
    heights: [f32; 2],
    height_fade: f32,
    slopes: [f32; 2],
    slope_fade: f32,
    coverage: f32,
}

impl Placement {
    /// At every height and slope.
    pub fn everywhere() -> Self {
        let heights = [f32::NEG_INFINITY, f32::INFINITY];
        Self { heights, height_fade: 20.0, slopes: [0.0, 90.0], slope_fade: 6.0, coverage: 1.0 }
    }

    /// Only where a splat map or a brush puts it.
    pub fn nowhere() -> Self {
        Self::everywhere().with_coverage(0.0)
    }

    /// Keeps to heights from `low` to `high`, either of which may be infinite, fading over `fade` metres at each end.
    pub fn with_heights(self, low: f32, high: f32, fade: f32) -> Self {
        Self { heights: [low, high], height_fade: fade, ..self }
    }

    /// Keeps to slopes from `low` to `high` degrees, fading over `fade` degrees at each end other than 0 and 90.
    pub fn with_slopes(self, low: f32, high: f32, fade: f32) -> Self {
        Self { slopes: [low, high], slope_fade: fade, ..self }
    }

    /// Covers about this share of the ground that suits it, in patches.
    pub fn with_coverage(self, share: f32) -> Self {
        Self { coverage: share, ..self }
    }

    /// The lowest height, the highest, and the fade.
    pub fn heights(&self) -> [f32; 3] {
        [self.heights[0], self.heights[1], self.height_fade]
    }

    /// The gentlest slope, the steepest, and the fade, in degrees.
    pub fn slopes(&self) -> [f32; 3] {
        [self.slopes[0], self.slopes[1], self.slope_fade]
    }

    /// The share of suitable ground that it covers.
    pub fn coverage(&self) -> f32 {
        self.coverage
    }

    fn check(&self) -> Result<(), WorldError> {
        check_range("a material's lowest height", self.heights[0], f64::NEG_INFINITY, f64::INFINITY)?;
        check_range("a material's greatest height", self.heights[1], self.heights[0].into(), f64::INFINITY)?;
        check_range("a material's height fade", self.height_fade, 0.0, limits::HEIGHT.into())?;
        check_range("a material's least slope", self.slopes[0], 0.0, 90.0)?;
        check_range("a material's greatest slope", self.slopes[1], self.slopes[0].into(), 90.0)?;
        check_range("a material's slope fade", self.slope_fade, 0.0, 90.0)?;
        check_range("a material's coverage", self.coverage, 0.0, 1.0)
    }
}

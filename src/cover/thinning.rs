//! How cover thins out with distance.

use farfield_world::{Cover, CoverKind};

const MOST_REACH: f64 = 120.0;

/// How one cover thins out for one camera.
#[derive(Debug, Clone, Copy)]
pub(super) struct Thinning {
    /// The share of its plants that stand within `full_distance`. Beyond that it falls with the square.
    pub(super) kept: f64,
    pub(super) full_distance: f64,
    pub(super) reach: f64,
    /// No plant is thinned as if it were nearer than this.
    pub(super) least_distance: f64,
}

impl Thinning {
    /// `amount` is the setting of that name.
    pub(super) fn of(cover: &Cover, amount: f64, focal: f64) -> Self {
        /// The distances below suit 1080 lines at 60 degrees. A far smaller or larger picture counts as these.
        const USUAL_FOCAL: f64 = 935.0;
        const ZOOM: [f64; 2] = [0.66, 1.4];
        /// All round a camera, one cover has at most so many places for plants, and so many triangles.
        const MOST: [f64; 2] = [8e6, 1e8];
        let height = f64::from(cover.height());
        let (usual, triangles) = match cover.kind() {
            CoverKind::Grass => (10.0 * height.sqrt(), 1.0),
            CoverKind::Flowers => (18.0 * height.sqrt(), 20.0),
            CoverKind::Mesh(mesh) => (40.0 * height.sqrt(), mesh.triangles().len() as f64),
            _ => (30.0 * height.sqrt(), 80.0),
        };
        // Less cover is half a matter of fewer plants, and half of a shorter reach.
        let kept = amount.sqrt().min(1.0);
        let wanted = usual * (focal / USUAL_FOCAL).clamp(ZOOM[0], ZOOM[1]) * (amount / kept).sqrt();
        // Out to ten times the full distance there are about 24 times as many as on its square.
        let affordable = (MOST[0].min(MOST[1] / triangles) / (24.0 * kept * f64::from(cover.density()))).sqrt();
        let full_distance = wanted.min(affordable);
        Self { kept, full_distance, reach: (10.0 * full_distance).min(MOST_REACH), least_distance: 0.0 }
    }

    /// For a shadow map with texels of so many metres. What is lower than two is left out. Stems are far thinner than one, so
    /// they are as few and as wide as the camera has them where a pixel is two texels. All else keeps its own shadow.
    pub(super) fn in_texels(self, cover: &Cover, texel: f64, focal: f64) -> Self {
        let least_distance =
            if matches!(cover.kind(), CoverKind::Grass | CoverKind::Flowers) { 2.0 * texel * focal } else { 0.0 };
        let shows = least_distance < self.reach && f64::from(cover.height()) > 2.0 * texel;
        Self { least_distance, reach: if shows { self.reach } else { 0.0 }, ..self }
    }
}

//! Ground cover: what stands on a material as geometry of its own.

use std::sync::Arc;

use crate::error::{WorldError, check_length, check_range};
use crate::limits;
use crate::material::Material;

/// What a [`Cover`] is made of.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum CoverKind {
    /// Blades in the colour of the ground.
    Grass,
    /// Stems with white, yellow and violet heads, in drifts.
    Flowers,
    /// Loose stones in the colour of the ground.
    Stones,
    /// Copies of a mesh.
    Mesh(CoverMesh),
}

/// Plants or stones that stand wherever a material shows, and not on water or under a decal or road.
///
/// Their places follow from the world's coordinates, the kind and the material's name, so they are always the same.
#[derive(Debug, Clone, PartialEq)]
pub struct Cover {
    kind: CoverKind,
    material: String,
    height: f32,
    density: f32,
    sway: f32,
}

impl Cover {
    /// Cover on the material of this name, with a height, density and sway that suit its kind.
    pub fn new(kind: CoverKind, material: impl Into<String>) -> Self {
        let (height, density, sway) = match kind {
            CoverKind::Grass => (0.45, 700.0, 1.0),
            CoverKind::Flowers => (0.45, 12.0, 0.6),
            CoverKind::Stones => (0.08, 3.0, 0.0),
            CoverKind::Mesh(_) => (1.0, 0.5, 0.0),
        };
        Self { kind, material: material.into(), height, density, sway }
    }

    /// Sets the height of the tallest, from 0.004 to 20 m. A mesh is scaled by this many times.
    pub fn with_height(self, metres: f32) -> Self {
        Self { height: metres, ..self }
    }

    /// Sets how many stand on a square metre near the camera, from 0 to 10,000.
    pub fn with_density(self, density: f32) -> Self {
        Self { density, ..self }
    }

    /// Sets how far the wind bends them, from 0 to 4. Grass has 1.
    pub fn with_sway(self, sway: f32) -> Self {
        Self { sway, ..self }
    }

    /// What it is made of.
    pub fn kind(&self) -> &CoverKind {
        &self.kind
    }

    /// The name of the material that it stands on.
    pub fn material(&self) -> &str {
        &self.material
    }

    /// The height of the tallest.
    pub fn height(&self) -> f32 {
        self.height
    }

    /// How many stand on a square metre near the camera.
    pub fn density(&self) -> f32 {
        self.density
    }

    /// How far the wind bends them.
    pub fn sway(&self) -> f32 {
        self.sway
    }

    #[doc(hidden)]
    pub fn check(&self, materials: &[Material]) -> Result<(), WorldError> {
        check_range("a cover's height", self.height, 0.004, 20.0)?;
        check_range("a cover's density", self.density, 0.0, 10_000.0)?;
        check_range("a cover's sway", self.sway, 0.0, 4.0)?;
        if materials.iter().any(|material| material.name() == self.material) {
            return Ok(());
        }
        let names: Vec<String> = materials.iter().map(|material| format!("{:?}", material.name())).collect();
        let (found, expected) = (format!("{:?}", self.material), format!("one of {}", names.join(", ")));
        Err(WorldError::invalid("a cover's material", found, expected))
    }
}

/// A host's own plant or stone. Clones share its data.
///
/// It stands on the origin with Y up, and is best about 1 high. Both sides of its triangles are drawn.
#[derive(Debug, Clone, PartialEq)]
pub struct CoverMesh {
    positions: Arc<[[f32; 3]]>,
    triangles: Arc<[[u32; 3]]>,
    colors: Option<Arc<[[u8; 3]]>>,
}

impl CoverMesh {
    /// A mesh in the colour of the ground. It is shaded smoothly across the vertices that triangles share.
    pub fn new(positions: Vec<[f32; 3]>, triangles: Vec<[u32; 3]>) -> Result<Self, WorldError> {
        let (vertices, most) = (positions.len() as f64, limits::COVER_TRIANGLES as f64);
        check_range("the number of vertices in a cover's mesh", vertices, 3.0, limits::COVER_VERTICES as f64)?;
        check_range("the number of triangles in a cover's mesh", triangles.len() as f64, 1.0, most)?;
        for &coordinate in positions.as_flattened() {
            check_range("a coordinate of a cover's mesh", coordinate, -16.0, 16.0)?;
        }
        for &index in triangles.as_flattened() {
            check_range("a vertex's index in a cover's mesh", index, 0.0, vertices - 1.0)?;
        }
        Ok(Self { positions: positions.into(), triangles: triangles.into(), colors: None })
    }

    /// Gives each vertex an sRGB colour, in place of the ground's.
    pub fn with_colors(self, colors: Vec<[u8; 3]>) -> Result<Self, WorldError> {
        check_length("the number of colours in a cover's mesh", colors.len(), self.positions.len())?;
        Ok(Self { colors: Some(colors.into()), ..self })
    }

    /// Its vertices.
    pub fn positions(&self) -> &[[f32; 3]] {
        &self.positions
    }

    /// The indices of each triangle's vertices.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.triangles
    }

    /// The colours of its vertices, if it has its own.
    pub fn colors(&self) -> Option<&[[u8; 3]]> {
        self.colors.as_deref()
    }
}

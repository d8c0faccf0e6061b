use super::frame::*;
use crate::gpu::{Constants, DeviceSupport};
use crate::settings::{DebugView, Filter, Shading};

/// The specialisation constants of shader_interface/bindings.glsl, which a program resets to `PLAIN` where it does not read
/// them, so that changing them makes no new pipeline.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Variant {
    pub(crate) filter: Filter,
    pub(crate) shading: Shading,
    pub(crate) debug_view: DebugView,
    /// Of four materials each.
    pub(crate) material_groups: i32,
    pub(crate) features: i32,
}

impl Variant {
    pub(crate) const PLAIN: Self = Self {
        filter: Filter::Trilinear,
        shading: Shading::Virtual,
        debug_view: DebugView::Lit,
        material_groups: 1,
        features: 0,
    };

    /// For shaders that never call the surface function.
    pub(crate) fn without_surface(self) -> Self {
        let surface =
            FEATURE_SPLAT | FEATURE_RULES | FEATURE_DETILE | FEATURE_PLAIN | FEATURE_STAMPS | FEATURE_MANY_MATERIALS;
        Self { material_groups: 1, ..self.without(surface | FEATURE_COMPRESSED_MAPS) }
    }

    pub(crate) fn with(self, features: i32) -> Self {
        Self { features: self.features | features, ..self }
    }

    pub(crate) fn without(self, features: i32) -> Self {
        Self { features: self.features & !features, ..self }
    }

    /// Whether it has any of these.
    pub(crate) fn has(self, features: i32) -> bool {
        self.features & features != 0
    }

    /// By their ids.
    pub(crate) fn constants(self, support: &DeviceSupport, encoding: i32) -> Constants {
        let Self { filter, shading, debug_view, material_groups, features } = self;
        let on_lavapipe = support.is_lavapipe.into();
        [filter as i32, shading as i32, debug_view as i32, encoding, material_groups, features, on_lavapipe]
    }
}

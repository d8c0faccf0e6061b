use super::interface::{Draw, Layer, Purpose};
use crate::gpu::{Commands, DepthUse, PipelineLayout};
use crate::layout::{FEATURE_SUBMERGED, FEATURE_TERRAIN};
use crate::pipelines::{Program, Variant};
use crate::shaders::shader;

/// Sun, clouds and the colour of the air, wherever depth is still at the far plane.
pub(super) struct Sky;

impl Layer for Sky {
    fn program(&self, draw: Draw, variant: Variant) -> Option<Program> {
        let (features, debug_view) = (variant.features & (FEATURE_TERRAIN | FEATURE_SUBMERGED), variant.debug_view);
        let (fragment, variant) = match draw.purpose {
            Purpose::Lit { sky: true } => {
                (shader!("light" / "sky.frag"), Variant { debug_view, features, ..Variant::PLAIN })
            }
            Purpose::Motion { sky: true } => (shader!("light" / "sky_motion.frag"), Variant::PLAIN),
            _ => return None,
        };
        Some(Program {
            vertex: shader!("common" / "screen.vert"),
            fragment: Some(fragment),
            depth: DepthUse::Test,
            variant,
        })
    }

    fn draw(&self, commands: Commands<'_>, _: &PipelineLayout, _: Draw) {
        commands.draw_triangle();
    }
}

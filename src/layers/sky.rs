use super::interface::{Draw, Layer, Purpose};
use crate::gpu::{Commands, DepthUse, PipelineLayout};
use crate::layout::{FEATURE_SUBMERGED, FEATURE_TERRAIN};
use crate::pipelines::{Program, Variant};
use crate::shaders::shader;

/// Sun, clouds and the colour of the air, wherever depth is still at the far plane.
pub(super) struct Sky;

impl Layer for Sky {
    fn program(&self, draw: Draw, variant: Variant) -> Option<Program> {
        (draw.purpose == Purpose::Lit { sky: true }).then(|| Program {
            vertex: shader!("common" / "screen.vert"),
            fragment: Some(shader!("light" / "sky.frag")),
            depth: DepthUse::Test,
            variant: Variant {
                debug_view: variant.debug_view,
                features: variant.features & (FEATURE_TERRAIN | FEATURE_SUBMERGED),
                ..Variant::PLAIN
            },
        })
    }

    fn draw(&self, commands: Commands<'_>, _: &PipelineLayout, _: Draw) {
        commands.draw_triangle();
    }
}

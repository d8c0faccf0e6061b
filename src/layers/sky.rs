use super::interface::{Layer, Purpose};
use crate::gpu::{Commands, DepthUse, PipelineLayout};
use crate::pipelines::{Program, Variant};
use crate::shaders::shader;

/// Sun, clouds and the colour of the air, wherever depth is still at the far plane.
pub(super) struct Sky;

impl Layer for Sky {
    fn program(&self, purpose: Purpose, variant: Variant) -> Option<Program> {
        (purpose == Purpose::Lit { sky: true }).then(|| Program {
            vertex: shader!("common" / "screen.vert"),
            fragment: Some(shader!("light" / "sky.frag")),
            depth: DepthUse::Test,
            variant: Variant { debug_view: variant.debug_view, features: variant.features, ..Variant::PLAIN }
                .without_surface(),
        })
    }

    fn draw(&self, commands: Commands<'_>, _: &PipelineLayout, _: usize, _: Purpose) {
        commands.draw_triangle();
    }
}

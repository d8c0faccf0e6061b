use crate::gpu::{Commands, DepthUse, PipelineLayout, Set, shader};
use crate::shader_interface::{CameraSet, FEATURE_SUBMERGED, FEATURE_TERRAIN, SamplingSet, Variant, WorldSet};
use crate::terrain::{Batch, Draw, Drawable, Phase};
use crate::view::{Pass, Program};

/// Sun, clouds and the colour of the air, wherever depth is still at the far plane.
pub(crate) struct SkyDome;

impl Drawable for SkyDome {
    fn batches(&self, pass: Pass, variant: Variant) -> Vec<Batch> {
        let (features, debug_view) = (variant.features & (FEATURE_TERRAIN | FEATURE_SUBMERGED), variant.debug_view);
        let (fragment, variant) = match pass {
            Pass::Lit { sky: true } => {
                (shader!("lighting" / "sky.frag"), Variant { debug_view, features, ..Variant::PLAIN })
            }
            Pass::Motion { sky: true } => (shader!("lighting" / "sky_motion.frag"), Variant::PLAIN),
            _ => return Vec::new(),
        };
        let (vertex, sets) = (shader!("view" / "screen.vert"), &[SamplingSet::DESC, WorldSet::DESC, CameraSet::DESC]);
        let program = Program { label: c"sky", vertex, fragment: Some(fragment), sets, depth: DepthUse::Test, variant };
        vec![Batch { name: "", index: 0, phase: Phase::Background, program, is_two_sided: true }]
    }

    fn draw(&self, commands: Commands<'_>, _: PipelineLayout, _: Draw<'_>) {
        commands.draw_triangle();
    }
}

//! Globes and panels, and the air round globes.

mod interface;
mod prop;

use ash::vk;
use glam::DVec3;

use self::interface::*;
use self::prop::Form;
pub use self::prop::Prop;
use crate::error::Result;
use crate::gpu::{Commands, DepthUse, GridMesh, PipelineLayout, Recording, shader};
use crate::settings::{DebugView, Shading};
use crate::shader_interface::Variant;
use crate::terrain::{Batch, Draw, Drawable, Frame, OWN_SET, Phase, draw_sets};
use crate::view::{Pass, Program, View};

/// A globe's cap gets twice the vertices along each side when its radius passes each of these many pixels.
const CAP_DETAIL_PIXELS: [f64; 2] = [40.0, 160.0];
const PANEL_GRID: usize = CAP_DETAIL_PIXELS.len() + 1;
/// Where an atmosphere ends, in radii from its globe's centre.
const AIR_TOP: f32 = 1.045;
/// The batches: surfaces with the air in front of them, and the air beside globes.
const SURFACES: usize = 0;
const AIR: usize = 1;

/// A prop as one view sees it.
struct Seen {
    distance: f64,
    data: PropData,
    grid: usize,
}

#[derive(Default)]
struct InView {
    /// Front to back.
    props: Vec<Seen>,
    has_air: bool,
    set: vk::DescriptorSet,
}

pub(crate) struct Globes {
    pub(crate) props: Vec<Prop>,
    /// Caps from coarse to fine, and a panel.
    grids: [GridMesh; 4],
    views: Vec<InView>,
}

impl Globes {
    pub(crate) fn new() -> Self {
        let cap = |step: i32| GridMesh::new([CAP_COLUMNS, CAP_RINGS], step);
        let grids = [cap(4), cap(2), cap(1), GridMesh::new([PANEL_VERTICES; 2], 1)];
        Self { props: Vec::new(), grids, views: Vec::new() }
    }
}

impl Drawable for Globes {
    fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        self.views.resize_with(frame.views.len(), InView::default);
        for (InView { props, has_air, set }, state) in self.views.iter_mut().zip(frame.views) {
            if state.is_changed {
                let seen = |prop: &Prop| see(prop, &state.view, frame.megatextures.size(prop.megatexture()).ok()?);
                *props = self.props.iter().filter_map(seen).collect();
                props.sort_by(|a, b| a.distance.total_cmp(&b.distance));
                *has_air = state.view.is_perspective() && props.iter().any(|seen| seen.data.air_top > 0.0);
            }
            if !props.is_empty() {
                self.grids.iter_mut().try_for_each(|grid| grid.upload_once(recording))?;
                let props = recording.binding(&props.iter().map(|seen| seen.data).collect::<Vec<_>>())?;
                *set = recording.set(&PropSet { props })?;
            }
        }
        Ok(())
    }

    fn batches(&self, pass: Pass, variant: Variant) -> Vec<Batch> {
        let fragment = match pass {
            Pass::Prepass { .. } => Some(shader!("globes" / "prepass.frag")),
            Pass::Depth => None,
            Pass::Motion { .. } => Some(shader!("globes" / "motion.frag")),
            Pass::GBuffer => Some(shader!("globes" / "gbuffer.frag")),
            Pass::Lit { .. } => Some(shader!("globes" / "lit.frag")),
        };
        let (vertex, sets) = (shader!("globes" / "prop.vert"), draw_sets::<PropSet>());
        let variant = Variant { shading: Shading::Virtual, material_groups: 1, features: 0, ..variant };
        let program = Program { label: c"globes and panels", vertex, fragment, sets, depth: DepthUse::Write, variant };
        let mut batches =
            vec![Batch { name: "", index: SURFACES, phase: Phase::Standing, program, is_two_sided: true }];
        if matches!(pass, Pass::Lit { .. }) && variant.debug_view == DebugView::Lit {
            let (vertex, fragment) = (shader!("globes" / "air.vert"), Some(shader!("globes" / "air.frag")));
            let (depth, variant) = (DepthUse::Translucent, Variant::PLAIN);
            let program = Program { label: c"atmospheres", vertex, fragment, sets, depth, variant };
            batches.push(Batch { name: "", index: AIR, phase: Phase::Translucent, program, is_two_sided: true });
        }
        batches
    }

    fn is_seen(&self, Draw { view, batch, .. }: Draw<'_>) -> bool {
        if batch == AIR { self.views[view].has_air } else { !self.views[view].props.is_empty() }
    }

    fn draw(&self, commands: Commands<'_>, layout: PipelineLayout, Draw { view, batch, .. }: Draw<'_>) {
        commands.bind_sets(layout, OWN_SET, &[self.views[view].set]);
        let props = self.views[view].props.iter().enumerate();
        let draw = |(index, seen): (usize, &Seen)| self.grids[seen.grid].draw(commands, index..index + 1);
        match batch {
            AIR => props.rev().filter(|(_, seen)| seen.data.air_top > 0.0).for_each(draw),
            _ => props.for_each(draw),
        }
    }
}

/// `None` if it is out of sight.
fn see(prop: &Prop, view: &View, texels: [u32; 2]) -> Option<Seen> {
    let (offset, wide) = (prop.centre - view.eye, |v: DVec3, w: f64| v.extend(w).as_vec4().to_array());
    let data = PropData { source: prop.megatexture().shader_index(), ..PropData::default() };
    let (reach, data, grid) = match prop.form {
        Form::Panel { width } => {
            let half = DVec3::new(width, -width * f64::from(texels[1]) / f64::from(texels[0]), 0.0) / 2.0;
            let [right, down] = [half * DVec3::X, half * DVec3::Y].map(|side| wide(2.0 * side, 0.0));
            let origin = wide(offset - half, f64::from(texels[0]) / width);
            (half.length(), PropData { origin, right, down, form: PROP_PANEL, ..data }, PANEL_GRID)
        }
        Form::Globe { radius } => {
            // An orthographic view looks along one direction, as if from very far away.
            let (axis, distance) = match view.is_perspective() {
                true => (offset.try_normalize()?, offset.length()),
                false => (view.depth_axis(), f64::INFINITY),
            };
            // The tangent of half the angle from the nearest point to the horizon.
            let horizon =
                (distance > radius).then(|| ((1.0 - radius / distance) / (1.0 + radius / distance)).sqrt())?;
            let right = axis.any_orthonormal_vector();
            let data = PropData {
                origin: wide(offset - axis * radius, radius),
                axis: wide(axis, horizon),
                right: wide(right, 0.0),
                down: wide(axis.cross(right), 0.0),
                form: PROP_GLOBE,
                air_top: if prop.has_atmosphere() { AIR_TOP } else { 0.0 },
                ..data
            };
            let pixels = view.viewpoint().focal * radius / prop.centre.distance(view.viewpoint().eye);
            let reach = if prop.has_atmosphere() { radius * f64::from(AIR_TOP) } else { radius };
            (reach, data, CAP_DETAIL_PIXELS.partition_point(|&least| pixels > least))
        }
    };
    let is_inside =
        view.side_planes().iter().all(|plane| plane.dot(offset.extend(1.0)) >= -reach * plane.truncate().length());
    is_inside.then(|| Seen { distance: offset.length() - reach, data, grid })
}

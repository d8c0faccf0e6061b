//! Globes and panels, and the air round globes.

use std::sync::Arc;

use ash::vk;
use glam::DVec3;

use super::interface::{Draw, Frame, Layer, OWN_SET, Purpose};
use crate::error::Result;
use crate::gpu::{Commands, DepthUse, Gpu, Grid, PipelineLayout, SetLayout};
use crate::layout::{CAP_COLUMNS, CAP_RINGS, PATCH_VERTICES, PROP_GLOBE, PROP_PANEL, PropData, PropSet};
use crate::pipelines::{Program, Recording, Variant};
use crate::prop::{Form, Prop};
use crate::settings::{DebugView, Shading};
use crate::shaders::shader;
use crate::view::View;

/// A globe's cap gets twice the vertices along each side when its radius passes each of these many pixels.
const CAP_DETAIL_PIXELS: [f64; 2] = [40.0, 160.0];
const PANEL_GRID: usize = CAP_DETAIL_PIXELS.len() + 1;
/// Where an atmosphere ends, in radii from its globe's centre.
const AIR_TOP: f32 = 1.045;

/// What of the props a layer draws.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// With the air in front of them.
    Surfaces,
    /// The air beside globes. It is translucent, and so comes after all that is not.
    Air,
}

/// A prop as one view sees it.
struct Seen {
    distance: f64,
    data: PropData,
    grid: usize,
}

#[derive(Default)]
struct InView {
    /// Surfaces front to back, and air back to front.
    props: Vec<Seen>,
    set: vk::DescriptorSet,
}

pub(super) struct Props {
    part: Part,
    /// Caps from coarse to fine, and a panel.
    grids: [Grid; 4],
    set_layout: SetLayout<PropSet>,
    views: Vec<InView>,
}

impl Props {
    pub(super) fn new(gpu: &Arc<Gpu>, part: Part) -> Result<Self> {
        let cap = |step: i32| Grid::new([CAP_COLUMNS, CAP_RINGS], step);
        let grids = [cap(4), cap(2), cap(1), Grid::new([PATCH_VERTICES; 2], 1)];
        Ok(Self { part, grids, set_layout: SetLayout::new(gpu)?, views: Vec::new() })
    }
}

impl Layer for Props {
    fn set_layout(&self) -> Option<vk::DescriptorSetLayout> {
        Some(self.set_layout.raw())
    }

    fn prepare(&mut self, recording: &mut Recording<'_>, frame: &Frame<'_>) -> Result<()> {
        if self.part == Part::Surfaces || frame.scene.props.iter().any(Prop::has_atmosphere) {
            self.grids.iter_mut().try_for_each(|grid| grid.upload_once(recording))?;
        }
        self.views.resize_with(frame.views.len(), InView::default);
        for (InView { props, set }, state) in self.views.iter_mut().zip(frame.views) {
            if state.is_changed {
                let seen =
                    |prop: &Prop| see(prop, &state.view, frame.scene.megatextures.size(prop.megatexture()).ok()?);
                let has_air = |prop: &Prop| prop.has_atmosphere() && state.view.is_perspective();
                let drawn = frame.scene.props.iter().filter(|prop| self.part == Part::Surfaces || has_air(prop));
                *props = drawn.filter_map(seen).collect();
                props.sort_by(|a, b| a.distance.total_cmp(&b.distance));
                if self.part == Part::Air {
                    props.reverse();
                }
            }
            if props.is_empty() {
                continue;
            }
            let props = recording.binding(&props.iter().map(|seen| seen.data).collect::<Vec<_>>())?;
            *set = recording.set(&self.set_layout, &PropSet { props })?;
        }
        Ok(())
    }

    fn is_seen(&self, draw: Draw) -> bool {
        !self.views[draw.view].props.is_empty()
    }

    fn program(&self, Draw { purpose, .. }: Draw, variant: Variant) -> Option<Program> {
        if self.part == Part::Air {
            let is_lit = matches!(purpose, Purpose::Lit { .. }) && variant.debug_view == DebugView::Lit;
            let (vertex, fragment) = (shader!("props" / "air.vert"), Some(shader!("props" / "air.frag")));
            return is_lit.then_some(Program {
                vertex,
                fragment,
                depth: DepthUse::Translucent,
                variant: Variant::PLAIN,
            });
        }
        let fragment = match purpose {
            Purpose::Prepass { .. } => Some(shader!("props" / "prepass.frag")),
            Purpose::Depth => None,
            Purpose::Motion { .. } => Some(shader!("props" / "motion.frag")),
            Purpose::GBuffer => Some(shader!("props" / "gbuffer.frag")),
            Purpose::Lit { .. } => Some(shader!("props" / "lit.frag")),
        };
        let variant = Variant { shading: Shading::Virtual, material_groups: 1, features: 0, ..variant };
        Some(Program { vertex: shader!("props" / "prop.vert"), fragment, depth: DepthUse::Write, variant })
    }

    fn draw(&self, commands: Commands<'_>, layout: &PipelineLayout, Draw { view, .. }: Draw) {
        commands.bind_sets(layout, OWN_SET, &[self.views[view].set]);
        for (index, seen) in self.views[view].props.iter().enumerate() {
            self.grids[seen.grid].draw(commands, index..index + 1);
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

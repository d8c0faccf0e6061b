//! The one list of the things that are drawn. The prepass and shading both draw them all.

use std::any::Any;

use ash::vk;

use super::Renderer;
use crate::error::Result;
use crate::gpu::{DepthUse, Recording};
use crate::shader_interface::{DrawConstants, FEATURE_SUBMERGED, Variant};
use crate::terrain::{Batch, Draw, Drawable, DryGround, Edits, Frame, Terrain};
use crate::view::{DrawJob, Pass, ViewState};
use crate::{cover, globes, lighting, water};

pub(super) struct Drawables(Vec<Box<dyn Drawable>>);

impl Drawables {
    /// Within a `Phase`, they are drawn in this order.
    pub(super) fn new() -> Self {
        Self(vec![
            Box::new(globes::Globes::new()),
            Box::new(cover::GroundCover::default()),
            Box::new(DryGround),
            Box::new(water::Water),
            Box::new(lighting::SkyDome),
        ])
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &dyn Drawable> {
        self.0.iter().map(Box::as_ref)
    }

    pub(super) fn get_mut<T: Drawable>(&mut self) -> &mut T {
        let found = self.0.iter_mut().find_map(|drawable| (drawable.as_mut() as &mut dyn Any).downcast_mut());
        found.expect("every drawable is in the list")
    }

    /// In drawing order.
    pub(super) fn batches(&self, pass: Pass, variant: Variant) -> Vec<(&dyn Drawable, Batch)> {
        let mut all = Vec::new();
        for drawable in self.iter() {
            all.extend(drawable.batches(pass, variant).into_iter().map(|batch| (drawable, batch)));
        }
        all.sort_by_key(|(_, batch)| batch.phase);
        all
    }

    pub(super) fn draw(
        &self,
        recording: &mut Recording<'_>,
        terrain: &Terrain,
        state: &ViewState,
        &DrawJob { view, pass, target, raster }: &DrawJob<'_>,
        variant: Variant,
    ) -> Result<()> {
        let (far_depth, pixel_scale) = (state.view.far_depth(), pass.pixel_scale());
        for (drawable, batch) in
            self.batches(pass, variant.with(if state.is_submerged { FEATURE_SUBMERGED } else { 0 }))
        {
            let (draw, mut raster) = (Draw { terrain, view, pass, batch: batch.index }, raster);
            if !drawable.is_seen(draw) {
                continue;
            }
            if batch.is_two_sided {
                raster.cull = vk::CullModeFlags::NONE;
            }
            if batch.program.depth == DepthUse::Write {
                (raster.depth_bias, raster.stencil_mark) = (target.depth_bias(), target.stencil_mark);
            }
            recording.group(batch.program.label, |recording| {
                let layout = batch.program.bind(recording, target, &raster)?;
                recording.commands.bind_sets(layout, 0, &state.sets);
                let subject = batch.index as i32;
                recording.commands.push(layout, &DrawConstants { far_depth, pixel_scale, subject, tiles_written: 0 });
                drawable.draw(recording.commands, layout, draw);
                Ok(())
            })?;
        }
        Ok(())
    }
}

impl Renderer {
    /// Chooses and uploads what each view draws.
    pub(super) fn prepare_drawables(&mut self, recording: &mut Recording<'_>, edits: &Edits) -> Result<()> {
        self.terrain.select_patches(recording, &self.views, edits)?;
        let Self { terrain, texture, views, settings, .. } = self;
        let frame =
            Frame { terrain, megatextures: &texture.megatextures, edits, views, variant: self.variant, settings };
        self.drawables.0.iter_mut().try_for_each(|drawable| drawable.prepare(recording, &frame))
    }
}

//! What a draw is for, and the shaders that make it.

use std::ffi::CStr;

use super::target::{Output, Target};
use crate::error::Result;
use crate::gpu::{
    DepthUse, DeviceSupport, GraphicsState, PipelineDesc, PipelineLayout, Raster, Recording, SetDesc, Shader,
};
use crate::shader_interface::{ENCODING_DISPLAY, ENCODING_DISPLAY_UNORM, ENCODING_LINEAR, Variant};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Pass {
    /// Page requests, at this many pixels of the prepass to one of the view.
    Prepass {
        scale: f32,
    },
    Depth,
    GBuffer,
    Motion {
        sky: bool,
    },
    Lit {
        sky: bool,
    },
}

impl Pass {
    pub(crate) fn pixel_scale(self) -> f32 {
        if let Self::Prepass { scale } = self { scale } else { 1.0 }
    }
}

/// One pass over all that a view sees.
pub(crate) struct DrawJob<'a> {
    pub(crate) view: usize,
    pub(crate) pass: Pass,
    pub(crate) target: &'a Target,
    pub(crate) raster: Raster,
}

/// A graphics pipeline, but for its target.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Program {
    /// In a capture.
    pub(crate) label: &'static CStr,
    pub(crate) vertex: Shader,
    pub(crate) fragment: Option<Shader>,
    pub(crate) sets: &'static [SetDesc],
    pub(crate) depth: DepthUse,
    pub(crate) variant: Variant,
}

/// A compute pipeline that has the sets and the constants of a draw.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ComputeProgram {
    pub(crate) shader: Shader,
    pub(crate) sets: &'static [SetDesc],
    pub(crate) variant: Variant,
}

impl ComputeProgram {
    pub(crate) fn pipeline(self, support: &DeviceSupport) -> PipelineDesc {
        let Self { shader, sets, variant } = self;
        PipelineDesc { shader, sets, constants: variant.constants(support, ENCODING_LINEAR), graphics: None }
    }
}

impl Program {
    pub(crate) fn pipeline(&self, support: &DeviceSupport, target: &Target) -> PipelineDesc {
        let encoding = match target.output {
            Output::Display if target.encodes_srgb() => ENCODING_DISPLAY,
            Output::Display => ENCODING_DISPLAY_UNORM,
            Output::Linear | Output::GBuffer | Output::Depth | Output::Motion => ENCODING_LINEAR,
        };
        let (Self { vertex, fragment, sets, depth, .. }, Target { attachments, render_pass_class, .. }) =
            (*self, *target);
        let graphics = Some(GraphicsState { fragment, depth, attachments, render_pass_class });
        PipelineDesc { shader: vertex, sets, constants: self.variant.constants(support, encoding), graphics }
    }

    pub(crate) fn name(&self, target: &Target) -> String {
        let (label, Variant { shading, filter, .. }) = (self.label.to_string_lossy(), self.variant);
        format!("{label} {shading:?} {filter:?} {:?}", target.output).to_lowercase()
    }

    pub(crate) fn bind(&self, recording: &Recording<'_>, target: &Target, raster: &Raster) -> Result<PipelineLayout> {
        let desc = self.pipeline(&recording.gpu().support, target);
        let (pipeline, layout) = recording.pipelines.get(recording.shaders, &desc, || self.name(target))?;
        recording.commands.bind_graphics(pipeline, raster);
        Ok(layout)
    }
}

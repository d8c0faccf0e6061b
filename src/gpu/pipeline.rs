use std::borrow::Cow;
use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk::{self, ShaderStageFlags as Stages};

use super::{Gpu, Owned, spirv};
use crate::error::Result;

/// Bytes of push constants in every layout.
const PUSH_BYTES: u32 = 128;

/// Specialisation constants, by id.
pub(crate) type Constants = [i32; 7];

/// The layout of the pipeline that is bound, for its sets and push constants.
#[derive(Debug, Clone, Copy)]
pub(crate) struct PipelineLayout {
    pub(super) raw: vk::PipelineLayout,
    pub(super) stages: Stages,
}

impl PipelineLayout {
    pub(super) fn create(
        gpu: &Arc<Gpu>,
        name: &str,
        sets: &[vk::DescriptorSetLayout],
        stages: Stages,
    ) -> Result<Owned<vk::PipelineLayout>> {
        let push = [vk::PushConstantRange { stage_flags: stages, offset: 0, size: PUSH_BYTES }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&push);
        // SAFETY: the set layouts are live, and every device has this many sets and push constants.
        gpu.own(name, unsafe { gpu.device.create_pipeline_layout(&info, None) })
    }

    pub(super) fn bind_point(self) -> vk::PipelineBindPoint {
        if self.stages == Stages::COMPUTE { vk::PipelineBindPoint::COMPUTE } else { vk::PipelineBindPoint::GRAPHICS }
    }
}

/// A shader's SPIR-V, as shaderc compiled it for Vulkan.
pub(crate) struct Code<'a> {
    pub(crate) name: &'a str,
    pub(crate) words: Cow<'a, [u32]>,
}

fn module(gpu: &Arc<Gpu>, code: &Code<'_>) -> Result<Owned<vk::ShaderModule>> {
    let mended = match gpu.support.is_moltenvk {
        true => Some(spirv::without_no_contraction(&code.words)),
        false => gpu.support.is_older_mesa.then(|| spirv::with_invariant_on_variable(&code.words)).flatten(),
    };
    let info = vk::ShaderModuleCreateInfo::default().code(mended.as_deref().unwrap_or(&code.words));
    // SAFETY: see `Code`.
    gpu.own(code.name, unsafe { gpu.device.create_shader_module(&info, None) })
}

fn stage(module: &Owned<vk::ShaderModule>, stage: Stages) -> vk::PipelineShaderStageCreateInfo<'static> {
    vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module.raw()).name(c"main")
}

fn map_entries(constants: &[i32]) -> Vec<vk::SpecializationMapEntry> {
    let entry = |id: u32| vk::SpecializationMapEntry { constant_id: id, offset: 4 * id, size: 4 };
    (0..constants.len() as u32).map(entry).collect()
}

fn only(created: Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>) -> VkResult<vk::Pipeline> {
    created.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
}

pub(super) fn compute_pipeline(
    gpu: &Arc<Gpu>,
    layout: PipelineLayout,
    code: &Code<'_>,
    constants: &[i32],
) -> Result<Owned<vk::Pipeline>> {
    let (module, entries) = (module(gpu, code)?, map_entries(constants));
    let constants = vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(constants));
    let stage = stage(&module, Stages::COMPUTE).specialization_info(&constants);
    let info = vk::ComputePipelineCreateInfo::default().stage(stage).layout(layout.raw);
    // SAFETY: the module and layout are live and match, and the host's cache outlives us.
    gpu.own(code.name, only(unsafe { gpu.device.create_compute_pipelines(gpu.pipeline_cache, &[info], None) }))
}

/// What a graphics pipeline draws to.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) struct Attachments {
    pub(crate) colors: [vk::Format; Self::MAX_COLORS],
    pub(crate) color_count: usize,
    /// The colour attachments after these are left as they are.
    pub(crate) written_colors: usize,
    pub(crate) depth: vk::Format,
    pub(crate) stencil: vk::Format,
    pub(crate) samples: vk::SampleCountFlags,
    /// `None` for dynamic rendering.
    pub(crate) subpass: Option<Subpass>,
}

impl Attachments {
    pub(crate) const MAX_COLORS: usize = 8;
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Subpass {
    pub(crate) render_pass: vk::RenderPass,
    pub(crate) index: u32,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum DepthUse {
    Ignore,
    Test,
    /// Tested, with a premultiplied colour that is blended over what is there.
    Translucent,
    Write,
}

/// A pipeline with no vertex input, whose dynamic state is a `Raster`.
pub(super) struct GraphicsDesc<'a> {
    pub(crate) name: &'a str,
    pub(crate) vertex: Code<'a>,
    pub(crate) fragment: Option<Code<'a>>,
    /// Specialisation constants, by id.
    pub(crate) constants: &'a [i32],
    pub(crate) depth: DepthUse,
    pub(crate) attachments: &'a Attachments,
}

impl GraphicsDesc<'_> {
    pub(crate) fn create(&self, gpu: &Arc<Gpu>, layout: PipelineLayout) -> Result<Owned<vk::Pipeline>> {
        let (target, colors) = (self.attachments, &self.attachments.colors[..self.attachments.color_count]);
        let entries = map_entries(self.constants);
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(self.constants));
        let mut modules = vec![(module(gpu, &self.vertex)?, Stages::VERTEX)];
        if let Some(fragment) = &self.fragment {
            modules.push((module(gpu, fragment)?, Stages::FRAGMENT));
        }
        let stages: Vec<_> =
            modules.iter().map(|(module, kind)| stage(module, *kind).specialization_info(&constants)).collect();

        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .line_width(1.0)
            .front_face(vk::FrontFace::COUNTER_CLOCKWISE);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(target.samples);
        let has_depth = target.depth != vk::Format::UNDEFINED;
        let mark = vk::StencilOpState::default().compare_op(vk::CompareOp::ALWAYS).pass_op(vk::StencilOp::REPLACE);
        let depth_stencil = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(has_depth && self.depth != DepthUse::Ignore)
            .depth_write_enable(has_depth && self.depth == DepthUse::Write)
            .front(mark.write_mask(0xff))
            .back(mark.write_mask(0xff));
        let over = vk::PipelineColorBlendAttachmentState::default()
            .blend_enable(self.depth == DepthUse::Translucent)
            .src_color_blend_factor(vk::BlendFactor::ONE)
            .dst_color_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA)
            .src_alpha_blend_factor(vk::BlendFactor::ONE)
            .dst_alpha_blend_factor(vk::BlendFactor::ONE_MINUS_SRC_ALPHA);
        let mask = |index: usize| match index < target.written_colors {
            true => over.color_write_mask(vk::ColorComponentFlags::RGBA),
            false => vk::PipelineColorBlendAttachmentState::default(),
        };
        let masks: Vec<_> = (0..colors.len()).map(mask).collect();
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&masks);
        use vk::DynamicState as State;
        let states = [
            [State::VIEWPORT, State::SCISSOR, State::DEPTH_COMPARE_OP, State::CULL_MODE],
            [State::DEPTH_BIAS_ENABLE, State::DEPTH_BIAS, State::STENCIL_TEST_ENABLE, State::STENCIL_REFERENCE],
        ];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(states.as_flattened());
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(colors)
            .depth_attachment_format(target.depth)
            .stencil_attachment_format(target.stencil);

        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&input)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&multisample)
            .depth_stencil_state(&depth_stencil)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(layout.raw);
        let info = match target.subpass {
            Some(Subpass { render_pass, index }) => info.render_pass(render_pass).subpass(index),
            None => info.push_next(&mut rendering),
        };
        // SAFETY: all that `info` points to lives until the end of this function, and the caller of `draw` vouches for
        // the target.
        gpu.own(self.name, only(unsafe { gpu.device.create_graphics_pipelines(gpu.pipeline_cache, &[info], None) }))
    }
}

use std::sync::Arc;

use ash::prelude::VkResult;
use ash::vk::{self, ShaderStageFlags as Stages};
use bytemuck::Pod;

use super::{Binding, Gpu, Owned, Recording, SetLayout};
use crate::error::Result;
use crate::shaders::{Shader, Shaders};
use crate::target::Target;

/// Bytes of push constants in every layout.
const PUSH_BYTES: u32 = 128;

pub(crate) struct PipelineLayout {
    handle: Owned<vk::PipelineLayout>,
    pub(super) stages: Stages,
}

impl PipelineLayout {
    pub(crate) fn new(gpu: &Arc<Gpu>, name: &str, sets: &[vk::DescriptorSetLayout], stages: Stages) -> Result<Self> {
        let push = [vk::PushConstantRange { stage_flags: stages, offset: 0, size: PUSH_BYTES }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(sets).push_constant_ranges(&push);
        // SAFETY: the set layouts are live, and every device has this many sets and push constants.
        Ok(Self { handle: gpu.own(name, unsafe { gpu.device.create_pipeline_layout(&info, None) })?, stages })
    }

    pub(super) fn raw(&self) -> vk::PipelineLayout {
        self.handle.raw()
    }

    pub(super) fn bind_point(&self) -> vk::PipelineBindPoint {
        if self.stages == Stages::COMPUTE { vk::PipelineBindPoint::COMPUTE } else { vk::PipelineBindPoint::GRAPHICS }
    }
}

fn module(gpu: &Arc<Gpu>, shaders: &Shaders, shader: Shader) -> Result<Owned<vk::ShaderModule>> {
    let code = shaders.code(shader);
    // SAFETY: `Shaders` holds only what shaderc compiled for Vulkan.
    gpu.own(shader.path(), unsafe {
        gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)
    })
}

fn stage(module: &Owned<vk::ShaderModule>, stage: Stages) -> vk::PipelineShaderStageCreateInfo<'static> {
    vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module.raw()).name(c"main")
}

fn only(created: std::result::Result<Vec<vk::Pipeline>, (Vec<vk::Pipeline>, vk::Result)>) -> VkResult<vk::Pipeline> {
    created.map(|pipelines| pipelines[0]).map_err(|(_, result)| result)
}

/// A compute shader with its one descriptor set.
pub(crate) struct ComputePass {
    shader: Shader,
    /// Made on first use, and again when the shaders are replaced.
    pipeline: Option<(u64, Owned<vk::Pipeline>)>,
    layout: PipelineLayout,
    set: SetLayout,
}

impl ComputePass {
    pub(crate) fn new(gpu: &Arc<Gpu>, shader: Shader, bindings: &[vk::DescriptorType]) -> Result<Self> {
        let bindings: Vec<_> = bindings.iter().map(|&kind| (kind, Stages::COMPUTE)).collect();
        let set = SetLayout::new(gpu, shader.path(), &bindings)?;
        let layout = PipelineLayout::new(gpu, shader.path(), &[set.raw()], Stages::COMPUTE)?;
        Ok(Self { shader, pipeline: None, layout, set })
    }

    pub(crate) fn push(&self, recording: &Recording<'_>, constants: &impl Pod) {
        recording.commands.push(&self.layout, constants);
    }

    pub(crate) fn dispatch(
        &mut self,
        recording: &mut Recording<'_>,
        shaders: &Shaders,
        bindings: &[Binding],
        groups: [u32; 2],
    ) -> Result<()> {
        if let Some(old) = self.pipeline.take_if(|(edition, _)| *edition != shaders.edition()) {
            recording.frame.retire(old);
        }
        let pipeline = match &self.pipeline {
            Some((_, pipeline)) => pipeline.raw(),
            None => self.pipeline.insert((shaders.edition(), self.create(recording.gpu(), shaders)?)).1.raw(),
        };
        let set = recording.set(&self.set, bindings)?;
        recording.commands.bind_sets(&self.layout, 0, &[set]);
        recording.commands.dispatch(pipeline, groups);
        Ok(())
    }

    pub(crate) fn create(&self, gpu: &Arc<Gpu>, shaders: &Shaders) -> Result<Owned<vk::Pipeline>> {
        let module = module(gpu, shaders, self.shader)?;
        let info =
            vk::ComputePipelineCreateInfo::default().stage(stage(&module, Stages::COMPUTE)).layout(self.layout.raw());
        // SAFETY: the module and layout are live and match, and the host's cache outlives us.
        gpu.own(
            self.shader.path(),
            only(unsafe { gpu.device.create_compute_pipelines(gpu.pipeline_cache, &[info], None) }),
        )
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum DepthUse {
    Ignore,
    Test,
    Write,
}

/// A pipeline with no vertex input and no blending, whose dynamic state is a `Raster`.
pub(crate) struct GraphicsDesc<'a> {
    pub(crate) name: &'a str,
    pub(crate) vertex: Shader,
    pub(crate) fragment: Option<Shader>,
    /// Specialisation constants, by id.
    pub(crate) constants: &'a [i32],
    pub(crate) depth: DepthUse,
    pub(crate) target: &'a Target,
}

impl GraphicsDesc<'_> {
    pub(crate) fn create(
        &self,
        gpu: &Arc<Gpu>,
        shaders: &Shaders,
        layout: &PipelineLayout,
    ) -> Result<Owned<vk::Pipeline>> {
        let target = self.target;
        let entry = |id: usize| vk::SpecializationMapEntry { constant_id: id as u32, offset: 4 * id as u32, size: 4 };
        let entries: Vec<_> = (0..self.constants.len()).map(entry).collect();
        let constants =
            vk::SpecializationInfo::default().map_entries(&entries).data(bytemuck::cast_slice(self.constants));
        let mut modules = vec![(module(gpu, shaders, self.vertex)?, Stages::VERTEX)];
        if let Some(fragment) = self.fragment {
            modules.push((module(gpu, shaders, fragment)?, Stages::FRAGMENT));
        }
        let stages: Vec<_> =
            modules.iter().map(|(module, kind)| stage(module, *kind).specialization_info(&constants)).collect();

        let input = vk::PipelineVertexInputStateCreateInfo::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let [constant_bias, slope_bias] = if self.depth == DepthUse::Write { target.depth_bias() } else { [0.0; 2] };
        let raster = vk::PipelineRasterizationStateCreateInfo::default()
            .line_width(1.0)
            .front_face(vk::FrontFace::COUNTER_CLOCKWISE)
            .depth_bias_enable(constant_bias != 0.0 || slope_bias != 0.0)
            .depth_bias_constant_factor(constant_bias)
            .depth_bias_slope_factor(slope_bias);
        let multisample = vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(target.samples);
        let depth_stencil = self.depth_stencil();
        let mask = |index: usize| match index < target.written_colors() {
            true => vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA),
            false => vk::PipelineColorBlendAttachmentState::default(),
        };
        let masks: Vec<_> = (0..target.colors().len()).map(mask).collect();
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&masks);
        use vk::DynamicState as State;
        let states = [State::VIEWPORT, State::SCISSOR, State::DEPTH_COMPARE_OP, State::CULL_MODE];
        let dynamic = vk::PipelineDynamicStateCreateInfo::default().dynamic_states(&states);
        let mut rendering = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(target.colors())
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
            .layout(layout.raw());
        let info = match target.render_pass {
            Some((render_pass, subpass)) => info.render_pass(render_pass).subpass(subpass),
            None => info.push_next(&mut rendering),
        };
        // SAFETY: all that `info` points to lives until the end of this function, and the caller of `draw` vouches for
        // the target.
        gpu.own(self.name, only(unsafe { gpu.device.create_graphics_pipelines(gpu.pipeline_cache, &[info], None) }))
    }

    fn depth_stencil(&self) -> vk::PipelineDepthStencilStateCreateInfo<'static> {
        let has_depth = self.target.depth != vk::Format::UNDEFINED;
        let mark = self.target.stencil_mark.filter(|_| self.depth == DepthUse::Write);
        let stencil = vk::StencilOpState::default()
            .compare_op(vk::CompareOp::ALWAYS)
            .pass_op(vk::StencilOp::REPLACE)
            .write_mask(0xff)
            .reference(mark.unwrap_or(0).into());
        vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(has_depth && self.depth != DepthUse::Ignore)
            .depth_write_enable(has_depth && self.depth == DepthUse::Write)
            .stencil_test_enable(mark.is_some())
            .front(stencil)
            .back(stencil)
    }
}

//! The engine's own graphics pipelines.

use std::io::Cursor;

use ash::vk::{self, ShaderStageFlags as Stages};

use super::Result;
use super::vulkan::{DEPTH, Gpu};

pub(super) struct Pipeline<'a> {
    pub(super) layout: vk::PipelineLayout,
    /// SPIR-V of the vertex shader, then of the fragment shader if there is one.
    pub(super) shaders: &'a [&'a [u8]],
    /// How many `vec4` a vertex has.
    pub(super) attributes: u32,
    pub(super) colors: &'a [vk::Format],
    pub(super) depth_test: Option<vk::CompareOp>,
}

impl Pipeline<'_> {
    pub(super) unsafe fn create(&self, gpu: &Gpu) -> Result<vk::Pipeline> {
        let mut stages = Vec::new();
        for (spirv, stage) in self.shaders.iter().zip([Stages::VERTEX, Stages::FRAGMENT]) {
            let code = ash::util::read_spv(&mut Cursor::new(spirv))?;
            let module = gpu.device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None)?;
            let module = gpu.keep(module, ash::Device::destroy_shader_module);
            stages.push(vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main"));
        }
        let format = vk::Format::R32G32B32A32_SFLOAT;
        let attribute =
            |location| vk::VertexInputAttributeDescription { location, binding: 0, format, offset: 16 * location };
        let attributes: Vec<_> = (0..self.attributes).map(attribute).collect();
        let binding = [vk::VertexInputBindingDescription::default().stride(16 * self.attributes)];
        let vertices = vk::PipelineVertexInputStateCreateInfo::default()
            .vertex_binding_descriptions(if attributes.is_empty() { &[] } else { &binding })
            .vertex_attribute_descriptions(&attributes);
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewport_count(1).scissor_count(1);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let depth = vk::PipelineDepthStencilStateCreateInfo::default()
            .depth_test_enable(self.depth_test.is_some())
            .depth_write_enable(self.depth_test.is_some())
            .depth_compare_op(self.depth_test.unwrap_or_default());
        let opaque = vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA);
        let opaque = vec![opaque; self.colors.len()];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&opaque);
        let dynamic = vk::PipelineDynamicStateCreateInfo::default()
            .dynamic_states(&[vk::DynamicState::VIEWPORT, vk::DynamicState::SCISSOR]);
        let mut formats = vk::PipelineRenderingCreateInfo::default()
            .color_attachment_formats(self.colors)
            .depth_attachment_format(self.depth_test.map_or(vk::Format::UNDEFINED, |_| DEPTH));
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .dynamic_state(&dynamic)
            .layout(self.layout)
            .push_next(&mut formats);
        let made = gpu.device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None);
        Ok(gpu.keep(made.map_err(|(_, error)| error)?[0], ash::Device::destroy_pipeline))
    }
}

/// Binds a pipeline with a viewport of its own, since Farfield's draws leave theirs behind.
pub(super) unsafe fn bind(gpu: &Gpu, commands: vk::CommandBuffer, pipeline: vk::Pipeline, [width, height]: [u32; 2]) {
    let viewport = vk::Viewport::default().width(width as f32).height(height as f32).max_depth(1.0);
    gpu.device.cmd_bind_pipeline(commands, vk::PipelineBindPoint::GRAPHICS, pipeline);
    gpu.device.cmd_set_viewport(commands, 0, &[viewport]);
    gpu.device.cmd_set_scissor(commands, 0, &[vk::Extent2D { width, height }.into()]);
}

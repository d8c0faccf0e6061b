//! The engine's lighting pass, which treats terrain and rocks alike.

use ash::vk::{self, DescriptorType as Kind};
use farfield::{Lighting, View};
use glam::Mat4;

use super::Result;
use super::engine::{FRAMES_IN_FLIGHT, PICTURE};
use super::pipeline::{self, Pipeline};
use super::vulkan::{Gpu, Image, SAMPLED};

/// `Light` in light.frag: two matrices and five vectors.
const UNIFORM_BYTES: usize = 13 * 16;

pub(super) struct LightingPass {
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    /// For each frame in flight, its set and its mapped uniforms.
    frames: Vec<(vk::DescriptorSet, *mut u8)>,
}

impl LightingPass {
    /// `inputs` are albedo, normal, material, depth and the shadow map.
    pub(super) unsafe fn new(gpu: &Gpu, inputs: [Image; 5]) -> Result<Self> {
        let device = &gpu.device;
        let kinds = [(Kind::UNIFORM_BUFFER, 1), (Kind::COMBINED_IMAGE_SAMPLER, inputs.len() as u32)];
        let bindings = [0, 1].map(|index| {
            let binding = vk::DescriptorSetLayoutBinding::default().binding(index as u32);
            binding
                .descriptor_type(kinds[index].0)
                .descriptor_count(kinds[index].1)
                .stage_flags(vk::ShaderStageFlags::FRAGMENT)
        });
        let info = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
        let sets =
            [gpu.keep(device.create_descriptor_set_layout(&info, None)?, ash::Device::destroy_descriptor_set_layout)];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets);
        let layout = gpu.keep(device.create_pipeline_layout(&info, None)?, ash::Device::destroy_pipeline_layout);
        let shaders: [&[u8]; 2] =
            [include_bytes!("shaders/spv/screen.vert.spv"), include_bytes!("shaders/spv/light.frag.spv")];
        let pipeline =
            Pipeline { layout, shaders: &shaders, attributes: 0, colors: &[PICTURE], depth_test: None }.create(gpu)?;

        let sizes = kinds.map(|(ty, count)| vk::DescriptorPoolSize { ty, descriptor_count: count * FRAMES_IN_FLIGHT });
        let info = vk::DescriptorPoolCreateInfo::default().max_sets(FRAMES_IN_FLIGHT).pool_sizes(&sizes);
        let pool = gpu.keep(device.create_descriptor_pool(&info, None)?, ash::Device::destroy_descriptor_pool);
        let sampler =
            gpu.keep(device.create_sampler(&vk::SamplerCreateInfo::default(), None)?, ash::Device::destroy_sampler);
        let images =
            inputs.map(|image| vk::DescriptorImageInfo { sampler, image_view: image.view, image_layout: SAMPLED.2 });
        let mut frames = Vec::new();
        for _ in 0..FRAMES_IN_FLIGHT {
            let info = vk::DescriptorSetAllocateInfo::default().descriptor_pool(pool).set_layouts(&sets);
            let set = device.allocate_descriptor_sets(&info)?[0];
            let (buffer, mapped) = gpu.buffer("light", UNIFORM_BYTES, vk::BufferUsageFlags::UNIFORM_BUFFER)?;
            let buffers = [vk::DescriptorBufferInfo { buffer, offset: 0, range: vk::WHOLE_SIZE }];
            let write = |index: usize| {
                vk::WriteDescriptorSet::default().dst_set(set).dst_binding(index as u32).descriptor_type(kinds[index].0)
            };
            device.update_descriptor_sets(&[write(0).buffer_info(&buffers), write(1).image_info(&images)], &[]);
            frames.push((set, mapped));
        }
        Ok(Self { layout, pipeline, frames })
    }

    /// The two views, the camera's and the sun's, have the same eye.
    pub(super) unsafe fn draw(
        &self,
        gpu: &Gpu,
        commands: vk::CommandBuffer,
        slot: usize,
        [camera, shadow]: &[View; 2],
        to_sun: [f32; 3],
        light: Lighting,
    ) {
        let offset_from_clip = Mat4::from_cols_array_2d(&camera.clip_from_offset()).inverse().to_cols_array_2d();
        let exposed = |[r, g, b]: [f32; 3]| [r, g, b, 0.0].map(|channel| channel * light.exposure);
        let colors = [light.sun, light.ambient_above, light.ambient_sideways, light.horizon].map(exposed);
        let to_sun = [[to_sun[0], to_sun[1], to_sun[2], 0.0]];
        let uniforms = [offset_from_clip.as_slice(), &shadow.clip_from_offset(), &to_sun, &colors].concat();
        let (set, mapped) = self.frames[slot];
        mapped.copy_from_nonoverlapping(uniforms.as_ptr().cast(), UNIFORM_BYTES);

        pipeline::bind(gpu, commands, self.pipeline, camera.size());
        gpu.device.cmd_bind_descriptor_sets(commands, vk::PipelineBindPoint::GRAPHICS, self.layout, 0, &[set], &[]);
        gpu.device.cmd_draw(commands, 3, 1, 0, 0);
    }
}

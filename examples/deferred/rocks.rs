//! Boulders that take on the ground's own surface where they meet it.

use std::f32::consts::{PI, TAU};

use ash::vk;
use farfield::View;
use farfield::world::Heightfield;
use glam::{Vec2, Vec3};

use super::Result;
use super::engine::GBUFFER;
use super::pipeline::{self, Pipeline};
use super::vulkan::Gpu;

/// X, Z and radius.
const BOULDERS: [[f32; 3]; 4] = [[-0.5, 0.0, 1.3], [1.5, 1.0, 0.6], [-2.0, 1.5, 0.4], [3.5, -4.0, 1.1]];
const RINGS: u32 = 40;

/// One mesh of them all, about the world's origin.
pub(super) struct Rocks {
    vertices: vk::Buffer,
    vertex_count: u32,
    layout: vk::PipelineLayout,
    shadow: vk::Pipeline,
    gbuffer: vk::Pipeline,
}

/// A point of a ball that planes have chipped, with their edges worn.
fn chipped(direction: Vec3, seed: f32) -> Vec3 {
    let cut = |index: u8| {
        let (index, turn) = (f32::from(index), f32::from(index) * 2.4 + seed * 7.0);
        let up = 1.0 - (index + 0.5) / 11.0;
        let across = Vec2::from_angle(turn) * (1.0 - up * up).sqrt();
        let distance = 0.85 + 0.15 * (index * 5.3 + seed * 3.0).sin();
        (direction.dot(Vec3::new(across.x, up, across.y)).max(0.0) / distance).powi(40)
    };
    direction / (0..22).map(cut).sum::<f32>().powf(1.0 / 40.0) * Vec3::new(1.0, 0.8, 0.9)
}

/// Each vertex is its position and its height above the ground, then its normal.
fn mesh(heights: &Heightfield) -> Vec<[[f32; 4]; 2]> {
    let ground = |x: f32, z: f32| heights.height_at([x.into(), z.into()]);
    let mut vertices = Vec::new();
    for [x, z, radius] in BOULDERS {
        let centre = Vec3::new(x, ground(x, z) + 0.1 * radius, z);
        for (ring, step) in (0..RINGS).flat_map(|ring| (0..2 * RINGS).map(move |step| (ring, step))) {
            for [down, along] in [[0, 0], [1, 0], [1, 1], [0, 0], [1, 1], [0, 1]] {
                let (level, up) = (PI * (ring + down) as f32 / RINGS as f32).sin_cos();
                let around = Vec2::from_angle(TAU * (step + along) as f32 / (2 * RINGS) as f32) * level;
                let direction = Vec3::new(around.x, up, around.y);
                let (u, v) = direction.any_orthonormal_pair();
                let at = |nudge: Vec3| chipped((direction + nudge * 0.02).normalize(), x);
                let normal = (at(u) - at(-u)).cross(at(v) - at(-v)).normalize();
                let position = centre + at(Vec3::ZERO) * radius;
                let height = position.y - ground(position.x, position.z);
                vertices.push([position.extend(height).to_array(), normal.extend(0.0).to_array()]);
            }
        }
    }
    vertices
}

impl Rocks {
    /// `sampling` is the renderer's `sampling_layout`.
    pub(super) unsafe fn new(gpu: &Gpu, heights: &Heightfield, sampling: vk::DescriptorSetLayout) -> Result<Self> {
        let mesh = mesh(heights);
        let bytes: &[u8] = bytemuck::cast_slice(&mesh);
        let (vertices, mapped) = gpu.buffer("rocks", bytes.len(), vk::BufferUsageFlags::VERTEX_BUFFER)?;
        mapped.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());

        let (sets, push) =
            ([sampling], [vk::PushConstantRange { stage_flags: vk::ShaderStageFlags::VERTEX, offset: 0, size: 80 }]);
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&push);
        let layout = gpu.keep(gpu.device.create_pipeline_layout(&info, None)?, ash::Device::destroy_pipeline_layout);
        let shaders: [&[u8]; 2] =
            [include_bytes!("shaders/spv/rock.vert.spv"), include_bytes!("shaders/spv/rock.frag.spv")];
        let gbuffer = Pipeline {
            layout,
            shaders: &shaders,
            attributes: 2,
            colors: &GBUFFER,
            depth_test: Some(vk::CompareOp::GREATER),
        };
        let caster: [&[u8]; 1] = [include_bytes!("shaders/spv/caster.vert.spv")];
        let shadow = Pipeline { shaders: &caster, colors: &[], depth_test: Some(vk::CompareOp::LESS), ..gbuffer };
        Ok(Self {
            vertices,
            vertex_count: mesh.len() as u32,
            layout,
            shadow: shadow.create(gpu)?,
            gbuffer: gbuffer.create(gpu)?,
        })
    }

    pub(super) unsafe fn draw_shadow(&self, gpu: &Gpu, commands: vk::CommandBuffer, view: &View) {
        self.draw(gpu, commands, self.shadow, view);
    }

    /// `sampling` is the renderer's `sampling_set` for `view`, of this frame.
    pub(super) unsafe fn draw_gbuffer(
        &self,
        gpu: &Gpu,
        commands: vk::CommandBuffer,
        view: &View,
        sampling: vk::DescriptorSet,
    ) {
        gpu.device.cmd_bind_descriptor_sets(
            commands,
            vk::PipelineBindPoint::GRAPHICS,
            self.layout,
            0,
            &[sampling],
            &[],
        );
        self.draw(gpu, commands, self.gbuffer, view);
    }

    unsafe fn draw(&self, gpu: &Gpu, commands: vk::CommandBuffer, pipeline: vk::Pipeline, view: &View) {
        // The mesh's origin less the eye. Subtracting in f64 is what keeps it steady far from the world's origin.
        let [x, y, z] = view.eye().map(|eye| (0.0 - eye) as f32);
        let constants = [view.clip_from_offset().as_slice(), &[[x, y, z, 0.0]]].concat();
        pipeline::bind(gpu, commands, pipeline, view.size());
        gpu.device.cmd_push_constants(
            commands,
            self.layout,
            vk::ShaderStageFlags::VERTEX,
            0,
            bytemuck::cast_slice(&constants),
        );
        gpu.device.cmd_bind_vertex_buffers(commands, 0, &[self.vertices], &[0]);
        gpu.device.cmd_draw(commands, self.vertex_count, 1, 0, 0);
    }
}

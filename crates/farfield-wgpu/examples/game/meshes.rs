//! The game's own passes, in plain wgpu: the ball and the props into shadow maps, and into the picture.

use std::borrow::Cow;

use farfield_wgpu::farfield::Sun;
use farfield_wgpu::farfield::world::Heightfield;
use wgpu::util::DeviceExt;
use wgpu::{BindingResource, BufferUsages, CompareFunction, LoadOp, Operations, StoreOp};

use crate::Result;
use crate::game::RADIUS;
use crate::gpu::Gpu;
use crate::props::{Prop, on_ground, sunlight};
use crate::shapes::{Mesh, Vertex};
use crate::uniforms::Uniforms;

/// Farfield's views have reversed depth: 0 is far.
pub(crate) const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

pub(crate) struct Meshes {
    shadow: (wgpu::RenderPipeline, wgpu::BindGroup),
    lit: (wgpu::RenderPipeline, wgpu::BindGroup),
    shadow_layers: Vec<wgpu::TextureView>,
    uniforms: wgpu::Buffer,
    /// Vertices and indices.
    buffers: Option<[wgpu::Buffer; 2]>,
    gpu: Gpu,
}

impl Meshes {
    pub(crate) fn new(
        gpu: &Gpu,
        shadow_maps: &wgpu::Texture,
        format: wgpu::TextureFormat,
        samples: u32,
    ) -> Result<Self> {
        let device = &gpu.device;
        // From text, wgpu would name WGSL in the SPIR-V, which older validation layers do not know of.
        let source =
            wgpu::ShaderSource::Naga(Cow::Owned(wgpu::naga::front::wgsl::parse_str(include_str!("meshes.wgsl"))?));
        let module = device.create_shader_module(wgpu::ShaderModuleDescriptor { label: Some("meshes"), source });
        let (size, usage) = (size_of::<Uniforms>() as u64, BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        let uniforms =
            device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        let all_layers = shadow_maps.create_view(&Default::default());
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(CompareFunction::GreaterEqual),
            ..Default::default()
        });
        let resources = [
            uniforms.as_entire_binding(),
            BindingResource::TextureView(&all_layers),
            BindingResource::Sampler(&sampler),
        ];
        let layer = |base_array_layer: u32| {
            let dimension = Some(wgpu::TextureViewDimension::D2);
            shadow_maps.create_view(&wgpu::TextureViewDescriptor { dimension, base_array_layer, ..Default::default() })
        };
        Ok(Self {
            shadow: bind(device, pipeline(device, &module, "shadow", None, 1), &resources[..1]),
            lit: bind(device, pipeline(device, &module, "vertex", Some(format), samples), &resources),
            shadow_layers: (0..shadow_maps.depth_or_array_layers()).map(layer).collect(),
            uniforms,
            buffers: None,
            gpu: gpu.clone(),
        })
    }

    pub(crate) fn set_props(&mut self, props: &[Prop], ground: &Heightfield, sun: Sun) {
        let mut mesh = Mesh::ball(RADIUS);
        for prop in props {
            let (first, share) = (mesh.vertices.len(), sunlight(ground, on_ground(ground, prop.position()), sun));
            prop.add_to(&mut mesh, ground);
            mesh.vertices[first..].iter_mut().for_each(|vertex| vertex.sunlight = share);
        }
        let buffer = |contents: &[u8], usage: BufferUsages| {
            self.gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        self.buffers = Some([
            buffer(bytemuck::cast_slice(&mesh.vertices), BufferUsages::VERTEX),
            buffer(bytemuck::cast_slice(&mesh.triangles), BufferUsages::INDEX),
        ]);
    }

    pub(crate) fn set_uniforms(&self, uniforms: &Uniforms) {
        self.gpu.queue.write_buffer(&self.uniforms, 0, bytemuck::bytes_of(uniforms));
    }

    pub(crate) fn draw_shadows(&self, encoder: &mut wgpu::CommandEncoder) {
        for (cascade, layer) in (0..).zip(&self.shadow_layers) {
            let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
                label: Some("shadow map"),
                depth_stencil_attachment: depth_attachment(layer, LoadOp::Clear(0.0)),
                ..Default::default()
            });
            self.record(pass, &self.shadow, cascade);
        }
    }

    /// Draws over multisampled colour and depth, and resolves them into the third texture.
    pub(crate) fn draw(&self, encoder: &mut wgpu::CommandEncoder, textures: [&wgpu::Texture; 3]) {
        let [color, depth, picture] = textures.map(|texture| texture.create_view(&Default::default()));
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("meshes"),
            color_attachments: &[Some(wgpu::RenderPassColorAttachment {
                view: &color,
                depth_slice: None,
                resolve_target: Some(&picture),
                ops: Operations { load: LoadOp::Load, store: StoreOp::Discard },
            })],
            depth_stencil_attachment: depth_attachment(&depth, LoadOp::Load),
            ..Default::default()
        });
        self.record(pass, &self.lit, 0);
    }

    fn record(&self, mut pass: wgpu::RenderPass<'_>, with: &(wgpu::RenderPipeline, wgpu::BindGroup), instance: u32) {
        let Some([vertices, indices]) = &self.buffers else { return };
        pass.set_pipeline(&with.0);
        pass.set_bind_group(0, &with.1, &[]);
        pass.set_vertex_buffer(0, vertices.slice(..));
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..indices.size() as u32 / 4, 0, instance..instance + 1);
    }
}

fn depth_attachment(view: &wgpu::TextureView, load: LoadOp<f32>) -> Option<wgpu::RenderPassDepthStencilAttachment<'_>> {
    let depth_ops = Some(Operations { load, store: StoreOp::Store });
    Some(wgpu::RenderPassDepthStencilAttachment { view, depth_ops, stencil_ops: None })
}

fn bind(
    device: &wgpu::Device,
    pipeline: wgpu::RenderPipeline,
    resources: &[BindingResource<'_>],
) -> (wgpu::RenderPipeline, wgpu::BindGroup) {
    let entries: Vec<_> =
        (0..).zip(resources.to_vec()).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }).collect();
    let layout = &pipeline.get_bind_group_layout(0);
    (pipeline, device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries }))
}

fn pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    vertex_entry: &str,
    color: Option<wgpu::TextureFormat>,
    samples: u32,
) -> wgpu::RenderPipeline {
    let attributes =
        &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2, 3 => Uint32, 4 => Float32];
    let vertices = wgpu::VertexBufferLayout {
        array_stride: size_of::<Vertex>() as u64,
        step_mode: wgpu::VertexStepMode::Vertex,
        attributes,
    };
    let targets = [color.map(Into::into)];
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex_entry),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex_entry),
            compilation_options: Default::default(),
            buffers: &[Some(vertices)],
        },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(CompareFunction::GreaterEqual),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: samples, ..Default::default() },
        fragment: color.map(|_| wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &targets,
        }),
        multiview_mask: None,
        cache: None,
    })
}

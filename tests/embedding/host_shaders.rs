//! A host's mesh samples the terrain and a megatexture, and gets pages that no view of the terrain asks for.

use std::io::Cursor;

use ash::vk::{self, ShaderStageFlags as Stages};
use farfield::pyramid::Procedural;
use farfield::{Edges, Renderer, Sun, View};
use farfield_host::{Gpu, Picture, whole};
use glam::{DVec2, DVec3};

use crate::canvas::*;
use crate::rig::*;
use crate::support::{assert_alike, difference, encode, flat_world, pixel_centres, plain, psnr, waves};

/// The push constants of quad.frag.
#[repr(C)]
#[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
struct Quad {
    corner: [f32; 2],
    span: [f32; 2],
    megatexture: u32,
    requests: u32,
}

const QUAD: [&[u8]; 2] = [include_bytes!("shaders/spv/quad.vert.spv"), include_bytes!("shaders/spv/quad.frag.spv")];
const SAMPLING: [&[u8]; 2] =
    [include_bytes!("shaders/spv/sampling.vert.spv"), include_bytes!("shaders/spv/flat.frag.spv")];

struct Mesh {
    empty: vk::DescriptorSetLayout,
    layout: vk::PipelineLayout,
    pipeline: vk::Pipeline,
    gpu: Gpu,
}

impl Mesh {
    unsafe fn new(gpu: &Gpu, renderer: &Renderer, [vertex, fragment]: [&[u8]; 2]) -> Self {
        let device = gpu.device();
        let empty = device.create_descriptor_set_layout(&Default::default(), None).unwrap();
        let sets = [empty, renderer.sampling_layout()];
        let push =
            [vk::PushConstantRange { stage_flags: Stages::ALL_GRAPHICS, offset: 0, size: size_of::<Quad>() as u32 }];
        let info = vk::PipelineLayoutCreateInfo::default().set_layouts(&sets).push_constant_ranges(&push);
        let layout = device.create_pipeline_layout(&info, None).unwrap();
        let stage = |stage, spirv: &[u8]| {
            let code = ash::util::read_spv(&mut Cursor::new(spirv)).unwrap();
            let module = device.create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&code), None).unwrap();
            vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module).name(c"main")
        };
        let stages = [stage(Stages::VERTEX, vertex), stage(Stages::FRAGMENT, fragment)];
        let (vertices, depth) = Default::default();
        let assembly =
            vk::PipelineInputAssemblyStateCreateInfo::default().topology(vk::PrimitiveTopology::TRIANGLE_LIST);
        let (viewports, scissors) =
            ([vk::Viewport::default().width(SIZE[0] as f32).height(SIZE[1] as f32)], [whole(SIZE)]);
        let viewport = vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
        let raster = vk::PipelineRasterizationStateCreateInfo::default().line_width(1.0);
        let samples =
            vk::PipelineMultisampleStateCreateInfo::default().rasterization_samples(vk::SampleCountFlags::TYPE_1);
        let opaque = [vk::PipelineColorBlendAttachmentState::default().color_write_mask(vk::ColorComponentFlags::RGBA)];
        let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&opaque);
        let mut formats =
            vk::PipelineRenderingCreateInfo::default().color_attachment_formats(&[SRGB]).depth_attachment_format(DEPTH);
        let info = vk::GraphicsPipelineCreateInfo::default()
            .stages(&stages)
            .vertex_input_state(&vertices)
            .input_assembly_state(&assembly)
            .viewport_state(&viewport)
            .rasterization_state(&raster)
            .multisample_state(&samples)
            .depth_stencil_state(&depth)
            .color_blend_state(&blend)
            .layout(layout)
            .push_next(&mut formats);
        let pipeline = device.create_graphics_pipelines(vk::PipelineCache::null(), &[info], None).unwrap()[0];
        stages.iter().for_each(|stage| device.destroy_shader_module(stage.module, None));
        Self { empty, layout, pipeline, gpu: gpu.clone() }
    }

    /// Draws whole frames until the renderer says that the last one was final.
    fn shoot(&self, rig: &mut Rig, view: View, quad: Quad) -> Picture {
        let (device, canvas) = (self.gpu.device(), Canvas::new(&self.gpu, PLAIN));
        // A change in what a mesh requests is known only once the frames in flight have come back.
        for frame in 0.. {
            // SAFETY: the buffer is being recorded, and the pipeline was made for this canvas.
            let record = |renderer: &mut Renderer, commands| unsafe {
                renderer.update(commands, &[view])?;
                let (set, graphics) = (renderer.sampling_set(0)?, vk::PipelineBindPoint::GRAPHICS);
                canvas.record(commands, || {
                    device.cmd_bind_pipeline(commands, graphics, self.pipeline);
                    device.cmd_bind_descriptor_sets(commands, graphics, self.layout, 1, &[set], &[]);
                    device.cmd_push_constants(
                        commands,
                        self.layout,
                        Stages::ALL_GRAPHICS,
                        0,
                        bytemuck::bytes_of(&quad),
                    );
                    device.cmd_draw(commands, 3, 1, 0, 0);
                });
                Ok(())
            };
            rig.run(record).unwrap();
            if frame > settings().frames_in_flight() && rig.renderer.is_settled() {
                break;
            }
            assert!(frame < 50_000, "{:?}", rig.renderer.stats());
        }
        canvas.picture(0)
    }
}

impl Drop for Mesh {
    fn drop(&mut self) {
        // SAFETY: no frame runs between calls.
        unsafe {
            self.gpu.device().destroy_pipeline(self.pipeline, None);
            self.gpu.device().destroy_pipeline_layout(self.layout, None);
            self.gpu.device().destroy_descriptor_set_layout(self.empty, None);
        }
    }
}

/// The mesh is blurred while it only samples, and shows `color` of its coordinates once it also requests.
fn check(rig: &mut Rig, view: View, quad: Quad, what: &str, color: impl Fn(DVec2) -> DVec3) {
    let [corner, span, size] =
        [quad.corner, quad.span, SIZE.map(|side| side as f32)].map(|pair| DVec2::from(pair.map(f64::from)));
    let pixels = pixel_centres(SIZE).map(|pixel| encode(color(corner + pixel / size * span))).collect();
    let expected = Picture { size: SIZE, pixels };
    // SAFETY: the layout is of this device, and the mesh goes before the renderer.
    let mesh = unsafe { Mesh::new(&rig.gpu, &rig.renderer, QUAD) };
    assert!(psnr(&mesh.shoot(rig, view, quad), &expected) < 20.0, "{what} was sharp without a request");
    assert_alike(&mesh.shoot(rig, view, Quad { requests: 1, ..quad }), &expected, 6, what);

    let rendered = rig.renderer.stats().pages_rendered;
    mesh.shoot(rig, view, Quad { requests: 1, ..quad });
    assert_eq!(rig.renderer.stats().pages_rendered, rendered, "a still mesh needs no more pages");
}

fn at_the_sky(eye: [f64; 3]) -> View {
    View::look_at(eye, [eye[0], eye[1] + 10.0, eye[2] - 1.0], 60.0, SIZE)
}

#[test]
fn a_mesh_samples_and_requests_the_terrain() {
    let mut rig = Rig::new(&Gpu::for_test(), flat_world(4096.0, plain(1.0, 128, waves)));
    // The rectangle lies over a corner of four SubTextures.
    let eye = DVec2::new(1023.0, -575.75);
    let quad = Quad { corner: [0.0, -0.75], span: [2.0, 1.125], megatexture: 0, requests: 0 };
    check(&mut rig, at_the_sky([eye.x, 0.5, eye.y]), quad, "terrain on a mesh", |offset| waves(eye + offset));
}

#[test]
fn a_mesh_samples_and_requests_a_megatexture_by_uv() {
    let (size, period) = (DVec2::new(8000.0, 5000.0), 64.0);
    let source = Procedural::new([8000, 5000], move |at, footprint| {
        let [r, g, b, _] = encode(if footprint > 8.0 { DVec3::splat(0.5) } else { waves(DVec2::from(at) / period) });
        [r, g, b]
    });
    let mut rig = Rig::new(&Gpu::for_test(), flat_world(256.0, plain(1.0, 8, waves)));
    let megatexture = rig.renderer.add_megatexture(source, Edges::Clamp).unwrap().shader_index();
    let quad = Quad { corner: [0.57, 0.3], span: [128.0 / 8000.0, 72.0 / 5000.0], megatexture, requests: 0 };
    check(&mut rig, at_the_sky([0.0, 2.0, 0.0]), quad, "a megatexture on a mesh", |uv| waves(uv * size / period));
}

#[test]
fn a_vertex_shader_reads_the_ground_and_a_megatexture() {
    let (mut rig, at) = (Rig::new(&Gpu::for_test(), hilly_world()), DVec2::new(61.0, -30.0));
    rig.renderer.set_sun(Sun::new(0.0, 80.0));
    let height = f64::from(rig.renderer.world().unwrap().heights().height_at(at.into()));
    let view = View::look_at([at.x - 1.0, height + 8.0, at.y + 2.0], [at.x, height, at.y], 60.0, SIZE);
    // SAFETY: the layout is of this device, and the mesh goes before the renderer.
    let mesh = unsafe { Mesh::new(&rig.gpu, &rig.renderer, SAMPLING) };
    let quad = Quad { corner: [1.0, -2.0], span: [0.0; 2], megatexture: 0, requests: 0 };
    let (found, expected) =
        (mesh.shoot(&mut rig, view, quad).at([5, 5]), waves(at / 16.0).with_z(height / 100.0 + 0.5));
    assert!(difference(found, encode(expected)) <= 2, "{found:?}");

    let source = Procedural::new([200, 100], |[x, _], _| if x < 100.0 { [200, 40, 90] } else { [0; 3] });
    let megatexture = rig.renderer.add_megatexture(source, Edges::Clamp).unwrap().shader_index();
    let found = mesh.shoot(&mut rig, view, Quad { corner: [0.25, 0.5], megatexture, ..quad }).at([5, 5]);
    assert!(difference(found, [200, 40, 90, 255]) <= 1, "{found:?}");
}

//! A validated device, a flat green world, and passes of wgpu's own.

use std::borrow::Cow;
use std::cell::RefCell;

use farfield_wgpu::farfield::world::{Heightfield, Maps, Material, World};
use farfield_wgpu::farfield::{Compression, DebugView, Settings, View};
use farfield_wgpu::{Error, Renderer};
use wgpu::{TextureFormat, TextureUsages};

pub(crate) const SIZE: [u32; 2] = [128, 64];
pub(crate) const COLOR: TextureFormat = TextureFormat::Rgba8UnormSrgb;
pub(crate) const DEPTH: TextureFormat = TextureFormat::Depth32Float;
pub(crate) const GROUND: [u8; 3] = [60, 140, 50];
const ADVICE: &str =
    "these tests need a Vulkan 1.3 driver and the validation layer, which `scripts/check-wgpu` installs";

thread_local! {
    /// Validation speaks on the thread of the call at fault, and so to the test that made it.
    static MESSAGES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

struct Listener;

impl log::Log for Listener {
    fn enabled(&self, metadata: &log::Metadata<'_>) -> bool {
        metadata.target().starts_with("wgpu_hal::vulkan")
    }

    fn log(&self, record: &log::Record<'_>) {
        let text = record.args().to_string();
        // The loader remarks on drivers for hardware that is not there.
        let is_validation = text.contains("VALIDATION") || text.contains("PERFORMANCE");
        if self.enabled(record.metadata()) && is_validation {
            MESSAGES.with_borrow_mut(|messages| messages.push(text));
        }
    }

    fn flush(&self) {}
}

/// Fails the test when it is dropped, if validation said anything.
pub(crate) struct Validation;

impl Validation {
    pub(crate) fn take_messages() -> Vec<String> {
        MESSAGES.take()
    }
}

impl Drop for Validation {
    fn drop(&mut self) {
        let messages = Self::take_messages();
        assert!(messages.is_empty() || std::thread::panicking(), "{}", messages[..messages.len().min(5)].join("\n"));
    }
}

pub(crate) struct Rig {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) adapter: wgpu::Adapter,
    #[cfg_attr(not(target_os = "linux"), expect(dead_code, reason = "only there is a surface made"))]
    pub(crate) instance: wgpu::Instance,
    /// Last, so that it hears of leaks.
    _validation: Validation,
}

impl Rig {
    pub(crate) fn new() -> Self {
        let _ = log::set_logger(&Listener);
        log::set_max_level(log::LevelFilter::Warn);
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor {
            backends: wgpu::Backends::VULKAN,
            flags: wgpu::InstanceFlags::debugging(),
            ..wgpu::InstanceDescriptor::new_without_display_handle()
        });
        let adapter = pollster::block_on(instance.request_adapter(&Default::default())).expect(ADVICE);
        let (device, queue) = farfield_wgpu::request_device(&adapter, &Default::default()).expect(ADVICE);
        Self { device, queue, adapter, instance, _validation: Validation }
    }

    pub(crate) fn settings(&self) -> Settings {
        farfield_wgpu::settings(&self.device).unwrap().with_cache_tiles(6).with_compression(Compression::None)
    }

    /// A renderer that shows albedo, and has settled on `view`.
    pub(crate) fn terrain(&self, settings: Settings, view: View) -> Renderer {
        let mut terrain = Renderer::new(&self.device, world(), settings).unwrap();
        terrain.set_debug_view(DebugView::Albedo);
        settle(&mut terrain, view);
        terrain
    }

    pub(crate) fn encoder(&self) -> wgpu::CommandEncoder {
        self.device.create_command_encoder(&Default::default())
    }

    pub(crate) fn texture(&self, format: TextureFormat) -> wgpu::Texture {
        self.device.create_texture(&descriptor(format))
    }

    /// Submits `encoder`, and returns one layer of a texture that has four bytes a pixel.
    pub(crate) fn read(&self, mut encoder: wgpu::CommandEncoder, texture: &wgpu::Texture, layer: u32) -> Picture {
        let usage = wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ;
        let size = u64::from(4 * SIZE[0] * SIZE[1]);
        let buffer =
            self.device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false });
        let from =
            wgpu::TexelCopyTextureInfo { origin: wgpu::Origin3d { x: 0, y: 0, z: layer }, ..texture.as_image_copy() };
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE[0]), ..Default::default() };
        encoder.copy_texture_to_buffer(
            from,
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            descriptor(COLOR).size,
        );
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., Result::unwrap);
        self.queue.submit([encoder.finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        Picture(buffer.get_mapped_range(..).unwrap().as_chunks().0.to_vec())
    }

    /// Records a pass of wgpu's own, which draws `wall` with a depth test over what the textures hold.
    pub(crate) fn draw_wall(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        wall: Wall,
        to: [&wgpu::Texture; 2],
    ) {
        let pipeline = self.wall_pipeline(view, wall, Some(to[0]), to[1]);
        let mut pass = begin_pass(encoder, to, None);
        pass.set_pipeline(&pipeline);
        pass.draw(0..4, 0..1);
    }

    /// The same into a layer of a shadow image, which it clears first.
    pub(crate) fn draw_wall_depth(
        &self,
        encoder: &mut wgpu::CommandEncoder,
        view: &View,
        wall: Wall,
        maps: &wgpu::Texture,
        layer: u32,
    ) {
        let layer = maps.create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            mip_level_count: Some(1),
            base_array_layer: layer,
            ..Default::default()
        });
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &layer,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(0.0), store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.wall_pipeline(view, wall, None, maps));
        pass.draw(0..4, 0..1);
    }

    fn wall_pipeline(
        &self,
        view: &View,
        wall: Wall,
        color: Option<&wgpu::Texture>,
        depth: &wgpu::Texture,
    ) -> wgpu::RenderPipeline {
        let ([eye_x, eye_y, eye_z], Wall { x: [left, right], z, color: [r, g, b] }) = (view.eye(), wall);
        let matrix =
            farfield_wgpu::clip_from_offset(view).as_flattened().iter().map(|it| format!("{it:?}")).collect::<Vec<_>>();
        let wgsl = format!(
            "@vertex fn vertex(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {{
                let at = vec3f(select({left:?}, {right:?}, index % 2 == 1), select(-3.0, 3.0, index > 1), {z:?});
                return mat4x4f({}) * vec4f(at - vec3f({eye_x:?}, {eye_y:?}, {eye_z:?}), 1);
            }}
            @fragment fn fragment() -> @location(0) vec4f {{ return vec4f({r}, {g}, {b}, 255) / 255; }}",
            matrix.join(", ")
        );
        // From text, wgpu would name WGSL in the SPIR-V, which older validation layers do not know of.
        let source = wgpu::ShaderSource::Naga(Cow::Owned(wgpu::naga::front::wgsl::parse_str(&wgsl).unwrap()));
        let module = &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let (entry_point, targets) = (None, [color.map(|color| color.format().into())]);
        self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState { module, entry_point, compilation_options: Default::default(), buffers: &[] },
            primitive: wgpu::PrimitiveState { topology: wgpu::PrimitiveTopology::TriangleStrip, ..Default::default() },
            depth_stencil: Some(wgpu::DepthStencilState {
                format: depth.format(),
                depth_write_enabled: Some(true),
                depth_compare: Some(wgpu::CompareFunction::GreaterEqual),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: wgpu::MultisampleState { count: depth.sample_count(), ..Default::default() },
            fragment: color.map(|_| wgpu::FragmentState {
                module,
                entry_point,
                compilation_options: Default::default(),
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}

/// A pass that loads and stores colour and depth.
pub(crate) fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    textures: [&wgpu::Texture; 2],
    resolved: Option<&wgpu::Texture>,
) -> wgpu::RenderPass<'a> {
    let view = |texture: &wgpu::Texture| texture.create_view(&Default::default());
    let ([color, depth], resolved, store) = (textures.map(view), resolved.map(view), wgpu::StoreOp::Store);
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &color,
            depth_slice: None,
            resolve_target: resolved.as_ref(),
            ops: wgpu::Operations { load: wgpu::LoadOp::Load, store },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Load, store }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}

/// An upright rectangle that reaches 3 m above the ground and 3 m below it. Its channels are 0 or 255.
#[derive(Clone, Copy)]
pub(crate) struct Wall {
    pub(crate) x: [f32; 2],
    pub(crate) z: f32,
    pub(crate) color: [u8; 3],
}

pub(crate) struct Picture(pub(crate) Vec<[u8; 4]>);

impl Picture {
    /// The pixel in which `level_view` sees a point, from ray geometry alone.
    pub(crate) fn towards(&self, [x, y, z]: [f64; 3]) -> [u8; 4] {
        let focal = f64::from(SIZE[1]) / 2.0 / 30f64.to_radians().tan();
        let (column, row) =
            (f64::from(SIZE[0]) / 2.0 + focal * x / -z, f64::from(SIZE[1]) / 2.0 - focal * (y - 2.0) / -z);
        self.0[row as usize * SIZE[0] as usize + column as usize]
    }

    #[track_caller]
    pub(crate) fn assert_shows(&self, point: [f64; 3], color: [u8; 3]) {
        let found = self.towards(point);
        assert!(found.iter().zip(color).all(|(found, wanted)| found.abs_diff(wanted) <= 4), "{found:?} at {point:?}");
    }
}

#[track_caller]
pub(crate) fn assert_says<T>(result: Result<T, Error>, words: &str) {
    let message = result.err().expect("it should have been refused").to_string();
    assert!(message.contains(words), "{message}");
}

pub(crate) fn descriptor(format: TextureFormat) -> wgpu::TextureDescriptor<'static> {
    wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: SIZE[0], height: SIZE[1], depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC,
        view_formats: &[],
        texture_binding_view_dimension: None,
    }
}

pub(crate) fn world() -> World {
    let heights = Heightfield::from_fn(17, 17, [256.0; 2], |_| 0.0).unwrap();
    World::new(heights, vec![Material::new("grass", Maps::color(GROUND)).with_detile(false)]).unwrap()
}

/// From 2 m above the origin, to the north.
pub(crate) fn level_view() -> View {
    View::look_at([0.0, 2.0, 0.0], [0.0, 2.0, -1.0], 60.0, SIZE)
}

pub(crate) fn settle(terrain: &mut Renderer, view: View) {
    let is_settled = (0..2000).any(|_| {
        terrain.update(&[view]).unwrap();
        terrain.is_settled()
    });
    assert!(is_settled, "{terrain:?}");
}

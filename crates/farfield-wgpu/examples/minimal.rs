//! Draws terrain into a wgpu texture, and writes it to the PNG that the argument names.

use farfield_wgpu::farfield::View;
use farfield_wgpu::farfield::world::{Heightfield, World, generate};
use farfield_wgpu::{Renderer, Target};
use wgpu::{TextureFormat, TextureUsages};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A row is a multiple of 256 bytes, as copying needs.
const SIZE: wgpu::Extent3d = wgpu::Extent3d { width: 1280, height: 720, depth_or_array_layers: 1 };

fn main() -> Result<()> {
    let path = std::env::args().nth(1).unwrap_or("terrain.png".into());
    let options = wgpu::InstanceDescriptor::new_without_display_handle();
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends: wgpu::Backends::VULKAN, ..options });
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = farfield_wgpu::request_device(&adapter, &Default::default())?;

    let hills = |[x, z]: [f64; 2]| (1.0 - (x / 260.0).cos() * (z / 340.0).cos()) * (70.0 + 14.0 * (x / 47.0).sin());
    let heights = Heightfield::from_fn(513, 513, [2048.0; 2], |at| hills(at) as f32)?;
    let materials = generate::materials(&heights);
    let mut terrain = Renderer::new(&device, World::new(heights, materials)?, farfield_wgpu::settings(&device)?)?;

    // With a window, update and draw once a frame. Here only the last frame, which is sharp, is drawn.
    let view = View::look_at([0.0, 1.7, 0.0], [0.0, 0.5, -10.0], 60.0, [SIZE.width, SIZE.height]);
    while !terrain.is_settled() {
        terrain.update(&[view])?;
    }
    let color = texture(&device, TextureFormat::Rgba8UnormSrgb, TextureUsages::COPY_SRC);
    let depth = texture(&device, TextureFormat::Depth32Float, TextureUsages::empty());
    let mut encoder = device.create_command_encoder(&Default::default());
    terrain.draw(&mut encoder, 0, &Target::new(&color, &depth).with_clear(wgpu::Color::BLACK, 0.0))?;

    let pixels = device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: u64::from(4 * SIZE.width * SIZE.height),
        usage: wgpu::BufferUsages::COPY_DST | wgpu::BufferUsages::MAP_READ,
        mapped_at_creation: false,
    });
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIZE.width), ..Default::default() };
    encoder.copy_texture_to_buffer(color.as_image_copy(), wgpu::TexelCopyBufferInfo { buffer: &pixels, layout }, SIZE);
    // If mapping fails, so does `get_mapped_range`.
    encoder.map_buffer_on_submit(&pixels, wgpu::MapMode::Read, .., |_| {});
    queue.submit([encoder.finish()]);
    device.poll(wgpu::PollType::wait_indefinitely())?;

    let mut png = png::Encoder::new(std::fs::File::create(&path)?, SIZE.width, SIZE.height);
    png.set_color(png::ColorType::Rgba);
    let mut png = png.write_header()?;
    png.write_image_data(&pixels.get_mapped_range(..)?)?;
    png.finish()?;
    println!("Saved {path}");
    Ok(())
}

fn texture(device: &wgpu::Device, format: TextureFormat, usage: TextureUsages) -> wgpu::Texture {
    device.create_texture(&wgpu::TextureDescriptor {
        label: None,
        size: SIZE,
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format,
        usage: usage | TextureUsages::RENDER_ATTACHMENT,
        view_formats: &[],
        texture_binding_view_dimension: None,
    })
}

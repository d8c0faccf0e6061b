//! The device, and what wgpu and Vulkan's validation say of its use.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::Result;

static VALIDATION_MESSAGES: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone)]
pub(crate) struct Gpu {
    pub(crate) adapter: wgpu::Adapter,
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
}

impl Gpu {
    pub(crate) fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> Result<Self> {
        let adapter = pollster::block_on(instance.request_adapter(&wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::HighPerformance,
            compatible_surface: surface,
            ..Default::default()
        }))
        .map_err(|error| format!("found no Vulkan device to draw with; install a Vulkan 1.3 driver ({error})"))?;
        let required_limits = wgpu::Limits::default().using_resolution(adapter.limits());
        let descriptor = wgpu::DeviceDescriptor { required_limits, ..Default::default() };
        let (device, queue) = farfield_wgpu::request_device(&adapter, &descriptor)?;
        Ok(Self { adapter, device, queue })
    }

    /// A texture that can be drawn to.
    pub(crate) fn texture(
        &self,
        [width, height, layers]: [u32; 3],
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width, height, depth_or_array_layers: layers },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: usage | wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
            texture_binding_view_dimension: None,
        })
    }
}

pub(crate) fn instance(flags: wgpu::InstanceFlags) -> wgpu::Instance {
    let options = wgpu::InstanceDescriptor::new_without_display_handle();
    wgpu::Instance::new(wgpu::InstanceDescriptor { backends: wgpu::Backends::VULKAN, flags, ..options })
}

pub(crate) fn print_warnings() {
    if log::set_logger(&Printer).is_ok() {
        log::set_max_level(log::LevelFilter::Warn);
    }
}

pub(crate) fn validation_messages() -> usize {
    VALIDATION_MESSAGES.load(Ordering::Relaxed)
}

struct Printer;

impl log::Log for Printer {
    fn enabled(&self, _: &log::Metadata<'_>) -> bool {
        true
    }

    fn log(&self, record: &log::Record<'_>) {
        let text = record.args().to_string();
        if text.starts_with("VALIDATION") || text.starts_with("PERFORMANCE") {
            VALIDATION_MESSAGES.fetch_add(1, Ordering::Relaxed);
        }
        eprintln!("{}: {text}", record.target());
    }

    fn flush(&self) {}
}

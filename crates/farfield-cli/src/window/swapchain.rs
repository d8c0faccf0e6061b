//! The window's surface, and the images that are presented to it.

use std::ffi::CStr;
use std::sync::Arc;

use anyhow::{Context, Result};
use ash::{khr, vk};
use farfield_host::{Attachment, Gpu, Instance, Options, Owned, RenderBuffers, Samples, extent};
use winit::raw_window_handle::{HasDisplayHandle, HasWindowHandle};
use winit::window::Window;

/// Best first. The overlay blends as egui means it to in UNORM, and the renderer gives the same colours in either.
const FORMATS: [vk::Format; 4] =
    [vk::Format::B8G8R8A8_UNORM, vk::Format::R8G8B8A8_UNORM, vk::Format::B8G8R8A8_SRGB, vk::Format::R8G8B8A8_SRGB];

pub(super) struct Surface {
    raw: vk::SurfaceKHR,
    functions: khr::surface::Instance,
    _instance: Instance,
    pub(super) window: Arc<Window>,
}

impl Surface {
    /// Makes a surface for `window`, and opens a device that can present to it.
    pub(super) fn open(window: Arc<Window>, options: &Options) -> Result<(Self, Gpu)> {
        let (display, handle) = (window.display_handle()?.as_raw(), window.window_handle()?.as_raw());
        let names = ash_window::enumerate_required_extensions(display).context("Vulkan cannot draw to this display")?;
        // SAFETY: they point to ash's static extension names.
        let names: Vec<&CStr> = names.iter().map(|&name| unsafe { CStr::from_ptr(name) }).collect();
        let instance = Instance::new(options, &names)?;
        // SAFETY: the extensions are enabled, and the surface keeps its window and instance alive.
        let raw = unsafe { ash_window::create_surface(instance.entry(), instance.raw(), display, handle, None) }
            .context("cannot make a Vulkan surface for the window")?;
        let functions = khr::surface::Instance::new(instance.entry(), instance.raw());
        let surface = Self { raw, functions, _instance: instance.clone(), window };
        // SAFETY: the device and the family come from the same instance.
        let can_present = |device, family| unsafe {
            surface.functions.get_physical_device_surface_support(device, family, raw).unwrap_or(false)
        };
        let gpu = Gpu::on(instance, options, Some(&can_present))?;
        Ok((surface, gpu))
    }

    pub(super) fn format(&self, gpu: &Gpu) -> Result<vk::Format> {
        // SAFETY: the device can present to this surface.
        let offered = unsafe { self.functions.get_physical_device_surface_formats(gpu.physical_device(), self.raw) }?;
        let color_space = vk::ColorSpaceKHR::SRGB_NONLINEAR;
        let best = FORMATS.into_iter().find(|&format| offered.contains(&vk::SurfaceFormatKHR { format, color_space }));
        best.context("the display offers no 8-bit colour format; set it to 24-bit colour")
    }

    fn present_mode(&self, gpu: &Gpu, vsync: bool) -> Result<vk::PresentModeKHR> {
        use vk::PresentModeKHR as Mode;
        // SAFETY: the device can present to this surface.
        let modes =
            unsafe { self.functions.get_physical_device_surface_present_modes(gpu.physical_device(), self.raw) }?;
        Ok([Mode::IMMEDIATE, Mode::MAILBOX]
            .into_iter()
            .find(|mode| !vsync && modes.contains(mode))
            .unwrap_or(Mode::FIFO))
    }
}

impl Drop for Surface {
    fn drop(&mut self) {
        // SAFETY: its owner drops the swapchain first.
        unsafe { self.functions.destroy_surface(self.raw, None) };
    }
}

/// What a swapchain is asked to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Config {
    pub(super) format: vk::Format,
    pub(super) size: [u32; 2],
    pub(super) samples: Samples,
    pub(super) vsync: bool,
}

pub(super) struct SwapchainImage {
    pub(super) color: Attachment,
    /// Each has its own: only acquiring the image again shows that it has been waited for.
    pub(super) drawn: Owned<vk::Semaphore>,
}

pub(super) struct Swapchain {
    pub(super) raw: vk::SwapchainKHR,
    pub(super) functions: khr::swapchain::Device,
    pub(super) config: Config,
    pub(super) images: Vec<SwapchainImage>,
    pub(super) buffers: RenderBuffers,
    gpu: Gpu,
}

impl Swapchain {
    /// `None` while the window has no area.
    pub(super) fn new(gpu: &Gpu, surface: &Surface, config: Config, old: Option<Self>) -> Result<Option<Self>> {
        // Waiting first leaves the least time for the window's size to change between asking and creating.
        gpu.wait_idle();
        let present_mode = surface.present_mode(gpu, config.vsync)?;
        // SAFETY: the device can present to this surface.
        let can =
            unsafe { surface.functions.get_physical_device_surface_capabilities(gpu.physical_device(), surface.raw) }?;
        let (least, most) = (can.min_image_extent, can.max_image_extent);
        let size = match can.current_extent {
            // Wayland leaves the size to the program.
            vk::Extent2D { width: u32::MAX, .. } => {
                [config.size[0].max(least.width).min(most.width), config.size[1].max(least.height).min(most.height)]
            }
            vk::Extent2D { width, height } => [width, height],
        };
        if size.contains(&0) {
            return Ok(None);
        }
        let most_images = if can.max_image_count == 0 { u32::MAX } else { can.max_image_count };
        // The lowest bit that is offered, which is `OPAQUE` wherever that is.
        let alpha = 1 << can.supported_composite_alpha.as_raw().trailing_zeros().min(31);
        let info = vk::SwapchainCreateInfoKHR::default()
            .surface(surface.raw)
            .min_image_count(can.min_image_count.max(3).min(most_images))
            .image_format(config.format)
            .image_color_space(vk::ColorSpaceKHR::SRGB_NONLINEAR)
            .image_extent(extent(size))
            .image_array_layers(1)
            .image_usage(vk::ImageUsageFlags::COLOR_ATTACHMENT)
            .pre_transform(can.current_transform)
            .composite_alpha(vk::CompositeAlphaFlagsKHR::from_raw(alpha))
            .present_mode(present_mode)
            .clipped(true)
            .old_swapchain(old.as_ref().map_or(vk::SwapchainKHR::null(), |old| old.raw));

        let buffers = RenderBuffers::new(gpu, config.format, size, config.samples)?;
        let functions = khr::swapchain::Device::new(gpu.instance(), gpu.device());
        // SAFETY: every value is one that the surface offers, and `this` frees what was made if a later step fails.
        unsafe {
            let raw = match functions.create_swapchain(&info, None) {
                Err(vk::Result::ERROR_OUT_OF_DATE_KHR) => return Ok(None),
                other => other.context("cannot create the window's swapchain")?,
            };
            let mut this = Self { raw, functions, config, images: Vec::new(), buffers, gpu: gpu.clone() };
            for image in this.functions.get_swapchain_images(raw)? {
                let color = Attachment::new(gpu, c"window image", image, config.format, size)?;
                this.images.push(SwapchainImage { color, drawn: gpu.semaphore(c"drawn")? });
            }
            Ok(Some(this))
        }
    }
}

impl Drop for Swapchain {
    fn drop(&mut self) {
        self.gpu.wait_idle();
        self.images.clear();
        // SAFETY: nothing that is running uses it, and the views of its images are gone.
        unsafe { self.functions.destroy_swapchain(self.raw, None) };
    }
}

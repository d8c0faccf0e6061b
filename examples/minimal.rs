//! The least that a host needs: a device, two attachments and a frame loop. It has no window, and writes a picture.
//!
//! `cargo run --release --example minimal [terrain.png]`
//!
//! To start a project from it, copy it to `src/main.rs` and depend on `farfield`, `ash` 0.38 and `png` 0.18.
//! Everything that touches Farfield is in `world` and `render`. The rest is plain Vulkan.

use std::fs::File;
use std::io::BufWriter;

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use farfield::world::generate::{self, Picture};
use farfield::world::{Decal, Heightfield, World};
use farfield::{DeviceSupport, Host, Renderer, Target, View};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const COLOR: vk::Format = vk::Format::R8G8B8A8_SRGB;
const DEPTH: vk::Format = vk::Format::D32_SFLOAT;

/// Hills from a function, the built-in materials, and a trail of decals.
fn world() -> Result<World> {
    let height = |[x, z]: [f64; 2]| {
        let hills = 1.0 - (x / 260.0).cos() * (z / 340.0).cos();
        (hills * (70.0 + 14.0 * (x / 47.0 + z / 71.0).sin() + 5.0 * (z / 19.0 - x / 31.0).sin())) as f32
    };
    let heights = Heightfield::from_fn(513, 513, [2048.0; 2], height)?;
    let materials = generate::materials(&heights);
    let mut world = World::new(heights, materials)?;
    let image = world.add_decal_image(Picture::ALL[0].maps())?;
    for step in (0..100).map(f64::from) {
        let position = [(step / 3.0).sin(), -3.0 - 0.7 * step];
        world.add_decal(Decal::new(image, position, [0.5, 0.5]).with_rotation(97.0 * step as f32))?;
    }
    Ok(world)
}

/// Draws frames until the picture is sharp, and returns its RGBA pixels. `instance` is for Vulkan 1.3.
pub(crate) fn render(instance: &ash::Instance, size: [u32; 2]) -> Result<Vec<u8>> {
    let world = world()?;
    let ground = f64::from(world.heights().height_at([0.0, 0.0]));
    let view = View::look_at([0.0, ground + 1.7, 0.0], [0.0, ground + 0.5, -10.0], 60.0, size);

    // SAFETY: the handles are made and used on this thread alone. Each frame is waited for before the next is recorded,
    // and the renderer is dropped before the device, since it is declared after it.
    unsafe {
        // 1. Find a device that has what Farfield needs, and enable that.
        let (physical_device, support) = (instance.enumerate_physical_devices()?.into_iter())
            .map(|candidate| (candidate, DeviceSupport::query(instance, candidate)))
            .find(|(_, support)| support.missing().is_empty())
            .ok_or("no Vulkan 1.3 device can run Farfield; update the graphics driver")?;
        let gpu = Gpu::new(instance, physical_device, support.features(), support.features_13(), size)?;

        // 2. Lend it to a renderer.
        let host = Host::new(instance, physical_device, &gpu.device, gpu.queue_family);
        let mut renderer = Renderer::new(host, world, support.settings().with_frames_in_flight(1))?;

        // 3. Each frame, update outside rendering and draw inside it.
        while !renderer.is_settled() {
            let commands = gpu.begin_frame()?;
            renderer.update(commands, &[view])?;
            // With a window, draw every frame. Here only the last is seen.
            if renderer.is_settled() {
                gpu.begin_rendering();
                renderer.draw(commands, 0, &Target::new(COLOR, DEPTH))?;
                gpu.end_rendering_and_read_back();
            }
            gpu.submit_and_wait()?;
        }
        gpu.pixels()
    }
}

/// A Vulkan 1.3 instance, and the loader, which must outlive it.
pub(crate) fn create_instance() -> Result<(ash::Entry, ash::Instance)> {
    // macOS does not search the folders in which the SDK and Homebrew put the loader.
    let prefixes = std::env::var("VULKAN_SDK").into_iter().chain(["/opt/homebrew", "/usr/local"].map(String::from));
    let mut installed = prefixes.map(|prefix| format!("{prefix}/lib/libvulkan.1.dylib"));
    // SAFETY: the loader is trusted, and all that `info` points to is alive.
    unsafe {
        let entry = (ash::Entry::load())
            .or_else(|error| installed.find_map(|file| ash::Entry::load_from(file).ok()).ok_or(error))
            .map_err(|error| format!("install a Vulkan driver: {error}"))?;
        let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
        let mut info = vk::InstanceCreateInfo::default().application_info(&application);
        // Without this, the loader hides MoltenVK.
        let (portability, offered) =
            (ash::khr::portability_enumeration::NAME, entry.enumerate_instance_extension_properties(None)?);
        let extensions = [portability.as_ptr()];
        if offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(portability)) {
            info = info.flags(vk::InstanceCreateFlags::ENUMERATE_PORTABILITY_KHR).enabled_extension_names(&extensions);
        }
        let instance = entry.create_instance(&info, None)?;
        Ok((entry, instance))
    }
}

fn main() -> Result<()> {
    let path = std::env::args_os().nth(1).unwrap_or_else(|| "terrain.png".into());
    let [width, height] = [960, 540];
    let (_loader, instance) = create_instance()?;
    let pixels = render(&instance, [width, height]);
    // SAFETY: `render` destroys all that it makes from the instance.
    unsafe { instance.destroy_instance(None) };
    let pixels = pixels?;
    let mut encoder = png::Encoder::new(BufWriter::new(File::create(&path)?), width, height);
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    writer.finish()?;
    println!("wrote {}", path.display());
    Ok(())
}

/// What any engine has already: a device, a command buffer, a colour and a depth image, and a way to read pixels.
struct Gpu {
    device: ash::Device,
    queue_family: u32,
    memory_types: Vec<vk::MemoryType>,
    extent: vk::Extent2D,
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    /// Colour, then depth.
    attachments: Vec<(vk::Image, vk::ImageView, vk::ImageSubresourceRange)>,
    readback: vk::Buffer,
    /// The last is the readback buffer's.
    memory: Vec<vk::DeviceMemory>,
}

// Each of these is a thin wrapper of Vulkan calls, under Vulkan's own rules; `render` calls them in a valid order.
#[allow(unsafe_op_in_unsafe_fn)]
impl Gpu {
    unsafe fn new(
        instance: &ash::Instance,
        physical_device: vk::PhysicalDevice,
        features: vk::PhysicalDeviceFeatures,
        mut features_13: vk::PhysicalDeviceVulkan13Features<'_>,
        [width, height]: [u32; 2],
    ) -> Result<Self> {
        let queue_family = (instance.get_physical_device_queue_family_properties(physical_device).iter())
            .position(|family| family.queue_flags.contains(vk::QueueFlags::GRAPHICS | vk::QueueFlags::COMPUTE))
            .ok_or("the device has no graphics queue")? as u32;
        let queues = [vk::DeviceQueueCreateInfo::default().queue_family_index(queue_family).queue_priorities(&[1.0])];
        // A device that offers the portability subset, as MoltenVK does, must have it enabled.
        let (subset, offered) =
            (ash::khr::portability_subset::NAME, instance.enumerate_device_extension_properties(physical_device)?);
        let is_offered = offered.iter().any(|extension| extension.extension_name_as_c_str() == Ok(subset));
        let extensions = Vec::from_iter(is_offered.then_some(subset.as_ptr()));
        let info = vk::DeviceCreateInfo::default()
            .queue_create_infos(&queues)
            .enabled_extension_names(&extensions)
            .enabled_features(&features);
        let mut gpu = Self {
            device: instance.create_device(physical_device, &info.push_next(&mut features_13), None)?,
            queue_family,
            memory_types: instance
                .get_physical_device_memory_properties(physical_device)
                .memory_types_as_slice()
                .into(),
            extent: vk::Extent2D { width, height },
            pool: vk::CommandPool::null(),
            commands: vk::CommandBuffer::null(),
            attachments: Vec::new(),
            readback: vk::Buffer::null(),
            memory: Vec::new(),
        };
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(queue_family);
        gpu.pool = gpu.device.create_command_pool(&info, None)?;
        let info = vk::CommandBufferAllocateInfo::default().command_pool(gpu.pool).command_buffer_count(1);
        gpu.commands = gpu.device.allocate_command_buffers(&info)?[0];

        use vk::{ImageAspectFlags as Aspect, ImageUsageFlags as Usage, MemoryPropertyFlags as Memory};
        gpu.add_attachment(COLOR, Aspect::COLOR, Usage::COLOR_ATTACHMENT | Usage::TRANSFER_SRC)?;
        gpu.add_attachment(DEPTH, Aspect::DEPTH, Usage::DEPTH_STENCIL_ATTACHMENT)?;
        let info = vk::BufferCreateInfo::default().size(gpu.picture_bytes()).usage(vk::BufferUsageFlags::TRANSFER_DST);
        gpu.readback = gpu.device.create_buffer(&info, None)?;
        let needs = gpu.device.get_buffer_memory_requirements(gpu.readback);
        let memory = gpu.allocate(needs, Memory::HOST_VISIBLE | Memory::HOST_COHERENT)?;
        gpu.device.bind_buffer_memory(gpu.readback, memory, 0)?;
        Ok(gpu)
    }

    fn picture_bytes(&self) -> u64 {
        4 * u64::from(self.extent.width) * u64::from(self.extent.height)
    }

    unsafe fn allocate(
        &mut self,
        needs: vk::MemoryRequirements,
        flags: vk::MemoryPropertyFlags,
    ) -> Result<vk::DeviceMemory> {
        let (_, index) = (self.memory_types.iter().zip(0..))
            .find(|(kind, index)| needs.memory_type_bits >> index & 1 == 1 && kind.property_flags.contains(flags))
            .ok_or("the device has no suitable memory")?;
        let info = vk::MemoryAllocateInfo::default().allocation_size(needs.size).memory_type_index(index);
        let memory = self.device.allocate_memory(&info, None)?;
        self.memory.push(memory);
        Ok(memory)
    }

    unsafe fn add_attachment(
        &mut self,
        format: vk::Format,
        aspect: vk::ImageAspectFlags,
        usage: vk::ImageUsageFlags,
    ) -> Result<()> {
        let info = vk::ImageCreateInfo::default()
            .image_type(vk::ImageType::TYPE_2D)
            .format(format)
            .extent(self.extent.into())
            .mip_levels(1)
            .array_layers(1)
            .samples(vk::SampleCountFlags::TYPE_1)
            .usage(usage);
        let image = self.device.create_image(&info, None)?;
        let memory =
            self.allocate(self.device.get_image_memory_requirements(image), vk::MemoryPropertyFlags::DEVICE_LOCAL)?;
        self.device.bind_image_memory(image, memory, 0)?;
        let range = vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(1);
        let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D).format(format);
        self.attachments.push((image, self.device.create_image_view(&info.subresource_range(range), None)?, range));
        Ok(())
    }

    unsafe fn begin_frame(&self) -> Result<vk::CommandBuffer> {
        self.device.reset_command_pool(self.pool, vk::CommandPoolResetFlags::empty())?;
        self.device.begin_command_buffer(self.commands, &vk::CommandBufferBeginInfo::default())?;
        Ok(self.commands)
    }

    /// A barrier over everything, which is all that a single picture needs.
    unsafe fn change_layout(&self, attachment: usize, from: Layout, to: Layout) {
        let (image, _, range) = self.attachments[attachment];
        let barrier = vk::ImageMemoryBarrier2::default()
            .src_stage_mask(Stage::ALL_COMMANDS)
            .src_access_mask(Access::MEMORY_WRITE)
            .dst_stage_mask(Stage::ALL_COMMANDS)
            .dst_access_mask(Access::MEMORY_READ | Access::MEMORY_WRITE);
        let barriers = [barrier.old_layout(from).new_layout(to).image(image).subresource_range(range)];
        self.device
            .cmd_pipeline_barrier2(self.commands, &vk::DependencyInfo::default().image_memory_barriers(&barriers));
    }

    /// Clears both attachments to zero, which is the far plane of `View::look_at`.
    unsafe fn begin_rendering(&self) {
        let [color, depth] = [0, 1].map(|index| {
            self.change_layout(index, Layout::UNDEFINED, Layout::ATTACHMENT_OPTIMAL);
            vk::RenderingAttachmentInfo::default()
                .image_view(self.attachments[index].1)
                .image_layout(Layout::ATTACHMENT_OPTIMAL)
                .load_op(vk::AttachmentLoadOp::CLEAR)
                .store_op(vk::AttachmentStoreOp::STORE)
        });
        let info = vk::RenderingInfo::default().render_area(self.extent.into()).layer_count(1);
        self.device.cmd_begin_rendering(self.commands, &info.color_attachments(&[color]).depth_attachment(&depth));
    }

    unsafe fn end_rendering_and_read_back(&self) {
        self.device.cmd_end_rendering(self.commands);
        let (image, layout) = (self.attachments[0].0, Layout::TRANSFER_SRC_OPTIMAL);
        self.change_layout(0, Layout::ATTACHMENT_OPTIMAL, layout);
        let layers = vk::ImageSubresourceLayers::default().aspect_mask(vk::ImageAspectFlags::COLOR).layer_count(1);
        let region = vk::BufferImageCopy::default().image_subresource(layers).image_extent(self.extent.into());
        self.device.cmd_copy_image_to_buffer(self.commands, image, layout, self.readback, &[region]);
        let to_host = [vk::MemoryBarrier2::default()
            .src_stage_mask(Stage::COPY)
            .src_access_mask(Access::TRANSFER_WRITE)
            .dst_stage_mask(Stage::HOST)
            .dst_access_mask(Access::HOST_READ)];
        self.device.cmd_pipeline_barrier2(self.commands, &vk::DependencyInfo::default().memory_barriers(&to_host));
    }

    unsafe fn submit_and_wait(&self) -> Result<()> {
        let (queue, buffers) = (self.device.get_device_queue(self.queue_family, 0), [self.commands]);
        self.device.end_command_buffer(self.commands)?;
        self.device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&buffers)], vk::Fence::null())?;
        Ok(self.device.queue_wait_idle(queue)?)
    }

    unsafe fn pixels(&self) -> Result<Vec<u8>> {
        let memory = self.memory[self.memory.len() - 1];
        let start = self.device.map_memory(memory, 0, vk::WHOLE_SIZE, vk::MemoryMapFlags::empty())?;
        let pixels = std::slice::from_raw_parts(start.cast::<u8>(), self.picture_bytes() as usize).to_vec();
        self.device.unmap_memory(memory);
        Ok(pixels)
    }
}

impl Drop for Gpu {
    fn drop(&mut self) {
        // SAFETY: every submission has been waited for, and null handles are ignored.
        unsafe {
            for &(image, view, _) in &self.attachments {
                self.device.destroy_image_view(view, None);
                self.device.destroy_image(image, None);
            }
            self.device.destroy_buffer(self.readback, None);
            self.memory.iter().for_each(|&memory| self.device.free_memory(memory, None));
            self.device.destroy_command_pool(self.pool, None);
            self.device.destroy_device(None);
        }
    }
}

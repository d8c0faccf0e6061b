//! The frame.

use ash::vk::{self, Format};
use farfield::world::World;
use farfield::{DepthDirection, Host, Renderer, Sun, Target, View};
use glam::{DVec3, Mat4, Vec3, Vec4};

use super::Result;
use super::lighting::LightingPass;
use super::memory::Memory;
use super::rocks::Rocks;
use super::vulkan::{COPIED, DEPTH, Gpu, Image, SAMPLED};

pub(super) const FRAMES_IN_FLIGHT: u32 = 2;
/// Albedo, normal and material, as `Target::gbuffer` lays them out.
pub(super) const GBUFFER: [Format; 3] =
    [Format::R8G8B8A8_SRGB, Format::A2B10G10R10_UNORM_PACK32, Format::R8G8B8A8_UNORM];
pub(super) const PICTURE: Format = Format::R8G8B8A8_SRGB;
const SHADOW_SIZE: [u32; 2] = [1024; 2];
/// How far the shadow map reaches from the world's origin, across the sun's rays and along them, in metres.
const SHADOW_REACH: [f32; 2] = [8.0, 50.0];

/// The views' places in the list that `update` is given.
const CAMERA: usize = 0;
const SUN: usize = 1;

pub(super) struct Engine {
    // Fields drop in this order: the renderer before the allocator and the device that it borrows.
    renderer: Renderer,
    rocks: Rocks,
    lighting: LightingPass,
    shadow_map: Image,
    gbuffer: [Image; 3],
    depth: Image,
    picture: Image,
    frames: Vec<Frame>,
    /// The frame in flight that was recorded last.
    slot: usize,
    gpu: Gpu,
}

#[derive(Clone, Copy)]
struct Frame {
    pool: vk::CommandPool,
    commands: vk::CommandBuffer,
    fence: vk::Fence,
    /// It stands in for a swapchain image.
    readback: (vk::Buffer, *mut u8),
}

impl Frame {
    unsafe fn new(gpu: &Gpu, [width, height]: [u32; 2]) -> Result<Self> {
        let info = vk::CommandPoolCreateInfo::default().queue_family_index(gpu.queue_family);
        let pool = gpu.keep(gpu.device.create_command_pool(&info, None)?, ash::Device::destroy_command_pool);
        let info = vk::CommandBufferAllocateInfo::default().command_pool(pool).command_buffer_count(1);
        let signalled = vk::FenceCreateInfo::default().flags(vk::FenceCreateFlags::SIGNALED);
        Ok(Self {
            pool,
            commands: gpu.device.allocate_command_buffers(&info)?[0],
            fence: gpu.keep(gpu.device.create_fence(&signalled, None)?, ash::Device::destroy_fence),
            readback: gpu.buffer("readback", (4 * width * height) as usize, vk::BufferUsageFlags::TRANSFER_DST)?,
        })
    }
}

/// An orthographic view along the sun's rays. It shares the camera's eye, so one offset serves both matrices.
fn shadow_view(camera: &View, sun: Sun) -> View {
    let ([across, along], forward) = (SHADOW_REACH, -Vec3::from_array(sun.direction()));
    let (right, down) = forward.any_orthonormal_pair();
    let eye = DVec3::from_array(camera.eye()).as_vec3();
    let row = |axis: Vec3, shift: f32| axis.extend(axis.dot(eye) + shift);
    let rows =
        Mat4::from_cols(row(right / across, 0.0), row(down / across, 0.0), row(forward * 0.5 / along, 0.5), Vec4::W);
    View::new(camera.eye(), rows.transpose().to_cols_array_2d(), DepthDirection::Standard, SHADOW_SIZE)
        .with_geometry_of(camera)
}

impl Engine {
    pub(super) unsafe fn new(instance: &ash::Instance, world: World, size: [u32; 2]) -> Result<Self> {
        let gpu = Gpu::new(instance)?;
        let host = Host::new(instance, gpu.physical_device, &gpu.device, gpu.queue_family)
            .with_allocator(Memory::clone(&gpu.memory));
        let mut renderer = Renderer::new(host, world, gpu.support.settings().with_frames_in_flight(FRAMES_IN_FLIGHT))?;
        renderer.set_sun(Sun::new(250.0, 30.0));
        let heights = renderer.world().ok_or("the renderer has no world")?.heights();

        let [albedo, normal, material] = GBUFFER.map(|format| gpu.image("G-buffer", format, size));
        let gbuffer = [albedo?, normal?, material?];
        let (depth, shadow_map) = (gpu.image("depth", DEPTH, size)?, gpu.image("shadow map", DEPTH, SHADOW_SIZE)?);
        Ok(Self {
            rocks: Rocks::new(&gpu, heights, renderer.sampling_layout())?,
            lighting: LightingPass::new(&gpu, [gbuffer[0], gbuffer[1], gbuffer[2], depth, shadow_map])?,
            picture: gpu.image("picture", PICTURE, size)?,
            frames: (0..FRAMES_IN_FLIGHT).map(|_| Frame::new(&gpu, size)).collect::<Result<_>>()?,
            renderer,
            shadow_map,
            gbuffer,
            depth,
            slot: 0,
            gpu,
        })
    }

    /// Records and submits one frame. It waits only for the one that last used the same command buffer.
    pub(super) unsafe fn frame(&mut self, camera: View) -> Result<()> {
        self.slot = (self.slot + 1) % self.frames.len();
        let Frame { pool, commands, fence, readback } = self.frames[self.slot];
        let Self { gpu, renderer, rocks, .. } = self;
        gpu.device.wait_for_fences(&[fence], true, u64::MAX)?;
        gpu.device.reset_command_pool(pool, vk::CommandPoolResetFlags::empty())?;
        gpu.device.begin_command_buffer(commands, &vk::CommandBufferBeginInfo::default())?;

        let views = [camera, shadow_view(&camera, renderer.sun())];
        renderer.update(commands, &views)?;

        gpu.pass(commands, &[], Some((self.shadow_map, 1.0)), SAMPLED, || {
            renderer.draw(commands, SUN, &Target::depth_only(DEPTH).with_depth_bias(2.0, 2.0))?;
            rocks.draw_shadow(gpu, commands, &views[SUN]);
            Ok(())
        })?;

        // The terrain goes first, so that the buried parts of the rocks fail the depth test and request no pages.
        gpu.pass(commands, &self.gbuffer, Some((self.depth, 0.0)), SAMPLED, || {
            renderer.draw(commands, CAMERA, &Target::gbuffer(GBUFFER, DEPTH))?;
            rocks.draw_gbuffer(gpu, commands, &camera, renderer.sampling_set(CAMERA)?);
            Ok(())
        })?;

        let light = renderer.lighting().ok_or("there has been no update")?;
        gpu.pass(commands, &[self.picture], None, COPIED, || {
            self.lighting.draw(gpu, commands, self.slot, &views, renderer.sun().direction(), light);
            Ok(())
        })?;
        gpu.read_back(commands, self.picture, readback.0);

        gpu.device.end_command_buffer(commands)?;
        gpu.device.reset_fences(&[fence])?;
        let queue = gpu.device.get_device_queue(gpu.queue_family, 0);
        Ok(gpu.device.queue_submit(queue, &[vk::SubmitInfo::default().command_buffers(&[commands])], fence)?)
    }

    pub(super) fn is_settled(&self) -> bool {
        self.renderer.is_settled()
    }

    /// Waits for the last frame, and returns its RGBA pixels.
    pub(super) unsafe fn pixels(&self) -> Result<Vec<u8>> {
        let (frame, vk::Extent2D { width, height }) = (self.frames[self.slot], self.picture.extent);
        self.gpu.device.wait_for_fences(&[frame.fence], true, u64::MAX)?;
        Ok(std::slice::from_raw_parts(frame.readback.1, (4 * width * height) as usize).to_vec())
    }
}

impl Drop for Engine {
    fn drop(&mut self) {
        // SAFETY: only this thread uses the queue. It fails only on a lost device, where nothing runs any more.
        let _ = unsafe { self.gpu.device.device_wait_idle() };
    }
}

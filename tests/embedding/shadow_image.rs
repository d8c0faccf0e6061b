//! A depth image of a few layers, whose texels a test works out on the CPU.

use ash::vk::{self, AccessFlags2 as Access, ImageLayout as Layout, PipelineStageFlags2 as Stage};
use farfield::{Allocation, Allocator, View};
use farfield_host::{Gpu, extent};
use glam::{DVec2, DVec3, Mat4};

use crate::canvas::DEPTH;
use crate::ledger::Ledger;
use crate::rig::Rig;
use crate::support::pixel_centres;

pub(crate) const SIDE: u32 = 256;

pub(crate) struct ShadowImage {
    image: vk::Image,
    view: vk::ImageView,
    memory: (Ledger, Option<Allocation>),
    gpu: Gpu,
}

/// A layer in which `view` sees a ball. Depth is at `far` beside the ball, and at the other end outside the view.
pub(crate) fn depth_of_ball(view: View, far: f32, centre: DVec3, radius: f64) -> Vec<f32> {
    let matrix = Mat4::from_cols_array_2d(&view.clip_from_offset()).as_dmat4();
    let [origin, size] = [view.origin(), view.size()].map(|pair| DVec2::from(pair.map(f64::from)));
    let depth = |texel: DVec2| {
        let at = (texel - origin) / size * 2.0 - 1.0;
        let [near, beyond] = [1.0 - f64::from(far), 0.5].map(|depth| matrix.inverse().project_point3(at.extend(depth)));
        let (ray, to_centre) = ((beyond - near).normalize(), centre - DVec3::from(view.eye()) - near);
        let half_chord = (radius * radius - to_centre.reject_from(ray).length_squared()).sqrt();
        match (at.abs().max_element() > 1.0, half_chord.is_nan()) {
            (true, _) => 1.0 - far,
            (_, true) => far,
            _ => matrix.project_point3(near + ray * (to_centre.dot(ray) - half_chord)).z as f32,
        }
    };
    pixel_centres([SIDE; 2]).map(depth).collect()
}

impl ShadowImage {
    /// Fills it, and gives it to the rig's renderer, which must not draw after it is dropped.
    pub(crate) fn new(rig: &mut Rig, layers: &[Vec<f32>]) -> Self {
        let (gpu, texels, count) = (rig.gpu.clone(), layers.concat(), layers.len() as u32);
        let (device, mut ledger, aspect) = (gpu.device(), Ledger::new(&gpu), vk::ImageAspectFlags::DEPTH);
        let range = vk::ImageSubresourceRange::default().aspect_mask(aspect).level_count(1).layer_count(count);
        // SAFETY: the descriptions are complete, and `run` waits for the copy before its source goes.
        unsafe {
            let info = vk::ImageCreateInfo::default().image_type(vk::ImageType::TYPE_2D).format(DEPTH).mip_levels(1);
            let info = info.extent(extent([SIDE; 2]).into()).array_layers(count).samples(vk::SampleCountFlags::TYPE_1);
            let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
            let image = device.create_image(&info.usage(usage), None).unwrap();
            let (memory, _) =
                ledger.take(device.get_image_memory_requirements(image), vk::MemoryPropertyFlags::DEVICE_LOCAL);
            device.bind_image_memory(image, memory.memory(), memory.offset()).unwrap();
            let info = vk::ImageViewCreateInfo::default().image(image).view_type(vk::ImageViewType::TYPE_2D_ARRAY);
            let view = device.create_image_view(&info.format(DEPTH).subresource_range(range), None).unwrap();

            let info = vk::BufferCreateInfo::default().size(4 * texels.len() as u64);
            let buffer = device.create_buffer(&info.usage(vk::BufferUsageFlags::TRANSFER_SRC), None).unwrap();
            let flags = vk::MemoryPropertyFlags::HOST_VISIBLE | vk::MemoryPropertyFlags::HOST_COHERENT;
            let (staging, mapped) = ledger.take(device.get_buffer_memory_requirements(buffer), flags);
            device.bind_buffer_memory(buffer, staging.memory(), staging.offset()).unwrap();
            mapped.copy_from(texels.as_ptr().cast(), 4 * texels.len());
            let uses = [
                (Stage::NONE, Access::NONE, Layout::UNDEFINED),
                (Stage::COPY, Access::TRANSFER_WRITE, Layout::TRANSFER_DST_OPTIMAL),
                (
                    Stage::VERTEX_SHADER | Stage::FRAGMENT_SHADER,
                    Access::SHADER_SAMPLED_READ,
                    Layout::SHADER_READ_ONLY_OPTIMAL,
                ),
            ];
            rig.run(|_, commands| {
                let change = |from: (Stage, Access, Layout), to: (Stage, Access, Layout)| {
                    let barrier = vk::ImageMemoryBarrier2::default().image(image).subresource_range(range);
                    let barrier = barrier.src_stage_mask(from.0).src_access_mask(from.1).old_layout(from.2);
                    let barrier = [barrier.dst_stage_mask(to.0).dst_access_mask(to.1).new_layout(to.2)];
                    device.cmd_pipeline_barrier2(
                        commands,
                        &vk::DependencyInfo::default().image_memory_barriers(&barrier),
                    );
                };
                change(uses[0], uses[1]);
                let layers = vk::ImageSubresourceLayers::default().aspect_mask(aspect).layer_count(count);
                let region =
                    vk::BufferImageCopy::default().image_subresource(layers).image_extent(extent([SIDE; 2]).into());
                device.cmd_copy_buffer_to_image(commands, buffer, image, uses[1].2, &[region]);
                change(uses[1], uses[2]);
                Ok(())
            })
            .unwrap();
            device.destroy_buffer(buffer, None);
            ledger.free(staging);
            rig.renderer
                .set_shadow_image(Some(farfield::ShadowImage::new(view, uses[2].2, [SIDE; 2]).with_layers(count)));
            Self { image, view, memory: (ledger, Some(memory)), gpu }
        }
    }
}

impl Drop for ShadowImage {
    fn drop(&mut self) {
        // SAFETY: no frame runs between calls.
        unsafe {
            self.gpu.device().destroy_image_view(self.view, None);
            self.gpu.device().destroy_image(self.image, None);
        }
        self.memory.1.take().into_iter().for_each(|allocation| self.memory.0.free(allocation));
    }
}

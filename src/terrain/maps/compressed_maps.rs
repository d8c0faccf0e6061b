//! `direct` shading is the speed to beat, so with BC caches it reads BC maps, as an engine without a cache would.

use ash::vk::{self, BufferUsageFlags as Usage, Format};

use crate::error::Result;
use crate::gpu::{Access, Binding, Buffer, Image, ImageDesc, Location, Recording, shader};
use crate::terrain::interface::{CompressMapsJob, CompressMapsSet};

const BLOCK_BYTES: u64 = 16;

/// Texture arrays as BC3.
pub(super) struct CompressedMaps {
    pub(super) images: [Image; 2],
}

impl CompressedMaps {
    /// Compresses the first `layers` of colours and details.
    pub(super) fn new(recording: &mut Recording<'_>, plain: &[Image; 2], layers: u32) -> Result<Self> {
        let like = |image: &Image, format: Format| {
            let name = format!("{}, compressed", image.desc.name);
            let usage = vk::ImageUsageFlags::SAMPLED | vk::ImageUsageFlags::TRANSFER_DST;
            Image::new(recording.gpu(), ImageDesc { name, format, usage, ..image.desc.clone() })
        };
        // The two halves of the tilt go where BC3 is most precise: in alpha and in green.
        let images = [like(&plain[0], Format::BC3_SRGB_BLOCK)?, like(&plain[1], Format::BC3_UNORM_BLOCK)?];
        let across = |mip: u32| (plain[0].desc.size[0] >> mip).div_ceil(4).max(1);
        let first_block = |mip: u32| (0..mip).map(|mip| across(mip).pow(2)).sum::<u32>();
        let (mips, usage) = (plain[0].desc.mips, Usage::STORAGE_BUFFER | Usage::TRANSFER_SRC);
        let blocks = Buffer::new(
            recording.gpu(),
            "compressed maps",
            u64::from(first_block(mips)) * BLOCK_BYTES,
            usage,
            Location::Device,
        )?;

        recording.pass(c"compress maps", |recording| {
            let commands = recording.commands;
            commands.prepare_all(plain, Access::ComputeSampled);
            commands.prepare_all(&images, Access::CopyTo);
            for (index, layer) in (0..2).flat_map(|index| (0..layers).map(move |layer| (index, layer))) {
                let maps = Binding::sampled(&plain[index]);
                let set = CompressMapsSet { maps, blocks: Binding::Buffer(blocks.whole()) };
                for mip in 0..mips {
                    let (first_block, groups) = (first_block(mip), across(mip).div_ceil(8));
                    commands.prepare(&[], &[(&blocks, Access::ComputeWrite)]);
                    let job = CompressMapsJob { layer, mip, first_block, is_detail: index as u32 };
                    recording.dispatch(shader!("terrain" / "compress_maps.comp"), &set, &job, [groups, groups, 1])?;
                }
                commands.prepare(&[], &[(&blocks, Access::CopyFrom)]);
                let from = |mip: u32| blocks.whole().offset(u64::from(first_block(mip)) * BLOCK_BYTES);
                (0..mips).for_each(|mip| commands.copy_to_mip(from(mip), &images[index], layer, mip));
            }
            Ok(())
        })?;
        recording.frame.retire(blocks);
        Ok(Self { images })
    }
}

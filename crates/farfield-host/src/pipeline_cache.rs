//! A pipeline cache that is kept in a file, so that a later run waits less for the driver's compiler.

use std::fs;
use std::path::{Path, PathBuf};

use ash::prelude::VkResult;
use ash::vk;

/// A larger file is started again. Vulkan has no way to drop a cache's old pipelines.
const MOST_BYTES: u64 = 128 << 20;

pub(crate) struct PipelineCache {
    pub(crate) raw: vk::PipelineCache,
    file: PathBuf,
    /// Of what the file held.
    read: Option<[u8; 8]>,
}

/// FNV-1a. A driver checks only a cache's header, and may crash on damage further in.
fn checksum(data: &[u8]) -> [u8; 8] {
    data.iter()
        .fold(0xcbf2_9ce4_8422_2325u64, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        .to_le_bytes()
}

impl PipelineCache {
    /// A file that is absent, damaged or another driver's gives an empty cache.
    ///
    /// # Safety
    /// `device` is valid and has these properties, and `close` is called before it is destroyed.
    pub(crate) unsafe fn open(
        device: &ash::Device,
        properties: &vk::PhysicalDeviceProperties,
        folder: &Path,
    ) -> VkResult<Self> {
        let file = folder.join(format!("{:04x}-{:04x}.bin", properties.vendor_id, properties.device_id));
        let is_small = fs::metadata(&file).is_ok_and(|file| file.len() <= MOST_BYTES);
        let bytes = is_small.then(|| fs::read(&file).ok()).flatten().unwrap_or_default();
        // The driver's version ends the header.
        let is_usable = |(sum, data): &(&[u8; 8], &[u8])| {
            **sum == checksum(data) && data.get(16..32) == Some(&properties.pipeline_cache_uuid)
        };
        let (read, data) = bytes.split_first_chunk().filter(is_usable).unzip();
        let info = vk::PipelineCacheCreateInfo::default().initial_data(data.unwrap_or_default());
        // SAFETY: the caller's promise, and the data is what this driver gave.
        Ok(Self { raw: unsafe { device.create_pipeline_cache(&info, None) }?, file, read: read.copied() })
    }

    /// Saves it if it has changed. A cache that cannot be saved only costs time, so that is no error.
    ///
    /// # Safety
    /// `device` is the one that it was opened on, and nothing uses the cache again.
    pub(crate) unsafe fn close(self, device: &ash::Device) {
        // SAFETY: the caller's promise.
        let data = unsafe {
            let data = device.get_pipeline_cache_data(self.raw);
            device.destroy_pipeline_cache(self.raw, None);
            data
        };
        let Some(data) = data.ok().filter(|data| Some(checksum(data)) != self.read) else { return };
        // Another run may be reading or writing it.
        let partial = self.file.with_extension(format!("{}.part", std::process::id()));
        let written = self
            .file
            .parent()
            .map_or(Ok(()), fs::create_dir_all)
            .and_then(|()| fs::write(&partial, [&checksum(&data)[..], &data].concat()));
        if written.and_then(|()| fs::rename(&partial, &self.file)).is_err() {
            _ = fs::remove_file(&partial);
        }
    }
}

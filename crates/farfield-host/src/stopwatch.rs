//! The GPU's time for a whole frame.

use std::time::Duration;

use anyhow::Result;
use ash::vk;

use crate::device::{Gpu, Owned};

/// Two timestamps outside any rendering, which is the only place where every driver can take them.
pub(crate) struct Stopwatch {
    gpu: Gpu,
    pool: Owned<vk::QueryPool>,
    valid_bits: u32,
}

impl Stopwatch {
    /// `None` on a queue without timestamps.
    pub(crate) fn new(gpu: &Gpu) -> Result<Option<Self>> {
        let info = vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(2);
        // SAFETY: the handles are live, the description is complete, and the pool is new.
        unsafe {
            let families = gpu.instance().get_physical_device_queue_family_properties(gpu.physical_device());
            let valid_bits = families[gpu.queue_family() as usize].timestamp_valid_bits;
            let pool = gpu.own(
                c"host timestamps",
                gpu.device().create_query_pool(&info, None)?,
                ash::Device::destroy_query_pool,
            );
            Ok((valid_bits > 0).then(|| Self { gpu: gpu.clone(), pool, valid_bits }))
        }
    }

    /// Takes the first timestamp, or the last.
    ///
    /// # Safety
    /// `cmd` is being recorded, outside any rendering, and no earlier work that was timed is still running.
    pub(crate) unsafe fn stamp(&self, cmd: vk::CommandBuffer, is_last: bool) {
        let (device, pool, query) = (self.gpu.device(), self.pool.raw(), u32::from(is_last));
        // SAFETY: the caller's promise.
        unsafe {
            device.cmd_reset_query_pool(cmd, pool, query, 1);
            device.cmd_write_timestamp2(cmd, vk::PipelineStageFlags2::ALL_COMMANDS, pool, query);
        }
    }

    /// The time between them, once their work has finished.
    pub(crate) fn read(&self) -> Result<Duration> {
        let mut ticks = [0u64; 2];
        // SAFETY: the queries are the pool's, and without the WAIT flag this cannot block.
        unsafe {
            self.gpu.device().get_query_pool_results(self.pool.raw(), 0, &mut ticks, vk::QueryResultFlags::TYPE_64)
        }?;
        let elapsed = ticks[1].wrapping_sub(ticks[0]) & (u64::MAX >> (64 - self.valid_bits));
        Ok(Duration::from_secs_f64(
            elapsed as f64 * f64::from(self.gpu.adapter().properties.limits.timestamp_period) / 1e9,
        ))
    }
}

use std::ffi::CStr;
use std::sync::Arc;

use ash::vk;

use super::{Commands, Gpu, Owned};
use crate::error::{Error, Result};

/// Passes of a frame beyond this many go untimed.
const PASSES: usize = 128;

/// The GPU time of one kind of pass in one frame, from timestamps.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct PassTime {
    name: &'static str,
    milliseconds: f64,
}

impl PassTime {
    /// The pass's name, which is also its label in a capture.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its time, summed over the views and batches of the frame.
    pub fn milliseconds(&self) -> f64 {
        self.milliseconds
    }
}

/// A pair of timestamps for each pass of one frame.
pub(super) struct Timer {
    /// `None` on a queue without timestamps.
    pool: Option<Owned<vk::QueryPool>>,
    names: Vec<&'static CStr>,
}

impl Timer {
    pub(super) fn new(gpu: &Arc<Gpu>) -> Result<Self> {
        let info =
            vk::QueryPoolCreateInfo::default().query_type(vk::QueryType::TIMESTAMP).query_count(2 * PASSES as u32);
        // SAFETY: the description is complete.
        let create = || gpu.own("pass timestamps", unsafe { gpu.device.create_query_pool(&info, None) });
        Ok(Self { pool: (gpu.timestamp_bits > 0).then(create).transpose()?, names: Vec::with_capacity(PASSES) })
    }

    /// Reads the finished frame's times into `times`, and starts a new frame.
    pub(super) fn restart(&mut self, commands: Commands<'_>, times: &mut Vec<PassTime>) -> Result<()> {
        let (Some(pool), gpu) = (&self.pool, commands.gpu) else { return Ok(()) };
        times.clear();
        // Each timestamp, then whether it was written: a host may record a draw and never submit it.
        let mut results = [[0u64; 2]; 2 * PASSES];
        let results = &mut results[..2 * self.names.len()];
        if !results.is_empty() {
            let flags = vk::QueryResultFlags::TYPE_64 | vk::QueryResultFlags::WITH_AVAILABILITY;
            // SAFETY: the finished frame reset these queries, and without the WAIT flag this cannot block.
            match unsafe { gpu.device.get_query_pool_results(pool.raw(), 0, results, flags) } {
                Ok(()) | Err(vk::Result::NOT_READY) => {}
                Err(result) => return Err(Error::trying_to("read timestamps")(result)),
            }
        }
        for (name, pair) in self.names.drain(..).zip(results.chunks(2)).filter(|(_, p)| p[0][1] != 0 && p[1][1] != 0) {
            let ticks = pair[1][0].wrapping_sub(pair[0][0]) & (u64::MAX >> (64 - gpu.timestamp_bits.min(64)));
            // Metal takes timestamps only between render passes, so a draw's two are one and the same.
            if ticks == 0 {
                continue;
            }
            let milliseconds = ticks as f64 * f64::from(gpu.support.limits.timestamp_period) / 1e6;
            let name = name.to_str().unwrap_or_default();
            match times.iter_mut().find(|time| time.name == name) {
                Some(time) => time.milliseconds += milliseconds,
                None => times.push(PassTime { name, milliseconds }),
            }
        }
        // SAFETY: `update` is recorded outside any render pass, and the range is the pool's.
        unsafe { gpu.device.cmd_reset_query_pool(commands.buffer, pool.raw(), 0, 2 * PASSES as u32) };
        Ok(())
    }

    /// Returns the query to give to `stamp` at the end of the pass.
    pub(super) fn begin(&mut self, commands: Commands<'_>, name: &'static CStr) -> Option<u32> {
        let query = (self.pool.is_some() && self.names.len() < PASSES).then_some(2 * self.names.len() as u32)?;
        self.names.push(name);
        self.stamp(commands, query);
        Some(query + 1)
    }

    pub(super) fn stamp(&self, commands: Commands<'_>, query: u32) {
        let Some(pool) = &self.pool else { return };
        let stage = vk::PipelineStageFlags2::ALL_COMMANDS;
        // SAFETY: the query was reset earlier in this frame, and is written once.
        unsafe { commands.gpu.device.cmd_write_timestamp2(commands.buffer, stage, pool.raw(), query) };
    }
}

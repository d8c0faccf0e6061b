//! Tells the caller how far the work has come.

use std::sync::atomic::{AtomicU32, Ordering};

/// Counts stages of about equal length.
pub(super) struct Progress<'a> {
    report: &'a (dyn Fn(&str, f32) + Sync),
    stages: u32,
    begun: AtomicU32,
}

impl<'a> Progress<'a> {
    pub(super) fn new(report: &'a (dyn Fn(&str, f32) + Sync), stages: u32) -> Self {
        Self { report, stages, begun: AtomicU32::new(0) }
    }

    pub(super) fn begin(&self, stage: &str) {
        (self.report)(stage, self.begun.fetch_add(1, Ordering::Relaxed) as f32 / self.stages as f32);
    }

    pub(super) fn finish(&self) {
        (self.report)("Done", 1.0);
    }
}

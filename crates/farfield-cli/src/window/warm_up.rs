//! Makes the renderer's pipelines in the background, so that no frame waits for one when water or the horizon first shows.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use anyhow::Result;
use farfield::{Renderer, Target};
use farfield_host::{DEPTH_FORMAT, Gpu};

use super::presenter::Presenter;

pub(super) struct WarmUp {
    is_stopped: Arc<AtomicBool>,
    thread: Option<JoinHandle<()>>,
    _device: Gpu,
}

impl WarmUp {
    pub(super) fn start(gpu: &Gpu, renderer: &Renderer, presenter: &Presenter) -> Result<Self> {
        let target = Target::new(presenter.format(), DEPTH_FORMAT).with_samples(presenter.samples().flag());
        // SAFETY: `drop` waits for the thread, and so for the queue's end, while this still keeps the device alive.
        let queue = unsafe { renderer.pipeline_queue(&[target]) }?;
        let is_stopped = Arc::new(AtomicBool::new(false));
        let seen = is_stopped.clone();
        // A pipeline that fails here fails again in the frame that needs it, which reports it.
        let work = move || while !seen.load(Ordering::Relaxed) && queue.make_next().is_ok_and(|made| made) {};
        let thread = std::thread::Builder::new().name("pipelines".into()).spawn(work).ok();
        Ok(Self { is_stopped, thread, _device: gpu.clone() })
    }
}

impl Drop for WarmUp {
    fn drop(&mut self) {
        self.is_stopped.store(true, Ordering::Relaxed);
        _ = self.thread.take().map(JoinHandle::join);
    }
}

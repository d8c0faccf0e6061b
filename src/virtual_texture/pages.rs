//! Step 4: the plan's pages go into their tiles, by way of the scratch images, and the indirection texture names them.

use farfield_paging::{PageJob, Plan, SourceId, TerrainLayout};

use super::indirection::fill_pipeline;
use super::{VirtualTexture, compress_pipeline};
use crate::error::Result;
use crate::gpu::{Access, Image, PipelineDesc, Recording};
use crate::settings::Compression;
use crate::shader_interface::BATCH_PAGES;

/// Terrain pages to draw, row by row in the scratch images.
pub(crate) struct PageBatch<'a> {
    pub(crate) layout: &'a TerrainLayout,
    pub(crate) jobs: &'a [PageJob],
    /// One for each channel.
    pub(crate) scratch: &'a [Image],
}

impl VirtualTexture {
    /// Those that this step runs, but for a page source's own.
    pub(crate) fn pipelines(&self) -> impl Iterator<Item = PipelineDesc> {
        [fill_pipeline()].into_iter().chain((self.compression() == Compression::Bc).then(compress_pipeline))
    }

    /// `draw` fills `channels` for the first pages of a batch, and says for how many. Streamed pages and the indirection
    /// go first, because terrain pages may be rendered from imagery.
    pub(crate) fn render_pages(
        &mut self,
        recording: &mut Recording<'_>,
        channels: &[usize],
        mut draw: impl FnMut(&mut Recording<'_>, PageBatch<'_>) -> Result<usize>,
    ) -> Result<()> {
        let _span = tracing::debug_span!("render pages").entered();
        let Plan { jobs, fills } = self.pager.last_plan();
        let (mut rendered, streamed) = jobs.split_at(jobs.partition_point(|job| job.page.source == SourceId::TERRAIN));
        self.store.upload(recording, &mut self.caches, streamed, |page| self.megatextures.take(page))?;
        self.megatextures.load_waiting(&self.pager);
        self.indirection.write(recording, fills)?;
        while let Some(layout) = self.layout.as_ref().filter(|_| !rendered.is_empty()) {
            let jobs = &rendered[..rendered.len().min(BATCH_PAGES as usize)];
            let drawn = recording.pass(c"pages", |recording| {
                recording
                    .commands
                    .prepare_all(self.caches.images.iter().chain([&self.indirection.image]), Access::Sampled);
                draw(recording, PageBatch { layout, jobs, scratch: &self.store.scratch })
            })?;
            self.store.store(recording, &mut self.caches, &jobs[..drawn], channels)?;
            rendered = &rendered[drawn..];
        }
        Ok(())
    }
}

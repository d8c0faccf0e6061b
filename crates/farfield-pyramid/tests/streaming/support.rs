//! Sources that misbehave on request, and a streamer whose clock the test turns.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Condvar, Mutex};
use std::time::Duration;

use farfield_pyramid::streaming::{PageKey, Policy, Status, Streamer};
use farfield_pyramid::{Layout, PageSource, TileError, TileId, TileImage};

/// A colour that tells where it is.
pub(crate) fn pattern(level: u32, x: u32, y: u32) -> [u8; 4] {
    [x as u8, y as u8, (level * 64 + (x >> 8) * 8 + (y >> 8)) as u8, 255]
}

type Outcome = Result<TileImage, TileError>;

pub(crate) struct Source {
    layout: Layout,
    /// Gets each tile's right pixels, and says what is delivered.
    deliver: Box<dyn Fn(TileId, TileImage) -> Outcome + Send + Sync>,
    loads: Mutex<HashMap<TileId, usize>>,
}

impl Source {
    pub(crate) fn new(
        layout: Layout,
        deliver: impl Fn(TileId, TileImage) -> Outcome + Send + Sync + 'static,
    ) -> Arc<Self> {
        Arc::new(Self { layout, deliver: Box::new(deliver), loads: Mutex::default() })
    }

    pub(crate) fn sound(layout: Layout) -> Arc<Self> {
        Self::new(layout, |_, image| Ok(image))
    }

    /// How often each tile was asked for.
    pub(crate) fn loads(&self) -> HashMap<TileId, usize> {
        self.loads.lock().unwrap().clone()
    }

    pub(crate) fn load_count(&self) -> usize {
        self.loads().values().sum()
    }
}

impl PageSource for Source {
    fn layout(&self) -> Layout {
        self.layout
    }

    fn load(&self, tile: TileId) -> Outcome {
        *self.loads.lock().unwrap().entry(tile).or_default() += 1;
        let rect = self.layout.tile_rect(tile);
        let image = TileImage::from_fn([rect.width, rect.height], |x, y| pattern(tile.level, rect.x + x, rect.y + y));
        (self.deliver)(tile, image)
    }
}

/// Holds loads back until it is opened.
#[derive(Clone, Default)]
pub(crate) struct Gate(Arc<(Mutex<bool>, Condvar)>);

impl Gate {
    pub(crate) fn open(&self) {
        *self.0.0.lock().unwrap() = true;
        self.0.1.notify_all();
    }

    /// A source that waits at this gate.
    pub(crate) fn source(&self, layout: Layout) -> Arc<Source> {
        let gate = self.clone();
        Source::new(layout, move |_, image| {
            drop(gate.0.1.wait_while(gate.0.0.lock().unwrap(), |open| !*open));
            Ok(image)
        })
    }
}

pub(crate) struct Rig {
    pub(crate) streamer: Streamer,
    milliseconds: Arc<AtomicU64>,
}

impl Rig {
    pub(crate) fn new(policy: Policy) -> Self {
        let milliseconds = Arc::new(AtomicU64::new(0));
        let clock = milliseconds.clone();
        let streamer = Streamer::with_policy(2, policy, move || Duration::from_millis(clock.load(Ordering::SeqCst)));
        Self { streamer, milliseconds }
    }

    pub(crate) fn with(source: &Arc<Source>) -> Self {
        let rig = Self::new(Policy::default());
        rig.streamer.add(0, source.clone(), false).unwrap();
        rig
    }

    pub(crate) fn advance(&self, milliseconds: u64) {
        self.milliseconds.fetch_add(milliseconds, Ordering::SeqCst);
    }

    /// Runs frames of `step` milliseconds by the streamer's clock until `done`.
    pub(crate) fn run(&self, wanted: &[PageKey], step: u64, mut done: impl FnMut() -> bool) {
        for _ in 0..100_000 {
            self.streamer.want(wanted.iter().copied());
            if done() {
                return;
            }
            self.advance(step);
            std::thread::sleep(Duration::from_micros(500));
        }
        panic!("the streamer makes no progress");
    }

    pub(crate) fn all_are(&self, pages: &[PageKey], status: Status) -> bool {
        pages.iter().all(|&page| self.streamer.status(page) == status)
    }

    pub(crate) fn fetch(&self, page: PageKey) -> Vec<[u8; 4]> {
        self.run(&[page], 0, || self.streamer.status(page) != Status::Pending);
        self.streamer.take(page).expect("the page is ready").as_chunks().0.to_vec()
    }
}

pub(crate) fn page(level: u8, x: u32, y: u32) -> PageKey {
    PageKey { source: 0, level, x, y }
}

/// The first `count` pages of the top row.
pub(crate) fn row(count: u32) -> Vec<PageKey> {
    (0..count).map(|x| page(0, x, 0)).collect()
}

/// A long image with one tile for each page.
pub(crate) const STRIP: Layout = Layout::new([100_000, 8], 256).with_overlap(4);

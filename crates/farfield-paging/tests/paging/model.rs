//! A GPU as simple as can be: it carries out plans, requests pages for flat ground, and checks what a shader would see.

use std::collections::{BTreeSet, HashMap, VecDeque};

use farfield_paging::bits::{FADE_SHIFT, FADE_STEPS, LEVEL_SHIFT, NO_LEVEL, TILE_AXIS_BITS};
use farfield_paging::*;

pub(crate) const FLAT: Ground = Ground { heights: [0.0; 2], stretch: 1.0 };

pub(crate) const MEGATEXTURE_SIZE: [u32; 2] = [9000, 3000];
const MEGATEXTURE_ROOT: Level = Level(6);

pub(crate) fn config(cache_side: u32) -> Config {
    Config { cache_side, fade_frames: 3, request_capacity: 4096, indirection_order: 10 }
}

pub(crate) fn camera(eye: [f64; 3]) -> Camera {
    Camera { eye, scale: 0.25, reach: f64::INFINITY }
}

/// A made-up share of the screen, which differs from page to page.
pub(crate) fn pixels_of(page: PageId) -> u32 {
    1 + (page.x * 7 + page.y * 13) % 100
}

pub(crate) struct Model {
    pub(crate) pager: Pager,
    pub(crate) layout: TerrainLayout,
    config: Config,
    latency: usize,
    mips: Vec<Vec<u32>>,
    tiles: HashMap<[u32; 2], PageId>,
    in_flight: VecDeque<(Feedback, Vec<PageId>)>,
    /// Requests for megatextures, made along with the terrain's.
    pub(crate) extra: Vec<PageId>,
    /// While the cameras stand still, each frame requests one of this many parts of what they see, adding to the others.
    pub(crate) sectors: usize,
    pub(crate) budget: Budget,
    still_frames: usize,
    cameras: Vec<Camera>,
    last_bias: u8,
    /// Pages of this level cannot be had, as if they were still loading.
    pub(crate) unready: Option<Level>,
    pub(crate) rendered: Vec<PageId>,
    pub(crate) fills: usize,
}

impl Model {
    pub(crate) fn new(config: Config, world: f64, latency: usize) -> Self {
        let layout = TerrainLayout::new([world, world * 0.75]);
        let order = config.indirection_order;
        let mips = (0..=order).map(|mip| vec![0; 1 << (2 * (order - mip))]).collect();
        let (tiles, in_flight, extra, rendered) = Default::default();
        Self {
            pager: Pager::new(config, Some(layout)),
            layout,
            config,
            latency,
            mips,
            tiles,
            in_flight,
            extra,
            rendered,
            sectors: 1,
            budget: Budget::of(16),
            still_frames: 0,
            cameras: Vec::new(),
            unready: None,
            last_bias: 0,
            fills: 0,
        }
    }

    pub(crate) fn frame(&mut self, cameras: &[Camera]) {
        if self.in_flight.len() >= self.latency {
            let (feedback, pages) = self.in_flight.pop_front().unwrap();
            self.pager.read_requests(
                feedback,
                pages.into_iter().map(|page| Request {
                    page: PageId::unpack(page.pack()),
                    pixels: pixels_of(page),
                    is_ahead: false,
                }),
            );
        }
        self.pager.size_regions(cameras, |_, _| FLAT);
        let plan = self.pager.plan(self.budget, |page| Some(page.level) != self.unready);
        assert!(plan.jobs.iter().all(|job| Some(job.page.level) != self.unready));
        assert!(plan.jobs.len() <= self.budget.pages as usize);
        self.rendered = plan.jobs.iter().map(|job| job.page).collect();
        self.tiles.extend(plan.jobs.iter().map(|job| (job.tile.position(self.config.cache_side), job.page)));
        self.fills = plan.fills.len();
        assert_disjoint(plan.fills.iter().map(|fill| (fill.mip, fill.origin, fill.side)).collect());
        for fill in &plan.fills {
            for y in fill.origin[1]..fill.origin[1] + fill.side {
                let start = (y << (self.config.indirection_order - fill.mip)) + fill.origin[0];
                self.mips[usize::from(fill.mip)][start as usize..][..fill.side as usize].fill(fill.entry.0);
            }
        }

        let bias = self.pager.request_bias();
        let extra = self.extra.iter().map(|page| page.ancestor(Level(page.level.0 + bias).min(MEGATEXTURE_ROOT)));
        let mut pages: Vec<PageId> = self.visible(cameras, bias).into_iter().chain(extra).collect();
        // As the prepass does: a camera that moves starts the list anew.
        let is_still = self.last_bias == bias && self.cameras == cameras;
        (self.still_frames, self.cameras, self.last_bias) =
            (if is_still { self.still_frames + 1 } else { 0 }, cameras.to_vec(), bias);
        pages = pages.into_iter().skip(self.still_frames % self.sectors).step_by(self.sectors).collect();
        let replaces = self.sectors == 1 || !is_still;
        let overflowed = pages.len() > self.config.request_capacity as usize;
        pages.truncate(self.config.request_capacity as usize);
        self.in_flight.push_back((Feedback { replaces, bias, overflowed }, pages));
    }

    /// Copies the tiles to caches of another size.
    pub(crate) fn resize_cache(&mut self, side: u32) {
        let old_side = std::mem::replace(&mut self.config.cache_side, side);
        let moves = self.pager.resize_cache(side).into_iter();
        self.tiles = moves.map(|moved| (moved.to.position(side), self.tiles[&moved.from.position(old_side)])).collect();
    }

    /// Requests what `cameras` would see, ahead of need.
    pub(crate) fn fetch_ahead(&mut self, cameras: &[Camera]) {
        let pages = self.visible(cameras, 0).into_iter();
        self.pager.add_requests(0, pages.map(|page| Request { page, pixels: 1, is_ahead: true }));
    }

    /// Has the next frame's requests replace the earlier ones, although the cameras have not moved.
    pub(crate) fn restart_requests(&mut self) {
        self.cameras.clear();
    }

    /// Runs frames until nothing changes any more.
    pub(crate) fn settle(&mut self, cameras: &[Camera]) {
        let mut quiet = 0;
        for _ in 0..2000 {
            self.frame(cameras);
            quiet = if self.fills == 0 && self.rendered.is_empty() && self.pager.is_at_rest() { quiet + 1 } else { 0 };
            if quiet > 2 * self.latency + 2 + self.sectors {
                return;
            }
        }
        panic!("a still camera did not converge: {:?}", self.pager.counters());
    }

    /// The pages that rings of points around each camera ask for, as the prepass works them out.
    pub(crate) fn visible(&self, cameras: &[Camera], bias: u8) -> BTreeSet<PageId> {
        let ask = |camera: &Camera, index: u32| {
            let (radius, (sin, cos)) = (0.2 * 1.5f64.powi(index as i32 / 6), f64::from(index).sin_cos());
            let at = self.layout.to_pages([camera.eye[0] + radius * cos, camera.eye[2] + radius * sin]);
            let point = PageId { source: SourceId::TERRAIN, level: Level(0), x: at[0] as u32, y: at[1] as u32 };
            let (root, inside) =
                (self.layout.root().level, |c: f64| (c / self.layout.root().level.span() - 0.5).abs() < 0.18);
            let wanted = (radius.hypot(camera.eye[1]) / camera.scale).log2() as u8;
            let level = Level(wanted.max(self.image_at(point, Level(0)).finest().0) + bias).min(root);
            at.into_iter().all(inside).then(|| point.ancestor(level))
        };
        cameras.iter().flat_map(|camera| (0..150).filter_map(move |index| ask(camera, index))).collect()
    }

    fn image_at(&self, page: PageId, level: Level) -> &VirtualImage {
        let near = (level < self.layout.far_level()).then(|| self.pager.image(page.ancestor(SUBTEXTURE_LEVEL)));
        near.flatten().or(self.pager.image(self.layout.root())).unwrap()
    }

    /// The page that a shader would sample for a terrain page.
    pub(crate) fn shown(&self, page: PageId) -> PageId {
        self.shown_in(self.image_at(page, page.level), page).unwrap()
    }

    /// How far that page has faded in, from 0 to 1.
    pub(crate) fn fade(&self, page: PageId) -> f64 {
        f64::from(self.entry(self.image_at(page, page.level), page) >> FADE_SHIFT & FADE_STEPS) / f64::from(FADE_STEPS)
    }

    fn entry(&self, image: &VirtualImage, page: PageId) -> u32 {
        let (mip, within) = (page.level.0 - image.finest().0, (1 << (image.top.level.0 - page.level.0)) - 1);
        let [x, y] = [0, 1].map(|axis| (image.region.origin[axis] >> mip) + ([page.x, page.y][axis] & within));
        self.mips[usize::from(mip)][((y << (self.config.indirection_order - mip)) + x) as usize]
    }

    pub(crate) fn shown_in(&self, image: &VirtualImage, page: PageId) -> Option<PageId> {
        let entry = self.entry(image, page);
        if entry >> LEVEL_SHIFT == NO_LEVEL {
            return None;
        }
        let axis = |index: u32| entry >> (index * TILE_AXIS_BITS) & ((1 << TILE_AXIS_BITS) - 1);
        let (own, parent) = (self.tiles[&[axis(0), axis(1)]], self.tiles[&[axis(2), axis(3)]]);
        assert!(own.covers(page), "{page:?} shows foreign ground: {own:?}");
        assert_eq!(u32::from(own.level.0), entry >> LEVEL_SHIFT);
        let is_root = own == parent && self.pager.image(own).is_some();
        assert!(is_root || parent == own.ancestor(Level(own.level.0 + 1)), "{own:?} blends with {parent:?}");
        Some(own)
    }

    /// Regions never overlap, and each of their entries names the nearest resident page over it.
    pub(crate) fn check(&self) {
        assert_disjoint(self.pager.images().map(|image| (0, image.region.origin, image.region.side())).collect());
        for image in self.pager.images() {
            let shown = self.shown_in(image, image.top);
            assert!(shown.is_some() || image.top.source != SourceId::TERRAIN, "the terrain has no data");
            self.check_below(image, image.top, shown);
        }
    }

    fn check_below(&self, image: &VirtualImage, page: PageId, shown: Option<PageId>) {
        if page.level == image.finest() {
            return;
        }
        for quadrant in 0..4 {
            let child = page.child(quadrant);
            let child_shows = self.shown_in(image, child);
            assert!(child_shows == shown || (child_shows == Some(child) && shown == Some(page)));
            // Under a missing page all entries are alike, so two opposite corners of it stand for the rest.
            if shown == Some(page) || quadrant == page.quadrant() || quadrant == 3 * (page.level.0 as usize % 2) {
                self.check_below(image, child, child_shows);
            }
        }
    }
}

/// Size-aligned squares overlap only if one holds the other's corner.
fn assert_disjoint(squares: Vec<(u8, [u32; 2], u32)>) {
    let set: BTreeSet<_> = squares.iter().copied().collect();
    assert_eq!(set.len(), squares.len());
    for (mip, origin, side) in squares {
        assert!(origin.iter().all(|c| c % side == 0));
        let mut larger = (side.ilog2() + 1..12).map(|order| (mip, origin.map(|c| c >> order << order), 1 << order));
        assert!(!larger.any(|square| set.contains(&square)), "squares overlap at {origin:?}");
    }
}

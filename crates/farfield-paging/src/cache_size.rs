/// Tiles for any view: the ancestors of its pages, and the pages that its edges cut.
const BASE_TILES: f64 = 205.0;
/// The smallest size, at which a terrain still pins three levels.
const LEAST_SIDE: u32 = 16;
/// Views that need more than their pixels suggest, as among cliffs, may grow a side by this much.
const HEADROOM: f64 = 1.25;
/// Small views may grow it up to this.
const ROOMY_SIDE: u32 = 32;
/// Frames for which a smaller size must do before it is taken, so that a view that comes and goes costs nothing.
const PATIENCE: u32 = 30;

/// Chooses the caches' size from the views. It grows at once and shrinks slowly.
#[derive(Debug, Clone, Copy)]
pub struct CacheSize {
    largest: u32,
    side: u32,
    by_views: u32,
    /// The most that views of this size have needed.
    by_need: u32,
    oversized_frames: u32,
}

impl CacheSize {
    /// For a device that can hold `largest` tiles a side.
    pub fn new(largest: u32) -> Self {
        Self { largest, side: LEAST_SIDE.min(largest), by_views: 0, by_need: 0, oversized_frames: 0 }
    }

    /// Tiles along a side.
    pub fn side(&self) -> u32 {
        self.side
    }

    /// The most tiles that there can ever be along a side.
    pub fn largest(&self) -> u32 {
        self.largest
    }

    /// Goes back to `side` for good, because there was no memory for another size.
    pub fn limit_to(&mut self, side: u32) {
        (self.side, self.largest) = (side, side);
    }

    /// Follows a frame whose views have `pixels` in all, and need `needed` tiles, `pinned` among them.
    pub fn follow(&mut self, pixels: u64, is_anisotropic: bool, pinned: u32, needed: u32) {
        // An anisotropic filter reads finer levels wherever the ground is seen at a slant, which is nearly everywhere.
        let tiles_a_megapixel = if is_anisotropic { 324.0 } else { 200.0 };
        let side_for = |tiles: f64| tiles.sqrt().ceil() as u32;
        let tiles = BASE_TILES + tiles_a_megapixel * pixels as f64 / 1e6 + f64::from(pinned);
        let by_views = side_for(tiles.max(f64::from(pinned) * 2.0)).max(LEAST_SIDE);
        if std::mem::replace(&mut self.by_views, by_views) != by_views {
            self.by_need = 0;
        }
        if needed > self.side.max(by_views).pow(2) {
            let most = ROOMY_SIDE.max((f64::from(by_views) * HEADROOM) as u32);
            self.by_need = side_for(f64::from(needed) * 1.125).min(most);
        }
        let wanted = by_views.max(self.by_need).min(self.largest);
        self.oversized_frames = if wanted < self.side { self.oversized_frames + 1 } else { 0 };
        if wanted > self.side || self.oversized_frames >= PATIENCE {
            (self.side, self.oversized_frames) = (wanted, 0);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const HD: u64 = 1920 * 1080;

    #[test]
    fn it_grows_at_once_within_the_device_and_shrinks_only_when_that_lasts() {
        let mut size = CacheSize::new(50);
        size.follow(HD, true, 21, 0);
        let for_hd = size.side();
        for frame in 0..3 * PATIENCE {
            size.follow(if frame % 9 == 0 { 4 * HD } else { HD }, true, 21, 0);
            assert_eq!(size.side(), 50);
        }
        (0..PATIENCE).for_each(|_| size.follow(HD, true, 21, 0));
        assert_eq!(size.side(), for_hd);
    }

    #[test]
    fn a_greedy_view_gets_more_but_not_without_end() {
        let mut size = CacheSize::new(64);
        size.follow(HD, true, 21, 1000);
        assert!(size.side().pow(2) > 1000);
        let side = size.side();
        (0..2 * PATIENCE).for_each(|_| size.follow(HD, true, 21, 500));
        assert_eq!(size.side(), side);
        size.follow(HD, true, 21, 4000);
        assert!(size.side() < 40);
    }
}

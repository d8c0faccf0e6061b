use crate::demand::LEVELS;

/// Frames for which a finer level must fit before the bias drops. It is longer than a still view takes to find all its pages.
const PATIENCE: u32 = 40;

/// How many levels coarser than it wants every pixel is drawn, so that the view fits the cache.
///
/// It rises at once and falls slowly. The prepass requests one level finer than is drawn, so whether that level would
/// fit is known and never has to be tried.
#[derive(Debug, Default)]
pub(crate) struct Bias {
    level: u8,
    /// The least bias at which the requests fit their list.
    floor: u8,
    calm_frames: u32,
}

impl Bias {
    pub(crate) fn level(&self) -> u8 {
        self.level
    }

    pub(crate) fn for_requests(&self) -> u8 {
        self.level.saturating_sub(1).max(self.floor)
    }

    pub(crate) fn is_about_to_fall(&self) -> bool {
        self.calm_frames > 0
    }

    /// A full list would leave out the same pages every frame, so later prepasses have to ask for fewer.
    pub(crate) fn note_overflow(&mut self, request_bias: u8) {
        self.floor = self.floor.max(request_bias + 1).min(LEVELS as u8 - 1);
        self.level = self.level.max(self.floor);
    }

    /// `needed` is the number of tiles for each bias, and holds from `known_from` up.
    pub(crate) fn adjust(&mut self, needed: &[u32; LEVELS], known_from: u8, tiles: u32, request_capacity: u32) {
        while usize::from(self.level) + 1 < LEVELS && needed[usize::from(self.level)] > tiles {
            self.level += 1;
        }
        let level = usize::from(self.level);
        let could_fall = if self.level > self.floor {
            known_from < self.level && needed[level - 1] <= tiles - tiles / 8
        } else {
            // A level finer has at most four pages for each of these.
            self.floor > 0 && needed[level] * 5 <= request_capacity
        };
        self.calm_frames = if could_fall { self.calm_frames + 1 } else { 0 };
        if self.calm_frames >= PATIENCE {
            *(if self.level > self.floor { &mut self.level } else { &mut self.floor }) -= 1;
            self.calm_frames = 1;
        }
    }
}

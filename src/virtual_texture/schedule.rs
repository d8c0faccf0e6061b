//! Decides how much prepass a frame needs.
//!
//! While anything changes, each frame draws the views small and jittered. Once all is still, they are drawn at full
//! size, one sector a frame, which finds exactly the pages that shading reads. After that there is no prepass at all.

/// The size of the prepass's depth buffer, and so of a sector. Even, so that pixels pair up as they do in the view.
pub(super) const SECTOR: [u32; 2] = [960, 544];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    /// The whole of each view at reduced size. Its requests replace all earlier ones, unless it `adds`.
    Reduced { frame: u32, adds: bool },
    /// One sector of each view that has so many. Its requests add to the earlier ones.
    Sector(u32),
}

#[derive(Debug, Default)]
pub(crate) struct Schedule {
    /// `None` if something changed since the last prepass.
    next_sector: Option<u32>,
    adds: bool,
    reduced_frames: u32,
    request_bias: u8,
}

impl Schedule {
    /// Has the views' requests made anew.
    pub(crate) fn restart(&mut self) {
        (self.next_sector, self.adds) = (None, false);
    }

    /// Has still views add to their requests, because a region changed size. Replacing them could lose a sliver that
    /// only a full-size prepass finds, and its megatexture's region would shrink and grow for ever.
    pub(super) fn cover_again(&mut self) {
        self.adds |= self.next_sector.take().is_some();
    }

    pub(super) fn is_due(&self) -> bool {
        self.next_sector.is_none()
    }

    /// `sectors` is the number that the largest view has.
    pub(super) fn next_extent(&mut self, sectors: u32, request_bias: u8) -> Option<Extent> {
        if std::mem::replace(&mut self.request_bias, request_bias) != request_bias {
            self.restart();
        }
        let Some(sector) = self.next_sector else {
            self.next_sector = Some(0);
            self.reduced_frames = self.reduced_frames.wrapping_add(1);
            return Some(Extent::Reduced { frame: self.reduced_frames, adds: self.adds });
        };
        (sector < sectors).then(|| {
            self.next_sector = Some(sector + 1);
            Extent::Sector(sector)
        })
    }
}

pub(super) fn sector_count(view_size: [u32; 2]) -> u32 {
    view_size[0].div_ceil(SECTOR[0]) * view_size[1].div_ceil(SECTOR[1])
}

/// Where a view lies over the prepass's depth buffer.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Placement {
    pub(super) corner: [f32; 2],
    /// A pixel of the view, in pixels of the prepass.
    pub(super) scale: f32,
    /// The part of the depth buffer that is drawn to.
    pub(super) used: [u32; 2],
}

impl Extent {
    pub(super) fn place(self, view_size: [u32; 2], divisor: u32) -> Option<Placement> {
        match self {
            Self::Reduced { frame, .. } => {
                // A small view is reduced less, or it would have too few pixels left to find its pages.
                let least = view_size[0].div_ceil(SECTOR[0]).max(view_size[1].div_ceil(SECTOR[1]));
                let divisor = divisor.min(view_size[0].max(view_size[1]) / 128).max(least);
                // Multiples of these two irrationals spread evenly over the square.
                let corner = [0.754_877_7, 0.569_840_3].map(|step| ((frame % 4096) as f32 * step).fract() - 0.5);
                Some(Placement {
                    corner,
                    scale: 1.0 / divisor as f32,
                    used: view_size.map(|side| side.div_ceil(divisor)),
                })
            }
            Self::Sector(index) => (index < sector_count(view_size)).then(|| {
                let columns = view_size[0].div_ceil(SECTOR[0]);
                let first = [index % columns * SECTOR[0], index / columns * SECTOR[1]];
                let used = [0, 1].map(|axis| SECTOR[axis].min(view_size[axis] - first[axis]));
                Placement { corner: first.map(|c| -(c as f32)), scale: 1.0, used }
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_still_view_is_covered_exactly_once_and_then_left_alone() {
        for size in [[1, 1], [960, 544], [961, 545], [1280, 720], [3840, 2160]] {
            let mut schedule = Schedule::default();
            let extents: Vec<Extent> =
                std::iter::from_fn(|| schedule.next_extent(sector_count(size), 0)).take(99).collect();
            let reduced = extents[0].place(size, 1).unwrap();
            assert!(
                matches!(extents[0], Extent::Reduced { .. }) && (0..2).all(|axis| reduced.used[axis] <= SECTOR[axis])
            );
            let pixels = extents[1..].iter().map(|extent| extent.place(size, 8).unwrap().used).map(|[x, y]| x * y);
            assert_eq!(pixels.sum::<u32>(), size[0] * size[1]);
        }
    }
}

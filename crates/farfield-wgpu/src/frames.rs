//! Which frames the GPU may still be working on.

use std::collections::VecDeque;

use crate::shadows::ShadowImage;
use crate::submission::Submission;

struct Frame {
    last: Submission,
    shadow_image: Option<ShadowImage>,
}

/// The frames in flight, oldest first.
pub(crate) struct Frames {
    in_flight: VecDeque<Frame>,
    most: usize,
}

impl Frames {
    pub(crate) fn new(most: u32) -> Self {
        Self { in_flight: VecDeque::new(), most: most as usize }
    }

    /// What must have finished before another frame begins.
    pub(crate) fn due(&self) -> Option<Submission> {
        self.in_flight.front().map(|frame| frame.last).filter(|_| self.in_flight.len() == self.most)
    }

    /// What must have finished before the renderer is dropped.
    pub(crate) fn last(&self) -> Option<Submission> {
        self.in_flight.back().map(|frame| frame.last)
    }

    /// That of the last update.
    pub(crate) fn shadow_image(&self) -> Option<&ShadowImage> {
        self.in_flight.back()?.shadow_image.as_ref()
    }

    /// It lets go of the frame that was [due](Self::due).
    pub(crate) fn begin(&mut self, update: Submission, shadow_image: Option<ShadowImage>) {
        if self.in_flight.len() == self.most {
            self.in_flight.pop_front();
        }
        self.in_flight.push_back(Frame { last: update, shadow_image });
    }

    pub(crate) fn extend(&mut self, draw: Submission) {
        if let Some(frame) = self.in_flight.back_mut() {
            frame.last = draw;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_frame_waits_for_no_more_than_the_end_of_the_one_whose_place_it_takes() {
        for most in 1..=8 {
            let (mut frames, mut ends) = (Frames::new(most), Vec::new());
            for frame in 0..20u64 {
                assert_eq!(frames.due(), frame.checked_sub(most.into()).map(|old| ends[old as usize]));
                frames.begin(Submission(10 * frame), None);
                (1..=frame % 3).for_each(|draw| frames.extend(Submission(10 * frame + draw)));
                ends.push(Submission(10 * frame + frame % 3));
                assert_eq!(frames.last(), ends.last().copied());
            }
        }
    }
}

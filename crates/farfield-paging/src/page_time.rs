use crate::plan::Budget;

/// What is left of earlier frames' weight after each frame that renders pages.
const MEMORY: f64 = 0.8;

/// Turns a budget of GPU time into one of pages, from what recent pages took.
#[derive(Debug, Clone, Copy)]
pub struct PageTime {
    budget_ms: f64,
    /// Fading sums. A frame counts for its pages, so the fixed cost of frames with few does not pass for that of a page.
    pages: f64,
    milliseconds: f64,
}

impl PageTime {
    /// Until a frame has been timed, `first_pages` are taken to fit `budget_ms`.
    pub fn new(budget_ms: f64, first_pages: u32) -> Self {
        const GUESS_WEIGHT: f64 = 1e-3;
        Self { budget_ms, pages: f64::from(first_pages) * GUESS_WEIGHT, milliseconds: budget_ms * GUESS_WEIGHT }
    }

    /// Takes note of a finished frame.
    pub fn measure(&mut self, pages: u32, milliseconds: f64) {
        if pages > 0 && milliseconds > 0.0 {
            self.pages = self.pages * MEMORY + f64::from(pages);
            self.milliseconds = self.milliseconds * MEMORY + milliseconds;
        }
    }

    /// Up to `most` pages. A missing page is rendered even if it alone takes too long, but none is then fetched ahead.
    pub fn budget(&self, most: u32) -> Budget {
        let affordable = ((self.budget_ms * self.pages / self.milliseconds + 0.25) as u32).min(most);
        Budget { pages: affordable.max(1), ahead: affordable }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settled(mut time: PageTime, fixed_ms: f64, page_ms: f64) -> (PageTime, Budget) {
        for _ in 0..30 {
            let pages = time.budget(64).pages;
            time.measure(pages, fixed_ms + f64::from(pages) * page_ms);
        }
        (time, time.budget(64))
    }

    #[test]
    fn the_budget_follows_the_device() {
        let time = PageTime::new(3.0, 16);
        assert_eq!(time.budget(64), Budget::of(16));
        assert_eq!(settled(time, 0.05, 0.02).1, Budget::of(64));
        assert_eq!(settled(time, 0.5, 0.25).1, Budget::of(10));
        let (slow, budget) = settled(time, 1.0, 40.0);
        assert_eq!(budget, Budget { pages: 1, ahead: 0 });
        assert!(settled(slow, 0.05, 0.02).1.pages >= 48, "one slow spell must not last");
    }
}

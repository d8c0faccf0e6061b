//! Progress on standard error: a bar on a terminal, and a few plain lines in a log.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::output::say;

const STEPS: u64 = 1000;
/// Work that is quicker than this leaves nothing in a log.
const FIRST_LINE_AFTER: Duration = Duration::from_millis(300);
const BETWEEN_LINES: Duration = Duration::from_secs(2);

/// Shows how far some work has come, from any thread.
#[derive(Clone)]
pub struct Progress {
    bar: ProgressBar,
    next_line: Arc<Mutex<Instant>>,
}

impl Default for Progress {
    fn default() -> Self {
        let style = ProgressStyle::with_template("{msg:32} {bar:32} {percent:>3}% {elapsed}");
        let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
        let next_line = Arc::new(Mutex::new(Instant::now() + FIRST_LINE_AFTER));
        Self { bar: bar.with_finish(ProgressFinish::AndClear), next_line }
    }
}

impl Progress {
    /// Reports that `share`, from 0 to 1, of the work is done.
    pub fn report(&self, stage: &str, share: f32) {
        if !self.bar.is_hidden() {
            self.bar.set_message(stage.to_owned());
            self.bar.set_position((share * STEPS as f32) as u64);
            return;
        }
        let mut next_line = self.next_line.lock().unwrap_or_else(PoisonError::into_inner);
        if share < 1.0 && Instant::now() >= *next_line {
            *next_line = Instant::now() + BETWEEN_LINES;
            say(format_args!("{stage}: {:.0}%", share * 100.0));
        }
    }

    /// Takes the bar away.
    pub fn finish(&self) {
        self.bar.finish_and_clear();
    }
}

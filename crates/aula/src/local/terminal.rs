//! A search as its user sees it: a clock, a progress bar and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use aula_solver::{Control, Progress};

use crate::show::ProgressBar;

/// What shells report for a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

static IS_CANCELLED: AtomicBool = AtomicBool::new(false);

pub(super) struct Terminal {
    started: Instant,
    bar: ProgressBar,
}

impl Terminal {
    /// From here on, Ctrl-C ends the search with its best so far, and a second ends the process.
    pub(super) fn new(started: Instant) -> Self {
        // Without the handler, Ctrl-C still ends the process and leaves the output as it was.
        _ = ctrlc::set_handler(|| {
            if IS_CANCELLED.swap(true, Ordering::Relaxed) {
                std::process::exit(INTERRUPTED);
            }
        });
        Self { started, bar: ProgressBar::new() }
    }
}

impl Control for Terminal {
    fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    fn is_cancelled(&self) -> bool {
        IS_CANCELLED.load(Ordering::Relaxed)
    }

    fn report(&self, progress: Progress) {
        self.bar.update(progress);
    }
}

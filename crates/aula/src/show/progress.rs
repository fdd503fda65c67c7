//! A search's live progress, drawn only on a terminal.

use aula_explain::wording::number;
use aula_solver::Progress;
use indicatif::{ProgressFinish, ProgressStyle};

const STEPS: u64 = 1_000;

/// Clears itself when it is dropped.
pub(crate) struct ProgressBar(indicatif::ProgressBar);

impl ProgressBar {
    pub(crate) fn new() -> Self {
        let style = ProgressStyle::with_template("{elapsed:>4} [{bar:30}] {wide_msg}");
        let style = style.expect("the template is well formed").progress_chars("=> ");
        Self(
            indicatif::ProgressBar::new(STEPS)
                .with_style(style)
                .with_finish(ProgressFinish::AndClear),
        )
    }

    pub(crate) fn update(&self, Progress { done, unplaced, cost, .. }: Progress) {
        self.0.set_position((done * STEPS as f64) as u64);
        self.0.set_message(match unplaced {
            0 => format!("cost {}", number(cost)),
            _ => format!("cost {}, {} unplaced", number(cost), number(unplaced)),
        });
    }
}

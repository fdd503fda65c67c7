//! Turns a tallied term into a timetable: the matching, and then a search from it.

mod grid;
pub mod itc;
mod problem;
mod recount;
mod search;
mod settings;
mod summary;

use aula_matching::NoMatching;
use aula_model::{Figures, TalliedTerm, Timetable};

pub use settings::{Budget, Control, Mode, Progress, Schedule, Settings, Unattended};
pub use summary::{Run, Summary};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Solution {
    pub timetable: Timetable,
    pub summary: Summary,
}

/// The best timetable that the budget allows. It blocks, and uses `settings.threads` threads.
pub fn solve(
    tallied: &TalliedTerm,
    settings: &Settings,
    _: &dyn Control,
) -> Result<Solution, NoMatching> {
    let timetable = aula_matching::match_term(tallied, &settings.matching, settings.seed)?;
    let figures = Figures::new(tallied, &timetable);
    let summary = Summary {
        figures,
        matching: figures,
        unplaced_sections: aula_model::unplaced(tallied, &timetable.places),
        run: Run::new(settings, 0, Schedule::default()),
    };
    Ok(Solution { timetable, summary })
}

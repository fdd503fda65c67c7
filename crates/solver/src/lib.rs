//! Turns a tallied term into a timetable: the matching, and then a search from it.

mod earlier;
mod grid;
pub mod itc;
mod problem;
mod recount;
mod search;
mod settings;
mod summary;
mod term;
#[cfg(test)]
mod tests;

use aula_matching::NoMatching;
use aula_model::{Figures, TalliedTerm, Timetable};

pub use earlier::{Changes, Earlier};
pub use settings::{Budget, Control, Mode, Progress, Schedule, Settings, Unattended};
pub use summary::{Run, Summary};

use search::Task;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Solution {
    pub timetable: Timetable,
    pub summary: Summary,
}

/// The best timetable that the budget allows. It blocks, and uses `settings.threads` threads.
pub fn solve(
    tallied: &TalliedTerm,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Solution, NoMatching> {
    solve_from(tallied, None, settings, control)
}

/// As [`solve`], but the search starts from `earlier` and pays for each departure from it. The
/// plain matching has no search, and only reports its departures.
pub fn resolve(
    tallied: &TalliedTerm,
    earlier: &Earlier,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Solution, NoMatching> {
    solve_from(tallied, Some(earlier), settings, control)
}

fn solve_from(
    tallied: &TalliedTerm,
    earlier: Option<&Earlier>,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Solution, NoMatching> {
    let mut timetable = aula_matching::match_term(tallied, &settings.matching, settings.seed)?;
    let matching = Figures::new(tallied, &timetable);
    let (mut figures, mut run) = (matching, Run::new(settings, 0, Schedule::default()));

    if settings.mode != Mode::Matching {
        let problem = term::compile(tallied, earlier);
        let start = earlier.map(Earlier::timetable);
        let stable_under = (settings.mode == Mode::Stable).then_some(tallied);
        let task =
            Task { problem: &problem, start: start.as_ref().unwrap_or(&timetable), stable_under };
        let found = search::run(&task, settings, control);
        run = Run::new(settings, found.iterations, found.schedule);

        // The search places its start one section at a time, which a few rules can refuse.
        let searched = Figures::new(tallied, &found.timetable);
        if earlier.is_some() || settings.mode.merit(&searched) <= settings.mode.merit(&matching) {
            (timetable, figures) = (found.timetable, searched);
        }
    }

    let summary = Summary {
        figures,
        changes: earlier.map(|earlier| earlier.changes(&timetable)),
        matching,
        unplaced_sections: aula_model::unplaced(tallied, &timetable.places),
        run,
    };
    Ok(Solution { timetable, summary })
}

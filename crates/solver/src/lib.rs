//! Turns a tallied term into a timetable: the matching, and then a search from it.
//!
//! A [`Job`] holds what a solve reads, and [`Job::run`] does the rest. The `search` module says how.
//!
//! ```
//! use aula_model::{BallotRow, Ballots, Term, samples};
//! use aula_solver::{Job, Settings, Unattended};
//!
//! // One student votes for two courses at one hour, and cannot have both then.
//! let (nine, ten) = ("M 09:00-09:50", "M 10:00-10:50");
//! let mut catalogue = samples::catalogue(
//!     vec![samples::time(nine), samples::time(ten)],
//!     vec![samples::room("East"), samples::room("West")],
//!     vec![samples::section("Prose", &[]), samples::section("Poetry", &[])],
//! );
//! catalogue.settings.distinct_times = Some(false);
//! let term = Term::new(catalogue).unwrap();
//! let votes = ["Prose", "Poetry"].map(|course| BallotRow { course, time: nine, rank: 1 });
//! let ballots = Ballots::from_iter([("s1", term.resolve_ballot(votes))]);
//!
//! let job = Job::new(aula_tally::count(term.into(), &ballots));
//! let score = job.run(&Settings::default(), &Unattended).unwrap().report.score;
//! assert_eq!((score.get("clash"), score.get("vote")), (Some(0), Some(1)));
//! ```

mod bits;
mod earlier;
mod grid;
pub mod itc;
mod job;
mod problem;
mod recount;
mod report;
mod rng;
mod search;
mod seating;
mod settings;
mod summary;
mod term;
#[cfg(test)]
mod tests;

use aula_matching::NoMatching;
use aula_model::{TalliedTerm, Timetable};

pub use earlier::{Changes, Earlier};
pub use job::{Job, Solved};
pub use report::{Report, SEARCH_VERSION};
pub use settings::{Budget, Control, Mode, Progress, Schedule, Settings, Unattended};
pub use summary::{Run, Summary};

/// The part of [`Solved`] that has typed fields.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Solution {
    pub timetable: Timetable,
    pub summary: Summary,
}

impl From<Solved> for Solution {
    fn from(Solved { timetable, report }: Solved) -> Self {
        Self { timetable, summary: report.summary() }
    }
}

/// As [`Job::run`], for a term alone.
pub fn solve(
    tallied: &TalliedTerm,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Solution, NoMatching> {
    job::run(tallied, None, &[], settings, control).map(Solution::from)
}

/// As [`solve`], but the search starts from `earlier` and pays for each departure from it. The
/// plain matching has no search, and only reports its departures.
pub fn resolve(
    tallied: &TalliedTerm,
    earlier: &Earlier,
    settings: &Settings,
    control: &dyn Control,
) -> Result<Solution, NoMatching> {
    job::run(tallied, Some(&earlier.baseline), &[], settings, control).map(Solution::from)
}

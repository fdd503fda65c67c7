//! `aula check`, for a term alone, a term and a timetable, or an ITC-2019 problem and its solution.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use aula_formats::{SavedTimetable, itc};
use aula_model::{Figures, TalliedTerm, Timetable, Unplaced, UnplacedReason};
use aula_solver::{Control, Progress, Settings};

use super::show::{self, Placeable, ProgressBar, Scored, TermChecked};
use super::{is_itc, read_tallied};
use crate::exit::{Failure, Outcome};

#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// A term folder or workbook, or an ITC-2019 problem
    term: PathBuf,
    /// A folder with a timetable.csv, or an ITC-2019 solution
    timetable: Option<PathBuf>,
}

pub(super) fn run(Args { term, timetable }: &Args, json: bool) -> Outcome {
    if is_itc(term) {
        let problem = itc::read_problem(term)?;
        let Some(path) = timetable else { return show::problem_checked(&problem, json) };
        let file = if path.is_dir() { &path.join("solution.xml") } else { path };
        return show::problem_scored(&problem.score(&itc::read_solution(file)?), json);
    }
    let tallied = read_tallied(term)?;
    match timetable {
        Some(folder) => show::scored(&score(&tallied, folder)?, json),
        None => show::term_checked(&try_to_place(&tallied)?, json),
    }
}

pub(super) fn score(tallied: &TalliedTerm, folder: &Path) -> Result<Scored, Failure> {
    let SavedTimetable { places, seats, warnings } = aula_formats::read_timetable(folder, tallied)?;
    show::warnings(&warnings);
    let seated_by_aula = seats.is_none();
    let seats = seats.unwrap_or_else(|| aula_matching::seat(tallied, &places));
    let timetable = Timetable { places, seats };
    let violations = aula_model::violations(tallied, &timetable);
    Ok(Scored {
        figures: Figures::new(tallied, &timetable),
        violations: violations.iter().map(|violation| violation.describe(tallied)).collect(),
        unplaced_sections: aula_model::unplaced(tallied, &timetable.places),
        seated_by_aula,
    })
}

/// Tries the matching, and searches only if that leaves the question open.
fn try_to_place(tallied: &TalliedTerm) -> Result<TermChecked, Failure> {
    let settings = Settings::default();
    let matched = aula_matching::match_term(tallied, &settings.matching, settings.seed)?;
    let mut unplaced_sections = aula_model::unplaced(tallied, &matched.places);
    let has_no_option =
        |section: &Unplaced| !matches!(section.reason, UnplacedReason::NoPlaceLeft { .. });
    let is_impossible = unplaced_sections.iter().any(has_no_option);
    if is_impossible {
        unplaced_sections.retain(has_no_option);
    } else if !unplaced_sections.is_empty() {
        let control = UntilPlaced { is_placed: AtomicBool::new(false), bar: ProgressBar::new() };
        unplaced_sections =
            aula_solver::solve(tallied, &settings, &control)?.summary.unplaced_sections;
    }
    let placeable = match (is_impossible, unplaced_sections.is_empty()) {
        (true, _) => Placeable::Impossible,
        (false, true) => Placeable::Yes,
        (false, false) => Placeable::NotFound,
    };
    let term = &tallied.term;
    Ok(TermChecked {
        term: term.settings().id.clone(),
        sections: term.sections.len(),
        times: term.times.len(),
        rooms: term.rooms.len(),
        students: tallied.requests.students().len(),
        placeable,
        unplaced_sections,
    })
}

/// Ends a search as soon as it has placed every section.
struct UntilPlaced {
    is_placed: AtomicBool,
    bar: ProgressBar,
}

impl Control for UntilPlaced {
    /// No clock, so that a term gets the same verdict on every machine.
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }

    fn is_cancelled(&self) -> bool {
        self.is_placed.load(Ordering::Relaxed)
    }

    fn report(&self, progress: Progress) {
        self.is_placed.fetch_or(progress.unplaced == 0, Ordering::Relaxed);
        self.bar.update(progress);
    }
}

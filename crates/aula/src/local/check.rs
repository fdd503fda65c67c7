//! `aula check`, for a term alone, a term and a timetable, or an ITC-2019 problem and its solution.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use aula_explain::Reader;
use aula_formats::itc;
use aula_model::{Score, TalliedTerm, Unplaced};
use aula_solver::{Control, Progress, Settings};

use crate::exit::{Failure, Outcome};
use crate::files::{is_itc, read_tallied, read_timetable};
use crate::show::{self, Placeable, ProgressBar, Scored, TermChecked};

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
        Some(folder) => show::scored(&score(&tallied, folder)?, &tallied, json),
        None => show::term_checked(&check_term(&tallied)?, json),
    }
}

pub(super) fn score(tallied: &TalliedTerm, folder: &Path) -> Result<Scored, Failure> {
    let timetable = read_timetable(tallied, folder)?;
    let violations = aula_model::violations(tallied, &timetable);
    Ok(Scored {
        score: Score::new(tallied, &timetable),
        violations: violations.iter().map(|violation| violation.describe(tallied)).collect(),
        unplaced_sections: aula_model::unplaced(tallied, &timetable.places),
        clashing_courses: aula_explain::clashing_courses(&tallied.term, &timetable),
        shortages: aula_explain::shortages(tallied, &timetable, Reader::Registrar),
    })
}

/// Looks for a proof that the term cannot be placed, and failing that for a timetable.
fn check_term(tallied: &TalliedTerm) -> Result<TermChecked, Failure> {
    let diagnosis = aula_explain::diagnose(tallied);
    let (placeable, unplaced_sections) = if diagnosis.impossible.is_empty() {
        let unplaced = try_to_place(tallied)?;
        (if unplaced.is_empty() { Placeable::Yes } else { Placeable::NotFound }, unplaced)
    } else {
        (Placeable::Impossible, Vec::new())
    };
    let term = &tallied.term;
    Ok(TermChecked {
        term: term.settings().id.clone(),
        sections: term.sections.len(),
        times: term.times.len(),
        rooms: term.rooms.len(),
        students: tallied.requests.students().len(),
        placeable,
        diagnosis,
        selections: aula_explain::selections(term),
        unplaced_sections,
    })
}

/// The sections that the matching leaves out, and that a search then finds no place for either.
fn try_to_place(tallied: &TalliedTerm) -> Result<Vec<Unplaced>, Failure> {
    let settings = Settings::default();
    let matched = aula_matching::match_term(tallied, &settings.matching, settings.seed)?;
    if aula_model::unplaced(tallied, &matched.places).is_empty() {
        return Ok(Vec::new());
    }
    let control = UntilPlaced { is_placed: AtomicBool::new(false), bar: ProgressBar::new() };
    Ok(aula_solver::solve(tallied, &settings, &control)?.summary.unplaced_sections)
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

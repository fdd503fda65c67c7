//! Reading terms and timetables, and writing results, for any command.

use std::path::{Path, PathBuf};

use aula_formats::{Output, SavedTimetable, TermFiles};
use aula_model::{TalliedTerm, Timetable};
use aula_solver::{Report, Solved};

use crate::exit::Failure;
use crate::show;

/// Reads a term, shows its warnings, and counts its ballots.
pub(crate) fn read_tallied(path: &Path) -> Result<TalliedTerm, Failure> {
    let TermFiles { term, ballots, warnings, .. } = aula_formats::read_term(path)?;
    show::warnings(&warnings);
    Ok(aula_tally::count(term, &ballots))
}

/// Reads a timetable for the term and shows its warnings. If it has no enrolments, seats the students.
pub(crate) fn read_timetable(tallied: &TalliedTerm, folder: &Path) -> Result<Timetable, Failure> {
    let SavedTimetable { places, seats, warnings, .. } =
        aula_formats::read_timetable(folder, tallied)?;
    show::warnings(&warnings);
    if seats.is_none() && tallied.requests.students().len() > 0 {
        show::warnings(&["there is no enrolments.csv, so Aula seated the students"]);
    }
    let seats = seats.unwrap_or_else(|| aula_matching::seat(tallied, &places));
    Ok(Timetable { places, seats })
}

/// Writes a solve's files and its report, all or none.
pub(crate) fn write_solution(
    out: &Path,
    tallied: &TalliedTerm,
    solved: &Solved,
) -> Result<(), Failure> {
    let Solved { timetable, report: Report { score, matching, run, .. }, .. } = solved;
    let report =
        aula_export::scored_report(tallied, timetable, &run.mode.to_string(), score, matching);
    let mut output = Output::new(out)?;
    output.text("report.html", &report)?;
    Ok(aula_formats::write_solved(output, tallied, solved)?)
}

/// The folder of `--out`, once it is known that it can be written to.
pub(crate) fn out_folder(out: &Option<PathBuf>) -> Result<&Path, Failure> {
    let out = out.as_deref().ok_or_else(|| Failure::Input("give a folder with --out".into()))?;
    Output::new(out)?;
    Ok(out)
}

/// Whether a path names an ITC-2019 file, and not a term.
pub(crate) fn is_itc(path: &Path) -> bool {
    !path.is_dir()
        && path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("xml"))
}

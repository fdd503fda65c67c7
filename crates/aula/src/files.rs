//! Reading terms and timetables, and writing results, for any command.

use std::path::{Path, PathBuf};

use aula_export::Comparison;
use aula_formats::{NamedTimetable, Output, SavedTimetable, TermFiles};
use aula_model::{TalliedTerm, Timetable};
use aula_solver::{Solution, Summary};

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
    solution: &Solution,
) -> Result<(), Failure> {
    let Solution { timetable, summary } = solution;
    let Summary { figures, matching, run, .. } = summary;
    let comparison = Comparison { name: &run.mode.to_string(), figures, matching };
    let mut output = Output::new(out)?;
    output.text("report.html", &aula_export::report(tallied, timetable, &comparison))?;
    let named = NamedTimetable::new(tallied, timetable);
    Ok(aula_formats::write_result(output, tallied.term.catalogue(), named, summary)?)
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

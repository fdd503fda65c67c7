//! The files in a term's folder that look like tables, and are not read.

use itertools::Itertools;

use super::parts::{part_named, stem};
use crate::Location;
use crate::diagnostic::Report;
use crate::input::Input;

const READ: [&str; 4] = ["csv", "tsv", "xlsx", "ods"];
const NEVER_READ: [&str; 3] = ["xls", "xlsm", "numbers"];

/// What Aula writes into a folder of results, and the roll that a push may be given.
const OTHER_USES: [&str; 4] = ["timetable", "delta", "theta", "roll"];

pub(super) fn unread_tables(inputs: &[Input]) -> Vec<Location> {
    let has_result = inputs.iter().any(|input| stem(&input.path) == "timetable");
    let is_unread = |input: &&Input| {
        let (name, extension) = (stem(&input.path), input.path.extension().unwrap_or_default());
        let is_any_of =
            |kinds: &[&str]| kinds.iter().any(|kind| extension.eq_ignore_ascii_case(kind));
        let has_other_use =
            OTHER_USES.contains(&name.as_str()) || (has_result && name == "enrolments");
        // Editors keep their locks and backups under such names.
        !name.starts_with(['.', '~'])
            && !has_other_use
            && (is_any_of(&NEVER_READ) || (is_any_of(&READ) && part_named(&name).is_none()))
    };
    inputs
        .iter()
        .filter(is_unread)
        .sorted_by_key(|input| &input.path)
        .map(Input::location)
        .collect()
}

pub(super) fn name(unread: Vec<Location>, has_ballots: bool, report: &mut Report) {
    for table in unread {
        let extension = table.file.rsplit('.').next().unwrap_or("").to_lowercase();
        let advice = match (NEVER_READ.contains(&extension.as_str()), has_ballots) {
            (true, _) => "if it is one of the term's tables, save it as xlsx or CSV".into(),
            (false, true) => "if it is one of the term's tables, give it that table's name".into(),
            (false, false) => format!(
                "if it holds students' courses, such as enrolments or a form's answers, name it `ballots.{extension}`"
            ),
        };
        report.warn(table, format!("this is not read; {advice}"));
    }
}

//! Reports the rows that cannot be read by their causes, and fails an import that has too many.

use std::cmp::Reverse;

use itertools::Itertools;

use crate::diagnostic::Report;
use crate::{Diagnostic, Location};

/// The causes that a failed import gives.
const MOST_CAUSES: usize = 5;

/// Whether the import can go on without these rows, given how many with a time were `read`.
pub(super) fn are_few(
    failures: Vec<Diagnostic>,
    read: usize,
    file: Location,
    report: &mut Report,
) -> bool {
    let unread = failures.len();
    // Messages that differ only in the text that they quote have one cause.
    let by_cause = failures.into_iter().into_group_map_by(|failure| {
        (failure.location.column.clone(), failure.message.split('`').step_by(2).collect::<String>())
    });
    let causes = by_cause
        .into_values()
        .sorted_by_key(|rows| (Reverse(rows.len()), rows[0].location.position));
    if read > 0 && unread <= read {
        for rows in causes {
            let which = match rows.len() {
                1 => "the row is set aside".to_owned(),
                count => {
                    format!("{count} rows like this are set aside, which import/rows.csv lists")
                }
            };
            report.warn(rows[0].location.clone(), format!("{which}: {}", rows[0].message));
        }
        return true;
    }
    report.error(
        file,
        match unread {
            0 => "no row gives a class a time; check the file, or name its columns with --mapping"
                .to_owned(),
            _ => format!(
                "{unread} of the {} rows with a time cannot be read; the commonest causes follow",
                read + unread
            ),
        },
    );
    for rows in causes.take(MOST_CAUSES) {
        let others = if rows.len() > 1 { format!(" ({} rows)", rows.len()) } else { String::new() };
        report.error(rows[0].location.clone(), format!("{}{others}", rows[0].message));
    }
    false
}

//! What `import` reports.

use std::collections::BTreeMap;
use std::path::Path;

use aula_explain::wording::{count, number};
use aula_formats::import::{Import, Outcome as Fate};
use itertools::Itertools;
use serde_json::json;

use super::output::print;
use crate::exit::{Outcome, Status};

/// `violations` counts the hard constraints that the export's own timetable breaks.
pub(crate) fn imported(
    import: &Import,
    violations: Option<usize>,
    out: &Path,
    json: bool,
) -> Outcome {
    let Import { catalogue, columns, unread_columns, rows, inferred, to_check, .. } = import;
    let with = |fate| rows.iter().filter(|row| row.outcome == fate).count();
    let summary = json!({
        "term": catalogue.settings.id,
        "mapping": columns.iter().rev().cloned().collect::<BTreeMap<_, _>>(),
        "unread_columns": unread_columns,
        "rows": rows.len(),
        "imported": with(Fate::Imported),
        "merged": with(Fate::Merged),
        "set_aside": with(Fate::SetAside),
        "sections": catalogue.sections.len(),
        "times": catalogue.times.len(),
        "rooms": catalogue.rooms.len(),
        "inferred": inferred.len(),
        "actual_violations": violations,
        "to_check": to_check,
    });
    print(&summary, json, || {
        let mut lines = vec!["Mapping (import/mapping.toml):".to_owned()];
        lines.extend(
            columns.iter().map(|(field, header)| format!("  {:<14}`{header}`", field.to_string())),
        );
        if !unread_columns.is_empty() {
            lines.push(format!("  Not read: `{}`", unread_columns.join("`, `")));
        }

        lines.push(format!("\n{} (import/rows.csv):", count(rows.len(), "row")));
        let fates = rows.iter().map(|row| (row.outcome, row.reason)).sorted().dedup_with_count();
        lines.extend(fates.map(|(rows, (fate, reason))| {
            format!(
                "{:>8} {fate}{}{reason}",
                number(rows),
                if reason.is_empty() { "" } else { ": " }
            )
        }));

        lines.push("\nInferred, so please review (import/inferred.csv):".into());
        let kinds =
            inferred.iter().map(|each| (each.file, each.column, each.basis)).dedup_with_count();
        lines.extend(kinds.map(|(cells, (file, column, basis))| {
            format!("{:>8} `{column}` in {file}: {basis}", number(cells))
        }));

        lines.push(format!(
            "\nWrote {}, {} and {} to {}, and the export's timetable to actual/.",
            count(catalogue.sections.len(), "section"),
            count(catalogue.times.len(), "time"),
            count(catalogue.rooms.len(), "room"),
            out.display()
        ));
        lines.extend(violations.filter(|&broken| broken > 0).map(|broken| {
            let (broken, actual) = (count(broken, "hard constraint"), out.join("actual"));
            format!("It breaks {broken}: see `aula check {} {}`.", out.display(), actual.display())
        }));
        if !to_check.is_empty() {
            lines.push("\nCheck first:".into());
            lines.extend(to_check.iter().map(|line| format!("- {line}")));
        }
        lines
    })?;
    Ok(Status::Done)
}

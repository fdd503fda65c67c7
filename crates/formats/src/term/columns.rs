//! Which headers a term's tables go by, from the model's description of each table.

use aula_model::table::{self, Kind};

use crate::notation::DAY_NAMES;
use crate::table::{Column, Schema};

pub(crate) const COURSE: &str = table::COURSE.synonyms;
pub(crate) const SECTION: &str = table::SECTION.synonyms;
pub(crate) const TIME: &str = table::TIME.synonyms;
pub(crate) const ROOM: &str = table::ROOM.synonyms;
pub(crate) const STUDENT: &str = table::STUDENT.synonyms;

/// Other layouts of a table's days, start and end.
const HOURS: &[Column] = &[
    Column::optional("hours", "meetingtime timerange startend"),
    Column::optional("monday", "m mo mon"),
    Column::optional("tuesday", "t tu tue tues"),
    Column::optional("wednesday", "w we wed"),
    Column::optional("thursday", "r th thu thur thurs"),
    Column::optional("friday", "f fr fri"),
    Column::optional("saturday", "s sa sat"),
    Column::optional("sunday", "u su sun"),
];

/// Whether every row of a table has days, a start and an end.
pub(super) fn needs_hours(table: &table::Schema) -> bool {
    table.column("days").is_some_and(|days| days.is_required)
}

/// Calls `read` with the headers that a table may have.
pub(super) fn with_schema<T>(table: &table::Schema, read: impl FnOnce(&Schema) -> T) -> T {
    let own: Vec<_> = table.columns.iter().map(|column| header(table, column)).collect();
    let hours = if needs_hours(table) { HOURS } else { &[] };
    // Whether an attribute is read is known only once the selectors are.
    read(&Schema { columns: &[&own, hours], expects_others: table.has_attributes })
}

fn header(table: &table::Schema, column: &table::Column) -> Column {
    let header = Column::optional(column.name, column.synonyms).catching_slips(!column.is_addition);
    match (table.name, column.name, column.kind) {
        (.., Kind::Days) if column.is_required => header.required_unless(&DAY_NAMES),
        (.., Kind::Clock) if column.is_required => header.required_unless(&["hours", "time"]),
        // Cells that may be blank, in a column without which a misspelt header would go unnoticed.
        ("ballots", "course", _) => header.required_unless(&[]),
        ("unavailable", "room", _) => header.required_unless(&["instructor"]),
        ("rules", "sections", _) => header.required_unless(&["where", "each"]),
        _ if column.is_required => header.required_unless(&[]),
        _ => header,
    }
}

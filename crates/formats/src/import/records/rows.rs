//! Every row's meetings as they are written, or why the row is past reading.

use crate::diagnostic::Report;
use crate::import::Field;
use crate::import::cells::Lexicon;
use crate::import::export::Export;
use crate::import::layout::{Layout, Unreadable, Written};
use crate::limits::{MAX_EXPORT_CELL_BYTES, MAX_EXPORT_ROWS};
use crate::sheet::{Cells, cell};
use crate::table::TOO_MANY_CELLS;

type WrittenRow<'a> = (Cells<'a>, Result<Vec<Written<'a>>, Unreadable>);

pub(super) fn written<'a>(
    export: &'a Export,
    lexicon: &'a Lexicon,
    report: &mut Report,
) -> Option<Vec<WrittenRow<'a>>> {
    let (layout, mut rows, mut meetings) = (Layout::new(export, lexicon), Vec::new(), 0);
    for row in export.rows() {
        let written = check_cells(export, row).and_then(|()| layout.meetings(row));
        meetings += written.as_ref().map_or(1, Vec::len);
        if meetings > MAX_EXPORT_ROWS {
            report.error(
                row.location(),
                format!("there are over {MAX_EXPORT_ROWS} meetings; export one term at a time"),
            );
            return None;
        }
        rows.push((row, written));
    }
    Some(rows)
}

fn check_cells(export: &Export, row: Cells) -> Result<(), Unreadable> {
    if row.len() > export.names.len() {
        return Err(Unreadable::new(&[], TOO_MANY_CELLS));
    }
    let damage =
        |&field: &Field| Some(Unreadable::new(&[field], export.texts(row, field).find_map(fault)?));
    export.columns.keys().find_map(damage).map_or(Ok(()), Err)
}

fn fault(text: &str) -> Option<String> {
    let too_long =
        || format!("the cell is over {} KiB; check its quotes", MAX_EXPORT_CELL_BYTES >> 10);
    (text.len() > MAX_EXPORT_CELL_BYTES).then(too_long).or_else(|| cell::damage(text))
}

//! How much a file may hold. Past a limit, reading stops at once with a message that names it.

/// A million students who rank three times for each of ten courses just fit.
pub(crate) const MAX_FILE_BYTES: u64 = 1 << 30;

/// The same million students fit.
pub(crate) const MAX_ROWS: usize = 32_000_000;

/// Each of those rows may have every column of the ballots.
pub(crate) const MAX_CELLS: usize = 6 * MAX_ROWS;

/// Reading a table takes about this many bytes of memory for each byte of it, and for each row.
pub(crate) const MEMORY_FOR_A_BYTE: usize = 2;
pub(crate) const MEMORY_FOR_A_ROW: usize = 100;

/// As many as a spreadsheet has.
pub(crate) const MAX_COLUMNS: usize = 16_384;

/// A rule that lists 50,000 sections fits.
pub(crate) const MAX_CELL_BYTES: usize = 1 << 20;

/// Reports put a title, a date and their filters above the header, but not a page of them.
pub(crate) const MAX_ROWS_ABOVE_HEADER: usize = 50;

/// The rows of a schedule's export, and the meetings in them. A row for each enrolment of 100,000
/// students fits.
pub(crate) const MAX_EXPORT_ROWS: usize = 1_000_000;

/// A list of every date of the longest term fits. Taking a cell apart can cost its length squared.
pub(crate) const MAX_EXPORT_CELL_BYTES: usize = 16 << 10;

/// The competition's format nests seven deep.
pub(crate) const MAX_XML_DEPTH: usize = 32;

/// Distinct messages for one file. More would bury those of the other files.
pub(crate) const MAX_MESSAGES: usize = 50;

/// Each unknown id is compared with every known one, so checking stops after this many bad rows.
pub(crate) const MAX_BAD_ROWS: usize = 1_000;

/// A full sheet of a million ballot rows unpacks to a fifth of this. It also bounds the cells that
/// a workbook's shared and repeated values stand for.
pub(crate) const MAX_UNPACKED_BYTES: u64 = 1 << 30;

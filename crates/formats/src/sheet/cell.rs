//! The text of one cell: what is invisible in it, and what a spreadsheet would run.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Without padding, with plain spaces, and with each accent in its composed form.
pub(crate) fn clean(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.trim_ascii().into();
    }
    let visible = text.chars().filter(|c| {
        !matches!(c, '\u{ad}' | '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{2060}' | '\u{feff}')
    });
    let spaced =
        visible.map(|c| if matches!(c, '\u{a0}' | '\u{2007}' | '\u{202f}') { ' ' } else { c });
    spaced.nfc().collect::<String>().trim().to_owned().into()
}

/// Puts an apostrophe before text that a spreadsheet would run as a formula.
pub fn escape(text: &str) -> Cow<'_, str> {
    if needs_escape(text) { format!("'{text}").into() } else { text.into() }
}

/// Undoes [`escape`], and the `="007"` with which exports protect leading zeros.
pub(crate) fn unescape(text: &str) -> &str {
    let escaped = text.strip_prefix('\'').filter(|rest| needs_escape(rest));
    let protected = || text.strip_prefix("=\"")?.strip_suffix('"').filter(|id| !id.contains('"'));
    escaped.or_else(protected).unwrap_or(text)
}

/// Text that only looks escaped is escaped too, so that reading it back is never in doubt.
fn needs_escape(text: &str) -> bool {
    text.trim_start_matches('\'').trim_start().starts_with(['=', '+', '-', '@'])
}

/// A header, a key or a file's name without its case, spacing and punctuation.
pub(crate) fn key(text: &str) -> String {
    text.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What two spellings of one name have in common. Unlike in a [`key`], `2-3` is not `23`.
pub(crate) fn likeness(name: &str) -> String {
    let pieces = name.trim_start_matches('0').split_inclusive(|c: char| c.is_ascii_digit());
    let piece = |(index, piece): (usize, &str)| match key(piece) {
        digit if index > 0 && digit.len() == 1 && piece.ends_with(char::is_numeric) => {
            piece.to_owned()
        }
        key => key,
    };
    pieces.enumerate().map(piece).collect()
}

/// Stands for a formula that its workbook was saved without the value of.
pub(crate) const NOT_CALCULATED: &str = "#NOT-CALCULATED!";

/// Why a cell cannot be trusted, if a spreadsheet has put something in the place of its value.
pub(crate) fn damage(text: &str) -> Option<String> {
    const ERRORS: [&str; 9] = [
        "#N/A",
        "#REF!",
        "#VALUE!",
        "#DIV/0!",
        "#NAME?",
        "#NUM!",
        "#NULL!",
        "#SPILL!",
        NOT_CALCULATED,
    ];
    // A count this large is rare, and an id that has lost its last digits is not.
    let is_rounded = || match *text.as_bytes() {
        [b'1'..=b'9', b'.' | b',', .., b'E', b'+', tens @ b'0'..=b'9', ones @ b'0'..=b'9'] => {
            [tens, ones] >= *b"05"
        }
        _ => false,
    };
    if text.starts_with('#') && (ERRORS.contains(&text) || text.starts_with("####")) {
        Some(format!(
            "`{text}` is a spreadsheet's error, and not a value; mend the cell there, and save again"
        ))
    } else {
        is_rounded().then(|| format!("a spreadsheet has rounded this to `{text}`; format the column as text, and fill it again"))
    }
}

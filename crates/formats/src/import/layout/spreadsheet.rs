//! Undoes two habits of spreadsheets and their users: ditto marks, and whole numbers saved as `110.0`.

use crate::Diagnostic;
use crate::sheet::Sheet;

const DITTO_MARKS: [&str; 11] =
    ["\"", "\"\"", "''", "”", "“", "„", "〃", "-\"-", "-//-", "ditto", "idem"];

/// Tidies the rows from the index `first`.
pub(in crate::import) fn tidy(sheet: Sheet, first: usize) -> Result<Sheet, Diagnostic> {
    // A column that has `6.01` means its `6.0`.
    let (mut has_fractions, mut is_tidy) = (Vec::new(), true);
    for row in sheet.rows_from(first) {
        has_fractions.resize(has_fractions.len().max(row.len()), false);
        for (text, has_fraction) in row.iter().zip(&mut has_fractions) {
            *has_fraction |= decimals(text).is_some_and(|decimals| decimals != "0");
            is_tidy &= decimals(text) != Some("0") && !is_ditto(text);
        }
    }
    if is_tidy {
        return Ok(sheet);
    }
    let (mut tidied, mut above) = (Sheet::new(sheet.location()), vec![""; has_fractions.len()]);
    for (index, row) in sheet.rows_from(0).enumerate() {
        for (position, mut text) in row.iter().enumerate() {
            if index >= first && is_ditto(text) {
                text = above[position];
            } else if index >= first && !text.is_empty() {
                if decimals(text) == Some("0") && !has_fractions[position] {
                    text = &text[..text.len() - ".0".len()];
                }
                above[position] = text;
            }
            // A mark with nothing above it stays, so that its row does.
            tidied.push(row.number, if text.is_empty() { row.get(position) } else { text })?;
        }
        tidied.end_row(row.number)?;
    }
    Ok(tidied)
}

fn is_ditto(text: &str) -> bool {
    DITTO_MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text))
}

/// What follows the point, in a number that has one.
fn decimals(text: &str) -> Option<&str> {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    text.split_once('.')
        .filter(|&(whole, rest)| is_digits(whole) && is_digits(rest))
        .map(|(_, rest)| rest)
}

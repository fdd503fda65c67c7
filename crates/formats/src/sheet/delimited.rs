//! Splits text into rows and cells.
//!
//! The `csv` crate accepts any quoting, so a quote left open would swallow the rows below it in
//! silence. This splitter reports it, and allows padding around a quoted cell.

use std::borrow::Cow;

use super::{HeaderScore, Sheet, cell};
use crate::limits::{MAX_ROWS, MAX_ROWS_ABOVE_HEADER};
use crate::{Diagnostic, Location, Position};

/// In the order of preference, for a header that reads equally well with several.
const SEPARATORS: [u8; 4] = *b",;\t|";

/// Reads with the separator that a `sep=` line names, or else the one that gives the best header.
pub(super) fn read(text: &str, file: Location, score: HeaderScore) -> Result<Sheet, Diagnostic> {
    let (rest, line, separator) = match declared_separator(text) {
        Some((separator, rest)) => (rest, 2, separator),
        None => (text, 1, best_separator(text, &file, score)),
    };
    let mut sheet = Sheet::new(file);
    sheet.text.reserve(rest.len());
    Splitter { rest, line, separator }.fill(&mut sheet, MAX_ROWS + 1)?;
    Ok(sheet)
}

fn declared_separator(text: &str) -> Option<(u8, &str)> {
    let (first, rest) = text.split_once('\n')?;
    let (word, declared) = first.trim_start_matches('"').split_once('=')?;
    let separator = declared.bytes().next().filter(|byte| byte.is_ascii() && *byte != b'"')?;
    word.eq_ignore_ascii_case("sep").then_some((separator, rest))
}

fn best_separator(text: &str, file: &Location, score: HeaderScore) -> u8 {
    let header_score = |&separator: &u8| {
        let mut top = Sheet::new(file.clone());
        // An error is met again, and reported, if this separator wins.
        _ = Splitter { rest: text, line: 1, separator }.fill(&mut top, MAX_ROWS_ABOVE_HEADER + 1);
        top.header(score).map(|(_, score)| score)
    };
    SEPARATORS.into_iter().rev().max_by_key(header_score).unwrap_or(b',')
}

struct Splitter<'a> {
    rest: &'a str,
    line: usize,
    separator: u8,
}

impl<'a> Splitter<'a> {
    fn fill(mut self, sheet: &mut Sheet, rows: usize) -> Result<(), Diagnostic> {
        while !self.rest.is_empty() && sheet.len() < rows {
            let number = self.line;
            loop {
                let Some(text) = self.cell() else {
                    return Err(sheet.location().at(Position::Row(number)).says(
                        "a quote opens a cell here and is never closed; close it, and double any \
                         quote inside the cell",
                    ));
                };
                sheet.push(number, cell::unescape(&cell::clean(&text)))?;
                let ends_row = self.rest.bytes().next() != Some(self.separator);
                self.rest = self.rest.get(1..).unwrap_or("");
                if ends_row {
                    break;
                }
            }
            self.line += 1;
            sheet.end_row(number)?;
        }
        Ok(())
    }

    /// Takes a cell, up to the separator or line ending after it. `None` if its quote stays open.
    fn cell(&mut self) -> Option<Cow<'a, str>> {
        let (plain, after_plain) = self.split_plain(self.rest);
        let Some(opening) = plain.trim_start().strip_prefix('"') else {
            self.rest = after_plain;
            return Some(plain.into());
        };
        let inside = &self.rest[plain.len() - opening.len()..];
        let quoted = &inside[..closing_quote(inside)?];
        let (tail, rest) = self.split_plain(&inside[quoted.len() + 1..]);
        if !tail.trim().is_empty() {
            // Text that merely starts with a quotation, as in `"Hamlet" on stage`.
            self.rest = after_plain;
            return (quoted.len() < opening.len()).then_some(plain.into());
        }
        self.line += quoted.matches('\n').count();
        self.rest = rest;
        Some(if quoted.contains('"') { quoted.replace("\"\"", "\"").into() } else { quoted.into() })
    }

    fn split_plain(&self, text: &'a str) -> (&'a str, &'a str) {
        let end = text.bytes().position(|byte| byte == self.separator || byte == b'\n');
        text.split_at(end.unwrap_or(text.len()))
    }
}

/// The first quote that is not doubled.
fn closing_quote(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let quote = from + text[from..].find('"')?;
        if !text[quote + 1..].starts_with('"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

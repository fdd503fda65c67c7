//! iCalendar's content lines.

use std::fmt::Display;

use jiff::Timestamp;
use jiff::civil::DateTime;

/// The longest line, in bytes and without its ending (RFC 5545, 3.1).
const MAX_LINE: usize = 75;

#[derive(Default)]
pub(super) struct Lines(String);

impl Lines {
    /// Adds a property whose value is not people's text, folded between characters.
    pub(super) fn value(&mut self, name: &str, value: impl Display) {
        let mut width = 0;
        for c in format!("{name}:{value}").chars() {
            if width + c.len_utf8() > MAX_LINE {
                self.0.push_str("\r\n ");
                width = 1;
            }
            self.0.push(c);
            width += c.len_utf8();
        }
        self.0.push_str("\r\n");
    }

    /// Adds a property that holds people's text, which stays text whatever is in it.
    pub(super) fn text(&mut self, name: &str, text: &str) {
        let mut escaped = String::with_capacity(text.len());
        for c in text.replace("\r\n", "\n").chars() {
            match c {
                '\\' | ';' | ',' => escaped.extend(['\\', c]),
                '\n' | '\r' | '\u{2028}' | '\u{2029}' => escaped.push_str("\\n"),
                c if c.is_control() => escaped.push(' '),
                c => escaped.push(c),
            }
        }
        self.value(name, escaped);
    }

    pub(super) fn into_text(self) -> String {
        self.0
    }
}

pub(super) fn local(time: DateTime) -> impl Display {
    time.strftime("%Y%m%dT%H%M%S")
}

pub(super) fn utc(time: Timestamp) -> impl Display {
    time.strftime("%Y%m%dT%H%M%SZ")
}

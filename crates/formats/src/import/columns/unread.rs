//! Warns of the unread columns that look as if they matter.

use itertools::Itertools;

use super::Chooser;
use super::likeness::Likeness;
use crate::Diagnostic;
use crate::diagnostic::Report;
use crate::import::Field::*;
use crate::sheet::Cells;

/// The headers that one message lists.
pub(super) const MOST_NAMED: usize = 30;

/// The columns that are not read, and that the mapping does not say to ignore.
#[derive(Default)]
pub(in crate::import) struct Unread {
    /// Those that look as if they say when or where a class meets.
    of_meetings: Vec<usize>,
    /// Those that look like the subjects that the courses lack.
    of_subjects: Vec<usize>,
    /// Those that hold words, of any kind.
    of_words: Vec<usize>,
    warnings: Vec<Diagnostic>,
}

impl Unread {
    /// Meetings are never merged while this differs between their rows.
    pub(in crate::import) fn about_meeting(&self, row: Cells) -> String {
        self.of_meetings.iter().map(|&position| row.get(position)).join("\n")
    }

    /// Courses are never merged while this differs between their rows.
    pub(in crate::import) fn about_course(&self, row: Cells) -> String {
        self.of_subjects.iter().map(|&position| row.get(position)).join("\n")
    }

    /// Classes that seem unrelated are never merged while this differs between their rows.
    pub(in crate::import) fn about_class(&self, row: Cells) -> String {
        self.of_words.iter().map(|&position| row.get(position)).join("\n")
    }

    /// A failed import shows no warnings, and these may be its cause.
    pub(in crate::import) fn explain_failure(&self, report: &mut Report) {
        for warning in &self.warnings {
            report.error(warning.location.clone(), &warning.message);
        }
    }
}

impl Chooser<'_> {
    pub(super) fn unread(&self, report: &mut Report) -> Unread {
        let mut unread = Unread::default();
        for position in self.free().filter(|&position| !self.headers[position].is_unrelated()) {
            if self.any(position, |text| text.contains(char::is_alphabetic)) {
                unread.of_words.push(position);
            }
            let sample = self.samples.of_column(position).first();
            let likeness =
                |_| Likeness::ALL.into_iter().find(|&like| self.looks_like(like, position));
            let Some((sample, like)) = sample.zip(sample.and_then(likeness)) else { continue };
            let (what, fields) = like.described();
            let is_declined =
                |field| self.mapping.columns.get(field).is_some_and(|given| given.names.is_empty());
            if fields.iter().any(is_declined) || self.only_repeats(like, position) {
                continue;
            }
            match like {
                Likeness::Subjects => unread.of_subjects.push(position),
                Likeness::People => {}
                _ => unread.of_meetings.push(position),
            }
            let (name, keys) = (&self.export.names[position], fields.iter().format("` or `"));
            let beside = if self.export.has_any(fields) { "add it to" } else { "name it as" };
            unread.warnings.push(self.export.header_location().column(name).says(format!(
                "this column is not read, but looks like {what}, as `{sample}` does; in the mapping, \
                 {beside} `{keys}` under [columns], or list it in `ignore`"
            )));
        }
        unread
            .warnings
            .iter()
            .for_each(|warning| report.warn(warning.location.clone(), &warning.message));
        if self.export.has(Number) && self.wants(Subject) && unread.of_subjects.is_empty() {
            let name = &self.export.names[self.export.positions(Number)[0]];
            report.warn(
                self.export.header_location().column(name),
                "these course numbers have no subject, so only their titles tell courses apart; in \
                 the mapping, name `subject` under [columns], or write `subject = \"\"`",
            );
        }
        unread
    }
}

//! Ballots, and the acts that change them.

use std::collections::BTreeSet;

use aula_model::table::BUSY;
use aula_model::{BallotRow, Busy, Defect, Entry, Term, WrittenBallot};
use itertools::Itertools;
use prost::Message;

use super::Violations;
use crate::records::cast::Act;
use crate::v1::{
    Alternate, BallotDetails, BusyHours, Choice, Hours, ImportedBallot, Source, Violation,
};

/// Twice what the most hours and alternates take. An aggregator holds every student's as they came.
const MAX_DETAILS_BYTES: usize = 16 << 10;

impl Choice {
    pub fn row(&self) -> BallotRow<'_> {
        BallotRow { course: &self.course, time: &self.time, rank: self.rank.max(1) }
    }
}

impl From<BallotRow<'_>> for Choice {
    fn from(BallotRow { course, time, rank }: BallotRow) -> Self {
        Self { course: course.to_owned(), time: time.to_owned(), rank }
    }
}

impl ImportedBallot {
    pub fn new(student: &str, WrittenBallot { entries, busy, .. }: &WrittenBallot) -> Self {
        let (requests, alternates): (Vec<_>, Vec<_>) =
            entries.iter().partition(|entry| entry.instead_of.is_empty());
        let required = requests.iter().filter(|entry| entry.is_required);
        let alternate = |entry: &Entry| Alternate {
            course: entry.row.course.to_owned(),
            instead_of: entry.instead_of.iter().copied().map_into().collect(),
        };
        let hours = |busy: &Busy| BusyHours { hours: Some(busy.hours.into()), soft: busy.is_soft };
        let details = BallotDetails {
            required: required.map(|entry| entry.row.course).unique().map_into().collect(),
            alternates: alternates.into_iter().map(alternate).collect(),
            busy: busy.iter().map(hours).collect(),
        };
        Self {
            student: student.to_owned(),
            choices: requests.iter().map(|entry| entry.row.into()).collect(),
            remove: false,
            details: Some(details),
        }
    }
}

impl BallotDetails {
    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// The whole ballot that these make with the rows of its choices, once [`Self::check`] passed.
    pub fn written<'a>(
        &'a self,
        rows: impl IntoIterator<Item = BallotRow<'a>>,
    ) -> WrittenBallot<'a> {
        self.read(rows, &mut Violations::default())
    }

    /// Holds a whole ballot to a term. The fields at fault are named from the ballot down.
    pub fn check(&self, term: &Term, choices: &[Choice]) -> Result<(), Violations> {
        if self.encoded_len() > MAX_DETAILS_BYTES {
            let cause = format!("the limit is {MAX_DETAILS_BYTES} bytes; remove some");
            return Err(Violation::new("details", cause).into());
        }
        let mut faults = Violations::default();
        let written = self.read(choices.iter().map(Choice::row), &mut faults);
        let written = faults.or(written)?;
        let locate = |Defect { table, row, column, cause, .. }: &Defect| {
            let field = match (*column, row.checked_sub(choices.len())) {
                _ if **table == BUSY => format!("details.busy[{row}].hours.{column}"),
                ("required", _) => "details.required".to_owned(),
                (_, Some(row)) => format!("details.alternates[{row}].{column}"),
                ("instead_of", None) => "details.alternates".to_owned(),
                (_, None) => format!("choices[{row}].{column}"),
            };
            Violation::new(field, cause)
        };
        let checked = term.check_written(&written).map(drop);
        checked.map_err(|defects| Violations(defects.iter().map(locate).collect()))
    }

    /// What still applies once a ballot has these choices: all the hours, and what is said of the
    /// courses that it asks for.
    #[must_use]
    pub fn fitted(mut self, term: &Term, choices: &[Choice]) -> Self {
        let spelling = |code: &str| {
            let course = term.course(code)?;
            choices.iter().map(|row| &row.course).find(|own| term.course(own) == Some(course))
        };
        let required = self.required.iter().filter_map(|code| spelling(code));
        self.required = required.unique().cloned().collect();
        self.alternates.retain_mut(|Alternate { course, instead_of }| {
            instead_of.retain(|code| spelling(code).is_some());
            !instead_of.is_empty() && term.course(course).is_some() && spelling(course).is_none()
        });
        self
    }

    fn read<'a>(
        &'a self,
        rows: impl IntoIterator<Item = BallotRow<'a>>,
        faults: &mut Violations,
    ) -> WrittenBallot<'a> {
        let mut entries: Vec<Entry> = rows.into_iter().map_into().collect();
        let required: BTreeSet<&str> = self.required.iter().map(String::as_str).collect();
        let mut unmatched = required.clone();
        for entry in entries.iter_mut().filter(|entry| required.contains(entry.row.course)) {
            entry.is_required = true;
            unmatched.remove(entry.row.course);
        }
        for course in unmatched {
            let cause = format!("`{course}` is not among the choices; add it there, or remove it");
            faults.add("details.required", cause);
        }

        for (row, Alternate { course, instead_of }) in self.alternates.iter().enumerate() {
            if instead_of.is_empty() || instead_of.iter().any(String::is_empty) {
                let cause = "it is blank; list the courses that the alternate may stand for";
                faults.add(format_args!("details.alternates[{row}].instead_of"), cause);
            }
            let mut entry = Entry::from(BallotRow { course, time: "", rank: 1 });
            entry.instead_of.extend(instead_of.iter().map(String::as_str));
            entries.push(entry);
        }

        let blank = Hours::default();
        let busy = self.busy.iter().enumerate().map(|(row, BusyHours { hours, soft })| {
            let hours = hours.as_ref().unwrap_or(&blank);
            Busy::new(hours.read(format_args!("details.busy[{row}].hours"), faults), *soft)
        });
        WrittenBallot::new(entries, busy.collect())
    }
}

impl Act {
    pub fn source(self) -> Source {
        match self {
            Self::Unspecified => Source::Unspecified,
            Self::Submit | Self::Withdraw => Source::Direct,
            Self::Import | Self::Remove => Source::Imported,
        }
    }

    /// Whether it leaves the student with a ballot.
    pub fn casts(self) -> bool {
        matches!(self, Self::Submit | Self::Import)
    }
}

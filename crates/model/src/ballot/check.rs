//! What a ballot must satisfy when it is cast.

use itertools::Itertools;

use super::{Ballot, BallotRow, Busy, Entry, Vote, WrittenBallot};
use crate::table::{BALLOTS, BUSY, Schema};
use crate::{Cause, CourseId, Defect, Fault, Suggestion, Term};

/// Several times any real load. Counting a ballot costs the square of its courses.
const MAX_BALLOT_COURSES: usize = 64;

/// Room to rank a week of times for each course, while a ballot stays a small message.
const MAX_BALLOT_ROWS: usize = 1024;

/// Two or three for each course of a full load. The search weighs every one for every student.
const MAX_ALTERNATES: usize = 16;

/// Nine spans on each day of the week. Every seat is held against all of them.
const MAX_BUSY_ROWS: usize = 64;

impl Term {
    /// As [`Self::check_written`], for a ballot of requests and votes alone.
    pub fn check_ballot(&self, rows: &[BallotRow]) -> Result<Ballot, Vec<Fault>> {
        self.check_written(&rows.iter().copied().collect()).map_err(Defect::into_faults)
    }

    /// Checks one student's ballot. A defect's row is a position among its entries, or among its
    /// busy hours.
    pub fn check_written(&self, written: &WrittenBallot) -> Result<Ballot, Vec<Defect>> {
        let mut check = BallotCheck { term: self, written, defects: Vec::new() };
        check.size();
        if check.defects.is_empty() {
            check.votes();
            check.alternates();
            check.hours();
        }
        if !check.defects.is_empty() {
            return Err(check.defects);
        }
        let ballot = self.resolve_written(written);
        check.registrars_limits(&ballot);
        if check.defects.is_empty() { Ok(ballot) } else { Err(check.defects) }
    }

    /// Why a vote cannot stand beside an earlier one, and the column to blame.
    fn conflict(
        &self,
        (earlier, other): (Vote, &BallotRow),
        (vote, row): (Vote, &BallotRow),
    ) -> Option<(&'static str, Cause)> {
        let names = || (row.course.to_owned(), row.time.to_owned());
        if self.are_rivals(&earlier, &vote) {
            let ((course, time), rank) = (names(), vote.rank);
            let cause = if earlier.rank == rank {
                Cause::SharedRank { course, rank, time, other: other.time.into() }
            } else {
                Cause::TwoRanks { course, time, rank, other: earlier.rank }
            };
            return Some(("rank", cause));
        }
        let overlap = earlier.course != vote.course
            && (earlier.rank, vote.rank) == (1, 1)
            && self.settings().wants_distinct_times()
            && self.times[earlier.time].meeting.overlaps(&self.times[vote.time].meeting);
        overlap.then(|| {
            let ((course, time), other_time) = (names(), other.time.into());
            (
                "time",
                Cause::FirstChoicesOverlap { course, time, other: other.course.into(), other_time },
            )
        })
    }

    /// The hours of a week, between the first start and the last end on offer, that are busy.
    fn hours_a_week(&self, busy: &[Busy], is_soft: bool) -> usize {
        let meetings = || self.times.iter().map(|time| time.meeting);
        let first = meetings().map(|it| it.start.0).min().unwrap_or(0);
        let last = meetings().map(|it| it.end.0).max().unwrap_or(0);
        let days = meetings().fold(0, |days, meeting| days | meeting.days.0);
        let spans = busy.iter().filter(|busy| busy.is_soft == is_soft).map(|busy| busy.hours);
        let spans = spans.sorted_unstable_by_key(|hours| hours.start).collect_vec();
        let mut minutes = 0;
        for day in 0..7 {
            let mut counted_until = first;
            for hours in spans.iter().filter(|hours| (hours.days.0 & days) >> day & 1 == 1) {
                let end = hours.end.0.min(last);
                minutes += usize::from(end.saturating_sub(hours.start.0.max(counted_until)));
                counted_until = counted_until.max(end);
            }
        }
        minutes.div_ceil(60)
    }
}

struct BallotCheck<'a> {
    term: &'a Term,
    written: &'a WrittenBallot<'a>,
    defects: Vec<Defect>,
}

impl BallotCheck<'_> {
    fn report(&mut self, row: usize, column: &'static str, cause: Cause) {
        self.defects.push(Defect { table: &BALLOTS, row, column, cause });
    }

    /// Whether `count` is within `most`.
    fn within(
        &mut self,
        (table, column): (&'static Schema, &'static str),
        what: &'static str,
        count: usize,
        most: usize,
    ) -> bool {
        if count > most {
            let cause = Cause::BallotTooLarge { what, count, most };
            self.defects.push(Defect { table, row: 0, column, cause });
        }
        count <= most
    }

    fn size(&mut self) {
        let (term, WrittenBallot { entries, busy }) = (self.term, self.written);
        self.within((&BUSY, "days"), "rows of hours", busy.len(), MAX_BUSY_ROWS);
        let rows = entries.iter().map(|entry| entry.instead_of.len().max(1)).sum();
        if !self.within((&BALLOTS, "course"), "rows", rows, MAX_BALLOT_ROWS)
            || rows <= MAX_ALTERNATES
        {
            return;
        }
        let courses = |are_alternates: bool| {
            let rows = entries.iter().filter(|entry| entry.instead_of.is_empty() != are_alternates);
            let codes = rows.map(|entry| entry.row.course).filter(|code| !code.is_empty());
            codes.unique_by(|&code| term.course(code).ok_or(code)).count()
        };
        self.within((&BALLOTS, "course"), "courses", courses(false), MAX_BALLOT_COURSES);
        self.within((&BALLOTS, "instead_of"), "alternates", courses(true), MAX_ALTERNATES);
    }

    /// Resolves a code, and reports one that is neither blank nor known.
    fn course(&mut self, row: usize, column: &'static str, code: &str) -> Option<CourseId> {
        let course = self.term.course(code);
        if course.is_none() && !code.is_empty() {
            let near = Suggestion::among(code, self.term.course_codes());
            self.report(row, column, Cause::Unknown { kind: "course", name: code.into(), near });
        }
        course
    }

    fn votes(&mut self) {
        let (term, entries) = (self.term, &self.written.entries);
        let mut votes: Vec<(Vote, &BallotRow)> = Vec::with_capacity(entries.len());
        for (index, Entry { row, is_required, .. }) in entries.iter().enumerate() {
            let course = self.course(index, "course", row.course);
            let time = term.time_names.id(row.time);
            if time.is_none() && !row.time.is_empty() {
                let (name, near) = (row.time.into(), term.time_names.suggest(row.time));
                self.report(index, "time", Cause::Unknown { kind: "time", name, near });
            }
            if row.rank == 0 {
                self.report(
                    index,
                    "rank",
                    Cause::OutOfRange { value: 0, least: 1, most: u32::MAX },
                );
            }
            if *is_required && row.course.is_empty() {
                self.report(index, "course", Cause::Blank);
            }
            let Some((course, time)) = course.zip(time) else { continue };
            let cast = (Vote { course, rank: row.rank, time }, row);
            match votes.iter().find_map(|&earlier| term.conflict(earlier, cast)) {
                Some((column, cause)) => self.report(index, column, cause),
                None => votes.push(cast),
            }
        }
    }

    fn alternates(&mut self) {
        let (term, entries) = (self.term, &self.written.entries);
        let is_wanted = |course| {
            let mut requests = entries.iter().filter(|entry| entry.instead_of.is_empty());
            requests.any(|entry| term.course(entry.row.course) == Some(course))
        };
        let alternates = entries.iter().enumerate().filter(|(_, it)| !it.instead_of.is_empty());
        for (index, Entry { row, is_required, instead_of }) in alternates {
            if row.course.is_empty() {
                self.report(index, "course", Cause::Blank);
            } else if term.course(row.course).is_some_and(is_wanted) {
                self.report(
                    index,
                    "course",
                    Cause::AlternateIsWanted { course: row.course.into() },
                );
            }
            for (column, is_filled) in [("time", !row.time.is_empty()), ("required", *is_required)]
            {
                if is_filled {
                    self.report(index, column, Cause::NotForAnAlternate);
                }
            }
            for &code in instead_of {
                if self.course(index, "instead_of", code).is_some_and(|it| !is_wanted(it)) {
                    self.report(index, "instead_of", Cause::NotWanted { course: code.into() });
                }
            }
        }
    }

    fn hours(&mut self) {
        for (row, busy) in self.written.busy.iter().enumerate() {
            let causes = busy.hours.faults(self.term.week_count());
            self.defects.extend(causes.map(|(column, cause)| Defect {
                table: &BUSY,
                row,
                column,
                cause,
            }));
        }
    }

    /// The limits in the term's settings, which keep a ballot from claiming more than its share.
    fn registrars_limits(&mut self, ballot: &Ballot) {
        let (term, settings) = (self.term, self.term.tables().further_settings());
        if let Some(most) = settings.parsed("max_required") {
            self.within((&BALLOTS, "required"), "required courses", ballot.required.len(), most);
        }
        for (key, what, is_soft) in [
            ("max_firm_hours", "firm hours a week", false),
            ("max_soft_hours", "soft hours a week", true),
        ] {
            if let Some(most) = settings.parsed(key) {
                self.within((&BUSY, "days"), what, term.hours_a_week(&ballot.busy, is_soft), most);
            }
        }
    }
}

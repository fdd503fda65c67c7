//! The term's dates, and the weeks of each meeting.

use std::collections::{BTreeMap, BTreeSet};

use aula_model::catalogue::Settings;
use aula_model::{Days, Weeks};
use itertools::Itertools;
use jiff::civil::{Date, date};
use jiff::{Span, ToSpan};

use super::ledger::Ledger;
use super::mapping::{Mapping, Period};
use super::records::{Meeting, Record};
use crate::diagnostic::Report;

/// Sixteen weeks in a year that nobody will take for the real one.
pub(super) const PLACEHOLDER_DATES: Period = [date(2000, 1, 3), date(2000, 4, 21)];

pub(super) struct Calendar {
    pub dates: Period,
    /// The dates that most classes have.
    usual: Period,
    /// The parts of the term that have dates in the mapping.
    dated: BTreeMap<String, Period>,
    /// Placeholder weeks for the parts that have none.
    undated: BTreeMap<String, Weeks>,
}

/// When in the term something meets.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Season {
    pub weeks: Weeks,
    /// The part of the term, if the weeks are only a placeholder for it.
    pub session: String,
}

impl Calendar {
    /// Also lists the parts of the term that lack dates in the `mapping`, to be filled in.
    pub(super) fn new(
        records: &[Record],
        mapping: &mut Mapping,
        ledger: &mut Ledger,
        report: &mut Report,
    ) -> Self {
        let dated =
            mapping.sessions.iter().filter_map(|(name, dates)| Some((name.clone(), (*dates)?)));
        let mut calendar = Self {
            dates: PLACEHOLDER_DATES,
            usual: PLACEHOLDER_DATES,
            dated: dated.collect(),
            undated: BTreeMap::new(),
        };
        let meetings = || records.iter().flat_map(|record| &record.meetings);
        let periods =
            meetings().filter_map(|meeting| calendar.period(meeting)).chain(mapping.term_dates);
        calendar.dates =
            periods.flatten().minmax().into_option().map_or(PLACEHOLDER_DATES, Into::into);
        let counts = meetings().filter_map(|meeting| calendar.period(meeting)).counts();
        let commonest = counts.into_iter().max_by_key(|&(period, count)| (count, period));
        calendar.usual = commonest.map_or(calendar.dates, |(period, _)| period);
        if mapping.term_dates != Some(calendar.dates) {
            calendar.mark_dates(ledger, report);
        }
        if !meetings().map(|meeting| &meeting.session).all_equal() {
            calendar.undated = calendar.placeholder_weeks(records);
            calendar.mark_sessions(ledger, report);
            mapping.sessions.extend(calendar.undated.keys().map(|session| (session.clone(), None)));
        }
        calendar
    }

    pub(super) fn every_week(&self) -> Weeks {
        self.weeks(self.dates)
    }

    pub(super) fn season(&self, meeting: &Meeting) -> Season {
        match (self.period(meeting), self.undated.get(&meeting.session)) {
            (None, Some(&weeks)) => Season { weeks, session: meeting.session.clone() },
            (period, _) => {
                let period = self.trimmed(period.unwrap_or(self.dates), meeting.days);
                Season { weeks: self.weeks(period), session: String::new() }
            }
        }
    }

    fn period(&self, meeting: &Meeting) -> Option<Period> {
        meeting.dates.or_else(|| self.dated.get(&meeting.session).copied())
    }

    /// Moves a start or end within the term to the nearest meeting, so that two short classes which
    /// hand over in mid-week do not share that week. The usual dates stay, to keep patterns few.
    fn trimmed(&self, [first, last]: Period, days: Days) -> Period {
        let trim = |end: usize, step: Span| {
            let date = [first, last][end];
            let meets =
                |day: &Date| days.iter().contains(&(day.weekday().to_monday_zero_offset() as u8));
            let nearest =
                date.series(step).take_while(|day| (first..=last).contains(day)).find(meets);
            nearest.filter(|_| date != self.usual[end] && date != self.dates[end]).unwrap_or(date)
        };
        [trim(0, 1.day()), trim(1, -1.day())]
    }

    fn weeks(&self, period: Period) -> Weeks {
        let first_day = self.dates[0];
        let [first, last] = period
            .map(|last_day| Settings { first_day, last_day, ..Settings::default() }.week_count());
        Weeks(Weeks::first(last).0 & !Weeks::first(first - 1).0)
    }

    /// Two parts of the term that use one room or person at the same hour cannot run at once. Any
    /// others may, so each week goes to as many parts as can share it.
    fn placeholder_weeks(&self, records: &[Record]) -> BTreeMap<String, Weeks> {
        let meetings = records
            .iter()
            .flat_map(|record| record.meetings.iter().map(move |meeting| (record, meeting)));
        let undated = meetings
            .filter(|(_, meeting)| !meeting.session.is_empty() && self.period(meeting).is_none());
        let sessions =
            undated.clone().map(|(_, meeting)| &meeting.session).sorted().dedup().collect_vec();
        let uses = undated.flat_map(|(record, meeting)| {
            let used =
                record.instructors.iter().chain([&meeting.room]).filter(|name| !name.is_empty());
            used.map(move |name| {
                (name, (meeting.days, meeting.start, meeting.end, &meeting.session))
            })
        });
        let mut exclusive = BTreeSet::new();
        for uses in uses.unique().into_group_map().values() {
            let pairs = uses.iter().array_combinations();
            let at_once = pairs.filter(|[a, b]| a.0.0 & b.0.0 != 0 && a.1 < b.2 && b.1 < a.2);
            exclusive.extend(at_once.flat_map(|[a, b]| [(a.3, b.3), (b.3, a.3)]));
        }

        let (mut weeks, count) = (BTreeMap::<_, u64>::new(), self.every_week().last() as usize);
        for week in 0..count {
            let (passed, due) = sessions.split_at(week * sessions.len() / count);
            let mut sharing = Vec::new();
            for &session in due.iter().chain(passed) {
                if sharing.iter().all(|&other| !exclusive.contains(&(session, other))) {
                    sharing.push(session);
                    *weeks.entry(session).or_default() |= 1 << week;
                }
            }
        }
        let weeks_of =
            |session| weeks.get(session).map_or(self.every_week(), |&weeks| Weeks(weeks));
        sessions.iter().map(|&session| (session.clone(), weeks_of(session))).collect()
    }

    fn mark_dates(&self, ledger: &mut Ledger, report: &mut Report) {
        let mut basis = "the dates that the classes span";
        if self.dates[0].year() == PLACEHOLDER_DATES[0].year() {
            basis = "a placeholder";
            let message = "the export does not give the term's dates in full, so term.toml has \
                           placeholders in the year 2000; correct them";
            report.warn(ledger.file.clone(), message);
        }
        ledger.infer(("term.toml", "", "first_day"), self.dates[0], basis);
        ledger.infer(("term.toml", "", "last_day"), self.dates[1], basis);
    }

    fn mark_sessions(&self, ledger: &mut Ledger, report: &mut Report) {
        for (session, weeks) in &self.undated {
            let basis = "a placeholder for a part of the term that has no dates";
            ledger.infer(("times.csv", &format!("part {session}"), "weeks"), weeks, basis);
        }
        if !self.undated.is_empty() {
            let message = format!(
                "the export gives no dates for the parts of the term `{}`, so their weeks are \
                 placeholders; give their dates in import/mapping.toml, and import again with it",
                self.undated.keys().join("`, `")
            );
            report.warn(ledger.file.clone(), message);
        }
    }
}

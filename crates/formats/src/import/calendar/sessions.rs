//! Placeholder weeks for the parts of a term that have no dates.

use std::collections::{BTreeMap, BTreeSet};

use aula_model::Weeks;
use itertools::Itertools;

use crate::diagnostic::Report;
use crate::import::provenance::Provenance;
use crate::import::records::Meeting;

/// Two parts of the term that use one room or person at the same hour cannot run at once. Any
/// others may, so each week goes to as many parts as can share it.
pub(super) fn placeholder_weeks<'a>(
    meetings: impl Iterator<Item = &'a Meeting>,
    every_week: Weeks,
) -> BTreeMap<String, Weeks> {
    let meetings = meetings.filter(|meeting| !meeting.session.is_empty()).collect_vec();
    let sessions =
        meetings.iter().map(|meeting| meeting.session.as_str()).sorted().dedup().collect_vec();
    let exclusive = exclusive(&meetings);
    let (mut weeks, count) = (BTreeMap::<_, u64>::new(), every_week.last() as usize);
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
    let weeks_of = |session| weeks.get(session).map_or(every_week, |&weeks| Weeks(weeks));
    sessions.iter().map(|&session| (session.to_owned(), weeks_of(session))).collect()
}

/// The pairs of parts that cannot run at once, each way round.
fn exclusive<'a>(meetings: &[&'a Meeting]) -> BTreeSet<(&'a str, &'a str)> {
    let uses = meetings.iter().flat_map(|&meeting| {
        let names =
            meeting.instructors.iter().chain([&meeting.room]).filter(|name| !name.is_empty());
        names.map(move |name| (name, meeting))
    });
    let uses = uses.unique_by(|&(name, meeting)| {
        (name, meeting.days, meeting.start, meeting.end, &meeting.session)
    });
    let mut exclusive = BTreeSet::new();
    for uses in uses.into_group_map().into_values() {
        for [a, b] in uses.into_iter().array_combinations() {
            if a.days.0 & b.days.0 != 0 && a.start < b.end && b.start < a.end {
                exclusive.extend([(&*a.session, &*b.session), (&*b.session, &*a.session)]);
            }
        }
    }
    exclusive
}

pub(super) fn mark(
    undated: &BTreeMap<String, Weeks>,
    provenance: &mut Provenance,
    report: &mut Report,
) {
    for (session, weeks) in undated {
        let basis = "a placeholder for a part of the term that has no dates";
        provenance.infer(("times.csv", &format!("part {session}"), "weeks"), weeks, basis);
    }
    if !undated.is_empty() {
        let message = format!(
            "the export gives no dates for the parts of the term `{}`, so their weeks are \
             placeholders; give their dates in import/mapping.toml, and import again with it",
            undated.keys().join("`, `")
        );
        report.warn(provenance.file.clone(), message);
    }
}

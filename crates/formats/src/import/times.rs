//! The times on offer, which are those that the export uses.

use std::cmp::Reverse;
use std::collections::HashMap;

use aula_model::catalogue::{Hours, TimeRow};
use aula_model::{Days, Meeting, Weeks};
use itertools::Itertools;

use super::calendar::Calendar;
use super::classes::MeetingPattern;
use super::provenance::Provenance;
use super::sections::Section;

/// The time that each section had. Times with as many days, as long and in the same weeks share a
/// pattern.
pub(super) fn of_sections(
    sections: &[Section],
    calendar: &Calendar,
    provenance: &mut Provenance,
) -> Vec<TimeRow> {
    let usual = usual_weeks(sections);
    let mut rounded = Vec::new();
    let mut time = |pattern: &MeetingPattern| {
        let (Meeting { days, weeks, start, end }, season) = (pattern.meeting(), &pattern.season);
        let suffix = match season.session.as_str() {
            "" if usual.get(&days) == Some(&weeks) => String::new(),
            "" => format!(" weeks {weeks}"),
            session => format!(" part {session}"),
        };
        // The term's own first and last day cut its first and last week short.
        let whole = calendar.whole(days);
        let time = format!("{days} {start}-{end}{suffix}");
        if days
            .iter()
            .any(|day| whole.on_day(day).0 & weeks.0 != whole.on_day(day).0 & season.on_day(day).0)
        {
            rounded.push((time.clone(), season.part_weeks()));
        }
        let is_whole = weeks == whole.weeks() || weeks == calendar.every_week();
        TimeRow {
            time,
            hours: Hours { days, start, end, weeks: (!is_whole).then_some(weeks) },
            pattern: format!("{}x{}{suffix}", days.iter().count(), end.0 - start.0),
        }
    };
    let times = sections.iter().map(|section| time(section.pattern)).collect();
    for (time, weeks) in rounded.into_iter().unique_by(|(time, _)| time.clone()) {
        provenance.infer(
            ("times.csv", &time, "weeks"),
            weeks,
            "a whole week, in which a class starts or ends part-way",
        );
    }
    times
}

/// The weeks of most teaching, for each set of days. Their dates may start or end in mid-week, so
/// that a Monday has a week that a Friday lacks.
fn usual_weeks(sections: &[Section]) -> HashMap<Days, Weeks> {
    let seasons = sections.iter().map(|section| &section.pattern.season);
    let counts = seasons.clone().counts_by(|season| (season.touched, &season.session));
    let commonest = counts
        .into_iter()
        .max_by_key(|&(dates, count)| (count * dates.0.iter().count(), Reverse(dates)));
    let usual = seasons.filter(|season| {
        commonest.is_some_and(|(dates, _)| dates == (season.touched, &season.session))
    });
    let counts = usual.counts_by(|season| (season.days(), season.weeks()));
    counts
        .into_iter()
        .sorted_by_key(|&(dates, count)| (count, dates))
        .map(|(dates, _)| dates)
        .collect()
}

/// Each time once. With `fewest_uses`, without those whose days and hours fewer sections had,
/// wherever the rest of the pattern held most of its sections.
pub(super) fn on_offer(used: &[TimeRow], fewest_uses: Option<usize>) -> Vec<TimeRow> {
    let hours = |time: &TimeRow| (time.hours.days, time.hours.start, time.hours.end);
    let uses = used.iter().counts_by(hours);
    let is_common = |time: &&TimeRow| uses[&hours(time)] >= fewest_uses.unwrap_or(0);
    let patterns = used.iter().into_group_map_by(|time| &time.pattern).into_values();
    let offered = patterns.flat_map(|mut times| {
        if 2 * times.iter().copied().filter(is_common).count() > times.len() {
            times.retain(is_common);
        }
        times
    });
    let offered = offered.unique_by(|time| &time.time);
    offered
        .sorted_by_key(|time| (&time.pattern, time.hours.days, time.hours.start))
        .cloned()
        .collect()
}

//! The 19 rules, against known values and against a calendar walked date by date.

use std::collections::BTreeSet;

use aula_model::RuleKind::{self, *};
use aula_model::{Clock, Days, Meeting, Place, RoomId, TimeId, Weeks, samples};
use fastrand::Rng;
use itertools::{Itertools, iproduct};

/// The minutes between two different rooms.
const TRAVEL: u16 = 30;

/// A meeting and its room.
type Class = (Meeting, usize);

fn breaches(rule: RuleKind, classes: &[Class]) -> u64 {
    let place =
        |(index, &(_, room))| Place { time: TimeId::new(index), room: Some(RoomId::new(room)) };
    let travel = |from, to| if from == to { 0 } else { TRAVEL };
    rule.breaches(classes.iter().enumerate().map(place), |time| classes[time.index()].0, travel)
}

#[test]
fn known_values() {
    // Each class is in a room of its own, unless it starts with `=`.
    let cases: [(&str, &[&str], u64); 38] = [
        ("SameStart", &["M 9:00-9:50", "T 9:00-11:00"], 0),
        ("SameStart", &["M 9:00-9:50", "M 9:00-9:50", "M 9:30-9:50"], 2),
        ("SameTime", &["M 9:00-11:00", "T 9:30-11:00"], 0),
        ("SameTime", &["M 9:00-10:00", "M 9:30-10:30"], 1),
        ("DifferentTime", &["M 9:00-10:00", "M 10:00-11:00"], 0),
        ("DifferentTime", &["M 9:00-10:00", "T 9:30-10:30"], 1),
        ("SameDays", &["MWF 9:00-10:00", "W 12:00-13:00"], 0),
        ("SameDays", &["MW 9:00-10:00", "WF 9:00-10:00"], 1),
        ("DifferentDays", &["MWF 9:00-10:00", "TR 9:00-10:00"], 0),
        ("DifferentDays", &["MW 9:00-10:00 1", "WF 12:00-13:00 2"], 1),
        ("SameWeeks", &["M 9:00-10:00", "T 9:00-10:00 1"], 0),
        ("SameWeeks", &["M 9:00-10:00 1-2", "M 9:00-10:00 2-3"], 1),
        ("DifferentWeeks", &["M 9:00-10:00 1-2", "M 9:00-10:00 3-4"], 0),
        ("DifferentWeeks", &["M 9:00-10:00 1-2", "T 9:00-10:00 2-3"], 1),
        ("Overlap", &["MW 9:00-10:00", "W 9:59-11:00"], 0),
        ("Overlap", &["M 9:00-10:00 1", "M 9:00-10:00 2"], 1),
        ("NotOverlap", &["M 9:00-10:00", "M 10:00-11:00"], 0),
        ("NotOverlap", &["MW 9:00-10:00", "W 9:59-11:00"], 1),
        ("SameRoom", &["M 9:00-10:00", "=T 9:00-10:00"], 0),
        ("SameRoom", &["M 9:00-10:00", "T 9:00-10:00"], 1),
        ("DifferentRoom", &["M 9:00-10:00", "T 9:00-10:00"], 0),
        ("DifferentRoom", &["M 9:00-10:00", "=T 9:00-10:00"], 1),
        ("SameAttendees", &["M 9:00-9:50", "=M 9:50-10:00", "M 10:30-11:00"], 0),
        ("SameAttendees", &["M 9:00-9:50", "M 10:00-10:50"], 1),
        ("Precedence", &["F 9:00-10:00 1", "M 9:00-10:00 2", "M 10:00-11:00 2"], 0),
        ("Precedence", &["T 9:00-10:00", "MF 12:00-13:00"], 1),
        ("WorkDay(360)", &["M 9:00-10:00", "M 14:00-15:00", "T 20:00-21:00"], 0),
        ("WorkDay(360)", &["M 9:00-10:00", "M 14:00-15:01"], 1),
        ("MinGap(30)", &["M 9:00-10:00", "M 10:30-11:00"], 0),
        ("MinGap(30)", &["M 9:00-10:00", "M 10:29-11:00"], 1),
        ("MaxDays(3)", &["MWF 9:00-10:00", "M 12:00-13:00"], 0),
        ("MaxDays(3)", &["MWF 9:00-10:00 1", "TR 9:00-10:00 2"], 2),
        ("MaxDayLoad(120)", &["M 9:00-10:00", "M 12:00-13:00"], 0),
        ("MaxDayLoad(100)", &["MW 9:00-10:00", "M 12:00-13:00 1-3"], 60),
        ("MaxBreaks(1,30)", &["M 9:00-10:00", "M 10:30-11:00", "M 15:00-16:00"], 0),
        ("MaxBreaks(0,30)", &["M 9:00-10:00", "M 10:31-11:00", "M 15:00-16:00 1"], 5),
        ("MaxBlock(120,10)", &["M 9:00-13:00", "M 13:11-14:00"], 0),
        ("MaxBlock(120,10)", &["MW 9:00-10:00", "MW 10:10-11:01 1-2"], 4),
    ];
    for (rule, classes, expected) in cases {
        let class = |(index, text): (usize, &&str)| {
            let hours = samples::hours(text.trim_start_matches('='));
            let (days, weeks) = (hours.days, hours.weeks.unwrap_or(Weeks::first(4)));
            let meeting = Meeting { days, weeks, start: hours.start, end: hours.end };
            (meeting, index - usize::from(text.starts_with('=')))
        };
        let parsed: RuleKind = rule.parse().unwrap();
        assert_eq!(parsed.to_string(), rule);
        let found = breaches(parsed, &classes.iter().enumerate().map(class).collect_vec());
        assert_eq!(found, expected, "{rule} on {classes:?}");
    }
}

#[test]
fn rules_judged_by_date_are_averaged_over_the_weeks() {
    let costs =
        [MaxDayLoad { load: 0 }, MaxDays { days: 0 }, SameRoom].map(|rule| rule.cost(3, 10, 4));
    assert_eq!(costs, [7, 30, 30]);
}

#[test]
fn each_rule_agrees_with_the_calendar() {
    for rule in RuleKind::examples() {
        let mut broken = 0;
        for seed in 0..400 {
            let mut rng = Rng::with_seed(seed);
            let classes = (0..rng.usize(..6)).map(|_| random_class(&mut rng)).collect_vec();
            let expected = slow_breaches(rule, &classes);
            assert_eq!(breaches(rule, &classes), expected, "{rule} on {classes:?}");
            broken += u32::from(expected > 0);
        }
        assert!((20..380).contains(&broken), "{rule} was broken in {broken} of 400 cases");
    }
}

fn random_class(rng: &mut Rng) -> Class {
    let start = 8 * 60 + 10 * rng.u16(..42);
    let (start, end) = (Clock(start), Clock(start + 10 * rng.u16(1..15)));
    (
        Meeting { days: Days(rng.u8(1..32)), weeks: Weeks(rng.u64(1..16)), start, end },
        rng.usize(..2),
    )
}

fn dates(meeting: &Meeting) -> BTreeSet<(u32, u8)> {
    iproduct!(meeting.weeks.iter(), meeting.days.iter().collect_vec()).collect()
}

fn slow_breaches(rule: RuleKind, classes: &[Class]) -> u64 {
    let meetings = || classes.iter().map(|(meeting, _)| meeting);
    let by_date = |excess: &dyn Fn(&[&Meeting]) -> usize| {
        let on = |date| meetings().filter(|meeting| dates(meeting).contains(&date)).collect_vec();
        meetings().flat_map(dates).unique().map(|date| excess(&on(date))).sum::<usize>()
    };
    let count = match rule {
        MaxDays { days } => {
            meetings().flat_map(|m| m.days.iter()).unique().count().saturating_sub(days.into())
        }
        MaxDayLoad { load } => {
            by_date(&|day| day.iter().flat_map(|m| m.start.0..m.end.0).skip(load.into()).count())
        }
        MaxBreaks { breaks, gap } => {
            by_date(&|day| (blocks(day, gap).len() - 1).saturating_sub(breaks.into()))
        }
        MaxBlock { length, gap } => by_date(&|day| {
            let is_too_long = |&(start, end): &(u16, u16)| {
                end - start > length && day.iter().any(|m| start < m.start.0 && m.start.0 < end)
            };
            blocks(day, gap).into_iter().filter(is_too_long).count()
        }),
        _ => classes.iter().array_combinations().filter(|[a, b]| !pair_keeps(rule, a, b)).count(),
    };
    count as u64
}

/// The runs of busy minutes that no pause longer than `gap` divides.
fn blocks(day: &[&Meeting], gap: u16) -> Vec<(u16, u16)> {
    let busy = day.iter().flat_map(|meeting| meeting.start.0..meeting.end.0).sorted().collect_vec();
    busy.chunk_by(|a, b| b - a <= gap + 1).map(|run| (run[0], run[run.len() - 1] + 1)).collect()
}

fn pair_keeps(rule: RuleKind, &(a, a_room): &Class, &(b, b_room): &Class) -> bool {
    fn sets<I: Iterator<Item: Ord>>(both: [Meeting; 2], of: impl Fn(Meeting) -> I) -> (bool, bool) {
        let [a, b] = both.map(|meeting| BTreeSet::from_iter(of(meeting)));
        (a.is_subset(&b) || b.is_subset(&a), a.is_disjoint(&b))
    }
    let (nested_hours, apart_hours) = sets([a, b], |meeting| meeting.start.0..meeting.end.0);
    let (nested_days, apart_days) = sets([a, b], |meeting| meeting.days.iter());
    let (nested_weeks, apart_weeks) = sets([a, b], |meeting| meeting.weeks.iter());
    let apart_dates = dates(&a).is_disjoint(&dates(&b));
    let leaves =
        |minutes| apart_dates || a.end.0 + minutes <= b.start.0 || b.end.0 + minutes <= a.start.0;
    match rule {
        SameStart => a.start == b.start,
        SameTime => nested_hours,
        DifferentTime => apart_hours,
        SameDays => nested_days,
        DifferentDays => apart_days,
        SameWeeks => nested_weeks,
        DifferentWeeks => apart_weeks,
        Overlap => !apart_dates && !apart_hours,
        NotOverlap => apart_dates || apart_hours,
        SameRoom => a_room == b_room,
        DifferentRoom => a_room != b_room,
        SameAttendees => leaves(if a_room == b_room { 0 } else { TRAVEL }),
        Precedence => (dates(&a).first(), a.end) <= (dates(&b).first(), b.start),
        WorkDay { span } => {
            apart_dates || iproduct!([a, b], [a, b]).all(|(x, y)| x.end.0 <= y.start.0 + span)
        }
        MinGap { gap } => leaves(gap),
        _ => unreachable!("{rule} does not judge pairs"),
    }
}

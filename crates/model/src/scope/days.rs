//! One student's classes, date by date.

use crate::{Meeting, Weeks};

/// A class on one day of the week. Classes sort by their starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Class {
    /// In minutes after midnight.
    pub start: u16,
    pub end: u16,
    pub is_in_a_room: bool,
    weeks: Weeks,
}

impl Class {
    pub fn new(meeting: &Meeting, is_in_a_room: bool) -> Self {
        Self { start: meeting.start.0, end: meeting.end.0, is_in_a_room, weeks: meeting.weeks }
    }
}

/// Calls `visit` with each different list of classes that the dates of one weekday hold, and with
/// how many dates hold it. `classes` must be sorted.
pub fn for_each_date(classes: &[Class], mut visit: impl FnMut(&[Class], u64)) {
    let mut weeks_left = classes.iter().fold(0, |weeks, class| weeks | class.weeks.0);
    while weeks_left != 0 {
        let week = 1 << weeks_left.trailing_zeros();
        let meets = |class: &Class| class.weeks.0 & week != 0;
        let alike = classes.iter().fold(weeks_left, |alike, class| {
            alike & if meets(class) { class.weeks.0 } else { !class.weeks.0 }
        });
        let dates = alike.count_ones().into();
        if classes.iter().all(meets) {
            visit(classes, dates);
        } else {
            visit(&Vec::from_iter(classes.iter().copied().filter(meets)), dates);
        }
        weeks_left &= !alike;
    }
}

/// The start and the end of each free time between a date's classes.
pub fn gaps(classes: &[Class]) -> impl Iterator<Item = (u16, u16)> {
    let mut busy_until = classes.first().map_or(0, |first| first.end);
    classes.iter().skip(1).filter_map(move |class| {
        let gap = (busy_until <= class.start).then_some((busy_until, class.start));
        busy_until = busy_until.max(class.end);
        gap
    })
}

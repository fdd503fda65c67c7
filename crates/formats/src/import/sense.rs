//! Warns of a result that no timetable which was really taught would have.

use aula_model::Clock;
use itertools::Itertools;

use super::cells::Lexicon;
use super::sections::Section;
use super::vocabulary::words;
use crate::diagnostic::Report;
use crate::{Location, Position};

/// A real timetable has the odd slip, so fewer sections than this show nothing.
const FEWEST_ODD: usize = 3;

const NIGHT_ENDS: Clock = Clock(6 * 60);

/// The sections that are odd, and what to say of them.
type Finding<'a> = (Vec<&'a Section<'a>>, String);

pub(super) fn check(sections: &[Section], lexicon: &Lexicon, file: &Location, report: &mut Report) {
    let findings = [
        odd_rooms(sections, lexicon),
        double_bookings(sections),
        namesakes(sections),
        unlike_rows(sections),
        mixed_courses(sections),
        mass_merging(sections),
        night_classes(sections),
    ];
    for (odd, message) in findings.into_iter().flatten() {
        if let Some(row) = odd.iter().map(|section| section.pattern.rows[0].0).min() {
            report.warn(file.clone().at(Position::Row(row)), message);
        }
    }
}

fn are_many(odd: usize, among: usize, one_in: usize) -> bool {
    odd >= FEWEST_ODD && odd * one_in > among
}

fn odd_rooms<'a>(sections: &'a [Section], lexicon: &Lexicon) -> Option<Finding<'a>> {
    let in_rooms = sections.iter().unique_by(|section| &section.pattern.room).collect_vec();
    let day_in =
        |room: &'a str| words(room).find(|word| word.len() >= "Mon".len() && lexicon.is_days(word));
    let with_days =
        in_rooms.iter().filter_map(|section| day_in(&section.pattern.room)).collect_vec();
    // One building may well be called `SUN`.
    let days_abound = with_days.iter().unique().count() >= FEWEST_ODD
        && are_many(with_days.len(), in_rooms.len(), 3);
    let is_odd = |section: &&Section| {
        let room = section.pattern.room.as_str();
        let names_day = |word: &str| word.len() >= "Monday".len() && lexicon.is_day_name(word);
        lexicon.sure_dates(room).iter().any(|(_, [first, last])| first != last || first.has_year)
            || lexicon.unpack(room).iter().any(|meeting| meeting.hours[0].contains(':'))
            || words(room).any(names_day)
            || (days_abound && words(room).any(|word| with_days.contains(&word)))
    };
    let odd = in_rooms.into_iter().filter(is_odd).collect_vec();
    let (room, count) = (&odd.first()?.pattern.room, odd.len());
    let others = if count > 1 { format!(", as do {} more", count - 1) } else { String::new() };
    let message = format!(
        "the room `{room}` has a date, a day or a time in its id{others}; if its column packs those, name it as `meetings` in the mapping, or else correct the cell"
    );
    Some((odd, message))
}

/// The sections that share their room with another.
pub(super) fn double_booked<'a>(sections: &'a [Section]) -> Vec<&'a Section<'a>> {
    let in_rooms = sections.iter().filter(|section| !section.pattern.room.is_empty());
    let by_room = in_rooms.into_group_map_by(|section| &section.pattern.room);
    let of_room = |held: Vec<&'a Section>| {
        let uses = held.iter().counts_by(|section| section.pattern.meeting());
        let is_shared = move |section: &&Section| {
            let own = section.pattern.meeting();
            uses[&own] > 1 || uses.keys().any(|other| *other != own && other.overlaps(&own))
        };
        held.into_iter().filter(is_shared)
    };
    by_room.into_values().flat_map(of_room).collect()
}

fn double_bookings<'a>(sections: &'a [Section]) -> Option<Finding<'a>> {
    let (odd, all) = (
        double_booked(sections),
        sections.iter().filter(|section| !section.pattern.room.is_empty()).count(),
    );
    let message = format!(
        "{} of the {all} sections with a room share it with another at once, as this one does; look for a column of weeks, dates, terms or buildings that is not read",
        odd.len()
    );
    are_many(odd.len(), all, 10).then_some((odd, message))
}

fn namesakes<'a>(sections: &'a [Section]) -> Option<Finding<'a>> {
    let odd = sections.iter().filter(|section| section.has_namesake).collect_vec();
    let all = sections.iter().filter(|section| !section.row.instructors.is_empty()).count();
    let message = format!(
        "{} of the {all} sections with an instructor have one who teaches another at once, as this one does; check the column of instructors, and look for one of weeks or dates that is not read",
        odd.len()
    );
    are_many(odd.len(), all, 6).then_some((odd, message))
}

fn unlike_rows<'a>(sections: &'a [Section]) -> Option<Finding<'a>> {
    let odd = sections.iter().filter(|section| section.classes[0].has_unlike_rows).collect_vec();
    let message = format!(
        "rows that differ in title and instructor are read as the one class `{}`, and {} sections come from such rows; check the columns of `id`, `subject` and `section`",
        odd.first()?.row.section,
        odd.len()
    );
    Some((odd, message))
}

/// A course of special topics has several titles, but most courses have one.
fn mixed_courses<'a>(sections: &'a [Section]) -> Option<Finding<'a>> {
    let by_course =
        sections.iter().into_group_map_by(|section| (&section.row.course, &section.row.component));
    let is_mixed =
        |siblings: &Vec<&Section>| !siblings.iter().map(|section| &section.row.title).all_equal();
    let all = by_course.len();
    let mixed = by_course.into_values().filter(is_mixed).collect_vec();
    let message = format!(
        "in {} of the {all} courses, sections that are alternatives have different titles, as in this one; check the columns of `subject`, `course` and `title`",
        mixed.len()
    );
    are_many(mixed.len(), all, 3).then(|| (mixed.concat(), message))
}

fn mass_merging<'a>(sections: &'a [Section]) -> Option<Finding<'a>> {
    let guests: usize = sections.iter().map(|section| section.classes.len() - 1).sum();
    let message = format!(
        "{} meeting patterns are merged into {} sections, as they share rooms and times; look for a column of weeks, dates, terms or buildings that is not read",
        sections.len() + guests,
        sections.len()
    );
    let odd = sections.iter().filter(|section| section.classes.len() > 1).collect_vec();
    are_many(guests, sections.len(), 1).then_some((odd, message))
}

fn night_classes<'a>(sections: &'a [Section]) -> Option<Finding<'a>> {
    let odd = sections.iter().filter(|section| section.pattern.start < NIGHT_ENDS).collect_vec();
    let message = format!(
        "this class starts at {}, and {} in all start before {NIGHT_ENDS}; if that is the afternoon add PM, and if it is a period give its hours under [periods] in the mapping",
        odd.first()?.pattern.start,
        odd.len()
    );
    Some((odd, message))
}

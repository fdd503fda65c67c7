//! What an export's columns may hold.

use serde::{Deserialize, Serialize};
use strum::{Display, VariantArray};

/// What a column holds. Its name in snake case is its key in a mapping file.
#[derive(
    Debug,
    Clone,
    Copy,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Hash,
    Display,
    VariantArray,
    Serialize,
    Deserialize,
)]
#[strum(serialize_all = "snake_case")]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Field {
    /// The number that is one class's own, such as a CRN.
    Id,
    Subject,
    Number,
    /// The course's whole code, perhaps followed by the section and the title.
    Course,
    Section,
    Title,
    Component,
    Status,
    Term,
    /// The part of the term.
    Session,
    CrossList,
    /// Days and times in one cell, perhaps with dates and a room.
    Meetings,
    Monday,
    Tuesday,
    Wednesday,
    Thursday,
    Friday,
    Saturday,
    Sunday,
    Days,
    StartDate,
    EndDate,
    Dates,
    Start,
    End,
    /// The start and the end in one cell.
    Hours,
    Building,
    Room,
    RoomCapacity,
    Campus,
    LastName,
    FirstName,
    Instructors,
    Limit,
    Enrolled,
    /// The numbers of the weeks in which the class meets.
    Weeks,
    Duration,
    /// Numbered periods of the day, whose hours the mapping gives.
    Periods,
    /// Who is enrolled, in an export with a row for each enrolment.
    Student,
    Department,
    Level,
}

use Field::*;

impl Field {
    pub(super) const WEEK: [Self; 7] =
        [Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday];

    /// Where a header could name two fields, the earlier here takes the column.
    #[rustfmt::skip]
    pub(super) const BY_PRECEDENCE: [Self; 34] = [
        Student, Id, Subject, Number, Course, Component, Section, Title, Status, Term, Session,
        CrossList, Meetings, Days, Start, End, StartDate, EndDate, Weeks, Dates, Hours, Periods,
        Duration, Building, Room, RoomCapacity, Campus, LastName, FirstName, Instructors, Limit,
        Enrolled, Department, Level,
    ];

    /// The day of the week that the field is the column for, with Monday as 0.
    pub(super) fn day(self) -> Option<usize> {
        Self::WEEK.iter().position(|&day| day == self)
    }

    /// Whether an export may have a column of it for each of a class's meetings.
    pub(super) fn is_of_a_meeting(self) -> bool {
        let when = [Meetings, Days, Start, End, Hours, Periods, Duration];
        let rest =
            [StartDate, EndDate, Dates, Weeks, Building, Room, Instructors, LastName, FirstName];
        when.contains(&self) || rest.contains(&self) || self.day().is_some()
    }
}

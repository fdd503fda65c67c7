//! Every table and its columns.

use super::{Column, Kind, Schema};
use crate::{Clock, MAX_WEIGHT, Table};

/// The tables that are the registrar's, in the order that they are checked.
pub static CATALOGUE: &[&Schema] = &[
    &TIMES,
    &ROOMS,
    &SECTIONS,
    &RANKINGS,
    &UNAVAILABLE,
    &TRAVEL,
    &RULES,
    &POLICIES,
    &INSTRUCTORS,
    &STUDENTS,
    &RESERVED,
];

/// Enough to let one student outweigh a class, while costs stay far from overflowing.
const MAX_PRIORITY: u32 = 100;

/// The entrants that one ballot may stand for: the largest intake of one programme.
const MAX_COUNT: u32 = 20_000;

const COUNT: Kind = Kind::Number { least: 0, most: u32::MAX };
const RANK: Kind = Kind::Number { least: 1, most: u32::MAX };
const MINUTES: Kind = Kind::Number { least: 0, most: Clock::END_OF_DAY.0 as u32 };
const PENALTY: Kind = Kind::Number { least: 0, most: MAX_WEIGHT };

#[doc(hidden)]
pub const COURSE: Column = text("course").or("courses courseid coursecode module modulecode");
#[doc(hidden)]
pub const TIME: Column = text("time").or("timeid slot slotid timeslot period");
#[doc(hidden)]
pub const ROOM: Column = text("room").or("roomid roomname roomcode classroom location venue");
#[doc(hidden)]
pub const STUDENT: Column = text("student").or("studentid studentnumber studentno emplid");
#[doc(hidden)]
pub const SECTION: Column = text("section").or("sectionid sectioncode");
const INSTRUCTOR: Column =
    text("instructor").or("instructors instructorid teacher lecturer professor");
const CHOICE: Column = column("rank", RANK).or("ranking preference choice priority");
const PATTERN: Column = text("pattern").or("timepattern meetingpattern");
const CAMPUS: Column = text("campus").or("site");
const FEATURES: Column = column("features", Kind::List).or("feature equipment");
const DAYS: Column = column("days", Kind::Days).or("day weekday weekdays daysofweek meetingdays");
const START: Column =
    column("start", Kind::Clock).or("starts starttime begin begins begintime from");
const END: Column = column("end", Kind::Clock).or("ends endtime finish finishtime to until");
const WEEKS: Column = column("weeks", Kind::Weeks).or("week teachingweeks");

/// The keys of `term.toml` that [`Settings`](crate::catalogue::Settings) has no field for. Beside
/// them, each criterion has the key `weights.KEY`.
pub static SETTINGS: Schema = table(
    "term",
    &[
        column("objective", Kind::Objective),
        column("lunch", Kind::Span),
        column("lunch_minutes", MINUTES),
        column("max_required", COUNT),
        column("max_firm_hours", COUNT),
        column("max_soft_hours", COUNT),
        column("attributes", Kind::List),
        column("skip_unknown_courses", Kind::Flag),
    ],
)
.known_as(Table::Settings)
.required();

pub static TIMES: Schema = table(
    "times",
    &[
        TIME.or("id timeid slot slotid timeslot period").required(),
        DAYS.required(),
        START.required(),
        END.required(),
        WEEKS,
        PATTERN,
    ],
)
.known_as(Table::Times)
.required();

pub static ROOMS: Schema = table(
    "rooms",
    &[
        ROOM.required(),
        column("capacity", COUNT).or("seats size cap roomcapacity maxcapacity"),
        CAMPUS,
        FEATURES,
        text("building").addition(),
        text("part_of").addition(),
        column("turnaround", MINUTES).addition(),
    ],
)
.known_as(Table::Rooms)
.required()
.with_attributes();

pub static SECTIONS: Schema = table(
    "sections",
    &[
        COURSE.required(),
        SECTION,
        text("title").or("name coursetitle coursename"),
        text("component").or("activity activitytype"),
        text("parent").or("parentsection"),
        column("instructors", Kind::List)
            .or("instructor teacher teachers lecturer lecturers professor professors"),
        column("limit", COUNT)
            .or("capacity cap seats maxenrolment maxenrollment enrolmentlimit enrollmentlimit"),
        PATTERN,
        CAMPUS,
        FEATURES,
        text("time").or("pinnedtime fixedtime"),
        text("room").or("pinnedroom fixedroom"),
        column("listed_as", Kind::List).or("crosslisted crosslistedas crosslisting crosslistings"),
    ],
)
.known_as(Table::Sections)
.required()
.with_attributes();

pub static RANKINGS: Schema =
    table("rankings", &[INSTRUCTOR.required(), TIME.required(), CHOICE.required(), COURSE])
        .known_as(Table::Rankings);

pub static UNAVAILABLE: Schema = table(
    "unavailable",
    &[ROOM, INSTRUCTOR, DAYS.required(), START.required(), END.required(), WEEKS],
)
.known_as(Table::Unavailable);

pub static TRAVEL: Schema = table(
    "travel",
    &[
        text("from").or("fromcampus origin").required(),
        text("to").or("tocampus destination").required(),
        column("minutes", MINUTES).or("mins traveltime travelminutes").required(),
    ],
)
.known_as(Table::Travel);

pub static RULES: Schema = table(
    "rules",
    &[
        column("rule", Kind::Rule).or("type constraint").required(),
        column("sections", Kind::List).or("section classes"),
        column("penalty", PENALTY).or("cost weight"),
        column("where", Kind::Selector).addition(),
        text("each").addition(),
    ],
)
.known_as(Table::Rules);

pub static POLICIES: Schema = table(
    "policies",
    &[
        text("name").or("policy").required(),
        column("where", Kind::Selector),
        text("each"),
        column("rooms", Kind::Selector),
        DAYS,
        START,
        END,
        WEEKS,
        column("allow", Kind::Allowance),
        column("penalty", PENALTY).or("cost weight"),
    ],
);

pub static INSTRUCTORS: Schema =
    table("instructors", &[INSTRUCTOR.required(), text("name"), STUDENT])
        .with_attributes()
        .private();

pub static STUDENTS: Schema = table(
    "students",
    &[
        STUDENT.required(),
        column("priority", Kind::Number { least: 1, most: MAX_PRIORITY }).addition(),
        column("needs", Kind::List).addition(),
        column("count", Kind::Number { least: 1, most: MAX_COUNT }).addition(),
    ],
)
.with_attributes()
.private();

pub static RESERVED: Schema = table(
    "reserved",
    &[
        COURSE.required(),
        column("students", Kind::Selector).required(),
        column("seats", COUNT).required(),
    ],
)
.private();

/// Not of the catalogue: each student's rows are part of that student's ballot.
pub static BALLOTS: Schema = table(
    "ballots",
    &[
        STUDENT.required(),
        COURSE,
        TIME,
        CHOICE,
        column("required", Kind::Flag).addition(),
        column("instead_of", Kind::List).addition(),
    ],
)
.known_as(Table::Ballots)
.private();

/// The other part of a ballot.
pub static BUSY: Schema = table(
    "busy",
    &[
        STUDENT.required(),
        DAYS.required(),
        START.required(),
        END.required(),
        WEEKS,
        column("soft", Kind::Flag),
    ],
)
.private();

const fn table(name: &'static str, columns: &'static [Column]) -> Schema {
    Schema {
        name,
        is_required: false,
        has_attributes: false,
        is_private: false,
        columns,
        part: None,
    }
}

impl Schema {
    const fn known_as(self, part: Table) -> Self {
        Self { part: Some(part), ..self }
    }

    const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    const fn with_attributes(self) -> Self {
        Self { has_attributes: true, ..self }
    }

    const fn private(self) -> Self {
        Self { is_private: true, ..self }
    }
}

const fn column(name: &'static str, kind: Kind) -> Column {
    Column { name, kind, is_required: false, is_addition: false, synonyms: "" }
}

const fn text(name: &'static str) -> Column {
    column(name, Kind::Text)
}

impl Column {
    const fn or(self, synonyms: &'static str) -> Self {
        Self { synonyms, ..self }
    }

    const fn required(self) -> Self {
        Self { is_required: true, ..self }
    }

    const fn addition(self) -> Self {
        Self { is_addition: true, ..self }
    }
}

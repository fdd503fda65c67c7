//! The columns of a term's tables, and the other headers that they go by.

use aula_model::Table as Part;

use crate::notation::DAY_NAMES;
use crate::table::{Column, Schema};

/// The tables of a catalogue, in the order that they are checked.
pub(super) const CATALOGUE: [Part; 7] = [
    Part::Times,
    Part::Rooms,
    Part::Sections,
    Part::Rankings,
    Part::Unavailable,
    Part::Travel,
    Part::Rules,
];

pub(crate) const COURSE: &str = "courses courseid coursecode module modulecode";
pub(crate) const SECTION: &str = "sectionid sectioncode";
pub(crate) const TIME: &str = "timeid slot slotid timeslot period";
pub(crate) const ROOM: &str = "roomid roomname roomcode classroom location venue";
pub(crate) const STUDENT: &str = "studentid studentnumber studentno emplid";
const INSTRUCTOR: &str = "instructors instructorid teacher lecturer professor";
const RANK: &str = "ranking preference choice priority";
const PATTERN: &str = "timepattern meetingpattern";
const CAMPUS: &str = "site";
const FEATURES: &str = "feature equipment";

const HOURS: &[Column] = &[
    Column::optional("days", "day weekday weekdays daysofweek meetingdays")
        .required_unless(&DAY_NAMES),
    Column::optional("start", "starts starttime begin begins begintime from")
        .required_unless(&["hours", "time"]),
    Column::optional("end", "ends endtime finish finishtime to until")
        .required_unless(&["hours", "time"]),
    Column::optional("hours", "meetingtime timerange startend"),
    Column::optional("weeks", "week teachingweeks"),
    Column::optional("monday", "m mo mon"),
    Column::optional("tuesday", "t tu tue tues"),
    Column::optional("wednesday", "w we wed"),
    Column::optional("thursday", "r th thu thur thurs"),
    Column::optional("friday", "f fr fri"),
    Column::optional("saturday", "s sa sat"),
    Column::optional("sunday", "u su sun"),
];

const TIMES: &[Column] = &[
    Column::required("time", "id timeid slot slotid timeslot period"),
    Column::optional("pattern", PATTERN),
];

const ROOMS: &[Column] = &[
    Column::required("room", ROOM),
    Column::optional("capacity", "seats size cap roomcapacity maxcapacity"),
    Column::optional("campus", CAMPUS),
    Column::optional("features", FEATURES),
];

const SECTIONS: &[Column] = &[
    Column::required("course", COURSE),
    Column::optional("section", SECTION),
    Column::optional("title", "name coursetitle coursename"),
    Column::optional("component", "activity activitytype"),
    Column::optional("parent", "parentsection"),
    Column::optional(
        "instructors",
        "instructor teacher teachers lecturer lecturers professor professors",
    ),
    Column::optional(
        "limit",
        "capacity cap seats maxenrolment maxenrollment enrolmentlimit enrollmentlimit",
    ),
    Column::optional("pattern", PATTERN),
    Column::optional("campus", CAMPUS),
    Column::optional("features", FEATURES),
    Column::optional("time", "pinnedtime fixedtime"),
    Column::optional("room", "pinnedroom fixedroom"),
    Column::optional("listed_as", "crosslisted crosslistedas crosslisting crosslistings"),
];

const RANKINGS: &[Column] = &[
    Column::required("instructor", INSTRUCTOR),
    Column::required("time", TIME),
    Column::required("rank", RANK),
    Column::optional("course", COURSE),
];

const UNAVAILABLE: &[Column] = &[
    Column::optional("room", ROOM).required_unless(&["instructor"]),
    Column::optional("instructor", INSTRUCTOR),
];

const TRAVEL: &[Column] = &[
    Column::required("from", "fromcampus origin"),
    Column::required("to", "tocampus destination"),
    Column::required("minutes", "mins traveltime travelminutes"),
];

const RULES: &[Column] = &[
    Column::required("rule", "type constraint"),
    Column::required("sections", "section classes"),
    Column::optional("penalty", "cost weight"),
];

const BALLOTS: &[Column] = &[
    Column::required("student", STUDENT),
    Column::required("course", COURSE),
    Column::required("time", TIME),
    Column::optional("rank", RANK),
];

pub(super) fn schema(part: Part) -> Schema {
    let columns: &[&[Column]] = match part {
        Part::Settings => &[],
        Part::Times => &[TIMES, HOURS],
        Part::Rooms => &[ROOMS],
        Part::Sections => &[SECTIONS],
        Part::Rankings => &[RANKINGS],
        Part::Unavailable => &[UNAVAILABLE, HOURS],
        Part::Travel => &[TRAVEL],
        Part::Rules => &[RULES],
        Part::Ballots => &[BALLOTS],
    };
    Schema { columns, expects_others: false }
}

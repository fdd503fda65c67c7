//! What an export's columns may hold, and the headers that each goes by.

use serde::Serialize;
use strum::{Display, VariantArray};

/// In the order that they choose their columns, of which each goes to one field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Display, VariantArray, Serialize)]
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
}

use Field::*;

impl Field {
    pub(super) const WEEK: [Self; 7] =
        [Monday, Tuesday, Wednesday, Thursday, Friday, Saturday, Sunday];

    /// Its headers as [`spellings`] gives them, the surest first.
    fn headers(self) -> &'static str {
        match self {
            Id => {
                "crn classnumber coursereferencenumber callnumber classid uniquenumber sln synonym indexnumber"
            }
            Subject => {
                "subjectcode subject subjectarea courseprefix prefix coursesubject department"
            }
            Number => "catalognumber coursenumber catalog number course",
            Course => {
                "coursecode course courselisting coursesection modulecode module courseid class section sectionname coursename"
            }
            Section => {
                "section sectionnumber sequencenumber sequence coursesection sectionid sectionname"
            }
            Title => {
                "coursetitle title longtitle coursename descr name sectiontitle modulename course description"
            }
            Component => {
                "component ssrcomponent instructionalformat scheduletype schedule coursetype sectiontype activitytype activity type format"
            }
            Status => "status sectionstatus ssts",
            Term => "term termdescription academicperiod offeringperiod semester strm",
            Session => "session partofterm ptrm",
            CrossList => {
                "crosslist crosslistid crosslistgroup xlstgroup xlist xlst combinedsectionid sctncombinedid"
            }
            Meetings => {
                "meetingpatterns meetingpattern meetings daystimes daysandtimes daytime daystime times time schedule sectiondetails information"
            }
            Monday => "monday mon mo m",
            Tuesday => "tuesday tue tues tueday tu t",
            Wednesday => "wednesday wed wedday we w",
            Thursday => "thursday thu thur thurs thuday th r t",
            Friday => "friday fri fr f",
            Saturday => "saturday sat satday sa s",
            Sunday => "sunday sun su u s",
            Days => "days daysofweek daysoftheweek day dayofweek weekday pattern standardpattern",
            StartDate => "startdate firstday fromdate datestart start from",
            EndDate => "enddate lastday todate dateend end to",
            Dates => "dates daterange date datemmdd",
            Start => "starttime timestart start starts fromtime from",
            End => "endtime timeend end ends finish totime to",
            Hours => "time times hours timerange",
            Building => "building buildingname",
            Room => {
                "room roomnumber facilityid facility location locations classroom venue where roomname"
            }
            RoomCapacity => "roomcapacity facilitycapacity roomsize",
            Campus => "campus camp cmp",
            LastName => "instructorlastname lastname last surname",
            FirstName => "instructorfirstname firstname first",
            Instructors => {
                "instructors instructor instructorname instructornames faculty facultyname teacher lecturer professor staff name"
            }
            Limit => {
                "limit enrollmentcapacity capacityenrollment maximumenrollment enrollmentmaximum enrollmentlimit sectioncapacity capacity maximum maximumseats seats totalseats enrolledcapacity size total"
            }
            Enrolled => {
                "enrolled enrollment actualenrollment totalenrollment enrollmenttotal currentenrollment enrollmentcount actual act registered"
            }
        }
    }

    /// How sure a header is to name the field, from 0 for the surest.
    pub(super) fn rank(self, spellings: &[String; 2]) -> Option<(usize, usize)> {
        let rank =
            |spelling: &String| self.headers().split(' ').position(|known| known == spelling);
        spellings
            .iter()
            .enumerate()
            .filter_map(|(index, spelling)| Some((rank(spelling)?, index)))
            .min()
    }
}

/// A header's words spelt out and joined: all of them, and then without those that say little.
pub(super) fn spellings(header: &str) -> [String; 2] {
    const SAY_LITTLE: [&str; 10] = [
        "class",
        "code",
        "descr",
        "description",
        "flag",
        "ind",
        "indicator",
        "meeting",
        "primary",
        "s",
    ];
    let mut spaced = String::new();
    for c in without_table_name(header).chars() {
        if c.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(c);
    }
    let spaced = spaced.replace('#', " number").to_lowercase();
    let words = spaced.split(|c: char| !c.is_alphanumeric()).map(spelt_out);
    [words.clone().collect(), words.filter(|word| !SAY_LITTLE.contains(word)).collect()]
}

/// Banner starts a column's name with its table's, as in `SSRMEET_BEGIN_TIME`.
fn without_table_name(header: &str) -> &str {
    let is_table = |name: &str| {
        name.len() == 7
            && ["SSB", "SSR", "SCB", "SIR", "SPR", "SLB", "STV"]
                .iter()
                .any(|module| name.to_uppercase().starts_with(module))
    };
    header.split_once('_').filter(|(table, _)| is_table(table)).map_or(header, |(_, column)| column)
}

fn spelt_out(word: &str) -> &str {
    match word {
        "begin" | "beg" => "start",
        "bldg" | "bld" => "building",
        "cap" => "capacity",
        "cat" | "catalogue" => "catalog",
        "comp" => "component",
        "crse" | "crs" => "course",
        "dept" => "department",
        "desc" => "description",
        "dt" => "date",
        "enrl" | "enr" | "enroll" | "enrolment" => "enrollment",
        "facil" => "facility",
        "instr" => "instructor",
        "loc" => "location",
        "max" => "maximum",
        "mtg" | "meet" => "meeting",
        "nbr" | "no" | "num" | "numb" => "number",
        "pat" => "pattern",
        "rm" => "room",
        "schd" | "sched" => "schedule",
        "sec" | "sect" => "section",
        "seq" => "sequence",
        "stat" => "status",
        "stnd" => "standard",
        "subj" => "subject",
        "tm" => "time",
        "tot" => "total",
        _ => word,
    }
}

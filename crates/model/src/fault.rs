//! What can be wrong with a term or a ballot, and how that is worded.

use std::fmt;

use jiff::civil::Date;

use crate::table::Schema;
use crate::{Clock, ONLINE, Suggestion, Weeks};

/// One of the tables that a [`Fault`] can name. [`Schema`] describes any.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Table {
    Settings,
    Times,
    Rooms,
    Sections,
    Rankings,
    Unavailable,
    Travel,
    Rules,
    Ballots,
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// Something wrong with one cell. Whoever read the table knows its file or field, and its line.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Defect {
    pub table: &'static Schema,
    /// The position among the rows handed in, from 0. The settings are one row.
    pub row: usize,
    pub column: &'static str,
    pub cause: Cause,
}

impl Defect {
    /// Those that are in a [`Table`].
    pub(crate) fn into_faults(defects: Vec<Self>) -> Vec<Fault> {
        let fault = |Self { table, row, column, cause }| {
            Some(Fault { table: table.part?, row, column, cause })
        };
        defects.into_iter().filter_map(fault).collect()
    }
}

/// A [`Defect`] of a catalogue, or of a ballot's rows.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fault {
    pub table: Table,
    /// The position among the rows handed in, from 0. The settings are one row.
    pub row: usize,
    pub column: &'static str,
    pub cause: Cause,
}

/// Why a cell is wrong. Each message ends with the likely fix.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Cause {
    #[error("it is blank; fill it in")]
    Blank,
    #[error("{value} is not between {least} and {most}; give a number in that range")]
    OutOfRange { value: u32, least: u32, most: u32 },
    #[error("`{name}` is already the id of an earlier row; give each row its own")]
    Repeated { name: String },
    #[error("there is no {kind} `{name}`{}", near.or("add it, or correct this cell"))]
    Unknown { kind: &'static str, name: String, near: Suggestion },
    #[error("no {owner} has the {kind} `{name}`{}", near.or("check its spelling"))]
    Unmatched { owner: &'static str, kind: &'static str, name: String, near: Suggestion },
    #[error("an earlier row gives {earlier} for the same thing; keep one of the two")]
    Contradiction { earlier: u32 },

    #[error("`{name}` is not a time zone{}", near.or("use a name such as `Europe/Paris`"))]
    Timezone { name: String, near: Suggestion },
    #[error("{last} is before the first day, {first}; swap or correct them")]
    EndsBeforeFirstDay { first: Date, last: Date },
    #[error("the term spans {weeks} weeks, and the most is {}; check the years", Weeks::MAX)]
    TermTooLong { weeks: u32 },

    #[error("{end} is not after the start, {start}, on the same day; use the 24-hour clock")]
    EndsBeforeStart { start: Clock, end: Clock },
    #[error("week {week} is past the term's {weeks} weeks; correct it or the term's last day")]
    WeekPastTerm { week: u32, weeks: u32 },
    #[error("`{ONLINE}` stands for no room at all; rename this room")]
    ReservedRoom,
    #[error("a row names either a room or an instructor; fill exactly one of the two")]
    RoomOrInstructor,

    #[error("`{code}` already stands for the course `{course}`; list a code under one course")]
    CodeTaken { code: String, course: String },
    #[error(
        "the time `{time}` has the pattern `{has}` and the section has `{needs}`; make them the same"
    )]
    PinnedPattern { time: String, has: String, needs: String },
    #[error("`{parent}` is not in another component of `{course}`; name a section that is")]
    ParentElsewhere { parent: String, course: String },
    #[error(
        "this differs from `{sibling}`; give all sections of a component parents in one other \
         component, or none"
    )]
    MixedParents { sibling: String },
    #[error("`{section}` is among its own ancestors; clear the parents of one component")]
    ParentCycle { section: String },
    #[error("`{section}` is listed twice; list it once")]
    ListedTwice { section: String },

    #[error(
        "rank {rank} for `{course}` goes to both `{time}` and `{other}`; give each its own rank"
    )]
    SharedRank { course: String, rank: u32, time: String, other: String },
    #[error("`{time}` for `{course}` has both rank {rank} and rank {other}; keep one")]
    TwoRanks { course: String, time: String, rank: u32, other: u32 },
    #[error(
        "the first choices `{time}` for `{course}` and `{other_time}` for `{other}` overlap; \
         choose another time for one of them"
    )]
    FirstChoicesOverlap { course: String, time: String, other: String, other_time: String },
    #[error("the ballot has {count} {what}, and the limit is {most}; remove some")]
    BallotTooLarge { what: &'static str, count: usize, most: usize },

    /// A cell that is not in its column's notation, in words.
    #[error("{0}")]
    Notation(String),
    #[error("this makes {count} {what}, and the limit is {most}; have fewer")]
    TooMany { what: &'static str, count: usize, most: usize },
    #[error(
        "`{time}` never meets between the first day and the last, so no section can take it; \
         correct its days or its weeks"
    )]
    NeverComes { time: String },
    #[error("an arranged section takes no room; clear this cell, or give the section a time")]
    ArrangedInARoom,
    #[error("`{whole}` is a part itself, and parts go one level deep; name the whole room")]
    PartOfAPart { whole: String },
    #[error("a campus and a building match no two rooms; name two campuses or two buildings")]
    CampusAndBuilding,

    #[error("the {table} have no column `{name}`{}", near.or("add it, or correct this cell"))]
    NoSuchColumn { table: &'static str, name: String, near: Suggestion },
    #[error(
        "none of the {table} has `{value}` under `{column}`{}{}",
        if *picks_nothing { ", so this picks nothing" } else { "" },
        near.or("check its spelling")
    )]
    NoSuchValue {
        table: &'static str,
        column: String,
        value: String,
        near: Suggestion,
        picks_nothing: bool,
    },
    #[error("this picks none of the {table}; loosen one of its tests")]
    PicksNothing { table: &'static str },
    #[error("`{column}` is blank for all of these sections, so there are no groups; fill it in")]
    NoGroups { column: String },

    #[error("the ballot asks for `{course}` in its own right, so it is no alternate; keep one row")]
    AlternateIsWanted { course: String },
    #[error("an alternate has no time and is not required; clear this cell, or `instead_of`")]
    NotForAnAlternate,
    #[error(
        "the ballot does not ask for `{course}`; add a row for it, or name a course that it has"
    )]
    NotWanted { course: String },
    #[error(
        "these go unused under the objective `clashes`: {}; set `objective = \"week\"` to use them",
        inputs.join(", ")
    )]
    Unused { inputs: Vec<&'static str> },
}

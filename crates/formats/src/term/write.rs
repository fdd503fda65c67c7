//! Writes a term in Aula's own notation.

use std::fmt::Display;
use std::path::Path;

use aula_model::catalogue::{Hours, Settings};
use aula_model::{BallotRow, Catalogue, Table as Part};
use itertools::Itertools;

use super::parts::{REQUIRED, file_name};
use crate::{Output, WriteError};

pub(super) const BALLOT_HEADER: [&str; 4] = ["student", "course", "time", "rank"];

/// Writes a term folder, in the place of any term that is there.
///
/// `ballots` is called once, with a function to hand each student's rows to, so that they need
/// never be in memory together.
pub fn write_term(
    folder: &Path,
    catalogue: &Catalogue,
    ballots: impl FnOnce(&mut dyn FnMut(&str, &[BallotRow])),
) -> Result<(), WriteError> {
    let mut output = Output::new(folder)?;
    output.text(&file_name(Part::Settings), &settings_toml(&catalogue.settings))?;
    for table in text_tables(catalogue) {
        if table.rows.is_empty() && !REQUIRED.contains(&table.part) {
            output.remove(&file_name(table.part));
        } else {
            table.add_to(&mut output)?;
        }
    }
    output.table(&file_name(Part::Ballots), &BALLOT_HEADER, |rows| {
        let mut outcome = Ok(());
        ballots(&mut |student, ballot| {
            if outcome.is_ok() {
                outcome = ballot.iter().try_for_each(|row| {
                    rows.add(&[student, row.course, row.time, &row.rank.to_string()])
                });
            }
        });
        outcome
    })?;
    output.commit()
}

pub(crate) fn settings_toml(settings: &Settings) -> String {
    let Settings { id, name, timezone, first_day, last_day, holidays, rule, weights, .. } =
        settings;
    let [id, name, timezone] = [id, name, timezone].map(|text| toml::Value::from(text.as_str()));
    let distinct_times = settings.distinct_times.map(|value| format!("distinct_times = {value}\n"));
    format!(
        "id = {id}\nname = {name}\ntimezone = {timezone}\nfirst_day = {first_day}\n\
         last_day = {last_day}\nholidays = [{}]\nrule = \"{rule}\"\nborda_depth = {}\n{}\n\
         [weights]\nclash = {}\nvote = {}\nrank = {}\nrule = {}\nmove = {}\nreseat = {}\n",
        holidays.iter().format(", "),
        settings.borda_depth,
        distinct_times.unwrap_or_default(),
        weights.clash,
        weights.vote,
        weights.rank,
        weights.rule,
        weights.moved,
        weights.reseated,
    )
}

pub(crate) struct TextTable {
    pub part: Part,
    pub header: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl TextTable {
    pub(crate) fn add_to(&self, output: &mut Output) -> Result<(), WriteError> {
        output.table(&file_name(self.part), &self.header, |file| {
            self.rows.iter().try_for_each(|row| file.add(row))
        })
    }

    fn new<R>(
        part: Part,
        header: &'static str,
        rows: &[R],
        cells: impl Fn(&R) -> Vec<String>,
    ) -> Self {
        Self { part, header: header.split(',').collect(), rows: rows.iter().map(cells).collect() }
    }
}

macro_rules! cells {
    ($($value:expr),*) => { vec![$($value.to_string()),*] };
}

pub(crate) fn text_tables(catalogue: &Catalogue) -> [TextTable; 7] {
    let Catalogue { times, rooms, sections, rankings, unavailable, travel, rules, .. } = catalogue;
    let section_header = "course,section,title,component,parent,instructors,limit,pattern,campus,features,time,room,listed_as";
    [
        TextTable::new(Part::Times, "time,days,start,end,weeks,pattern", times, |row| {
            let Hours { days, start, end, weeks } = row.hours;
            cells![row.time, days, start, end, or_blank(weeks), row.pattern]
        }),
        TextTable::new(Part::Rooms, "room,capacity,campus,features", rooms, |row| {
            cells![row.room, or_blank(row.capacity), row.campus, row.features.join(";")]
        }),
        TextTable::new(Part::Sections, section_header, sections, |row| {
            let [instructors, features, listed_as] =
                [&row.instructors, &row.features, &row.listed_as].map(|list| list.join(";"));
            [
                cells![row.course, row.section, row.title, row.component, row.parent, instructors],
                cells![
                    or_blank(row.limit),
                    row.pattern,
                    row.campus,
                    features,
                    row.time,
                    row.room,
                    listed_as
                ],
            ]
            .concat()
        }),
        TextTable::new(Part::Rankings, "instructor,time,rank,course", rankings, |row| {
            cells![row.instructor, row.time, row.rank, row.course]
        }),
        TextTable::new(
            Part::Unavailable,
            "room,instructor,days,start,end,weeks",
            unavailable,
            |row| {
                let Hours { days, start, end, weeks } = row.hours;
                cells![row.room, row.instructor, days, start, end, or_blank(weeks)]
            },
        ),
        TextTable::new(Part::Travel, "from,to,minutes", travel, |row| {
            cells![row.from, row.to, row.minutes]
        }),
        TextTable::new(Part::Rules, "rule,sections,penalty", rules, |row| {
            cells![row.rule, row.sections.join(";"), or_blank(row.penalty)]
        }),
    ]
}

pub(crate) fn or_blank(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

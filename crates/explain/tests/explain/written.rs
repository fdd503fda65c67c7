//! Small terms and timetables, written out in a few lines.

use std::collections::BTreeMap;
use std::sync::Arc;

use aula_model::table::{Record, Schema, TIMES, Tables};
use aula_model::{
    BallotRow, Ballots, Busy, Entry, Place, TalliedTerm, Term, Timetable, WrittenBallot, samples,
};

/// A term's tables as comma-separated text.
#[derive(Clone)]
pub(crate) struct Written {
    settings: Tables,
    tables: BTreeMap<&'static str, String>,
}

impl Written {
    /// `times` are as in `M 09:00-09:50, TR 14:00-15:15`, and get the ids `M9` and `TR14`.
    pub(crate) fn new(times: &str) -> Self {
        let mut settings = Tables::from(samples::catalogue(Vec::new(), Vec::new(), Vec::new()));
        settings.catalogue.settings.distinct_times = Some(false);
        for hours in times.split(", ").map(samples::hours) {
            let mut record = Record::from(hours);
            record.set("time", format!("{}{}", hours.days, hours.start.0 / 60));
            settings.push(&TIMES, record);
        }
        Self { settings, tables: BTreeMap::new() }
    }

    pub(crate) fn week(times: &str) -> Self {
        Self::new(times).edit(|tables| tables.set("objective", "week"))
    }

    pub(crate) fn edit(mut self, edit: impl FnOnce(&mut Tables)) -> Self {
        edit(&mut self.settings);
        self
    }

    /// Gives a table its text, in place of any that it had.
    pub(crate) fn table(mut self, name: &'static str, text: &str) -> Self {
        self.tables.insert(name, text.into());
        self
    }

    pub(crate) fn tallied(&self) -> TalliedTerm {
        let mut tables = self.settings.clone();
        for schema in self.tables.keys().filter_map(|name| Schema::named(name)) {
            self.records(schema.name).into_iter().for_each(|record| tables.push(schema, record));
        }
        let term = Term::from_tables(tables).expect("the tables are well formed");
        let (rows, hours) = (self.records("ballots"), self.records("busy"));
        let mut cast: BTreeMap<&str, WrittenBallot> = BTreeMap::new();
        for row in &rows {
            let (course, time) = (row.get("course"), row.get("time"));
            let mut entry = Entry::from(BallotRow { course, time, rank: 1 });
            entry.is_required = !row.get("required").is_empty();
            entry.instead_of = row.get("instead_of").split_terminator(';').collect();
            cast.entry(row.get("student")).or_default().entries.push(entry);
        }
        for row in &hours {
            let text = format!("{} {}-{}", row.get("days"), row.get("start"), row.get("end"));
            let busy = Busy::new(samples::hours(&text), !row.get("soft").is_empty());
            cast.entry(row.get("student")).or_default().busy.push(busy);
        }
        let check = |ballot| term.check_written(ballot).expect("the ballot is well formed");
        let ballots: Ballots = cast.iter().map(|(&id, ballot)| (id, check(ballot))).collect();
        aula_tally::count(Arc::new(term), &ballots)
    }

    fn records(&self, table: &str) -> Vec<Record> {
        let mut lines = self.tables.get(table).into_iter().flat_map(|text| text.lines());
        let header = lines.next().unwrap_or_default().split(',').map(str::to_owned);
        lines.map(|line| header.clone().zip(line.trim().split(',')).collect()).collect()
    }
}

/// A timetable from text such as `A1 M9 Hall: x y; B: x`, where `B` has a student and no place.
pub(crate) fn seated(tallied: &TalliedTerm, text: &str) -> Timetable {
    let (term, requests) = (&tallied.term, &tallied.requests);
    let mut timetable = Timetable {
        places: term.sections.iter().map(|_| None).collect(),
        seats: requests.students().map(|_| Vec::new()).collect(),
    };
    for entry in text.split(';') {
        let (place, students) = entry.split_once(':').unwrap_or((entry, ""));
        let mut words = place.split_whitespace();
        let section = words.next().and_then(|name| term.section_names.id(name));
        let section = section.expect("an entry starts with a section");
        timetable.places[section] = words.next().map(|time| Place {
            time: term.time_names.id(time).expect("the term has the time"),
            room: words.next().and_then(|room| term.room_names.id(room)),
        });
        for student in students.split_whitespace() {
            timetable.seats[requests.student(student).expect("they voted")].push(section);
        }
    }
    timetable
}

/// What a registrar reads about moving a section to a time.
pub(crate) fn verdict(
    tallied: &TalliedTerm,
    timetable: &Timetable,
    section: &str,
    time: &str,
) -> String {
    let explained = aula_explain::explain_time(tallied, timetable, section, time);
    explained.expect("the term has both").alternatives[0].verdict.to_string()
}

//! A term's tables.

use std::fmt::Display;

use aula_model::catalogue::{
    Hours, RankingRow, RoomRow, RuleRow, SectionRow, TimeRow, TravelRow, UnavailableRow,
};
use aula_model::table::Tables;
use aula_model::{Catalogue, Term};
use itertools::Itertools;

use super::Violations;
use crate::v1;

/// Converts both ways between a row and a message with the same fields, and perhaps further cells.
macro_rules! rows {
    ($($row:ident = $message:ident { $($field:ident),* } $(+ $further:ident)?;)*) => {$(
        impl From<$row> for v1::$message {
            fn from($row { $($field),* }: $row) -> Self {
                Self { $($field,)* $($further: Default::default())? }
            }
        }

        impl From<v1::$message> for $row {
            fn from(v1::$message { $($field,)* $($further: _)? }: v1::$message) -> Self {
                Self { $($field),* }
            }
        }
    )*};
}

rows! {
    RoomRow = Room { room, capacity, campus, features } + further;
    RankingRow = InstructorRank { instructor, time, rank, course };
    SectionRow = Section {
        course, section, title, component, parent, instructors, limit, pattern, campus, features,
        time, room, listed_as
    } + further;
}

impl From<Hours> for v1::Hours {
    fn from(Hours { days, start, end, weeks }: Hours) -> Self {
        let weeks = weeks.map(|weeks| weeks.to_string()).unwrap_or_default();
        Self { days: days.to_string(), start: start.to_string(), end: end.to_string(), weeks }
    }
}

impl v1::Hours {
    /// Reads the value of `field`, and adds what is wrong with it to `faults`.
    pub fn read(&self, field: impl Display, faults: &mut Violations) -> Hours {
        let weeks = Some(&self.weeks).filter(|weeks| !weeks.is_empty());
        Hours {
            days: faults.parse(format_args!("{field}.days"), &self.days).unwrap_or_default(),
            start: faults.parse(format_args!("{field}.start"), &self.start).unwrap_or_default(),
            end: faults.parse(format_args!("{field}.end"), &self.end).unwrap_or_default(),
            weeks: weeks.and_then(|weeks| faults.parse(format_args!("{field}.weeks"), weeks)),
        }
    }
}

/// The typed rows alone.
impl From<Catalogue> for v1::Catalogue {
    fn from(catalogue: Catalogue) -> Self {
        let Catalogue { settings: _, times, rooms, sections, rankings, unavailable, travel, rules } =
            catalogue;
        let time = |TimeRow { time, hours, pattern }| v1::Time {
            time,
            hours: Some(hours.into()),
            pattern,
        };
        let absence = |UnavailableRow { room, instructor, hours }| v1::Unavailability {
            room,
            instructor,
            hours: Some(hours.into()),
        };
        let trip = |TravelRow { from, to, minutes }| v1::Travel {
            from_campus: from,
            to_campus: to,
            minutes,
        };
        let rule = |RuleRow { rule, sections, penalty }| v1::Rule {
            rule: rule.to_string(),
            sections,
            penalty,
            further: Default::default(),
        };
        Self {
            times: times.into_iter().map(time).collect(),
            rooms: rooms.into_iter().map_into().collect(),
            sections: sections.into_iter().map_into().collect(),
            rankings: rankings.into_iter().map_into().collect(),
            unavailable: unavailable.into_iter().map(absence).collect(),
            travel: travel.into_iter().map(trip).collect(),
            rules: rules.into_iter().map(rule).collect(),
            tables: Vec::new(),
        }
    }
}

impl v1::Section {
    /// The section's id, which defaults to its course.
    pub fn id(&self) -> &str {
        if self.section.is_empty() { &self.course } else { &self.section }
    }
}

impl v1::Catalogue {
    /// The term with these tables. Faults of notation are reported first, since they would cause
    /// false ones between the tables.
    pub fn into_term(self, id: &str, settings: &v1::TermSettings) -> Result<Term, Violations> {
        check(self.read(id, settings)?)
    }

    /// The model's rows, with their notation checked and their references not.
    pub(super) fn read(
        mut self,
        id: &str,
        settings: &v1::TermSettings,
    ) -> Result<Tables, Violations> {
        let mut faults = Violations::default();
        let mut tables = settings.read(id, &mut faults);
        self.take_further(&mut tables, &mut faults);
        let Self { times, rooms, sections, rankings, unavailable, travel, rules, tables: _ } = self;
        let mut read = |table, row, hours: Option<v1::Hours>| {
            let field = format_args!("catalogue.{table}[{row}].hours");
            hours.unwrap_or_default().read(field, &mut faults)
        };
        let times = (0..).zip(times).map(|(row, v1::Time { time, hours, pattern })| TimeRow {
            time,
            hours: read("times", row, hours),
            pattern,
        });
        let times = times.collect();
        let unavailable = (0..).zip(unavailable).map(|(row, absence)| UnavailableRow {
            hours: read("unavailable", row, absence.hours),
            room: absence.room,
            instructor: absence.instructor,
        });
        let unavailable = unavailable.collect();
        let travel = travel.into_iter().map(|v1::Travel { from_campus, to_campus, minutes }| {
            TravelRow { from: from_campus, to: to_campus, minutes }
        });
        let rules = (0..).zip(rules).filter_map(
            |(row, v1::Rule { rule, sections, penalty, further: _ })| {
                let rule = faults.parse(format_args!("catalogue.rules[{row}].rule"), &rule)?;
                Some(RuleRow { rule, sections, penalty })
            },
        );
        tables.catalogue = Catalogue {
            settings: tables.catalogue.settings,
            times,
            rooms: rooms.into_iter().map_into().collect(),
            sections: sections.into_iter().map_into().collect(),
            rankings: rankings.into_iter().map_into().collect(),
            unavailable,
            travel: travel.collect(),
            rules: rules.collect(),
        };
        faults.or(tables)
    }
}

pub(super) fn check(tables: Tables) -> Result<Term, Violations> {
    Term::from_tables(tables).map_err(|defects| Violations(defects.iter().map_into().collect()))
}

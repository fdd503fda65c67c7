//! Finds an export's header, and the column of each field, by name and by content.

use std::collections::BTreeMap;

use aula_model::Suggestion;
use itertools::Itertools;
use strum::VariantArray;

use super::cells::{self, Packed};
use super::export::Export;
use super::field::Field::{self, *};
use super::field::spellings;
use super::mapping::Mapping;
use crate::diagnostic::Report;
use crate::notation::{self, Reading};
use crate::sheet::Sheet;
use crate::sheet::cell::key;

/// The distinct values of a column that its content is judged by.
const SAMPLE: usize = 200;

/// The fields whose content is like no other's, so that any header will do.
const KNOWN_BY_CONTENT: [Field; 7] = [Meetings, Hours, Start, End, Days, Dates, Course];

/// A column with one of these in its header describes something other than the weekly meetings.
const OTHER_EVENTS: [&str; 4] = ["exam", "final", "midterm", "office"];

/// Whether a cell would serve as one of the export's headers.
pub(super) fn score(text: &str, mapping: &Mapping) -> usize {
    let is_mapped = mapping.columns.values().flatten().any(|(header, _)| key(header) == key(text));
    let spellings = spellings(text);
    // A row of data may hold single letters too, in its columns of days.
    let is_known =
        text.len() > 2 && Field::VARIANTS.iter().any(|field| field.rank(&spellings).is_some());
    usize::from(is_mapped || is_known)
}

impl Export {
    pub(super) fn recognise(sheet: Sheet, mapping: &Mapping, report: &mut Report) -> Option<Self> {
        let Some((header, _)) = sheet.header(&|text| score(text, mapping)) else {
            report.error(
                sheet.location(),
                "no header is recognised; name the columns in a file given with --mapping",
            );
            return None;
        };
        if header + 1 == sheet.len() {
            report.error(
                sheet.location(),
                "there are no rows below the header; export the schedule again",
            );
            return None;
        }
        let mut export = Self { sheet, header, columns: BTreeMap::new() };
        export.follow(mapping, report);
        let open =
            || Field::VARIANTS.iter().copied().filter(|field| !mapping.columns.contains_key(field));
        open().for_each(|field| export.choose_by_name(field));
        if !export.has(Course) && !export.has(Number) && open().contains(&Course) {
            export.take_any_course();
        }
        for field in KNOWN_BY_CONTENT.into_iter().filter(|field| open().contains(field)) {
            export.choose_by_content(field);
        }
        export.drop_the_redundant(mapping);
        export.check(report);
        (report.error_count() == 0).then_some(export)
    }

    fn follow(&mut self, mapping: &Mapping, report: &mut Report) {
        for (&field, given) in &mapping.columns {
            let Some((header, location)) = given else { continue };
            let names = self.names();
            let alike = |same: fn(&str, &str) -> bool| {
                names.iter().positions(move |name| same(name, header))
            };
            // Of two columns called `T`, the second field gets the second.
            let found = alike(|a, b| a == b)
                .chain(alike(|a, b| key(a) == key(b)))
                .find_or_first(|position| !self.columns.values().contains(position));
            match found {
                Some(position) => _ = self.columns.insert(field, position),
                None => {
                    let advice =
                        Suggestion::among(header, names.iter()).or("copy a header from the export");
                    report.error(
                        location.clone(),
                        format!("the export has no column `{header}`{advice}"),
                    );
                }
            }
        }
    }

    fn choose_by_name(&mut self, field: Field) {
        // In `S M T W T F S`, each day is the nearest after the day before.
        let is_day = Field::WEEK[1..].contains(&field);
        let after = self
            .columns
            .range(..field)
            .next_back()
            .filter(|_| is_day)
            .map_or(0, |(_, &position)| position);
        let ranked = self.unused().filter_map(|position| {
            Some((
                field.rank(&spellings(self.names().get(position)))?,
                position.wrapping_sub(after),
                position,
            ))
        });
        let mut ranked = ranked.sorted().map(|(.., position)| position);
        // A day on which nothing meets has an empty column, which for other fields says nothing.
        let found = ranked
            .find(|&position| self.fit(field, position).unwrap_or(Field::WEEK.contains(&field)));
        self.columns.extend(found.map(|position| (field, position)));
    }

    fn choose_by_content(&mut self, field: Field) {
        let is_needed = match field {
            Meetings => !self.has_days() || !self.has_hours(),
            Start | End | Hours => !self.has(Meetings) && !self.has_hours(),
            Days => !self.has(Meetings) && !self.has_days(),
            Dates => !self.has(StartDate),
            _ => !self.has(Subject) || !self.has(Number),
        };
        let is_unmistakable = |text: &str| match field {
            Start | End | Hours => text.contains([':', 'm', 'M']),
            Dates => cells::date_range(text).is_some_and(|[first, last]| first != last),
            _ => true,
        };
        let found = self.unused().filter(|_| is_needed && !self.has(field)).find(|&position| {
            let name = key(self.names().get(position));
            !OTHER_EVENTS.iter().any(|event| name.contains(event))
                && self.fit(field, position) == Some(true)
                && self.column(position).any(is_unmistakable)
                && (field != Days
                    || self.column(position).any(|text| text.len() > 1 && cells::is_days(text)))
        });
        self.columns.extend(found.map(|position| (field, position)));
    }

    /// A course that has no code of the usual shape goes by whatever is under its header.
    fn take_any_course(&mut self) {
        let names_course = |name| {
            spellings(name)
                .iter()
                .any(|spelt| ["course", "courseid", "module"].contains(&spelt.as_str()))
        };
        let named = self.names().iter().position(names_course);
        if let Some(position) = named.filter(|_| !self.section_spells_course()) {
            self.columns.retain(|_, taken| *taken != position);
            self.columns.insert(Course, position);
        }
    }

    /// Whether most of a column could be the field. `None` if nothing in it is set.
    fn fit(&self, field: Field, position: usize) -> Option<bool> {
        let values = self.column(position).unique().filter(|text| !cells::is_unset(text));
        let sample = values.take(SAMPLE).collect_vec();
        let fitting = sample.iter().filter(|text| could_be(field, text)).count();
        (!sample.is_empty()).then_some(2 * fitting >= sample.len())
    }

    fn section_spells_course(&self) -> bool {
        self.columns.get(&Section).is_some_and(|&position| self.fit(Course, position) == Some(true))
    }

    fn has_days(&self) -> bool {
        self.has(Days) || self.has_day_columns()
    }

    fn has_day_columns(&self) -> bool {
        Field::WEEK[..5].iter().all(|&day| self.has(day))
    }

    fn has_hours(&self) -> bool {
        self.has(Hours) || (self.has(Start) && self.has(End))
    }

    /// Keeps one source for each fact, so that the mapping shown is the mapping used.
    fn drop_the_redundant(&mut self, mapping: &Mapping) {
        let is_mapped = |fields: &[Field]| {
            fields.iter().any(|field| matches!(mapping.columns.get(field), Some(Some(_))))
        };
        let all = |export: &Self, fields: &[Field]| fields.iter().all(|&field| export.has(field));
        let apart = [&[Days, Start, End, Hours][..], &Field::WEEK].concat();
        let rivals: [(&[Field], &[Field], bool); 5] = [
            (&Field::WEEK, &[Days], self.has_day_columns()),
            (&[Start, End], &[Hours], all(self, &[Start, End])),
            (&[StartDate, EndDate], &[Dates], all(self, &[StartDate, EndDate])),
            (&[LastName, FirstName], &[Instructors], self.has(LastName)),
            (&apart, &[Meetings], self.has_days() && self.has_hours()),
        ];
        for (first, second, is_whole) in rivals {
            let has_second = all(self, second);
            let keeps_first = is_mapped(first) || !has_second || (is_whole && !is_mapped(second));
            self.columns
                .retain(|field, _| !if keeps_first { second } else { first }.contains(field));
        }
        if self.has(Course) && !is_mapped(&[Subject, Number]) {
            self.columns.retain(|field, _| ![Subject, Number].contains(field));
        }
    }

    fn check(&self, report: &mut Report) {
        let has_course = self.has(Course) || self.has(Number) || self.section_spells_course();
        for (is_found, what, keys) in [
            (has_course, "the course", "`course`, or `subject` and `number`"),
            (self.has(Meetings) || self.has_days(), "the days", "`days`, or `meetings`"),
            (self.has(Meetings) || self.has_hours(), "the times", "`start` and `end`, or `hours`"),
        ] {
            if !is_found {
                let message = format!(
                    "no column is recognised as {what}; name {keys} under [columns] in a file given with --mapping"
                );
                report.error(self.names().location(), message);
            }
        }
    }
}

fn could_be(field: Field, text: &str) -> bool {
    let first = notation::list(text).next().unwrap_or(text);
    let starts_name = |part: &str| part.starts_with(char::is_uppercase);
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    match field {
        Number => {
            has_digit
                && text.len() <= "1234ABCD".len()
                && !text.contains(' ')
                && text.chars().take_while(|c| c.is_alphabetic()).count() <= 1
        }
        Course => cells::course_parts(text).is_some(),
        Meetings => notation::list(text)
            .map(Packed::split)
            .any(|packed| !packed.days.is_empty() && !packed.hours.is_empty()),
        Days => cells::is_days(first),
        Start | End => Reading::new(first).is_ok(),
        Hours => notation::span(first).is_ok(),
        StartDate | EndDate => cells::is_date(first),
        Dates => cells::date_range(first).is_some(),
        Limit | Enrolled | RoomCapacity => cells::seats(first).is_ok(),
        // Under `Name`, PeopleSoft gives the instructor as `Last,First`.
        Title if text.split(',').nth(1).is_some_and(starts_name) => false,
        Instructors | Title | LastName | FirstName => text.contains(char::is_alphabetic),
        _ => match Field::WEEK.iter().position(|&day| day == field) {
            Some(day) => notation::marks_day(text, day).is_ok(),
            None => true,
        },
    }
}

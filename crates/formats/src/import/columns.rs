//! Finds an export's header, and the columns of each field: by the mapping, by name, and by content.

mod by_content;
mod by_name;
mod campus;
mod content;
mod header;
mod likeness;
mod repeats;
mod sources;
mod unread;

use aula_model::Suggestion;
use itertools::Itertools;

pub(super) use unread::Unread;

use super::Field::{self, *};
use super::cells::Lexicon;
use super::export::Export;
use super::layout;
use super::mapping::{Mapping, NamedColumns};
use super::provenance::Provenance;
use super::vocabulary::Vocabulary;
use crate::diagnostic::Report;
use crate::input::Input;
use crate::limits::MAX_EXPORT_ROWS;
use crate::sheet::Sheet;
use crate::sheet::cell::key;
use content::Samples;
use header::Header;

/// An export whose columns have been found.
pub(super) struct Recognised {
    pub export: Export,
    pub unread: Unread,
    /// The code of the headers' language, if they plainly are not in English.
    pub language: Option<&'static str>,
}

/// The state of the search for columns.
struct Chooser<'a> {
    export: Export,
    headers: Vec<Header>,
    samples: Samples,
    /// The vocabularies that the headers are read in, the likeliest first.
    vocabularies: Vec<&'static Vocabulary>,
    /// The columns that the mapping says to leave alone.
    ignored: Vec<usize>,
    mapping: &'a Mapping,
    lexicon: &'a Lexicon,
}

pub(super) fn recognise(
    input: Input,
    mapping: &Mapping,
    lexicon: &Lexicon,
    provenance: &mut Provenance,
    report: &mut Report,
) -> Option<Recognised> {
    let export = open(input, mapping, report)?;
    let headers = export.names.iter().map(|name| Header::new(name)).collect_vec();
    let (vocabularies, language) = header::vocabularies(&headers);
    let samples = Samples::of(&export);
    let mut chooser =
        Chooser { export, headers, samples, vocabularies, ignored: Vec::new(), mapping, lexicon };
    chooser.follow_mapping(report);
    if report.error_count() > 0 {
        return None;
    }
    chooser.choose_by_name();
    chooser.choose_by_content(provenance);
    chooser.pair_dates();
    chooser.choose_misfits();
    chooser.keep_one_source();
    chooser.choose_department();
    chooser.tell_campus_from_room(provenance);
    let unread = chooser.unread(report);
    chooser.check(&unread, report);
    (report.error_count() == 0).then_some(Recognised { export: chooser.export, unread, language })
}

fn open(input: Input, mapping: &Mapping, report: &mut Report) -> Option<Export> {
    let score = |text: &str| header::score(text, mapping);
    let sheet = Sheet::read(input, &score, report);
    let sheet = report.keep(sheet)?;
    let header = sheet.header(&score).map(|(index, _)| index).filter(|_| !mapping.lacks_header);
    let is_data = |index| sheet.row(index).iter().any(header::is_data);
    if sheet.len() == header.map_or(0, |header| header + 1) && !header.is_some_and(is_data) {
        report.error(sheet.location(), "there are no rows of classes; export the schedule again");
        return None;
    }
    if !mapping.lacks_header && header.is_none_or(is_data) {
        let message = "no row looks like a header; add one, or put `header = false` in a file given with --mapping";
        report.error(sheet.location(), message);
        return None;
    }
    if sheet.len() > MAX_EXPORT_ROWS + 1 {
        report.error(
            sheet.location(),
            format!("there are over {MAX_EXPORT_ROWS} rows; export one term at a time"),
        );
        return None;
    }
    let tidied = layout::spreadsheet::tidy(sheet, header.map_or(0, |header| header + 1));
    Some(Export::new(report.keep(tidied.map_err(Into::into))?, header))
}

impl Chooser<'_> {
    fn follow_mapping(&mut self, report: &mut Report) {
        for (&field, given) in &self.mapping.columns {
            if given.names.len() > 1 && !field.is_of_a_meeting() {
                report.error(given.location.clone(), "there are several columns; give one");
            }
            let found = self.find(given, report);
            if !found.is_empty() {
                self.export.columns.insert(field, found);
            }
        }
        if let Some(ignored) = &self.mapping.ignored {
            self.ignored = self.find(ignored, report);
        }
    }

    fn find(&self, given: &NamedColumns, report: &mut Report) -> Vec<usize> {
        let (names, mut found) = (&self.export.names, Vec::new());
        for wanted in &given.names {
            let alike = |same: fn(&str, &str) -> bool| {
                names.iter().positions(move |name| same(name, wanted))
            };
            let numbered =
                wanted.parse::<usize>().ok().filter(|number| (1..=names.len()).contains(number));
            // Of two columns called `T`, the second field gets the second.
            let position = alike(|a, b| a == b)
                .chain(alike(|a, b| key(a) == key(b)))
                .find_or_first(|at| {
                    !self.export.columns.values().flatten().chain(&found).contains(at)
                })
                .or(numbered.map(|number| number - 1));
            match position {
                Some(position) => found.push(position),
                None => {
                    let advice = Suggestion::among(wanted, names.iter().map(String::as_str))
                        .or("copy a header from the export, or give the column's number");
                    report.error(
                        given.location.clone(),
                        format!("the export has no column `{wanted}`{advice}"),
                    );
                }
            }
        }
        found
    }

    /// The columns that are neither taken nor ignored.
    fn free(&self) -> impl Iterator<Item = usize> {
        self.export.unused().filter(|position| !self.ignored.contains(position))
    }

    /// Whether the field has no column yet, and the mapping leaves it open.
    fn wants(&self, field: Field) -> bool {
        !self.export.has(field) && !self.mapping.columns.contains_key(&field)
    }

    /// Gives a field a column, and for a meeting's field the others of its numbered set.
    fn take(&mut self, field: Field, position: usize) {
        let chosen = &self.headers[position];
        let is_further = |&other: &usize| {
            field.is_of_a_meeting()
                && self.headers[other].continues(chosen)
                && self.fit(field, other) != Some(false)
        };
        let all = self.free().filter(is_further).chain([position]).sorted().dedup().collect();
        self.export.columns.insert(field, all);
    }

    fn has_course(&self) -> bool {
        self.export.has_any(&[Course, Number]) || self.section_spells_course()
    }

    fn has_days(&self) -> bool {
        self.export.has(Days) || self.export.has_any(&Field::WEEK)
    }

    fn has_hours(&self) -> bool {
        let export = &self.export;
        export.has_any(&[Hours, Periods])
            || (export.has(Start) && export.has_any(&[End, Duration]))
            || self.day_columns_hold_hours()
    }

    /// Reports what the import cannot do without.
    fn check(&self, unread: &Unread, report: &mut Report) {
        let export = &self.export;
        let has_days = export.has(Meetings) || self.has_days() || self.dates_give_days();
        let (hours, keys_of_hours) = match export.has(Start) {
            true => ("the end of a class", "`end` or `duration`"),
            false => ("the times", "`start` and `end`, `hours` or `periods`"),
        };
        for (is_found, what, keys) in [
            (self.has_course(), "the course", "`course`, or `subject` and `number`,"),
            (has_days, "the days", "`days` or `meetings`"),
            (export.has(Meetings) || self.has_hours(), hours, keys_of_hours),
        ] {
            if !is_found {
                let others = export.unread_headers().take(unread::MOST_NAMED).join("`, `");
                let others =
                    if others.is_empty() { others } else { format!(", from among `{others}`") };
                let message = format!(
                    "no column is recognised as {what}; name {keys} under [columns] in a file given with --mapping{others}"
                );
                report.error(export.header_location(), message);
            }
        }
        if report.error_count() > 0 {
            unread.explain_failure(report);
        }
    }
}

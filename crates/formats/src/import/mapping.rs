//! The small file that overrides what would be recognised or inferred.

mod write;

use std::collections::BTreeMap;
use std::path::Path;

use aula_model::{Clock, Days};
use jiff::civil::Date;
use strum::VariantArray;

use super::Field;
use super::cells::{Lexicon, hours};
use super::cldr::CalendarNames;
use crate::Location;
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::input::Input;
use crate::notation::{self, DateOrder, DaySpelling};

const SESSIONS: &str = "sessions.";
const DAYS: &str = "days.";
const PERIODS: &str = "periods.";
const SETTINGS: [&str; 7] = [
    "header",
    "language",
    "date_order",
    "comma_separates_instructors",
    "term_dates",
    "first_week",
    "ignore",
];

/// A first day and a last.
pub(super) type DateRange = [Date; 2];

/// Columns as a mapping names them, by header or by number, and where it does.
#[derive(Debug)]
pub(super) struct NamedColumns {
    pub names: Vec<String>,
    pub location: Location,
}

#[derive(Debug, Default)]
pub(super) struct Mapping {
    /// A field with no names is read from no column.
    pub columns: BTreeMap<Field, NamedColumns>,
    /// Columns that are neither read nor warned of.
    pub ignored: Option<NamedColumns>,
    pub lacks_header: bool,
    /// The code in CLDR of the language of the days and months.
    pub language: Option<String>,
    pub date_order: Option<DateOrder>,
    pub comma_separates_instructors: Option<bool>,
    pub term_dates: Option<DateRange>,
    /// The export's number for the week that holds the term's first day.
    pub first_week: Option<u32>,
    /// The dates of each part of the term, for rows that have none of their own.
    pub sessions: BTreeMap<String, Option<DateRange>>,
    pub days: BTreeMap<String, Days>,
    pub periods: BTreeMap<String, [Clock; 2]>,
}

impl Mapping {
    pub(super) fn read(path: Option<&Path>, report: &mut Report) -> Option<Self> {
        let Some(path) = path else { return Some(Self::default()) };
        let column_key = |field: &Field| format!("columns.{field}");
        let known = SETTINGS.into_iter().chain([SESSIONS, DAYS, PERIODS]).map(String::from);
        let known = known.chain(Field::VARIANTS.iter().map(column_key));
        let entries = Entries::of_toml(Input::on_disk(path), known.collect(), report);
        let entries = report.keep(entries)?;

        let date_order = entries.optional("date_order", report, |text| {
            text.parse().map_err(|_| {
                format!("`{text}` is not an order; write `day-first` or `month-first`")
            })
        });
        let dates = |text: &str| date_range(text, date_order);
        let named = |key: &str| {
            let names = entries.values(key).to_vec();
            entries.has(key).then(|| NamedColumns { names, location: entries.locate(key) })
        };
        let columns =
            Field::VARIANTS.iter().filter_map(|field| Some((*field, named(&column_key(field))?)));
        let mapping = Self {
            columns: columns.collect(),
            ignored: named("ignore"),
            lacks_header: entries.optional("header", report, notation::yes_or_no) == Some(false),
            language: entries.optional("language", report, language),
            date_order,
            comma_separates_instructors: entries.optional(
                "comma_separates_instructors",
                report,
                notation::yes_or_no,
            ),
            term_dates: entries.optional("term_dates", report, dates),
            first_week: entries.optional("first_week", report, notation::number),
            sessions: table(&entries, SESSIONS, report, dates).collect(),
            days: filled(table(&entries, DAYS, report, days)),
            periods: filled(table(&entries, PERIODS, report, period)),
        };
        (report.error_count() == 0).then_some(mapping)
    }

    /// Whether the mapping names a column for any of these fields.
    pub(super) fn names_any(&self, fields: &[Field]) -> bool {
        fields
            .iter()
            .filter_map(|field| self.columns.get(field))
            .any(|given| !given.names.is_empty())
    }
}

fn table<T>(
    entries: &Entries,
    prefix: &str,
    report: &mut Report,
    read: impl Fn(&str) -> Result<T, String>,
) -> impl Iterator<Item = (String, Option<T>)> {
    entries.keys().filter_map(move |key| {
        Some((key.strip_prefix(prefix)?.to_owned(), entries.optional(key, report, &read)))
    })
}

fn filled<T>(entries: impl Iterator<Item = (String, Option<T>)>) -> BTreeMap<String, T> {
    entries.filter_map(|(name, value)| Some((name, value?))).collect()
}

fn language(code: &str) -> Result<String, String> {
    CalendarNames::of(code)
        .map(|names| names.locale)
        .ok_or_else(|| format!("`{code}` is not a known language; write its code, as in `pl`"))
}

fn days(text: &str) -> Result<Days, String> {
    DaySpelling::default().read(text).map_err(|_| {
        format!(
            "`{text}` is not a set of days; put the export's word first, as in `Pon = \"Monday\"`"
        )
    })
}

fn period(text: &str) -> Result<[Clock; 2], String> {
    let readings = hours::span(text).map(|ends| ends.map(hours::clock));
    match readings {
        Some([Ok(start), Ok(end)]) if start.may_mean_afternoon(end) => {
            Err(format!("`{text}` could be night or afternoon; add AM or PM"))
        }
        Some([Ok(start), Ok(end)]) if start.until(end).0 < start.until(end).1 => {
            Ok(start.until(end).into())
        }
        _ => {
            Err(format!("`{text}` is not a start and a later end; write them as in `09:30-10:45`"))
        }
    }
}

fn date_range(text: &str, order: Option<DateOrder>) -> Result<DateRange, String> {
    let written = Lexicon::new(&Mapping::default()).dates(text);
    let Some(&[written]) =
        written.as_deref().filter(|all| all.iter().flatten().all(|date| date.has_year))
    else {
        return Err(format!(
            "`{text}` is not two dates; write them as in `2027-09-06 to 2027-10-22`"
        ));
    };
    match written.map(|date| date.read(order)) {
        [Some(first), Some(last)] if first <= last => Ok([first, last]),
        [Some(first), Some(last)] => Err(format!("{last} is before {first}; swap them")),
        _ => Err(notation::Misspelt::DayOrMonth(text.into()).to_string()),
    }
}

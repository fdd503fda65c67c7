//! The small file that overrides what would be recognised or inferred.

use std::collections::BTreeMap;
use std::path::Path;

use jiff::civil::Date;
use strum::VariantArray;

use super::{Field, cells};
use crate::Location;
use crate::diagnostic::Report;
use crate::entries::Entries;
use crate::input::Input;
use crate::notation::{self, DateOrder};

const SESSIONS: &str = "sessions.";

/// A first day and a last.
pub(super) type Period = [Date; 2];

#[derive(Debug, Default)]
pub(super) struct Mapping {
    /// The header given for a field and where it was given, or `None` to read no column for it.
    pub columns: BTreeMap<Field, Option<(String, Location)>>,
    pub date_order: Option<DateOrder>,
    pub comma_separates_instructors: Option<bool>,
    pub term_dates: Option<Period>,
    /// The dates of each part of the term, for rows that have none of their own.
    pub sessions: BTreeMap<String, Option<Period>>,
}

impl Mapping {
    pub(super) fn read(path: Option<&Path>, report: &mut Report) -> Option<Self> {
        let Some(path) = path else { return Some(Self::default()) };
        let column_key = |field: &Field| format!("columns.{field}");
        let settings = ["date_order", "comma_separates_instructors", "term_dates", SESSIONS];
        let known =
            settings.map(String::from).into_iter().chain(Field::VARIANTS.iter().map(column_key));
        let entries = Entries::of_toml(Input::on_disk(path), known.collect(), report);
        let entries = report.keep(entries)?;

        let date_order = entries.optional("date_order", report, |text| {
            text.parse().map_err(|_| {
                format!("`{text}` is not an order; write `day-first` or `month-first`")
            })
        });
        let period = |text: &str| {
            let dates = cells::date_range(text).ok_or_else(|| {
                format!("`{text}` is not two dates; write them as in `2027-09-06 to 2027-10-22`")
            })?;
            let [first, last] = dates
                .map(|date| notation::date(date, date_order).map_err(|cause| cause.to_string()));
            let (first, last) = (first?, last?);
            if first <= last {
                Ok([first, last])
            } else {
                Err(format!("{last} is before {first}; swap them"))
            }
        };
        let sessions = entries.keys().filter_map(|key| {
            Some((key.strip_prefix(SESSIONS)?.to_owned(), entries.optional(key, report, period)))
        });
        let sessions = sessions.collect();
        let columns =
            Field::VARIANTS.iter().filter(|field| entries.has(&column_key(field))).map(|field| {
                let key = column_key(field);
                let header = entries.optional(&key, report, str::parse::<String>);
                (*field, header.map(|header| (header, entries.locate(&key))))
            });
        let mapping = Self {
            columns: columns.collect(),
            date_order,
            comma_separates_instructors: entries.optional(
                "comma_separates_instructors",
                report,
                notation::yes_or_no,
            ),
            term_dates: entries.optional("term_dates", report, period),
            sessions,
        };
        (report.error_count() == 0).then_some(mapping)
    }

    /// The text of a file that gives this mapping, with these `columns`.
    pub(super) fn to_toml(&self, columns: &[(Field, String)]) -> String {
        let quoted = |text: &str| toml::Value::from(text).to_string();
        let period = |period: &Option<Period>| {
            quoted(&period.map(|[first, last]| format!("{first} to {last}")).unwrap_or_default())
        };
        let mut lines = vec![
            "# How the export was read. Change it, and import again with --mapping.".to_owned(),
            "# Write dates as in \"2027-09-06 to 2027-10-22\".".to_owned(),
            format!("term_dates = {}", period(&self.term_dates)),
        ];
        lines.extend(self.date_order.map(|order| format!("date_order = \"{order}\"")));
        lines.extend(
            self.comma_separates_instructors
                .map(|does| format!("comma_separates_instructors = {does}")),
        );
        lines.push("\n[columns]".into());
        lines.extend(columns.iter().map(|(field, header)| format!("{field} = {}", quoted(header))));
        let unread = self.columns.iter().filter(|(_, header)| header.is_none());
        lines.extend(unread.map(|(field, _)| format!("{field} = \"\"")));
        if !self.sessions.is_empty() {
            lines.push("\n[sessions]".into());
            lines.extend(
                self.sessions
                    .iter()
                    .map(|(name, dates)| format!("{} = {}", quoted(name), period(dates))),
            );
        }
        lines.join("\n") + "\n"
    }
}

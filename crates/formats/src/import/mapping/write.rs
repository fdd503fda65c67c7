//! Writes the mapping that repeats an import.

use itertools::Itertools;
use toml::Value;

use super::{DateRange, Mapping};
use crate::import::Field;

impl Mapping {
    /// The text of a file that gives this mapping, with these `columns`.
    pub(in crate::import) fn to_toml(&self, columns: &[(Field, String)]) -> String {
        let ignored =
            self.ignored.as_ref().map(|ignored| ignored.names.clone()).unwrap_or_default();
        let settings = [
            ("term_dates", Some(dates(self.term_dates))),
            ("first_week", self.first_week.map(Value::from)),
            ("header", self.lacks_header.then_some(false.into())),
            ("language", self.language.clone().map(Value::from)),
            ("date_order", self.date_order.map(|order| order.to_string().into())),
            ("comma_separates_instructors", self.comma_separates_instructors.map(Value::from)),
            ("ignore", Some(ignored.into())),
        ];
        let mut lines = vec![
            "# How the export was read. Change it, and import again with --mapping.".to_owned(),
            "# Write dates as in \"2027-09-06 to 2027-10-22\".".to_owned(),
        ];
        lines.extend(
            settings.into_iter().filter_map(|(key, value)| Some(format!("{key} = {}", value?))),
        );

        lines.push("\n[columns]".into());
        for (field, headers) in &columns.iter().chunk_by(|(field, _)| field) {
            let headers = headers.map(|(_, header)| Value::from(header.as_str())).collect_vec();
            let value =
                headers.into_iter().exactly_one().unwrap_or_else(|all| all.collect_vec().into());
            lines.push(format!("{field} = {value}"));
        }
        let unread = self.columns.iter().filter(|(_, given)| given.names.is_empty());
        lines.extend(unread.map(|(field, _)| format!("{field} = \"\"")));

        lines.extend(table("sessions", &self.sessions, |&range| dates(range)));
        lines.extend(table("days", &self.days, |days| days.to_string().chars().join(",").into()));
        lines.extend(table("periods", &self.periods, |[start, end]| {
            format!("{start}-{end}").into()
        }));
        lines.join("\n") + "\n"
    }
}

fn dates(range: Option<DateRange>) -> Value {
    range.map(|[first, last]| format!("{first} to {last}")).unwrap_or_default().into()
}

fn table<T>(
    name: &str,
    entries: &std::collections::BTreeMap<String, T>,
    value: impl Fn(&T) -> Value,
) -> impl Iterator<Item = String> {
    let heading = (!entries.is_empty()).then(|| format!("\n[{name}]"));
    let line = move |(key, entry): (&String, &T)| {
        format!("{} = {}", Value::from(key.as_str()), value(entry))
    };
    heading.into_iter().chain(entries.iter().map(line))
}

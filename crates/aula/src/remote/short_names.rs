//! Between the names of drafts and versions in the API, and what people type.

use aula_proto::names::{self, LATEST};

/// The name of what people call `published`, `v3`, `latest` or a draft's id.
pub(super) fn timetable_name(term: &str, short: &str) -> String {
    match short.strip_prefix('v').filter(|number| number.parse::<u64>().is_ok()) {
        Some(number) => names::VERSION.name([term, number]),
        None if short == "published" => names::VERSION.name([term, LATEST]),
        None => names::DRAFT.name([term, short]),
    }
}

/// What people call the draft or version with this name.
pub(super) fn short_name(name: &str) -> String {
    match names::VERSION.parse("name", name) {
        Ok([_, number]) => format!("v{number}"),
        Err(_) => name.rsplit('/').next().unwrap_or_default().to_owned(),
    }
}

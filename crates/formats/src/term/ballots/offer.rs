//! The ids that a ballot may name, by which the columns and cells of a form are understood.

use aula_model::table::Tables;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::sheet::cell::key;

/// Answers, as [`key`] gives them, that ask for a course at any time, and that ask for nothing.
const ANY_TIME: [&str; 9] =
    ["1", "any", "anytime", "checked", "either", "nopreference", "true", "x", "yes"];
const NOTHING: [&str; 8] = ["", "0", "false", "na", "no", "none", "notinterested", "nottaking"];

pub(in crate::term) struct Offer {
    pub(super) courses: FxHashSet<String>,
    times: FxHashSet<String>,
    /// The pattern of each time.
    patterns: FxHashMap<String, String>,
    /// The course of each section.
    sections: FxHashMap<String, String>,
    pub(super) skips_unknown_courses: bool,
}

impl Offer {
    pub(in crate::term) fn of(tables: &Tables) -> Self {
        let sections = &tables.catalogue.sections;
        Self {
            courses: sections
                .iter()
                .flat_map(|row| row.listed_as.iter().chain([&row.course]))
                .cloned()
                .collect(),
            times: tables.catalogue.times.iter().map(|row| row.time.clone()).collect(),
            patterns: tables
                .catalogue
                .times
                .iter()
                .map(|row| (row.time.clone(), row.pattern.clone()))
                .collect(),
            sections: sections.iter().map(|row| (row.name().into(), row.course.clone())).collect(),
            skips_unknown_courses: !tables
                .further_settings()
                .get("skip_unknown_courses")
                .is_empty(),
        }
    }

    /// The course that a form's option names, as `BIO 101 - Cell Biology` does.
    pub(super) fn course<'a>(&self, text: &'a str) -> Option<&'a str> {
        labelled(text, &self.courses)
    }

    pub(super) fn time<'a>(&self, text: &'a str) -> Option<&'a str> {
        labelled(text, &self.times)
    }

    pub(super) fn is_nothing(&self, answer: &str) -> bool {
        self.time(answer).or(self.course(answer)).is_none() && NOTHING.contains(&&*key(answer))
    }

    /// A ticked box may also hold the name of its course.
    pub(super) fn is_any_time(&self, answer: &str) -> bool {
        self.time(answer).is_none()
            && (ANY_TIME.contains(&&*key(answer)) || self.course(answer).is_some())
    }

    pub(super) fn pattern(&self, time: &str) -> Option<&String> {
        self.patterns.get(time)
    }

    /// The course of a section, which may be gone and have only its id to show it.
    pub(super) fn course_of_section<'a>(&'a self, section: &'a str) -> &'a str {
        let cuts = section.rmatch_indices(['-', '/', '*', '.', ' ']).take(MOST_CUTS);
        let by_id =
            || cuts.map(|(at, _)| &section[..at]).find(|&start| self.courses.contains(start));
        self.sections.get(section).map(String::as_str).or_else(by_id).unwrap_or(section)
    }

    /// The courses that a cell has ticked. What is not known stays, to be reported.
    pub(super) fn courses_in<'a>(&self, text: &'a str) -> Vec<&'a str> {
        ticked(text, &self.courses)
    }

    pub(super) fn times_in<'a>(&self, text: &'a str) -> Vec<&'a str> {
        ticked(text, &self.times)
    }
}

/// An id has fewer separators than this.
const MOST_CUTS: usize = 8;

/// The id that is the whole text, or that stands before its label.
fn labelled<'a>(text: &'a str, ids: &FxHashSet<String>) -> Option<&'a str> {
    let starts = [" - ", " – ", ": ", " ("].map(|before| text.split(before).next().unwrap_or(text));
    [text].into_iter().chain(starts).find(|&id| ids.contains(id))
}

/// Microsoft Forms parts the options with `;`, and Google Forms with that or with commas.
fn ticked<'a>(text: &'a str, ids: &FxHashSet<String>) -> Vec<&'a str> {
    if ids.contains(text) {
        return vec![text];
    }
    let mut found = Vec::new();
    for option in crate::notation::list(text) {
        if ids.contains(option) {
            found.push(option);
            continue;
        }
        let mut is_in_label = false;
        for part in option.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            let id = labelled(part, ids);
            // A label may hold commas, as `Rocks, Rivers and Ice` does.
            if id.is_some() || !is_in_label || part.contains(char::is_numeric) {
                found.push(id.unwrap_or(part));
                is_in_label = id != Some(part) && part.contains(' ');
            }
        }
    }
    found
}

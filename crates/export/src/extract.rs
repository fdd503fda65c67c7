//! The part of a timetable that an export holds.

use aula_explain::{Listed, Listing, UnknownName};
use aula_model::catalogue::Settings;
use aula_model::{ONLINE, Suggestion, Term};
use serde::{Deserialize, Serialize};

use crate::{Edition, ExportError};

/// Whose timetable, by id.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Student(String),
    Instructor(String),
    Room(String),
    Course(String),
}

impl Subject {
    /// The subject under its own id, if the term has it: a slip must not give an empty file.
    pub fn known(self, term: &Term, listing: &Listing) -> Result<Self, UnknownName> {
        match &self {
            Self::Student(id) if !listing.seats.contains_key(id) => {
                let known = listing.seats.keys().map(String::as_str);
                return Err(UnknownName::new("student", id, &Suggestion::among(id, known)));
            }
            Self::Instructor(id) => {
                _ = UnknownName::find("instructor", id, &term.instructor_names)?
            }
            Self::Room(id) if id != ONLINE => _ = UnknownName::find("room", id, &term.room_names)?,
            Self::Course(code) => {
                let find = || UnknownName::find("course", code, &term.course_names);
                let course = term.course(code).map_or_else(find, Ok)?;
                return Ok(Self::Course(term.course_names[course].into()));
            }
            Self::Student(_) | Self::Room(_) => {}
        }
        Ok(self)
    }
}

/// A kind of file.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    Ics,
    Xlsx,
    Csv,
    Json,
}

/// Some sections of a timetable, in the order of their ids.
#[derive(Debug, Clone)]
pub struct Extract<'a> {
    pub(crate) settings: &'a Settings,
    pub(crate) subject: Option<&'a Subject>,
    pub(crate) sections: Vec<(&'a str, &'a Listed)>,
}

impl<'a> Extract<'a> {
    /// One subject's sections, or else all. A subject that the listing does not name has none, as
    /// a room may in one version and not in the next.
    pub fn new(settings: &'a Settings, listing: &'a Listing, subject: Option<&'a Subject>) -> Self {
        let is_included = |&(section, listed): &(&String, &Listed)| match subject {
            None => true,
            Some(Subject::Student(id)) => {
                listing.seats.get(id).is_some_and(|held| held.contains(section))
            }
            Some(Subject::Instructor(id)) => listed.instructors.contains(id),
            Some(Subject::Room(id)) => listed.place.as_ref().is_some_and(|place| place.room == *id),
            Some(Subject::Course(id)) => listed.course == *id,
        };
        let sections = listing.sections.iter().filter(is_included);
        Self {
            settings,
            subject,
            sections: sections.map(|(id, listed)| (id.as_str(), listed)).collect(),
        }
    }

    /// The bytes of a file. Only a calendar shows its `edition`.
    pub fn file(&self, format: Format, edition: Edition) -> Result<Vec<u8>, ExportError> {
        Ok(match format {
            Format::Ics => self.calendar(edition)?.into(),
            Format::Xlsx => self.workbook()?,
            Format::Csv => self.csv(),
            Format::Json => self.json().into(),
        })
    }

    pub fn len(&self) -> usize {
        self.sections.len()
    }

    pub fn is_empty(&self) -> bool {
        self.sections.is_empty()
    }

    /// The term's name and the subject's. A student's id is left out, as calendars get shared.
    pub(crate) fn title(&self) -> String {
        let Settings { id, name, .. } = self.settings;
        let term = if name.is_empty() { id } else { name };
        match self.subject {
            None | Some(Subject::Student(_)) => term.clone(),
            Some(Subject::Instructor(id) | Subject::Room(id) | Subject::Course(id)) => {
                format!("{id}, {term}")
            }
        }
    }
}

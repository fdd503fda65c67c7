//! The part of a timetable that an export holds.

use aula_explain::{Listed, Listing};
use aula_model::catalogue::Settings;
use serde::{Deserialize, Serialize};

/// Whose timetable, by id.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    Student(String),
    Instructor(String),
    Room(String),
    Course(String),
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

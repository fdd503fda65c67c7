//! A name that is in two places at once belongs to two people, or to a coordinator and a deputy.

use aula_model::Meeting;
use rustc_hash::FxHashMap;

use super::{FILE, Section};
use crate::import::provenance::Provenance;

pub(super) fn tell_apart(sections: &mut [Section], provenance: &mut Provenance) {
    let mut diaries: FxHashMap<String, Vec<Vec<Meeting>>> = FxHashMap::default();
    for Section { row, pattern, has_namesake, .. } in sections {
        let meeting = pattern.meeting();
        for name in &mut row.instructors {
            let people = diaries.entry(name.clone()).or_default();
            let is_free =
                |diary: &Vec<Meeting>| !diary.iter().any(|other| other.overlaps(&meeting));
            let person = people.iter().position(is_free).unwrap_or(people.len());
            people.resize(people.len().max(person + 1), Vec::new());
            people[person].push(meeting);
            if person > 0 {
                (*name, *has_namesake) = (format!("{name} ({})", person + 1), true);
                let basis = "a name that teaches two classes at once, taken for a second person";
                provenance.infer((FILE, &row.section, "instructors"), name, basis);
            }
        }
    }
}

//! Gives one spelling to names that differ only in case, spacing or punctuation.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Record;
use crate::import::provenance::Provenance;
use crate::sheet::cell::likeness;

pub(super) fn unify(records: &mut [Record], provenance: &mut Provenance) {
    let mut columns = ["course", "component", "campus", "instructors"].map(Spellings::new);
    let [courses, components, campuses, people] = &mut columns;
    let [mut sessions, mut buildings] = ["", ""].map(Spellings::new);
    for record in records {
        courses.respell(&mut record.class.course);
        components.respell(&mut record.component);
        campuses.respell(&mut record.campus);
        people.respell_all(&mut record.instructors);
        for meeting in &mut record.meetings {
            people.respell_all(&mut meeting.instructors);
            sessions.respell(&mut meeting.session);
            buildings.respell(&mut meeting.building);
        }
    }
    for Spellings { column, respelt, .. } in columns {
        for (other, first) in respelt.into_iter().sorted() {
            provenance.infer(
                ("sections.csv", &other, column),
                first,
                "the first spelling of a name that the export spells in several ways",
            );
        }
    }
}

struct Spellings {
    column: &'static str,
    first: FxHashMap<String, String>,
    respelt: FxHashMap<String, String>,
}

impl Spellings {
    fn new(column: &'static str) -> Self {
        Self { column, first: FxHashMap::default(), respelt: FxHashMap::default() }
    }

    fn respell(&mut self, name: &mut String) {
        if name.is_empty() {
            return;
        }
        let first = self.first.entry(likeness(name)).or_insert_with(|| name.clone());
        if first != name {
            self.respelt.insert(std::mem::replace(name, first.clone()), first.clone());
        }
    }

    fn respell_all(&mut self, names: &mut Vec<String>) {
        names.iter_mut().for_each(|name| self.respell(name));
        *names = names.drain(..).unique().collect();
    }
}

//! Gives each section an id that no other has.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};

use super::course;
use crate::import::classes::Class;

pub(super) struct Ids<'a> {
    /// The courses in which different kinds of class have one label.
    need_kinds: FxHashSet<&'a str>,
    /// Each id that is taken, with the last number that was tried after it.
    taken: FxHashMap<String, usize>,
}

impl<'a> Ids<'a> {
    pub(super) fn new(classes: &'a [Class]) -> Self {
        let kinds =
            classes.iter().map(|class| ((course(class), label(class)), &class.about.component));
        Self {
            need_kinds: kinds
                .unique()
                .map(|(labelled, _)| labelled)
                .duplicates()
                .map(|(course, _)| course)
                .collect(),
            taken: FxHashMap::default(),
        }
    }

    pub(super) fn of_class(&mut self, class: &'a Class) -> String {
        let (course, label) = (course(class), label(class));
        let needs_kind = self.need_kinds.contains(course) && class.about.class.id.is_empty();
        let kind = if needs_kind { &class.about.component } else { "" };
        let separator = if label.contains('/') { "/" } else { "-" };
        let parts = [course, kind, label].into_iter().filter(|part| !part.is_empty());
        self.unique(&parts.collect_vec().join(separator))
    }

    pub(super) fn unique(&mut self, wanted: &str) -> String {
        let mut id = wanted.to_owned();
        while self.taken.contains_key(&id) {
            let number = self.taken.entry(wanted.to_owned()).or_insert(1);
            *number += 1;
            id = format!("{wanted} ({number})");
        }
        self.taken.insert(id.clone(), 1);
        id
    }
}

fn label(class: &Class) -> &str {
    let class = &class.about.class;
    if class.section.is_empty() { &class.id } else { &class.section }
}

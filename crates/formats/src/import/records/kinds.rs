//! Where an export has no column for the kind of class, a title such as `Rocks Lab` may give it.

use rustc_hash::FxHashSet;

use super::Record;
use crate::import::provenance::Provenance;
use crate::import::vocabulary::{KINDS, words};

pub(super) fn take_from_titles(records: &mut [Record], provenance: &mut Provenance) {
    let kind =
        |title: &str| words(title).next_back().filter(|word| KINDS.has(word)).map(String::from);
    // `Honours Seminar` is no kind of class, unless its course has classes with other titles.
    let plain = records.iter().filter(|record| kind(&record.title).is_none());
    let have_others: FxHashSet<_> = plain.map(|record| record.class.course.clone()).collect();
    let mut marked = FxHashSet::default();
    for Record { class, title, component, .. } in records {
        if let Some(kind) = kind(title).filter(|_| have_others.contains(&class.course)) {
            if marked.insert((class.course.clone(), kind.clone())) {
                provenance.infer(
                    ("sections.csv", &class.course, "component"),
                    &kind,
                    "the last word of a title",
                );
            }
            *component = kind;
        }
    }
}

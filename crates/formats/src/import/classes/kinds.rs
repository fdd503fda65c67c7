//! Whether the lecture `01` and the lab `01` of a course are one class or two.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::import::records::Record;

/// Some exports label a class, and list its lecture and its lab under that label. Others number
/// each kind from 1, which shows where a course has more of one kind than of another.
pub(super) fn share_their_labels(records: &[Record]) -> bool {
    let labelled = records.iter().filter(|record| !record.class.section.is_empty());
    let labels =
        labelled.map(|record| ((&record.class.course, &record.component), &record.class.section));
    let by_kind = labels.into_grouping_map().collect::<BTreeSet<_>>();
    let by_course = by_kind.iter().map(|((course, _), labels)| (course, labels)).into_group_map();
    let (mut alike, mut unlike) = (0, 0);
    for [a, b] in by_course.values().flat_map(|kinds| kinds.iter().array_combinations()) {
        alike += usize::from(a == b && a.len() > 1);
        unlike += usize::from(a != b && !a.is_disjoint(b));
    }
    alike > 0 && unlike == 0
}

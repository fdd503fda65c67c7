//! Sections that can be placed, but that no student could attend with the rest of their course.

use aula_model::{CourseId, SectionId, TalliedTerm};
use itertools::{Itertools, iproduct};

use super::Advice;
use super::pairs::Pair;
use crate::enrolment::Enrolments;
use crate::names::section_names;

pub(super) fn unattendable(tallied: &TalliedTerm) -> impl Iterator<Item = Advice> {
    tallied.term.courses.indices().filter_map(|course| of_course(tallied, course))
}

fn of_course(tallied: &TalliedTerm, course: CourseId) -> Option<Advice> {
    let term = &*tallied.term;
    let components = term.courses[course].components.iter().map(|&id| &term.components[id]);
    let pairs = components.clone().array_combinations().flat_map(|[earlier, later]| {
        let is_above = later.parent == Some(term.sections[earlier.sections[0]].component);
        let pairs = iproduct!(&earlier.sections, &later.sections).map(|(&a, &b)| [a, b]);
        pairs.filter(move |&[a, b]| !is_above || term.sections[b].parent == Some(a))
    });
    let clashing = pairs.filter(|&[a, b]| Pair::new(tallied, a, b).always_clash()).collect_vec();
    if clashing.is_empty() {
        return None;
    }
    let fits =
        |chosen: &[SectionId], section| chosen.iter().all(|&it| !clashing.contains(&[it, section]));
    let sections = components.flat_map(|component| &component.sections).copied();
    let (closed, open): (Vec<_>, Vec<_>) =
        sections.partition(|&section| Enrolments::with(term, section, fits).are_ruled_out());
    let example = clashing.iter().find(|pair| pair.iter().any(|it| closed.contains(it)))?;
    Some(Advice::Unattendable {
        course: term.course_names[course].into(),
        sections: section_names(term, &closed),
        is_whole_course: open.is_empty(),
        clashing: example.map(|section| term.section_names[section].into()),
    })
}

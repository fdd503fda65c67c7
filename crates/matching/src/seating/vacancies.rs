//! The seats that are left, and the best way through a course's components to take one.

use std::cmp::Reverse;

use aula_model::{Component, ComponentId, CourseId, IndexVec, SectionId, TalliedTerm, Term};
use itertools::Itertools;

/// The ways through a course multiply with its components. Once one is found, the search for a
/// better stops after this many sections, which is more than a lecture, lab and tutorial need.
const MAX_SECTIONS_TRIED: usize = 256;

/// Taking any open way through a course lowers its capacity by exactly one, so choosing greedily
/// never strands a seat.
pub(super) struct Vacancies<'a> {
    term: &'a Term,
    left: IndexVec<SectionId, u32>,
    /// For each section, its children in each component that has some.
    children: IndexVec<SectionId, Vec<Vec<SectionId>>>,
}

struct Search<F> {
    clashes: F,
    chosen: Vec<SectionId>,
    best: Option<(usize, Vec<SectionId>)>,
    tried: usize,
}

impl<'a> Vacancies<'a> {
    pub(super) fn new(tallied: &'a TalliedTerm) -> Self {
        let term = &*tallied.term;
        let mut children: IndexVec<SectionId, Vec<_>> =
            term.sections.iter().map(|_| Vec::new()).collect();
        for component in &term.components {
            let Some(above) = component.parent else { continue };
            for &parent in &term.components[above].sections {
                let sections = component.sections.iter().copied();
                let own = sections.filter(|&id| term.sections[id].parent == Some(parent));
                children[parent].extend(Some(own.collect_vec()).filter(|own| !own.is_empty()));
            }
        }
        Self { term, left: tallied.options.iter().map(|options| options.limit).collect(), children }
    }

    pub(super) fn take(&mut self, sections: &[SectionId]) {
        sections.iter().for_each(|&section| self.left[section] -= 1);
    }

    /// An open section of each component, with the fewest clashes, unless the course is full.
    /// `clashes` prices a section, given those chosen before it.
    pub(super) fn best(
        &self,
        course: CourseId,
        clashes: impl Fn(SectionId, &[SectionId]) -> usize,
    ) -> Option<Vec<SectionId>> {
        let components = &self.term.courses[course].components;
        let has_room = |&id: &ComponentId| {
            let Component { sections, parent } = &self.term.components[id];
            parent.is_some() || sections.iter().any(|&section| self.is_open(section))
        };
        if !components.iter().all(has_room) {
            return None;
        }
        let mut search = Search { clashes, chosen: Vec::new(), best: None, tried: 0 };
        self.extend(&mut search, components, 0);
        search.best.map(|(_, sections)| sections)
    }

    fn is_open(&self, section: SectionId) -> bool {
        let has_room = |children: &Vec<_>| children.iter().any(|&child| self.is_open(child));
        self.left[section] > 0 && self.children[section].iter().all(has_room)
    }

    fn extend<F>(&self, search: &mut Search<F>, components: &[ComponentId], so_far: usize)
    where
        F: Fn(SectionId, &[SectionId]) -> usize,
    {
        let Some((&component, rest)) = components.split_first() else {
            search.best = Some((so_far, search.chosen.clone()));
            return;
        };
        let follows = |section: SectionId| {
            self.term.sections[section].parent.is_none_or(|parent| search.chosen.contains(&parent))
        };
        if !self.term.components[component].sections.iter().any(|&section| follows(section)) {
            return self.extend(search, rest, so_far);
        }
        // The emptiest section first, which keeps every choice open for those who come later.
        let candidates = self.term.components[component]
            .sections
            .iter()
            .filter(|&&section| follows(section) && self.is_open(section))
            .map(|&id| (so_far + (search.clashes)(id, &search.chosen), Reverse(self.left[id]), id))
            .sorted_unstable();
        for (clashes, _, section) in candidates {
            let is_spent = search.tried >= MAX_SECTIONS_TRIED;
            if search.best.as_ref().is_some_and(|&(best, _)| clashes >= best || is_spent) {
                break;
            }
            search.tried += 1;
            search.chosen.push(section);
            self.extend(search, rest, clashes);
            search.chosen.pop();
        }
    }
}

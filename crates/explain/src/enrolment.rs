//! The ways to take a course: a section of each component, each with its parent.

use aula_model::{ComponentId, CourseId, SectionId, Term};

/// Far more than a real course needs, while one of many large components cannot hold an answer up.
const MAX_STEPS: u32 = 20_000;

pub(crate) struct Enrolments {
    /// Each is the sections that one student would sit in.
    pub found: Vec<Vec<SectionId>>,
    steps_left: u32,
    most: usize,
}

impl Enrolments {
    /// Up to `most` of them, by backtracking. `fits` says whether a section may join those that
    /// are already chosen.
    pub(crate) fn find(
        term: &Term,
        course: CourseId,
        most: usize,
        fits: impl Fn(&[SectionId], SectionId) -> bool,
    ) -> Self {
        let mut search = Self { found: Vec::new(), steps_left: MAX_STEPS, most };
        search.extend(term, &term.courses[course].components, &mut Vec::new(), &fits);
        search
    }

    /// The first that includes `wanted`, if one does.
    pub(crate) fn with(
        term: &Term,
        wanted: SectionId,
        fits: impl Fn(&[SectionId], SectionId) -> bool,
    ) -> Self {
        let line =
            Vec::from_iter(std::iter::successors(Some(wanted), |&it| term.sections[it].parent));
        let is_rival = |section: SectionId| {
            let component = term.sections[section].component;
            line.iter().any(|&it| it != section && term.sections[it].component == component)
        };
        let fits = |chosen: &[SectionId], section| !is_rival(section) && fits(chosen, section);
        Self::find(term, term.sections[wanted].course, 1, fits)
    }

    /// Whether there is certainly none, and the search did not merely give up.
    pub(crate) fn are_ruled_out(&self) -> bool {
        self.found.is_empty() && self.steps_left > 0
    }

    fn extend(
        &mut self,
        term: &Term,
        components: &[ComponentId],
        chosen: &mut Vec<SectionId>,
        fits: &impl Fn(&[SectionId], SectionId) -> bool,
    ) {
        let Some((&component, rest)) = components.split_first() else {
            return self.found.push(chosen.clone());
        };
        let mut is_needed = false;
        for &section in &term.components[component].sections {
            if term.sections[section].parent.is_some_and(|parent| !chosen.contains(&parent)) {
                continue;
            }
            is_needed = true;
            if self.found.len() >= self.most || self.steps_left == 0 {
                return;
            }
            self.steps_left -= 1;
            if fits(chosen, section) {
                chosen.push(section);
                self.extend(term, rest, chosen, fits);
                chosen.pop();
            }
        }
        // A section with no child in a component needs none from it.
        if !is_needed {
            self.extend(term, rest, chosen, fits);
        }
    }
}

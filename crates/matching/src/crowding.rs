//! How many students a section would share with the sections that already meet at a time.

use aula_model::{CourseId, IndexVec, Section, SectionId, TalliedTerm, TimeId};

/// A course's students are spread over its siblings. Every usual count of siblings divides this,
/// so that shares stay whole numbers.
const WHOLE_COURSE: u64 = 720;

/// What one shared student weighs between two sections that have no siblings.
pub const ONE_STUDENT: u64 = WHOLE_COURSE * WHOLE_COURSE;

/// The paper's sums over Θ, kept current as sections come and go.
pub(crate) struct Crowding<'a> {
    tallied: &'a TalliedTerm,
    /// Courses that share no more students than this count as sharing none.
    threshold: u32,
    members: IndexVec<SectionId, Member>,
    sums: IndexVec<TimeId, IndexVec<CourseId, u64>>,
}

/// What the sums need to know of a section, kept together because every tie reads it.
#[derive(Clone, Copy)]
struct Member {
    course: CourseId,
    share: u64,
    has_other_components: bool,
    time: Option<TimeId>,
}

impl<'a> Crowding<'a> {
    pub(crate) fn new(tallied: &'a TalliedTerm, threshold: u32) -> Self {
        let term = &tallied.term;
        let member = |(id, &Section { course, .. }): (SectionId, &Section)| Member {
            course,
            share: WHOLE_COURSE.div_ceil(term.siblings(id).len() as u64),
            has_other_components: term.courses[course].components.len() > 1,
            time: None,
        };
        Self {
            tallied,
            threshold,
            members: term.sections.iter_enumerated().map(member).collect(),
            sums: term.times.iter().map(|_| vec![0; term.courses.len()].into()).collect(),
        }
    }

    pub(crate) fn set(&mut self, section: SectionId, time: Option<TimeId>) {
        let left = std::mem::replace(&mut self.members[section].time, time);
        if left != time {
            left.into_iter().for_each(|time| self.spread(section, time, |sum, by| *sum -= by));
            time.into_iter().for_each(|time| self.spread(section, time, |sum, by| *sum += by));
        }
    }

    fn spread(&mut self, section: SectionId, time: TimeId, change: impl Fn(&mut u64, u64)) {
        let (Member { course, share, .. }, threshold) = (self.members[section], self.threshold);
        for &time in &self.tallied.term.times[time].overlapping {
            let sums = &mut self.sums[time];
            for &(other, students) in self.tallied.theta.row(course) {
                change(&mut sums[other], above(threshold, students) * share);
            }
        }
    }

    /// What the section shares with all the others that overlap `time`.
    #[inline]
    pub(crate) fn at(&self, section: SectionId, time: TimeId) -> u64 {
        let Member { course, share, has_other_components, .. } = self.members[section];
        let within = if has_other_components { self.within_course(section, time) } else { 0 };
        (self.sums[time][course] + within) * share
    }

    /// Θ has a zero diagonal, yet a lecture and its lab share all their students.
    #[inline(never)]
    fn within_course(&self, section: SectionId, time: TimeId) -> u64 {
        let term = &self.tallied.term;
        let Section { course, component, .. } = term.sections[section];
        let overlaps = |own: TimeId| term.times[own].meeting.overlaps(&term.times[time].meeting);
        let shares = term.courses[course]
            .components
            .iter()
            .filter(|&&other| other != component)
            .flat_map(|&other| &term.components[other].sections)
            .map(|&other| &self.members[other])
            .filter(|other| other.time.is_some_and(overlaps))
            .map(|other| other.share);
        shares.sum::<u64>() * above(self.threshold, self.tallied.requests.demand(course))
    }

    /// What `section` shares with `other`, given its row of Θ.
    #[inline]
    pub(crate) fn between(
        &self,
        section: SectionId,
        other: SectionId,
        theta: &IndexVec<CourseId, u32>,
    ) -> u64 {
        let Member { course, share, .. } = self.members[other];
        above(self.threshold, theta[course]) * share * self.members[section].share
    }
}

fn above(threshold: u32, students: u32) -> u64 {
    if students > threshold { students.into() } else { 0 }
}

//! How many students a section would share with the sections that already meet at a time.

use aula_model::{CourseId, IndexVec, SectionId, TalliedTerm, TimeId};

/// A course's students are spread over its siblings. Every usual count of siblings divides this,
/// so that shares stay whole numbers.
const WHOLE_COURSE: u64 = 720;

/// What one shared student weighs between two sections that have no siblings.
pub(crate) const ONE_STUDENT: u64 = WHOLE_COURSE * WHOLE_COURSE;

/// The paper's sums over Θ, kept current as sections come and go.
pub(crate) struct Crowding<'a> {
    tallied: &'a TalliedTerm,
    /// Courses that share no more students than this count as sharing none.
    threshold: u32,
    shares: IndexVec<SectionId, u64>,
    /// For each course, a row with a cell for each time.
    sums: Vec<u64>,
    times: IndexVec<SectionId, Option<TimeId>>,
}

impl<'a> Crowding<'a> {
    pub(crate) fn new(tallied: &'a TalliedTerm, threshold: u32) -> Self {
        let term = &tallied.term;
        let share = |section| WHOLE_COURSE.div_ceil(term.siblings(section).len() as u64);
        Self {
            tallied,
            threshold,
            shares: term.sections.indices().map(share).collect(),
            sums: vec![0; term.courses.len() * term.times.len()],
            times: term.sections.iter().map(|_| None).collect(),
        }
    }

    pub(crate) fn set(&mut self, section: SectionId, time: Option<TimeId>) {
        let left = std::mem::replace(&mut self.times[section], time);
        if left != time {
            left.into_iter().for_each(|time| self.spread(section, time, |sum, by| *sum -= by));
            time.into_iter().for_each(|time| self.spread(section, time, |sum, by| *sum += by));
        }
    }

    fn spread(&mut self, section: SectionId, time: TimeId, change: impl Fn(&mut u64, u64)) {
        let term = &self.tallied.term;
        let (overlapping, width) = (&term.times[time].overlapping, term.times.len());
        for &(course, students) in self.tallied.theta.row(term.sections[section].course) {
            let by = self.counted(students) * self.shares[section];
            let row = &mut self.sums[course.index() * width..][..width];
            overlapping.iter().for_each(|time| change(&mut row[time.index()], by));
        }
    }

    fn counted(&self, students: u32) -> u64 {
        if students > self.threshold { students.into() } else { 0 }
    }

    /// What the section shares with all the others that overlap `time`.
    #[inline]
    pub(crate) fn at(&self, section: SectionId, time: TimeId) -> u64 {
        let term = &self.tallied.term;
        let course = term.sections[section].course;
        let mut sum = self.sums[course.index() * term.times.len() + time.index()];
        if term.courses[course].components.len() > 1 {
            sum += self.within_course(course, section, time);
        }
        sum * self.shares[section]
    }

    /// Θ has a zero diagonal, yet a lecture and its lab share all their students.
    fn within_course(&self, course: CourseId, section: SectionId, time: TimeId) -> u64 {
        let term = &self.tallied.term;
        let overlaps = |own: TimeId| term.times[own].meeting.overlaps(&term.times[time].meeting);
        let shares = term.courses[course]
            .components
            .iter()
            .filter(|&&component| component != term.sections[section].component)
            .flat_map(|&component| &term.components[component].sections)
            .filter(|&&other| self.times[other].is_some_and(overlaps))
            .map(|&other| self.shares[other]);
        shares.sum::<u64>() * self.counted(self.tallied.requests.demand(course))
    }

    /// What two sections share, if their courses share `students`.
    #[inline]
    pub(crate) fn between(&self, [a, b]: [SectionId; 2], students: u32) -> u64 {
        self.counted(students) * self.shares[a] * self.shares[b]
    }
}

//! What a term's ballots add up to, frozen for reading.

use index_vec::{Idx, IndexVec};

use crate::{Ballot, Ballots, CourseId, StudentId, TimeId};

/// A sparse matrix with a row for each course.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Rows<C>(IndexVec<CourseId, Vec<(C, u32)>>);

impl<C: Idx> Rows<C> {
    fn new(courses: usize, cells: impl Iterator<Item = (CourseId, C, u32)>) -> Self {
        let mut rows = IndexVec::from_vec(vec![Vec::new(); courses]);
        for (course, column, count) in cells.filter(|&(_, _, count)| count > 0) {
            rows[course].push((column, count));
        }
        rows.iter_mut().for_each(|row| row.sort_unstable());
        Self(rows)
    }

    fn get(&self, course: CourseId, column: C) -> u32 {
        let row = &self.0[course];
        row.binary_search_by_key(&column, |cell| cell.0).map_or(0, |found| row[found].1)
    }

    fn cells(&self) -> impl Iterator<Item = (CourseId, C, u32)> {
        let rows = self.0.iter_enumerated();
        rows.flat_map(|(course, row)| {
            row.iter().map(move |&(column, count)| (course, column, count))
        })
    }
}

/// Δ: the votes for each course at each time.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Delta(Rows<TimeId>);

impl Delta {
    /// A matrix for `courses` courses, from cells that each appear once.
    pub fn new(courses: usize, cells: impl IntoIterator<Item = (CourseId, TimeId, u32)>) -> Self {
        Self(Rows::new(courses, cells.into_iter()))
    }

    pub fn get(&self, course: CourseId, time: TimeId) -> u32 {
        self.0.get(course, time)
    }

    /// The non-zero cells, in order.
    pub fn cells(&self) -> impl Iterator<Item = (CourseId, TimeId, u32)> {
        self.0.cells()
    }
}

/// Θ: the students who want both of two courses. Symmetric, with a zero diagonal.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Theta(Rows<CourseId>);

impl Theta {
    /// A matrix for `courses` courses, from pairs that each appear once, either way round.
    pub fn new(courses: usize, pairs: impl IntoIterator<Item = (CourseId, CourseId, u32)>) -> Self {
        Self(Rows::new(courses, pairs.into_iter().flat_map(|(a, b, n)| [(a, b, n), (b, a, n)])))
    }

    pub fn get(&self, course: CourseId, other: CourseId) -> u32 {
        self.0.get(course, other)
    }

    /// The courses that share students with `course`, in order, and how many.
    pub fn row(&self, course: CourseId) -> &[(CourseId, u32)] {
        &self.0.0[course]
    }

    /// The non-zero pairs, each once, in order.
    pub fn pairs(&self) -> impl Iterator<Item = (CourseId, CourseId, u32)> {
        self.0.cells().filter(|(course, other, _)| course < other)
    }
}

/// Who asks for which courses, and the rest of each one's ballot.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Requests {
    students: IndexVec<StudentId, Box<str>>,
    ballots: IndexVec<StudentId, Ballot>,
    students_of: IndexVec<CourseId, Vec<StudentId>>,
}

impl Requests {
    pub fn new(courses: usize, ballots: &Ballots) -> Self {
        let mut students_of = IndexVec::from_vec(vec![Vec::new(); courses]);
        for (student, ballot) in ballots.ballots.iter_enumerated() {
            ballot.courses().iter().for_each(|&course| students_of[course].push(student));
        }
        Self { students: ballots.students.clone(), ballots: ballots.ballots.clone(), students_of }
    }

    #[inline]
    pub fn ballot(&self, student: StudentId) -> &Ballot {
        &self.ballots[student]
    }

    pub fn students(&self) -> impl ExactSizeIterator<Item = StudentId> + Clone + use<> {
        self.students.indices()
    }

    pub fn student_name(&self, student: StudentId) -> &str {
        &self.students[student]
    }

    pub fn student(&self, name: &str) -> Option<StudentId> {
        self.students.binary_search_by(|known| known.as_ref().cmp(name)).ok()
    }

    /// The courses that a student asks for, in order.
    pub fn courses_of(&self, student: StudentId) -> &[CourseId] {
        self.ballots[student].courses()
    }

    /// The students who ask for a course, in order.
    pub fn students_of(&self, course: CourseId) -> &[StudentId] {
        &self.students_of[course]
    }

    pub fn demand(&self, course: CourseId) -> u32 {
        self.students_of[course].len() as u32
    }
}

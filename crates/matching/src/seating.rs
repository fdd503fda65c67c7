//! Seats the students, once the sections have their places.

mod vacancies;

use aula_model::scope::Context;
use aula_model::{CourseId, Objective, Places, Seats, SectionId, StudentId, TalliedTerm};
use fastrand::Rng;
use itertools::Itertools;

use vacancies::Vacancies;

/// A student with a clash asks this many classmates to trade seats. Where a trade helps at all,
/// most classmates can make it.
const MAX_TRADES_TRIED: usize = 24;

/// A seat in a section that never meets is worse than all the clashes that one student can have.
const UNPLACED: usize = 1 << 16;

/// Seats as many requests as the limits allow, avoiding unplaced sections and then clashes where
/// there is a choice. Under the objective `week` it then takes back each course that its student
/// could not attend. The solver goes on from there, and weighs everything else.
pub fn seat(tallied: &TalliedTerm, places: &Places) -> Seats {
    let term = &tallied.term;
    let mut seating = Seating {
        tallied,
        places,
        vacancies: Vacancies::new(tallied),
        seats: tallied.requests.students().map(|_| Vec::new()).collect(),
        rng: Rng::with_seed(0),
    };
    let ways = |course: CourseId| {
        let sizes = term.courses[course].components.iter();
        sizes.map(|&component| term.components[component].sections.len()).max().unwrap_or(0)
    };
    let is_overfull = |course| tallied.capacity(course) < tallied.requests.demand(course).into();
    // What leaves no choice goes first, so that the choices can be made around it.
    let courses = term.courses.indices().map(|course| (ways(course), is_overfull(course), course));
    let courses = courses.sorted_unstable().collect_vec();
    for &(ways, is_overfull, course) in &courses {
        if ways == 1 && !is_overfull {
            seating.seat_everyone(course);
        } else {
            seating.seat_by_choice(course);
        }
    }
    for &(_, _, course) in courses.iter().filter(|&&(ways, ..)| ways > 1) {
        seating.trade(course);
    }
    if term.objective() == Objective::Week {
        seating.keep_what_can_be_attended();
    }
    seating.seats.iter_mut().for_each(|held| held.sort_unstable());
    seating.seats
}

struct Seating<'a> {
    tallied: &'a TalliedTerm,
    places: &'a Places,
    vacancies: Vacancies<'a>,
    seats: Seats,
    rng: Rng,
}

impl Seating<'_> {
    fn seat_everyone(&mut self, course: CourseId) {
        let term = &self.tallied.term;
        let components = term.courses[course].components.iter();
        let sections = components.map(|&id| term.components[id].sections[0]).collect_vec();
        for &student in self.tallied.requests.students_of(course) {
            self.seats[student].extend(&sections);
        }
    }

    /// Those with the fewest clash-free sections choose first, and those with none last. A draw
    /// orders the rest, so that the same ids are not always the ones turned away.
    fn seat_by_choice(&mut self, course: CourseId) {
        let mut students = self.tallied.requests.students_of(course).to_vec();
        self.rng.shuffle(&mut students);
        students.sort_by_cached_key(|&student| match self.freedom(student, course) {
            0 => usize::MAX,
            freedom => freedom,
        });
        for student in students {
            let held = &self.seats[student];
            let clashes = |section: SectionId, chosen: &[SectionId]| {
                let is_unplaced =
                    self.places[section].is_none() && !self.tallied.term.is_arranged(section);
                usize::from(is_unplaced) * UNPLACED
                    + self.clashes(section, held)
                    + self.clashes(section, chosen)
            };
            let Some(sections) = self.vacancies.best(course, clashes) else { break };
            self.vacancies.take(&sections);
            self.seats[student].extend(sections);
        }
    }

    /// The clash-free sections of the component in which the student has the fewest.
    fn freedom(&self, student: StudentId, course: CourseId) -> usize {
        let term = &self.tallied.term;
        let free = term.courses[course].components.iter().map(|&component| {
            let sections = term.components[component].sections.iter();
            sections.filter(|&&section| self.clashes(section, &self.seats[student]) == 0).count()
        });
        free.min().unwrap_or(0)
    }

    /// Lets each student with a clash in the course trade all its seats with a classmate.
    fn trade(&mut self, course: CourseId) {
        let term = &self.tallied.term;
        let students = self.tallied.requests.students_of(course);
        // Each student's seats in this course, set apart from the others while they are traded.
        let mut own = students
            .iter()
            .map(|&student| {
                let in_course =
                    |&mut section: &mut SectionId| term.sections[section].course == course;
                self.seats[student].extract_if(.., in_course).collect_vec()
            })
            .collect_vec();
        let mut rng = self.rng.fork();
        let cost = |who: usize, sections: &[SectionId]| -> usize {
            sections.iter().map(|&section| self.clashes(section, &self.seats[students[who]])).sum()
        };
        for a in 0..students.len() {
            let now = cost(a, &own[a]);
            if now == 0 {
                continue;
            }
            let gains = |&b: &usize| {
                let then = cost(a, &own[b]);
                !own[b].is_empty() && then < now && then + cost(b, &own[a]) < now + cost(b, &own[b])
            };
            if let Some(b) = (0..MAX_TRADES_TRIED).map(|_| rng.usize(..students.len())).find(gains)
            {
                own.swap(a, b);
            }
        }
        for (&student, sections) in students.iter().zip(own) {
            self.seats[student].extend(sections);
        }
    }

    /// Each student keeps required courses first.
    fn keep_what_can_be_attended(&mut self) {
        let (context, term) = (Context::new(self.tallied, None), &self.tallied.term);
        for (student, held) in self.seats.iter_mut_enumerated() {
            if context.can_attend(student, held, self.places) {
                continue;
            }
            let (ballot, offered) = (context.ballot(student), std::mem::take(held));
            for &course in
                ballot.courses().iter().sorted_by_key(|&&course| !ballot.requires(course))
            {
                let kept = held.len();
                held.extend(
                    offered.iter().filter(|&&section| term.sections[section].course == course),
                );
                if !context.can_attend(student, held, self.places) {
                    held.truncate(kept);
                }
            }
        }
    }

    fn clashes(&self, section: SectionId, others: &[SectionId]) -> usize {
        let Some(place) = self.places[section] else { return 0 };
        let others = others.iter().filter_map(|&other| self.places[other]);
        others.filter(|&other| self.tallied.term.clash(place, other)).count()
    }
}

//! Programmes of study, and the courses that their students ask for.

use std::ops::Range;

use fastrand::Rng;

use crate::subjects::{SUBJECTS, Subject};

const YEARS: usize = 4;

/// The chance of each year of study, in tenths. Cohorts shrink as they go.
const YEAR_WEIGHTS: [usize; 10] = [0, 0, 0, 0, 1, 1, 2, 2, 3, 3];

const COURSES_A_PROGRAMME: usize = 24;

/// A small term gets smaller programmes, so that it still has this many.
const LEAST_PROGRAMMES: usize = 4;

/// Of every hundred requests, these are in the student's own year of their programme.
const OWN_YEAR_PERCENT: u8 = 65;

/// These are anywhere in their programme. The rest are first-year courses of any programme.
const OWN_PROGRAMME_PERCENT: u8 = 10;

/// The chance of asking for each further course, up to the most.
const LOAD_PERCENT: u8 = 60;

/// Draws that repeat a course are made again, but a tiny term may have no other to give.
const MAX_DRAWS: usize = 64;

#[derive(Debug, Clone)]
pub(crate) struct Course {
    pub code: String,
    pub title: String,
    pub programme: usize,
    /// Of study, from 0.
    pub year: usize,
}

#[derive(Debug, Clone)]
pub(crate) struct Curriculum {
    pub courses: Vec<Course>,
    /// Each programme's courses, from the first year to the last.
    pub programmes: Vec<Range<usize>>,
    /// The running total of the programmes' shares of the students.
    popularity: Vec<u64>,
}

impl Curriculum {
    /// Each campus gets a programme, if there are courses enough.
    pub(crate) fn new(courses: usize, campuses: usize) -> Self {
        let count =
            (courses / COURSES_A_PROGRAMME).max(LEAST_PROGRAMMES.max(campuses)).min(courses);
        let programmes: Vec<_> = (0..count)
            .map(|index| index * courses / count..(index + 1) * courses / count)
            .collect();
        let mut serials = [[0; YEARS]; SUBJECTS.len()];
        let mut courses = Vec::new();
        for (programme, own) in programmes.iter().enumerate() {
            for year in (0..own.len()).map(|index| index * YEARS / own.len()) {
                let serial = &mut serials[programme % SUBJECTS.len()][year];
                let subject = subject(programme);
                let title = subject.title(year, *serial);
                *serial += 1;
                let code = format!("{} {}{serial:02}", subject.code, year + 1);
                courses.push(Course { code, title, programme, year });
            }
        }
        // Zipf's law, flattened so that the largest programme is about ten times the smallest.
        let popularity = (0..count).scan(0, |total, rank| {
            *total += u64::from(u32::MAX) / (rank + count / 10 + 3) as u64;
            Some(*total)
        });
        Self { courses, programmes, popularity: popularity.collect() }
    }

    /// The courses that one student asks for.
    pub(crate) fn requests(&self, rng: &mut Rng, most: u32) -> Vec<usize> {
        let load = 1 + (1..most).filter(|_| rng.u8(..100) < LOAD_PERCENT).count();
        let programme = self.draw_programme(rng);
        let year = YEAR_WEIGHTS[rng.usize(..YEAR_WEIGHTS.len())];
        let mut wanted = Vec::with_capacity(load);
        for _ in 0..MAX_DRAWS {
            let among = match rng.u8(..100) {
                roll if roll < OWN_YEAR_PERCENT => self.year_of(programme, year),
                roll if roll < OWN_YEAR_PERCENT + OWN_PROGRAMME_PERCENT => {
                    self.programmes[programme].clone()
                }
                _ => self.year_of(self.draw_programme(rng), 0),
            };
            // The lower of two draws favours the core courses, which come first.
            let course = among.start + rng.usize(..among.len()).min(rng.usize(..among.len()));
            if !wanted.contains(&course) {
                wanted.push(course);
            }
            if wanted.len() == load {
                break;
            }
        }
        wanted
    }

    fn draw_programme(&self, rng: &mut Rng) -> usize {
        let roll = rng.u64(..self.popularity[self.popularity.len() - 1]);
        self.popularity.partition_point(|&total| total <= roll)
    }

    /// A year's courses, or the whole programme if it is too small to have any in that year.
    fn year_of(&self, programme: usize, year: usize) -> Range<usize> {
        let own = self.programmes[programme].clone();
        let bound = |year: usize| own.start + (year * own.len()).div_ceil(YEARS);
        Some(bound(year)..bound(year + 1)).filter(|courses| !courses.is_empty()).unwrap_or(own)
    }
}

pub(crate) fn subject(programme: usize) -> &'static Subject {
    &SUBJECTS[programme % SUBJECTS.len()]
}

//! Chooses columns by their headers, where their content fits.

use itertools::Itertools;

use super::Chooser;
use crate::import::Field::{self, *};
use crate::import::cells::course;
use crate::import::vocabulary::{VOCABULARIES, Vocabulary};

/// With fewer, headers such as `M` and `S` are likelier to mean something else.
const FEWEST_DAY_COLUMNS: usize = 4;

impl Chooser<'_> {
    pub(super) fn choose_by_name(&mut self) {
        self.choose_day_columns();
        for vocabulary in self.vocabularies.clone() {
            let named = self.free().flat_map(|position| {
                let meanings = self.headers[position].meanings(vocabulary);
                meanings.into_iter().map(move |(field, rank)| (field, (rank, position)))
            });
            let mut named = named.into_group_map();
            for field in Field::BY_PRECEDENCE {
                let ranked = named.remove(&field).unwrap_or_default().into_iter().sorted();
                let found = ranked.map(|(_, position)| position).find(|&at| self.suits(field, at));
                found.into_iter().for_each(|position| self.take(field, position));
            }
        }
        self.settle_course();
    }

    fn suits(&self, field: Field, position: usize) -> bool {
        // Beside a student's id, a bare `Name` is the student's.
        let names_student = self.export.has(Student) && self.headers[position].is_any_name();
        self.wants(field)
            && !names_student
            && self.free().contains(&position)
            && self.fit(field, position) == Some(true)
            && (field != Course || !self.holds_section_labels(position))
            && (field != Start
                || self.fit(Hours, position) != Some(true)
                || !self.lexicon.periods.is_empty())
    }

    /// Under `Section`, `CS-101-A` names the course too, but `001` and `D100` do not.
    fn holds_section_labels(&self, position: usize) -> bool {
        let names_course = |text: &str| {
            course::code(course::list(text)[0]).is_some_and(|code| {
                let letters = code.course.chars().take_while(|c| c.is_alphabetic()).count();
                !code.section.is_empty() || (letters > 1 && !self.export.has(Number))
            })
        };
        let could_be_section =
            |known: &&Vocabulary| self.headers[position].rank(Section, known).is_some();
        self.vocabularies.iter().any(could_be_section)
            && self.most(position, names_course) != Some(true)
    }

    /// All the days are taken from one language, as `M` is Monday in one and Tuesday in another.
    fn choose_day_columns(&mut self) {
        let languages = self.vocabularies.iter().copied().chain(&*VOCABULARIES);
        let weeks = languages.map(|language| self.day_columns(language));
        let fullest = weeks.max_set_by_key(Vec::len).swap_remove(0);
        if fullest.len() >= FEWEST_DAY_COLUMNS || self.mapping.names_any(&Field::WEEK) {
            fullest.into_iter().for_each(|(day, position)| self.take(day, position));
        }
    }

    fn day_columns(&self, language: &Vocabulary) -> Vec<(Field, usize)> {
        let mut found: Vec<(Field, usize)> = Vec::new();
        for day in Field::WEEK.into_iter().filter(|&day| self.wants(day)) {
            // In `S M T W T F S`, each day is the nearest after the day before.
            let after = found.last().map_or(0, |&(_, position)| position);
            let free =
                self.free().filter(|&position| found.iter().all(|&(_, taken)| taken != position));
            let ranked = free.filter_map(|position| {
                Some((
                    self.headers[position].rank(day, language)?,
                    position.wrapping_sub(after),
                    position,
                ))
            });
            // A day on which nothing meets has an empty column.
            let mut ranked = ranked.sorted().map(|(.., position)| position);
            found.extend(ranked.find(|&at| self.fit(day, at) != Some(false)).map(|at| (day, at)));
        }
        found
    }

    fn settle_course(&mut self) {
        let is_number = |&position: &usize| self.most(position, course::is_number) == Some(true);
        let holds_numbers = self.export.positions(Course).iter().any(is_number);
        if holds_numbers && self.export.has(Subject) && !self.mapping.names_any(&[Course]) {
            let positions = self.export.columns.remove(&Course).unwrap_or_default();
            if self.wants(Number) {
                self.export.columns.insert(Number, positions);
            }
        }
        if !self.has_course() && self.wants(Course) {
            self.take_any_course();
        }
    }

    /// A course that has no code goes by its name.
    fn take_any_course(&mut self) {
        let named = [Title, Subject].into_iter().filter(|&field| !self.mapping.names_any(&[field]));
        let open = self.free().chain(named.flat_map(|field| self.export.positions(field)).copied());
        let open =
            open.filter(|&position| !self.samples.of_column(position).is_empty()).collect_vec();
        let found = self.vocabularies.iter().find_map(|vocabulary| {
            let rank = |&at: &usize| Some((self.headers[at].rank_as_course_name(vocabulary)?, at));
            open.iter().filter_map(rank).min()
        });
        if let Some((_, position)) = found {
            self.export.columns.retain(|_, taken| !taken.contains(&position));
            self.export.columns.insert(Course, vec![position]);
        }
    }

    /// As a last resort, takes the columns that are headed as days or times but cannot be read as
    /// such, so that the import fails with what is wrong in them.
    pub(super) fn choose_misfits(&mut self) {
        for field in [Days, Start, End, Duration, Periods, Hours, Meetings] {
            let export = &self.export;
            let is_needed = match field {
                Days => !self.has_days() && !self.dates_give_days(),
                Start => {
                    !self.has_hours()
                        && (self.headed(End).is_some() || export.has_any(&[End, Duration]))
                }
                End | Duration => !self.has_hours() && export.has(Start),
                Periods | Hours => !self.has_hours() && !export.has(Start) && self.has_days(),
                _ => !self.has_hours() && !self.has_days(),
            };
            if let Some(position) =
                self.headed(field).filter(|_| is_needed && !export.has(Meetings))
            {
                self.take(field, position);
            }
        }
    }

    /// A column that gave way as the subject may still be the department.
    pub(super) fn choose_department(&mut self) {
        let subject = || self.headed(Subject).filter(|_| self.wants(Department));
        if let Some(position) = self.headed(Department).or_else(subject) {
            self.take(Department, position);
        }
    }

    fn headed(&self, field: Field) -> Option<usize> {
        self.vocabularies.iter().filter(|_| self.wants(field)).find_map(|vocabulary| {
            let filled =
                self.free().filter(|&position| !self.samples.of_column(position).is_empty());
            let ranked =
                filled.filter_map(|at| Some((self.headers[at].rank(field, vocabulary)?, at)));
            ranked.min().map(|(_, position)| position)
        })
    }
}

//! What an unread column looks like, by its header and its content.

use super::Chooser;
use crate::import::Field::{self, *};
use crate::import::cells::weeks::WeekNumbers;
use crate::import::cells::{course, has_digit, people};
use crate::import::vocabulary::words;

/// Longer text is a remark.
const LONGEST_ROOM: usize = 40;

/// What a column may look like.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    DaysAndTimes,
    Days,
    Times,
    Dates,
    Weeks,
    Subjects,
    Rooms,
    People,
}

impl Likeness {
    pub(super) const ALL: [Self; 8] = [
        Self::DaysAndTimes,
        Self::Dates,
        Self::Times,
        Self::Weeks,
        Self::Days,
        Self::Rooms,
        Self::Subjects,
        Self::People,
    ];

    /// Its name, and the fields that would read it.
    pub(super) fn described(self) -> (&'static str, &'static [Field]) {
        match self {
            Self::DaysAndTimes => ("days and times", &[Meetings]),
            Self::Days => ("days", &[Days]),
            Self::Times => ("times", &[Start, End, Hours]),
            Self::Dates => ("dates", &[Dates, StartDate, EndDate]),
            Self::Weeks => ("weeks", &[Weeks]),
            Self::Subjects => ("subjects", &[Subject]),
            Self::Rooms => ("rooms", &[Room]),
            Self::People => ("people", &[Instructors]),
        }
    }

    /// The fields that say the same in another way.
    pub(super) fn sources(self) -> Vec<Field> {
        let when = [Meetings, Days, Start, End, Hours, Periods, Duration];
        match self {
            Self::DaysAndTimes | Self::Days | Self::Times => {
                [&when[..], &Field::WEEK, &[Dates]].concat()
            }
            Self::Dates | Self::Weeks => vec![Dates, StartDate, EndDate, Weeks, Days],
            Self::Subjects => vec![Subject],
            Self::Rooms => vec![Room, Building, Campus, Meetings],
            Self::People => vec![Instructors, LastName, FirstName],
        }
    }
}

impl Chooser<'_> {
    pub(super) fn looks_like(&self, like: Likeness, position: usize) -> bool {
        let (header, (_, fields)) = (&self.headers[position], like.described());
        let most = |test: &dyn Fn(&str) -> bool| self.most(position, test) == Some(true);
        let is_named = self.is_headed(fields, position);
        let is_hinted =
            is_named || self.vocabularies.iter().any(|known| header.mentions(fields, known));
        let is_missing = !self.export.has_any(fields);
        let fits = || fields.iter().any(|&field| self.fit(field, position) == Some(true));
        match like {
            Likeness::DaysAndTimes | Likeness::Days | Likeness::Times => {
                let are_counts = !self.any(position, |text| text.parse::<u8>().is_err());
                (is_hinted && fits() && !are_counts)
                    || fields.iter().any(|&field| self.is_unmistakably(field, position))
            }
            Likeness::Dates => {
                // A number could be any id, and `12/25` the seats that are taken.
                let is_date =
                    |text: &str| text.parse::<f64>().is_err() && self.lexicon.dates(text).is_some();
                let are_shares = self.any(position, |text| text.contains('/') && !is_date(text));
                let is_named_alone =
                    is_named && !self.is_headed(&[Weeks, Days, Start, End], position);
                (is_hinted && fits())
                    || (most(&is_date) && !are_shares)
                    || (is_named_alone && is_missing)
            }
            Likeness::Weeks => {
                let are_weeks =
                    |text: &str| text.lines().all(|line| WeekNumbers::read(line).is_ok());
                let is_list = |text: &str| text.parse::<u64>().is_err() && are_weeks(text);
                is_named || (most(&are_weeks) && (is_hinted || self.any(position, is_list)))
            }
            Likeness::Rooms => {
                let is_like_others = most(&|text| self.starts_like(&[Room, Building], text));
                let is_likely = is_hinted
                    || is_like_others
                    || (is_missing && most(&|text| text.starts_with(char::is_uppercase)));
                (is_named && is_missing) || (is_likely && most(&|text| self.could_be_room(text)))
            }
            Likeness::Subjects => self.lacks_subject() && (is_hinted || most(&course::is_subject)),
            Likeness::People => {
                let are_names = most(&people::looks_like_name);
                let lacks_people = !self.export.has_any(&[Instructors, LastName]);
                if is_hinted && !header.is_any_name() {
                    return are_names || (lacks_people && is_named);
                }
                let is_open = lacks_people || most(&|text| self.starts_like(&[Instructors], text));
                let varies = self.samples.of_column(position).len() > 1
                    || self.export.rows().nth(1).is_none();
                let is_other =
                    self.export.has(Student) || self.is_headed(&Field::BY_PRECEDENCE, position);
                are_names && is_open && varies && !is_other
            }
        }
    }

    fn could_be_room(&self, text: &str) -> bool {
        let first = text.lines().next().unwrap_or(text);
        has_digit(first)
            && first.contains(char::is_alphabetic)
            && first.len() <= LONGEST_ROOM
            && !self.starts_like(&[Course, Subject, Term], first)
    }

    /// Whether the text has the first word of a cell that is read as one of these fields.
    fn starts_like(&self, fields: &[Field], text: &str) -> bool {
        let positions = fields.iter().flat_map(|&field| self.export.positions(field));
        let mut cells = positions.flat_map(|&position| self.samples.of_column(position));
        cells.any(|cell| words(cell).next() == words(text).next())
    }

    pub(super) fn is_headed(&self, fields: &[Field], position: usize) -> bool {
        let mut meanings =
            self.vocabularies.iter().flat_map(|known| self.headers[position].meanings(known));
        meanings.any(|(field, _)| fields.contains(&field))
    }

    fn lacks_subject(&self) -> bool {
        let is_number = |&position: &usize| self.most(position, course::is_number) == Some(true);
        !self.export.has(Subject)
            && (self.export.has(Number) || self.export.positions(Course).iter().any(is_number))
    }
}

//! Ballots that do not have a row for each entry: a form's answers, with numbered choices or a
//! column for each course, and enrolments that name sections.

use aula_model::table::{BALLOTS, SECTION};
use itertools::Itertools;

use super::Offer;
use crate::sheet::Sheet;
use crate::sheet::cell::key;

/// The rows that a column's content is judged by.
const SAMPLE: usize = 200;

/// Headers as [`key`] gives them, the surest first.
const EMAIL: [&str; 4] = ["emailaddress", "email", "username", "studentemail"];
const SENT: [&str; 3] = ["timestamp", "completiontime", "submitted"];
/// The other columns that a form adds by itself, or that only say who answered.
const ASIDE: [&str; 7] =
    ["id", "starttime", "lastmodifiedtime", "name", "firstname", "lastname", "score"];

const ORDINALS: [&str; 9] = ["first", "second", "third", "fourth", "fifth", "st", "nd", "rd", "th"];

/// Which columns hold what.
#[derive(Debug, Default)]
pub(super) struct Form {
    pub header: usize,
    pub student: usize,
    /// Whether the student's column holds email addresses, whose case means nothing.
    pub is_email: bool,
    /// When each answer was sent.
    pub sent: Option<usize>,
    pub questions: Vec<Question>,
    pub unread: Vec<usize>,
}

#[derive(Debug)]
pub(super) enum Question {
    /// A column of courses, and those of the times for them, the best first.
    Choice {
        course: usize,
        times: Vec<usize>,
    },
    /// A column of courses to take in the place of any that is wanted.
    Alternate(usize),
    /// A column of times for the course that its header names.
    TimesFor {
        course: String,
        column: usize,
    },
    /// A column of courses for the time that its header names.
    CoursesAt {
        time: String,
        column: usize,
    },
    Section(usize),
}

/// How well a cell would serve as one of a form's headers.
pub(super) fn score(text: &str, offer: &Offer) -> usize {
    let key = key(text);
    let is_own = asks_id(&key) || EMAIL.iter().chain(&SENT).contains(&key.as_str());
    usize::from(is_own || bracketed(text).is_some_and(|course| offer.course(course).is_some()))
}

impl Form {
    /// `None` if the sheet has a row for each entry, or nothing shows what else it is.
    pub(super) fn of(sheet: &Sheet, header: usize, offer: &Offer) -> Option<Self> {
        let names = sheet.row(header).iter().collect_vec();
        let keys = names.iter().map(|name| key(name)).collect_vec();
        let first_of = |known: &[&str]| {
            known.iter().find_map(|known| keys.iter().position(|key| key == known))
        };
        let own = |column| keys.iter().position(|key| is_column(key, column));

        let id = own("student").or_else(|| keys.iter().position(|key| asks_id(key)));
        let email = first_of(&EMAIL).or_else(|| keys.iter().position(|key| key.contains("email")));
        let mut form = Self {
            header,
            student: id.or(email)?,
            is_email: id.is_none(),
            sent: first_of(&SENT),
            ..Self::default()
        };

        let is_numbered =
            |column| keys.iter().filter(|key| is_column(&stem(key), column)).count() > 1;
        let has_grid = names.iter().any(|name| named_in(name, |text| offer.course(text)).is_some());
        let is_plain = own("student").is_some() && own("course").is_some();
        let has_more =
            ["rank", "required", "instead_of"].into_iter().any(|column| own(column).is_some());
        if is_plain
            && (has_more
                || !(is_numbered("course")
                    || is_numbered("time")
                    || has_grid
                    || form.sent.is_some()))
        {
            return None;
        }
        let is_aside =
            |key: &str| key.is_empty() || EMAIL.iter().chain(&SENT).chain(&ASIDE).contains(&key);
        let open =
            (0..names.len()).filter(|&column| column != form.student && !is_aside(&keys[column]));
        form.ask(sheet, &open.collect_vec(), offer);
        (!form.questions.is_empty()).then_some(form)
    }

    fn ask(&mut self, sheet: &Sheet, columns: &[usize], offer: &Offer) {
        let name = |column| sheet.row(self.header).get(column);
        let grids = columns
            .iter()
            .map(|&column| name(column))
            .filter(|name| bracketed(name).is_some_and(|course| offer.course(course).is_some()));
        let grids = grids.filter_map(|name| name.split('[').next()).collect_vec();
        let mut times = Vec::new();
        for &column in columns {
            let (name, stem) = (name(column), stem(&key(name(column))));
            let holds = |is_known: &dyn Fn(&str) -> bool| {
                let cells =
                    sheet.rows_from(self.header + 1).take(SAMPLE).map(|row| row.get(column));
                let cells = cells.filter(|text| !offer.is_nothing(text)).collect_vec();
                2 * cells.iter().filter(|text| is_known(text)).count() > cells.len()
            };
            let holds_courses =
                holds(&|text| offer.courses_in(text).iter().any(|&id| offer.courses.contains(id)));
            let holds_times =
                holds(&|text| offer.times_in(text).iter().any(|id| offer.time(id).is_some()));
            // A course that the term lacks still has its column in the grid.
            let in_grid =
                bracketed(name).filter(|_| grids.iter().any(|question| name.starts_with(question)));
            let question = if let Some(course) =
                named_in(name, |text| offer.course(text)).or(in_grid)
            {
                Question::TimesFor { course: course.into(), column }
            } else if let Some(time) = named_in(name, |text| offer.time(text)) {
                Question::CoursesAt { time: time.into(), column }
            } else if stem == SECTION.name || SECTION.synonyms.split(' ').contains(&stem.as_str()) {
                Question::Section(column)
            } else if holds_courses
                && ["alternat", "backup", "reserve"].iter().any(|word| stem.contains(word))
            {
                Question::Alternate(column)
            } else if holds_courses || is_column(&stem, "course") {
                Question::Choice { course: column, times: Vec::new() }
            } else {
                if holds_times || is_column(&stem, "time") { &mut times } else { &mut self.unread }
                    .push(column);
                continue;
            };
            self.questions.push(question);
        }
        if self.questions.iter().any(|question| !matches!(question, Question::Section(_))) {
            self.questions.retain(|question| !matches!(question, Question::Section(_)));
        }
        self.pair(times);
    }

    /// Each column of times goes with the courses before it, unless all the courses come first.
    fn pair(&mut self, columns: Vec<usize>) {
        let choices = self.questions.iter_mut().filter_map(|question| match question {
            Question::Choice { course, times } => Some((*course, times)),
            _ => None,
        });
        let mut choices = choices.collect_vec();
        let are_apart = choices.len() > 1
            && choices.last().zip(columns.first()).is_some_and(|((course, _), time)| course < time);
        let times_lead =
            choices.first().zip(columns.first()).is_some_and(|((course, _), time)| time < course);
        let is_in_order = (are_apart || times_lead) && choices.len() == columns.len();
        for (nth, column) in columns.into_iter().enumerate() {
            let before =
                choices.iter().rposition(|&(course, _)| course < column).filter(|_| !are_apart);
            match if is_in_order { Some(nth) } else { before } {
                Some(choice) => choices[choice].1.push(column),
                None => self.unread.push(column),
            }
        }
    }
}

/// As `What is your student number?` does.
fn asks_id(key: &str) -> bool {
    key.contains("student") && ["id", "number"].iter().any(|end| key.ends_with(end))
}

fn is_column(key: &str, column: &str) -> bool {
    BALLOTS.column(column).is_some_and(|own| {
        own.name.replace('_', "") == key || own.synonyms.split_whitespace().contains(&key)
    })
}

/// A header's key without the number that counts it, as in `Course2` and `Second course`.
fn stem(key: &str) -> String {
    let plain = key.replace(char::is_numeric, "");
    ORDINALS.iter().find_map(|word| plain.strip_prefix(word)).unwrap_or(&plain).to_owned()
}

/// Google Forms heads each row of a grid `Question [Row]`.
fn bracketed(header: &str) -> Option<&str> {
    Some(header.strip_suffix(']')?.rsplit_once('[')?.1.trim())
}

/// The id that a header is, or ends with. Microsoft Forms writes `Row` or `Question.Row`.
fn named_in<'a>(header: &'a str, id: impl Fn(&'a str) -> Option<&'a str>) -> Option<&'a str> {
    let ends = [".", " - ", ": ", " for "].map(|before| header.rsplit(before).next());
    [Some(header), bracketed(header)]
        .into_iter()
        .chain(ends)
        .flatten()
        .find_map(|text| id(text.trim_end_matches('?').trim()))
}

//! A solution as its file gives it, and its score.

use aula_model::{Clock, Days, Place, SectionId, StudentId, Timetable, Weeks};
use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::Problem;
use crate::problem::Component;
use crate::recount::{Breach, Recount};

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Answer {
    pub classes: Vec<Placement>,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Placement {
    pub class: String,
    /// Unset if the class is unplaced.
    pub time: Option<(Days, Weeks, Clock)>,
    pub room: Option<String>,
    pub students: Vec<String>,
}

/// An answer is feasible when it has no unplaced class and no violation.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Score {
    pub unplaced: u64,
    pub time: u64,
    pub room: u64,
    pub distribution: u64,
    pub student: u64,
    /// The weighted sum of the four above.
    pub cost: u64,
    /// The hard constraints that are broken, in words.
    pub violations: Vec<String>,
}

impl Problem {
    /// Scores any answer, feasible or not.
    pub fn score(&self, answer: &Answer) -> Score {
        let mut violations = Vec::new();
        let timetable = self.timetable(answer, &mut violations);
        let count = Recount::new(&self.inner, &timetable);
        violations.extend(count.breaches.iter().map(|&breach| self.describe(breach)));
        for (class, &enrolled) in timetable.enrolled().iter_enumerated() {
            let limit = self.inner.sections[class].limit;
            if enrolled > limit {
                let class = &self.classes[class];
                violations.push(format!(
                    "class `{class}` has {enrolled} students and a limit of {limit}"
                ));
            }
        }
        for (student, held) in timetable.seats.iter_enumerated() {
            self.check_seats(student, held, &mut violations);
        }
        Score {
            unplaced: count.unplaced as u64,
            time: count.time as u64,
            room: count.room as u64,
            distribution: count.rule as u64,
            student: count.clash as u64,
            cost: count.cost(&self.inner) as u64,
            violations,
        }
    }

    pub(super) fn answer(&self, timetable: &Timetable) -> Answer {
        let placement = |(class, place): (SectionId, &Option<Place>)| Placement {
            class: self.classes[class].to_owned(),
            time: place
                .map(|place| self.inner.meetings[place.time])
                .map(|m| (m.days, m.weeks, m.start)),
            room: place.and_then(|place| place.room).map(|room| self.rooms[room].to_owned()),
            students: Vec::new(),
        };
        let mut classes = timetable.places.iter_enumerated().map(placement).collect_vec();
        for (student, held) in timetable.seats.iter_enumerated() {
            for class in held {
                classes[class.index()].students.push(self.students[student].to_owned());
            }
        }
        Answer { classes }
    }

    fn timetable(&self, answer: &Answer, violations: &mut Vec<String>) -> Timetable {
        let mut timetable = self.empty_timetable();
        let repeated = answer.classes.iter().map(|placement| &placement.class).duplicates();
        violations.extend(repeated.map(|name| format!("class `{name}` is listed twice")));
        for placement in &answer.classes {
            let Some(class) = self.classes.id(&placement.class) else {
                violations.push(format!("the problem has no class `{}`", placement.class));
                continue;
            };
            timetable.places[class] = self.place(class, placement);
            if placement.time.is_some() && timetable.places[class].is_none() {
                violations.push(self.describe(Breach::NotOffered(class)));
            }
            for name in &placement.students {
                match self.students.id(name) {
                    Some(student) => timetable.seats[student].push(class),
                    None => violations.push(format!("the problem has no student `{name}`")),
                }
            }
        }
        timetable
    }

    fn place(&self, class: SectionId, placement: &Placement) -> Option<Place> {
        let (section, named) = (&self.inner.sections[class], placement.time?);
        let time = section.times.iter().map(|offer| offer.time).find(|&time| {
            let meeting = self.inner.meetings[time];
            (meeting.days, meeting.weeks, meeting.start) == named
        })?;
        let given = placement.room.as_ref().and_then(|name| self.rooms.id(name));
        let mut offered = self.inner.room_sets[section.room_set].iter().map(|&(room, _)| room);
        Some(Place { time, room: offered.find(|&room| room.is_none() || room == given)? })
    }

    fn check_seats(&self, student: StudentId, held: &[SectionId], violations: &mut Vec<String>) {
        let mut report =
            |what: String| violations.push(format!("student `{}` {what}", &self.students[student]));
        let holds_one = |part: &Component| {
            held.iter().filter(|class| part.sections.contains(class)).count() == 1
        };
        let (mut due, mut is_whole) = (0, true);
        for &course in &self.inner.requests[student] {
            match self.inner.courses[course]
                .configurations
                .iter()
                .find(|parts| parts.iter().all(holds_one))
            {
                Some(parts) => due += parts.len(),
                None => {
                    is_whole = false;
                    report(format!(
                        "lacks one class of each subpart of course `{}`",
                        &self.courses[course]
                    ));
                }
            }
        }
        if is_whole && held.len() > due {
            report(
                "has classes outside one whole configuration of each course requested".to_owned(),
            );
        }
        for &class in held {
            if self.inner.sections[class].parent.is_some_and(|parent| !held.contains(&parent)) {
                report(format!("has class `{}` without its parent", &self.classes[class]));
            }
        }
    }

    fn describe(&self, breach: Breach) -> String {
        let (classes, rooms) = (&self.classes, &self.rooms);
        match breach {
            Breach::NotOffered(class) => {
                format!("class `{}` has a time or room that it is not offered", &classes[class])
            }
            Breach::RoomUnavailable(class, room) => {
                format!(
                    "class `{}` meets while room `{}` is unavailable",
                    &classes[class], &rooms[room]
                )
            }
            Breach::RoomShared([a, b], room) => {
                format!(
                    "room `{}` holds classes `{}` and `{}` at once",
                    &rooms[room], &classes[a], &classes[b]
                )
            }
            Breach::Rule(index) => {
                let rule = &self.inner.rules[index];
                let among = rule.sections.iter().map(|&class| &classes[class]).format("`, `");
                format!("the required {} is broken among classes `{among}`", rule.kind)
            }
        }
    }
}

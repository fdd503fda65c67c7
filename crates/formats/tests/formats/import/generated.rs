//! Generated timetables, written in random mixtures of layouts, read back exactly or with a message
//! that names the column which was not read.

mod style;
mod writer;

use std::collections::BTreeSet;

use aula_model::catalogue::TimeRow;
use aula_model::{Clock, Days, Weeks};
use fastrand::Rng;

use super::*;
use style::Style;

const SEEDS: u64 = 40;
const WEEKS: u32 = 12;

struct Class {
    subject: &'static str,
    number: u32,
    section: u32,
    /// Each a first name and a last.
    instructors: Vec<[String; 2]>,
    meetings: Vec<Meeting>,
}

#[derive(Clone)]
struct Meeting {
    days: Days,
    start: Clock,
    end: Clock,
    weeks: Weeks,
    room: String,
}

/// A class's code, a week, a day, the hours, the room and the instructors' last names.
type Lesson = (String, u32, u8, [Clock; 2], String, Vec<String>);

/// Each class has its own people. The first two share a room and an hour in different weeks.
fn timetable(rng: &mut Rng, has_gaps: bool) -> Vec<Class> {
    let weeks = |text: &str| text.parse::<Weeks>().expect("the weeks are well formed");
    let seasons = ["1-12", "1-12", "1-6", "7-12", if has_gaps { "2-4;6;9-12" } else { "3-9" }];
    let class = |index: usize| {
        let meeting = |nth: usize| {
            let start = Clock(60 * (8 + 5 * nth as u16) + 30 * rng.u16(..5));
            Meeting {
                days: Days([0b1, 0b10, 0b101, 0b1010, 0b10101, 0b10000, 0b100100][rng.usize(..7)]),
                start,
                end: Clock(start.0 + [50, 60, 90, 120][rng.usize(..4)]),
                weeks: weeks(seasons[rng.usize(..seasons.len())]),
                room: format!("{} {}", ["Oak", "Elm Hall"][index % 2], 100 + 10 * index + nth),
            }
        };
        let meetings = (0..1 + usize::from(index % 3 == 2)).map(meeting).collect();
        let person = |nth: usize| {
            [
                ["Ana", "Bo"][nth].to_owned(),
                format!(
                    "{}{}",
                    ["Var", "Rey"][nth],
                    ["ga", "es", "ito", "ul", "ova", "en", "ak"][index]
                ),
            ]
        };
        Class {
            subject: ["GEOL", "MUSI", "LING"][index % 3],
            number: 110 + 10 * rng.u32(..2),
            section: 1 + index as u32,
            instructors: (0..rng.usize(1..=2)).map(person).collect(),
            meetings,
        }
    };
    let mut classes = (0..7).map(class).collect_vec();
    let shared = Meeting { days: Days(0b10001), ..classes[0].meetings[0].clone() };
    for (class, season) in classes.iter_mut().zip(["1-6", "7-12"]) {
        class.meetings = vec![Meeting { weeks: weeks(season), ..shared.clone() }];
    }
    classes
}

fn lessons_of(classes: &[Class]) -> BTreeSet<Lesson> {
    let mut lessons = BTreeSet::new();
    for class in classes {
        let code = format!("{}{}{}", class.subject, class.number, class.section);
        let people = class.instructors.iter().map(|[_, last]| last.clone()).collect_vec();
        for Meeting { days, start, end, weeks, room } in &class.meetings {
            let dates = weeks.iter().cartesian_product(days.iter().collect_vec());
            lessons.extend(dates.map(|(week, day)| {
                (code.clone(), week, day, [*start, *end], room.clone(), people.clone())
            }));
        }
    }
    lessons
}

fn lessons_in(import: &Import) -> BTreeSet<Lesson> {
    let (mut lessons, catalogue) = (BTreeSet::new(), &import.catalogue);
    for (row, described) in catalogue.sections.iter().zip(sections(import)) {
        let [_, time, room] = described.split(" | ").next_array().expect("it has a place");
        let Some(&TimeRow { hours, .. }) = catalogue.times.iter().find(|row| row.time == time)
        else {
            continue;
        };
        let code =
            row.section.split(" (").take(1).join("").replace(|c: char| !c.is_alphanumeric(), "");
        let last_name = |name: &String| {
            name.split_once(',').map_or(name.rsplit(' ').take(1).join(""), |(last, _)| last.into())
        };
        let people = row.instructors.iter().map(last_name).collect_vec();
        let dates = hours
            .weeks
            .unwrap_or(Weeks::first(WEEKS))
            .iter()
            .cartesian_product(hours.days.iter().collect_vec());
        lessons.extend(dates.map(|(week, day)| {
            (code.clone(), week, day, [hours.start, hours.end], room.into(), people.clone())
        }));
    }
    lessons
}

#[test]
fn a_timetable_in_any_mixture_of_layouts_is_read_back_exactly() {
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let style = Style::random(&mut rng);
        let classes = timetable(&mut rng, style.can_hold_gaps());
        let export = writer::table(&classes, &style, &mut rng).text(&mut rng);
        let import = import_text(&export, None)
            .unwrap_or_else(|errors| panic!("seed {seed}\n{export}\n{errors}"));
        assert!(
            lessons_in(&import) == lessons_of(&classes),
            "seed {seed}\n{export}\n{:#?}",
            sections(&import)
        );
        assert_eq!(doubts(&import), [""; 0], "seed {seed}\n{export}");
    }
}

#[test]
fn a_column_under_an_unknown_header_is_read_rightly_or_named() {
    const UNKNOWN: &str = "Zyx";
    for seed in 0..SEEDS {
        let mut rng = Rng::with_seed(seed);
        let style = Style::random(&mut rng);
        let classes = timetable(&mut rng, style.can_hold_gaps());
        let mut table = writer::table(&classes, &style, &mut rng);
        let hidden = rng.choice(table.telling_columns()).unwrap();
        table.rename(hidden, UNKNOWN);
        let export = table.text(&mut rng);
        let (is_exact, messages) = match import_text(&export, None) {
            Ok(import) => (lessons_in(&import) == lessons_of(&classes), doubts(&import).join("\n")),
            Err(errors) => (false, errors.to_string()),
        };
        assert!(is_exact || messages.contains(UNKNOWN), "seed {seed}\n{export}\n{messages}");
    }
}

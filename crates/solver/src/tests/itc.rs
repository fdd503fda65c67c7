//! ITC-2019 problems: configurations, room penalties, travel between rooms, and flaws.

use aula_model::{Clock, Days, Meeting, RuleKind, Weeks};
use fastrand::Rng;
use itertools::Itertools;

use super::settings;
use crate::itc::{
    Answer, Class, Configuration, Course, Distribution, Instance, Placement, Problem, Room,
    Student, Weights,
};
use crate::{Mode, Unattended};

fn random_meeting(rng: &mut Rng) -> Meeting {
    let start = 96 + 12 * rng.u16(..10);
    Meeting {
        days: Days(rng.u8(1..8)),
        weeks: Weeks(rng.u64(1..8)),
        start: Clock(start),
        end: Clock(start + rng.u16(10..24)),
    }
}

fn random_configuration(rng: &mut Rng, classes: &mut Vec<String>) -> Configuration {
    let mut subparts: Vec<Vec<Class>> = Vec::new();
    for _ in 0..rng.usize(1..4) {
        let parents = subparts
            .last()
            .filter(|_| rng.bool())
            .map(|above| above.iter().map(|class| Some(class.id.clone())));
        let parents = parents.map_or(vec![None], Iterator::collect);
        let each = rng.usize(1..3);
        let subpart = parents.into_iter().cartesian_product(0..each).map(|(parent, _)| {
            classes.push(classes.len().to_string());
            let count = rng.usize(0..4);
            Class {
                id: classes[classes.len() - 1].clone(),
                limit: rng.u32(10..14),
                parent,
                times: (0..rng.usize(1..6)).map(|_| (random_meeting(rng), rng.u32(..5))).collect(),
                rooms: rng
                    .choose_multiple(0..4, count)
                    .iter()
                    .map(|room| (room.to_string(), rng.u32(..5)))
                    .collect(),
            }
        });
        subparts.push(subpart.collect());
    }
    rng.shuffle(&mut subparts);
    Configuration { subparts }
}

fn random_instance(rng: &mut Rng) -> Instance {
    let mut classes = Vec::new();
    let rooms = (0..4).map(|room: u32| Room {
        id: room.to_string(),
        travel: (0..room).map(|other| (other.to_string(), rng.u16(..14))).collect(),
        unavailable: vec![random_meeting(rng)],
    });
    let rooms = rooms.collect();
    let courses = (0..3).map(|course: u32| Course {
        id: course.to_string(),
        configurations: (0..rng.usize(1..3))
            .map(|_| random_configuration(rng, &mut classes))
            .collect(),
    });
    let courses = courses.collect();
    let in_slots = [
        RuleKind::WorkDay { span: 48 },
        RuleKind::MaxDayLoad { load: 24 },
        RuleKind::MaxBlock { length: 30, gap: 4 },
        RuleKind::MaxBreaks { breaks: 0, gap: 4 },
    ];
    let kinds = RuleKind::examples().into_iter().chain(in_slots);
    let distributions = rng.choose_multiple(kinds, 8).into_iter().map(|kind| {
        let count = rng.usize(2..5);
        Distribution {
            kind,
            classes: rng.choose_multiple(classes.iter().cloned(), count),
            penalty: rng.bool().then(|| rng.u32(1..9)),
        }
    });
    let distributions = distributions.collect();
    let students = (0..10).map(|student: u32| Student {
        id: student.to_string(),
        courses: rng.choose_multiple(0..3, 2).iter().map(u32::to_string).collect(),
    });
    let weights = Weights { time: 2, room: 1, distribution: 3, student: 5 };
    Instance {
        name: "drawn".into(),
        weeks: 3,
        weights,
        rooms,
        courses,
        distributions,
        students: students.collect(),
    }
}

#[test]
fn answers_seat_everybody_and_break_nothing() {
    for seed in 0..100 {
        let problem = Problem::new(&random_instance(&mut Rng::with_seed(seed))).unwrap();
        let (_, summary) = problem.solve(&settings(Mode::Balanced, seed, 3_000), &Unattended);
        assert_eq!(summary.score.violations, [""; 0], "seed {seed}");
    }
}

/// Two one-hour classes that a student takes, in rooms three slots apart.
fn pair() -> Instance {
    let at = |start| Meeting {
        days: Days(1),
        weeks: Weeks(1),
        start: Clock(start),
        end: Clock(start + 12),
    };
    let class = |id: &str, room: &str| Class {
        id: id.into(),
        limit: 1,
        parent: None,
        times: vec![(at(96), 0), (at(110), 1), (at(130), 4)],
        rooms: vec![(room.into(), 2)],
    };
    let subparts = vec![vec![class("a", "near")], vec![class("b", "far")]];
    Instance {
        name: "pair".into(),
        weeks: 1,
        weights: Weights { time: 2, room: 1, distribution: 10, student: 50 },
        rooms: vec![
            Room { id: "near".into(), travel: vec![("far".into(), 3)], unavailable: Vec::new() },
            Room { id: "far".into(), ..Room::default() },
        ],
        courses: vec![Course { id: "c".into(), configurations: vec![Configuration { subparts }] }],
        distributions: vec![Distribution {
            kind: RuleKind::Precedence,
            classes: vec!["b".into(), "a".into()],
            penalty: Some(1),
        }],
        students: vec![Student { id: "s".into(), courses: vec!["c".into()] }],
    }
}

#[test]
fn each_part_of_a_score_is_counted_and_the_search_finds_the_least() {
    let problem = Problem::new(&pair()).unwrap();
    let placed = |class: &str, start, room: &str| Placement {
        class: class.into(),
        time: Some((Days(1), Weeks(1), Clock(start))),
        room: Some(room.into()),
        students: vec!["s".into()],
    };
    let score =
        problem.score(&Answer { classes: vec![placed("a", 96, "near"), placed("b", 110, "far")] });
    assert_eq!(
        (score.time, score.room, score.distribution, score.student, score.cost),
        (1, 4, 1, 1, 66)
    );

    let (answer, summary) = problem.solve(&settings(Mode::Balanced, 0, 5_000), &Unattended);
    assert_eq!(answer.classes, [placed("a", 130, "near"), placed("b", 96, "far")]);
    assert_eq!(summary.score.cost, 12);

    let violations = problem.score(&Answer { classes: vec![placed("a", 96, "far")] }).violations;
    assert_eq!(
        violations,
        [
            "class `a` has a time or room that it is not offered",
            "student `s` lacks one class of each subpart of course `c`"
        ]
    );
}

#[test]
fn flaws_name_their_element() {
    let mut instance = pair();
    instance.students[0].courses[0] = "C".into();
    instance.courses[0].configurations[0].subparts[0][0].parent = Some("a".into());
    let flaws = Problem::new(&instance).unwrap_err().iter().map(ToString::to_string).collect_vec();
    assert!(
        flaws[0].starts_with("class `a`: the classes of its subpart need parents"),
        "{flaws:?}"
    );
    assert_eq!(flaws[1..], ["student `s`: there is no course `C`; did you mean `c`?"]);
}

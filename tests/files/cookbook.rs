//! Every recipe of `docs/policies.md` meets its need, in a term that would otherwise not.

use std::collections::BTreeMap;

use itertools::Itertools;

use crate::support::{Desk, table};

const PAGE: &str = include_str!("../../docs/policies.md");

const DAYS: [char; 3] = ['M', 'T', 'W'];
const HOURS: [u8; 5] = [9, 10, 11, 15, 18];

/// The small room wastes the fewest seats, so every section wants it.
const ROOMS: &str =
    "room,capacity,building,owner,features\nSmall,20,Elm,CHEM,benches\nLarge,40,Oak,,";

#[derive(Debug)]
struct Class {
    day: char,
    hour: u8,
    room: String,
}

/// A term that tempts the search away from a need.
struct Trial {
    heading: &'static str,
    rooms: &'static str,
    /// Named `A`, `B` and so on.
    sections: &'static str,
    /// The time that each section's instructor ranks first.
    favourites: &'static [&'static str],
    is_met: fn(&[Class]) -> bool,
}

const TRIALS: &[Trial] = &[
    Trial {
        heading: "A department's own rooms",
        rooms: ROOMS,
        sections: "course,instructors,limit,department\nA,a,20,CHEM\nB,b,20,HIST",
        favourites: &["M9", "T9"],
        is_met: |it| it[0].room == "Small" && it[1].room == "Large",
    },
    Trial {
        heading: "Labs kept for labs",
        rooms: ROOMS,
        sections: "course,instructors,limit,component\nA,a,20,lab\nB,b,20,lecture",
        favourites: &["M9", "T9"],
        is_met: |it| it[0].room == "Small" && it[1].room == "Large",
    },
    Trial {
        heading: "A home building",
        rooms: ROOMS,
        sections: "course,instructors,limit,department\nA,a,20,CS\nB,b,20,HIST",
        favourites: &["M9", "T9"],
        is_met: |it| it[0].room == "Large" && it[1].room == "Small",
    },
    Trial {
        heading: "A hall that divides",
        rooms: "room,capacity\nHall,200\nHall East,100\nHall West,100",
        sections: "course,instructors,limit\nA,a,200\nB,b,100\nC,c,100",
        favourites: &["M9", "M9", "M9"],
        is_met: |it| minutes_apart(&it[1], &it[2]) == 0 && minutes_apart(&it[0], &it[1]) > 0,
    },
    Trial {
        heading: "Time to reset a room",
        rooms: "room\nKitchen",
        sections: "course,instructors\nA,a\nB,b",
        favourites: &["M9", "M10"],
        is_met: |it| minutes_apart(&it[0], &it[1]) > 60,
    },
    Trial {
        heading: "Prime time",
        rooms: ROOMS,
        sections: "course,instructors,department\nA,a,CS\nB,b,CS\nC,c,CS\nD,d,HIST",
        favourites: &["M10", "M11", "T10", "T11"],
        is_met: |it| it[..3].iter().filter(|it| is_prime(it)).count() == 2 && is_prime(&it[3]),
    },
    Trial {
        heading: "A free afternoon",
        rooms: ROOMS,
        sections: "course,instructors,level\nA,a,undergraduate\nB,b,graduate",
        favourites: &["W15", "W15"],
        is_met: |it| (it[0].day, it[0].hour) != ('W', 15) && (it[1].day, it[1].hour) == ('W', 15),
    },
    Trial {
        heading: "Evening programmes",
        rooms: ROOMS,
        sections: "course,instructors,programme\nA,a,evening\nB,b,",
        favourites: &["M15", "T9"],
        is_met: |it| it[0].hour == 18 && it[1].hour == 9,
    },
    Trial {
        heading: "Hours in a row",
        rooms: ROOMS,
        sections: "course,instructors\nA,a\nB,a\nC,a",
        favourites: &["M9", "M10", "M11"],
        is_met: |it| it.iter().filter(|it| it.day == 'M' && it.hour <= 11).count() == 2,
    },
    Trial {
        heading: "Days a week",
        rooms: ROOMS,
        sections: "course,instructors\nA,a\nB,a\nC,a",
        favourites: &["M9", "T9", "W9"],
        is_met: |it| it.iter().map(|it| it.day).unique().count() == 2,
    },
    Trial {
        heading: "Staying in one building",
        rooms: ROOMS,
        sections: "course,instructors,limit\nA,i007,20\nB,i007,40\nC,c,20",
        favourites: &["M9", "T9", "W9"],
        is_met: |it| it.iter().map(|it| &it.room).eq(["Large", "Large", "Small"]),
    },
    Trial {
        heading: "Staying in one room",
        rooms: ROOMS,
        sections: "course,instructors,limit\nA,a,20\nB,a,40",
        favourites: &["M9", "T9"],
        is_met: |it| it[0].room == it[1].room,
    },
    Trial {
        heading: "Time to walk",
        rooms: ROOMS,
        sections: "course,instructors,room\nA,a,Small\nB,a,Large",
        favourites: &["M9", "M10"],
        is_met: |it| minutes_apart(&it[0], &it[1]) > 60,
    },
    Trial {
        heading: "A cohort that must not clash",
        rooms: ROOMS,
        sections: "course,instructors,cohort\nA,a,Nursing 1\nB,b,Nursing 1;Midwifery 1",
        favourites: &["M9", "M9"],
        is_met: |it| minutes_apart(&it[0], &it[1]) > 0,
    },
];

/// From start to start.
fn minutes_apart(a: &Class, b: &Class) -> u32 {
    if a.day == b.day { 60 * u32::from(a.hour.abs_diff(b.hour)) } else { u32::MAX }
}

fn is_prime(class: &Class) -> bool {
    (10..14).contains(&class.hour)
}

/// Each recipe's file and its text, by its heading.
fn recipes() -> BTreeMap<&'static str, (&'static str, &'static str)> {
    let recipe = |text: &'static str| {
        let (heading, rest) = text.split_once('\n')?;
        let (block, _) = rest.split_once("```csv ")?.1.split_once("```")?;
        Some((heading, block.split_once('\n')?))
    };
    PAGE.split("\n### ").skip(1).map(|text| recipe(text).expect("a recipe has its rows")).collect()
}

impl Trial {
    fn desk(&self) -> Desk {
        let times = DAYS.iter().cartesian_product(HOURS);
        let times = times.map(|(day, hour)| format!("{day}{hour},{day},{hour}:00,{hour}:50\n"));
        let sections = self.sections.lines().skip(1).map(|line| line.split(',').collect_vec());
        let sections = sections.collect_vec();
        let rankings = table("course,instructor,time,rank", sections.len(), |row| {
            format!("{},{},{},1", sections[row][0], sections[row][1], self.favourites[row])
        });
        let desk = Desk::with_term(&[
            ("times", &format!("time,days,start,end\n{}", times.format(""))),
            ("rooms", self.rooms),
            ("sections", self.sections),
            ("rankings", &rankings),
        ]);
        desk.write("term/term.toml", &(desk.read("term/term.toml") + "objective = \"week\"\n"));
        desk
    }
}

fn solve(desk: &Desk) -> Vec<Class> {
    desk.run("solve term --out out --iterations 5000 --threads 1", 0);
    let class = |line: &str| {
        let (_, time, room) = line.split(',').next_tuple()?;
        Some(Class { day: time.chars().next()?, hour: time[1..].parse().ok()?, room: room.into() })
    };
    let timetable = desk.read("out/timetable.csv");
    timetable.lines().skip(1).sorted().map(|line| class(line).expect("it is placed")).collect()
}

#[test]
fn every_recipe_meets_its_need() {
    let recipes = recipes();
    assert_eq!(
        recipes.keys().copied().collect_vec(),
        TRIALS.iter().map(|trial| trial.heading).sorted().collect_vec()
    );
    for trial in TRIALS {
        let (desk, (file, rows)) = (trial.desk(), recipes[trial.heading]);
        let without = solve(&desk);
        assert!(
            !(trial.is_met)(&without),
            "`{}` is met without its row: {without:?}",
            trial.heading
        );
        desk.write(&format!("term/{file}"), rows);
        let with = solve(&desk);
        assert!((trial.is_met)(&with), "`{}` is not met: {with:?}", trial.heading);
    }
}

//! What a registrar reads, on a term small enough to check by eye.

use aula_explain::{Move, apply_moves, explain, explain_time};
use aula_model::catalogue::{RankingRow, UnavailableRow};
use aula_model::samples::{catalogue, hours, room, section, time};
use aula_model::{TalliedTerm, Timetable};

use crate::{placed, tally};

const TIMES: [&str; 5] =
    ["M 09:00-09:50", "M 10:00-10:50", "M 11:00-11:50", "M 12:00-12:50", "M 13:00-13:50"];

/// Ada would teach Art as early as she could, and it meets last.
fn college() -> (TalliedTerm, Timetable) {
    let [nine, ten, eleven, noon, one] = TIMES;
    let mut sections = vec![
        section("Art", &["Ada"]),
        section("Law", &[]),
        section("Logic", &["Ada"]),
        section("Maths", &[]),
    ];
    sections[2..].iter_mut().for_each(|section| section.room = "online".into());
    let mut catalogue = catalogue(TIMES.map(time).into(), vec![room("Hall")], sections);
    let rank = |(time, rank): (&str, u32)| RankingRow {
        instructor: "Ada".into(),
        time: time.into(),
        rank,
        course: "Art".into(),
    };
    catalogue.rankings = TIMES.into_iter().zip(1..).map(rank).collect();
    catalogue.unavailable =
        vec![UnavailableRow { room: String::new(), instructor: "Ada".into(), hours: hours(noon) }];
    let tallied =
        tally(catalogue, &[(5, &[("Law", nine)]), (3, &[("Art", nine), ("Maths", eleven)])]);
    let timetable = placed(&tallied, &[(one, "Hall"), (nine, "Hall"), (ten, ""), (eleven, "")]);
    (tallied, timetable)
}

#[test]
fn each_preferred_time_has_its_concrete_obstacle() {
    let (tallied, timetable) = college();
    let expected = "\
`Art` meets at `M 13:00-13:50` in `Hall` (rank 5, 0 votes).
It has 3 students, is taught by `Ada`, and can use 1 room.

`M 09:00-09:50` (rank 1, 3 votes)
  Barred: `Hall` is held by `Law` (5 votes for `M 09:00-09:50`), against this section's 3 votes.

`M 10:00-10:50` (rank 2, 0 votes)
  Barred: `Ada` teaches `Logic` at `M 10:00-10:50` online.

`M 11:00-11:50` (rank 3, 0 votes, a blocking pair)
  Free in `Hall`: the move would cost 20 (clash +3, rank -2), adding clashes with `Maths` (3).

`M 12:00-12:50` (rank 4, 0 votes)
  Barred: `Ada` is unavailable then.
";
    assert_eq!(explain(&tallied, &timetable, "Art").unwrap().to_string(), expected);
}

#[test]
fn a_barred_time_comes_with_the_way_round() {
    let (tallied, timetable) = college();
    let expected = "  Making way in 2 moves would save 18 (vote +2, rank -4):
    `Art` from `M 13:00-13:50` in `Hall` to `M 09:00-09:50` in `Hall`
    `Law` from `M 09:00-09:50` in `Hall` to `M 10:00-10:50` in `Hall`
";
    let explained = explain_time(&tallied, &timetable, "Art", TIMES[0]).unwrap().to_string();
    assert!(explained.ends_with(expected), "{explained}");
}

#[test]
fn sections_may_swap_but_not_share() {
    let (tallied, timetable) = college();
    let to =
        |section: &str, time: &str| Move { section: section.into(), time: time.into(), room: None };
    let apply = |moves: &[Move]| apply_moves(&tallied, &timetable, moves);
    let (swapped, _) = apply(&[to("Art", TIMES[0]), to("Law", TIMES[4])]).unwrap();
    assert_eq!(swapped.places.raw[..2], [timetable.places[1], timetable.places[0]]);

    let refusal = |moves: &[Move]| apply(moves).unwrap_err().to_string();
    assert!(
        refusal(&[to("Art", TIMES[0])])
            .starts_with("`Art` cannot move to `M 09:00-09:50`: `Hall` is held by `Law`")
    );
    assert_eq!(refusal(&[to("art", TIMES[0])]), "there is no section `art`; did you mean `Art`?");
    assert_eq!(
        refusal(&[to("Art", TIMES[2]), to("Art", TIMES[4])]),
        "`Art` is moved twice; keep one of the moves"
    );
}

#[test]
fn not_found_is_kept_apart_from_proved_impossible() {
    let standing = |times: &[&str]| {
        let times = times.iter().copied().map(time).collect();
        let sections = vec![section("Art", &[]), section("Law", &[])];
        let tallied = tally(catalogue(times, vec![room("Hall")], sections), &[]);
        let timetable = placed(&tallied, &[(TIMES[0], "Hall")]);
        explain(&tallied, &timetable, "Law").unwrap().standing.to_string()
    };
    assert!(standing(&TIMES[..1]).starts_with("is unplaced. Proved impossible: 2 sections"));
    assert!(
        standing(&TIMES[..2]).starts_with("is unplaced. No place was found, though one may exist")
    );
}

//! The ranks, times, rooms and seats that a section or course gets.

use aula_model::catalogue::{RankingRow, RoomRow, SectionRow, TimeRow, UnavailableRow};
use aula_model::samples::{self, hours, room, section, time};
use aula_model::{CourseId, ONLINE, SectionId, TalliedTerm};
use fastrand::Rng;
use itertools::Itertools;

use crate::{ELEVEN, NINE, TEN, catalogue, part, ranking, tallied};

fn ranks(instructors: &[&str], rankings: &[RankingRow]) -> Vec<u32> {
    let mut catalogue = catalogue(vec![section("a", instructors), section("b", &["p", "q"])]);
    catalogue.times.push(TimeRow { pattern: "lab".into(), ..time("T 09:00-11:00") });
    catalogue.rankings = rankings.into();
    tallied(catalogue, &[], &[]).options[0].times.iter().map(|option| option.rank).collect()
}

#[test]
fn ranks_are_renumbered_within_the_pattern_with_the_unranked_last() {
    let rows = [
        ranking("p", "T 09:00-11:00", 1, ""),
        ranking("p", ELEVEN, 5, ""),
        ranking("p", NINE, 9, ""),
    ];
    assert_eq!(ranks(&["p"], &rows), [2, 3, 1]);
    assert_eq!(ranks(&["p"], &[ranking("p", NINE, 4, ""), ranking("p", TEN, 4, "")]), [1, 1, 2]);
    assert_eq!(ranks(&["p"], &[]), [1, 1, 1]);
    assert_eq!(ranks(&[], &rows), [1, 1, 1]);
}

#[test]
fn a_courses_rows_replace_the_general_ones() {
    let rows = [ranking("p", NINE, 1, ""), ranking("p", TEN, 2, "a"), ranking("p", ELEVEN, 1, "b")];
    assert_eq!(ranks(&["p"], &rows), [2, 1, 2]);
}

#[test]
fn co_teachers_get_the_worse_of_their_ranks() {
    let rows = [ranking("p", NINE, 1, ""), ranking("p", TEN, 2, ""), ranking("q", TEN, 1, "")];
    assert_eq!(ranks(&["p", "q"], &rows), [2, 2, 3]);
}

#[test]
fn a_time_that_is_ruled_out_keeps_its_rank_and_loses_its_votes() {
    let lecture = |name| SectionRow { instructors: vec!["p".into()], ..part(name, "", 1) };
    let mut catalogue = catalogue(vec![lecture("a//1"), lecture("a//2")]);
    catalogue.rankings = vec![ranking("p", NINE, 1, ""), ranking("p", TEN, 2, "")];
    let hours = hours("MW 08:00-09:01");
    catalogue.unavailable.push(UnavailableRow {
        instructor: "p".into(),
        hours,
        room: String::new(),
    });
    let term = tallied(catalogue, &[("a", NINE, 50), ("a", TEN, 2), ("a", ELEVEN, 9)], &[]);
    let options =
        term.options[0].times.iter().map(|option| (option.rank, option.votes, option.votes_lost));
    assert_eq!(options.collect_vec(), [(2, 2, 3), (3, 9, 0)]);
}

#[test]
fn rooms_suit_by_size_features_and_campus_unless_pinned() {
    let needs = [
        part("small", "", 20),
        part("large", "", 21),
        SectionRow { features: vec!["piano".into()], ..part("music", "", 1) },
        SectionRow { campus: "North".into(), ..part("north", "", 99) },
        SectionRow { room: "booth".into(), ..part("pinned", "", 99) },
        SectionRow { room: ONLINE.into(), ..part("remote", "", 99) },
    ];
    let mut catalogue = catalogue(needs.into());
    catalogue.rooms = vec![
        RoomRow { features: vec!["piano".into()], ..room("hall") },
        RoomRow { capacity: Some(20), campus: "North".into(), ..room("booth") },
    ];
    let TalliedTerm { term, options, .. } = tallied(catalogue, &[], &[]);
    let names =
        options.iter().map(|own| own.rooms.iter().map(|&room| term.room_name(room)).join(" "));
    assert_eq!(names.collect_vec(), ["booth hall", "hall", "hall", "", "booth", ONLINE]);
}

#[test]
fn a_blank_limit_is_an_even_share_rounded_up() {
    let blank = |name| SectionRow { limit: None, ..part(name, "", 0) };
    let catalogue = catalogue(["a/lecture/1", "a/lab/1", "a/lab/2", "a/lab/3"].map(blank).into());
    let term = tallied(catalogue, &[], &[&["a"] as &[_]; 7]);
    assert_eq!(term.options.iter().map(|options| options.limit).collect_vec(), [7, 3, 3, 3]);
}

#[test]
fn capacity_is_limited_all_the_way_down_the_parents() {
    let sections = vec![
        part("a/lecture/1", "", 50),
        part("a/lecture/2", "", 3),
        part("a/lecture/childless", "", 4),
        part("a/lab/1", "a/lecture/1", 2),
        part("a/lab/2", "a/lecture/2", 50),
        part("a/seminar/1", "", 10),
    ];
    assert_eq!(tallied(catalogue(sections), &[], &[]).capacity(CourseId::new(0)), 2 + 3 + 4);
}

#[test]
fn capacity_is_how_many_can_be_seated_one_by_one() {
    for seed in 0..300 {
        let drawn = samples::random_term(&mut Rng::with_seed(seed), 4);
        let tallied = tallied(drawn.catalogue().clone(), &[], &[&["c0"] as &[_]; 5]);
        let term = &tallied.term;
        for (id, course) in term.courses.iter_enumerated() {
            let mut left = tallied.options.iter().map(|options| options.limit).collect_vec();
            let mut seated = 0;
            let mut ways = vec![Vec::new()];
            for &component in &course.components {
                let extend = |way: Vec<SectionId>| {
                    let follows = |id: &&SectionId| {
                        term.sections[**id].parent.is_none_or(|id| way.contains(&id))
                    };
                    let next = term.components[component].sections.iter().filter(follows);
                    let longer = next.map(|&id| [&way[..], &[id]].concat()).collect_vec();
                    if longer.is_empty() { vec![way] } else { longer }
                };
                ways = ways.into_iter().flat_map(extend).collect();
            }
            for way in ways {
                while way.iter().all(|id| left[id.index()] > 0) {
                    way.iter().for_each(|id| left[id.index()] -= 1);
                    seated += 1;
                }
            }
            assert_eq!(tallied.capacity(id), seated, "seed {seed}");
        }
    }
}

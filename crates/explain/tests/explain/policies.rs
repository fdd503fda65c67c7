//! A policy is named, with its numbers, wherever it stands in the way.

use aula_explain::itemised::explain;
use aula_explain::{Reader, diagnose, policy_uses, selections};
use itertools::Itertools;

use crate::written::{Written, seated, verdict};

const HEADER: &str = "name,where,each,rooms,start,end,allow,penalty";

fn college(policies: &str) -> Written {
    Written::new("M 10:00-10:50, M 16:00-16:50")
        .table("rooms", "room,owner\nHall\nLab,CHEM\nAttic")
        .table("sections", "course,department\nA,CS\nB,CS\nC,CS\nD,CHEM")
        .table("policies", &format!("{HEADER}\n{policies}"))
}

fn findings(written: Written) -> Vec<String> {
    let findings = diagnose(&written.tallied()).impossible;
    findings.iter().map(|finding| format!("{finding}; {}", finding.fix())).collect()
}

#[test]
fn a_full_share_is_named_and_a_chain_makes_room_in_it() {
    let tallied = college("Prime time,,department,,10:00,14:00,50%").tallied();
    let timetable = seated(&tallied, "A M10 Hall; B M10 Attic; C M16 Hall; D M16 Lab");
    let explained = explain(&tallied, &timetable, "C", Some("M10"), Reader::Registrar).unwrap();
    let expected = "  \
  Barred: `CS` already has 2 of its 3 sections then, and the policy `Prime time` allows 2.
  Making way in 2 moves would cost nothing:
    `C` from `M16` in `Hall` to `M10` in ";
    assert!(explained.to_string().contains(expected), "{explained}");
}

#[test]
fn an_empty_room_that_a_policy_keeps_is_not_called_unavailable() {
    let tallied = college("Chemistry's rooms,department!=CHEM,,owner=CHEM").tallied();
    let timetable = seated(&tallied, "A M10 Hall; B M10 Attic; C M16 Hall; D M16 Lab");
    let expected = "Barred: `Lab` is empty, but the policy `Chemistry's rooms` keeps it out of `Lab` \
                    then; and `Hall` is held by `A` (0 votes for `M10`), against this section's 0 votes";
    assert_eq!(verdict(&tallied, &timetable, "C", "M10"), expected);
}

#[test]
fn a_share_too_small_for_the_pins_names_its_row() {
    let pinned = college("Soft,,,,,,,1\nPrime time,,department,,10:00,14:00,1")
        .table("sections", "course,department,time\nA,CS,M10\nB,CS,M10\nC,CS\nD,CHEM,M10");
    let expected = "every place open to 2 sections (`A` and `B`) falls under the policy `Prime time` \
                    for `CS` (row 3 of policies), where the limit is 1; in row 3 of policies, raise \
                    `allow` to 2, narrow the row, or give it a penalty";
    assert_eq!(findings(pinned), [expected]);
}

#[test]
fn a_department_with_more_sections_than_its_rooms_hold_names_its_row() {
    let expected = "at most 2 of 3 sections (`A`, `B` and `C`) can meet outside the policy `At home` \
                    (row 2 of policies), where none is allowed; in row 2 of policies, raise `allow` \
                    to 1, narrow the row, or give it a penalty";
    assert_eq!(findings(college("At home,department=CS,,room!=Hall")), [expected]);
    assert_eq!(findings(college("At home,department=CS,,room!=Hall,,,1")), [""; 0]);
}

#[test]
fn each_row_says_what_it_picks_and_what_it_costs() {
    let tallied =
        college("Prime time,,department,,10:00,14:00,1,5\nOwn,department!=CHEM,,owner=CHEM")
            .table(
                "rules",
                "rule,sections,where,each\nNotOverlap,A;B\nMaxDays(1),,course!=A,department",
            )
            .tallied();
    let expected = "\
What each row picks:
  - `Prime time` (row 2 of policies): 4 sections in 2 groups, 1 time.
  - `Own` (row 3 of policies): 3 sections, 1 room.
  - `MaxDays(1)` (row 3 of rules): 3 sections in 2 groups.
";
    assert_eq!(selections(&tallied.term).to_string(), expected);

    let timetable = seated(&tallied, "A M16 Hall; B M10 Attic; C M10 Hall; D M10 Lab");
    let uses = policy_uses(&tallied.term, &timetable.places);
    let uses = uses.iter().map(|it| (&*it.allowance.group, it.used, it.allowance.allowed, it.paid));
    assert_eq!(
        uses.collect_vec(),
        [("CS", 2, 1, Some(5)), ("CHEM", 1, 1, Some(0)), ("", 0, 0, None)]
    );
}

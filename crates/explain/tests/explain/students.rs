//! What a student reads about their week, and what a registrar reads about unmet requests.

use aula_explain::{Access, Reader, StudentWeek, explain_student, shortages};
use aula_model::{Objective, TalliedTerm, Timetable, violations};

use crate::drawn::with_people;
use crate::written::{Written, seated};

fn college() -> (TalliedTerm, Timetable) {
    let tallied = Written::week("M 09:00-09:50, M 10:00-10:50, M 11:00-11:50, F 09:00-09:50")
        .table("rooms", "room,capacity\nHall,30\nLab,5")
        .table(
            "sections",
            "course,section,limit,time
             Art,Art1,1
             Art,Art2,5
             Art,Art3,5
             French,,1
             Spanish,,5
             Law,Law1,5
             Law,Law2,5
             Thesis,,5,arranged",
        )
        .table(
            "ballots",
            "student,course,time,required,instead_of
             me,Art,M9
             me,French
             me,Spanish,,,French
             me,Law,M9,yes
             me,Thesis
             other,Art
             other,French",
        )
        .table("busy", "student,days,start,end,soft\nme,F,08:00,18:00\nme,M,11:00,12:00,yes")
        .tallied();
    let timetable = seated(
        &tallied,
        "Art1 M9 Lab: other; Art2 M10 Lab; Art3 F9 Hall; French M11 Lab: other; \
         Spanish M11 online: me; Law1 M10 Hall: me; Law2 M10 online; Thesis: me",
    );
    (tallied, timetable)
}

#[test]
fn each_request_has_its_outcome_and_its_reasons() {
    let (tallied, timetable) = college();
    let expected = "\
`me` asked for 4 courses, and has 3.

`Art`: you have no seat.
  You voted for `M9`.
  Not `Art1` at `M9` in `Lab`: it is full, at its limit of 1.
  Not `Art2` at `M10` in `Lab`: it clashes with your `Law1`.
  Not `Art3` at `F9` in `Hall`: it is in hours when you cannot come.

`French`: you have your alternate, `Spanish`.
  2 students asked for its 1 seat.
  Not `French` at `M11` in `Lab`: it is full, at its limit of 1; it is in hours that you would rather keep free.
  You are in `Spanish` at `M11` online, though it is in hours that you would rather keep free.

`Law` (required): you have a seat.
  You voted for `M9`, but no section meets then.
  You are in `Law1` at `M10` in `Hall`.
  You could take `Law2` at `M10` online.

`Thesis`: you have a seat.
  You are in `Thesis` at hours to be arranged.

Who sits in a full section depends on who requires the course, any reserved seats, any priority \
that the registrar gave, who would otherwise lose the most courses and whose week it fits best.
It does not depend on who voted first.
";
    let week = explain_student(&tallied, &timetable, "me").unwrap();
    assert_eq!(week.to_string(), expected);
    let json = serde_json::to_string(&week).unwrap();
    assert!(!json.contains("other"));
    assert_eq!(serde_json::from_str::<StudentWeek>(&json).unwrap(), week);

    let slip = explain_student(&tallied, &timetable, "Other").unwrap_err().to_string();
    assert_eq!(slip, "there is no ballot of the student `Other`; check its spelling");
}

#[test]
fn a_section_that_is_called_open_can_be_taken() {
    let mut taken = 0;
    for seed in 0..60 {
        let (tallied, timetable) = with_people(seed, Objective::Week);
        let term = &tallied.term;
        let id = |name: &String| term.section_names.id(name).unwrap();
        for student in tallied.requests.students() {
            let name = tallied.requests.student_name(student);
            for request in explain_student(&tallied, &timetable, name).unwrap().requests {
                let met_by = request.met_by.as_deref().and_then(|code| term.course(code));
                for seat in &request.asked.sections {
                    assert!(seat.access != Access::Barred || !seat.drawbacks.is_empty());
                    let Access::Open { with } = &seat.access else { continue };
                    let new: Vec<_> = with.iter().chain([&seat.section]).map(id).collect();
                    let mut changed = timetable.clone();
                    let held = &mut changed.seats[student];
                    // A seat stays unless it, or a section above it, has a sibling among the new.
                    held.retain(|&own| {
                        let mut line =
                            std::iter::successors(Some(own), |&it| term.sections[it].parent);
                        let is_alternate = request.met_by.as_ref() != Some(&request.asked.course)
                            && Some(term.sections[own].course) == met_by;
                        !is_alternate
                            && !line.any(|it| term.siblings(it).iter().any(|it| new.contains(it)))
                    });
                    held.extend(new);
                    assert_eq!(violations(&tallied, &changed), [], "seed {seed}: {request}");
                    taken += 1;
                }
            }
        }
    }
    assert!(taken > 200, "{taken}");
}

#[test]
fn remedies_count_only_the_students_who_could_come() {
    // `b` has `B` while `A` meets, `c` is at work at eleven, and `d` is free.
    let tallied = Written::week("M 09:00-09:50, M 10:00-10:50, M 11:00-11:50")
        .table("rooms", "room,capacity\nHall,5")
        .table("sections", "course,limit,room\nA,3\nB,1,online\nC,1")
        .table("ballots", "student,course\nx,A\ny,A\nz,A\nb,A\nb,B\nc,A\nd,A")
        .table("busy", "student,days,start,end\nc,M,11:00,12:00")
        .tallied();
    let timetable = seated(&tallied, "A M9 Hall: x y z; B M9 online: b; C M10 Hall");
    let expected = "\
Where more seats would help most:
  - `A` has 3 unmet requests: 10 more seats in `A` (in a larger room) would save 2; another section \
like `A` at `M11` in `Hall` would save 2.
";
    assert_eq!(shortages(&tallied, &timetable, Reader::Registrar).to_string(), expected);
    let shared = shortages(&tallied, &timetable, Reader::Anyone).courses.remove(0);
    assert_eq!(shared.another_section.unwrap().saved, 3);
}

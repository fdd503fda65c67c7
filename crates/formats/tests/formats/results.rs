//! Tallies, timetables and summaries.

use aula_explain::Listing;
use aula_formats::{
    NamedTimetable, Output, read_delta, read_listing, read_run, read_summary, read_timetable,
    write_result, write_tally,
};
use aula_model::{TalliedTerm, UnplacedReason, samples};
use aula_solver::{Mode, Settings, Solution, Unattended};
use fastrand::Rng;

use crate::support::{Files, Folder, assert_messages, errors, fixture, text};

fn tallied() -> TalliedTerm {
    let files = Files::new().with("ballots.csv", "student,course,time\n001,CS 101,early\n").read();
    aula_tally::count(files.term, &files.ballots)
}

#[test]
fn any_result_reads_back_by_id_and_by_name() {
    for seed in 0..20 {
        let (mut rng, folder) = (Rng::with_seed(seed), Folder::new());
        let term = samples::random_term(&mut rng, 6);
        let ballots = samples::random_ballots(&mut rng, &term, 20);
        let tallied = aula_tally::count(term, &ballots);
        let settings = Settings { mode: Mode::Matching, ..Settings::default() };
        let Solution { mut timetable, summary } =
            aula_solver::solve(&tallied, &settings, &Unattended).unwrap();
        let named = NamedTimetable::new(&tallied, &timetable);
        write_result(
            Output::new(folder.path()).unwrap(),
            tallied.term.catalogue(),
            named,
            &summary,
        )
        .unwrap();

        timetable
            .seats
            .iter_mut()
            .for_each(|held| held.sort_by_key(|&section| &tallied.term.section_names[section]));
        let saved = read_timetable(folder.path(), &tallied).unwrap();
        assert_eq!(
            (&saved.places, saved.seats.as_ref()),
            (&timetable.places, Some(&timetable.seats))
        );
        assert_eq!(read_summary(folder.path()).unwrap(), summary);

        let mut listing = Listing::new(&tallied, &timetable);
        listing.seats.retain(|_, held| !held.is_empty());
        listing
            .sections
            .values_mut()
            .flat_map(|listed| &mut listed.place)
            .for_each(|spot| spot.campus.clear());
        assert_eq!(read_listing(folder.path()).unwrap().0, listing);
    }
}

#[test]
fn ids_that_the_term_lacks_are_errors_unless_read_by_name() {
    let folder = Folder::new();
    folder.write("timetable.csv", "section,time,room\nCS 101,noon,7\nGONE 1,early,007\n");
    folder.write("enrolments.csv", "student,section\n1,CS 101\n");
    assert_messages(
        errors(read_timetable(folder.path(), &tallied())),
        &[
            "timetable.csv, row 2, column `time`: there is no time `noon`",
            "timetable.csv, row 2, column `room`: …did you mean `007`?",
            "timetable.csv, row 3, column `section`",
            "enrolments.csv, row 2, column `student`: …did you mean `001`?",
        ],
    );
    let (listing, _) = read_listing(folder.path()).unwrap();
    let spot = listing.sections["GONE 1"].place.as_ref().unwrap();
    assert_eq!((&*spot.time, &*spot.room, spot.hours), ("early", "007", None));
    assert_eq!(listing.seats["1"], ["CS 101"]);
}

#[test]
fn a_section_twice_or_a_time_without_a_room_is_an_error() {
    let folder = Folder::new();
    folder.write("timetable.csv", "section,time,room\nCS 101,early,\nCS 101,,\n");
    let expected =
        ["row 2, column `room`: it is blank", "row 3, column `section`: `CS 101` is listed twice"];
    assert_messages(errors(read_timetable(folder.path(), &tallied())), &expected);
    assert_messages(errors(read_listing(folder.path())), &expected);
}

#[test]
fn a_tally_is_written_in_one_order_and_its_delta_reads_back() {
    let (folder, tallied) = (Folder::new(), tallied());
    let delta = [("CS 101", "late", 4), ("ART 1", "early", 9)];
    write_tally(Output::new(folder.path()).unwrap(), delta, [("CS 101", "ART 1", 2)]).unwrap();
    assert_eq!(folder.text("delta.csv"), "course,time,votes\nART 1,early,9\nCS 101,late,4\n");
    assert_eq!(folder.text("theta.csv"), "course,other,students\nART 1,CS 101,2\n");

    let (read, _) = read_delta(&folder.path().join("delta.csv"), &tallied.term).unwrap();
    let names = read.cells().map(|(course, time, votes)| {
        (&tallied.term.course_names[course], &tallied.term.time_names[time], votes)
    });
    assert_eq!(names.collect::<Vec<_>>(), delta);
    let wrong = folder
        .write("wrong.csv", "course,time,votes\nART 1,late,1\nART 1,late,2\nART 2,late,0.5\n");
    assert_messages(
        errors(read_delta(&wrong, &tallied.term)),
        &["row 3…an earlier row gives 1", "row 4, column `course`", "row 4, column `votes`"],
    );
}

#[test]
fn a_summary_of_format_1_opens() {
    let summary = read_summary(&fixture("summary-1")).unwrap();
    assert_eq!(
        (summary.figures.sections, summary.figures.unplaced, summary.matching.students),
        (7, 1, 6)
    );
    assert!(matches!(
        summary.unplaced_sections[0].reason,
        UnplacedReason::NoPlaceLeft { held: 6, .. }
    ));
    assert_eq!(
        (summary.run.mode, summary.run.seed, summary.run.threads.get()),
        (Mode::Matching, 7, 2)
    );
    assert_eq!(read_run(&fixture("summary-1")).unwrap(), summary.run);
}

#[test]
fn a_later_or_damaged_summary_is_refused() {
    let (folder, sound) = (Folder::new(), text(&fixture("summary-1/summary.json")));
    folder.write("summary.json", sound.replace("\"format\": 1", "\"format\": 2"));
    assert_messages(errors(read_summary(folder.path())), &["its format is 2…upgrade Aula"]);
    folder.write("summary.json", &sound[..40]);
    assert_messages(
        errors(read_run(folder.path())),
        &["summary.json, line …as `aula solve` wrote it"],
    );
}

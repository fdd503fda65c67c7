//! `aula tally` and `aula solve`.

use crate::support::{Desk, table, times};

const RESULTS: [&str; 3] = ["timetable.csv", "enrolments.csv", "summary.json"];

pub(crate) const PROBLEM: &str = r#"<problem name="one" nrWeeks="1">
  <optimization time="3" room="1" distribution="1" student="1"/>
  <courses><course id="1"><config id="1"><subpart id="1"><class id="1" limit="1" room="false">
    <time days="1000000" start="96" length="12" weeks="1" penalty="4"/>
  </class></subpart></config></course></courses>
</problem>"#;

#[test]
fn the_papers_ballots_give_its_tables() {
    let desk = Desk::new();
    assert_eq!(desk.json("tally PAPER --out out", 0)["votes"], 18);
    let delta = [
        [1, 0, 0, 1, 1, 1],
        [0, 1, 3, 0, 1, 0],
        [0, 1, 1, 1, 1, 0],
        [1, 0, 0, 1, 0, 0],
        [1, 0, 0, 1, 0, 1],
    ];
    let cells = (0..30).map(|n| (n / 6, n % 6)).filter(|&(course, time)| delta[course][time] > 0);
    let rows: String = cells
        .map(|(course, time)| {
            format!("m{},{:02}:00,{}\n", course + 1, time + 7, delta[course][time])
        })
        .collect();
    assert_eq!(desk.read("out/delta.csv"), format!("course,time,votes\n{rows}"));
    assert_eq!(
        desk.read("out/theta.csv"),
        "course,other,students\nm1,m2,3\nm1,m3,3\nm1,m5,2\nm2,m3,3\nm2,m4,2\nm2,m5,2\nm3,m4,1\nm3,m5,1\nm4,m5,1\n"
    );
}

#[test]
fn the_summary_puts_the_result_beside_the_matching() {
    let desk = Desk::new();
    let shown = desk.run("solve PAPER --out out", 0).stdout;
    assert!(shown.starts_with("Placed 5 of 5 sections, for 6 students."), "{shown}");
    assert!(
        shown.lines().any(|line| line.split_whitespace().eq(["balanced", "matching"])),
        "{shown}"
    );
    assert_eq!(
        desk.run("solve PAPER --out out --mode matching --json", 0).stdout,
        desk.read("out/summary.json")
    );
    assert!(desk.read("out/report.html").contains("m1"));
    assert_eq!(desk.json("check PAPER out", 0)["blocking"], 0);
}

#[test]
fn a_run_that_the_clock_ended_is_replayed_byte_for_byte() {
    let desk = Desk::new();
    desk.run("generate --out term --students 300", 0);
    desk.run("solve term --out first --seconds 0.5 --seed 5 --threads 2", 0);
    assert_eq!(desk.run("solve term --out again --replay first", 0).stderr, "");
    for file in RESULTS {
        assert_eq!(desk.read(&format!("first/{file}")), desk.read(&format!("again/{file}")));
    }
    desk.write("term/ballots.csv", "student,course,time\n");
    assert!(
        desk.run("solve term --out again --replay first", 0)
            .stderr
            .contains("came out differently")
    );
}

#[test]
fn a_delta_made_elsewhere_decides_who_gets_the_place() {
    let desk = Desk::with_term(&[
        ("times", &times(1)),
        ("rooms", "room\nr\n"),
        ("sections", "course\na\nb\n"),
        ("ballots", "student,course,time\ns,a,t0\n"),
    ]);
    desk.write("delta.csv", "course,time,votes\nb,t0,5\n");
    let left_out = |options| {
        desk.json(&format!("solve term --out out --mode matching{options}"), 3)["unplaced_sections"]
            [0]["section"]
            .clone()
    };
    assert_eq!([left_out(""), left_out(" --delta delta.csv")], ["b", "a"]);
}

#[test]
fn with_no_matching_of_the_stability_asked_for_nothing_is_written() {
    let desk = Desk::with_term(&[
        ("times", &times(1)),
        ("rooms", "room\nr\n"),
        ("sections", "course\na\nb\n"),
    ]);
    desk.run("solve term --out out --mode matching --stability super", 3);
    desk.write("term/sections.csv", "course,instructors\na,p\nb,p\n");
    desk.run("solve term --out out --mode matching --stability super", 2);
    assert!(!desk.path("out").exists());
}

#[test]
fn bad_input_changes_no_output() {
    let desk = Desk::with_term(&[
        ("times", &times(1)),
        ("rooms", "room,capacity\nr,\u{1b}[2Jbig\n"),
        ("sections", "course,time\na,t9\n"),
    ]);
    desk.write("out/timetable.csv", "old");
    let stderr = desk.run("solve term --out out", 2).stderr;
    assert_eq!(
        stderr.lines().filter(|line| line.starts_with("error: term")).count(),
        2,
        "{stderr}"
    );
    assert!(!stderr.contains('\u{1b}'));
    assert_eq!(desk.read("out/timetable.csv"), "old");
    assert_eq!(std::fs::read_dir(desk.path("out")).unwrap().count(), 1);

    assert!(desk.run("tally nowhere --out out", 2).stderr.contains("no such file or folder"));
    assert!(desk.run("tally PAPER --out out/timetable.csv", 2).stderr.contains("not a file"));
}

#[test]
fn a_closed_output_is_no_failure() {
    let desk = Desk::with_term(&[
        ("times", &times(1)),
        ("rooms", "room,floor\nr,1\n"),
        ("sections", &table("course", 1, |_| "a".into())),
    ]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let status = desk
        .command("solve term --out out")
        .stdout(writer.try_clone().unwrap())
        .stderr(writer)
        .status();
    assert_eq!(status.unwrap().code(), Some(0));
    assert!(desk.read("out/timetable.csv").contains("a,t0,r"));
}

#[test]
fn a_re_solve_moves_only_the_section_whose_room_has_gone() {
    let desk = Desk::with_term(&[
        ("times", &times(3)),
        ("rooms", "room\nr\n"),
        ("sections", "course\nstays\nmoves\nnew\n"),
        ("ballots", "student,course,time\ns,stays,t0\n"),
    ]);
    desk.write(
        "old/timetable.csv",
        "section,time,room\nstays,t2,r\nmoves,t0,closed\ncancelled,t1,r\n",
    );
    desk.write("old/enrolments.csv", "student,section\ns,stays\ngraduate,cancelled\n");
    let run = desk.run("solve term --out out --from old --iterations 2000", 0);
    assert!(run.stdout.contains("Moved 1 section, and reseated 0 students."), "{}", run.stdout);
    assert!(desk.read("out/timetable.csv").contains("stays,t2,r"));
}

#[test]
fn an_itc_problem_is_solved() {
    let desk = Desk::new();
    desk.write("p.xml", PROBLEM);
    assert_eq!(desk.json("solve p.xml --out out", 0)["cost"], 12);
    assert_eq!(desk.json("check p.xml out/solution.xml", 0)["cost"], 12);
}

#[cfg(target_os = "linux")]
#[test]
fn ctrl_c_keeps_the_best_so_far() {
    use std::process::{Command, Stdio};

    let desk = Desk::new();
    desk.run("generate --out term", 0);
    let solve = desk
        .command("solve term --out out --seconds 3600 --threads 1")
        .stdout(Stdio::null())
        .spawn();
    let mut solve = solve.unwrap();
    // The handler's thread starts once the signal is caught, and a signal before that would kill.
    let has_handler = |tasks: std::fs::ReadDir| tasks.count() > 1;
    while !has_handler(std::fs::read_dir(format!("/proc/{}/task", solve.id())).unwrap()) {
        assert!(solve.try_wait().unwrap().is_none(), "the search ended by itself");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Command::new("sh").args(["-c", &format!("kill -INT {}", solve.id())]).status().unwrap();
    assert_eq!(solve.wait().unwrap().code(), Some(0));
    let summary: serde_json::Value = serde_json::from_str(&desk.read("out/summary.json")).unwrap();
    assert_eq!(desk.json("check term out", 0)["cost"], summary["cost"]);
}

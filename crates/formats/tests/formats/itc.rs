//! ITC-2019 problems and solutions.

use aula_formats::Output;
use aula_formats::itc::{read_problem, read_solution, write_solution};
use aula_solver::{Budget, Settings, Unattended};

use crate::support::{Folder, assert_messages, errors, fixture, text};

fn errors_with(old: &str, new: &str) -> Vec<String> {
    let changed = text(&fixture("problem.xml")).replacen(old, new, 1);
    errors(read_problem(&Folder::new().write("p.xml", changed)))
}

#[test]
fn every_part_of_a_problem_reaches_its_score() {
    let (folder, sound) = (Folder::new(), format!("\u{feff}{}", text(&fixture("problem.xml"))));
    let answer = read_solution(&fixture("solution.xml")).unwrap();
    for saved in
        [sound.clone().into_bytes(), sound.encode_utf16().flat_map(u16::to_le_bytes).collect()]
    {
        let problem = read_problem(&folder.write("p.xml", saved)).unwrap();
        let score = problem.score(&answer);
        assert_eq!(problem.name(), "tiny & made up");
        assert_eq!([score.time, score.room, score.distribution, score.student], [4, 1, 2, 1]);
        assert_eq!((score.cost, score.violations), (2 * 4 + 3 + 5 * 2 + 7, vec![]));
    }
}

#[test]
fn a_solution_reads_back() {
    let (folder, problem) = (Folder::new(), read_problem(&fixture("problem.xml")).unwrap());
    let settings = Settings {
        budget: Budget::Limits { time: None, iterations: Some(10) },
        ..Settings::default()
    };
    let (_, summary) = problem.solve(&settings, &Unattended);
    let mut answer = read_solution(&fixture("solution.xml")).unwrap();
    (answer.classes[1].time, answer.classes[1].room) = (None, None);
    answer.classes[1].students = vec!["<\"&'>".into()];
    write_solution(Output::new(folder.path()).unwrap(), &problem, &answer, &summary).unwrap();
    assert_eq!(read_solution(&folder.path().join("solution.xml")).unwrap(), answer);
    assert!(
        folder
            .text("solution.xml")
            .contains(r#"<class id="1" days="1010000" start="96" weeks="110" room="1">"#)
    );
    assert_eq!(aula_formats::read_run(folder.path()).unwrap(), summary.run);
}

#[test]
fn errors_give_their_lines() {
    for (old, new, error) in [
        ("limit=\"2\"", "limit=\"two\"", "p.xml, line 14, `limit`: `two` is not a whole number"),
        (" length=\"48\"", "", "line 8, `length`: <unavailable> needs this attribute"),
        ("1010000", "MW", "line 16, `days`: `MW` is not up to 7 ones and zeros"),
        ("<travel", "<travl", "line 7: <room> cannot hold <travl>; did you mean `travel`?"),
        ("MinGap(3)", "MinGap", "line 28, `type`: …wrong arguments"),
        (
            "<room id=\"2\" penalty",
            "<room id=\"3\" penalty",
            "line 20: class `2`: there is no room `3`",
        ),
        ("<room id=\"2\"", "<room id=\"1\"", "line 10: room `1`: an earlier one has the same id"),
        ("</rooms>", "</room>", "line 11: the XML is malformed"),
        ("</problem>", "", "the XML is malformed: it ends early"),
    ] {
        assert_messages(errors_with(old, new), &[error]);
    }
    assert_messages(
        errors(read_problem(&fixture("solution.xml"))),
        &["line 2: the root is <solution>"],
    );
}

#[test]
fn entities_are_never_expanded_and_nesting_is_limited() {
    let folder = Folder::new();
    let outside = folder.write("outside.txt", "text from another file");
    let doctype = format!(
        "<!DOCTYPE solution [<!ENTITY inner \"1\"><!ENTITY outer SYSTEM \"{}\">]>",
        outside.display()
    );
    for (body, error) in [
        ("<class id=\"&inner;\"/>".to_owned(), "malformed…`inner`"),
        ("&outer;".to_owned(), "`&outer;` is never expanded"),
        ("<a>".repeat(100_000), "nest over the limit of 32"),
    ] {
        let file = folder.write("s.xml", format!("{doctype}<solution>{body}</solution>"));
        assert_messages(errors(read_solution(&file)), &[error]);
    }
}

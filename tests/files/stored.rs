//! A term and its results as format 1 has them. Every release must open these very files.

use std::os::unix::fs::symlink;

use serde_json::json;

use crate::support::Desk;

fn desk() -> Desk {
    let desk = Desk::new();
    let stored = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/files/format-1");
    symlink(stored, desk.path("stored")).expect("the link can be made");
    desk
}

#[test]
fn a_folder_and_a_workbook_give_the_stored_tally_and_figures() {
    let desk = desk();
    for term in ["stored/term", "stored/term.xlsx"] {
        desk.run(&format!("tally {term} --out out"), 0);
        for file in ["delta.csv", "theta.csv"] {
            assert_eq!(
                desk.read(&format!("out/{file}")),
                desk.read(&format!("stored/result/{file}"))
            );
        }
        let checked = desk.json(&format!("check {term} stored/result"), 0);
        let figures = ["sections", "students", "votes_honoured", "cost"].map(|key| &checked[key]);
        assert_eq!(json!(figures), json!([6, 3, 4, 5]), "{term}");
    }
}

#[test]
fn a_stored_result_starts_a_solve() {
    let stored = "--from stored/result --delta stored/result/delta.csv";
    let summary = desk().json(&format!("solve stored/term {stored} --out out --iterations 0"), 0);
    assert_eq!(json!([summary["moved"], summary["reseated"], summary["cost"]]), json!([0, 0, 5]));
}

#[test]
fn a_replay_of_an_earlier_search_is_not_checked() {
    let said = desk().run("solve stored/term --out out --replay stored/result", 0).stderr;
    assert!(
        said.contains("not checked: version 1 of the search") && !said.contains("differ"),
        "{said}"
    );
}

//! The commands, and their agreement with those that work offline.

use std::fs;
use std::process::Output;

use serde_json::{Value, json};

use crate::process::{Server, aula, get, in_checkout};

#[track_caller]
fn printed(output: Output) -> String {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_server_re_solves_explains_compares_and_exports_as_folders_do() {
    let (server, scratch) = (Server::new(), tempfile::tempdir().unwrap());
    let term = in_checkout("examples/terms/riverside");
    let run = |line: &str, mut command: std::process::Command| {
        let words = line
            .split(' ')
            .map(|word| if word == "TERM" { term.as_os_str() } else { word.as_ref() });
        printed(
            command
                .args(words)
                .current_dir(&scratch)
                .env("AULA_TOKEN", &server.token)
                .output()
                .unwrap(),
        )
    };
    let here = |line: &str| run(line, aula());
    let there = |line: &str| here(&format!("{line} --server {}", server.url));
    let file = |name: &str| fs::read(scratch.path().join(name)).unwrap();

    there("push TERM");
    here("solve TERM --mode matching --out first");
    there("solve riverside --mode matching");
    there("publish riverside");
    let search = "--iterations 20000 --threads 1 --json";
    assert_eq!(
        there(&format!("solve riverside --from published {search}")),
        here(&format!("solve TERM --from first --out second {search}"))
    );
    let diff = here("diff first second --students");
    assert!(diff.contains(" moves from "), "{diff}");
    assert_eq!(there("diff v1 latest --students --term riverside"), diff);

    let diff: Value = serde_json::from_str(&here("diff first second --json")).unwrap();
    let section = diff["sections"][0]["section"].as_str().unwrap();
    let [mut offline, mut served] =
        [aula(), server.command(&["explain", "riverside", "latest", section])];
    offline.arg("explain").arg(&term).arg(scratch.path().join("second")).arg(section);
    assert_eq!(printed(served.output().unwrap()), printed(offline.output().unwrap()));

    for (ending, only) in [("csv", ""), ("xlsx", ""), ("json", " --student S0000001")] {
        here(&format!("export TERM first --out here.{ending}{only}"));
        there(&format!("export riverside v1 --out there.{ending}{only}"));
        assert!(file(&format!("here.{ending}")) == file(&format!("there.{ending}")), "{ending}");
    }
    let [checked, diagnosed]: [Value; 2] =
        [here("check TERM --json"), there("diagnose riverside --json")]
            .map(|text| serde_json::from_str(&text).unwrap());
    assert_eq!(diagnosed, json!({ "impossible": [], "advice": checked["advice"] }));
}

#[tokio::test]
async fn a_registrar_revises_a_term_from_the_command_line() {
    let server = Server::new();
    server.api().with_version().await;
    let try_run = |line: &str| server.run(&line.split(' ').collect::<Vec<_>>());
    let run = |line: &str| printed(try_run(line));

    run("what-if t --from v1 --add-section A --weight move=7 --iterations 5000");
    assert!(run("diff published latest --term t").contains("`A+` is added: `12` in `Hall`"));
    let closed = try_run("what-if t --close-room Hall --days M --weeks 3 --mode matching");
    assert_eq!(closed.status.code(), Some(3), "nothing can be placed");
    let refused = try_run("revise t --from published --move A 10");
    assert_eq!(refused.status.code(), Some(2));

    let revised = run("revise t --from published --move A 12 --room A Hall --pin B");
    assert!(revised.starts_with("Moving 1 section would cost 1 (vote +1)."), "{revised}");
    let drafts: Vec<Value> = serde_json::from_str(&run("drafts t --json")).unwrap();
    let kinds: Vec<_> = drafts.iter().map(|draft| draft["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["solve", "what-if", "what-if", "edit"]);
    run("publish t");
    let url = run("subscribe t --room Hall");
    let feed = || get(server.address(), url.trim().strip_prefix(&server.url).unwrap());
    assert!(feed().1.contains("T120000"));
    assert!(run("rollback t v1").starts_with("Published version 3"));
    assert!(!feed().1.contains("T120000"));
    run("subscribe t --room Hall --revoke");
    assert_eq!(feed().0, 404);

    run("auto-draft t --ballots 500 --every 3600");
    let policy =
        "t gets a draft after 500 new ballots, and every 3,600 seconds while it changes.\n";
    assert_eq!(run("auto-draft t"), policy);
    assert_eq!(run("auto-draft t --off"), "t gets no automatic drafts.\n");
}

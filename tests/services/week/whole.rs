//! Nothing of the term is lost on any way in or out.

use std::fs;
use std::path::Path;

use aula_proto::v1::*;
use aula_runtime::client::gather;
use futures_util::stream;
use serde_json::{Value, json};
use tempfile::tempdir;

use super::{BUSY, DELTA, anns_details, folder, push};
use crate::api::{Api, TERM, reason};
use crate::archive::{back_up, offline, verdicts};
use crate::commands::{report, text};
use crate::process::Server;

const SOLVE: [&str; 7] = ["solve", "--seed", "7", "--threads", "2", "--iterations", "20000"];

#[track_caller]
fn assert_same_files(one: &Path, other: &Path) {
    let names = fs::read_dir(one).unwrap().map(|file| file.unwrap().file_name());
    let names: Vec<_> = names.collect();
    assert_eq!(names.len(), fs::read_dir(other).unwrap().count());
    for name in names {
        let [one, other] =
            [one, other].map(|folder| fs::read_to_string(folder.join(&name)).unwrap());
        assert_eq!(one, other, "{name:?}");
    }
}

async fn exported(api: &Api) -> (Term, Catalogue) {
    let export = gather(api.0.intake().export_term(ExportTermRequest { name: TERM.into() })).await;
    let ExportTermResponse { term, catalogue } = export.unwrap();
    (term.unwrap(), catalogue.unwrap())
}

#[tokio::test]
async fn it_gives_the_same_files_offline_served_pulled_and_restored() {
    let (server, scratch) = (Server::new(), tempdir().unwrap());
    let (api, path) = (push(&server), |name| scratch.path().join(name));
    assert_eq!((api.delta().await.as_str(), api.busy().await.as_str()), (DELTA, BUSY));
    let again = report(server.run(&["push", text(&folder()), "--json"]));
    assert_eq!(
        json!([again["changed"], again["imported"], again["unchanged"]]),
        json!([false, 0, 5])
    );

    let here = |args: &[&str], term: &Path, out| -> Value {
        report(offline(&[args, &[text(term), "--out", text(&path(out))]].concat()))
    };
    let there = |server: &Server, args: &[&str], out| -> Value {
        report(server.run(&[args, &["t", "--out", text(&path(out)), "--json"]].concat()))
    };
    let tally = here(&["tally"], &folder(), "tally");
    assert_eq!(tally, there(&server, &["tally"], "live"));
    assert_eq!(tally["ballots"], 8);
    assert_eq!(tally["busy"][0], json!({ "course": "A", "time": "10", "firm": 0, "soft": 4 }));

    let summary = here(&SOLVE, &folder(), "offline");
    there(&server, &SOLVE, "served");
    assert_same_files(&path("offline"), &path("served"));
    let figures = ["students", "unplaced", "clash", "barred", "required", "requests"];
    assert_eq!(json!(figures.map(|key| &summary[key])), json!([8, 0, 0, 0, 0, 13]));
    let timetable = fs::read_to_string(path("served").join("timetable.csv")).unwrap();
    assert!(timetable.contains("\nD,arranged,online,D,"), "{timetable}");
    report(server.run(&["publish", "t", "--json"]));

    here(&[&SOLVE[..], &["--from", text(&path("offline"))]].concat(), &folder(), "offline again");
    there(&server, &[&SOLVE[..], &["--from", "published"]].concat(), "served again");
    assert_same_files(&path("offline again"), &path("served again"));
    report(server.run(&["publish", "t", "--json"]));

    there(&server, &["pull"], "pulled");
    here(&SOLVE, &path("pulled"), "from pulled");
    assert_same_files(&path("offline"), &path("from pulled"));
    let back = report(server.run(&["push", text(&path("pulled")), "--json"]));
    assert_eq!(json!([back["changed"], back["imported"]]), json!([false, 0]));

    let (file, other) = (path("t.aula"), Server::new());
    back_up(&server, &file);
    report(other.run(&["restore", text(&file), "--json"]));
    assert_eq!(other.api().export().await.unwrap(), api.export().await.unwrap());
    assert_eq!(other.api().ballot("ann").await.details, Some(anns_details()));
    there(&other, &SOLVE, "restored");
    assert_same_files(&path("offline"), &path("restored"));
    assert_eq!(
        verdicts(other.run(&["audit", text(&file), "--json"])),
        (0, ["agrees"; 6].join(" "))
    );
}

#[tokio::test]
async fn a_client_that_knows_nothing_further_cannot_wipe_it_from_a_term() {
    let server = Server::new();
    let api = push(&server);
    let (term, whole) = exported(&api).await;
    let further = term.settings.clone().unwrap().further.unwrap();
    assert_eq!(
        json!([further.values["objective"], further.weights]),
        json!(["week", { "avoid": 7 }])
    );

    // What it reads, once its protobuf library has dropped the fields that it does not know.
    let (mut seen, mut catalogue) = (term.clone(), whole.clone());
    let settings = seen.settings.as_mut().unwrap();
    (settings.further, settings.display_name, seen.etag) = (None, "Spring".into(), String::new());
    (catalogue.tables, catalogue.rules) = (Vec::new(), Vec::new());
    catalogue.rooms.iter_mut().for_each(|room| room.further.clear());
    catalogue.sections.iter_mut().for_each(|section| section.further.clear());
    let import = async |term: &Term| {
        let (term, catalogue) = (Some(term.clone()), Some(catalogue.clone()));
        let request = ImportTermRequest { term, catalogue, complete: true, open_window: false };
        api.0.intake().import_term(stream::iter([request])).await
    };
    assert_eq!(reason(import(&seen).await), "WOULD_DROP");
    api.0.intake().update_term(UpdateTermRequest { term: Some(seen.clone()) }).await.unwrap();
    let (updated, kept) = exported(&api).await;
    let settings = updated.settings.unwrap();
    assert_eq!((settings.display_name.as_str(), settings.further), ("Spring", Some(further)));
    assert_eq!(kept, whole);

    // One that knows may drop it all, and the weights then follow the objective.
    let settings = seen.settings.as_mut().unwrap();
    (settings.further, settings.weights) = (Some(FurtherSettings::default()), None);
    let settings = import(&seen).await.unwrap().into_inner().term.unwrap().settings.unwrap();
    assert_eq!((settings.further, settings.weights.unwrap().rank), (None, Some(5)));
    assert_eq!(api.delta().await, "A@9=2 A@L1=1 B@9=2 B@10=1 C@11=1");
}

#[tokio::test]
async fn an_instructors_own_ranking_leaves_the_rest_of_the_term_in_a_solve() {
    let server = Server::new();
    let api = push(&server);
    let (name, choices) = ("terms/t/rankings/a".into(), crate::api::choices("@10"));
    let ranking = Some(Ranking { name, choices, ..Ranking::default() });
    api.0.intake().update_ranking(UpdateRankingRequest { ranking }).await.unwrap();
    let (inputs, (term, catalogue)) = (api.export().await.unwrap(), exported(&api).await);
    let mut used = inputs.catalogue.unwrap();
    assert_eq!(used.rankings.drain(..).map(|row| row.time).collect::<Vec<_>>(), ["10"]);
    assert_eq!((inputs.settings, used), (term.settings, catalogue));
}

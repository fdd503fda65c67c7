//! Drafts and versions of a term that has changed since they were made.

use aula_proto::v1::*;
use serde_json::Value;

use super::{PUBLISHED, closure, hours, roomy, search};
use crate::api::{Api, TERM, reason};
use crate::process::Server;

async fn violations(api: &Api) -> Vec<String> {
    let request = CheckTimetableRequest { name: PUBLISHED.into() };
    let check = api.0.publisher().check_timetable(request).await.unwrap().into_inner();
    assert_eq!(check.total, check.violations.len() as u64);
    check.violations
}

async fn out_of_date(api: &Api) -> Vec<bool> {
    let request = ListDraftsRequest { parent: TERM.into(), ..Default::default() };
    let drafts = api.0.matcher().list_drafts(request).await.unwrap().into_inner().drafts;
    drafts.iter().map(|draft| draft.out_of_date).collect()
}

/// The only room has one seat, and two students have a seat in B.
fn shrunk() -> Catalogue {
    let mut catalogue = roomy();
    catalogue.rooms[0].capacity = Some(1);
    catalogue
}

#[tokio::test]
async fn each_kind_of_change_to_the_catalogue_is_named() {
    type Change = fn(&mut Catalogue);
    let cases: [(Change, &[&str]); 9] = [
        (|it| it.sections[0].title = "Art".into(), &[]),
        (|it| *it = shrunk(), &["`B` meets in `Hall`"]),
        (|it| it.sections[1].limit = Some(1), &["`B` has 2 students and a limit of 1"]),
        (|it| it.unavailable.push(closure()), &["`A` meets while the room `Hall` is unavailable"]),
        (|it| _ = it.times.remove(0), &["`A` meets at `9`, which is no longer in the catalogue"]),
        (
            |it| it.times[0].hours = Some(hours("F", "09:00", "09:50")),
            &["`A` meets at `9`, which was MW 09:00-09:50 and is now F 09:00-09:50"],
        ),
        (
            |it| it.rooms[0].room = "Barn".into(),
            &["`A` meets in `Hall`, which is no", "`B`", "`C`"],
        ),
        (|it| it.sections[2].instructors = vec!["a".into()], &["`C` has other instructors"]),
        (|it| it.sections[2].course = "D".into(), &["`C` is no longer in the catalogue"]),
    ];
    let server = Server::new();
    let api = server.api().with_version().await;
    for (change, expected) in cases {
        let mut catalogue = roomy();
        change(&mut catalogue);
        api.put(catalogue).await.unwrap();
        let found = violations(&api).await;
        assert_eq!(found.len(), expected.len(), "{found:?}");
        assert!(found.iter().zip(expected).all(|(is, start)| is.starts_with(start)), "{found:?}");
    }
}

#[tokio::test]
async fn a_draft_is_dated_by_an_instructors_absence_and_not_by_ballots_or_the_window() {
    let server = Server::new();
    let api = server.api().with_version().await;
    api.vote("late", "B@9", 1).await.unwrap();
    api.close().await;
    assert_eq!((out_of_date(&api).await, violations(&api).await), (vec![false], vec![]));

    let (name, unavailable) = ("terms/t/rankings/a".to_owned(), vec![hours("M", "08:00", "10:00")]);
    let ranking = Some(Ranking { name: name.clone(), unavailable, ..Ranking::default() });
    api.0.intake().update_ranking(UpdateRankingRequest { ranking }).await.unwrap();
    let refusal = api.publish(1, "").await;
    assert!(refusal.as_ref().unwrap_err().message().contains("`A` meets at `9`"), "{refusal:?}");
    assert_eq!(reason(refusal), "BROKEN_TIMETABLE");

    api.0
        .intake()
        .delete_ranking(DeleteRankingRequest { name, etag: String::new() })
        .await
        .unwrap();
    assert_eq!(api.publish(1, "").await.unwrap().forced_violations, 0);
    api.draft(search(PUBLISHED)).await;
    assert_eq!(out_of_date(&api).await, [true, false]);
}

#[tokio::test]
async fn publishing_and_rolling_back_what_no_longer_fits_must_be_forced() {
    let server = Server::new();
    let api = server.api().with_version().await;
    let run = |line: &str, status| {
        let output = server.run(&line.split(' ').collect::<Vec<_>>());
        let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        assert_eq!(output.status.code(), Some(status), "{line}: {err}");
        if status == 0 { out } else { err }
    };
    let json =
        |line: &str| serde_json::from_str::<Value>(&run(&format!("{line} --json"), 0)).unwrap();
    assert_eq!(json("drafts t")[0]["out_of_date"], false);

    api.put(shrunk()).await.unwrap();
    assert_eq!(json("drafts t")[0]["out_of_date"], true);
    assert!(run("drafts t", 0).ends_with("out of date\n"));
    for (line, version) in [("publish t", 2), ("rollback t 1", 3)] {
        let error = run(line, 2);
        assert!(error.contains("--force\n  `B` meets in `Hall`"), "{error}");
        let forced = json(&format!("{line} --force"));
        assert_eq!([&forced["version"], &forced["forced_violations"]], [version, 1]);
    }

    let mut grown = roomy();
    grown.sections.push(Section { course: "D".into(), ..Section::default() });
    api.put(grown).await.unwrap();
    let unforced = server.run(&["rollback", "t", "3"]);
    assert!(unforced.status.success());
    let warning = "warning: it lacks 1 section that the catalogue has gained\n";
    assert_eq!(String::from_utf8_lossy(&unforced.stderr), warning);
}

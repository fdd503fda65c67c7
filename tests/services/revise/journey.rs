//! From votes to a changed calendar.

use std::collections::BTreeSet;
use std::fs;

use aula_proto::Parts;
use aula_proto::v1::*;
use aula_runtime::client::gather;
use itertools::Itertools;
use serde::Deserialize;
use tonic::Streaming;

use super::{PUBLISHED, closure, roomy, search, student};
use crate::api::{Api, TERM, reason};
use crate::process::{Server, command, get, in_checkout};

async fn watch(api: &Api, after_version: u64) -> Streaming<WatchChangesResponse> {
    let request = WatchChangesRequest { parent: TERM.into(), after_version };
    api.0.publisher().watch_changes(request).await.unwrap().into_inner()
}

async fn next(watch: &mut Streaming<WatchChangesResponse>) -> (u64, Difference) {
    let mut whole = WatchChangesResponse::default();
    while !whole.complete {
        whole.absorb(watch.message().await.unwrap().unwrap());
    }
    (whole.version.unwrap().number, whole.difference.unwrap())
}

/// A line for each section, as in `A 9>12`, and for each student.
fn lines(difference: &Difference) -> Vec<String> {
    let time = |side: &Option<Placement>| side.clone().unwrap_or_default().time;
    let sections = (difference.sections.iter())
        .map(|it| format!("{} {}>{}", it.section, time(&it.before), time(&it.after)));
    let students =
        difference.students.iter().map(|StudentChange { student, left, joined, moved }| {
            format!("{student} -{} +{} ~{}", left.concat(), joined.concat(), moved.concat())
        });
    sections.chain(students).collect()
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
struct Meeting {
    uid: String,
    start: String,
    location: String,
}

/// A feed's meetings, as an independent library expands them.
fn meetings(server: &Server, path: &str) -> BTreeSet<Meeting> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("feed.ics");
    fs::write(&file, get(server.address(), path).1).unwrap();
    let reader = in_checkout("crates/export/tests/export/read.py");
    let output = command("python3").arg(reader).arg(file).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

#[tokio::test]
async fn a_late_change_is_exactly_what_a_resumed_watch_and_a_calendar_show() {
    let mut server = Server::new();
    let api = server.api().with_version().await;
    let (number, first) = next(&mut watch(&api, 0).await).await;
    assert_eq!(number, 1);
    assert_eq!(lines(&first), ["A >9", "B >10", "C >11", "ann - +AB ~", "bo - +C ~", "cy - +B ~"]);
    let feed = api.subscribe(student("ann")).await.unwrap();
    let before = meetings(&server, &feed);
    assert_eq!(before.len(), 2 * 2 * 18, "two sections, twice a week, for 18 weeks");

    api.vote("cy", "C@11", 2).await.unwrap();
    api.put(Catalogue { unavailable: vec![closure()], ..roomy() }).await.unwrap();
    let draft = api.draft(search(PUBLISHED)).await;
    assert_eq!((draft.start.as_str(), draft.changes.unwrap().moved), ("terms/t/versions/1", 1));
    assert_eq!(meetings(&server, &feed), before, "a draft is in no calendar");
    api.publish(1, "").await.unwrap();

    server.process.signal("TERM");
    server.process.0.wait().unwrap();
    let server = Server::on(&server.data, &[]);
    let api = server.api();
    let mut resumed = watch(&api, 1).await;
    let (number, second) = next(&mut resumed).await;
    assert_eq!((number, &second.instructors), (2, &vec!["a".to_owned()]));
    assert_eq!(lines(&second), ["A 9>12", "ann - + ~A", "cy -B +C ~"]);
    let later = |it: &Meeting| Meeting { start: it.start.replace("T09:", "T12:"), ..it.clone() };
    let after = meetings(&server, &feed);
    assert_eq!(after, before.iter().map(later).collect());
    assert_eq!(after.difference(&before).map(|it| &it.uid).dedup().collect_vec(), ["t/A@aula"]);

    let name = "terms/t/versions/1".to_owned();
    let roll_back = async |request_id: &str| {
        let request = RollBackRequest {
            name: name.clone(),
            base_version: 2,
            request_id: request_id.into(),
            force: true,
        };
        api.0.publisher().roll_back(request).await.map(tonic::Response::into_inner)
    };
    let third = roll_back("once").await.unwrap();
    assert_eq!(
        (third.number, third.restores, third.forced_violations),
        (3, 1, 1),
        "the room is closed"
    );
    assert_eq!(roll_back("once").await.unwrap(), third);
    assert_eq!(reason(roll_back("twice").await), "STALE_VERSION");
    assert_eq!(lines(&next(&mut resumed).await.1), ["A 12>9", "ann - + ~A", "cy -C +B ~"]);
    assert!(get(server.address(), &feed).1.contains("SEQUENCE:3"));
    let compare = CompareTimetablesRequest { before: name, after: third.name };
    let net = gather(api.0.publisher().compare_timetables(compare)).await.unwrap();
    assert_eq!(net, Difference::default());
}

//! Hours, needs and priorities reach only their student and registrars.

use std::fs::{self, File};

use aula_proto::v1::*;
use aula_runtime::client::gather;
use serde_json::Value;

use super::{anns_details, folder, publish, push};
use crate::access::provider::Provider;
use crate::api::{Api, TERM, reason};
use crate::archive::offline;
use crate::commands::{report, text};
use crate::process::Server;

const VERSION: &str = "terms/t/versions/1";

/// The private tables' words, Ann's hours, a private figure, and the registrar's own attribute.
const SECRETS: [&str; 6] = ["priority", "year", "\"11:07\"", "\"barred\"", "required", "fund-4471"];

/// Everything that a caller is allowed to read of the term, as text.
async fn readable(api: &Api) -> String {
    let (mut intake, mut publisher) = (api.0.intake(), api.0.publisher());
    let (parent, name) = (|| TERM.to_owned(), || VERSION.to_owned());
    let mut seen = String::new();
    let mut see = |answer: &dyn std::fmt::Debug| seen += &format!("{answer:?}\n");
    see(&gather(intake.export_offering(ExportOfferingRequest { name: parent() }))
        .await
        .map(|it| it.catalogue));
    see(&gather(intake.export_term(ExportTermRequest { name: parent() })).await);
    see(&intake.list_ballots(ListBallotsRequest { parent: parent(), ..Default::default() }).await);
    see(&intake
        .get_ballot(GetBallotRequest { name: "terms/t/ballots/ann".into(), min_position: 0 })
        .await);
    see(&api.export().await);
    see(&publisher.get_version(GetVersionRequest { name: name() }).await);
    see(&publisher
        .list_versions(ListVersionsRequest { parent: parent(), ..Default::default() })
        .await);
    see(&gather(
        publisher.export_version(ExportVersionRequest { name: name(), omit_enrolments: false }),
    )
    .await);
    if let Ok(versions) =
        publisher.watch_versions(WatchVersionsRequest { parent: parent(), after_version: 0 }).await
    {
        see(&versions.into_inner().message().await);
    }
    if let Ok(changes) =
        publisher.watch_changes(WatchChangesRequest { parent: parent(), after_version: 0 }).await
    {
        see(&changes.into_inner().message().await);
    }
    seen
}

#[tokio::test]
async fn no_other_role_and_no_log_sees_what_is_private() {
    let (mut provider, log) = (Provider::new(), tempfile::NamedTempFile::new().unwrap());
    let server = Server::with(|serve| {
        serve.args(provider.flags()).args(["--log", "debug"]).stderr(File::create(&log).unwrap())
    });
    let registrar = push(&server);
    publish(&server);
    let all = readable(&registrar).await;
    assert!(SECRETS.iter().all(|secret| all.contains(secret)), "{all}");
    let ann = provider.api(&server, "ann", "student");
    assert_eq!(ann.ballot("ann").await.details, Some(anns_details()));

    for (id, role) in [("bo", "student"), ("a", "instructor"), ("system", "enrolment")] {
        let seen = readable(&provider.api(&server, id, role)).await;
        assert!(seen.contains("\"building\": \"Oak\"") && seen.contains("votes_cast"), "{seen}");
        for secret in SECRETS {
            assert!(!seen.contains(secret), "the {role} sees {secret}: {seen}");
        }
    }
    let log = fs::read_to_string(&log).unwrap();
    assert!(log.contains("a call was refused"), "{log}");
    // Each line begins with its time, which may be any.
    for line in log.lines().filter_map(|line| Some(line.split_once(' ')?.1)) {
        assert!(
            ["priority", "ramp", "11:07", "fund-4471"].iter().all(|it| !line.contains(it)),
            "{line}"
        );
    }
}

#[tokio::test]
async fn a_student_is_told_the_reasons_for_their_own_published_week_alone() {
    let (mut provider, out) = (Provider::new(), tempfile::tempdir().unwrap());
    let server = provider.server();
    push(&server);
    report(server.run(&[
        "solve",
        "t",
        "--iterations",
        "20000",
        "--out",
        text(out.path()),
        "--json",
    ]));
    report(server.run(&["publish", "t", "--json"]));
    let ask = async |api: &Api, name: &str, student: &str| {
        let request = ExplainStudentRequest { name: name.into(), student: student.into() };
        api.0.matcher().explain_student(request).await.map(|reasons| reasons.into_inner())
    };

    let ann = provider.api(&server, "ann", "student");
    let own = ask(&ann, VERSION, "ann").await.unwrap();
    assert!(own.text.starts_with("`ann` asked for 2 courses, and has 2."), "{}", own.text);
    let own: Value = serde_json::from_str(&own.json).unwrap();
    assert_eq!(own["requests"][0]["is_required"], true);
    assert_eq!(
        own,
        report(server.run(&["explain", "t", "published", "--student", "ann", "--json"]))
    );
    assert_eq!(
        own,
        report(offline(&["explain", text(&folder()), text(out.path()), "--student", "ann"]))
    );

    assert_eq!(reason(ask(&ann, VERSION, "bo").await), "ROLE_DENIED");
    assert_eq!(reason(ask(&ann, "terms/t/drafts/latest", "ann").await), "ROLE_DENIED");
    let namesake = provider.api(&server, "ann", "instructor");
    assert_eq!(reason(ask(&namesake, VERSION, "ann").await), "ROLE_DENIED");
    let stranger = ask(&provider.api(&server, "anne", "student"), VERSION, "anne").await;
    assert!(!stranger.unwrap_err().message().contains("`ann`"));
}

#[tokio::test]
async fn an_instructors_reasons_do_not_rest_on_a_students_hours() {
    // The only student voted for nine, and then said that she would rather not come then.
    let (mut provider, term) = (Provider::new(), crate::commands::folder("ann,A,9"));
    fs::write(term.path().join("sections.csv"), "course,instructors\nA,a\n").unwrap();
    fs::write(term.path().join("busy.csv"), "student,days,start,end,soft\nann,M,09:00,10:00,yes\n")
        .unwrap();
    let server = provider.server();
    report(server.run(&["push", text(term.path()), "--json"]));
    publish(&server);
    let ask = async |api: Api| {
        let request =
            ExplainSectionRequest { name: VERSION.into(), section: "A".into(), time: "".into() };
        let Reasons { text, json } =
            api.0.matcher().explain_section(request).await.unwrap().into_inner();
        text + &json
    };
    let told = ask(server.api()).await;
    assert!(told.contains("would cost 1") && told.contains("avoid +1"), "{told}");
    let told = ask(provider.api(&server, "a", "instructor")).await;
    assert!(
        told.contains("vote -1") && !told.contains("avoid") && !told.contains("cost 1"),
        "{told}"
    );
}

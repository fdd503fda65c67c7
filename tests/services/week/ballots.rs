//! Hours, marks and alternates as part of the ballot.

use std::fs;

use aula_proto::names;
use aula_proto::v1::*;
use aula_runtime::failure_of;
use tonic::Status;

use super::{BUSY, DELTA, anns_details, busy, folder, push};
use crate::api::{Api, at, choices, imported};
use crate::commands::{report, text};
use crate::process::Server;

async fn submit(
    api: &Api,
    (student, text): (&str, &str),
    details: BallotDetails,
    tick: i64,
) -> Result<Receipt, Status> {
    let (name, details) = (names::BALLOT.name(["t", student]), Some(details));
    let ballot =
        Ballot { name, choices: choices(text), cast_time: at(tick), details, ..Ballot::default() };
    Ok(api
        .0
        .intake()
        .submit_ballot(SubmitBallotRequest { ballot: Some(ballot) })
        .await?
        .into_inner())
}

async fn withdraw(api: &Api, student: &str, tick: i64) {
    let request =
        WithdrawBallotRequest { name: names::BALLOT.name(["t", student]), cast_time: at(tick) };
    api.0.intake().withdraw_ballot(request).await.unwrap();
}

#[tokio::test]
async fn details_are_replaced_with_their_ballot_and_kept_for_a_client_that_omits_them() {
    let server = Server::new();
    let api = push(&server);
    let details = async || api.ballot("ann").await.details.unwrap();
    // The alternate is no choice, or a client that cannot see the details would ask for it.
    assert!(api.ballot("ann").await.choices.iter().all(|choice| choice.course != "C"));
    api.vote("ann", "A@10 B@9", 1).await.unwrap();
    assert_eq!(details().await, anns_details());
    api.vote("ann", "A@10", 2).await.unwrap();
    assert_eq!(details().await, BallotDetails { alternates: Vec::new(), ..anns_details() });

    let mondays =
        BallotDetails { busy: vec![busy("M", "09:30", "10:30", false)], ..Default::default() };
    submit(&api, ("ann", "A@11"), mondays.clone(), 4).await.unwrap();
    let late = submit(&api, ("ann", "A@11 B@9"), anns_details(), 3).await.unwrap();
    assert_eq!((late.outcome(), details().await), (receipt::Outcome::Superseded, mondays));
    assert_eq!(api.busy().await, "A@9=1+0 A@10=1+4 C@10=0+4");

    submit(&api, ("ann", "A@11"), BallotDetails::default(), 5).await.unwrap();
    assert_eq!(api.busy().await, "A@10=0+4 C@10=0+4");
    submit(&api, ("ann", "A@11 B@9"), anns_details(), 6).await.unwrap();
    withdraw(&api, "ann", 7).await;
    api.vote("ann", "A@11 B@9", 8).await.unwrap();
    assert_eq!(details().await, BallotDetails::default());
}

#[tokio::test]
async fn a_bulk_import_keeps_details_that_it_omits_and_a_push_sends_a_change_to_them_alone() {
    let (server, copy) = (Server::new(), tempfile::tempdir().unwrap());
    let api = push(&server);
    let pushed = aula_proto::time::nanos(api.ballot("ann").await.cast_time.unwrap()).unwrap();
    api.import(vec![imported("ann", "A@10 B@9")], pushed + 1).await;
    let ballot = api.ballot("ann").await;
    assert_eq!((ballot.choices, ballot.details), (choices("A@10 B@9"), Some(anns_details())));
    push(&server);

    for file in fs::read_dir(folder()).unwrap().map(Result::unwrap) {
        let moved = fs::read_to_string(file.path()).unwrap().replace("11:07,12:00", "08:00,09:30");
        fs::write(copy.path().join(file.file_name()), moved).unwrap();
    }
    let done = report(server.run(&["push", text(copy.path()), "--json"]));
    assert_eq!([&done["imported"], &done["unchanged"]], [1, 4]);
    assert_eq!(api.busy().await, "A@9=1+0 A@10=0+4 A@L2=0+1 B@9=1+0 C@10=0+4");
}

#[tokio::test]
async fn an_entrant_who_votes_takes_the_place_of_one_copy() {
    let server = Server::new();
    let api = push(&server);
    api.vote("new #2", "B@11", 1).await.unwrap();
    assert_eq!(api.delta().await, "A@9=4 A@L1=1 B@9=2 B@10=1 B@11=1 C@11=3");
    assert_eq!(api.busy().await, BUSY.replace("+4", "+3"));
    assert_eq!(api.export().await.unwrap().tally.unwrap().ballots, 8);
    assert_eq!(api.solve().await.figures.unwrap().students, 8);
    withdraw(&api, "new #2", 2).await;
    assert_eq!((api.delta().await.as_str(), api.busy().await.as_str()), (DELTA, BUSY));
}

#[tokio::test]
async fn bad_details_are_named_and_change_nothing() {
    let server = Server::new();
    let api = push(&server);
    let cases: [(fn(&mut BallotDetails), _, _); 8] = [
        (|it| it.required = vec!["C".into()], ".required", "not among the choices"),
        (|it| it.required.push("B".into()), ".required", "the limit is 1"),
        (|it| it.alternates[0].course = "Z".into(), ".alternates[0].course", "no course `Z`"),
        (|it| it.alternates[0].instead_of.clear(), ".alternates[0].instead_of", "blank"),
        (|it| it.alternates[0].instead_of[0] = "D".into(), ".alternates[0].instead_of", "`D`"),
        (|it| it.busy[1] = busy("M", "noon", "13:00", true), ".busy[1].hours.start", "noon"),
        (|it| it.busy[1] = busy("M", "14:00", "13:00", true), ".busy[1].hours.end", "not after"),
        (|it| it.required = vec!["A".into(); 9_000], "", "the limit is 16384 bytes"),
    ];
    for (spoil, field, words) in cases {
        let mut details = anns_details();
        spoil(&mut details);
        let refusal = submit(&api, ("ann", "A@10 B@9"), details, 1).await.unwrap_err();
        let fault = failure_of(&refusal).violations.remove(0);
        assert_eq!(fault.field, format!("ballot.details{field}"));
        assert!(fault.description.contains(words), "{fault}");
    }
    assert_eq!((api.delta().await.as_str(), api.busy().await.as_str()), (DELTA, BUSY));
}

//! Students who each send their own ballot, with their own signed token.

use std::cell::Cell;
use std::io::{BufRead, BufReader};
use std::process::Stdio;

use aula_proto::names;
use aula_proto::v1::intake_service_client::IntakeServiceClient;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::{Ballot, ImportedBallot, Receipt, SubmitBallotRequest};
use tonic::metadata::AsciiMetadataValue;
use tonic::transport::Channel;
use tonic::{Request, Status};

use crate::api::at;
use crate::process::{Process, Server, command, in_checkout};
use crate::site::{Site, University};

/// Ten seconds' worth at the pace of a rush.
pub(crate) const VOTERS: usize = 20_000;

pub(crate) struct Voters {
    ballots: Vec<(Ballot, AsciiMetadataValue)>,
    /// Rises with every ballot, so that each replaces the one that stands.
    clock: Cell<i64>,
    issuer: String,
    _process: Process,
}

/// One connection to an intake that has seen none of the voters' tokens.
pub(crate) struct Portal<'a> {
    voters: &'a Voters,
    client: IntakeServiceClient<Channel>,
    pub intake: Server,
}

impl Voters {
    pub(crate) fn new(university: &University) -> Self {
        let mut chosen: Vec<_> = university.ballots.iter().collect();
        fastrand::Rng::with_seed(0).shuffle(&mut chosen);
        // The one more is for `Voters::portal`.
        chosen.truncate(VOTERS + 1);

        let mut node = command("node");
        node.arg(in_checkout("crates/aula/benches/votes/issuer.cjs"));
        node.args(chosen.iter().map(|ballot| &ballot.student));
        let mut child = node.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
        let (process, issuer) = (Process(child), lines.next().unwrap());
        let ballots = chosen.into_iter().zip(lines).map(|(imported, token)| {
            let ImportedBallot { student, choices, .. } = imported;
            let (name, choices) = (names::BALLOT.name(["t", student]), choices.clone());
            let bearer = format!("Bearer {token}").parse().unwrap();
            (Ballot { name, choices, ..Ballot::default() }, bearer)
        });
        Self { ballots: ballots.collect(), clock: Cell::new(1), issuer, _process: process }
    }

    /// Starts an intake, and has it read the term and the issuer's keys.
    pub(crate) async fn portal(&self, site: &Site) -> Portal<'_> {
        let intake = site.intake(&["--oidc-issuer", &self.issuer, "--oidc-audience", "aula"]);
        let channel = Channel::from_shared(intake.url.clone()).unwrap().connect().await.unwrap();
        let portal = Portal { voters: self, client: IntakeServiceClient::new(channel), intake };
        portal.cast(VOTERS).await;
        portal
    }
}

impl Portal<'_> {
    /// Gives the ballot's position.
    pub(crate) async fn cast(&self, voter: usize) -> u64 {
        let receipt = self.try_cast(voter).await.unwrap();
        assert_eq!(receipt.outcome(), Outcome::Counted);
        receipt.position
    }

    pub(crate) async fn try_cast(&self, voter: usize) -> Result<Receipt, Status> {
        let Voters { ballots, clock, .. } = self.voters;
        clock.update(|tick| tick + 1);
        let (ballot, bearer) = ballots[voter].clone();
        let ballot = Some(Ballot { cast_time: at(clock.get()), ..ballot });
        let mut request = Request::new(SubmitBallotRequest { ballot });
        request.metadata_mut().insert("authorization", bearer);
        Ok(self.client.clone().submit_ballot(request).await?.into_inner())
    }
}

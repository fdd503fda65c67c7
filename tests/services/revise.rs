//! Explaining, revising and comparing drafts and versions, and getting them into calendars.

mod automatic;
mod calendars;
mod commands;
mod drafts;
mod journey;
mod stale;
mod stored;

use aula_proto::v1::*;
use itertools::Itertools;
use tonic::Status;

use crate::api::{Api, TERM, catalogue};

const PUBLISHED: &str = "terms/t/versions/latest";

/// The usual catalogue, with a spare time at 12.
fn roomy() -> Catalogue {
    let mut catalogue = catalogue();
    let hours = Some(hours("MW", "12:00", "12:50"));
    catalogue.times.push(Time { time: "12".into(), hours, pattern: String::new() });
    catalogue
}

fn hours(days: &str, start: &str, end: &str) -> Hours {
    Hours { days: days.into(), start: start.into(), end: end.into(), weeks: String::new() }
}

/// Closes the only room during the time 9.
fn closure() -> Unavailability {
    let hours = Some(hours("M", "08:00", "10:00"));
    Unavailability { room: "Hall".into(), instructor: String::new(), hours }
}

/// A short search from `start`.
fn search(start: &str) -> SolveTermRequest {
    let settings = SolveSettings { threads: 1, iterations: Some(5_000), ..Default::default() };
    SolveTermRequest { settings: Some(settings), start: start.into(), ..Default::default() }
}

fn student(id: &str) -> Option<Subject> {
    Some(Subject { id: Some(subject::Id::Student(id.into())) })
}

impl Api {
    /// Version 1 of the roomy term, with A at 9, B at 10 and C at 11, as everyone voted.
    async fn with_version(self) -> Self {
        self.put(roomy()).await.unwrap();
        for (student, choices) in [("ann", "A@9 B@10"), ("bo", "C@11"), ("cy", "B@10")] {
            self.vote(student, choices, 1).await.unwrap();
        }
        assert_eq!(self.layout(&self.draft(search("")).await).await, "A@9 B@10 C@11");
        self.publish(0, "").await.unwrap();
        self
    }

    async fn draft(&self, request: SolveTermRequest) -> Draft {
        self.finish(&self.start(request).await.unwrap()).await.unwrap()
    }

    async fn layout(&self, draft: &Draft) -> String {
        self.times(draft).await.iter().map(|(section, time)| format!("{section}@{time}")).join(" ")
    }

    async fn subscribe(&self, subject: Option<Subject>) -> Result<String, Status> {
        let request = CreateSubscriptionRequest { parent: TERM.into(), subject };
        Ok(self.0.publisher().create_subscription(request).await?.into_inner().path)
    }
}

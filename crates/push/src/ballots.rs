//! The ballots of a push. Only those that differ are sent, so repeating a push writes nothing.

use std::collections::BTreeMap;

use aula_formats::TermFiles;
use aula_model::WrittenBallot;
use aula_proto::v1::import_result::Result as Verdict;
use aula_proto::v1::receipt::Outcome;
use aula_proto::v1::{
    Ballot, ImportBallotsRequest, ImportResult, ImportedBallot, ListBallotsRequest, Source,
};
use aula_proto::{MAX_BATCH_BALLOTS, batches, names, time};
use aula_runtime::client::Intake;
use futures_util::stream;
use jiff::Timestamp;

use crate::error::Error;
use crate::report::Report;

pub(crate) struct BallotChanges<'a> {
    cast_nanos: i64,
    pub imports: BTreeMap<&'a str, WrittenBallot<'a>>,
    removals: Vec<String>,
    pub unchanged: usize,
    /// Students in the files who have acted directly.
    pub kept: Vec<String>,
}

impl<'a> BallotChanges<'a> {
    /// The changes for a server that has no ballots.
    pub(crate) fn new(files: &'a TermFiles) -> Result<Self, Error> {
        let imports: BTreeMap<_, _> = files.written().collect();
        for student in imports.keys() {
            names::check_id("student", student)
                .map_err(|fault| Error::student(files, student, fault.description))?;
        }
        let cast_nanos = Timestamp::now().as_nanosecond() as i64;
        Ok(Self { cast_nanos, imports, removals: Vec::new(), unchanged: 0, kept: Vec::new() })
    }

    pub(crate) fn len(&self) -> usize {
        self.imports.len() + self.removals.len()
    }

    /// Takes account of every ballot that the server has.
    pub(crate) async fn compare(
        &mut self,
        intake: &mut Intake,
        parent: &str,
        prune: bool,
    ) -> Result<(), Error> {
        let mut request = ListBallotsRequest {
            parent: parent.to_owned(),
            page_size: MAX_BATCH_BALLOTS as u32,
            page_token: String::new(),
            show_withdrawn: true,
        };
        loop {
            let page = intake.list_ballots(request.clone()).await?.into_inner();
            page.ballots.iter().try_for_each(|standing| self.account_for(standing, prune))?;
            if page.next_page_token.is_empty() {
                return Ok(());
            }
            request.page_token = page.next_page_token;
        }
    }

    fn account_for(
        &mut self,
        standing: &Ballot,
        prune: bool,
    ) -> Result<(), aula_proto::Violations> {
        let [_, student] = names::BALLOT.parse("name", &standing.name)?;
        let is_direct = standing.source() == Source::Direct;
        if !is_direct {
            // An earlier push may have come from a machine whose clock was ahead.
            let earlier = standing.cast_time.and_then(time::nanos).unwrap_or(0);
            self.cast_nanos = self.cast_nanos.max(earlier + 1);
        }
        let is_same = |written| {
            let ImportedBallot { choices, details, .. } = ImportedBallot::new(&student, written);
            !standing.withdrawn
                && standing.choices == choices
                && standing.details.clone().unwrap_or_default() == details.unwrap_or_default()
        };
        match self.imports.get(student.as_str()) {
            Some(_) if is_direct => {
                self.imports.remove(student.as_str());
                self.kept.push(student);
            }
            Some(written) if is_same(written) => {
                self.imports.remove(student.as_str());
                self.unchanged += 1;
            }
            None if prune && !standing.withdrawn => self.removals.push(student),
            _ => {}
        }
        Ok(())
    }

    pub(crate) async fn send(
        &self,
        intake: &mut Intake,
        parent: &str,
        report: &mut Report,
        mut progress: impl FnMut(usize),
    ) -> Result<(), Error> {
        // A batch is built only when the server is ready for it.
        let (sender, mut receiver) = tokio::sync::mpsc::channel(1);
        let send = async move {
            for request in self.requests(parent) {
                if sender.send(request).await.is_err() {
                    break;
                }
            }
            Ok(())
        };
        let receive = async {
            let requests = stream::poll_fn(move |context| receiver.poll_recv(context));
            let mut responses = intake.import_ballots(requests).await?.into_inner();
            while let Some(response) = responses.message().await? {
                progress(response.results.len());
                response.results.into_iter().try_for_each(|result| self.record(result, report))?;
            }
            Ok(())
        };
        tokio::try_join!(send, receive).map(drop)
    }

    /// Boxed, or the compiler cannot prove that a future which holds it is `Send`.
    fn requests(&self, parent: &str) -> Box<dyn Iterator<Item = ImportBallotsRequest> + Send + '_> {
        let imports = self.imports.iter().map(|(student, it)| ImportedBallot::new(student, it));
        let removals = self.removals.iter().map(|student| ImportedBallot {
            student: student.clone(),
            remove: true,
            ..ImportedBallot::default()
        });
        let (parent, cast_time) = (parent.to_owned(), Some(time::from_nanos(self.cast_nanos)));
        let batches = batches(imports.chain(removals), MAX_BATCH_BALLOTS);
        Box::new(batches.map(move |ballots| ImportBallotsRequest {
            parent: parent.clone(),
            cast_time,
            ballots,
        }))
    }

    fn record(&self, result: ImportResult, report: &mut Report) -> Result<(), Error> {
        let ImportResult { student, result } = result;
        let outcome = match result {
            Some(Verdict::Failure(mut failure)) => {
                failure.message = format!("the ballot of `{student}`: {}", failure.message);
                return Err(Error::Refused(failure));
            }
            Some(Verdict::Receipt(receipt)) => receipt.outcome(),
            None => Outcome::Unspecified,
        };
        match outcome {
            Outcome::Counted if self.imports.contains_key(student.as_str()) => report.imported += 1,
            Outcome::Counted => report.pruned += 1,
            Outcome::KeptDirect => report.kept.push(student),
            Outcome::Superseded => report.superseded.push(student),
            Outcome::Recorded | Outcome::Unspecified => return Err(Error::Unconfirmed),
        }
        Ok(())
    }
}

//! Which ballots a push has to send, so that repeating one writes nothing.

use std::collections::BTreeMap;

use aula_formats::TermFiles;
use aula_model::BallotRow;
use aula_proto::v1::{Ballot, Choice, ListBallotsRequest, Source};
use aula_proto::{MAX_BATCH_BALLOTS, names, time};
use aula_runtime::client::Intake;
use jiff::Timestamp;

use crate::exit::Failure;

pub(super) struct Plan<'a> {
    pub cast_nanos: i64,
    pub imports: BTreeMap<&'a str, Vec<BallotRow<'a>>>,
    pub removals: Vec<String>,
    pub unchanged: usize,
    /// Students in the files who have acted directly.
    pub kept: Vec<String>,
}

impl<'a> Plan<'a> {
    /// The plan for a server that has no ballots.
    pub(super) fn new(files: &'a TermFiles) -> Result<Self, Failure> {
        let imports: BTreeMap<_, _> = files.written_ballots().collect();
        for student in imports.keys() {
            names::check_id("student", student).map_err(|fault| {
                let cell = files.locate_ballot(student, 0, "student");
                Failure::Input(format!("{cell}: {}", fault.description))
            })?;
        }
        let cast_nanos = Timestamp::now().as_nanosecond() as i64;
        Ok(Self { cast_nanos, imports, removals: Vec::new(), unchanged: 0, kept: Vec::new() })
    }

    pub(super) fn changes(&self) -> usize {
        self.imports.len() + self.removals.len()
    }

    /// Takes account of every ballot that the server has.
    pub(super) async fn compare(
        &mut self,
        intake: &mut Intake,
        parent: &str,
        prune: bool,
    ) -> Result<(), Failure> {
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
        let is_same = |rows: &[BallotRow]| {
            !standing.withdrawn && standing.choices.iter().map(Choice::row).eq(rows.iter().copied())
        };
        match self.imports.get(student.as_str()) {
            Some(_) if is_direct => {
                self.imports.remove(student.as_str());
                self.kept.push(student);
            }
            Some(rows) if is_same(rows) => {
                self.imports.remove(student.as_str());
                self.unchanged += 1;
            }
            None if prune && !standing.withdrawn => self.removals.push(student),
            _ => {}
        }
        Ok(())
    }
}

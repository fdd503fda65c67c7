//! What cannot work, found before any solving.
//!
//! Every finding is a proof that no timetable places every section. The converse does not hold: a
//! term with no finding may still be impossible.

mod advice;
mod alone;
mod attendance;
mod counting;
mod hall;
mod pairs;
mod quotas;

use std::slice;

use aula_model::{IndexVec, SectionId, TalliedTerm};
use serde::{Deserialize, Serialize};

pub use advice::{Advice, CoursePair, advise, clashing_courses};

use crate::Allowance;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Diagnosis {
    /// Proofs that the term cannot be fully placed.
    pub impossible: Vec<Finding>,
    /// What the catalogue and the votes suggest. None of it keeps a section from a place.
    pub advice: Vec<Advice>,
}

/// A proof that some section must stay unplaced, with the figures that a fix has to meet.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Finding {
    NoTimeOfPattern {
        section: String,
        pattern: String,
    },
    /// Of the times that it could take, `time` needs the fewest instructors freed: `away`.
    InstructorsUnavailable {
        section: String,
        time: String,
        away: Vec<String>,
    },
    /// No room of any size has these features on this campus.
    NoSuchRoom {
        section: String,
        campus: String,
        features: Vec<String>,
    },
    /// `room` is the largest that would otherwise suit it.
    RoomTooSmall {
        section: String,
        limit: u32,
        room: String,
        capacity: u32,
    },
    /// Every room that suits it is unavailable whenever it could meet, such as `room` at `time`.
    RoomsUnavailable {
        section: String,
        room: String,
        time: String,
    },
    /// No two places of the two sections go together.
    Collision {
        sections: [String; 2],
        pinned: bool,
        conflicts: Vec<Conflict>,
    },
    /// A hard rule that its sections break wherever they meet.
    RuleUnsatisfiable {
        rule: String,
        sections: Vec<String>,
    },
    /// At most `times` of the sections, which must not overlap, can meet.
    TooFewTimes {
        sections: Vec<String>,
        times: u32,
        kept_apart_by: Conflict,
    },
    /// The only `rooms` that suit the sections can hold at most `places` of them.
    TooFewPlaces {
        sections: Vec<String>,
        places: u32,
        rooms: Vec<String>,
    },
    /// None of the times that it could take, such as `time`, meets within the term's dates.
    TimeNeverComes {
        section: String,
        time: String,
    },
    /// At most `places` of the sections can meet outside some hard policies, which do not allow
    /// the rest. Only the first of the policies may allow any.
    PolicyTooTight {
        sections: Vec<String>,
        places: u32,
        policies: Vec<Allowance>,
    },
}

/// What sets sections against each other.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", content = "name", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Conflict {
    Room(String),
    Instructor(String),
    Rule(String),
}

impl Finding {
    /// The sections that cannot all be placed.
    pub fn sections(&self) -> &[String] {
        match self {
            Self::NoTimeOfPattern { section, .. }
            | Self::InstructorsUnavailable { section, .. }
            | Self::TimeNeverComes { section, .. }
            | Self::NoSuchRoom { section, .. }
            | Self::RoomTooSmall { section, .. }
            | Self::RoomsUnavailable { section, .. } => slice::from_ref(section),
            Self::Collision { sections, .. } => sections,
            Self::RuleUnsatisfiable { sections, .. }
            | Self::PolicyTooTight { sections, .. }
            | Self::TooFewTimes { sections, .. }
            | Self::TooFewPlaces { sections, .. } => sections,
        }
    }
}

/// Proves what cannot be placed, and advises from the votes.
pub fn diagnose(tallied: &TalliedTerm) -> Diagnosis {
    Diagnosis { impossible: proofs(tallied), advice: advise(tallied) }
}

pub(crate) fn proofs(tallied: &TalliedTerm) -> Vec<Finding> {
    let set_aside = tallied.options.indices().map(|it| tallied.term.is_arranged(it)).collect();
    let mut prover = Prover { tallied, set_aside, findings: Vec::new() };
    prover.sections_alone();
    prover.colliding_pins();
    prover.too_few_times();
    prover.colliding_pairs();
    prover.unsatisfiable_rules();
    prover.too_few_places();
    prover.tight_policies();
    prover.findings
}

struct Prover<'a> {
    tallied: &'a TalliedTerm,
    /// The sections that need no place, and those that a finding already gives up on. Later proofs
    /// do without them, so that one fault is named once.
    set_aside: IndexVec<SectionId, bool>,
    findings: Vec<Finding>,
}

impl Prover<'_> {
    fn record(&mut self, finding: Finding, given_up: &[SectionId]) {
        self.findings.push(finding);
        given_up.iter().for_each(|&section| self.set_aside[section] = true);
    }

    fn remaining(&self, sections: impl IntoIterator<Item = SectionId>) -> Vec<SectionId> {
        sections.into_iter().filter(|&section| !self.set_aside[section]).collect()
    }
}

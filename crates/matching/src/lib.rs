//! The paper's mechanism: a stable matching of sections to places, and then seats for the students.

mod settings;

use aula_model::{Places, Seats, TalliedTerm, Timetable};

pub use settings::{Proposer, Remedy, Settings, Stability, Ties};

/// Why there is no timetable of the stability asked for.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum NoMatching {
    #[error("no {0}ly stable matching exists")]
    NoneExists(Stability),
    /// The term is outside the paper's setting, which is bad usage and no verdict on the term.
    #[error("{0}")]
    OutsideSetting(String),
}

/// Matches the sections to places and seats the students, within every hard constraint.
pub fn match_term(_: &TalliedTerm, _: &Settings, _seed: u64) -> Result<Timetable, NoMatching> {
    todo!()
}

/// Seats as many requests as the limits allow, avoiding clashes where there is a choice.
pub fn seat(_: &TalliedTerm, _: &Places) -> Seats {
    todo!()
}

//! What a push did.

use serde::Serialize;

#[derive(Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub term: String,
    pub created: bool,
    /// Whether the settings or the catalogue changed.
    pub changed: bool,
    /// Whether only those on a roll may vote.
    pub has_roll: bool,
    pub roll_changed: bool,
    pub imported: usize,
    pub unchanged: usize,
    pub pruned: usize,
    /// Students in the files whose own ballot or withdrawal stands.
    pub kept: Vec<String>,
    /// Students for whom something newer than this push stands.
    pub superseded: Vec<String>,
}

//! Aula's records in NATS JetStream, the only store.
//!
//! A [`Log`] finds terms and queues solves. A [`TermLog`] reads and writes one term's records, each
//! under a typed [`Key`]. A record may have any size, and exists whole or not at all.

mod connection;
mod deprecated;
mod envelope;
mod error;
mod format;
pub mod keys;
mod queue;
mod registry;
mod stream;
mod tail;
mod term;
mod timetable;

pub use connection::{Broker, Log, Login, OLDEST_BROKER};
#[allow(deprecated)]
pub use deprecated::{digest, random_id, trace};
pub use error::{Error, Result};
pub use keys::Key;
pub use queue::{Lease, Queue};
pub use stream::Stored;
pub use tail::{Event, Events, Tail};
pub use term::present::with_rankings;
pub use term::{Guard, TermLog};
pub use timetable::{FindError, StoredTimetable};

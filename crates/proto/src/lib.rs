//! Aula's gRPC API and stored records, and their conversions to and from the model.
//!
//! Messages become model types with `From` where any value will do, and with a method that
//! returns [`Violations`] where it may not.

mod convert;
pub mod names;
mod parts;
pub mod time;

pub use aula::log::v1 as records;
pub use aula::v1;
pub use convert::{Inputs, MAX_THREADS, Violations};
pub use parts::{Parts, batches};

/// The encoded `FileDescriptorSet` of the API, with its comments.
pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/api.binpb"));

/// The most ballots in one request or page. With ordinary ballots that is about a part's size.
pub const MAX_BATCH_BALLOTS: usize = 5_000;

mod aula {
    /// The API.
    pub mod v1 {
        tonic::include_proto!("aula.v1");
    }

    pub(crate) mod log {
        /// What the services store.
        pub mod v1 {
            tonic::include_proto!("aula.log.v1");
        }
    }
}

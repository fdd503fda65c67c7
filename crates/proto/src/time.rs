//! Instants on the wire.

use jiff::Timestamp;

use crate::v1;

pub fn encode(time: Timestamp) -> prost_types::Timestamp {
    prost_types::Timestamp { seconds: time.as_second(), nanos: time.subsec_nanosecond() }
        .normalized()
}

/// Unset if it is malformed, or outside the years 1970 to 2262 that [`nanos`] can hold.
pub fn decode(time: prost_types::Timestamp) -> Option<Timestamp> {
    Timestamp::from_nanosecond(nanos(time)?.into()).ok()
}

/// Nanoseconds since 1970.
pub fn nanos(time: prost_types::Timestamp) -> Option<i64> {
    let well_formed = time.seconds >= 0 && (0..NANOS_A_SECOND).contains(&time.nanos.into());
    time.seconds.checked_mul(NANOS_A_SECOND)?.checked_add(time.nanos.into()).filter(|_| well_formed)
}

pub fn from_nanos(nanos: i64) -> prost_types::Timestamp {
    let (seconds, nanos) = (nanos.div_euclid(NANOS_A_SECOND), nanos.rem_euclid(NANOS_A_SECOND));
    prost_types::Timestamp { seconds, nanos: nanos as i32 }
}

const NANOS_A_SECOND: i64 = 1_000_000_000;

impl v1::Stamp {
    pub fn now(actor: &str) -> Self {
        Self { actor: actor.to_owned(), time: Some(encode(Timestamp::now())) }
    }
}

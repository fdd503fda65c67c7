//! Tokens that are safe in subjects and in the names of streams.

use ring::digest::SHA256;
use ring::rand::SystemRandom;

/// 128 bits, too many to guess or to collide.
const ID_BYTES: usize = 16;

pub fn random_id() -> String {
    let random = ring::rand::generate::<[u8; ID_BYTES]>(&SystemRandom::new());
    hex(&random.expect("the operating system gives random numbers").expose())
}

/// Stands for any text. People's ids may hold `.`, `*` or `>`, which mean something in a subject.
pub fn digest(text: &str) -> String {
    hex(&ring::digest::digest(&SHA256, text.as_bytes()).as_ref()[..ID_BYTES])
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

//! Random ids, digests and trace ids. Each is safe in a URL, a NATS subject or a stream's name.

pub mod trace;

use ring::digest::SHA256;
use ring::rand::SystemRandom;

/// 128 bits, too many to guess or to collide.
const ID_BYTES: usize = 16;

/// A new id in hexadecimal, which can also serve as a secret.
pub fn random_id() -> String {
    let random = ring::rand::generate::<[u8; ID_BYTES]>(&SystemRandom::new());
    hex(&random.expect("the operating system gives random numbers").expose())
}

/// A hash of `text` in hexadecimal, for where the text itself is unsafe: people's ids may hold
/// `.`, `*` or `>`, which mean something in a NATS subject.
pub fn digest(text: &str) -> String {
    hex(&ring::digest::digest(&SHA256, text.as_bytes()).as_ref()[..ID_BYTES])
}

fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

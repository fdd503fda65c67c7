//! A term's whole history in one checksummed file.
//!
//! Format 1 is the line `Aula backup 1`, then an `aula.v1.History` in protobuf's encoding, and then
//! the 32 bytes of the SHA-256 of all that.

use aula_proto::v1::History;
use prost::Message;
use ring::digest::{SHA256, SHA256_OUTPUT_LEN, digest};

const MAGIC: &str = "Aula backup ";
const FORMAT: u32 = 1;

/// Why a file is no use as a backup.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("it is not a backup; name a file that `aula backup` wrote")]
    NotABackup,
    #[error("it has format {0}; upgrade Aula to read it")]
    UnknownFormat(u32),
    #[error("it is damaged or cut short, for its checksum is wrong; use another copy")]
    Damaged,
}

/// The bytes of a backup.
pub fn encode(history: &History) -> Vec<u8> {
    let mut file = format!("{MAGIC}{FORMAT}\n").into_bytes();
    file.reserve_exact(history.encoded_len() + SHA256_OUTPUT_LEN);
    history.encode(&mut file).expect("a vector grows");
    let checksum = digest(&SHA256, &file);
    file.extend_from_slice(checksum.as_ref());
    file
}

/// The history in a backup, if every byte is as it was written.
pub fn decode(file: &[u8]) -> Result<History, Error> {
    let rest = file.strip_prefix(MAGIC.as_bytes()).ok_or(Error::NotABackup)?;
    let mut lines = rest.splitn(2, |&byte| byte == b'\n');
    let format = lines.next().and_then(|format| str::from_utf8(format).ok()?.parse().ok());
    match format.ok_or(Error::Damaged)? {
        FORMAT => {}
        format => return Err(Error::UnknownFormat(format)),
    }
    let sealed = lines.next().and_then(<[u8]>::split_last_chunk::<SHA256_OUTPUT_LEN>);
    let (body, checksum) = sealed.ok_or(Error::Damaged)?;
    if digest(&SHA256, &file[..file.len() - SHA256_OUTPUT_LEN]).as_ref() != checksum {
        return Err(Error::Damaged);
    }
    History::decode(body).map_err(|_| Error::NotABackup)
}

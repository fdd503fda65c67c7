//! How a record becomes messages: its format version, its checksum, and its parts if it is large.

use async_nats::HeaderMap;
use aula_ids::{random_id, trace};
use bytes::Bytes;
use prost::Message;

use crate::format::Format;
use crate::keys;

const FORMAT_HEADER: &str = "Aula-Format";
/// CRC-32 of the whole record, in hexadecimal.
const CHECKSUM_HEADER: &str = "Aula-Checksum";
/// `ID COUNT`: the record is in the messages `part.ID.0` onwards, written before this empty one.
const PARTS_HEADER: &str = "Aula-Parts";

/// Under the broker's default limit of 1 MiB, with room for headers.
const PART_BYTES: usize = 768 << 10;

/// The messages of a record. It exists once the last, which has the headers, is written.
pub(crate) struct Encoded {
    pub parts: Vec<(String, Bytes)>,
    pub headers: HeaderMap,
    pub payload: Bytes,
}

pub(crate) fn seal(record: &impl Message, format: Format) -> Encoded {
    let body = Bytes::from(record.encode_to_vec());
    let mut headers = HeaderMap::new();
    headers.insert(FORMAT_HEADER, (format as u32).to_string());
    headers.insert(CHECKSUM_HEADER, checksum(&body));
    if let Some(traceparent) = trace::current() {
        headers.insert(trace::HEADER, traceparent);
    }
    if body.len() <= PART_BYTES {
        return Encoded { parts: Vec::new(), headers, payload: body };
    }
    let (id, count) = (random_id(), body.len().div_ceil(PART_BYTES));
    headers.insert(PARTS_HEADER, format!("{id} {count}"));
    let pieces = body.chunks(PART_BYTES).map(|piece| body.slice_ref(piece));
    Encoded { parts: part_keys(id, count).zip(pieces).collect(), headers, payload: Bytes::new() }
}

/// The keys of the parts that a record's last message names.
pub(crate) fn parts(headers: &HeaderMap) -> impl Iterator<Item = String> + use<> {
    let named = header(headers, PARTS_HEADER).and_then(|parts| parts.split_once(' '));
    // A garbled header names no parts, and the checksum then fails.
    let (id, count) = named.unwrap_or_default();
    part_keys(id.to_owned(), count.parse().unwrap_or(0))
}

/// The record in `body`, or why it cannot be read.
pub(crate) fn open<M: Message + Default>(headers: &HeaderMap, body: &[u8]) -> Result<M, String> {
    match header(headers, FORMAT_HEADER).and_then(|format| format.parse::<u32>().ok()) {
        Some(format) if (1..=Format::NEWEST as u32).contains(&format) => {}
        Some(format) => return Err(format!("it has format {format}; upgrade Aula to read it")),
        None => return Err("it has no format version, so Aula did not write it".to_owned()),
    }
    if header(headers, CHECKSUM_HEADER) != Some(&checksum(body)) {
        return Err("its checksum is wrong".to_owned());
    }
    M::decode(body).map_err(|error| error.to_string())
}

pub(crate) fn traceparent(headers: &HeaderMap) -> Option<String> {
    header(headers, trace::HEADER).map(str::to_owned)
}

fn part_keys(id: String, count: usize) -> impl Iterator<Item = String> {
    (0..count).map(move |index| format!("{}.{id}.{index}", keys::PART))
}

fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    headers.get(name).map(|value| value.as_str())
}

fn checksum(body: &[u8]) -> String {
    format!("{:08x}", crc32fast::hash(body))
}

#[cfg(test)]
mod tests {
    use aula_proto::records::Job;

    use super::*;

    #[test]
    fn a_damaged_or_later_record_is_refused() {
        let job = Job { term: "autumn".into(), operation: "1".into(), ..Job::default() };
        let Encoded { mut headers, payload, .. } = seal(&job, Format::NEWEST);
        assert_eq!(open(&headers, &payload), Ok(job));

        let mut damaged = payload.to_vec();
        damaged[3] ^= 1;
        assert_eq!(open::<Job>(&headers, &damaged), Err("its checksum is wrong".into()));

        headers.insert(FORMAT_HEADER, "3");
        assert!(open::<Job>(&headers, &payload).unwrap_err().contains("upgrade Aula"));
    }
}

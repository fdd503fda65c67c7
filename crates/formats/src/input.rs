//! A file's bytes, and the text that they hold.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::diagnostic::Report;
use crate::limits::{MAX_FILE_BYTES, MEMORY_FOR_A_BYTE};
use crate::{Location, Position, ReadError};

/// A file on disk, or one that was uploaded.
pub(crate) struct Input {
    pub path: PathBuf,
    uploaded: Option<Vec<u8>>,
}

impl Input {
    pub(crate) fn on_disk(path: impl Into<PathBuf>) -> Self {
        Self { path: path.into(), uploaded: None }
    }

    pub(crate) fn uploaded(name: String, bytes: Vec<u8>) -> Self {
        Self { path: name.into(), uploaded: Some(bytes) }
    }

    pub(crate) fn location(&self) -> Location {
        Location::file(self.path.display())
    }

    pub(crate) fn bytes(self) -> Result<Vec<u8>, ReadError> {
        let too_large = self.location().says(format!(
            "the file is over the limit of {} GiB; check that it is the right one",
            MAX_FILE_BYTES >> 30
        ));
        let bytes = match self.uploaded {
            Some(bytes) => bytes,
            None => {
                let failed = |error| unreadable(&self.path, error);
                let file = File::open(&self.path).map_err(failed)?;
                let size = file.metadata().map_err(failed)?.len();
                if size > MAX_FILE_BYTES {
                    return Err(too_large.into());
                }
                check_memory(size as usize * MEMORY_FOR_A_BYTE, self.location())?;
                // A pipe has no size until it has been read.
                let mut bytes = Vec::with_capacity(size as usize);
                file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
                bytes
            }
        };
        if bytes.len() as u64 > MAX_FILE_BYTES { Err(too_large.into()) } else { Ok(bytes) }
    }

    pub(crate) fn text(self, report: &mut Report) -> Result<String, ReadError> {
        let location = self.location();
        decode(self.bytes()?, location, report)
    }
}

/// Asks for memory and gives it back untouched, so that a cap on it gives an error, and no abort.
pub(crate) fn check_memory(bytes: usize, file: Location) -> Result<(), ReadError> {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    // The compiler would leave out a request that nothing uses.
    std::hint::black_box(&trial);
    outcome.map_err(|_| {
        let cause = format!("it needs about {} MiB more memory than is in use, and the system refuses that; allow more", bytes >> 20);
        ReadError::Io { file: file.file, source: io::Error::new(ErrorKind::OutOfMemory, cause) }
    })
}

/// Blames the user for a wrong path, and the machine for the rest.
pub(crate) fn unreadable(path: &Path, source: io::Error) -> ReadError {
    let cause = match source.kind() {
        ErrorKind::NotFound => "there is no such file or folder; check the path",
        ErrorKind::IsADirectory => "this is a folder; name a file",
        ErrorKind::NotADirectory => "this is not a folder or in one; check the path",
        _ => return ReadError::Io { file: path.display().to_string(), source },
    };
    Location::file(path.display()).says(cause).into()
}

/// Decodes UTF-8, UTF-16 or Windows-1252, and ends every line with `\n`.
pub(crate) fn decode(
    bytes: Vec<u8>,
    file: Location,
    report: &mut Report,
) -> Result<String, ReadError> {
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let (text, doubt) = match marked {
        Some((encoding, mark)) => {
            let (text, is_damaged) = encoding.decode_without_bom_handling(&bytes[mark..]);
            (text.into_owned(), is_damaged.then_some(encoding))
        }
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            // Accents in UTF-8 beside stray bytes: no one encoding reads both.
            Err(error) if is_mostly_utf8(error.as_bytes()) => {
                (String::from_utf8_lossy(error.as_bytes()).into_owned(), Some(UTF_8))
            }
            Err(error) => {
                let (text, _) = WINDOWS_1252.decode_without_bom_handling(error.as_bytes());
                (text.into_owned(), Some(WINDOWS_1252))
            }
        },
    };
    let mut text = if text.contains('\r') { unify_line_endings(text) } else { text };
    // Old programs end a file with Ctrl-Z, or pad it.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    if text.contains('\0') {
        return Err(file.says("this is not text in a known encoding; save it as UTF-8").into());
    }
    let at = |offset: Option<usize>| file.at(Position::Line(line_at(&text, offset.unwrap_or(0))));
    match doubt {
        Some(encoding) if encoding == WINDOWS_1252 => {
            let first = text.char_indices().find(|(_, c)| !c.is_ascii()).unwrap_or_default();
            let message = format!(
                "the file is not UTF-8, so it is read as Windows-1252, with `{}` here; if that is \
                 wrong, save it as UTF-8",
                first.1
            );
            report.warn(at(Some(first.0)), message);
        }
        Some(encoding) => {
            let message = format!(
                "this line is not valid {}, unlike the rest; retype it, and save the file as UTF-8",
                encoding.name()
            );
            return Err(at(text.find(char::REPLACEMENT_CHARACTER)).says(message).into());
        }
        None => {}
    }
    Ok(text)
}

/// A `\r` ends a line, unless it is one of the one or two before a `\n`.
fn unify_line_endings(text: String) -> String {
    let (mut unified, mut rest) = (String::with_capacity(text.len()), text.as_str());
    while let Some((line, after)) = rest.split_once('\r') {
        unified.extend([line, "\n"]);
        rest = after.strip_prefix('\n').or_else(|| after.strip_prefix("\r\n")).unwrap_or(after);
    }
    unified + rest
}

/// A header is ASCII, so in UTF-16 every other byte of its start is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    match bytes {
        [1..=0xff, 0, 1..=0xff, 0, ..] => Some(UTF_16LE),
        [0, 1..=0xff, 0, 1..=0xff, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// Windows-1252 text forms a UTF-8 sequence only by rare chance, as in `É”`.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    const CHANCE: usize = 20;
    let (mut accents, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        accents += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        strays += chunk.invalid().len();
    }
    accents * CHANCE > strays
}

/// The line, from 1, that holds a byte of `text`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

//! A server's data folder.

use std::fs::{self, DirBuilder, File};
use std::io::{self, ErrorKind, Write};
use std::os::unix::fs::{DirBuilderExt, OpenOptionsExt};
use std::path::Path;

use aula_ids::random_id;

use crate::exit::Failure;

pub(super) const ADMIN_TOKEN: &str = "admin-token";
pub(super) const SERVICE_TOKEN: &str = "service-token";
pub(super) const SESSION_KEY: &str = "session-key";

/// 128 bits in hexadecimal. Guesses are not rate-limited, so length is a token's only defence.
const MIN_TOKEN_LENGTH: usize = 32;

/// One of the folder's tokens, which is made if it is missing.
pub(super) fn token(data: &Path, name: &str) -> Result<String, Failure> {
    let file = data.join(name);
    if !file.exists() {
        create_folder(data)?;
        // Linked into place, so that of several processes that start at once all read one token.
        let draft = data.join(format!(".{}", random_id()));
        write_secret(&draft, &format!("{}\n", random_id()))?;
        let linked = fs::hard_link(&draft, &file);
        fs::remove_file(&draft).map_err(cannot_use(&draft))?;
        linked
            .or_else(
                |error| if error.kind() == ErrorKind::AlreadyExists { Ok(()) } else { Err(error) },
            )
            .map_err(cannot_use(&file))?;
    }
    match fs::read_to_string(&file).map_err(cannot_use(&file))?.trim() {
        token if token.len() < MIN_TOKEN_LENGTH => Err(Failure::Input(format!(
            "{} is too short; give it {MIN_TOKEN_LENGTH} random characters, or delete it to get a \
             new one",
            file.display()
        ))),
        token => Ok(token.to_owned()),
    }
}

/// Makes a folder that only its owner can read.
pub(super) fn create_folder(folder: &Path) -> Result<(), Failure> {
    DirBuilder::new().recursive(true).mode(0o700).create(folder).map_err(cannot_use(folder))
}

/// Writes a file that only its owner can read.
pub(super) fn write_secret(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || {
        let mut file =
            File::options().write(true).create(true).truncate(true).mode(0o600).open(path)?;
        file.write_all(text.as_bytes())?;
        file.sync_all()
    };
    write().map_err(cannot_use(path))
}

pub(super) fn cannot_use(path: &Path) -> impl Fn(io::Error) -> Failure {
    move |error| Failure::System(format!("cannot use {}: {error}", path.display()))
}
